"""What ALAMO and FRONT-ALAMO have in common: 𝓛 = F + (τ/2) Σ max(0, g_i + μ_i/τ)²."""

from collections.abc import Generator
from dataclasses import dataclass
from typing import Any

import numpy as np

from frontlab.arrays import Floats
from frontlab.engine import Evaluator, Move, Penalty, Preview, Step, Trace, options
from frontlab.engine.record import NO_POINT
from frontlab.errors import FrontlabError
from frontlab.problem.outline import Outline
from frontlab.solvers.parts.gradients import (
    GradientSolver,
    direction_option,
    min_step_option,
    steepest_ray,
)
from frontlab.solvers.parts.schedules import SCHEDULES, shrinkage

#: Outer iterations without a new point after which τ, μ and ε are taken to be of no more help.
PATIENCE = 100
_PREVIEW_ITERATIONS = 25
_NEXT = "The largest multiplier is now μ = {mu}, and the next descents stop at ε = {epsilon}."


@dataclass
class Outer:
    """What changes from one outer iteration to the next."""

    epsilon: float
    tau: float
    mu: Floats
    k: int = 0
    #: ‖V‖: how far the list is from feasibility and complementarity.
    residual: float = np.inf

    def report(self, ev: Evaluator, move: str, **scalars: float) -> Step:
        scalars |= {"k": self.k, "epsilon": self.epsilon}
        if ev.p:
            violation = ev.violation[ev.list.ids].max(initial=0.0)
            scalars |= {"tau": self.tau, "mu": self.mu.max(), "violation": violation}
        return Step(move, scalars=scalars)


@dataclass(frozen=True)
class Arrival:
    """Where an inner descent ended and why: "reached", "capped", "stalled" or "no-gradient"."""

    point: int
    why: str
    #: The last step of the descent, which the caller completes and yields.
    step: Step


def inner_steps_option(default: int) -> Any:
    doc = "A descent that has not reached θ ≥ −ε after this many steps stops there."
    return options.integer(default, "Inner steps", doc, bounds=(0, None))


