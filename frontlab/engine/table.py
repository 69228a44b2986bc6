"""An append-only table on a growing structured array."""

from bisect import bisect_right
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

_PENDING_ROWS = 2048
_LARGE_BYTES = 2**21


def grown(array: NDArray[Any], rows: int) -> NDArray[Any]:
    """`array` itself if it has that many rows, else a copy at least twice as long."""
    if rows <= len(array):
        return array
    # Zeros take no memory until written, but outgrown copies stay with the allocator. So an array
    # that is getting large skips a few of them.
    factor = 16 if _LARGE_BYTES < array.nbytes <= 4 * _LARGE_BYTES else 2
    larger = np.zeros((max(rows, factor * len(array)), *array.shape[1:]), array.dtype)
    larger[: len(array)] = array
    return larger


class Table:
    def __init__(self, dtype: DTypeLike) -> None:
        self.dtype = np.dtype(dtype)
        self._data: NDArray[Any] = np.zeros(0, self.dtype)
        self._size = 0
        # Tuples wait here, because converting them in bulk is ten times as fast.
        self._pending: list[tuple[Any, ...]] = []

    def __len__(self) -> int:
        return self._size + len(self._pending)

    def __getitem__(self, column: str) -> NDArray[Any]:
        return self.rows[column]

    @property
    def rows(self) -> NDArray[Any]:
        self._flush()
        return self._data[: self._size]

    def append(self, row: tuple[Any, ...]) -> None:
        self._pending.append(row)
        if len(self._pending) >= _PENDING_ROWS:
            self._flush()

    def extend(self, rows: NDArray[Any]) -> None:
        self._flush()
        self._store(rows)

    def of_step(self, step: int) -> NDArray[Any]:
        return self.rows[self._end_of(step - 1) : self._end_of(step)]

    def up_to_step(self, step: int) -> NDArray[Any]:
        return self.rows[: self._end_of(step)]

    def _end_of(self, step: int) -> int:
        # NumPy's own search would first copy the whole column.
        return bisect_right(self["step"], step)

    def _flush(self) -> None:
        if self._pending:
            rows = np.array(self._pending, self.dtype)
            self._pending = []
            self._store(rows)

    def _store(self, rows: NDArray[Any]) -> None:
        end = self._size + len(rows)
        self._data = grown(self._data, end)
        self._data[self._size : end] = rows
        self._size = end
