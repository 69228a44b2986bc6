"""MOSQP: after Fliege and Vaz (2016)."""

from collections import deque
from collections.abc import Iterator

import numpy as np

from frontlab.arrays import Floats
from frontlab.engine import Evaluator, Move, Search, Step, Supports, Trace, options
from frontlab.engine.evaluator import Jacobian
from frontlab.engine.record import NO_POINT
from frontlab.problem.outline import Outline
from frontlab.solvers.parts.exact_penalty import begin_penalized, check_epsilon, epsilon_option
from frontlab.solvers.parts.gaps import crowding_distances, least_crowded_first
from frontlab.solvers.parts.gradients import NO_GRADIENT, GradientSolver
from frontlab.solvers.parts.sqp import Goal, SqpStep, corrected, damped_bfgs
from frontlab.solvers.parts.starts import START_MOVE

_ALONE = "the SQP step for f{objective} alone"


class Mosqp(GradientSolver):
    """Spreads a list by SQP steps for single objectives, then refines each point by SQP."""

    key = "mosqp"
    title = "MOSQP"
    family = "Constrained descent"
    citation = (
        "After Fliege, Vaz: A method for constrained multiobjective optimization based on SQP "
        "techniques. SIAM J. Optim. 26 (2016)"
    )
    supports = Supports(unbounded=True, gradients=True)
    traces = {
        "length": Trace("Length of the SQP step", log=True),
        "violation": Trace("Violation of the new point", log=True),
    }
    pseudocode = (
        "Start the list with the nondominated start points.",
        "Spread, sweep after sweep. From each list point x not yet visited, for each objective:",
        "  Find the step v that lowers it under the linearised constraints.",
        "  Shrink α until the merit falls enough and the list takes x + αv.",
        "  After each sweep, drop the most crowded points of a list that is too long.",
        "Refine. The list's points x̂ take turns, each until its step vanishes:",
        "  Take an SQP step for min Σ fᵢ(x) subject to F(x) ≤ F(x̂) and g(x) ≤ 0.",
    )
    moves = {
        "start": START_MOVE,
        "no-gradient": Move(2, NO_GRADIENT),
        "no-step": Move(3, f"{_ALONE} is zero: nearby, the constraints allow no lower value."),
        "spread": Move(
            4,
            f"{_ALONE} has length {{length}}. At α = {{alpha}} the merit falls enough; the list "
            "takes the point and loses {evicted}.",
            "line search",
        ),
        "rejected": Move(
            4,
            f"{_ALONE} has length {{length}}, but none of {{trials:trial}} along it both lowers "
            "the merit and is new to the list.",
            "line search",
        ),
        "thin": Move(
            5, "sweep {sweep} ends. The list drops {evicted:crowded point} and keeps {size}."
        ),
        "refine": Move(
            7,
            "refining step {number} for this point has length {length}. With α = {alpha} the sum "
            "of the objectives changes by {change}.",
            "line search",
        ),
        "refined": Move(
            6, "the step promises a gain of only {gain}, so this point is stationary and done."
        ),
        "infeasible": Move(
            6, "no step lowers the linearised violations, so this point stays infeasible."
        ),
        "stalled": Move(
            7,
            "none of {trials:trial} along a step of length {length} lowers the merit, so this "
            "point is left as it is.",
            "line search",
        ),
    }

    start = options.start("centroid+line")
    max_points = options.integer(
        100,
        "List size",
        "The list is thinned to this many points.",
        bounds=(2, None),
        essential=True,
    )
    sweeps = options.integer(
        20,
        "Spreading sweeps",
        "Refining begins after this many, or sooner if no point is left to visit.",
        bounds=(0, None),
        essential=True,
    )
    refine_steps = options.integer(
        50, "Refining steps", "The most SQP steps for one point.", bounds=(0, None)
    )
    hessian = options.choice(
        "bfgs",
        ["bfgs", "identity"],
        "Hessian when refining",
        "Learn the curvature from the steps, or use the identity as the spreading stage does.",
    )
    epsilon = epsilon_option()

    def check(self, outline: Outline) -> None:
        super().check(outline)
        check_epsilon(self.epsilon, outline)

    def search(self, ev: Evaluator) -> Search:
        begin_penalized(ev, self.start, self.epsilon)
        self.thin(ev)
        yield Step("start")
        yield from self.spread_list(ev)
        # In turns, so that a budget that runs out has served the whole front.
        turns = deque(self.refine(ev, x) for x in least_crowded_first(ev.list).tolist())
        while turns:
            if (step := next(turns[0], None)) is None:
                turns.popleft()
            else:
                turns.rotate(-1)
                yield step
        return "Converged: every point of the list has been refined."

    def spread_list(self, ev: Evaluator) -> Iterator[Step]:
        visited: set[int] = set()
        for sweep in range(1, self.sweeps + 1):
            candidates = least_crowded_first(ev.list).tolist()
            if len(candidates) == self.max_points:
                # Thinning would drop the offspring of the others, and refining needs the budget.
                candidates = candidates[: ev.m + len(candidates) // 4]
            if not (fresh := [x for x in candidates if x not in visited]):
                return
            visited.update(fresh)
            for x in fresh:
                if x in ev.list:
                    yield from self.spread(ev, x)
            self.thin(ev)
            yield Step("thin", scalars={"sweep": sweep})

    def thin(self, ev: Evaluator) -> None:
        ids, values = ev.list.ids, ev.list.values
        # One at a time, or both of two close neighbours would go and leave a hole.
        while len(ids) > self.max_points:
            stay = np.arange(len(ids)) != crowding_distances(values).argmin()
            ids, values = ids[stay], values[stay]
        ev.list.reset(ids, values)

    def spread(self, ev: Evaluator, x: int) -> Iterator[Step]:
        if (jacobian := self.jacobian(ev, x)) is None:
            yield Step("no-gradient", x)
            return
        for objective, goal in enumerate(map(Goal, np.eye(ev.m))):
            step = goal.step(ev, x, jacobian)
            scalars = {"objective": objective + 1.0}
            if step.slope >= -self.tolerance:
                yield Step("no-step", x, scalars, gradients=jacobian.f)
                continue
            move, scalars["length"] = "rejected", float(np.linalg.norm(step.v))
            for alpha, z in self.merit_steps(ev, x, jacobian, goal, step):
                if ev.list.insert(z, ev.scores(z)):
                    move, scalars = "spread", scalars | _arrival(ev, z, alpha)
                    break
            yield Step(move, x, scalars, step.v, jacobian.f)

    def refine(self, ev: Evaluator, x: int) -> Iterator[Step]:
        """SQP on min Σ f_i with F ≤ F(x̂) and g ≤ 0, one step at a time."""
        # No feasible point need be as good as an infeasible x̂, so feasibility comes first.
        goal, hessian = Goal(np.zeros(ev.m)), np.eye(ev.n)
        last: tuple[int, Jacobian, Floats] | None = None
        for number in range(1, self.refine_steps + 1):
            if (jacobian := self.jacobian(ev, x)) is None:
                yield Step("no-gradient", x)
                return
            if last is not None and self.hessian == "bfgs":
                before, old, multipliers = last
                change = goal.lagrangian(jacobian, multipliers) - goal.lagrangian(old, multipliers)
                hessian = damped_bfgs(hessian, ev.x[x] - ev.x[before], change)
            if goal.ceiling is None and ev.feasible(x):
                goal, hessian = Goal(np.ones(ev.m), ev.f[x].copy()), np.eye(ev.n)
            step = goal.step(ev, x, jacobian, hessian)
            if step.slope >= (-self.tolerance if ev.feasible(x) else 0.0):
                move = "refined" if ev.feasible(x) else "infeasible"
                yield Step(move, x, {"gain": abs(step.slope)}, gradients=jacobian.f)
                return
            scalars = {"number": number, "length": float(np.linalg.norm(step.v))}
            alpha, z = next(self.merit_steps(ev, x, jacobian, goal, step), (0.0, NO_POINT))
            if z == NO_POINT:
                yield Step("stalled", x, scalars, step.v, jacobian.f)
                return
            members = np.append(ev.list.ids[ev.list.ids != x], z)
            ev.list.reset(members, ev.scores(members))
            scalars |= _arrival(ev, z, alpha) | {"change": (ev.f[z] - ev.f[x]).sum()}
            yield Step("refine", x, scalars, step.v, jacobian.f)
            last, x = (x, jacobian, step.multipliers), z

    def merit_steps(
        self, ev: Evaluator, x: int, jacobian: Jacobian, goal: Goal, step: SqpStep
    ) -> Iterator[tuple[float, int]]:
        """Each backtracked α at which the goal's ℓ1 merit falls enough, and its point."""
        here = goal.merit(ev, x, step)
        for alpha in self.backtracking(self.first_step):
            if (z := ev.evaluate_one(ev.x[x] + alpha * step.v, x)) == x:
                return
            z = corrected(ev, z, x, jacobian.g)
            if here > goal.merit(ev, z, step) <= here + self.gamma * alpha * step.slope:
                yield alpha, z


def _arrival(ev: Evaluator, point: int, alpha: float) -> dict[str, float]:
    return {"alpha": alpha} | ({"violation": ev.violation[point]} if ev.p else {})
