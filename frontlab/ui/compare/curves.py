"""A metric against evaluations or time, with a median and quartiles over each group's seeds."""

from dataclasses import dataclass

import numpy as np

from frontlab.arrays import Floats, Ints
from frontlab.engine import Run
from frontlab.metrics import Yardstick, convergence
from frontlab.study.fronts import front_of_run
from frontlab.ui.compare.measuring import Measured, quartiles

#: The log's column for each axis.
AXES = {"evaluations": "cost", "seconds": "seconds"}
_STOPS = 40


@dataclass(frozen=True, eq=False)
class Curve:
    group: int
    x: Floats
    lower: Floats
    median: Floats
    upper: Floats


def curves(measured: Measured, metric: str, axis: str, log: bool = False) -> list[Curve]:
    """A seed that ends early keeps its last value until its group's last seed ends."""
    snapshot, found = measured.snapshot, []
    for group in range(len(snapshot.groups)):
        members = [snapshot.entrants[index] for index in snapshot.members(group)]
        runs = [(Run(each.record), each.evaluations) for each in members if each.record]
        clocks = [
            run.log[AXES[axis]][: np.searchsorted(run.log["cost"], spent or 0, "right")]
            for run, spent in runs
        ]
        if not any(clock.any() for clock in clocks):
            continue
        x = _stops(np.concatenate(clocks), log, whole=axis == "evaluations")
        values = [
            _along(run, np.searchsorted(clock, x, "right"), measured, metric)
            for (run, _), clock in zip(runs, clocks, strict=True)
        ]
        found.append(Curve(group, x, *quartiles(values, metric)))
    return found


def _stops(times: Floats, log: bool, whole: bool) -> Floats:
    first, last = float(times[times > 0].min()), float(times.max())
    stops = np.geomspace(first, last, _STOPS)
    if not log:  # Most happens early, so a linear axis keeps some of the close stops.
        stops = np.append(np.linspace(first, last, _STOPS * 3 // 4), stops[_STOPS // 2 :: 2])
    return np.unique(np.round(stops) if whole else stops)


def _along(run: Run, rows: Ints, measured: Measured, metric: str) -> Floats:
    yardstick: Yardstick = measured.comparison.yardstick
    points = measured.snapshot.points
    if points == "front" and not run.setup.noisy:
        log = np.where(run.feasible()[:, None], run.log["f"], np.nan)
        return convergence(log, rows, yardstick, metric)
    # A list, or a front that was chosen by noisy values, is not the best of the log so far.
    spent = np.append(0, run.log["cost"])[rows]
    fronts = (front_of_run(run, "", points=points, at=int(at)).f for at in spent)
    return np.array([yardstick.measure(f, metric) for f in fronts])
