"""What the gradient methods have in common: derivatives, directions and the Armijo search."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from frontlab.arrays import Floats, Ints
from frontlab.engine import Evaluator, Move, Solver, Step, StepReport, options
from frontlab.engine.evaluator import DIFFERENCE_STEP, Jacobian
from frontlab.engine.record import NO_POINT
from frontlab.errors import FrontlabError
from frontlab.problem.outline import Outline
from frontlab.solvers.parts.starts import evaluate_start, start_points
from frontlab.solvers.parts.subproblems import linear_descent, steepest_descent

#: The positions of some objectives: the papers' I.
Subset = tuple[int, ...]
#: In the caption of a `SubsetSearch`, this stands for the objectives of the step's subset.
SUBSET = "<subset>"
NO_GRADIENT = "the derivatives at x are not finite, so there is no direction to follow."

# Four objectives have 15 subsets, and each costs a line search at every point.
_MOST_FOR_ALL_SUBSETS = 4
# How far from a point with infinite derivatives they are taken instead, in solver coordinates.
_NUDGE = 1e-6
# A formula's infinite derivative comes out of the complex step as a number above this.
_INFINITE = 1e30


class Ray(NamedTuple):
    """A direction v from a point, along which the objectives of a subset fall."""

    centre: int
    subset: Subset
    theta: float
    v: Floats
    #: Of all objectives, with the current penalty.
    gradients: Floats

    def trial(self, ev: Evaluator, alpha: float) -> int:
        return ev.evaluate_one(ev.x[self.centre] + alpha * self.v, self.centre)

    def step(self, move: str, **scalars: float) -> Step:
        if len(self.subset) == len(self.gradients):
            scalars["theta"] = self.theta
        else:
            # Under its own name, so that the trace of θ shows stationarity alone.
            scalars["slope"] = self.theta
            scalars["subset"] = sum(2.0**objective for objective in self.subset)
        return Step(move, self.centre, scalars, self.v if self.theta else None, self.gradients)


class SubsetSearch(Move):
    """A line search whose caption names the objectives of its subset."""

    def __init__(self, line: int, caption: str) -> None:
        super().__init__(line, caption, "line search")

    def explain(self, step: StepReport) -> str:
        bits = int(step.scalars.get("subset", 0))
        names = [f"f{place + 1}" for place in range(bits.bit_length()) if bits >> place & 1]
        words = f"{names[0]} alone" if len(names) == 1 else " and ".join(names)
        return super().explain(step).replace(SUBSET, words or "all objectives")


def min_step_option(default: float) -> Any:
    doc = "A line search gives up when α falls below this."
    return options.number(default, "Smallest step", doc, symbol="α_min")


def direction_option(default: str, choices: list[str]) -> Any:
    meanings = {
        "l2": "l2 adds ½‖v‖² to the largest slope",
        "linf": "linf moves no variable by more than 1",
        "box": "box allows any step within the bounds",
    }
    doc = f"How the direction's length is limited: {'; '.join(map(meanings.__getitem__, choices))}."
    return options.choice(default, choices, "Direction", doc, essential=True)


class GradientSolver(Solver):
    start = options.start("centroid")
    first_step = options.number(1.0, "First step", "Where each line search begins.", symbol="Δ")
    delta = options.number(
        0.5,
        "Backtracking factor",
        "A rejected step is multiplied by this.",
        bounds=(0, 0.99),
        inclusive=(False, True),
        symbol="δ",
    )
    gamma = options.number(
        1e-4,
        "Sufficient decrease",
        "The share of the predicted decrease that a step has to achieve.",
        bounds=(0, 1),
        symbol="γ",
    )
    min_step = min_step_option(1e-10)
    tolerance = options.number(
        1e-8,
        "Stationarity tolerance",
        "A direction is followed only if its θ is below minus this.",
        inclusive=(True, False),
    )
    difference_step = options.number(
        DIFFERENCE_STEP,
        "Finite-difference step",
        "The relative step that estimates derivatives where the problem has none. Raise it for "
        "a simulation that is noisy or prints few digits.",
        bounds=(1e-12, 0.5),
        inclusive=(True, True),
    )
    nudge = options.flag(
        True,
        "Step off singular points",
        "Where a derivative is not finite, as that of √x at 0, use the derivatives of a point "
        "just beside. Otherwise such a point is never explored.",
    )

    def check(self, outline: Outline) -> None:
        super().check(outline)
        if self.first_step < self.min_step:
            raise FrontlabError(
                f"first_step = {self.first_step:g} must be at least min_step = {self.min_step:g}."
            )

    def begin(self, ev: Evaluator) -> Ints:
        """Evaluate the start and fill the list."""
        ids = evaluate_start(ev, start_points(ev, self.start))
        ev.list.reset(ids, ev.scores(ids))
        return ids

    def jacobian(self, ev: Evaluator, point: int) -> Jacobian | None:
        found = self._finite_jacobian(ev, point)
        if found is not None or not self.nudge:
            return found
        # The papers leave such a point alone, but it may be the whole list: on zdt1, x = 0
        # dominates every other point of the diagonal.
        x = ev.x[point]
        sizes = _NUDGE * np.minimum(np.maximum(np.abs(x), 1.0), ev.upper - ev.lower)
        beside = ev.evaluate_one(np.where(x - sizes < ev.lower, x + sizes, x - sizes), point)
        return None if ev.failed[beside] else self._finite_jacobian(ev, beside)

    def _finite_jacobian(self, ev: Evaluator, point: int) -> Jacobian | None:
        found = ev.jacobian(point, self.difference_step)
        if found is None or np.abs(found.f).max() > _INFINITE:
            return None
        return None if ev.p and np.abs(found.g).max() > _INFINITE else found

    def gradients(self, ev: Evaluator, point: int) -> Floats | None:
        """One row an objective, or None if they are not finite."""
        return None if (found := self.jacobian(ev, point)) is None else found.f

    def backtracking(self, alpha: float) -> Iterator[float]:
        least, delta = self.min_step, self.delta
        while alpha >= least:
            yield alpha
            alpha *= delta

    def armijo(self, ev: Evaluator, ray: Ray) -> tuple[float, int]:
        """The first step at which the subset's objectives fall enough, or 0 and no point."""
        return next(self.armijo_steps(ev, ray, self.first_step), (0.0, NO_POINT))

    def armijo_steps(self, ev: Evaluator, ray: Ray, first: float) -> Iterator[tuple[float, int]]:
        """Each α = first·δᵏ with F_I(x + αv) ≤ F_I(x) + γαJ_I·v, and its point."""
        here = ev.scores(ray.centre).tolist()
        slopes = (self.gamma * (ray.gradients @ ray.v)).tolist()
        for alpha in self.backtracking(first):
            if (trial := ray.trial(ev, alpha)) == ray.centre:
                return
            there = ev.scores(trial).tolist()
            # The strict test keeps rounding from passing a step that gains nothing.
            if all(here[i] > there[i] <= here[i] + alpha * slopes[i] for i in ray.subset):
                yield alpha, trial


