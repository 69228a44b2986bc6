"""A solver's own numbers for each point, such as its step size."""

from typing import Any

import numpy as np

from frontlab.arrays import Floats, Ints
from frontlab.engine.table import grown


class ByPoint:
    """An array indexed by id, with a row only for the points written. Read only those."""

    def __init__(self, *shape: int) -> None:
        self._values = np.zeros((256, *shape))
        #: Each id's row. Row 0 is for the points that have none.
        self._rows = np.zeros(256, np.intp)
        self._used = 0

    def __getitem__(self, ids: int | Ints) -> Any:
        return self._values[self._rows[ids]]

    def __setitem__(self, ids: int | list[int] | Ints, value: float | Floats) -> None:
        for point in ids if isinstance(ids, list | np.ndarray) else [ids]:
            self._rows = grown(self._rows, point + 1)
            if not self._rows[point]:
                self._rows[point] = self._used = self._used + 1
                self._values = grown(self._values, self._used + 1)
        self._values[self._rows[ids]] = value
