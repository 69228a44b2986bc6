"""Solvers over many problems: performance profiles and data profiles."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from frontlab.arrays import Floats
from frontlab.errors import FrontlabError


@dataclass(frozen=True, eq=False)
class Profile:
    """For each solver, the share of problems whose cost is at most x."""

    #: One row for each problem that counts and one column a solver; inf is never.
    costs: Floats
    #: Problems on which no solver has a value.
    left_out: int

    def at(self, x: float) -> Floats:
        """Each solver's share. At inf, that of the problems which it solved at all."""
        within = np.isfinite(self.costs) & (self.costs <= x)
        return within.sum(axis=0) / max(len(self.costs), 1)

    def steps(self, solver: int) -> tuple[Floats, Floats]:
        """The x at which one solver's curve jumps, and its share from there on."""
        costs = self.costs[:, solver]
        x, counts = np.unique(costs[np.isfinite(costs)], return_counts=True)
        return x, np.cumsum(counts) / max(len(costs), 1)


def performance_profile(values: ArrayLike, *, larger_is_better: bool = False) -> Profile:
    """The share of problems on which a solver is within a factor τ of the best (Dolan and Moré).

    `values` has one row a problem and one column a solver, with NaN for an empty front. At τ = 1
    the profile is the share of wins, ties included; far out it shows who is never much worse.

    >>> profile = performance_profile([[1, 2], [3, 1], [1, np.nan], [np.nan, np.nan]])
    >>> profile.at(1).round(2).tolist(), profile.at(3).round(2).tolist(), profile.left_out
    ([0.67, 0.33], [1.0, 0.67], 1)

    A purity of 0 is not within any factor:

    >>> performance_profile([[0.5, 1, 0]], larger_is_better=True).costs.tolist()
    [[2.0, 1.0, inf]]
    """
    table, left_out = _counted(values)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        costs = np.where(table > 0, 1 / table, np.inf) if larger_is_better else table
        costs = np.where(np.isnan(costs), np.inf, costs)
        best = costs.min(axis=1, keepdims=True, initial=np.inf)
        # No factor reaches from a best of 0, such as a perfect GD, to anything else.
        ratios = np.where(best > 0, costs / best, np.inf)
    ratios[np.isclose(costs, best, rtol=1e-12, atol=0)] = 1.0
    ratios[np.isinf(costs)] = np.inf
    return Profile(ratios, left_out)


def data_profile(evaluations: ArrayLike, variables: ArrayLike) -> Profile:
    """The share of problems solved within a budget of x·(n + 1) evaluations (Moré and Wild).

    `evaluations` has one row a problem and one column a solver, from `evaluations_to_reach`; a
    row of NaN is left out. `variables` is each problem's n.

    >>> data_profile([[30, 90], [np.inf, 100]], variables=[2, 9]).at(10).tolist()
    [0.5, 0.5]
    """
    table, sizes = np.asarray(evaluations, dtype=float), np.asarray(variables, dtype=float)
    if table.ndim != 2 or sizes.shape != table.shape[:1]:
        raise FrontlabError("A data profile needs one number of variables for each problem's row.")
    costs, left_out = _counted(table / (sizes[:, None] + 1))
    return Profile(np.where(np.isnan(costs), np.inf, costs), left_out)


def _counted(values: ArrayLike) -> tuple[Floats, int]:
    table = np.asarray(values, dtype=float)
    if table.ndim != 2:
        raise FrontlabError("A profile needs a table with one row a problem, one column a solver.")
    blank = np.isnan(table).all(axis=1)
    return table[~blank], int(blank.sum())
