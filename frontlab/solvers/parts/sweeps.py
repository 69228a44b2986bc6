"""What DFMO and DFMOINT have in common: options, the penalty, and the continuous sweep."""

from collections.abc import Generator, Iterator

import numpy as np

from frontlab.arrays import Floats, Mask
from frontlab.engine import Evaluator, Move, Penalty, Preview, Solver, Step, Trace, options
from frontlab.engine.step import number_text
from frontlab.errors import FrontlabError
from frontlab.problem.outline import Outline
from frontlab.solvers.parts.by_point import ByPoint
from frontlab.solvers.parts.directions import Sphere, completed_basis
from frontlab.solvers.parts.exact_penalty import begin_penalized, check_epsilon, epsilon_option
from frontlab.solvers.parts.expansion import ContinuousRule, line_search
from frontlab.solvers.parts.gaps import crowding_distances
from frontlab.solvers.parts.schedules import SCHEDULES, shrinkage

#: The place of a step among a point's steps, and a direction that uses it.
Line = tuple[int, Floats]

# Besides the extreme points, a selective sweep visits this many and this share of the list.
_FEWEST, _SHARE = 10, 0.02
_PREVIEWED = 30
# Shrinking ε costs no evaluation, so with no feasible point anywhere it could go on for ever.
_LAST_TIGHTENING = 1000


def sweep_moves(search_line: int, shrink_line: int, penalty_line: int) -> dict[str, Move]:
    moves = {
        "tighten": Move(
            penalty_line,
            "no list point is feasible after this sweep, so ε shrinks from {previous} to "
            "{epsilon}. Scored again, the list loses {evicted:point} and keeps {size}.",
            "penalty update",
        )
    }
    for kind, noun in {"axes": "coordinate direction", "dense": "dense direction"}.items():
        success = (
            f"with steps up to α = {{alpha}}, {{successes}} of {{directions:{noun}}} "
            "{successes:gives|give} an acceptable trial. The longest accepted step is {longest}; "
            "the list takes {kept:point} and loses {evicted}."
        )
        moved = " A new point dominated x, so the search went on from there."
        moves[kind] = Move(search_line, success, "line search")
        moves[f"{kind}-move"] = Move(search_line, success + moved, "line search")
        moves[f"{kind}-fail"] = Move(
            shrink_line,
            f"along {{directions:{noun}}}, no trial is acceptable: the list is as good "
            "already, to within γα². The steps shrink, the largest from {alpha} to {next_alpha}.",
        )
    return moves


class LineSearchSweeps(Solver):
    family = "Derivative-free line search"
    traces = {
        "alpha": Trace("Step size α", log=True),
        "feasible_share": Trace("Feasible share of the list"),
        "epsilon": Trace("Penalty parameter ε", log=True),
    }

    directions = options.choice(
        "both",
        ["both", "coordinate", "dense"],
        "Directions",
        "Search along the axes, along a new orthonormal basis in each sweep, or both; only "
        "dense directions can follow a constraint or a kink that lies across the axes.",
        essential=True,
    )
    epsilon = epsilon_option()
    epsilon_schedule = options.choice(
        "constant",
        SCHEDULES,
        "ε schedule",
        "How ε shrinks over the sweeps k that end with no feasible point in the list: as ε·rᵏ, "
        "as ε/(k+1)ᵖ, or not at all.",
        essential=True,
        needs="constraints",
    )
    epsilon_rate = options.number(
        0.5,
        "ε rate",
        "Each sweep without a feasible point multiplies ε by this.",
        bounds=(0, 1),
        symbol="r",
        essential=True,
        when={"epsilon_schedule": ["geometric"]},
        needs="constraints",
    )
    epsilon_power = options.number(
        2.0,
        "ε power",
        "After k sweeps without a feasible point, ε is divided by (k+1) to this power.",
        symbol="p",
        essential=True,
        when={"epsilon_schedule": ["harmonic"]},
        needs="constraints",
    )
    sweep = options.choice(
        "selective",
        ["selective", "plain"],
        "Sweep",
        "Visit only the least crowded points and follow each improvement at once, or search "
        "from every point as in the paper, which spends the budget on the first few sweeps.",
    )
    first_step = options.number(
        10.0,
        "Largest first step",
        "A variable's first step is a tenth of its range, but at most this.",
        symbol="α₀",
    )
    gamma = options.number(
        1e-6,
        "Sufficient decrease",
        "A trial at step α has to beat each list point by γα² in some objective.",
        symbol="γ",
    )
    theta = options.number(
        0.5, "Shrink factor", "A failure multiplies the step by this.", bounds=(0, 1), symbol="θ"
    )
    delta = options.number(
        0.5,
        "Expansion factor",
        "An expansion divides the step by this.",
        bounds=(0, 0.99),
        symbol="δ",
    )
    alpha_min = options.number(
        1e-9, "Smallest step", "A step this small is not tried any more.", symbol="α_min"
    )
    start = options.start("centroid+line")

    def check(self, outline: Outline) -> None:
        super().check(outline)
        check_epsilon(self.epsilon, outline)
        if self.first_step <= self.alpha_min:
            raise FrontlabError(
                f"first_step = {self.first_step:g} must be larger than "
                f"alpha_min = {self.alpha_min:g}."
            )

    def preview(self) -> Preview | None:
        if self.epsilon_schedule == "constant":
            return None
        first = 1e-3 if self.epsilon is None else np.min(self.epsilon)
        shares = [self.epsilon_share(k) for k in range(_PREVIEWED + 1)]
        return Preview("ε after k sweeps without a feasible point", first * np.array(shares))

    def epsilon_share(self, k: int) -> float:
        return shrinkage(self.epsilon_schedule, k, self.epsilon_rate, self.epsilon_power)

    def first_steps(self, widths: Floats) -> Floats:
        return np.minimum(self.first_step, widths / 10)

    def converged(self) -> str:
        return f"Converged: every step size is at most {number_text(self.alpha_min)}."


