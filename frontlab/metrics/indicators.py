"""The metrics one at a time, unscaled. `compare` gives all of them on one shared scale."""

from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import ArrayLike

from frontlab.arrays import Floats, Ints
from frontlab.errors import FrontlabError
from frontlab.metrics import formulas
from frontlab.metrics.fronts import as_points, minimised, nondominated, signs_of, union


def nd_points(
    fronts: Iterable[ArrayLike], reference: ArrayLike | None = None, *, maximize: ArrayLike = False
) -> Ints:
    """For each front, how many of its points the reference front does not dominate.

    Without a `reference`, the fronts are measured against each other.

    >>> nd_points([[[0, 3], [2, 2]], [[1, 1]]]).tolist()
    [1, 1]
    """
    return _for_each(formulas.nd_points, fronts, reference, maximize).astype(np.int64)


def purity(
    fronts: Iterable[ArrayLike], reference: ArrayLike | None = None, *, maximize: ArrayLike = False
) -> Floats:
    """For each front, the share of its points that the reference front does not dominate.

    One good point is perfectly pure, so read purity beside a measure of spread:

    >>> purity([[[0, 3], [2, 2]], [[1, 1]], []]).tolist()
    [0.5, 1.0, nan]
    """
    return _for_each(formulas.purity, fronts, reference, maximize)


def gamma_spread(f: ArrayLike, reference: ArrayLike, *, maximize: ArrayLike = False) -> float:
    """Γ: the largest hole along any objective. Stopping short of an end is a hole too.

    >>> whole = [[0, 4], [1, 3], [2, 2], [3, 1], [4, 0]]
    >>> gamma_spread(whole, whole), gamma_spread(whole[:2], whole)
    (1.0, 3.0)
    """
    return _against(formulas.gamma, f, reference, maximize)


def delta_spread(f: ArrayLike, reference: ArrayLike, *, maximize: ArrayLike = False) -> float:
    """Δ: 0 for evenly spaced points that reach both ends, however few they are.

    >>> ends = [[0, 4], [4, 0]]
    >>> delta_spread([[0, 4], [2, 2], [4, 0]], ends), delta_spread([[0, 4], [1, 3], [4, 0]], ends)
    (0.0, 0.5)
    >>> delta_spread([[2, 2]], ends)
    nan
    """
    return _against(formulas.delta, f, reference, maximize)


def hypervolume(f: ArrayLike, ref: ArrayLike, *, maximize: ArrayLike = False) -> float:
    """The volume that the front dominates, up to the point `ref` in the objectives' own units.

    Exact up to five objectives, and a repeatable estimate beyond.

    >>> hypervolume([[1, 2], [2, 1]], ref=[3, 3])
    3.0

    A point adds nothing unless it is better than `ref` in every objective:

    >>> hypervolume([[1, 3]], ref=[3, 3])
    0.0
    >>> hypervolume([[1, 3]], ref=[3, 0], maximize=[1])
    6.0
    """
    (points,) = as_points([f])
    if not len(points):
        return 0.0
    signs = signs_of(maximize, points.shape[1])
    corner = one_point(ref, points.shape[1], "The hypervolume's reference point")
    return formulas.hypervolume(nondominated(points * signs), corner * signs)


def generational_distance(
    f: ArrayLike, reference: ArrayLike, *, maximize: ArrayLike = False
) -> float:
    """GD: √(Σ d²) / N, where d is a dominated point's distance to the reference front.

    >>> generational_distance([[3, 4], [-1, 9]], reference=[[0, 0]])
    2.5
    """
    return _against(formulas.gd, f, reference, maximize)


def igd(f: ArrayLike, reference: ArrayLike, *, maximize: ArrayLike = False) -> float:
    """The mean distance from a reference point to the nearest point of the front.

    >>> igd([[0, 4]], reference=[[0, 4], [3, 0]])
    2.5
    """
    return _against(formulas.igd, f, reference, maximize)


def igd_plus(f: ArrayLike, reference: ArrayLike, *, maximize: ArrayLike = False) -> float:
    """IGD in which only the objectives where the front is worse add to a distance.

    >>> igd_plus([[0, 4]], reference=[[0, 4], [3, 0]])
    2.0
    """
    return _against(formulas.igd_plus, f, reference, maximize)


def additive_epsilon(f: ArrayLike, reference: ArrayLike, *, maximize: ArrayLike = False) -> float:
    """How far the front must move, in all objectives at once, to cover the reference front.

    >>> additive_epsilon([[0, 4]], reference=[[0, 4], [3, 0]])
    4.0
    """
    return _against(formulas.epsilon, f, reference, maximize)


def one_point(value: ArrayLike, width: int, what: str) -> Floats:
    """`width` finite numbers, from that many or from one."""
    try:
        point = np.broadcast_to(np.asarray(value, dtype=float), width)
    except (TypeError, ValueError):
        point = np.array([np.nan])
    if not np.isfinite(point).all():
        raise FrontlabError(f"{what} needs {width} finite numbers, one for each objective.")
    return point.copy()


Formula = Callable[[Floats, Floats], float]


def _against(formula: Formula, f: ArrayLike, reference: ArrayLike, maximize: ArrayLike) -> float:
    front, best = minimised([f, reference], maximize)
    return formula(front, best) if len(front) and len(best) else np.nan


def _for_each(
    formula: Formula, fronts: Iterable[ArrayLike], reference: ArrayLike | None, maximize: ArrayLike
) -> Floats:
    *compared, given = minimised([*fronts, [] if reference is None else reference], maximize)
    best = nondominated(union(compared)) if reference is None else given
    return np.array([formula(front, best) for front in compared], dtype=float)
