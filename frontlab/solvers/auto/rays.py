"""Hypervolume by ray casting: cheap to update, for any number of objectives."""

import numpy as np

from frontlab.arrays import Floats, Ints
from frontlab.engine.record import NO_POINT

REFERENCE = 1.1
_CHUNK = 128


class Rays:
    """Rays from the reference point towards the front, each ending where the front ends it.

    The dominated volume is proportional to the mean of length^m.
    """

    def __init__(self, m: int, rng: np.random.Generator) -> None:
        if m == 2:
            angles = (np.arange(256) + 0.5) / 256 * np.pi / 2
            directions = np.array([np.cos(angles), np.sin(angles)])
        else:
            directions = np.abs(rng.standard_normal((m, 512))) + 1e-9
        self._inverses = np.linalg.norm(directions, axis=0) / directions
        # With higher powers a handful of rays would decide everything.
        self._power = min(m, 3)
        self.clear()

    def clear(self) -> None:
        self._lengths = np.zeros(self._inverses.shape[1])
        self._owners = np.full(len(self._lengths), NO_POINT)

    @property
    def owners(self) -> Ints:
        """The point that ends each ray. One that adds much volume appears many times."""
        return self._owners[self._owners != NO_POINT]

    def add(self, ids: Ints, z: Floats) -> float:
        """Lengthen the rays with these scaled values, and give the volume gained."""
        before = (self._lengths**self._power).mean()
        for start in range(0, len(ids), _CHUNK):
            room = REFERENCE - z[start : start + _CHUNK]
            reach = room[:, :1] * self._inverses[0]
            for objective in range(1, room.shape[1]):
                np.minimum(reach, room[:, objective, None] * self._inverses[objective], out=reach)
            longer = np.flatnonzero(reach.max(axis=0) > self._lengths)
            rows = reach[:, longer].argmax(axis=0)
            self._lengths[longer], self._owners[longer] = reach[rows, longer], ids[start + rows]
        return float((self._lengths**self._power).mean() - before)
