"""The coordinates that solvers work in: free variables only, perhaps scaled to the unit cube."""

import numpy as np

from frontlab.arrays import Floats
from frontlab.problem.outline import Outline

# Stands in for a missing bound, so that a runaway step stays a number whose square is one too.
_FAR = 1e100
# x + h − h is rarely x. Points closer than this, in solver coordinates, are one point.
_RESOLUTION = 2.0**-44
# Adding this rounds to a whole number, and turns −0 into 0, in one operation.
_ROUNDER = 1.5 * 2.0**52


class Space:
    def __init__(self, outline: Outline, scaled: bool) -> None:
        self.free = np.flatnonzero(outline.lower < outline.upper)
        self.integer = outline.integer[self.free]
        lower, upper = outline.lower[self.free], outline.upper[self.free]
        scalable = scaled & np.isfinite(upper - lower) & ~self.integer
        self.offset = np.where(scalable, lower, 0.0)
        self.scale = np.where(scalable, upper - lower, 1.0)
        self.lower = (lower - self.offset) / self.scale
        self.upper = (upper - self.offset) / self.scale

        self._floor, self._ceiling = (np.clip(far, self.lower, self.upper) for far in (-_FAR, _FAR))
        self._any_integer = bool(self.integer.any())
        self._rescaled = bool((self.offset != 0).any() or (self.scale != 1).any())
        self._user_upper = upper
        self._fixed = outline.lower if len(self.free) < len(outline.lower) else None
        self._key_scale = np.zeros(len(outline.lower))
        self._key_scale[self.free] = 1 / (
            _RESOLUTION * self.scale * np.minimum(self.upper - self.lower, 1.0)
        )

    def confine(self, points: Floats) -> Floats:
        """The nearest points in the box, with whole numbers where the problem wants them."""
        if self._any_integer:
            points = np.where(self.integer, np.rint(points) + 0.0, points)
        inside: Floats = np.fmin(np.fmax(points, self._floor), self._ceiling)
        return inside

    def to_user(self, points: Floats) -> Floats:
        if self._rescaled:
            points = np.minimum(self.offset + points * self.scale, self._user_upper)
        return points if self._fixed is None else self._with_fixed(points, self._fixed)

    def from_user(self, points: Floats) -> Floats:
        return (points[..., self.free] - self.offset) / self.scale

    def vector_to_user(self, vectors: Floats) -> Floats:
        vectors = vectors * self.scale
        return vectors if self._fixed is None else self._with_fixed(vectors, 0 * self._fixed)

    def key(self, user_point: Floats) -> int:
        """A 64-bit hash: far smaller than the point, and safe for millions of them."""
        return hash((user_point * self._key_scale + _ROUNDER).tobytes())

    def keys(self, user_points: Floats) -> list[int]:
        return [hash(row.tobytes()) for row in user_points * self._key_scale + _ROUNDER]

    def _with_fixed(self, values: Floats, fixed: Floats) -> Floats:
        full = np.empty((*values.shape[:-1], len(fixed)))
        full[:] = fixed
        full[..., self.free] = values
        return full
