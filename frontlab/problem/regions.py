"""A problem narrowed to a region of interest, to refine one part of its front."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from frontlab.arrays import Floats, Ints
from frontlab.errors import FrontlabError, unknown
from frontlab.problem import checks
from frontlab.problem.model import DefinitionError, Model, Wrapper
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
    variables = tuple(_tightened(item, limits.get(item.name)) for item in outline.variables)
    model = _LimitedModel(whole.model, limits, {variable.name for variable in variables})
    narrow = Problem.of(
        model,
        replace(outline, variables=variables, constraints=model.constraints),
        replace(whole.about, true_front=None),
    )
    narrow.whole, narrow.region, narrow.noise = whole, limits, whole.noise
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
    def __init__(self, inner: Model, region: Region, variables: Collection[str]) -> None:
        self._region = {name: ends for name, ends in region.items() if name not in variables}
        self._variables = variables
        super().__init__(inner)
        self.constrained |= any(end is not None for ends in self._region.values() for end in ends)

    @cached_property
    def _limits(self) -> tuple[Ints, Floats, Floats]:
        """Columns, signs and ends. Not at once: a function may not have named its values yet."""
        names = [objective.name for objective in self.inner.objectives]
        for name in self._region.keys() - set(names):
            error = unknown("variable or objective", name, [*self._variables, *names])
            raise DefinitionError(str(error))
        rows = [
            (column, sign, end)
            for column, name in enumerate(names)
            for sign, end in zip((-1, 1), self._region.get(name, ()), strict=False)
            if end is not None
        ]
        columns, signs, ends = np.array(rows, dtype=float).reshape(-1, 3).T
        return columns.astype(int), signs, ends

    def _added_constraints(self) -> tuple[Constraint, ...]:
        columns, signs, ends = self._limits
        limited = [self.inner.objectives[column] for column in columns]
        return tuple(
            Constraint(f"{item.name} {'≤' if sign > 0 else '≥'} {end:.6g}", unit=item.unit)
            for item, sign, end in zip(limited, signs, ends, strict=True)
        )

    def _limited(self, f: Floats, c: Floats) -> tuple[Floats, Floats]:
        columns, signs, ends = self._limits
        return f, np.concatenate([c, signs * (f[..., columns] - ends)], axis=-1)

    def point(self, x: Floats) -> tuple[Floats, Floats]:
        return self._limited(*super().point(x))

    def batch(self, points: Floats) -> tuple[Floats, Floats]:
        return self._limited(*super().batch(points))

    def jacobian(self, x: Floats) -> tuple[Floats, Floats]:
        f, c = super().jacobian(x)
        columns, signs, _ = self._limits
        return f, np.vstack([c, signs[:, None] * f[columns]])
