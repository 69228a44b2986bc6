"""One-number aims for the local searches, and where to pursue the next one."""

from dataclasses import dataclass

import numpy as np

from frontlab.arrays import Floats, Ints
from frontlab.solvers.auto.geometry import distances
from frontlab.solvers.auto.scene import Scene

#: What a goal is charged for a violation of typical size.
VIOLATION_PRICE = 100.0
# Every objective counts this much in every goal, so that its minimiser is not weakly dominated.
_TIE_BREAK = 0.002
# After one search for each end of the front, this share of the searches goes to the ends.
_ENDS = 0.15
_PATIENCE = 0.15
_HOPE = 10


@dataclass(frozen=True)
class Goal:
    """Minimise the largest entry of weights · f − levels. Its unit is the width of the frame."""

    weights: Floats
    levels: Floats

    @classmethod
    def weighted(cls, scene: Scene, weights: Floats) -> "Goal":
        row = (weights + _TIE_BREAK)[None] / scene.frame.extent
        return cls(row, row @ scene.frame.ideal)

    @classmethod
    def beyond(cls, scene: Scene, point: int) -> "Goal":
        """Get as far as possible past this point, along the diagonal of the frame."""
        rows = (np.eye(scene.m) + _TIE_BREAK) / scene.frame.extent
        return cls(rows, rows @ scene.ev.f[point])

    def terms(self, f: Floats) -> Floats:
        return f @ self.weights.T - self.levels

    def merit(self, scene: Scene, ids: int | Ints) -> Floats:
        """The goal's value plus the price of violation. Infinite at a failed point."""
        merit = self.terms(scene.ev.f[ids]).max(axis=-1) + VIOLATION_PRICE * scene.violation(ids)
        return np.fmin(merit, np.inf)


def precision(scene: Scene) -> float:
    """How closely a goal is worth meeting: the longer the run, the finer its front."""
    return _PATIENCE * (scene.n + 2) / len(scene.ev)


def worthwhile(scene: Scene, point: int, progress: float) -> bool:
    """Whether progress at this pace matters, and would soon bring the point into the list."""
    return progress >= precision(scene) and _HOPE * progress >= scene.lag(point)


class Itinerary:
    """Sends a local search to the places along the front that it has visited least."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self.visited: list[int] = []
        self._ends = 0

    def next_goal(self) -> tuple[Goal, int]:
        """A goal, and a point to start from."""
        scene = self._scene
        if self.visited and (self._ends < scene.m or scene.rng.random() < _ENDS):
            return self._next_end()
        point = self.next_point()
        return Goal.beyond(scene, point), point

    def next_point(self) -> int:
        """A good point in the middle of the front at first, and then far from those visited."""
        scene, ids = self._scene, self._candidates()
        if not len(scene.ev.list):
            return int(scene.population.draw(1)[0])
        ids = ids[scene.ev.feasible(ids)]
        places = self._places(ids)
        if self.visited:
            appeal = distances(places, self._places(np.array(self.visited[-60:]))).min(axis=1)
        else:
            appeal = 1 / (0.1 + np.linalg.norm(places - 1 / scene.m, axis=1))
        appeal *= scene.rng.uniform(0.5, 1, len(ids)) / np.maximum(scene.z(ids).max(axis=1), 1)
        return int(ids[appeal.argmax()])

    def _next_end(self) -> tuple[Goal, int]:
        scene, ids = self._scene, self._candidates()
        goal = Goal.weighted(scene, np.eye(scene.m)[self._ends % scene.m])
        self._ends += 1
        best = int(ids[goal.merit(scene, ids).argmin()])
        # From where an earlier search ended, another would only stay there.
        return goal, int(scene.rng.choice(ids)) if best in self.visited else best

    def _candidates(self) -> Ints:
        scene, members = self._scene, self._scene.ev.list
        ends = members.ids[members.values.argmin(axis=0)] if len(members) else members.ids
        return np.concatenate([scene.population.members, scene.leaders(40), ends])

    def _places(self, ids: Ints) -> Floats:
        """Where the lines from the ideal point through these points meet the simplex."""
        z = np.maximum(self._scene.z(ids), 0) + 0.05
        return z / z.sum(axis=1, keepdims=True)
