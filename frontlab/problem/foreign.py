"""Taking a pymoo problem as it is, without importing pymoo."""

from typing import Any

import numpy as np

from frontlab.arrays import Floats
from frontlab.errors import FrontlabError
from frontlab.problem.checks import bounds, checked_variable
from frontlab.problem.functions import Naming
from frontlab.problem.model import DefinitionError, Model
from frontlab.problem.outline import Outline, Variable
from frontlab.problem.problem import Problem


def is_pymoo(thing: object) -> bool:
    return any(kind.__module__ == "pymoo.core.problem" for kind in type(thing).__mro__)


def from_pymoo(foreign: Any) -> Problem:
    variables = tuple(map(checked_variable, _variables(foreign)))
    model = PymooModel(foreign, variables)
    return Problem.of(model, Outline(type(foreign).__name__.lower(), variables))


def _variables(foreign: Any) -> list[Variable]:
    if mixed := getattr(foreign, "vars", None):
        return [_mixed_variable(str(name), kind) for name, kind in mixed.items()]
    lower, upper = bounds(foreign.xl, foreign.xu, foreign.n_var if foreign.n_var > 0 else None)
    integer = foreign.vtype is not None and np.dtype(foreign.vtype).kind in "biu"
    return [
        Variable(f"x{index + 1}", float(low), float(high), integer)
        for index, (low, high) in enumerate(zip(lower, upper, strict=True))
    ]


def _mixed_variable(name: str, kind: Any) -> Variable:
    if kind.vtype is bool:
        return Variable(name, 0, 1, integer=True)
    if kind.vtype not in (int, float):
        raise FrontlabError(f"The variable {name} is a choice: only numbers are supported.")
    lower, upper = bounds([kind.bounds[0]], [kind.bounds[1]], 1)
    return Variable(name, float(lower[0]), float(upper[0]), kind.vtype is int)


class PymooModel(Model):
    def __init__(self, foreign: Any, variables: tuple[Variable, ...]) -> None:
        self._foreign = foreign
        self.vectorized = not foreign.elementwise
        naming = Naming([variable.name for variable in variables], None, None, (), {})
        self.objectives, self.constraints = naming.of(
            foreign.n_obj, foreign.n_ieq_constr, foreign.n_eq_constr
        )
        self.constrained = bool(self.constraints)

    def batch(self, points: Floats) -> tuple[Floats, Floats]:
        try:
            f, g, h = self._foreign.evaluate(self._input(points), return_values_of=["F", "G", "H"])
        except Exception as error:
            if str(error.args[:1]).startswith("('Problem Error"):  # pymoo's word for a bad shape.
                raise DefinitionError(error.args[0]) from error
            raise
        return np.asarray(f, dtype=float), np.hstack([g, h]).astype(float)

    def _input(self, points: Floats) -> Any:
        if mixed := getattr(self._foreign, "vars", None):
            named = [zip(mixed.items(), x, strict=True) for x in points]
            return np.array([{name: kind.vtype(v) for (name, kind), v in x} for x in named])
        return points.astype(self._foreign.vtype or float)
