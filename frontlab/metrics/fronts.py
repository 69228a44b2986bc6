"""The one gate between what a caller hands in and what moocore may be trusted with."""

from collections.abc import Iterable

import moocore
import numpy as np
from numpy.typing import ArrayLike

from frontlab.arrays import Floats, Mask
from frontlab.errors import FrontlabError


def clean(f: ArrayLike, *, maximize: ArrayLike = False) -> Floats:
    """The rows that count: finite, distinct and nondominated, in their order and signs.

    `maximize` is one boolean, a boolean for each objective, or the indices of those maximised.

    >>> clean([[1, 2], [1, 2], [2, 3], [np.nan, 0], [2, 1]]).tolist()
    [[1.0, 2.0], [2.0, 1.0]]
    >>> clean([[1, 2], [2, 3], [2, 1]], maximize=[1]).tolist()
    [[1.0, 2.0], [2.0, 3.0]]
    """
    (points,) = as_points([f])
    signs = signs_of(maximize, points.shape[1])
    return nondominated(points * signs) * signs


def reference_front(fronts: Iterable[ArrayLike], *, maximize: ArrayLike = False) -> Floats:
    """The best that anybody found: the nondominated part of the fronts' union.

    >>> reference_front([[[0, 3], [2, 2]], [[1, 1]]]).tolist()
    [[0.0, 3.0], [1.0, 1.0]]
    """
    return clean(union(as_points(fronts)), maximize=maximize)


def dominated(f: ArrayLike, by: ArrayLike, *, maximize: ArrayLike = False) -> Mask:
    """Which rows of `f` are not finite, or dominated by a row of `by` or of `f` itself.

    An equal point does not dominate:

    >>> dominated([[0, 3], [2, 2]], by=[[0, 3], [1, 1]]).tolist()
    [False, True]
    """
    points, rivals = as_points([f, by])
    both = np.vstack([points, rivals]) * signs_of(maximize, points.shape[1])
    return ~on_front(both, keep_equal=True)[: len(points)]


def as_points(fronts: Iterable[ArrayLike]) -> list[Floats]:
    """Each front as a matrix. All get the same number of columns, the empty ones too."""
    try:
        arrays = [np.asarray(front, dtype=float) for front in fronts]
    except (TypeError, ValueError) as error:
        raise FrontlabError("A front must be a table of numbers, one row a point.") from error
    for array in arrays:
        if array.size and array.ndim != 2:
            raise FrontlabError(
                f"A front must have one row a point and one column an objective, not the shape "
                f"{array.shape}. Write a single point as [[f1, f2]]."
            )
    widths = {array.shape[1] for array in arrays if array.size}
    if len(widths) > 1:
        found = " and ".join(map(str, sorted(widths)))
        raise FrontlabError(f"Fronts with {found} objectives cannot be compared.")
    width = max(widths or [array.shape[1] for array in arrays if array.ndim == 2], default=0)
    return [array if array.size else np.empty((0, width)) for array in arrays]


def signs_of(maximize: ArrayLike, width: int) -> Floats:
    """−1 for each maximised objective and 1 for the others."""
    chosen, signs = np.asarray(maximize), np.ones(width)
    if width == 0 or chosen.size == 0:
        return signs
    is_mask = chosen.dtype == bool and chosen.shape in ((), (width,))
    is_index = chosen.dtype.kind in "iu" and chosen.min() >= 0 and chosen.max() < width
    if not (is_mask or is_index):
        raise FrontlabError(
            f"maximize must be {width} booleans or indices from 0 to {width - 1}, "
            f"not {chosen.tolist()!r}."
        )
    signs[chosen] = -1.0
    return signs


def minimised(fronts: Iterable[ArrayLike], maximize: ArrayLike) -> list[Floats]:
    """The rows that count of each front, with every objective to be minimised."""
    return [nondominated(f * signs_of(maximize, f.shape[1])) for f in as_points(fronts)]


def union(fronts: list[Floats]) -> Floats:
    return np.vstack(fronts) if fronts else np.empty((0, 0))


def nondominated(points: Floats) -> Floats:
    return points[on_front(points)]


def on_front(points: Floats, *, keep_equal: bool = False) -> Mask:
    """The finite, nondominated rows of minimised points."""
    # One NaN row is enough to make moocore drop valid points.
    kept = np.asarray(np.isfinite(points).all(axis=1))
    if kept.sum() > 1:
        finite = points[kept] if points.shape[1] > 1 else np.repeat(points[kept], 2, axis=1)
        kept[kept] = moocore.is_nondominated(finite, keep_weakly=keep_equal)
    return kept
