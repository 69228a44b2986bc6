"""Finding the sparse places of a list."""

import numpy as np

from frontlab.arrays import Floats, Ints
from frontlab.engine import NondominatedList


def widest_gaps(members: NondominatedList) -> Floats:
    """Each member's largest gap to a neighbour, with the list sorted by any one objective."""
    columns = members.values.T
    if members.m == 2:
        # Already sorted by both.
        return _beside(np.maximum(np.diff(columns[0]), -np.diff(columns[1])))
    widest = np.zeros(len(members))
    for column, order in zip(columns, members.orders(), strict=True):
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


def crowding_distances(values: Floats) -> Floats:
    """NSGA-II's measure of the room around each row; inf at the ends of every objective.

    It adds up, over the objectives, the distance between a row's two neighbours as a share of
    that objective's range. An objective that does not vary adds nothing and has no ends.
    """
    if len(values) < 3:
        return np.full(len(values), np.inf)
    distances = np.zeros(len(values))
    for column in values.T:
        order = _order(column)
        ranked = column[order]
        if (span := ranked[-1] - ranked[0]) > 0:
            distances[order[1:-1]] += (ranked[2:] - ranked[:-2]) / span
            distances[order[[0, -1]]] = np.inf
    return distances


def least_crowded_first(members: NondominatedList) -> Ints:
    """A copy of the members' ids: the extreme points, then by falling crowding distance."""
    return members.ids[_order(-crowding_distances(members.values))]
