"""A solver's own numbers for each point, such as its step size."""

from typing import Any

import numpy as np

from frontlab.arrays import Floats, Ints
from frontlab.engine.table import grown


class ByPoint:
    """An array indexed by id that grows as it is written. Read only what has been written."""

    def __init__(self, *shape: int) -> None:
        self._values = np.zeros((256, *shape))

    def __getitem__(self, ids: int | Ints) -> Any:
        return self._values[ids]

    def __setitem__(self, ids: int | list[int] | Ints, value: float | Floats) -> None:
        try:
            self._values[ids] = value
        except IndexError:
            self._values = grown(self._values, int(np.max(ids)) + 1)
            self._values[ids] = value
