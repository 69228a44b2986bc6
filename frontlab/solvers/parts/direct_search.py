"""What MOIF, MOIF-front and DMS have in common."""

from dataclasses import dataclass, field

import numpy as np

from frontlab.arrays import Floats, Ints
from frontlab.engine import Evaluator, Move, Penalty, Solver, Trace, options
from frontlab.engine.nondominated import nondominated_rows
from frontlab.engine.record import NO_POINT
from frontlab.engine.step import Step, number_text
from frontlab.errors import FrontlabError
from frontlab.problem.outline import Outline
from frontlab.solvers.parts.by_point import ByPoint
from frontlab.solvers.parts.exact_penalty import begin_penalized, check_epsilon, epsilon_option
from frontlab.solvers.parts.gaps import widest_gaps
from frontlab.solvers.parts.starts import evaluate_start, start_points
from frontlab.solvers.parts.stencil import Stencil, in_box, stencil_jacobian
from frontlab.solvers.parts.subproblems import linear_descent

MOIF_CITATION = (
    "Cocchi, Liuzzi, Papini, Sciandrone: An implicit filtering algorithm for derivative-free "
    "multiobjective optimization with box constraints. Comput. Optim. Appl. 69 (2018)"
)
NOTHING_NEW = "none of the {trials:stencil point} is new to the list."
SHRINKS = "h shrinks from {h} to {next_h}."
LIST_GREW = (
    "the stencil of size h = {h} has {trials:point} in the box. The list takes {kept} and loses "
    "{evicted}."
)


class DirectSearch(Solver):
    family = "Direct search"
    traces = {"h": Trace("Stencil size h", log=True)}

    h0 = options.number(1.0, "First stencil size", "The first step from each start.", symbol="h₀")
    delta = options.number(
        0.5,
        "Shrink factor",
        "A step that finds nothing multiplies h by this.",
        bounds=(0, 1),
        symbol="δ",
    )
    h_min = options.number(
        1e-3, "Smallest stencil", "The run ends when every h is at most this.", symbol="h_min"
    )
    constraints = options.choice(
        "penalty",
        ["penalty", "barrier"],
        "Constraint handling",
        "Add an exact penalty to the objectives, or reject infeasible points, which needs a "
        "feasible start.",
        essential=True,
        needs="constraints",
    )
    epsilon = epsilon_option(when={"constraints": ["penalty"]})
    start = options.start("centroid")

    def check(self, outline: Outline) -> None:
        super().check(outline)
        check_epsilon(self.epsilon, outline)
        if self.h0 <= self.h_min:
            raise FrontlabError(f"h0 = {self.h0:g} must be larger than h_min = {self.h_min:g}.")

    def begin(self, ev: Evaluator) -> None:
        """Evaluate the start, choose the penalty and fill the list."""
        if self.constraints == "penalty":
            begin_penalized(ev, self.start, self.epsilon)
            return
        ids = evaluate_start(ev, start_points(ev, self.start))
        if not ev.feasible(ids).any():
            raise FrontlabError(
                "The barrier needs a feasible start, and no start point is feasible. "
                "Give a feasible start, or set constraints=penalty."
            )
        ev.set_penalty(Penalty.barrier(ev.p, ev.tolerance))
        ev.list.reset(ids, ev.scores(ids))

    def begin_alone(self, ev: Evaluator) -> int:
        """For one-point methods: the first start point that no other dominates."""
        self.begin(ev)
        return move_to(ev, int(ev.list.ids.min()))

    def sparsest(self, ev: Evaluator, sizes: ByPoint) -> int:
        """The member beside the widest gap, of those with h above the tolerance."""
        h = sizes[ev.list.ids]
        gaps = np.where(h > self.h_min, widest_gaps(ev.list), -1.0)
        if (widest := gaps.max()) < 0:
            return NO_POINT
        tied = np.flatnonzero(gaps == widest)
        return int(ev.list.ids[tied[h[tied].argmax()]])

    def converged(self) -> str:
        return f"Converged: every stencil size is at most {number_text(self.h_min)}."


