"""`Problem`: a model with its variables and what is known about it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from frontlab.arrays import Floats, Mask
from frontlab.errors import FrontlabError
from frontlab.problem import checks
from frontlab.problem.functions import Function, FunctionModel, Naming
from frontlab.problem.model import Model
from frontlab.problem.outline import EQUALITY_TOLERANCE, Outline, Variable


class Noise(Protocol):
    def at(self, points: Floats, seed: int = 0) -> Floats:
        """What to add to the objectives at each row: a pure function of the row and seeds."""


@dataclass(frozen=True)
class Parameter:
    """A number in a problem's definition that can be set, such as its size n."""

    name: str
    value: float
    #: The value if it is not set. Like the limits, it may depend on the other parameters.
    default: float
    lower: float = -np.inf
    upper: float = np.inf
    #: If not 0, the value lies a whole number of steps above `lower`.
    step: float = 0
    integer: bool = False
    unit: str = ""
    description: str = ""


@dataclass(frozen=True)
class About:
    description: str = ""
    citation: str = ""
    tags: tuple[str, ...] = ()
    #: From a benchmark collection, where the papers' step sizes make sense without scaling.
    benchmark: bool = False
    #: Gives about that many points of the true front, in the user's signs.
    true_front: Callable[[int], Floats] | None = field(default=None, compare=False)
    parameters: tuple[Parameter, ...] = ()


