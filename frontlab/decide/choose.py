"""Ways to choose one row of a front.

Each objective is first scaled over the nondominated rows, from 0 at its best to 1 at its worst,
so units do not matter. Only a nondominated row is ever chosen.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from frontlab.arrays import Floats, Ints, Mask
from frontlab.decide.dominance import Senses, minimised, nondominated, signs
from frontlab.errors import FrontlabError, unknown

TIE = 1e-9  # Scores this close are equal, or rounding in a change of units would break the tie.
_LEAST_BEND = 0.01
_FAR_END = 0.95


def _achievement(z: Floats, weights: Floats) -> Floats:
    return (z * weights).max(axis=1)


def _weighted_sum(z: Floats, weights: Floats) -> Floats:
    return z @ weights


def _topsis(z: Floats, weights: Floats) -> Floats:
    to_best = np.sqrt(z**2 @ weights**2)
    to_worst = np.sqrt((z.max(axis=0) - z) ** 2 @ weights**2)
    return to_best / np.maximum(to_best + to_worst, TIE)


SCORES: dict[str, Callable[[Floats, Floats], Floats]] = {
    "achievement": _achievement,
    "weighted-sum": _weighted_sum,
    "topsis": _topsis,
}


class Chooser:
    """A front scaled once, for many questions. Answers are rows of the `f` that was given.

    `front` names the rows to choose from, where they are already known.
    """

    def __init__(self, f: ArrayLike, maximize: Senses = None, *, front: Mask | None = None) -> None:
        values = minimised(f, maximize)
        if not len(values):
            raise FrontlabError("There are no options to choose from.")
        self.count = values.shape[1]
        self.signs = signs(maximize, self.count)
        self.rows: Ints = np.flatnonzero(nondominated(values) if front is None else front)
        values = values[self.rows]
        self.best, span = values.min(axis=0), np.ptp(values, axis=0)
        self.varies = span > 1e-14 * np.abs(self.best)
        self.span = np.where(self.varies, span, np.inf)
        self.z = np.asfortranarray((values - self.best) / self.span)

    def _lowest(self, score: Floats) -> int:
        """Ties go to the best total, the most even, the best in each column, then the first."""
        tied = np.flatnonzero(score <= score.min() + TIE)
        if len(tied) > 1:
            z = self.z[tied]
            keep = np.arange(len(tied))
            for rule in (z.sum(axis=1), z.max(axis=1), *z.T):
                keep = keep[rule[keep] <= rule[keep].min() + TIE]
            tied = tied[keep]
        return int(tied[0])

    def balanced(self) -> int:
        return int(self.rows[self._lowest(self.z.max(axis=1))])

    @cached_property
    def bend(self) -> int | None:
        """The row that bulges furthest towards the ideal; None on a straight or concave front."""
        total = self.z.sum(axis=1)
        furthest = self._lowest(total)
        ends = [self._lowest(side * z) for z in self.z.T[self.varies] for side in (1, -1)]
        bulge = total[ends].min() - total[furthest] if ends else 0
        if bulge < _LEAST_BEND - TIE or self.z[furthest].max() > _FAR_END + TIE:
            return None
        return int(self.rows[furthest])

    def knee(self) -> int:
        return self.balanced() if self.bend is None else self.bend

    def shares(self, weights: ArrayLike | None) -> Floats:
        given = np.ones(self.count) if weights is None else self._one_each(weights, "weight")
        if not (np.isfinite(given).all() and given.min() >= 0 and given.max() > 0):
            raise FrontlabError("Weights must be zero or more, and at least one above zero.")
        return given / given.sum()

    def by_weights(self, weights: ArrayLike | None = None, method: str = "achievement") -> int:
        if method not in SCORES:
            raise unknown("method", method, SCORES)
        return int(self.rows[self._lowest(SCORES[method](self.z, self.shares(weights)))])

    def by_targets(self, targets: ArrayLike) -> int:
        wanted = self._one_each(targets, "target") * self.signs
        if np.isinf(wanted).any():
            raise FrontlabError("A target must be a finite number.")
        aimed = ~np.isnan(wanted) & self.varies
        if not aimed.any():
            return self.balanced()
        miss = (self.z[:, aimed] - (wanted - self.best)[aimed] / self.span[aimed]).max(axis=1)
        free, met = ~aimed & self.varies, miss <= TIE
        if free.any() and met.any():
            # Beating a target further would cost the objectives that have none.
            miss = np.where(met, self.z[:, free].max(axis=1), np.inf)
        return int(self.rows[self._lowest(miss)])

    def different(self, count: int = 5) -> list[int]:
        if count < 1:
            raise FrontlabError("Ask for at least one option.")
        places = [self._lowest(self.z.max(axis=1))]
        gap = np.full(len(self.z), np.inf)
        while len(places) < count:
            gap = np.minimum(gap, np.linalg.norm(self.z - self.z[places[-1]], axis=1))
            if gap.max() <= TIE:
                break
            places.append(self._lowest(-gap))
        return [int(row) for row in self.rows[places]]

    def weight_ranges(
        self, weights: ArrayLike | None = None, method: str = "achievement"
    ) -> Floats:
        shares = self.shares(weights)
        pick = self.by_weights(shares, method)
        if self.count == 1:
            return np.array([[0.0, 1.0]])

        def edge(index: int, end: float) -> float:
            others = np.where(
                np.arange(self.count) == index, 0.0, shares if shares[index] < 1 else 1
            )
            own = np.eye(self.count)[index]

            def holds(share: float) -> bool:
                moved = share * own + (1 - share) * others / others.sum()
                return self.by_weights(moved, method) == pick

            return _last_true(holds, shares[index], end)

        return np.array([[edge(index, 0), edge(index, 1)] for index in range(self.count)])

    def _one_each(self, values: ArrayLike, what: str) -> Floats:
        try:
            return np.asarray(values, dtype=float).reshape(self.count)
        except (TypeError, ValueError):
            raise FrontlabError(
                f"Give one {what} for each of the {self.count} objectives."
            ) from None


def _last_true(holds: Callable[[float], bool], start: float, end: float) -> float:
    """How far from `start` towards `end` a condition lasts: a short walk, then bisection."""
    inside = start
    for outside in np.linspace(start, end, 6)[1:]:
        if not holds(outside):
            while abs(outside - inside) > 1e-3:
                middle = (inside + outside) / 2
                inside, outside = (middle, outside) if holds(middle) else (inside, middle)
            return inside
        inside = outside
    return end


def knee(f: ArrayLike, maximize: Senses = None) -> int:
    """The row where the front bends most, or the most even one if it has no such bend.

    >>> knee([[0, 10], [1, 2], [6, 1], [10, 0]])
    1
    """
    return Chooser(f, maximize).knee()


def by_weights(
    f: ArrayLike,
    weights: ArrayLike | None = None,
    maximize: Senses = None,
    method: str = "achievement",
) -> int:
    """The best row for these importances: by "achievement", "weighted-sum" or "topsis".

    Achievement scalarizing makes the largest weighted shortfall as small as it can be, and so
    reaches the concave parts of a front, which a weighted sum cannot.

    >>> concave = [[0, 10], [7, 7], [10, 0]]
    >>> by_weights(concave, [1, 1]), by_weights(concave, [1, 1], method="weighted-sum")
    (1, 0)
    """
    return Chooser(f, maximize).by_weights(weights, method)


def by_targets(f: ArrayLike, targets: ArrayLike, maximize: Senses = None) -> int:
    """The row that misses its worst target by least, or beats all by most. None is no target.

    >>> by_targets([[0, 10], [4, 4], [10, 0]], [5, None])
    1
    """
    return Chooser(f, maximize).by_targets(targets)


def different(f: ArrayLike, count: int = 5, maximize: Senses = None) -> list[int]:
    """Up to `count` rows: the most even one, then each time the furthest from those so far."""
    return Chooser(f, maximize).different(count)


def weight_ranges(
    f: ArrayLike,
    weights: ArrayLike | None = None,
    maximize: Senses = None,
    method: str = "achievement",
) -> Floats:
    """For each objective, the lowest and highest share of the weight that keeps the pick.

    The other weights keep their proportions. The ends are found to within 0.001.
    """
    return Chooser(f, maximize).weight_ranges(weights, method)
