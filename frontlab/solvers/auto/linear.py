"""Linear models of the problem around a point, and the steps that they recommend."""

from dataclasses import dataclass, replace

import numpy as np

from frontlab.arrays import Floats, Mask
from frontlab.solvers.auto.goals import VIOLATION_PRICE, Goal
from frontlab.solvers.auto.scene import Scene
from frontlab.solvers.parts.subproblems import quadratic_step

#: The usual step of a finite difference, in the unit box.
FINE = 1e-7
# Steps aim this far inside an inequality, and past it by this share of its violation.
_INSIDE, _OVERSHOOT = 1e-9, 0.02


@dataclass(frozen=True)
class Slopes:
    """Derivatives of f and of the scaled g in the unit box, one function a row."""

    f: Floats
    g: Floats
    #: The variables whose derivatives are known. The others stay where they are.
    known: Mask

    def corrected(self, step: Floats, change_of_g: Floats) -> "Slopes":
        """Broyden's update of the constraints' derivatives."""
        surprise = change_of_g - self.g @ step
        return replace(self, g=self.g + np.outer(surprise, step) / (step @ step))


def differences(scene: Scene, point: int, size: float, free: Mask) -> Slopes:
    """Forward differences in the free variables. A failed one is tried on the other side."""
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
    #: Of the goal's terms, then of the constraints.
    multipliers: Floats

    def gradient(self, goal: Goal, slopes: Slopes) -> Floats:
        """Of the Lagrangian."""
        return self.multipliers @ np.vstack([goal.weights @ slopes.f, slopes.g])


def towards_goal(
    scene: Scene, u: Floats, goal: Goal, f: Floats, g: Floats, slopes: Slopes, hessian: Floats
) -> Proposal | None:
    """Minimise the linearised goal plus ½ dᵀ·hessian·d under the linearised constraints.

    The unknowns are the step d, the change t of the goal, and a priced slack that keeps the
    programme solvable where the linearised constraints contradict each other.
    """
    known, terms = slopes.known, goal.terms(f)
    n, k = int(known.sum()), len(terms)
    # daqp wants some curvature in every unknown.
    curvature = np.diag(np.append(np.zeros(n), [1e-3, 1.0]))
    curvature[:n, :n] = hessian[np.ix_(known, known)]
    rows = np.zeros((k + len(g), n + 2))
    rows[:k, :n], rows[:k, n] = goal.weights @ slopes.f[:, known], -1
    rows[k:, :n], rows[k:, n + 1] = slopes.g[:, known], -1
    found = quadratic_step(
        np.append(np.zeros(n), [1.0, 10 * VIOLATION_PRICE]),
        rows,
        np.append(terms.max() - terms, _room(scene, g)),
        np.append((scene.lower - u)[known], [-np.inf, 0.0]),
        np.append((scene.upper - u)[known], [np.inf, np.inf]),
        curvature,
    )
    if found is None:
        return None
    step = np.zeros(scene.n)
    step[known] = found[0][:n]
    return Proposal(step, found[1])


def towards_feasibility(scene: Scene, u: Floats, g: Floats, slopes: Slopes) -> Floats:
    """The shortest step that meets the linearised constraints, or zero if none does."""
    lower, upper = (np.where(slopes.known, bound - u, 0.0) for bound in (scene.lower, scene.upper))
    found = quadratic_step(np.zeros(scene.n), slopes.g, _room(scene, g), lower, upper)
    return np.zeros(scene.n) if found is None else found[0]


def _room(scene: Scene, g: Floats) -> Floats:
    """How much each constraint may rise."""
    return -g - scene.roomy * (_INSIDE * (g != 0) + _OVERSHOOT * np.maximum(g, 0.0))
