"""Searching along many axes at once, then making all the good changes together.

That crosses ripples and local fronts wherever the variables act more or less separately.
"""

import numpy as np

from frontlab.arrays import Floats, Ints, Mask
from frontlab.solvers.auto.chart import Chart
from frontlab.solvers.auto.goals import Goal
from frontlab.solvers.auto.profiles import Profiles
from frontlab.solvers.auto.scene import Scene


class Sweep:
    """Samples of a goal along some of the axes through a centre."""

    def __init__(self, scene: Scene, chart: Chart, goal: Goal, centre: int, axes: Ints) -> None:
        self.scene, self.chart, self.goal = scene, chart, goal
        self.centre, self.axes = centre, axes
        #: The best point so far.
        self.best = centre
        self.here, self.height = scene.u(centre)[axes], float(goal.merit(scene, centre))
        self.lower, self.upper = scene.lower[axes], scene.upper[axes]
        self.seen = Profiles(self.here[None], np.full((1, len(axes)), self.height))

    @property
    def progress(self) -> float:
        return float(np.fmax(self.height - self.goal.merit(self.scene, self.best), 0.0))

    def sample(self, places: Floats, wanted: Mask | bool = True) -> Profiles:
        """Move each wanted variable alone to each of its places, which are one row a round."""
        scene, axes, places = self.scene, self.axes, np.atleast_2d(places)
        rounds, columns = np.nonzero(np.broadcast_to(wanted, places.shape))
        points = np.tile(scene.u(self.centre), (len(columns), 1))
        points[np.arange(len(columns)), axes[columns]] = places[rounds, columns]
        ids = np.full(places.shape, self.centre)
        ids[rounds, columns] = self._evaluate(points)
        if len(self.seen.places) == 1:
            self.chart.learn(axes, np.vstack([np.full(len(axes), self.centre), ids]))
        # Bounds and integers may have moved the places.
        found = Profiles(scene.u(ids)[:, np.arange(len(axes)), axes], self.goal.merit(scene, ids))
        self.seen.extend(found)
        return found

    def both_sides(self, middle: Floats, h: float) -> Floats:
        """middle ± h, or two places on one side where a bound is in the way."""
        step = np.maximum(h, self.scene.grain[self.axes])
        below = np.where(middle - self.lower < step / 4, middle + 2 * step, middle - step)
        above = np.where(self.upper - middle < step / 4, middle - 2 * step, middle + step)
        return np.array([below, above])

    def combine(self, *choices: Floats) -> None:
        """Try each choice of places in all variables together, and in all but the position."""
        masks = [np.ones(len(self.axes), bool), ~self.chart.position[self.axes]]
        ids = self._jump([np.where(mask, row, self.here) for row in choices for mask in masks])
        if self.best not in ids:
            # The variables interact, so the best 2, 4, 8, … changes may do better than all.
            rank = np.argsort(np.argsort(self.seen.merits.min(axis=0)))
            counts = 2 ** np.arange(1, (len(rank) - 1).bit_length())
            self._jump([np.where(rank < count, self.seen.lowest(), self.here) for count in counts])

    def _jump(self, rows: list[Floats]) -> Ints:
        points = np.tile(self.scene.u(self.centre), (len(rows), 1))
        points[:, self.axes] = np.reshape(rows, (len(rows), len(self.axes)))
        return self._evaluate(points)

    def _evaluate(self, points: Floats) -> Ints:
        ids = self.scene.evaluate(points, self.centre)
        rivals = np.append(self.best, ids)
        self.best = int(rivals[self.goal.merit(self.scene, rivals).argmin()])
        return ids
