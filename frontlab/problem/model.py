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
