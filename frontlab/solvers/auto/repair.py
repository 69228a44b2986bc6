"""Carrying promising infeasible points to the edge of the feasible set, by Newton's method."""

from collections import deque

import numpy as np

from frontlab.arrays import Floats, Ints
from frontlab.engine import Step
from frontlab.solvers.auto.filling import most_promising
from frontlab.solvers.auto.geometry import distances
from frontlab.solvers.auto.linear import FINE, Slopes, differences, towards_feasibility
from frontlab.solvers.auto.scene import Scene, Steps

_ROUNDS = 6


class Repair:
    """This is what fills a front that lies on an equality, where no other trial is feasible."""

    def __init__(self) -> None:
        self._seen = 0
        self._models: deque[tuple[Floats, Slopes]] = deque(maxlen=40)

    def __call__(self, scene: Scene) -> Steps:
        ids = self._worth_repairing(scene)
        if not (count := len(ids)):
            return
        # Slopes cost n evaluations, so with many variables they are bought less often.
        if not self._models or scene.rng.random() * scene.n < count:
            continuous = scene.grain == 0
            free = continuous if continuous.any() else ~continuous
            self._models.append((scene.u(ids[0]), differences(scene, ids[0], FINE, free)))
        places = np.array([place for place, _ in self._models])
        models = [self._models[row][1] for row in distances(scene.u(ids), places).argmin(axis=1)]
        for _ in range(_ROUNDS):
            if len(ids):
                ids, models = _project(scene, ids, models)
        self._seen = len(scene.ev)
        yield Step("repair", scalars={"points": count})

    def _worth_repairing(self, scene: Scene) -> Ints:
        """Recent points that violate little, and whose values the list would welcome."""
        ev = scene.ev
        recent = range(max(self._seen, len(ev) - 20 * scene.batch), len(ev))
        ids = np.array([point for point in recent if point not in scene.probes], np.int64)
        ids = ids[~ev.failed[ids] & ~ev.feasible(ids)]
        if len(ev.list) and len(ids):
            ids = ids[~ev.list.covers_each(ev.f[ids])]
        ids = ids[np.argsort(scene.violation(ids))[: 3 * scene.batch]]
        if len(ev.list) and len(ids):
            ids = ids[most_promising(scene, scene.z(ids))]
        return ids[: scene.batch // 2]


def _project(scene: Scene, ids: Ints, models: list[Slopes]) -> tuple[Ints, list[Slopes]]:
    """One Newton step for each point. Gives those that came closer but are still outside."""
    u, g = scene.u(ids), scene.g(ids)
    steps = [towards_feasibility(scene, *point) for point in zip(u, g, models, strict=True)]
    trials = scene.evaluate(u + steps, ids)
    left = scene.violation(trials)
    rows = np.flatnonzero((left > 0) & (left < 0.7 * scene.violation(ids)))
    taken, changes = scene.u(trials) - u, scene.g(trials) - g
    return trials[rows], [models[row].corrected(taken[row], changes[row]) for row in rows]
