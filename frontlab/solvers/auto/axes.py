"""The two moves that search along the axes: a stencil for smooth valleys, a scan for ripples."""

import numpy as np

from frontlab.arrays import Floats, Mask
from frontlab.engine import Step
from frontlab.solvers.auto.chart import Chart
from frontlab.solvers.auto.goals import Goal, Itinerary, precision, worthwhile
from frontlab.solvers.auto.profiles import Profiles
from frontlab.solvers.auto.scene import Scene, Steps
from frontlab.solvers.auto.sweep import Sweep

# Where the chart knows position variables, this share of the searches leaves them alone,
_HOLD = 0.85
# and this share of those first goes to a position that no search has visited.
_RELOCATE = 0.6
_STENCILS = 8
_SCANNED_AXES = 15
_VALLEY_ROUNDS = 3
_POLISH_ROUNDS = 12


class _AxisSearch:
    def __init__(self, scene: Scene, chart: Chart) -> None:
        self._chart, self._itinerary = chart, Itinerary(scene)

    def _begin(self, scene: Scene, most_axes: int) -> Sweep:
        chart, axes, point = self._chart, np.arange(scene.n), self._itinerary.next_point()
        if chart.drawn and scene.rng.random() < _HOLD:
            axes = np.flatnonzero(~chart.position)
            if scene.rng.random() < _RELOCATE:
                guess = int(scene.evaluate(chart.unvisited()[None])[0])
                point = point if scene.ev.failed[guess] else guess
        # A weighted sum, unlike a maximum, stays a sum over variables if the objectives are.
        weights = 1 / (np.maximum(scene.z(point), 0) + 0.1)
        goal = Goal.weighted(scene, weights / weights.sum())
        return Sweep(scene, chart, goal, point, np.sort(scene.rng.permutation(axes)[:most_axes]))

    def _finish(self, point: int) -> None:
        self._itinerary.visited.append(point)
        self._chart.anchors.append(point)


class Stencil(_AxisSearch):
    """Fit a parabola through x ± h along each axis and jump to the bottoms, for shrinking h."""

    _first_h = 0.3

    def __call__(self, scene: Scene) -> Steps:
        h, self._first_h = self._first_h, 10 ** scene.rng.uniform(-2, -0.4)
        sweep = self._begin(scene, scene.n)
        for number in range(_STENCILS):
            sweep.sample(sweep.both_sides(sweep.here, h))
            places, bottoms = sweep.seen.parabola(sweep.lower, sweep.upper)
            sweep.combine(places, sweep.seen.kink(), sweep.seen.lowest())
            yield Step("stencil", sweep.centre, {"h": h})
            progress = sweep.progress
            surprise = abs(progress - np.nansum(sweep.height - bottoms))
            if number == 0 and surprise < 0.1 * progress and scene.rng.random() < 0.8:
                self._first_h = h
            # Where the parabolas were right, another stencil would only confirm it.
            if surprise < precision(scene) or not worthwhile(scene, sweep.best, progress / 2):
                break
            moved = np.abs(scene.u(sweep.best)[sweep.axes] - sweep.here).mean()
            h = float(np.clip(moved, h / 10, h / 2))
            # The run's very first stencil is what reveals the position variables.
            revealed = not self._chart.anchors and self._chart.separates
            axes = np.flatnonzero(~self._chart.position) if revealed else sweep.axes
            sweep = Sweep(scene, self._chart, sweep.goal, sweep.best, axes)
        self._finish(sweep.best)


class Scan(_AxisSearch):
    """Sample the whole range of each variable, hop between its valleys, and polish the best."""

    def __call__(self, scene: Scene) -> Steps:
        sweep, samples = self._begin(scene, _SCANNED_AXES), int(scene.rng.integers(5, 9))
        strata = np.arange(samples)[:, None] + scene.rng.random((samples, len(sweep.axes)))
        wide = sweep.sample(strata / samples)
        sweep.combine(sweep.seen.lowest(), sweep.seen.trend())
        yield Step("scan", sweep.centre, {"variables": len(sweep.axes), "samples": samples})
        if (rippled := sweep.seen.rippled()).any():
            _hop(sweep, [sweep.here, wide.trend(), wide.lowest()], rippled)
            yield Step("scan-valleys", sweep.centre, {"variables": int(rippled.sum())})
        _polish(sweep)
        yield Step("scan-polish", sweep.centre)
        self._finish(sweep.best)


def _hop(sweep: Sweep, starts: list[Floats], wanted: Mask) -> None:
    """Find the floors of some valleys, and then of the valley that they slope down to."""
    floors = _valley_floor(sweep, starts[0], wanted)
    for start in starts[1:]:
        floors.extend(_valley_floor(sweep, start, wanted))
    _valley_floor(sweep, floors.trend(), wanted)
    sweep.combine(sweep.seen.lowest())


def _valley_floor(sweep: Sweep, start: Floats, wanted: Mask) -> Profiles:
    start, h = np.clip(start, sweep.lower, sweep.upper), 10 ** sweep.scene.rng.uniform(-2, -1.4)
    valley = sweep.sample(np.vstack([start, sweep.both_sides(start, h)]), wanted)
    for _ in range(_VALLEY_ROUNDS):
        lower = np.maximum(valley.places.min(axis=0) - 2 * h, sweep.lower)
        upper = np.minimum(valley.places.max(axis=0) + 2 * h, sweep.upper)
        valley.extend(sweep.sample(valley.parabola(lower, upper)[0], wanted))
    return valley.best()


def _polish(sweep: Sweep) -> None:
    """Close in on each variable's best place, as if it were smooth and sharp in turn."""
    seen, enough = sweep.seen, precision(sweep.scene) / len(sweep.axes)
    for number in range(_POLISH_ROUNDS):
        wanted = (seen.depth() > enough) | (number < 2)
        if not wanted.any():
            break
        places = seen.kink() if number % 2 else seen.parabola(sweep.lower, sweep.upper)[0]
        sweep.sample(places, wanted)
    sweep.combine(seen.lowest())
