"""A small, varied population: the best point seen in each direction, even a dominated one."""

from typing import TYPE_CHECKING

import numpy as np

from frontlab.arrays import Ints
from frontlab.solvers.auto.geometry import spread_on_simplex

if TYPE_CHECKING:
    from frontlab.solvers.auto.scene import Scene

# The number of directions with two objectives. With more there are twice as many.
_NICHES = 40
# Where few niches are taken, the runners-up and then the least violating points fill up to this.
_SMALLEST = 24


class Population:
    def __init__(self, scene: "Scene") -> None:
        self._scene = scene
        directions = spread_on_simplex(scene.m, _NICHES * min(scene.m - 1, 2), scene.rng)
        self._directions = directions / np.linalg.norm(directions, axis=1, keepdims=True)
        self._members = np.zeros(0, np.int64)
        self._offered: list[Ints] = []

    def offer(self, ids: Ints) -> None:
        self._offered.append(ids)

    @property
    def members(self) -> Ints:
        """Best first."""
        if self._offered:
            self._members = self._survivors(np.concatenate([self._members, *self._offered]))
            self._offered.clear()
        return self._members

    def draw(self, count: int) -> Ints:
        """Winners of binary tournaments."""
        members = self.members
        return members[self._scene.rng.integers(len(members), size=(2, count)).min(axis=0)]

    def _survivors(self, ids: Ints) -> Ints:
        import moocore

        violation = self._scene.violation(ids)
        feasible = ids[violation == 0]
        chosen = feasible[self._best_of_each_niche(feasible)] if len(feasible) else feasible
        if len(chosen) > 1:
            ranks = moocore.pareto_rank(self._scene.ev.f[chosen])
            chosen = chosen[np.lexsort((self._scene.rng.random(len(chosen)), ranks))]
        if len(chosen) >= _SMALLEST:
            return chosen
        ids = ids[np.lexsort((self._scene.z(ids).sum(axis=1), violation))]
        return np.concatenate([chosen, ids[~np.isin(ids, chosen)]])[:_SMALLEST]

    def _best_of_each_niche(self, ids: Ints) -> Ints:
        z = np.maximum(self._scene.z(ids) + 0.05, 0.0)
        niches = (z @ self._directions.T).argmax(axis=1)
        order = np.lexsort((z.sum(axis=1), niches))
        return order[np.diff(niches[order], prepend=-1) > 0]
