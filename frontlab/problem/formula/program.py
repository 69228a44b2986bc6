"""Compiled formulas: one point, a batch, and exact derivatives."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from frontlab.arrays import Floats
from frontlab.problem.formula import kernels

# Nothing is subtracted in a complex step, so it can be far below the rounding error.
_STEP = 1e-100
# A large batch goes in pieces of about this many computed entries, to bound the memory.
_PIECE = 2_000_000
# Up to this many rows, a loop over the one-point code is quicker than the batch code.
_FEW = 3


@dataclass(eq=False)
class Program:
    """Maps a vector x to two vectors, such as objectives and constraints."""

    point_source: str
    batch_source: str
    constants: dict[str, Any]
    #: How many entries one evaluation computes.
    work: int

    @cached_property
    def point(self) -> kernels.Kernel:
        return self._compiled(self.point_source, kernels.POINT)

    def batch(self, points: Floats) -> tuple[Floats, Floats]:
        points = np.ascontiguousarray(points, dtype=float)
        if 0 < len(points) <= _FEW:
            first, second = zip(*map(self.point, points), strict=True)
            return np.array(first), np.array(second)
        if len(points) <= self._rows:
            return self._batch(points)
        starts = range(0, len(points), self._rows)
        return _stacked([self._batch(points[start : start + self._rows]) for start in starts])

    def jacobian(self, x: Floats) -> tuple[Floats, Floats]:
        """By complex steps. Where a derivative is infinite, it comes out huge but finite."""
        n, pieces = len(x), []
        with np.errstate(all="ignore"):
            for start in range(0, n, self._rows):
                steps = np.eye(min(self._rows, n - start), n, start) * (1j * _STEP)
                pieces.append(self._complex(x + steps))
            first, second = _stacked(pieces)
            return first.imag.T / _STEP, second.imag.T / _STEP

    @property
    def _rows(self) -> int:
        return max(1, _PIECE // self.work)

    @cached_property
    def _batch(self) -> kernels.Kernel:
        return self._compiled(self.batch_source, kernels.BATCH)

    @cached_property
    def _complex(self) -> kernels.Kernel:
        return self._compiled(self.batch_source, kernels.COMPLEX)

    def _compiled(self, source: str, functions: dict[str, kernels.Kernel]) -> kernels.Kernel:
        # The source is the tape's own: numbered slots and the names of kernels.
        namespace = {**functions, **self.constants}
        exec(compile(source, "<formula>", "exec"), namespace)
        return namespace["evaluate"]

    def __reduce__(self) -> tuple[Any, ...]:
        return Program, tuple(getattr(self, field.name) for field in fields(self))


def _stacked(pieces: list[tuple[Any, Any]]) -> tuple[Any, Any]:
    first, second = zip(*pieces, strict=True)
    return np.concatenate(first), np.concatenate(second)
