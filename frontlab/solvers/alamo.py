"""ALAMO: the augmented Lagrangian of Cocchi, Lapucci and Mansueto (2021) on one point."""

from dataclasses import replace

from frontlab.engine import Evaluator, Move, Search, Supports
from frontlab.engine.step import number_text
from frontlab.solvers.parts.direct_search import move_to
from frontlab.solvers.parts.lagrangian import (
    ENDINGS,
    PATIENCE,
    AugmentedLagrangian,
    lagrangian_moves,
)


class Alamo(AugmentedLagrangian):
    """Steepest descent on an augmented Lagrangian, to one feasible stationary point."""

    key = "alamo"
    title = "ALAMO"
    supports = Supports(unbounded=True, gradients=True, front=False)
    pseudocode = (
        "Start from one point x. 𝓛 adds (τ/2)·Σ max(0, gᵢ + μᵢ/τ)² to every objective.",
        "For k = 0, 1, …: while θ < −εₖ, take a steepest descent step on 𝓛.",
        "  The descent has ended. Stop if x is feasible and can get no more stationary.",
        "  Move each multiplier μᵢ by τ·gᵢ(x), and lower ε.",
        "  Raise τ if the residual ‖V‖ fell too little, or μ pushes x although it is feasible.",
    )
    moves = {
        **lagrangian_moves(2, 4),
        **{why: Move(3, ending) for why, ending in ENDINGS.items()},
    }

    def search(self, ev: Evaluator) -> Search:
        outer = self.begin_outer(ev)
        x = move_to(ev, int(ev.list.ids.min()))
        yield outer.report(ev, "start")
        idle = 0
        while idle < PATIENCE:
            arrival = yield from self.descend(ev, x, outer.epsilon)
            idle = idle + 1 if arrival.point == x else 0
            x = arrival.point
            yield replace(arrival.step, move=arrival.why)
            if arrival.why == "no-gradient":
                return "Stopped: the derivatives at the last point are not finite."
            yield self.update(ev, outer)
            if not len(ev.list):
                return "Stopped: the penalty overflows."
            theta = arrival.step.scalars.get("theta", -float("inf"))
            if outer.residual <= ev.tolerance and theta >= -self.tolerance:
                return f"Converged: the point is Pareto-stationary (θ = {number_text(theta)})."
            if outer.residual <= ev.tolerance and arrival.why == "stalled":
                return (
                    f"Converged: the point is feasible, and with θ = {number_text(theta)} no step "
                    f"of at least {number_text(self.min_step)} improves it."
                )
        return (
            f"Stopped: the point has not moved for {PATIENCE} outer iterations; ε is now "
            f"{number_text(outer.epsilon)}."
        )

    def arrive(self, ev: Evaluator, point: int) -> None:
        move_to(ev, point)
