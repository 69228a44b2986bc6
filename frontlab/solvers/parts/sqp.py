"""One step of sequential quadratic programming, and the Hessian that it learns."""

from typing import NamedTuple

import numpy as np

from frontlab.arrays import Floats
from frontlab.engine import Evaluator
from frontlab.engine.evaluator import Jacobian
from frontlab.solvers.parts.subproblems import quadratic_step

# Where the linearised constraints contradict each other, a step removes only a share of the
# violations: the first of these that can be had.
_SHARES = (1.0, 0.5, 0.1, 0.01, 0.0)
_CORRECTIONS = 3


class SqpStep(NamedTuple):
    v: Floats
    multipliers: Floats
    #: Of the ℓ1 merit function, objective + weights·max(0, constraints).
    weights: Floats
    #: The merit's slope along v is at most this.
    slope: float

    def merit(self, objective: float, constraints: Floats) -> float:
        return float(objective + self.weights @ np.maximum(constraints, 0.0))


def sqp_step(
    gradient: Floats,
    constraints: Floats,
    rows: Floats,
    lower: Floats,
    upper: Floats,
    hessian: Floats | None = None,
) -> SqpStep:
    """The step for an objective's gradient under constraints + rows·v ≤ 0. It may be zero."""
    excess, slack = np.maximum(constraints, 0.0), np.maximum(-constraints, 0.0)
    for share in _SHARES if excess.any() else _SHARES[:1]:
        if found := quadratic_step(gradient, rows, slack - share * excess, lower, upper, hessian):
            v, multipliers = found
            # Any weights above the multipliers make v a descent direction of the merit.
            weights = 2 * multipliers
            return SqpStep(v, multipliers, weights, float(gradient @ v - share * weights @ excess))
    nothing = np.zeros(len(rows))
    return SqpStep(np.zeros(len(gradient)), nothing, nothing, 0.0)


class Goal(NamedTuple):
    """Minimise weights·F subject to g ≤ 0 and, if there is a ceiling, F ≤ ceiling."""

    weights: Floats
    ceiling: Floats | None = None

    def step(
        self, ev: Evaluator, x: int, jacobian: Jacobian, hessian: Floats | None = None
    ) -> SqpStep:
        box = ev.lower - ev.x[x], ev.upper - ev.x[x]
        gradient = self.weights @ jacobian.f
        return sqp_step(gradient, self._constraints(ev, x), self._rows(jacobian), *box, hessian)

    def merit(self, ev: Evaluator, point: int, step: SqpStep) -> float:
        return step.merit(self.weights @ ev.f[point], self._constraints(ev, point))

    def lagrangian(self, jacobian: Jacobian, multipliers: Floats) -> Floats:
        """The gradient of the Lagrangian."""
        gradient: Floats = self.weights @ jacobian.f + multipliers @ self._rows(jacobian)
        return gradient

    def _constraints(self, ev: Evaluator, point: int) -> Floats:
        if self.ceiling is None:
            return np.asarray(ev.g[point])
        return np.concatenate([ev.g[point], ev.f[point] - self.ceiling])

    def _rows(self, jacobian: Jacobian) -> Floats:
        return jacobian.g if self.ceiling is None else np.concatenate([jacobian.g, jacobian.f])


def corrected(ev: Evaluator, trial: int, parent: int, rows: Floats) -> int:
    """The trial, pulled back towards g ≤ 0 along the parent's constraint gradients.

    A step along a curved constraint leaves it. Without this second-order correction, only steps
    too short to matter would get past a penalty.
    """
    for _ in range(_CORRECTIONS):
        if ev.failed[trial] or ev.feasible(trial):
            break
        x = ev.x[trial]
        found = quadratic_step(np.zeros(ev.n), rows, -ev.g[trial], ev.lower - x, ev.upper - x)
        if found is None:
            break
        closer = ev.evaluate_one(x + found[0], parent)
        if ev.violation[closer] >= ev.violation[trial]:
            break
        trial = closer
    return trial


def damped_bfgs(hessian: Floats, step: Floats, change: Floats) -> Floats:
    """The update for a step and its change of gradient. Powell's damping keeps it definite."""
    image = hessian @ step
    if not (expected := step @ image) > 0:
        return hessian
    if (seen := step @ change) < 0.2 * expected:
        blend = 0.8 * expected / (expected - seen)
        change, seen = blend * change + (1 - blend) * image, 0.2 * expected
    updated: Floats = hessian - np.outer(image, image) / expected + np.outer(change, change) / seen
    return updated if np.isfinite(updated).all() else hessian
