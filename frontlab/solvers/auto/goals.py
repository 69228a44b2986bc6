"""One-number aims for the local searches, and where to pursue the next one."""

from dataclasses import dataclass

import numpy as np

from frontlab.arrays import Floats, Ints
from frontlab.solvers.auto.scene import Scene

TIE_BREAK = 0.002
ENDS = 0.15
VIOLATION_PRICE = 100.0


@dataclass(frozen=True)
class Goal:
    """Minimise the largest entry of weights · f − levels. Its unit is the width of the frame."""

    weights: Floats
    levels: Floats

    @classmethod
    def weighted(cls, scene: Scene, weights: Floats) -> "Goal":
        row = (weights + TIE_BREAK)[None] / scene.frame.extent
        return cls(row, row @ scene.frame.ideal)

    @classmethod
    def beyond(cls, scene: Scene, target: Floats) -> "Goal":
        """Get as far as possible past the scaled target, along the diagonal."""
        mix = np.eye(scene.m) + TIE_BREAK
        rows = mix / scene.frame.extent
        return cls(rows, rows @ scene.frame.ideal + mix @ target)

    def terms(self, f: Floats) -> Floats:
        return f @ self.weights.T - self.levels

    def merit(self, scene: Scene, ids: Ints) -> Floats:
        """The goal's value plus a price for violation. Infinite at a failed point."""
        merit = self.terms(scene.ev.f[ids]).max(axis=-1) + VIOLATION_PRICE * scene.violation(ids)
        return np.where(np.isnan(merit), np.inf, merit)


class Itinerary:
    """Sends a local search to the places along the front that it has visited least."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._visited: list[Floats] = []
        self._ends = 0

    def next_end(self) -> tuple[Goal, int]:
        scene = self._scene
        goal = Goal.weighted(scene, np.eye(scene.m)[self._ends % scene.m])
        self._ends += 1
        ids = self._candidates()
        return goal, int(ids[goal.merit(scene, ids).argmin()])

    def next_point(self) -> int:
        scene, ids = self._scene, self._candidates()
        if not len(scene.ev.list):
            return int(scene.population.draw(1)[0])
        ids = ids[scene.ev.feasible(ids)]
        z = scene.z(ids)
        places = _place(z)
        if self._visited:
            visited = _place(scene.frame(np.array(self._visited[-60:])))
            distances = np.linalg.norm(places[:, None] - visited, axis=2).min(axis=1)
        else:
            distances = 1 / (0.1 + np.linalg.norm(places - 1 / scene.m, axis=1))
        behind = np.maximum(z.max(axis=1) - 1, 0)
        return int(ids[(distances * scene.rng.uniform(0.5, 1, len(ids)) / (1 + behind)).argmax()])

    def visit(self, point: int) -> None:
        self._visited.append(self._scene.ev.f[point].copy())

    def _candidates(self) -> Ints:
        scene = self._scene
        ends = scene.ev.list.ids[scene.ev.list.values.argmin(axis=0)] if len(scene.ev.list) else []
        return np.r_[scene.population.members, scene.leaders(40), ends].astype(np.int64)


def _place(z: Floats) -> Floats:
    z = np.maximum(z, 0) + 0.05
    return z / z.sum(axis=1, keepdims=True)


def worthwhile(scene: Scene) -> float:
    """The least progress for which a local search goes on. It falls as the front gets finer."""
    return PATIENCE * (scene.n + 2) / len(scene.ev)


PATIENCE = 0.05
