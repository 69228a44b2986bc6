"""Variants that go on any problem: mixed-integer, a family of constraints, and noise."""

import copy
import hashlib
import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from frontlab.arrays import Floats
from frontlab.errors import FrontlabError
from frontlab.problem.checks import is_number
from frontlab.problem.formula.scope import Scope
from frontlab.problem.fronts import nondominated
from frontlab.problem.model import Model, Wrapper
from frontlab.problem.outline import Constraint, Variable
from frontlab.problem.problem import Problem

#: Karmitsa's families, as in Liuzzi, Lucidi and Rinaldi (2016), section 4.2. Each is ≤ 0.
FAMILIES = {
    1: "(3 - 2*x[1:-1])*x[1:-1] - x[:-2] - 2*x[2:] + 1",
    2: "(3 - 2*x[1:-1])*x[1:-1] - x[:-2] - 2*x[2:] + 2.5",
    3: "x[:-1]^2 + x[1:]^2 + x[:-1]*x[1:] - 2*x[:-1] - 2*x[1:] + 1",
    4: "x[:-1]^2 + x[1:]^2 + x[:-1]*x[1:] - 1",
    5: "(3 - 0.5*x[1:-1])*x[1:-1] - x[:-2] - 2*x[2:] + 1",
    6: "sum((3 - 0.5*x[1:-1])*x[1:-1] - x[:-2] - 2*x[2:] + 1)",
}
#: The settings that choose a variant, with the values that leave a problem as it is.
VARIANTS: dict[str, Any] = {"integer": False, "family": 0, "noise": 0, "noise_seed": 0}
_LEVELS = 100


def checked_variants(settings: dict[str, Any]) -> dict[str, Any]:
    """Those of the settings that change anything, in their plain types."""
    chosen = {key: value for key, value in settings.items() if value is not None}
    integer, family, noise, seed = (VARIANTS | chosen).values()
    if not np.isscalar(integer) or integer not in (True, False):
        raise FrontlabError(f"integer must be True or False, not {integer!r}.")
    if not is_number(family) or family not in (0, *FAMILIES):
        raise FrontlabError(f"The constraint families are 1 to 6, not {family!r}.")
    if not is_number(noise) or not 0 <= noise < math.inf:
        raise FrontlabError(f"noise must be a number from 0 up, not {noise!r}.")
    if not is_number(seed) or not 0 <= seed < 2**53 or seed % 1:
        raise FrontlabError(f"noise_seed must be a whole number from 0 up, not {seed!r}.")
    values = bool(integer), int(family), float(noise), int(seed) if noise else 0
    return {key: value for key, value in zip(VARIANTS, values, strict=True) if value}


def vary(
    problem: Problem, integer: bool = False, family: int = 0, noise: float = 0, noise_seed: int = 0
) -> Problem:
    # In this order, because the family's constraints apply to the decoded x.
    if family:
        problem = _with_family(problem, family)
    if integer:
        problem = _mixed_integer(problem)
    if noise:
        noisy = copy.copy(problem)
        noisy.noise = SeededNoise(problem, noise, noise_seed)
        return noisy
    return problem


def _around(problem: Problem, model: Model, variables: tuple[Variable, ...], tag: str) -> Problem:
    outline = replace(problem.outline, variables=variables, constraints=model.constraints)
    tags = tuple(dict.fromkeys([*problem.about.tags, tag]))
    return Problem.of(model, outline, replace(problem.about, true_front=None, tags=tags))


def _with_family(problem: Problem, family: int) -> Problem:
    if problem.n_variables < 3:
        raise FrontlabError(
            f"The constraint families need three or more variables, "
            f"and {problem.name} has {problem.n_variables}."
        )
    model = _FamilyModel(problem.model, family, problem.n_variables)
    varied = _around(problem, model, problem.outline.variables, "constrained")
    varied.start = problem.start
    return varied


