"""Searching along every axis at once, then making all the good changes together.

That crosses ripples and local fronts wherever the variables act more or less separately.
"""

from collections.abc import Iterator

import numpy as np

from frontlab.arrays import Floats, Ints
from frontlab.engine import Step
from frontlab.solvers.auto.goals import Goal, Itinerary, worthwhile
from frontlab.solvers.auto.scene import Scene, Steps

HOLD = 0.85


class Roles:
    """Learns which variables move a point along the front, and which only towards it."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._trades, self._changes = np.zeros(scene.n), np.zeros(scene.n)

    def learn(self, centre: int, columns: Ints, ids: Ints) -> None:
        change = self._scene.z(ids) - self._scene.z(centre)
        self._trades[columns] += ((change.min(axis=2) < -1e-9) & (change.max(axis=2) > 1e-9)).sum(0)
        self._changes[columns] += len(ids)

    def approaching(self) -> Ints:
        return np.flatnonzero(self._trades <= 0.1 * self._changes)

    def to_search(self) -> Ints:
        columns = self.approaching()
        hold = len(columns) and self._scene.rng.random() < HOLD
        return columns if hold else np.arange(self._scene.n)


class Sweep:
    """Samples along the axes through a centre: one column a variable, one row a round."""

    def __init__(self, scene: Scene, roles: Roles, goal: Goal, centre: int, columns: Ints) -> None:
        self.scene, self.roles, self.goal = scene, roles, goal
        self.centre, self.columns = centre, columns
        self.best = centre
        self.places = scene.u(centre)[columns][None]
        self.merits = np.full_like(self.places, goal.merit(scene, np.array([centre]))[0])
        self.lower, self.upper = scene.lower[columns], scene.upper[columns]

    def sample(self, places: Floats) -> None:
        scene, columns = self.scene, self.columns
        points = np.tile(scene.u(self.centre), (*places.shape, 1))
        points[:, np.arange(len(columns)), columns] = places
        ids = scene.evaluate(points.reshape(-1, scene.n), self.centre).reshape(places.shape)
        self.roles.learn(self.centre, columns, ids)
        taken = scene.u(ids)[:, np.arange(len(columns)), columns]
        self.places = np.vstack([self.places, taken])
        self.merits = np.vstack([self.merits, self.goal.merit(scene, ids)])
        self._keep_best(ids.ravel())

    def lowest(self) -> Floats:
        return self.places[self.merits.argmin(axis=0), np.arange(len(self.columns))]

    def vertices(self) -> Floats:
        """For each variable, the bottom of the parabola through its best sample and two more."""
        best, low = self.lowest(), self.merits.min(axis=0)
        offsets, columns = self.places - best, np.arange(len(best))
        distances = np.where(np.abs(offsets) > 1e-12, np.abs(offsets), np.inf)
        first = distances.argmin(axis=0)
        a = offsets[first, columns]
        # The second neighbour is on the other side, if there is one.
        distances = np.where(
            np.abs(offsets - a) > 1e-12, distances + 1e3 * (offsets * a > 0), np.inf
        )
        second = distances.argmin(axis=0)
        b = offsets[second, columns]
        slope_a = (self.merits[first, columns] - low) / a
        slope_b = (self.merits[second, columns] - low) / b
        curvature = (slope_a - slope_b) / (a - b)
        shift = np.where(curvature > 0, (a - slope_a / curvature) / 2, -2 * a)
        return np.clip(best + np.where(np.isfinite(shift), shift, 0.0), self.lower, self.upper)

    def trend(self) -> Floats:
        """For each variable, the bottom of the parabola fitted to all its samples."""
        offsets = (self.places - self.places[0]).T
        merits = np.where(np.isfinite(self.merits), self.merits - self.merits[0], 0.0).T
        design = offsets[..., None] ** np.arange(3)
        normal = design.mT @ design + 1e-12 * np.eye(3)
        _, slope, curvature = np.linalg.solve(normal, design.mT @ merits[..., None])[..., 0].T
        bottom = np.where(curvature > 0, self.places[0] - slope / (2 * curvature), self.lowest())
        return np.clip(bottom, self.lower, self.upper)

    def combine(self, *choices: Floats) -> float:
        """Try each choice of places in all variables together. Gives the sweep's progress."""
        scene, u = self.scene, self.scene.u(self.centre)
        gains = self.merits[0] - self.merits.min(axis=0)
        masks = [np.ones(len(gains), bool), np.isin(self.columns, self.roles.approaching())]
        points = np.tile(u, (len(choices) * len(masks), 1))
        points[:, self.columns] = [
            np.where(mask, places, self.places[0]) for places in choices for mask in masks
        ]
        ids = scene.evaluate(points, self.centre)
        self._keep_best(ids)
        if self.best not in ids:
            # The variables interact, so fewer changes may do better than all.
            rank = np.argsort(np.argsort(-gains))
            counts = 2 ** np.arange(1, max(len(gains) - 1, 1).bit_length())
            points = np.tile(u, (len(counts), 1))
            points[:, self.columns] = np.where(
                rank < counts[:, None], self.lowest(), self.places[0]
            )
            self._keep_best(scene.evaluate(points, self.centre))
        return float(self.merits[0, 0] - self.goal.merit(scene, np.array([self.best]))[0])

    def _keep_best(self, ids: Ints) -> None:
        ids = np.r_[self.best, ids]
        self.best = int(ids[self.goal.merit(self.scene, ids).argmin()])