@dataclass
class Descent:
    """How a line search along the stencil's descent direction ended."""

    move: str
    scalars: dict[str, float] = field(default_factory=dict)
    direction: Floats | None = None
    gradients: Floats | None = None
    point: int = NO_POINT

    def step(self, centre: int, **scalars: float) -> Step:
        return Step(self.move, centre, scalars | self.scalars, self.direction, self.gradients)


class ImplicitFiltering(DirectSearch):
    citation = MOIF_CITATION
    traces = DirectSearch.traces | {"theta": Trace("Stationarity θ")}

    tau = options.number(
        1e-2,
        "Stationarity threshold",
        "A line search needs θ < −τh, and counts only if α|θ| > τh.",
        bounds=(0, 1),
        symbol="τ",
    )
    gamma = options.number(
        1e-5,
        "Sufficient decrease",
        "The share of the predicted decrease that a step has to achieve.",
        bounds=(0, 1),
        symbol="γ",
    )

    def descend(self, ev: Evaluator, stencil: Stencil) -> Descent:
        """The second half of Algorithm 5: a direction from the stencil, then a search along it."""
        if (jacobian := stencil_jacobian(ev, stencil)) is None:
            return Descent("undetermined")
        x, threshold = ev.x[stencil.centre], self.tau * stencil.h
        theta, v = linear_descent(jacobian, ev.lower - x, ev.upper - x)
        scalars = {"theta": theta, "threshold": threshold}
        if theta >= -threshold:
            return Descent("stationary", scalars, gradients=jacobian)
        alpha, point = self.goldstein(ev, stencil, v, theta)
        scalars |= {"alpha": alpha, "gain": alpha * -theta}
        if alpha * -theta <= threshold:
            return Descent("short", scalars, v, jacobian)
        return Descent("descent", scalars, v, jacobian, point)

    def goldstein(
        self, ev: Evaluator, stencil: Stencil, v: Floats, theta: float
    ) -> tuple[float, int]:
        """Algorithm 6: double α from h while x + αv is in the box and decreases enough."""
        x, z = ev.x[stencil.centre], ev.scores(stencil.centre)
        accepted, alpha = (0.0, NO_POINT), stencil.h
        while in_box(ev, x + alpha * v):
            trial = ev.evaluate_one(x + alpha * v, stencil.centre)
            if not decreases(ev.scores(trial), z, -self.gamma * alpha * theta):
                break
            accepted, alpha = (alpha, trial), 2 * alpha
        return accepted


def descent_moves(failure: str, direction_line: int, search_line: int) -> dict[str, Move]:
    """Captions for the ways in which `descend` gives up, after the stencil's `failure`."""
    return {
        "undetermined": Move(
            direction_line,
            f"{failure} Some coordinate has no usable point on either side, so there is no "
            f"gradient estimate. {SHRINKS}",
        ),
        "stationary": Move(
            direction_line,
            f"{failure} θ = {{theta}} is not below −τh = −{{threshold}}, so no direction promises "
            f"enough. {SHRINKS}",
        ),
        "short": Move(
            search_line,
            "the stencil finds nothing, and the line search (θ = {theta}) ends at α = {alpha}: "
            f"its gain α|θ| = {{gain}} is not above τh = {{threshold}}. {SHRINKS}",
            "line search",
        ),
    }


def decreases(scores: Floats, reference: Floats, amount: float) -> np.ndarray:
    """Whether every objective falls by `amount`, which rounding may not turn into no fall."""
    return np.asarray(((scores <= reference - amount) & (scores < reference)).all(axis=-1))


def first_nondominated(ids: Ints, scores: Floats) -> int:
    return int(ids[nondominated_rows(scores)[0]])


def move_to(ev: Evaluator, point: int) -> int:
    """Make this point the whole list."""
    ev.list.reset(np.array([point]), ev.scores(point)[None])
    return point