class AugmentedLagrangian(GradientSolver):
    family = "Constrained descent"
    citation = (
        "Cocchi, Lapucci, Mansueto: Pareto front approximation through a multi-objective "
        "augmented Lagrangian method. EURO J. Comput. Optim. 9 (2021)"
    )
    traces = {
        "epsilon": Trace("Tolerance εₖ", log=True),
        "tau": Trace("Penalty τ", log=True),
        "mu": Trace("Largest multiplier μ"),
        "violation": Trace("Largest violation in the list", log=True),
    }

    schedule = options.choice(
        "geometric",
        SCHEDULES,
        "ε schedule",
        "How the descents' tolerance falls with the outer iteration k: ε₀·rᵏ, ε₀/(k + 1)ᵖ, or "
        "not at all. A large ε spends the budget on many points, a small one on accurate points.",
        essential=True,
    )
    epsilon0 = options.number(
        10.0,
        "First tolerance",
        "In the first outer iteration, a descent stops once θ ≥ −ε₀.",
        symbol="ε₀",
        essential=True,
    )
    rate = options.number(
        0.5,
        "Geometric rate",
        "Each outer iteration multiplies ε by this.",
        bounds=(0, 1),
        symbol="r",
        essential=True,
        when={"schedule": ["geometric"]},
    )
    power = options.number(
        2.0,
        "Harmonic power",
        "ε falls as 1/(k + 1) to this power.",
        symbol="p",
        essential=True,
        when={"schedule": ["harmonic"]},
    )
    tau0 = options.number(
        1.0,
        "First penalty",
        "The weight of the squared violations at the start.",
        symbol="τ₀",
        essential=True,
        needs="constraints",
    )
    rho = options.number(
        2.0,
        "Penalty growth",
        "τ is multiplied by this when the constraints do not improve enough.",
        bounds=(1, None),
        symbol="ρ",
        essential=True,
        needs="constraints",
    )
    sigma = options.number(
        0.9,
        "Required progress",
        "τ stays as it is only if the residual ‖V‖ falls to this share of its last value.",
        bounds=(0, 1),
        symbol="σ",
        needs="constraints",
    )
    tau_max = options.number(
        1e8,
        "Largest penalty",
        "τ grows no further: a steep penalty leaves room only for tiny steps.",
        symbol="τ_max",
        needs="constraints",
    )
    mu0 = options.number(
        0.0,
        "First multiplier",
        "Every constraint's multiplier at the start.",
        inclusive=(True, False),
        symbol="μ₀",
        needs="constraints",
    )
    mu_max = options.number(
        1e4,
        "Largest multiplier",
        "Multipliers are cut off here; 0 gives a plain quadratic penalty.",
        inclusive=(True, False),
        symbol="μ̄",
        needs="constraints",
    )
    inner_steps = inner_steps_option(100)
    direction = direction_option("linf", ["linf", "l2"])
    min_step = min_step_option(1e-7)

    def check(self, outline: Outline) -> None:
        super().check(outline)
        for first, most in (("tau0", "tau_max"), ("mu0", "mu_max")):
            if (value := getattr(self, first)) > (limit := getattr(self, most)):
                raise FrontlabError(f"{first} = {value:g} must be at most {most} = {limit:g}.")

    def preview(self) -> Preview:
        return Preview("Tolerance εₖ", np.array([*map(self.epsilon, range(_PREVIEW_ITERATIONS))]))

    def epsilon(self, k: int) -> float:
        return float(self.epsilon0 * shrinkage(self.schedule, k, self.rate, self.power))

    def begin_outer(self, ev: Evaluator) -> Outer:
        """Evaluate the start and fill the list under the first 𝓛."""
        ids = self.begin(ev)
        outer = Outer(self.epsilon(0), self.tau0, np.full(ev.p, self.mu0))
        ev.set_penalty(Penalty.augmented(outer.tau, outer.mu))
        ev.list.reset(ids, ev.scores(ids))
        if not len(ev.list):
            raise FrontlabError(
                "The penalty overflows at every start point. Scale the constraints."
            )
        return outer

    def gradients(self, ev: Evaluator, point: int) -> Floats | None:
        """Of 𝓛, from the stored Jacobians of F and g: a new τ or μ costs no evaluation."""
        if (found := self.jacobian(ev, point)) is None:
            return None
        if (penalty := ev.penalty) is None:
            return found.f
        pull = 2 * penalty.weights * np.maximum(ev.g[point] + penalty.shifts, 0.0)
        gradients: Floats = found.f + pull @ found.g
        return gradients if np.isfinite(gradients).all() else None

    def descend(self, ev: Evaluator, x: int, epsilon: float) -> Generator[Step, None, Arrival]:
        """Algorithm 1 on 𝓛, until θ ≥ −ε."""
        epsilon = max(epsilon, self.tolerance)
        for steps in range(self.inner_steps):
            if (gradients := self.gradients(ev, x)) is None:
                return Arrival(x, "no-gradient", Step("", x))
            ray = steepest_ray(ev, x, gradients, self.direction)
            if ray.theta >= -epsilon:
                return Arrival(x, "reached", ray.step("", target=epsilon))
            alpha, z = self.armijo(ev, ray)
            if z == NO_POINT:
                return Arrival(x, "stalled", ray.step("", min_step=self.min_step))
            self.arrive(ev, x := z)
            yield ray.step("descent", alpha=alpha, target=epsilon, inner=steps + 1)
        return Arrival(x, "capped", Step("", x, {"inner": self.inner_steps}))

    def arrive(self, ev: Evaluator, point: int) -> None:
        """Is told each point of an inner descent."""

    def update(self, ev: Evaluator, outer: Outer) -> Step:
        """Lines 17 to 24 of Algorithm 3, once for the whole list, and the next ε."""
        outer.k += 1
        outer.epsilon = self.epsilon(outer.k)
        if not ev.p:
            outer.residual = 0.0
            return outer.report(ev, "next")
        g, tau, mu, before = ev.g[ev.list.ids], outer.tau, outer.mu, outer.residual
        worst = g.max(axis=0)
        outer.residual = float(np.linalg.norm(np.minimum(-worst, mu / tau)))
        outer.mu = np.clip(mu + tau * worst, 0.0, self.mu_max)
        scalars = {"residual": outer.residual, "old_tau": tau}
        if outer.residual > self.sigma * before:
            move, scalars["required"] = "slow", self.sigma * before
        else:
            move = "pushed" if ((g < 0) & (mu + tau * g > 0)).any() else "hold"
        if move != "hold":
            outer.tau = min(self.rho * tau, self.tau_max)
            move = move if outer.tau > tau else "at-cap"
        ev.set_penalty(Penalty.augmented(outer.tau, outer.mu))
        return outer.report(ev, move, **scalars)


#: Why a descent ended, as the opening of a caption.
ENDINGS = {
    "reached": "θ = {theta} is not below −ε = −{target}, so the descent ends.",
    "capped": "the descent ends at its limit of {inner:step}.",
    "stalled": "θ = {theta}, but no step down to α = {min_step} lowers all of 𝓛, so the descent "
    "ends.",
    "no-gradient": "the derivatives are not finite here, so the descent ends.",
}


def lagrangian_moves(descent_line: int, update_line: int) -> dict[str, Move]:
    """Captions for `descend` and `update`. The update takes two lines of pseudocode."""
    ends = "outer iteration {k} ends with the residual ‖V‖ = {residual}"
    grows = f"so τ grows from {{old_tau}} to {{tau}}. {_NEXT}"
    updates = {
        "hold": f"{ends}, which is progress enough, so τ stays {{tau}}. {_NEXT}",
        "slow": f"{ends}, above the required {{required}}, {grows}",
        "pushed": f"{ends}. The multipliers push a point that is already feasible, {grows}",
        "at-cap": f"{ends}. τ should grow, but is at its limit of {{tau}}. {_NEXT}",
    }
    return {
        "start": Move(
            1, "the run begins with {trials:point}; the list keeps {size}, and ε = {epsilon}."
        ),
        "descent": Move(
            descent_line,
            "θ = {theta} is below −ε = −{target}, so the descent goes on: its step number "
            "{inner} lowers all of 𝓛 with α = {alpha}.",
            "line search",
        ),
        "next": Move(
            update_line,
            "outer iteration {k} ends. Without constraints only ε changes: the next descents "
            "stop at {epsilon}.",
            "penalty update",
        ),
        **{name: Move(update_line + 1, text, "penalty update") for name, text in updates.items()},
    }
