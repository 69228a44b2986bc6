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
from frontlab.solvers.parts.sqp import SqpStep, corrected, damped_bfgs, sqp_step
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
        20, "Spreading sweeps", "Refining begins after this many.", bounds=(0, None), essential=True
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

        visited: set[int] = set()
        for sweep in range(1, self.sweeps + 1):
            if not (
                fresh := [x for x in least_crowded_first(ev.list).tolist() if x not in visited]
            ):
                break
            visited.update(fresh)
            for x in fresh:
                if x in ev.list:
                    yield from self.spread(ev, x)
            self.thin(ev)
            yield Step("thin", scalars={"sweep": sweep})

        # In turns, so that a budget that runs out has served the whole front.
        turns = deque(self.refine(ev, x) for x in least_crowded_first(ev.list).tolist())
        while turns:
            if (step := next(turns[0], None)) is None:
                turns.popleft()
            else:
                turns.rotate(-1)
                yield step
        return "Converged: every point of the list has been refined."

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
        box = ev.lower - ev.x[x], ev.upper - ev.x[x]
        for objective, weights in enumerate(np.eye(ev.m)):
            step = sqp_step(jacobian.f[objective], ev.g[x], jacobian.g, *box)
            scalars = {"objective": objective + 1.0}
            if step.slope >= -self.tolerance:
                yield Step("no-step", x, scalars, gradients=jacobian.f)
                continue
            move, scalars["length"] = "rejected", float(np.linalg.norm(step.v))
            for alpha, z in self.merit_steps(ev, x, step, jacobian.g, weights):
                if ev.list.insert(z, ev.scores(z)):
                    move, scalars = "spread", scalars | _arrival(ev, z, alpha)
                    break
            yield Step(move, x, scalars, step.v, jacobian.f)

    def refine(self, ev: Evaluator, x: int) -> Iterator[Step]:
        """SQP on min Σ f_i with F ≤ F(x̂) and g ≤ 0, one step at a time."""
        ones, hessian, ceiling = np.ones(ev.m), np.eye(ev.n), None
        last: tuple[int, Jacobian, Floats] | None = None
        for number in range(1, self.refine_steps + 1):
            if (jacobian := self.jacobian(ev, x)) is None:
                yield Step("no-gradient", x)
                return
            if last is not None and self.hessian == "bfgs":
                before, old, multipliers = last
                change = _lagrangian(jacobian, multipliers) - _lagrangian(old, multipliers)
                hessian = damped_bfgs(hessian, ev.x[x] - ev.x[before], change)
            # No feasible point need be as good as an infeasible x̂, so feasibility comes first.
            if ceiling is None and ev.feasible(x):
                ceiling = ev.f[x].copy()
            values = _constraints(ev, x, ceiling)
            rows = np.concatenate([jacobian.g, jacobian.f])[: len(values)]
            gradient = jacobian.f.sum(axis=0) * (ceiling is not None)
            box = ev.lower - ev.x[x], ev.upper - ev.x[x]
            step = sqp_step(gradient, values, rows, *box, hessian)
            if step.slope >= -self.tolerance * bool(ev.feasible(x)):
                yield Step("refined", x, {"gain": abs(step.slope)}, gradients=jacobian.f)
                return
            scalars = {"number": number, "length": float(np.linalg.norm(step.v))}
            weights = ones * (ceiling is not None)
            steps = self.merit_steps(ev, x, step, jacobian.g, weights, ceiling)
            alpha, z = next(steps, (0.0, NO_POINT))
            if z == NO_POINT:
                yield Step("stalled", x, scalars, step.v, jacobian.f)
                return
            members = np.append(ev.list.ids[ev.list.ids != x], z)
            ev.list.reset(members, ev.scores(members))
            scalars |= _arrival(ev, z, alpha) | {"change": (ev.f[z] - ev.f[x]).sum()}
            yield Step("refine", x, scalars, step.v, jacobian.f)
            last, x = None if ceiling is None else (x, jacobian, step.multipliers), z

    def merit_steps(
        self,
        ev: Evaluator,
        x: int,
        step: SqpStep,
        rows: Floats,
        weights: Floats,
        ceiling: Floats | None = None,
    ) -> Iterator[tuple[float, int]]:
        """Each backtracked α at which the ℓ1 merit of weights·F falls enough, and its point."""
        here = step.merit(weights @ ev.f[x], _constraints(ev, x, ceiling))
        for alpha in self.backtracking(self.first_step):
            if (z := ev.evaluate_one(ev.x[x] + alpha * step.v, x)) == x:
                return
            z = corrected(ev, z, x, rows)
            there = step.merit(weights @ ev.f[z], _constraints(ev, z, ceiling))
            if here > there <= here + self.gamma * alpha * step.slope:
                yield alpha, z


def _constraints(ev: Evaluator, point: int, ceiling: Floats | None) -> Floats:
    """g, followed by F − F(x̂) if there is a ceiling."""
    return ev.g[point] if ceiling is None else np.concatenate([ev.g[point], ev.f[point] - ceiling])


def _lagrangian(jacobian: Jacobian, multipliers: Floats) -> Floats:
    """The gradient of the refining problem's Lagrangian."""
    of_g, of_f = np.split(multipliers, [len(jacobian.g)])
    gradient: Floats = (1 + of_f) @ jacobian.f + of_g @ jacobian.g
    return gradient


def _arrival(ev: Evaluator, point: int, alpha: float) -> dict[str, float]:
    return {"alpha": alpha} | ({"violation": ev.violation[point]} if ev.p else {})