def _goal_at(scene: Scene, point: int) -> Goal:
    weights = 1 / (np.maximum(scene.z(point), 0) + 0.1)
    return Goal.weighted(scene, weights / weights.sum())


def stencil(scene: Scene, roles: Roles) -> Steps:
    """Fit a parabola through x ± h along each axis and jump to the bottoms, for shrinking h."""
    itinerary = Itinerary(scene)
    h = 0.3
    while True:
        point = itinerary.next_point()
        goal, columns = _goal_at(scene, point), roles.to_search()
        for _ in range(8):
            sweep = Sweep(scene, roles, goal, point, columns)
            sweep.sample(_both_sides(sweep, np.maximum(h, scene.grain[columns])))
            progress = sweep.combine(sweep.vertices(), sweep.lowest())
            yield Step("stencil", point, {"h": h, "progress": progress})
            moved = np.abs(scene.u(sweep.best) - scene.u(point))[columns]
            point, h = sweep.best, min(h / 2, max(h / 10, float(moved.mean())))
            if progress < 4 * worthwhile(scene):
                break
        itinerary.visit(point)
        h = 10 ** scene.rng.uniform(-2, -0.4)


def _both_sides(sweep: Sweep, h: Floats) -> Floats:
    """x ± h, or two points on one side where a bound is in the way."""
    x = sweep.places[0]
    below = np.where(x - sweep.lower < h / 4, x + h / 2, x - h)
    above = np.where(sweep.upper - x < h / 4, x - h / 2, x + h)
    return np.array([below, above])


ZOOMS = (1, 0.3, 0.08)
REFINE = 3


def scan(scene: Scene, roles: Roles) -> Steps:
    """Sample the whole range of each variable, zoom in on the best value, and polish it."""
    itinerary = Itinerary(scene)
    while True:
        point = itinerary.next_point()
        sweep = Sweep(scene, roles, _goal_at(scene, point), point, roles.to_search())
        yield from _zoom(sweep, int(scene.rng.integers(4, 9)))
        itinerary.visit(sweep.best)


def _zoom(sweep: Sweep, samples: int) -> Iterator[Step]:
    rng, middle = sweep.scene.rng, np.full(len(sweep.columns), 0.5)
    for width in ZOOMS:
        left = np.clip(middle - width / 2, sweep.lower, sweep.upper - width)
        strata = np.arange(samples)[:, None] + rng.random((samples, len(left)))
        sweep.sample(left + width * strata / samples)
        middle = sweep.trend() if width == 1 else sweep.lowest()
        progress = sweep.combine(sweep.lowest(), middle)
        yield Step("scan", sweep.centre, {"width": width, "progress": progress})
    for _ in range(REFINE):
        sweep.sample(sweep.vertices()[None])
    progress = sweep.combine(sweep.lowest(), sweep.vertices())
    yield Step("scan", sweep.centre, {"width": width, "progress": progress})
