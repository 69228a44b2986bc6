"""FRONT-ALAMO: Algorithm 3 of Cocchi, Lapucci and Mansueto (2021)."""

from collections.abc import Generator, Iterator
from dataclasses import replace
from itertools import islice
from math import ceil

from frontlab.engine import Evaluator, Move, Search, Step, Supports, options
from frontlab.solvers.parts.gaps import least_crowded_first
from frontlab.solvers.parts.gradients import (
    NO_GRADIENT,
    SUBSET,
    Ray,
    Subset,
    SubsetSearch,
    all_subsets,
    steepest_ray,
)
from frontlab.solvers.parts.lagrangian import (
    ENDINGS,
    PATIENCE,
    AugmentedLagrangian,
    inner_steps_option,
    lagrangian_moves,
)

_ALONG = f"the steepest direction of 𝓛 for {SUBSET} has θ = {{value}}."
_OUTCOMES = {
    "kept": "The list takes the point and loses {evicted}.",
    "dropped": "The list already has a point as good.",
}


class FrontAlamo(AugmentedLagrangian):
    """Steepest descent on a list of points, with constraints in an augmented Lagrangian."""

    key = "front-alamo"
    title = "FRONT-ALAMO"
    supports = Supports(unbounded=True, gradients=True)
    pseudocode = (
        "Start the list. 𝓛 adds (τ/2)·Σ max(0, gᵢ + μᵢ/τ)² to every objective.",
        "For k = 0, 1, …: filter the list under 𝓛. For each of its least crowded points x,",
        "  for each subset I of the objectives that has a descent direction v for 𝓛 at x:",
        "    Shrink α from Δ until 𝓛 falls enough in I; let z = x + αv.",
        "    While θ(z) < −εₖ, move z by a steepest descent step on all of 𝓛.",
        "    Insert z. If a list point is as good, retry once with a shorter α.",
        "  Move each multiplier μᵢ by τ times the list's worst gᵢ, and lower ε.",
        "  Raise τ if the residual ‖V‖ fell too little, or μ pushes a point that is feasible.",
    )
    moves = {
        **lagrangian_moves(5, 7),
        "no-gradient": Move(2, f"{NO_GRADIENT} It stays in the list."),
        "no-direction": Move(3, "no subset of the objectives has a descent direction at x."),
        "explore": SubsetSearch(
            4, f"{_ALONG} The step α = {{alpha}} gives the start of a descent."
        ),
        "exhausted": SubsetSearch(4, f"{_ALONG} It gives the list no new point."),
        **{
            f"{why}-{outcome}": Move(6, f"{ending} {sentence}")
            for why, ending in ENDINGS.items()
            for outcome, sentence in _OUTCOMES.items()
        },
    }

    inner_steps = inner_steps_option(3)
    share = options.number(
        0.25,
        "Share explored",
        "Each outer iteration explores this share of the list, least crowded first; the paper "
        "explores all of it.",
        bounds=(0, 1),
        inclusive=(False, True),
    )
    exploration = options.choice(
        "retry",
        ["retry", "once"],
        "Exploring step",
        "If the list drops the result of an exploring step, retry with a shorter step that lands "
        "in a gap, or try only once, as the paper does.",
    )

    def search(self, ev: Evaluator) -> Search:
        outer = self.begin_outer(ev)
        subsets = all_subsets(ev)
        yield outer.report(ev, "start")
        # Points whose exploration under the present 𝓛 added nothing.
        barren: set[int] = set()
        idle = 0
        while idle < PATIENCE and len(ev.list):
            known, tau, mu = len(ev), outer.tau, outer.mu
            if not (sweep := self.sweep(ev, barren)):
                if ev.feasible(ev.list.ids).any():
                    return "Converged: exploring from the list gives no new point."
                return (
                    "Stuck: the list is infeasible and no descent leads away from it. "
                    "A larger tau0 or another start may help."
                )
            tried: set[int] = set()
            for x in sweep:
                if x not in ev.list:
                    continue
                if not (yield from self.explore(ev, x, subsets, outer.epsilon, tried)):
                    barren.add(x)
            yield self.update(ev, outer)
            if tau != outer.tau or (mu != outer.mu).any():
                barren.clear()
            idle = idle + 1 if len(ev) == known else 0
        return f"Stopped: {PATIENCE} outer iterations in a row gave no new point."

    def sweep(self, ev: Evaluator, barren: set[int]) -> list[int]:
        """The points to explore in this outer iteration."""
        # The ends are the least crowded, and must not use up the share of a short list.
        count = ev.m + ceil(self.share * len(ev.list))
        chosen = [x for x in least_crowded_first(ev.list).tolist() if x not in barren][:count]
        # The worst point sets μ and τ for all. Were it never visited, τ would grow for nothing.
        worst = int(ev.list.ids[ev.violation[ev.list.ids].argmax()])
        if not (ev.feasible(worst) or worst in chosen or worst in barren):
            chosen.append(worst)
        return chosen

    def explore(
        self, ev: Evaluator, x: int, subsets: list[Subset], epsilon: float, tried: set[int]
    ) -> Generator[Step, None, bool]:
        """Lines 7 to 15 of Algorithm 3. Says whether the list took a point.

        `tried` has the starts of this outer iteration's descents, which would end the same again.
        """
        if (gradients := self.gradients(ev, x)) is None:
            yield Step("no-gradient", x)
            return False
        norm, tolerance = self.direction, self.tolerance
        rays = [steepest_ray(ev, x, gradients, norm, subset) for subset in subsets]
        if not (rays := [ray for ray in rays if ray.theta < -tolerance]):
            yield Step("no-direction", x, gradients=gradients)
        fruitful = False
        for ray in rays:
            for alpha, z in self.departures(ev, ray):
                if z in tried:
                    continue
                tried.add(z)
                yield ray.step("explore", value=ray.theta, alpha=alpha)
                arrival = yield from self.descend(ev, z, epsilon)
                kept = ev.list.insert(arrival.point, ev.scores(arrival.point))
                yield replace(arrival.step, move=f"{arrival.why}-{'kept' if kept else 'dropped'}")
                if kept:
                    fruitful = True
                    break
            else:
                yield ray.step("exhausted", value=ray.theta)
        return fruitful

    def departures(self, ev: Evaluator, ray: Ray) -> Iterator[tuple[float, int]]:
        """The Armijo step and, should the list drop what comes of it, one shorter step."""
        steps = self.armijo_steps(ev, ray, self.first_step)
        yield from islice(steps, 1)
        # The Armijo step for one objective tends to land on its minimum, wherever it starts.
        # On its own it would give the list its two ends and nothing between them.
        if self.exploration == "retry":
            yield from islice(((a, z) for a, z in steps if not ev.list.covers(ev.scores(z))), 1)
