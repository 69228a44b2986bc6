"""Sequences of search directions that become dense: on the sphere, or among whole vectors."""

import numpy as np

from frontlab.arrays import Floats
from frontlab.engine import Evaluator

# Draws that give nothing new before the length of integer directions grows.
_DRAWS = 128
_GROWTH = 1.25
# Ten binary variables have 59,048 directions, and most leave the box at any one point.
_MOST = 4000
# Stands in for the width of an integer variable without bounds.
_LONGEST = 1e4


class Sphere:
    """Unit vectors from a scrambled Sobol sequence."""

    def __init__(self, ev: Evaluator, n: int) -> None:
        ev.preload("scipy.stats")
        from scipy.stats.qmc import Sobol

        self._sobol = Sobol(n, rng=ev.rng)

    def draw(self, count: int) -> Floats:
        from scipy.special import ndtri

        normal = ndtri(self._sobol.random(count).clip(1e-9, 1 - 1e-9))
        return np.asarray(normal / np.linalg.norm(normal, axis=1, keepdims=True))


def completed_basis(direction: Floats) -> Floats:
    """Orthonormal rows, of which the first is ± this unit vector: a Householder reflection."""
    mirror = direction.copy()
    mirror[0] += np.copysign(1.0, direction[0])
    return np.asarray(np.eye(len(mirror)) - 2 * np.outer(mirror, mirror) / (mirror @ mirror))


class PrimitiveDirections:
    """A growing set of whole vectors with greatest common divisor 1, at first the ±e_i."""

    def __init__(self, ev: Evaluator) -> None:
        widths = (ev.upper - ev.lower)[ev.integer]
        n = len(widths)
        self.rows: Floats = _with_negatives(np.eye(n))
        #: The length η of the vectors that are rounded to give new ones.
        self.length = 1.5
        self._widths = np.minimum(widths, _LONGEST)
        self._known = set(map(tuple, self.rows.tolist()))
        self._sphere = Sphere(ev, n) if n > 1 else None

    def __len__(self) -> int:
        return len(self.rows)

    def grow(self) -> int:
        """Add directions with their negatives, and say how many: 0 once there are no more."""
        if self._sphere is None or len(self) >= _MOST:
            return 0
        while self.length <= np.linalg.norm(self._widths) + 1:
            if fresh := self._fresh(np.rint(self.length * self._sphere.draw(_DRAWS))):
                self.rows = np.vstack([self.rows, _with_negatives(np.array(fresh))])
                return 2 * len(fresh)
            self.length *= _GROWTH
        return 0

    def _fresh(self, candidates: Floats) -> list[Floats]:
        # A share of the set, so that a large set takes few rounds to exhaust.
        wanted = max(len(self._widths), len(self) // 10)
        primitive = np.gcd.reduce(np.abs(candidates).astype(np.int64), axis=1) == 1
        fresh: list[Floats] = []
        for row in candidates[primitive & (np.abs(candidates) <= self._widths).all(axis=1)]:
            if len(fresh) < wanted and tuple(row) not in self._known:
                self._known |= {tuple(row), tuple(-row)}
                fresh.append(row)
        return fresh


def _with_negatives(rows: Floats) -> Floats:
    return np.stack([rows, -rows], axis=1).reshape(2 * len(rows), rows.shape[1])
