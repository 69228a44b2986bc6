"""What the steepest descent methods have in common."""

from collections.abc import Callable, Generator
from itertools import count

from frontlab.engine import Evaluator, Move, Step, Trace
from frontlab.engine.record import NO_POINT
from frontlab.engine.step import number_text
from frontlab.errors import FrontlabError
from frontlab.problem.outline import Outline
from frontlab.solvers.parts.gradients import (
    NO_GRADIENT,
    GradientSolver,
    direction_option,
    steepest_ray,
)

FRONT_SD_CITATION = (
    "Cocchi, Liuzzi, Lucidi, Sciandrone: On the convergence of steepest descent methods for "
    "multiobjective optimization. Comput. Optim. Appl. 77 (2020)"
)
STATIONARY = (
    "θ = {theta} is not below −{tolerance}: no direction lowers all objectives at once, so x is "
    "Pareto-stationary."
)


class Unconstrained(GradientSolver):
    family = "Steepest descent"
    citation = FRONT_SD_CITATION
    traces = {"theta": Trace("Stationarity θ"), "alpha": Trace("Step α", log=True)}

    def exhausted(self) -> str:
        return (
            "Converged: no point of the list has a descent direction left that gives a new point "
            f"with a step of at least {number_text(self.min_step)}."
        )


class OnePointDescent(Unconstrained):
    direction = direction_option("l2", ["l2", "linf", "box"])

    def check(self, outline: Outline) -> None:
        super().check(outline)
        if self.direction == "box" and (outline.upper - outline.lower == float("inf")).any():
            raise FrontlabError(
                f"direction=box needs finite bounds on every variable of {outline.name}. "
                "Use l2 or linf."
            )

    def descend(
        self, ev: Evaluator, x: int, arrive: Callable[[int], object], most: int | None = None
    ) -> Generator[Step, None, str]:
        """Algorithm 1, for at most `most` steps. `arrive` is told each new point."""
        for _ in count() if most is None else range(most):
            if (gradients := self.gradients(ev, x)) is None:
                yield Step("no-gradient", x)
                return "Stopped: the derivatives at the last point are not finite."
            ray = steepest_ray(ev, x, gradients, self.direction)
            if ray.theta >= -self.tolerance:
                yield ray.step("stationary", tolerance=self.tolerance)
                return f"Converged: the point is Pareto-stationary (θ = {number_text(ray.theta)})."
            alpha, x = self.armijo(ev, ray)
            if x == NO_POINT:
                yield ray.step("stalled", min_step=self.min_step)
                return (
                    f"Stalled: θ = {number_text(ray.theta)}, but no step of at least "
                    f"{number_text(self.min_step)} lowers every objective."
                )
            arrive(x)
            yield ray.step("descent", alpha=alpha)
        return "The steps are used up."


def one_point_moves(direction_line: int) -> dict[str, Move]:
    """Captions for `descend`, whose three lines of pseudocode begin at this one."""
    return {
        "no-gradient": Move(direction_line, NO_GRADIENT),
        "stationary": Move(direction_line + 1, STATIONARY),
        "descent": Move(
            direction_line + 2,
            "the gradients give a direction that lowers all objectives, with θ = {theta}. After "
            "{trials:trial} the step α = {alpha} lowers each enough, and x moves there.",
            "line search",
        ),
        "stalled": Move(
            direction_line + 2,
            "θ = {theta} promises a descent, but none of {trials:trial} down to α = {min_step} "
            "lowers every objective. The function may have a kink or noise here.",
            "line search",
        ),
    }
