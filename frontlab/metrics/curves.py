"""Metrics along a run.

A *log* has one row for each evaluation, in order, with NaN where it was infeasible or failed.
"""

from bisect import bisect_left
from collections.abc import Iterator
from math import gamma, pi

import numpy as np
from numpy.typing import ArrayLike

from frontlab.arrays import Floats, Ints, Mask
from frontlab.errors import FrontlabError
from frontlab.metrics.catalogue import get_metric
from frontlab.metrics.fronts import nondominated, on_front
from frontlab.metrics.yardstick import Yardstick

#: A curve needs dozens of hypervolumes, so it is exact only for fronts up to these sizes.
_EXACT_CURVE_POINTS = {1: np.inf, 2: np.inf, 3: np.inf, 4: 4000, 5: 1000}
_DIRECTIONS = 2048


def convergence(
    log: ArrayLike, counts: ArrayLike, yardstick: Yardstick, metric: str = "hypervolume"
) -> Floats:
    """The metric of the front after each of the rising numbers of rows in `counts`.

    With four or more objectives, the hypervolume curve of a large front is an estimate.

    >>> log = [[np.nan, np.nan], [1, 2], [2, 2], [2, 1]]
    >>> yardstick = Yardstick.of([log], scaling="none", ref=[3, 3])
    >>> convergence(log, [1, 2, 3, 4], yardstick).tolist()
    [0.0, 2.0, 2.0, 3.0]
    """
    get_metric(metric)
    points, stops = yardstick.minimised(log), np.asarray(counts, dtype=np.int64)
    if stops.ndim != 1 or (np.diff(stops, prepend=0) < 0).any():
        raise FrontlabError("The counts of a convergence curve must be a rising list, from 0 up.")
    if metric == "hypervolume" and len(yardstick.reference):
        # Points beyond the reference point add nothing, and early in a run most are.
        inside = (points < yardstick.ref_point * yardstick.signs).all(axis=1)
        points, stops = points[inside], np.searchsorted(np.flatnonzero(inside), stops)
        most = _EXACT_CURVE_POINTS.get(points.shape[1], 0)
        if len(points) > most and on_front(points).sum() > most:
            return _estimated_volumes(yardstick.scaled(points), stops, yardstick.corner)
    return np.array([yardstick.score(front, metric) for front, _ in _growing(points, stops)])


def improvements(minimised: Floats) -> Mask:
    """The rows of a log that were on the front when evaluated: enough to redraw any moment.

    Those are the nondominated rows, once being early counts as one more objective.

    >>> improvements(np.array([[2, 2], [3, 3], [1, 1], [1, 1]])).tolist()
    [True, False, True, False]
    """
    return on_front(np.column_stack([minimised, np.arange(len(minimised), dtype=float)]))


def evaluations_to_reach(
    log: ArrayLike, yardstick: Yardstick, tolerance: float, spent: ArrayLike | None = None
) -> float:
    """When the hypervolume first reached 1 − tolerance of the reference front's; inf if never.

    `spent` is the number of evaluations used up to each row, where that is not 1, 2, 3, …

    >>> log = [[1, 2], [2, 2], [2, 1]]
    >>> yardstick = Yardstick.of([log], ref=[3, 3])
    >>> evaluations_to_reach(log, yardstick, 0.5), evaluations_to_reach(log, yardstick, 0.1)
    (1.0, 3.0)
    """
    points = yardstick.minimised(log)
    # The margin lets the reference front itself pass at tolerance 0, in any order of summation.
    target = (1 - tolerance) * yardstick.reference_volume * (1 - 1e-12)

    def reached(row: int) -> bool:
        return yardstick.score(nondominated(points[: row + 1]), "hypervolume") >= target

    if not len(points) or target <= 0 or not reached(len(points) - 1):
        return np.inf
    row = bisect_left(range(len(points) - 1), True, key=reached)
    return float(row + 1 if spent is None else np.asarray(spent)[row])


def _growing(points: Floats, stops: Ints) -> Iterator[tuple[Floats, Floats]]:
    """At each stop: the front so far, and those of its points that are new."""
    front, start = points[:0], 0
    for stop in stops:
        candidates = np.vstack([front, points[start:stop]])
        kept = on_front(candidates)
        new = candidates[len(front) :][kept[len(front) :]]
        front, start = candidates[kept], stop
        yield front, new


def _estimated_volumes(points: Floats, stops: Ints, corner: Floats) -> Floats:
    """The hypervolume as an integral over rays from the corner (Deng and Zhang, 2019).

    moocore does this for one front. Here each ray remembers how far it has reached, so that a
    whole curve costs no more than its last value.
    """
    from scipy.special import ndtri
    from scipy.stats.qmc import Sobol

    width = len(corner)
    sides = corner - np.min(points, axis=0, where=np.isfinite(points), initial=np.inf)
    rays = ndtri(0.5 + 0.5 * Sobol(width, rng=0).random(_DIRECTIONS))
    slowness = (np.linalg.norm(rays, axis=1) / rays.T).astype(np.float32)
    orthant = pi ** (width / 2) / gamma(width / 2 + 1) / 2**width * sides.prod()
    reach, volumes = np.zeros(_DIRECTIONS), []
    for _, new in _growing(points, stops):
        depths = ((corner - new) / sides).astype(np.float32)
        for start in range(0, len(depths), 64):
            lengths = (depths[start : start + 64, :, None] * slowness).min(axis=1)
            reach = np.maximum(reach, lengths.max(axis=0))
        volumes.append(orthant * np.mean(reach**width))
    return np.array(volumes)
