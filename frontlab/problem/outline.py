"""What a problem looks like from outside: enough to show a run without its functions."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from frontlab.arrays import Floats, Mask

EQUALITY_TOLERANCE = 1e-4


@dataclass(frozen=True)
class Variable:
    name: str
    lower: float
    upper: float
    integer: bool = False
    unit: str = ""


@dataclass(frozen=True)
class Objective:
    name: str
    maximize: bool = False
    unit: str = ""


@dataclass(frozen=True)
class Constraint:
    name: str
    equality: bool = False
    unit: str = ""


@dataclass(frozen=True)
class Outline:
    """Names, units, bounds and senses.

    A function that declares no names has no `objectives` or `constraints` here until it has
    returned values once.
    """

    name: str
    variables: tuple[Variable, ...]
    objectives: tuple[Objective, ...] = ()
    constraints: tuple[Constraint, ...] = ()
    title: str = ""
    equality_tolerance: float = EQUALITY_TOLERANCE

    @cached_property
    def lower(self) -> Floats:
        return _frozen([variable.lower for variable in self.variables], float)

    @cached_property
    def upper(self) -> Floats:
        return _frozen([variable.upper for variable in self.variables], float)

    @cached_property
    def integer(self) -> Mask:
        return _frozen([variable.integer for variable in self.variables], bool)

    @cached_property
    def maximize(self) -> Mask:
        return _frozen([objective.maximize for objective in self.objectives], bool)

    @cached_property
    def equality(self) -> Mask:
        return _frozen([constraint.equality for constraint in self.constraints], bool)

    @cached_property
    def signs(self) -> Floats:
        """`f * signs` is to be minimised in every objective."""
        return _frozen(np.where(self.maximize, -1.0, 1.0), float)

    def g(self, c: Floats) -> Floats:
        """Signed constraint values as one g ≤ 0 each: an equality becomes |c| − tolerance."""
        if not self.equality.any():
            return c
        return np.where(self.equality, np.abs(c) - self.equality_tolerance, c)

    def inequalities(self, c: Floats) -> Floats:
        """The smooth form that solvers see: an equality's second side is a further column."""
        if not self.equality.any():
            return c
        slack = self.equality_tolerance
        return np.concatenate([c - slack * self.equality, -c[..., self.equality] - slack], axis=-1)

    def to_json(self) -> dict[str, Any]:
        data = asdict(self)
        for variable in data["variables"]:
            for side in ("lower", "upper"):
                if not np.isfinite(variable[side]):
                    variable[side] = None
        return data

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Outline":
        return cls(
            name=str(data["name"]),
            title=str(data["title"]),
            equality_tolerance=float(data["equality_tolerance"]),
            variables=tuple(
                Variable(
                    str(item["name"]),
                    -np.inf if item["lower"] is None else float(item["lower"]),
                    np.inf if item["upper"] is None else float(item["upper"]),
                    bool(item["integer"]),
                    str(item["unit"]),
                )
                for item in data["variables"]
            ),
            objectives=tuple(
                Objective(str(item["name"]), bool(item["maximize"]), str(item["unit"]))
                for item in data["objectives"]
            ),
            constraints=tuple(
                Constraint(str(item["name"]), bool(item["equality"]), str(item["unit"]))
                for item in data["constraints"]
            ),
        )


def label(item: Variable | Objective | Constraint) -> str:
    """A name with its unit, as on an axis."""
    return f"{item.name} ({item.unit})" if item.unit else item.name


def _frozen(values: Any, dtype: type) -> Any:
    array: Any = np.array(values, dtype=dtype)
    array.flags.writeable = False
    return array
