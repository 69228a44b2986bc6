"""The definitions. Here `front` and `reference` are minimised, finite and nondominated."""

import moocore
import numpy as np

from frontlab.arrays import Floats, Mask
from frontlab.metrics.fronts import on_front

#: The cost of an exact hypervolume grows exponentially with the number of objectives.
EXACT_OBJECTIVES = 5
ESTIMATE_SAMPLES = 2**15
_BLOCK = 256


def nd_points(front: Floats, reference: Floats) -> float:
    return float(_unbeaten(front, reference).sum())


def purity(front: Floats, reference: Floats) -> float:
    return nd_points(front, reference) / len(front) if len(front) else np.nan


def gamma(front: Floats, reference: Floats) -> float:
    return float(_gaps(front, reference).max())


def delta(front: Floats, reference: Floats) -> float:
    if len(front) < 2:
        return np.nan
    gaps = _gaps(front, reference)
    ends, inner = gaps[0] + gaps[-1], gaps[1:-1]
    unevenness = ends + np.abs(inner - inner.mean(axis=0)).sum(axis=0)
    length = ends + inner.sum(axis=0)
    # A constant objective has no spacing to judge. Two distinct points differ in some other.
    varies = length > 0
    return float((unevenness[varies] / length[varies]).max())


def hypervolume(front: Floats, corner: Floats) -> float:
    inside = front[(front < corner).all(axis=1)]
    if not len(inside):
        return 0.0
    if len(inside) == 1:
        return float(np.prod(corner - inside[0]))
    if len(corner) <= EXACT_OBJECTIVES:
        return float(moocore.hypervolume(inside, ref=corner))
    # The estimate samples directions evenly, which suits a cube better than a long thin box.
    sides = corner - inside.min(axis=0)
    share = moocore.hv_approx((inside - corner) / sides, ref=0, nsamples=ESTIMATE_SAMPLES)
    return float(share * sides.prod())


def gd(front: Floats, reference: Floats) -> float:
    behind = front[~_unbeaten(front, reference)]
    return float(np.linalg.norm(_distances(behind, reference)) / len(front))


def igd(front: Floats, reference: Floats) -> float:
    return float(_distances(reference, front).mean())


def igd_plus(front: Floats, reference: Floats) -> float:
    from scipy.spatial import KDTree

    if front.shape[1] == 2:
        return _planar_igd_plus(front, reference)
    # moocore tries every pair, so give it neighbourhoods and the points that may serve each.
    neighbours_first = reference[KDTree(reference).indices]
    total = 0.0
    for block in np.array_split(neighbours_first, len(reference) // _BLOCK + 1):
        at_most = _shortfall(front, block.min(axis=0)).min()
        candidates = front[_shortfall(front, block.max(axis=0)) <= at_most]
        total += len(block) * moocore.igd_plus(candidates, ref=block)
    return total / len(reference)


def epsilon(front: Floats, reference: Floats) -> float:
    if front.shape[1] == 2:
        return _planar_epsilon(front, reference)
    return float(moocore.epsilon_additive(front, ref=reference))


def _planar_epsilon(front: Floats, reference: Floats) -> float:
    """Along a sorted front one excess rises and the other falls: the best is where they cross."""
    stairs = front[np.argsort(front[:, 0])]
    crossing = np.searchsorted(stairs[:, 0] - stairs[:, 1], reference[:, 0] - reference[:, 1])
    beside = np.clip([crossing - 1, crossing], 0, len(stairs) - 1)
    return float((stairs[beside] - reference).max(axis=2).min(axis=0).max())


def _planar_igd_plus(front: Floats, reference: Floats) -> float:
    """The best is the last point no worse in one objective, or else simply the nearest."""
    least = _distances(reference, front)
    for ours, other in ((0, 1), (1, 0)):
        stairs = front[np.argsort(front[:, ours])]
        last = np.searchsorted(stairs[:, ours], reference[:, ours], "right") - 1
        excess = np.maximum(stairs[last, other] - reference[:, other], 0)
        least = np.where(last >= 0, np.minimum(least, excess), least)
    return float(least.mean())


def _unbeaten(front: Floats, reference: Floats) -> Mask:
    return on_front(np.vstack([front, reference]), keep_equal=True)[: len(front)]


def _shortfall(front: Floats, target: Floats) -> Floats:
    """Each point's squared IGD+ distance from `target`."""
    excess = np.maximum(front - target, 0)
    return np.einsum("ij,ij->i", excess, excess)


def _gaps(front: Floats, reference: Floats) -> Floats:
    """δ_0 … δ_N, one column an objective."""
    line = np.vstack([reference.min(axis=0), np.sort(front, axis=0), reference.max(axis=0)])
    return np.abs(np.diff(line, axis=0))


def _distances(points: Floats, targets: Floats) -> Floats:
    """From each point to its nearest target, by a tree: fronts may hold 10,000 points each."""
    from scipy.spatial import KDTree

    return KDTree(targets).query(points)[0]
