"""Where in the plane of two objectives a stochastic solver gets to, and how often."""

from collections.abc import Iterable

import moocore
import numpy as np
from numpy.typing import ArrayLike

from frontlab.arrays import Floats
from frontlab.errors import FrontlabError
from frontlab.metrics.fronts import minimised, signs_of


def attainment_surface(
    fronts: Iterable[ArrayLike], share: float = 0.5, *, maximize: ArrayLike = False
) -> Floats:
    """The corners of the region that at least `share` of the runs dominate or equal.

    They come from the best first objective to the worst. Join them by steps: first along
    objective 1, then along objective 2. A run with an empty front attains nothing.

    >>> runs = [[[1, 3]], [[2, 2]], [[3, 1]]]
    >>> attainment_surface(runs, 0.5).tolist(), attainment_surface(runs, 1).tolist()
    ([[2.0, 3.0], [3.0, 2.0]], [[3.0, 3.0]])
    """
    if not 0 <= share <= 1:
        raise FrontlabError(f"The share of runs must be between 0 and 1, not {share}.")
    runs = _in_the_plane(fronts, maximize)
    needed = max(1, int(np.ceil(share * len(runs) - 1e-9)))
    found = [front for front in runs if len(front)]
    if needed > len(found):
        return np.empty((0, 2))
    sets = np.repeat(np.arange(len(found)), [len(front) for front in found])
    corners = moocore.eaf(np.vstack(found), sets, percentiles=[100 * needed / len(found)])[:, :2]
    return corners[np.argsort(corners[:, 0])] * signs_of(maximize, 2)


def attainment_difference(
    first: Iterable[ArrayLike],
    second: Iterable[ArrayLike],
    x: ArrayLike,
    y: ArrayLike,
    *,
    maximize: ArrayLike = False,
) -> Floats:
    """On the grid x × y: the share of `first`'s runs that attain a point, less that of `second`'s.

    One row for each y and one column for each x, as in an image. Positive favours `first`. The
    groups may differ in size, and the cost does not grow with the square of the fronts' sizes.

    >>> attainment_difference([[[0, 1]], [[1, 1]]], [[[1, 0]]], x=[0, 1], y=[0, 1]).tolist()
    [[0.0, -1.0], [0.5, 0.0]]
    """
    signs = signs_of(maximize, 2)
    across, up = np.asarray(x, dtype=float) * signs[0], np.asarray(y, dtype=float) * signs[1]
    ours, theirs = (
        _attained(_in_the_plane(runs, maximize), across, up) for runs in (first, second)
    )
    return ours - theirs


def _attained(runs: list[Floats], x: Floats, y: Floats) -> Floats:
    count = np.zeros((len(y), len(x)))
    for front in filter(len, runs):
        stairs = front[np.argsort(front[:, 0])]
        heights = np.append(np.inf, stairs[:, 1])[np.searchsorted(stairs[:, 0], x, side="right")]
        count += y[:, None] >= heights
    return count / max(len(runs), 1)


def _in_the_plane(fronts: Iterable[ArrayLike], maximize: ArrayLike) -> list[Floats]:
    runs = minimised(fronts, maximize)
    if any(len(front) and front.shape[1] != 2 for front in runs):
        raise FrontlabError("Attainment surfaces are drawn for two objectives only.")
    return runs
