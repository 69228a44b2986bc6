"""What computes a problem's values: formulas, Python functions or an external program."""

import numpy as np

from frontlab.arrays import Floats
from frontlab.errors import FrontlabError
from frontlab.problem.outline import Constraint, Objective


class DefinitionError(FrontlabError):
    """The values do not fit the problem's declaration, so no other point would do better."""


class Model:
    """Maps x to objectives f, in the user's signs, and signed constraint values c.

    An inequality holds where c ≤ 0 and an equality where c = 0. A subclass overrides `point`,
    `batch` or both. Either may raise or return NaN: the evaluator counts that as a failure.
    """

    #: Whether one call of `batch` is better than a loop over `point`.
    vectorized = False
    #: Pure and quick, so it may be evaluated outside of a run, to draw contours.
    cheap = False
    #: For a cheap model, about how many numbers one evaluation computes.
    work = 1
    has_jacobian = False
    constrained = False
    #: Empty until known. A model that learns them from its first values sets them then.
    objectives: tuple[Objective, ...] = ()
    constraints: tuple[Constraint, ...] = ()

    def point(self, x: Floats) -> tuple[Floats, Floats]:
        f, c = self.batch(x[None])
        return f[0], c[0]

    def batch(self, points: Floats) -> tuple[Floats, Floats]:
        """One row a point. A row's values must not depend on the other rows, to the last bit."""
        values = [self.point(x) for x in points]
        return np.array([f for f, _ in values]), np.array([c for _, c in values])

    def jacobian(self, x: Floats) -> tuple[Floats, Floats]:
        """The derivatives of f and of c, one row each."""
        raise NotImplementedError


class Wrapper(Model):
    """Passes everything on to another model, and learns what that one learns."""

    def __init__(self, inner: Model) -> None:
        self.inner = inner
        self.vectorized, self.cheap, self.work = inner.vectorized, inner.cheap, inner.work
        self.has_jacobian, self.constrained = inner.has_jacobian, inner.constrained
        self._learn()

    def _added_constraints(self) -> tuple[Constraint, ...]:
        return ()

    def _learn(self) -> None:
        if self.inner.objectives and not self.objectives:
            self.constraints = self.inner.constraints + self._added_constraints()
            self.objectives = self.inner.objectives

    def point(self, x: Floats) -> tuple[Floats, Floats]:
        values = self.inner.point(x)
        self._learn()
        return values

    def batch(self, points: Floats) -> tuple[Floats, Floats]:
        values = self.inner.batch(points)
        self._learn()
        return values

    def jacobian(self, x: Floats) -> tuple[Floats, Floats]:
        return self.inner.jacobian(x)