def steepest_ray(
    ev: Evaluator, centre: int, gradients: Floats, norm: str, subset: Subset | None = None
) -> Ray:
    """The steepest descent direction for a subset, by default all objectives.

    The papers ignore or penalise the bounds. Here they limit v, so no trial leaves the box.
    """
    x = ev.x[centre]
    lower, upper = ev.lower - x, ev.upper - x
    if norm == "linf":
        lower, upper = np.maximum(lower, -1.0), np.minimum(upper, 1.0)
    subset = subset or tuple(range(ev.m))
    rows = gradients if len(subset) == ev.m else gradients.take(subset, axis=0)
    theta, v = (steepest_descent if norm == "l2" else linear_descent)(rows, lower, upper)
    return Ray(centre, subset, theta, v, gradients)


def all_subsets(ev: Evaluator) -> list[Subset]:
    """The nonempty subsets of the objectives, largest first. With many objectives, only some."""
    sizes = list(range(ev.m, 0, -1))
    if ev.m > _MOST_FOR_ALL_SUBSETS:
        sizes = [ev.m, 1]
        ev.note(
            f"{ev.m} objectives have {2**ev.m - 1:,} subsets. Only {ev.m + 1} are searched: "
            "all objectives together, and each alone."
        )
    return [subset for size in sizes for subset in combinations(range(ev.m), size)]
