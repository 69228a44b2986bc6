"""A model made of the user's Python functions."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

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
        if not self.vectorized:
            return super().batch(points)
        if len(points) > 1 and self._could_be_square(len(points)):
            (f, c), (more_f, more_c) = self._values(points[:1]), self.batch(points[1:])
            return np.vstack([f, more_f]), np.vstack([c, more_c])
        return self._values(points)

    def _could_be_square(self, points: int) -> bool:
        """With as many values as points, nothing would tell rows from columns."""
        equalities = sum(constraint.equality for constraint in self.constraints)
        counts = len(self.objectives), len(self.constraints) - equalities, equalities
        return not self.objectives or points in counts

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
        values = _floats(self._functions[role](x.copy()), role, join=x.ndim == 1)
        if x.ndim == 1:
            return values.ravel()
        if values.ndim > 2 or len(x) not in (values.shape if len(x) > 1 else (1,)):
            raise DefinitionError(
                f"The vectorized {role} function returned shape {values.shape} for {len(x)} "
                "points. Return one row a point, as np.column_stack does."
            )
        if values.ndim < 2 or len(x) == 1:
            return values.reshape(len(x), -1)
        return values if len(values) == len(x) else values.T

    def _derivatives(self, role: str, x: Floats, rows: int) -> Floats:
        if role not in self._functions:
            return np.empty((0, len(x)))
        returned = self._functions[role](x.copy())
        values = _floats(returned.toarray() if hasattr(returned, "toarray") else returned, role)
        if values.ndim < 2:
            # The gradient of one value, or the slopes of several in the only variable.
            values = values.reshape((-1, 1) if len(x) == 1 else (1, -1))
        expected = (rows or len(values), len(x))
        if values.shape != expected:
            raise DefinitionError(
                f"The {role} function returned shape {values.shape}, not {expected}: "
                "one row for each value and one column for each variable."
            )
        return values


def _floats(returned: Any, role: str, join: bool = False) -> Floats:
    """A copy as an array. `join` lets a list mix numbers and vectors."""
    if returned is None:
        raise ValueError(f"the {role} function returned None")
    if isinstance(returned, Iterator):
        returned = list(returned)
    try:
        values = _joined(returned) if join else np.array(returned)
        if values.dtype.kind == "c":
            raise TypeError("complex")
        if values.dtype.kind == "b" and values.size and role in ("constraints", "equalities"):
            # As a number True is 1, which would turn the constraint round.
            raise DefinitionError(
                f"The {role} function returned True or False. Return the difference of the two "
                f"sides: a - b for a {'<=' if role == 'constraints' else '=='} b."
            )
        return values.astype(float, copy=False)
    except (TypeError, ValueError):
        raise ValueError(
            f"the {role} function returned {repr(returned)[:80]}, not a list of real numbers"
        ) from None


def _joined(returned: Any) -> NDArray[Any]:
    try:
        return np.array(returned)
    except ValueError:
        return np.concatenate([np.ravel(part) for part in returned])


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