class Problem:
    """Objectives to minimise or maximise over a box, perhaps under constraints.

    Making a problem calls none of its functions.

    Args:
        objectives: A function of x, a NumPy array, that returns two or more numbers.
        lower, upper: A bound for each variable. None or infinity is no bound, and equal
            bounds fix the variable.
        constraints: A function of x whose values must all be at most 0.
        equalities: A function of x whose values must be within `equality_tolerance` of 0.
        integer: The variables that take whole values, by index from 0 or by name.
        maximize: The objectives to maximise, by index from 0 or by name.
        jacobian: A function of one x that returns the objectives' gradients, one a row.
        constraint_jacobian: The same for the constraints, then the equalities. A constrained
            problem needs both, or it gets finite differences.
        start: A point to start from.
        vectorized: The functions take one row a point, and return one row a point.
        constraint_names: For the constraints, then the equalities.
        units: The unit of any variable, objective or constraint, by its name.
    """

    model: Model
    about: About
    start: Floats | None = None
    noise: Noise | None = None
    #: JSON from which `rebuild` makes this problem again without running anyone's code.
    recipe: dict[str, Any] | None = None
    #: The problem that this one was narrowed from, if it was.
    whole: "Problem | None" = None
    region: dict[str, list[float | None]] | None = None
    _outline: Outline

    def __init__(
        self,
        objectives: Function,
        lower: ArrayLike | Sequence[float | None] | None,
        upper: ArrayLike | Sequence[float | None] | None,
        *,
        constraints: Function | None = None,
        equalities: Function | None = None,
        integer: Sequence[int | str] | Mask = (),
        maximize: Sequence[int | str] | Mask = (),
        jacobian: Function | None = None,
        constraint_jacobian: Function | None = None,
        start: ArrayLike | None = None,
        vectorized: bool = False,
        name: str = "problem",
        variable_names: Sequence[str] | None = None,
        objective_names: Sequence[str] | None = None,
        constraint_names: Sequence[str] | None = None,
        units: Mapping[str, str] | None = None,
        equality_tolerance: float = EQUALITY_TOLERANCE,
    ) -> None:
        if not isinstance(units, Mapping | None):
            raise FrontlabError('units must be a dictionary by name, such as {"mass": "kg"}.')
        units = {str(key): str(unit) for key, unit in (units or {}).items()}
        variables = _variables(lower, upper, _texts(variable_names), integer, units)
        naming = Naming(
            [variable.name for variable in variables],
            _texts(objective_names),
            _texts(constraint_names),
            maximize if isinstance(maximize, bool) else checks.listed(maximize),
            units,
        )
        functions = {
            "objectives": objectives,
            "constraints": constraints,
            "equalities": equalities,
            "jacobian": jacobian,
            "constraint_jacobian": constraint_jacobian,
        }
        self.model = FunctionModel(functions, naming, bool(vectorized))
        self.about = About()
        tolerance = checks.checked_tolerance(equality_tolerance)
        self._outline = Outline(str(name), variables, equality_tolerance=tolerance)
        if start is not None:
            self.start = checks.checked_start(start, variables)

    @classmethod
    def of(cls, model: Model, outline: Outline, about: About | None = None) -> "Problem":
        """A problem around any model."""
        problem = cls.__new__(cls)
        problem.model, problem._outline, problem.about = model, outline, about or About()
        return problem

    @property
    def outline(self) -> Outline:
        """What is known without evaluating anything."""
        if not self._outline.objectives and self.model.objectives:
            self._outline = replace(
                self._outline, objectives=self.model.objectives, constraints=self.model.constraints
            )
        return self._outline

    @property
    def name(self) -> str:
        return self._outline.name

    def rename(self, name: str) -> None:
        self._outline = replace(self._outline, name=name)

    @property
    def lower(self) -> Floats:
        return self._outline.lower

    @property
    def upper(self) -> Floats:
        return self._outline.upper

    @property
    def integer(self) -> Mask:
        return self._outline.integer

    @property
    def maximize(self) -> Mask:
        """Costs one evaluation if the objectives have neither names nor values yet."""
        return self._probed().maximize

    @property
    def n_variables(self) -> int:
        return len(self._outline.variables)

    @property
    def n_objectives(self) -> int:
        """Costs one evaluation if the objectives have neither names nor values yet."""
        return len(self._probed().objectives)

    def true_front(self, points: int = 1000) -> Floats | None:
        """About that many points of the Pareto front, one a row, or None if it is not known."""
        return self.about.true_front(points) if self.about.true_front else None

    def evaluate(self, x: ArrayLike) -> tuple[Floats, Floats]:
        """The objectives, in their own signs, and the constraints, which hold where g ≤ 0.

        `x` is one point, or one row a point. An equality h = 0 gives |h| − tolerance.
        """
        given = np.atleast_1d(checks.numbers(x, "x"))
        if given.ndim > 2 or given.shape[-1] != self.n_variables:
            raise FrontlabError(
                f"{self.name} has {self.n_variables} variables, but x has shape {given.shape}."
            )
        points = np.atleast_2d(given)
        if not len(points):
            return np.empty((0, self.n_objectives)), np.empty((0, len(self.outline.constraints)))
        with np.errstate(all="ignore"):
            f, c = self.model.batch(points)
            if self.noise is not None:
                f = f + self.noise.at(points)
            g = self.outline.g(c)
        return (f[0], g[0]) if given.ndim == 1 else (f, g)

    def typical_point(self) -> Floats:
        """The start if there is one, or else the middle of the box."""
        if self.start is not None:
            return self.start
        bounded = np.isfinite(self.lower) & np.isfinite(self.upper)
        middle = np.where(bounded, self.lower, 0) / 2 + np.where(bounded, self.upper, 0) / 2
        return np.clip(np.where(self.integer, np.floor(middle), middle), self.lower, self.upper)

    def _probed(self) -> Outline:
        if not self.outline.objectives:
            self.evaluate(self.typical_point())
        return self.outline

    def __repr__(self) -> str:
        outline = self.outline
        counts = {
            "variable": len(outline.variables),
            "objective": len(outline.objectives),
            "constraint": len(outline.constraints),
        }
        sizes = [f"{count} {what}{'s' * (count > 1)}" for what, count in counts.items() if count]
        return f"<Problem {self.name}: {', '.join(sizes)}>"


def _texts(names: Any) -> list[str] | None:
    return None if names is None else [str(name) for name in checks.listed(names)]


def _variables(
    lower: Any, upper: Any, names: list[str] | None, integer: Any, units: Mapping[str, str]
) -> tuple[Variable, ...]:
    lower, upper = checks.bounds(lower, upper, None if names is None else len(names))
    names = names or [f"x{index + 1}" for index in range(len(lower))]
    checks.check_distinct(names)
    whole = checks.chosen(integer, names, "integer", "variable")
    return tuple(
        checks.checked_variable(
            Variable(name, float(lower[i]), float(upper[i]), i in whole, units.get(name, ""))
        )
        for i, name in enumerate(names)
    )
