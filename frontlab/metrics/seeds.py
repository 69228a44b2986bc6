"""Several seeds of one solver: which run stands for them, and whether solvers really differ."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import combinations
from math import comb

import numpy as np
from numpy.typing import ArrayLike

from frontlab.arrays import Floats
from frontlab.errors import FrontlabError
from frontlab.metrics.indicators import purity


def best_median_worst(
    fronts: Iterable[ArrayLike], *, maximize: ArrayLike = False
) -> tuple[int, int, int]:
    """The positions of those three runs, by purity against the union of all.

    Ties go to the earlier run, and of two middle runs the median is the worse.

    >>> best_median_worst([[[5, 5]], [[0, 2], [2, 0]], [[1, 1], [3, 0.5]]])
    (1, 2, 0)
    """
    order = np.argsort(-np.nan_to_num(purity(fronts, maximize=maximize), nan=-1), kind="stable")
    if not len(order):
        raise FrontlabError("There is no run to choose from.")
    return int(order[0]), int(order[len(order) // 2]), int(order[-1])


@dataclass(frozen=True)
class RankTest:
    first: str
    second: str
    #: The chance that a run of `first` beats a run of `second`, a tie counting half.
    superiority: float
    p: float
    #: After Holm's correction for all the pairs tested together.
    adjusted_p: float
    #: The better of the two, if the difference is significant.
    winner: str | None
    #: Why the test could not have found a difference, if so.
    note: str


def rank_tests(
    samples: Mapping[str, ArrayLike], *, larger_is_better: bool = False, level: float = 0.05
) -> list[RankTest]:
    """A two-sided Mann-Whitney U test for each pair of samples. A blank ranks below any value.

    >>> (test,) = rank_tests({"a": [1, 2, 3, 4, 5], "b": [6, 7, 8, 9, np.nan]})
    >>> test.winner, round(test.adjusted_p, 4), test.superiority
    ('a', 0.0079, 1.0)

    Three runs each are too few, however far apart they lie:

    >>> rank_tests({"a": [1, 2, 3], "b": [7, 8, 9]})[0].winner is None
    True
    """
    from scipy.stats import mannwhitneyu

    merits = {name: _merits(values, larger_is_better) for name, values in samples.items()}
    pairs = list(combinations([name for name in merits if len(merits[name])], 2))
    results = [mannwhitneyu(merits[first], merits[second]) for first, second in pairs]
    # Samples that are all one value have no variance, which scipy reports as NaN.
    p_values = np.nan_to_num([result.pvalue for result in results], nan=1.0)
    tests = []
    for (first, second), result, p, adjusted in zip(
        pairs, results, p_values, holm(p_values), strict=True
    ):
        m, n = len(merits[first]), len(merits[second])
        superiority = float(result.statistic) / (m * n)
        winner = (first if superiority > 0.5 else second) if adjusted < level else None
        hopeless = winner is None and 2 / comb(m + n, m) * len(pairs) >= level
        note = f"{m} and {n} runs are too few to show a difference." if hopeless else ""
        tests.append(RankTest(first, second, superiority, float(p), float(adjusted), winner, note))
    return tests


def holm(p_values: Floats) -> Floats:
    """p-values raised so that the chance of any false finding stays under the level.

    >>> holm(np.array([0.04, 0.01, 0.03])).round(2).tolist()
    [0.06, 0.03, 0.06]
    """
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1.0)


def _merits(values: ArrayLike, larger_is_better: bool) -> Floats:
    merits = np.asarray(values, dtype=float).ravel() * (1 if larger_is_better else -1)
    return np.where(np.isnan(merits), -np.inf, merits)
