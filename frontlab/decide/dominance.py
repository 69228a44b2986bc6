"""Which options are beaten, and by which."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from frontlab.arrays import Floats, Ints, Mask
from frontlab.errors import FrontlabError

Senses = Mask | Sequence[bool] | Sequence[int] | None  # A mask, or the indices of the maximised.


def signs(maximize: Senses, count: int) -> Floats:
    """1 for each minimised objective and -1 for each maximised one."""
    result = np.ones(count)
    if maximize is not None and len(maximize):
        try:
            result[np.asarray(maximize)] = -1.0
        except IndexError:
            raise FrontlabError(
                f"maximize must be {count} booleans, or indices from 0 to {count - 1}."
            ) from None
    return result


def minimised(f: ArrayLike, maximize: Senses = None) -> Floats:
    """`f`, checked, with smaller better in every column."""
    try:
        values = np.asarray(f, dtype=float)
    except (TypeError, ValueError):
        raise FrontlabError("The objective values must be a rectangle of numbers.") from None
    if values.ndim != 2 or not values.shape[1]:
        raise FrontlabError("Give one row for each option and one column for each objective.")
    if not np.isfinite(values).all():
        row = np.flatnonzero(~np.isfinite(values).all(axis=1))[0]
        raise FrontlabError(f"Row {row} has an objective that is missing or infinite.")
    return values * signs(maximize, values.shape[1])


def nondominated(f: ArrayLike, maximize: Senses = None) -> Mask:
    """True for each row that no other beats. Rows that tie are all kept.

    >>> nondominated([[1, 3], [1, 3], [2, 3], [3, 1]]).tolist()
    [True, True, False, True]
    """
    import moocore

    values = minimised(f, maximize)
    if not len(values):
        return np.zeros(0, dtype=bool)
    if values.shape[1] == 1:
        return values[:, 0] == values.min()
    return np.asarray(moocore.is_nondominated(values, keep_weakly=True), dtype=bool)


def beaten_by(f: ArrayLike, maximize: Senses = None) -> Ints:
    """For each row a nondominated row that beats it, or -1.

    >>> beaten_by([[1, 3], [2, 4], [3, 1]]).tolist()
    [-1, 0, -1]
    """
    values = minimised(f, maximize)
    best = nondominated(values)
    winners = np.full(len(values), -1)
    waiting = np.flatnonzero(~best)
    front = np.flatnonzero(best)
    while len(waiting):
        # Whatever beats the first waiting row usually beats many more of them.
        winner = front[(values[front] <= values[waiting[0]]).all(axis=1).argmax()]
        settled = (values[winner] <= values[waiting]).all(axis=1)
        winners[waiting[settled]] = winner
        waiting = waiting[~settled]
    return winners


def a_better_row(f: Floats, maximize: Senses, row: int, among: Mask) -> int | None:
    """The first of the rows `among` that beats this one."""
    rows = np.flatnonzero(among)
    change = (f[rows] - f[row]) * signs(maximize, f.shape[1])
    beating = rows[(change <= 0).all(axis=1) & (change < 0).any(axis=1)]
    return int(beating[0]) if len(beating) else None
