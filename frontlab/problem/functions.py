"""A model made of the user's Python functions."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from frontlab.arrays import Floats
from frontlab.errors import FrontlabError, unknown
from frontlab.problem.checks import check_distinct, chosen
from frontlab.problem.model import DefinitionError, Model
from frontlab.problem.outline import Constraint, Objective

Function = Callable[..., Any]


@dataclass(frozen=True)
class Naming:
    """What the user said about values whose number may not be known until they are computed."""

    variables: Sequence[str]
    objectives: Sequence[str] | None
    constraints: Sequence[str] | None
    maximize: Any
    units: Mapping[str, str]

    def of(
        self, objectives: int, inequalities: int, equalities: int
    ) -> tuple[tuple[Objective, ...], tuple[Constraint, ...]]:
        if objectives < 2:
            raise FrontlabError(
                f"A trade-off needs at least two objectives, and this problem has {objectives}."
            )
        f_names = _names(self.objectives, _numbered("f", objectives), "objective")
        defaults = _numbered("g", inequalities) + _numbered("h", equalities)
        c_names = _names(self.constraints, defaults, "constraint")
        names = [*self.variables, *f_names, *c_names]
        check_distinct(names)
        for name in self.units.keys() - set(names):
            raise unknown("name in units:", name, names)
        maximized = chosen(self.maximize, f_names, "maximize", "objective")
        unit = self.units.get
        return (
            tuple(Objective(n, i in maximized, unit(n, "")) for i, n in enumerate(f_names)),
            tuple(Constraint(n, i >= inequalities, unit(n, "")) for i, n in enumerate(c_names)),
        )


def _numbered(letter: str, count: int) -> list[str]:
    return [f"{letter}{index + 1}" for index in range(count)]


def _names(given: Sequence[str] | None, defaults: list[str], what: str) -> Sequence[str]:
    if given is not None and len(given) != len(defaults):
        raise FrontlabError(
            f"{what}_names has {len(given)} names, but {len(defaults)} {what} values came back."
        )
    return defaults if given is None else given


class FunctionModel(Model):
    """Learns how many values there are from the first that come back."""

    def __init__(
        self,
        functions: Mapping[str, Function | None],
        naming: Naming,
        vectorized: bool,
    ) -> None:
        for role, function in functions.items():
            if not callable(function) and (function is not None or role == "objectives"):
                raise FrontlabError(
                    f"{role} must be one function of x, not a {type(function).__name__}."
                )
        self._functions = {role: call for role, call in functions.items() if call is not None}
        self._naming = naming
        self.vectorized = vectorized
        given = self._functions.keys()
        self.constrained = bool(given & {"constraints", "equalities"})
        self.has_jacobian = "jacobian" in given and (
            "constraint_jacobian" in given or not self.constrained
        )
        self._declare()

    def _declare(self) -> None:
        """Where the names settle every count, nothing is left to learn."""
        objectives, constraints = self._naming.objectives, self._naming.constraints
        kinds = self._functions.keys() & {"constraints", "equalities"}
        if constraints and not kinds:
            raise FrontlabError("constraint_names is given, but no constraints or equalities.")
        if objectives is None or len(kinds) > (constraints is not None):
            return
        count = len(constraints or ())
        counts = (0, count) if kinds == {"equalities"} else (count, 0)
        self.objectives, self.constraints = self._naming.of(len(objectives), *counts)

    def point(self, x: Floats) -> tuple[Floats, Floats]:
        return super().point(x) if self.vectorized else self._values(x)

    def batch(self, points: Floats) -> tuple[Floats, Floats]:
        return self._values(points) if self.vectorized else super().batch(points)

    def jacobian(self, x: Floats) -> tuple[Floats, Floats]:
        return (
            self._derivatives("jacobian", x, len(self.objectives)),
            self._derivatives("constraint_jacobian", x, len(self.constraints)),
        )

    def _values(self, x: Floats) -> tuple[Floats, Floats]:
        f, g, h = (self._call(role, x) for role in ("objectives", "constraints", "equalities"))
        if not self.objectives:
            self._learn(f, g, h)
        equalities = sum(constraint.equality for constraint in self.constraints)
        f = _counted(f, len(self.objectives), "objectives")
        g = _counted(g, len(self.constraints) - equalities, "constraints")
        h = _counted(h, equalities, "equalities")
        return f, np.concatenate([g, h], axis=-1) if equalities else g

    def _learn(self, f: Floats, g: Floats, h: Floats) -> None:
        # A lone NaN is a common way to say "failed", and tells nothing about the counts.
        if any(map(_is_lone_failure, (f, g, h))):
            raise ValueError("the function returned NaN or infinity")
        try:
            objectives, self.constraints = self._naming.of(f.shape[-1], g.shape[-1], h.shape[-1])
        except FrontlabError as error:
            raise DefinitionError(str(error)) from None
        self.objectives = objectives  # Last: other threads take it to mean that all is known.

    def _call(self, role: str, x: Floats) -> Floats:
        if role not in self._functions:
            return np.empty((*x.shape[:-1], 0))
        returned = self._functions[role](x.copy())
        values = _floats(returned, role)
        if x.ndim == 1:
            return values.ravel()
        if values.ndim == 2 and isinstance(returned, tuple):
            values = values.T
        if values.ndim == 1:
            values = values[None] if len(x) == 1 else values[:, None]
        if values.ndim != 2 or len(values) != len(x):
            raise DefinitionError(
                f"The vectorized {role} function returned shape {values.shape} for {len(x)} "
                "points. Return one row a point, as np.column_stack does."
            )
        return values

    def _derivatives(self, role: str, x: Floats, rows: int) -> Floats:
        if role not in self._functions:
            return np.empty((0, len(x)))
        values = np.atleast_2d(_floats(self._functions[role](x.copy()), role))
        expected = (rows or len(values), len(x))
        if values.shape != expected:
            raise DefinitionError(
                f"The {role} function returned shape {values.shape}, not {expected}: "
                "one row for each value and one column for each variable."
            )
        return values


def _floats(returned: Any, role: str) -> Floats:
    if returned is None:
        raise ValueError(f"the {role} function returned None")
    try:
        values = np.array(returned)
        if values.dtype.kind == "c":
            raise TypeError("complex")
        return values.astype(float, copy=False)
    except (TypeError, ValueError):
        raise ValueError(
            f"the {role} function returned {repr(returned)[:80]}, not a list of real numbers"
        ) from None


def _is_lone_failure(values: Floats) -> bool:
    return values.shape[-1] == 1 and not np.isfinite(values).any()


def _counted(values: Floats, count: int, role: str) -> Floats:
    if values.shape[-1] == count:
        return values
    if _is_lone_failure(values):
        return np.repeat(values, count, axis=-1)
    raise DefinitionError(
        f"The {role} function returned {values.shape[-1]} values where {count} were expected."
    )
