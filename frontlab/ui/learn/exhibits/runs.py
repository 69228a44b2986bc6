"""A real run of a solver, at any of its steps, and what can be measured on it."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from frontlab import metrics
from frontlab.arrays import Floats, Ints, Mask
from frontlab.ui import theme
from frontlab.ui.learn.exhibits.base import (
    FAINT,
    FOUND,
    Drawing,
    Exhibit,
    Readings,
    Slider,
    numbers_in,
    short,
    true_front,
)
from frontlab.ui.learn.exhibits.solved import Solved
from frontlab.ui.learn.settings import Settings
from frontlab.ui.learn.sketch import INK, Size, Sketch, around
from frontlab.ui.links import link
from frontlab.ui.theme import Mark

_END = 10**9  # A step past the last of any run.
_MOST_DOTS = 1500
_INFEASIBLE = Mark(theme.RED, "x", size=6)
_MEASURES = {
    "points": "Points on the front",
    "list": "Points in the list",
    "infeasible": "Infeasible list points",
    "evaluations": "Evaluations",
    "line_searches": "Line searches",
    "distance": "Distance to the true front",
} | {name: metric.title for name, metric in metrics.METRICS.items()}
del _MEASURES["epsilon"]  # That name is the ε of the solvers.


class Runs(Solved):
    hint = "Real runs: the slider rewinds them."

    def read(self, settings: Settings) -> None:
        traces = self.solver.traces
        self.measures = _MEASURES | {name: f"{t.label} at the end" for name, t in traces.items()}
        planes = ["decisions", "objectives"] if self.has_plane else ["objectives"]
        self.pictures = settings.choices("pictures", [*planes, *traces], planes)
        self.panes = len(self.pictures)
        settings.require("pictures", self.panes in (1, 2), "Name one picture or two.")
        self.table = settings.choices("table", self.measures, [])
        self._wanted_step = int(settings.number("step", _END, 0, _END))

    def on_step(self, _: str, value: str) -> None:
        step = int(numbers_in(value, 0, _END))
        for rival in self.rivals:
            rival._wanted_step = step if step < self._last else _END

    @property
    def _last(self) -> int:
        return len(self.run.steps) - 1

    @property
    def _step(self) -> int:
        return min(self._wanted_step, self._last)

    @property
    def rivals(self) -> list["Runs"]:
        """The cases on the same problem, whatever its noise."""
        alike = (peer for peer in self.peers if isinstance(peer, Runs))
        return [peer for peer in alike if peer._problem_key == self._problem_key]

    @property
    def _problem_key(self) -> tuple[object, ...]:
        outline = self.problem.outline
        return outline.name.partition("@")[0], outline.variables, outline.objectives

    def measure(self, name: str) -> float:
        run = self.run
        if name not in _MEASURES:
            return float(np.append(np.nan, run.trace(name)[1])[-1])
        if name in metrics.METRICS:
            fronts = [rival.run.front.minimized for rival in self.rivals]
            values = metrics.compare(fronts, metrics=[name]).values[name]
            return float(values[self.rivals.index(self)])
        if name == "distance":
            return self._distance()
        if name == "line_searches":
            moves = (run.record.progress.words[move] for move in run.steps["move"])
            return sum(self.solver.move(move).event == "line search" for move in moves)
        return {
            "points": len(run.front),
            "list": len(run.list),
            "infeasible": int((~run.feasible(run.list.ids)).sum()),
            "evaluations": run.evaluations,
        }[name]

    def _distance(self) -> float:
        """The mean over the list, without noise, with the true front's extent as the unit."""
        front, f = true_front(self.problem), self.run.list.f_clean
        if not len(front) or not len(f):
            return np.nan
        extent = np.where(np.ptp(front, axis=0) > 0, np.ptp(front, axis=0), 1)
        return float(np.mean([np.linalg.norm((front - row) / extent, axis=1).min() for row in f]))

    def draw(self, size: Size) -> Drawing:
        title = self.problem.outline.title or self.problem.name
        remark = f"{self.solver.title} on {title}. {self.run.stop_reason}"
        if self._step < self._last:
            remark = self.solver.explain(self.run.step(self._step))
        place = f"{self._step} of {self._last}"
        return Drawing(
            [self._picture(name, size) for name in self.pictures],
            remark,
            [Slider("step", "Step", self._step, place, 0, self._last, 1)],
            self._readings if self.table else None,
            {"Open this run in Solve": self.solve_link()} | race_link(self.peers),
        )

    @cached_property
    def _readings(self) -> Readings:
        rows = [
            [peer.label, *(short(peer.measure(name)) for name in self.table)] for peer in self.peers
        ]
        arrows = {name: f" {metric.arrow}" for name, metric in metrics.METRICS.items()}
        titles = (self.measures[n] + arrows.get(n, "") * (n in _MEASURES) for n in self.table)
        own = frozenset((self.peers.index(self), column) for column in range(len(rows[0])))
        return Readings(["At the end", *titles], rows, own)

    def _picture(self, name: str, size: Size) -> Sketch:
        if name == "decisions":
            # Contours of whole numbers are a maze of stairs.
            plane = self.decision_space(size, contours=not self.problem.integer.any())
            return self._scatter(plane, self.run.log["x"])
        if name == "objectives":
            sets = [true_front(self.problem), *(each._in_view for each in self.rivals)]
            if self._step < self._last:
                step = self.run.step(self._step)
                sets.append(self.run.log["f"][np.append(step.trials, max(step.centre, 0))])
            box = around(*(f[:, :2] for f in sets))
            return self._scatter(self.objective_space(size, box), self.run.log["f"][:, :2])
        trace = self.solver.traces[name]
        curves = {peer: peer._curve(name, trace.log) for peer in self.rivals}
        labels, box = ["evaluations", trace.label], around(*curves.values())
        sketch = Sketch(trace.label, labels, box, size, log=(False, trace.log))
        for curve in curves.values():
            sketch.line(curve, theme.GREY, "Other cases" * (len(curves) > 1), width=1, dash=True)
        so_far = curves[self][: 1 + np.searchsorted(curves[self][:, 0], self._spent, "right")]
        sketch.line(np.minimum(so_far, [self._spent, np.inf]), theme.BLUE)
        return sketch

    @property
    def _spent(self) -> int:
        return int(self.run.steps["cost"][self._step])

    @cached_property
    def _in_view(self) -> Floats:
        """The objectives that the axes should hold."""
        run = self.run
        if self.solver.supports.front:
            return np.vstack([run.front.f_clean, run.list.f_clean])
        return np.asarray(run.log["f"][[0, *run.list.ids]])

    def _scatter(self, sketch: Sketch, places: Floats) -> Sketch:
        run, listed = self.run, self.run.list_ids(self._step)
        seen = places[run.log["cost"] <= self._spent]
        sketch.dots(seen[:: 1 + len(seen) // _MOST_DOTS], FAINT, "Evaluated")
        if self.solver.supports.front:
            front = run.front_at(self._spent).ids
            beaten = self._beaten(front)
            sketch.dots(places[listed[~run.feasible(listed)]], _INFEASIBLE, "Listed, infeasible")
            sketch.dots(places[front[~beaten]], FOUND, "Front found")
            sketch.dots(places[front[beaten]], Mark(theme.ORANGE, size=5), "Beaten by another case")
        elif len(listed):
            way = places[run.ancestry(listed[0])]
            sketch.line(way, theme.ORANGE)
            sketch.dots(way[0], Mark(theme.ORANGE, size=11, hollow=True), "Start")
            sketch.dots(way[-1], Mark(theme.ORANGE, size=10), "Reached")
        if self._step < self._last:
            step = run.step(self._step)
            for trial in step.trials[:50] if step.centre >= 0 else []:
                sketch.line(places[[step.centre, trial]], INK, width=1)
            sketch.dots(places[step.trials], Mark(INK, size=10, hollow=True), "Tried in this step")
        return sketch

    def _beaten(self, front: Ints) -> Mask:
        """What costs the finished run its purity, where that is measured."""
        if "purity" not in self.table or self._step < self._last:
            return np.zeros(len(front), bool)
        best = np.vstack([rival.run.front.minimized for rival in self.rivals])
        return metrics.dominated(self.run.points(front).minimized, best)

    def _curve(self, name: str, log: bool) -> Floats:
        """A trace as a staircase over the evaluations."""
        steps, values = self.run.trace(name)
        costs = np.append(self.run.steps["cost"][steps], self.run.evaluations)
        with np.errstate(all="ignore"):
            heights = np.log10(values) if log else values
        return np.column_stack([np.repeat(costs, 2)[1:-1], np.repeat(heights, 2)])


def race_link(cases: Sequence[Exhibit]) -> dict[str, str]:
    """The cases as a race on Compare, if they are runs that differ only in solver and options."""
    runs = [case for case in cases if isinstance(case, Runs)]
    if len(runs) < 2 or len({(run.problem.name, *run.numbers.values()) for run in runs}) > 1:
        return {}
    entrants = [
        ":".join([run.solver.key, *map("=".join, run.option_texts.items())]) for run in runs
    ]
    name, (budget, seed) = runs[0].problem.name, runs[0].numbers.values()
    address = link("compare", problem=name, race=entrants, max_evals=budget, seeds=f"{seed},")
    return {"Race them in Compare": address}
