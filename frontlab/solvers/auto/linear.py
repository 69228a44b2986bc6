"""Linear models of the problem around a point, and the best step that they promise."""

from dataclasses import dataclass

import numpy as np

from frontlab.arrays import Floats, Mask
from frontlab.solvers.auto.goals import VIOLATION_PRICE, Goal
from frontlab.solvers.auto.scene import Scene

_INSIDE = 1e-9


@dataclass(frozen=True)
class Slopes:
    """Derivatives of f and of the scaled g in the unit box, one function a row."""

    f: Floats
    g: Floats
    #: The variables whose derivatives are known. The others stay where they are.
    known: Mask


def differences(scene: Scene, point: int, size: float, free: Mask) -> Slopes:
    """Forward differences. A failed probe is tried again on the other side."""
    ev, u = scene.ev, scene.u(point)
    sizes = np.maximum(size * np.maximum(np.abs(u), 1.0), scene.grain)
    steps = np.diag(np.where(u + sizes > scene.upper + 1e-12, -sizes, sizes))
    ids = np.full(scene.n, point)
    ask = scene.evaluate if sizes[free].max() > 1e-4 else scene.probe
    ids[free] = ask(u + steps[free], point)
    if (failed := ev.failed[ids]).any():
        ids[failed] = ask(u - steps[failed], point)
    taken = scene.u(ids).diagonal() - u
    of_f, of_g = (ev.f[ids] - ev.f[point]).T / taken, (scene.g(ids) - scene.g(point)).T / taken
    known = np.isfinite(of_f).all(axis=0) & np.isfinite(of_g).all(axis=0)
    return Slopes(np.where(known, of_f, 0.0), np.where(known, of_g, 0.0), known)


@dataclass(frozen=True)
class Proposal:
    step: Floats
    #: The multipliers of the goal's terms and of the constraints.
    of_terms: Floats
    of_constraints: Floats

    def gradient(self, goal: Goal, slopes: Slopes) -> Floats:
        """Of the Lagrangian."""
        return self.of_terms @ goal.weights @ slopes.f + self.of_constraints @ slopes.g


def propose(
    scene: Scene, u: Floats, goal: Goal, f: Floats, g: Floats, slopes: Slopes, hessian: Floats
) -> Proposal | None:
    """Minimise the linearised goal plus ½ dᵀ·hessian·d under the linearised constraints.

    The unknowns are the step d, the goal's value t, and a priced slack s that keeps the
    programme solvable where the linearised constraints contradict each other.
    """
    import daqp

    known, terms = slopes.known, goal.terms(f)
    n, k = int(known.sum()), len(terms)
    quadratic = np.diag(np.r_[np.zeros(n), 1e-3, 1.0])
    quadratic[:n, :n] = hessian[np.ix_(known, known)]
    rows = np.zeros((k + len(g), n + 2))
    rows[:k, :n], rows[:k, n] = goal.weights @ slopes.f[:, known], -1
    rows[k:, :n], rows[k:, n + 1] = slopes.g[:, known], -1
    upper = np.r_[(scene.upper - u)[known], np.inf, np.inf, terms.max() - terms, -g - _INSIDE]
    lower = np.r_[(scene.lower - u)[known], -np.inf, 0.0, np.full(len(rows), -np.inf)]
    solution, _, status, info = daqp.solve(
        quadratic,
        np.r_[np.zeros(n), 1.0, 10 * VIOLATION_PRICE],
        rows,
        np.minimum(upper, 1e30),
        np.maximum(lower, -1e30),
        primal_tol=1e-10,
    )
    if status < 1 or not np.isfinite(solution).all():
        return None
    step = np.zeros(scene.n)
    step[known] = solution[:n]
    multipliers = np.asarray(info["lam"])[n + 2 :]
    return Proposal(step, multipliers[:k], multipliers[k:])
