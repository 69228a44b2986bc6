"""Finding the sparse places of a list."""

import numpy as np

from frontlab.arrays import Floats
from frontlab.engine import NondominatedList


def widest_gaps(members: NondominatedList) -> Floats:
    """Each member's largest gap to a neighbour, with the list sorted by any one objective."""
    columns = members.values.T
    if members.m == 2:
        # Already sorted by both.
        return _beside(np.maximum(np.diff(columns[0]), -np.diff(columns[1])))
    widest = np.zeros(len(members))
    for column in columns:
        order = _order(column)
        widest[order] = np.maximum(widest[order], _beside(np.diff(column[order])))
    return widest


def _order(column: Floats) -> np.ndarray:
    return np.argsort(column, kind="stable")


def _beside(gaps: Floats) -> Floats:
    """For each of the len(gaps) + 1 points, the larger of the gaps on its two sides."""
    larger = np.zeros(len(gaps) + 1)
    larger[1:] = gaps
    np.maximum(larger[:-1], gaps, out=larger[:-1])
    return larger
