"""What DFMO and DFMOINT have in common: options, the penalty, and the continuous sweep."""

from collections.abc import Iterator

import numpy as np

from frontlab.arrays import Floats, Ints, Mask
from frontlab.engine import Evaluator, Move, Penalty, Preview, Solver, Step, Trace, options
from frontlab.engine.step import number_text
from frontlab.problem.outline import Outline
from frontlab.solvers.parts.by_point import ByPoint
from frontlab.solvers.parts.directions import Sphere, completed_basis
from frontlab.solvers.parts.exact_penalty import begin_penalized, check_epsilon, epsilon_option
from frontlab.solvers.parts.expansion import ContinuousRule, Found, acceptable, expand
from frontlab.solvers.parts.gaps import crowding_distances
from frontlab.solvers.parts.schedules import SCHEDULES, shrinkage

_PREVIEWED = 30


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
        moves[kind] = Move(
            search_line,
            f"with steps up to α = {{alpha}}, {{successes}} of {{directions:{noun}}} "
            "{successes:gives|give} an acceptable trial. Expanding reaches α = {longest}; the "
            "list takes {kept:point} and loses {evicted}.",
            "line search",
        )
        moves[f"{kind}-fail"] = Move(
            shrink_line,
            f"along {{directions:{noun}}}, the list matches all of {{trials:trial}} to within "
            "γα². The step α shrinks from {alpha} to {next_alpha}.",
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
        "Visit only the least crowded points, or every point as in the paper, which spends the "
        "budget on the first few sweeps.",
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

    def preview(self) -> Preview:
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
        self.ev, self.method = ev, method
        self.rule = ContinuousRule(method.gamma, method.delta)
        self.first_epsilon = self.epsilon = begin_penalized(ev, method.start, method.epsilon)
        self.infeasible_sweeps = 0

        self.axes = np.eye(ev.n)[~ev.integer]
        first = method.first_steps((ev.upper - ev.lower)[~ev.integer])
        # One variable has no direction but its axis.
        dense = method.directions != "coordinate" and len(first) > 1
        self.sphere = Sphere(len(first), ev.rng) if dense else None
        #: A step for each axis, then one for the dense directions; 0 for those not in use.
        self.steps = ByPoint(len(first) + 1)
        self.steps[ev.list.ids] = np.append(
            first * (method.directions != "dense" or not dense), first.mean() if dense else 0.0
        )

    def largest_steps(self, ids: Ints) -> Floats:
        return np.asarray(self.steps[ids].max(axis=1))

    def unfinished(self) -> Mask:
        """Which list points have a step left to try."""
        return self.largest_steps(self.ev.list.ids) > self.method.alpha_min

    def centres(self, eligible: Mask) -> Iterator[int]:
        """The points that one sweep visits, chosen as it begins."""
        members = self.ev.list
        crowding = crowding_distances(members.values)[eligible]
        order = np.argsort(-crowding, kind="stable")
        chosen = members.ids[eligible][order].tolist()
        if self.method.sweep == "plain":
            yield from chosen
            return
        ends = int(np.isinf(crowding).sum())
        yield from (point for point in chosen[: ends + 1 + len(chosen) // 10] if point in members)

    def continuous_sweep(self) -> Iterator[Step]:
        eligible = self.unfinished()
        if not eligible.any():
            return
        if self.method.sweep == "selective":
            largest = self.largest_steps(self.ev.list.ids)
            eligible &= largest >= largest.max() / 10
        bases = [("axes", self.axes, np.arange(len(self.axes)))]
        if self.sphere is not None:
            basis = completed_basis(self.sphere.draw(1)[0]) @ self.axes
            bases.append(("dense", basis, np.full(len(basis), len(basis))))
        for centre in self.centres(eligible):
            for kind, basis, slots in bases:
                live = self.steps[centre][slots] > self.method.alpha_min
                if live.any():
                    yield self.visit(centre, kind, basis[live], slots[live])

    def visit(self, centre: int, kind: str, basis: Floats, slots: Ints) -> Step:
        """Search along each row of the basis, or else its negative, with the step in its slot."""
        steps = self.steps[centre].copy()
        alphas = steps[slots]
        found = self.search_lines(centre, basis, alphas)
        failed = np.ones(len(steps), bool)
        failed[slots[list(found)]] = False
        shrunk = steps.copy()
        shrunk[slots[failed[slots]]] *= self.method.theta
        self.steps[centre] = shrunk
        for row, points in found.items():
            for point, alpha in points:
                self.inherit(point, centre)
                self.steps[point][slots[row]] = alpha
        alpha = alphas.max()
        scalars = {"alpha": alpha, "directions": len(basis)} | self.constraint_traces()
        if not found:
            return Step(f"{kind}-fail", centre, scalars | {"next_alpha": self.method.theta * alpha})
        longest = max(alpha for points in found.values() for _, alpha in points)
        return Step(kind, centre, scalars | {"successes": len(found), "longest": longest})

    def search_lines(self, centre: int, basis: Floats, alphas: Floats) -> dict[int, list[Found]]:
        """The points inserted, by row of the basis."""
        ev, found = self.ev, {}
        rows = np.arange(len(basis))
        for sign in (1, -1):
            points = ev.space.confine(ev.x[centre] + sign * alphas[rows, None] * basis[rows])
            moved = (points != ev.x[centre]).any(axis=1)
            ids, tried = ev.evaluate(points[moved], centre), rows[moved]
            levels = self.rule.gamma * alphas[tried] ** 2
            if not len(ids):
                continue
            hopeful = ~ev.list.covers_each(ev.scores(ids) + levels[:, None])
            for row, point in zip(tried[hopeful].tolist(), ids[hopeful].tolist(), strict=True):
                first = Found(point, float(alphas[row]))
                if acceptable(ev, point, self.rule.level(first.alpha)) and (
                    inserted := expand(ev, centre, sign * basis[row], first, self.rule)
                ):
                    found[row] = inserted
            rows = np.array([row for row in rows.tolist() if row not in found], np.int64)
        return found

    def inherit(self, point: int, centre: int) -> None:
        self.steps[point] = self.steps[centre]

    def tighten(self) -> Iterator[Step]:
        """Shrink ε by the schedule, if the list holds no feasible point."""
        ev = self.ev
        if self.method.epsilon_schedule == "constant" or ev.feasible(ev.list.ids).any():
            return
        self.infeasible_sweeps += 1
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