class _FamilyModel(Wrapper):
    def __init__(self, inner: Model, family: int, size: int) -> None:
        scope = Scope()
        scope.define("x", lambda: scope.tape.input(size))
        values = scope.formula(FAMILIES[family])
        self._program, self._count = scope.tape.program([values], []), values.size
        super().__init__(inner)
        self.constrained = True

    def _added_constraints(self) -> tuple[Constraint, ...]:
        return tuple(Constraint(f"family_{index + 1}") for index in range(self._count))

    def point(self, x: Floats) -> tuple[Floats, Floats]:
        f, c = super().point(x)
        added = self._program.point(x)[0]
        return f, np.concatenate([c, added]) if len(c) else added

    def batch(self, points: Floats) -> tuple[Floats, Floats]:
        f, c = super().batch(points)
        return f, np.hstack([c, self._program.batch(points)[0]])

    def jacobian(self, x: Floats) -> tuple[Floats, Floats]:
        f, c = super().jacobian(x)
        return f, np.vstack([c, self._program.jacobian(x)[0]])


def _mixed_integer(problem: Problem) -> Problem:
    """Liuzzi and Lucidi's rule: each variable of the second half takes one of 101 levels."""
    lower, upper = problem.lower, problem.upper
    coded = (np.arange(len(lower)) >= len(lower) // 2) & ~problem.integer & (lower < upper)
    if not np.isfinite([lower[coded], upper[coded]]).all():
        raise FrontlabError("The mixed-integer rule needs bounds on the variables that it changes.")
    variables = tuple(
        Variable(variable.name, 0.0, float(_LEVELS), integer=True) if changed else variable
        for variable, changed in zip(problem.outline.variables, coded, strict=True)
    )
    offset, step = np.where(coded, lower, 0), np.where(coded, (upper - lower) / _LEVELS, 1)
    model = _DecodingModel(problem.model, offset, step, np.where(coded, upper, np.inf))
    varied = _around(problem, model, variables, "integer")
    if problem.start is not None:
        varied.start = np.where(coded, np.rint((problem.start - offset) / step), problem.start)
    return varied


class _DecodingModel(Wrapper):
    def __init__(self, inner: Model, offset: Floats, step: Floats, upper: Floats) -> None:
        super().__init__(inner)
        self._offset, self._step, self._upper = offset, step, upper

    def _decoded(self, z: Floats) -> Floats:
        # Rounding must not carry the last level past the bound.
        return np.minimum(self._offset + self._step * z, self._upper)

    def point(self, x: Floats) -> tuple[Floats, Floats]:
        return super().point(self._decoded(x))

    def batch(self, points: Floats) -> tuple[Floats, Floats]:
        return super().batch(self._decoded(points))

    def jacobian(self, x: Floats) -> tuple[Floats, Floats]:
        f, c = super().jacobian(self._decoded(x))
        return f * self._step, c * self._step


@dataclass(eq=False)
class SeededNoise:
    """Normal noise of variance `level`·|fᵢ max| on objective i, as in section 6.4 of MOIF.

    It is a hash of the point, so it does not depend on the order of evaluations.
    """

    clean: Problem
    level: float
    seed: int

    @cached_property
    def deviation(self) -> Floats:
        """fᵢ max is taken on the true front, else on the front of a sample, else as 1."""
        front = self.clean.true_front(200)
        if front is None:
            front = self._sampled_front()
        largest = np.abs(front.max(axis=0)) if len(front) else np.ones(self.clean.n_objectives)
        return np.sqrt(self.level * largest)

    def _sampled_front(self) -> Floats:
        problem = self.clean
        if not (problem.model.cheap and np.isfinite([problem.lower, problem.upper]).all()):
            return np.empty((0, 0))
        count = max(10, min(4000, 20_000_000 // problem.model.work))
        shape = count, problem.n_variables
        x = np.random.default_rng(0).uniform(problem.lower, problem.upper, shape)
        f, g = problem.evaluate(np.where(problem.integer, np.rint(x), x))
        feasible = (g <= 0).all(axis=1)
        return nondominated(f[feasible] if feasible.any() else f, problem.outline)

    def at(self, points: Floats, seed: int = 0) -> Floats:
        count, key = len(self.deviation), f"{self.seed},{seed},".encode()
        rows = (points + 0.0).astype("<f8")  # The sum turns −0 into 0.
        hashes = b"".join(hashlib.shake_128(key + x.tobytes()).digest(16 * count) for x in rows)
        uniform = ((np.frombuffer(hashes, "<u8") >> 12) + 0.5) / 2**52
        radius, angle = np.sqrt(-2 * np.log(uniform[0::2])), 2 * np.pi * uniform[1::2]
        return (radius * np.cos(angle)).reshape(len(points), count) * self.deviation
