"""A problem narrowed to a region of interest, to refine one part of its front."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from frontlab.arrays import Floats
from frontlab.errors import FrontlabError, unknown
from frontlab.problem import checks
from frontlab.problem.model import Model, Wrapper
from frontlab.problem.outline import Constraint, Variable
from frontlab.problem.problem import Problem

#: The lowest and highest value allowed, or None for no limit, by the name of what is limited.
Region = dict[str, list[float | None]]


def narrowed(problem: Problem, region: Mapping[str, Any]) -> Problem:
    """Limits on variables tighten the bounds. Those on objectives become the last constraints.

    The name stays the same, and `whole` is the problem before any narrowing. Narrowing again
    replaces the region. With noise, the limits apply to the noise-free objectives.
    """
    whole = problem.whole or problem
    outline, limits = whole.outline, _checked(region)
    names = [item.name for item in outline.variables + outline.objectives]
    for name in limits.keys() - set(names):
        raise unknown("variable or objective", name, names)
    variables = tuple(_tightened(item, limits.get(item.name)) for item in outline.variables)
    model = _LimitedModel(whole.model, limits)
    narrow = Problem.of(
        model,
        replace(outline, variables=variables, constraints=model.constraints),
        replace(whole.about, true_front=None),
    )
    narrow.whole, narrow.noise = whole, whole.noise
    narrow.recipe = whole.recipe and whole.recipe | {"region": limits}
    if whole.start is not None:
        narrow.start = np.clip(whole.start, narrow.lower, narrow.upper)
    return narrow


def _checked(region: Any) -> Region:
    if not isinstance(region, Mapping):
        raise FrontlabError('A region gives limits by name, such as {"cost": [None, 20]}.')
    limits: Region = {}
    for name, pair in region.items():
        ends = checks.listed(pair)
        if len(ends) != 2 or not all(end is None or checks.is_number(end) for end in ends):
            raise FrontlabError(f"The limits of {name} must be two numbers, or None for no limit.")
        (low,), (high,) = checks.bounds(ends[:1], ends[1:], 1)
        checks.checked_variable(Variable(name, low, high))
        limits[name] = [float(end) if np.isfinite(end) else None for end in (low, high)]
    return limits


def _tightened(variable: Variable, limits: list[float | None] | None) -> Variable:
    low, high = limits or (None, None)
    lower = variable.lower if low is None else max(low, variable.lower)
    upper = variable.upper if high is None else min(high, variable.upper)
    if lower > upper:
        raise FrontlabError(f"The limits of {variable.name} lie outside its bounds.")
    return checks.checked_variable(replace(variable, lower=lower, upper=upper))


class _LimitedModel(Wrapper):
    def __init__(self, inner: Model, region: Region) -> None:
        limits = [
            (index, sign, end, Constraint(f"{item.name} {symbol} {end:.6g}", unit=item.unit))
            for index, item in enumerate(inner.objectives)
            for sign, symbol, end in zip((-1, 1), "≥≤", region.get(item.name, ()), strict=False)
            if end is not None
        ]
        self._columns = np.array([limit[0] for limit in limits], dtype=int)
        self._signs = np.array([limit[1] for limit in limits], dtype=float)
        self._ends = np.array([limit[2] for limit in limits], dtype=float)
        self._added = tuple(limit[3] for limit in limits)
        super().__init__(inner)
        self.constrained |= bool(limits)

    def _added_constraints(self) -> tuple[Constraint, ...]:
        return self._added

    def _limited(self, f: Floats, c: Floats) -> tuple[Floats, Floats]:
        return f, np.concatenate([c, self._signs * (f[..., self._columns] - self._ends)], axis=-1)

    def point(self, x: Floats) -> tuple[Floats, Floats]:
        return self._limited(*super().point(x))

    def batch(self, points: Floats) -> tuple[Floats, Floats]:
        return self._limited(*super().batch(points))

    def jacobian(self, x: Floats) -> tuple[Floats, Floats]:
        f, c = super().jacobian(x)
        return f, np.vstack([c, self._signs[:, None] * f[self._columns]])
