"""A run as it stood after one of its steps, and the box that shows it best."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from frontlab.arrays import Floats, Ints
from frontlab.engine import Run, Solver
from frontlab.solvers import registry

# An outlier lies this many times the spread of the middle 80% beyond them.
_FENCE = 4


@dataclass(frozen=True)
class Moment:
    """`step` is −1 before the first one has ended. Changes count from the step after `since`."""

    run: Run
    step: int
    since: int

    @cached_property
    def is_latest(self) -> bool:
        return self.step >= len(self.run.steps) - 1

    @cached_property
    def rows(self) -> int:
        """A slow step's evaluations are shown as they arrive, before the step has ended."""
        return len(self.run.log) if self.is_latest else int(self.run.steps["rows"][self.step])

    @cached_property
    def evaluations(self) -> int:
        return self.run.evaluations if self.is_latest else int(self.run.steps["cost"][self.step])

    @cached_property
    def listed(self) -> Ints:
        return self.run.list_ids(self.step)

    @cached_property
    def front(self) -> Ints:
        return self.run.front_ids(self.rows)

    @cached_property
    def front_only(self) -> Ints:
        return np.setdiff1d(self.front, self.listed, assume_unique=True)

    @cached_property
    def _before(self) -> Ints:
        return self.run.list_ids(self.since)

    @property
    def arrivals(self) -> Ints:
        return np.setdiff1d(self.listed, self._before, assume_unique=True)

    @property
    def departures(self) -> Ints:
        return np.setdiff1d(self._before, self.listed, assume_unique=True)

    def past(self, most: int, failed: bool = False) -> Ints:
        """An even sample of the good, or the failed, evaluations. It stays put as the run grows."""
        stride = 1
        while self.rows > most * stride:
            stride *= 2
        # Stencils repeat with an even period, which a plain stride would fall in step with.
        blocks = np.arange(0, self.rows, stride)
        ids = blocks + (blocks // stride * 2654435761 >> 7) % stride
        ids = ids[ids < self.rows]
        return ids[self.run.log["failed"][ids] == failed]

    def values(self, ids: Ints, penalized: bool) -> Floats:
        return self.run.penalized(ids, self.step) if penalized else self.run.observed(ids)


def method_of(run: Run) -> type[Solver]:
    """The solver's declaration, or the bare one if the solver is not installed here."""
    return run.method or registry().get(run.solver, Solver)


def thinned(ids: Ints, most: int) -> Ints:
    return ids if len(ids) <= most else ids[np.linspace(0, len(ids) - 1, most).astype(int)]


def framing(points: Floats, true_front: Floats | None = None) -> Floats:
    """The lower and upper corner of a box around the true front and the points, bar outliers."""
    points = points[np.isfinite(points).all(axis=1)]
    known = points[:0] if true_front is None else true_front
    if len(points) >= 5:
        low, high = np.quantile(points, [0.1, 0.9], axis=0, method="nearest")
        if len(known):
            low, high = np.minimum(low, known.min(axis=0)), np.maximum(high, known.max(axis=0))
        reach = np.where(high > low, _FENCE * (high - low), np.inf)
        usual = ((points >= low - reach) & (points <= high + reach)).all(axis=1)
        points = points[usual] if usual.any() else points
    both = np.vstack([points, known])
    return np.array([both.min(axis=0), both.max(axis=0)]) if len(both) else both


def steadied(box: Floats, shown: tuple[Floats, Floats] | None) -> Floats:
    """The box already shown, while it holds the new one snugly: axes that twitch are tiring."""
    if shown is None or not len(box):
        return box
    span, slack = shown[1] - shown[0], 0.03 * (shown[1] - shown[0])
    holds = (box[0] >= shown[0] - slack) & (box[1] <= shown[1] + slack)
    return np.where(holds & (box[1] - box[0] > 0.7 * span), shown, box)