class Sweeps:
    """The state of one run: ε, and each list point's steps in the continuous variables."""

    def __init__(self, ev: Evaluator, method: LineSearchSweeps) -> None:
        self.ev, self.method, self.selective = ev, method, method.sweep == "selective"
        self.rule = ContinuousRule(method.gamma, method.delta)
        self.first_epsilon = self.epsilon = begin_penalized(ev, method.start, method.epsilon)
        self.infeasible_sweeps = 0

        self.axes = np.eye(ev.n)[~ev.integer]
        first = method.first_steps((ev.upper - ev.lower)[~ev.integer])
        # One variable has no direction but its axis.
        dense = method.directions != "coordinate" and len(first) > 1
        self.sphere = Sphere(ev, len(first)) if dense else None
        #: A step for each axis, then one for the dense directions; 0 for those not in use.
        self.steps = ByPoint(len(first) + 1)
        self.steps[ev.list.ids] = np.append(
            first * (method.directions != "dense" or not dense), first.mean() if dense else 0.0
        )

    def unfinished(self) -> Mask:
        """Which list points have a step left to try."""
        return np.asarray(self.steps[self.ev.list.ids].max(axis=1) > self.method.alpha_min)

    def centres(self, eligible: Mask) -> list[int]:
        """The points that a sweep visits, even if they leave the list before their turn."""
        members = self.ev.list
        crowding = crowding_distances(members.values)[eligible]
        order = np.argsort(-crowding, kind="stable")
        if self.selective:
            order = order[: np.isinf(crowding).sum() + _FEWEST + int(_SHARE * len(order))]
        return list(members.ids[eligible][order].tolist())

    def continuous_sweep(self) -> Iterator[Step]:
        if not (eligible := self.unfinished()).any():
            return
        along_axes, dense = list(enumerate(self.axes)), []
        if self.sphere is not None:
            basis = completed_basis(self.sphere.draw(1)[0]) @ self.axes
            dense = [(len(basis), direction) for direction in basis]
        for centre in self.centres(eligible):
            moved = yield from self.visit(centre, "axes", along_axes)
            # While the axes still lead downhill, dense directions would only double the cost.
            if not moved:
                yield from self.visit(centre, "dense", dense)

    def visit(self, centre: int, kind: str, lines: list[Line]) -> Generator[Step, None, bool]:
        """Search along each direction in turn. Says whether the search left the centre."""
        ev, steps, least = self.ev, self.steps[centre].tolist(), self.method.alpha_min
        if not (lines := [line for line in lines if steps[line[0]] > least]):
            return False
        failed = {slot for slot, _ in lines}
        alpha = max(steps[slot] for slot in failed)
        origin, successes, longest = centre, 0, 0.0
        for slot, direction in lines:
            if found := line_search(ev, origin, direction, steps[slot], self.rule):
                successes, longest = successes + 1, max(longest, found[-1].alpha)
                failed.discard(slot)
            for point, reached in found:
                self.inherit(point, centre)
                self.steps[point] = steps
                self.steps[point][slot] = reached
                if self.selective and all((ev.scores(point) <= ev.scores(origin)).tolist()):
                    origin = point
                    # The dense directions share one step, which has to last the whole basis.
                    steps[slot] = reached if kind == "axes" else steps[slot]
        self.steps[centre][list(failed)] *= self.method.theta

        scalars = {"alpha": alpha, "directions": len(lines)} | self.constraint_traces()
        if successes:
            move = kind if origin == centre else f"{kind}-move"
            yield Step(move, centre, scalars | {"successes": successes, "longest": longest})
        else:
            yield Step(f"{kind}-fail", centre, scalars | {"next_alpha": self.method.theta * alpha})
        return origin != centre

    def inherit(self, point: int, centre: int) -> None:
        self.steps[point] = self.steps[centre]

    def tighten(self) -> Iterator[Step]:
        """Shrink ε by the schedule, if the list holds no feasible point."""
        ev = self.ev
        if self.method.epsilon_schedule == "constant" or ev.feasible(ev.list.ids).any():
            return
        self.infeasible_sweeps = min(self.infeasible_sweeps + 1, _LAST_TIGHTENING)
        epsilon = self.first_epsilon * self.method.epsilon_share(self.infeasible_sweeps)
        penalty = Penalty.exact(epsilon)
        if (epsilon < self.epsilon).any() and np.isfinite(penalty(ev.g[ev.list.ids])).all():
            previous, self.epsilon = self.epsilon, epsilon
            ev.set_penalty(penalty)
            yield Step("tighten", scalars={"previous": previous.min()} | self.constraint_traces())

    def constraint_traces(self) -> dict[str, float]:
        ev = self.ev
        if not ev.p:
            return {}
        feasible = np.count_nonzero(ev.feasible(ev.list.ids))
        return {"feasible_share": feasible / len(ev.list), "epsilon": self.epsilon.min()}
