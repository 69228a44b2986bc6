"""Front descent: after Lapucci and Mansueto (2023)."""

from collections.abc import Generator, Iterator

from frontlab.engine import Evaluator, Move, Search, Step, Supports
from frontlab.engine.record import NO_POINT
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
from frontlab.solvers.parts.starts import START_MOVE
from frontlab.solvers.parts.unconstrained import STATIONARY, Unconstrained, one_point_moves

#: The partial directions that a point can still search, each with the steps not yet tried.
Searches = list[tuple[Ray, Iterator[float]]]
_ALONG = f"the steepest direction for {SUBSET} has θ = {{slope}}."


class FrontDescent(Unconstrained):
    """Steepest descent on a list that spreads from every point, so that the front has no holes."""

    key = "front-descent"
    title = "Front descent"
    citation = (
        "Lapucci, Mansueto: Improved front steepest descent for multi-objective optimization. "
        "Oper. Res. Lett. 51 (2023)"
    )
    supports = Supports(constraints=False, unbounded=True, gradients=True)
    pseudocode = (
        "Start the list with the nondominated start points.",
        "Sweep the list again and again, least crowded first. For each x that is still in it:",
        "  Find the steepest direction v for all objectives, and its value θ.",
        "  If θ is zero, let z = x.",
        "  Else shrink α from Δ until every objective falls enough; z = x + αv replaces x.",
        "  For each smaller subset of the objectives that has a descent direction v at z:",
        "    Shrink α until no list point is as good as z + αv; insert that point.",
    )
    moves = {
        "start": START_MOVE,
        **one_point_moves(3),
        "no-gradient": Move(3, f"{NO_GRADIENT} It stays in the list."),
        "stationary": Move(4, f"{STATIONARY} It can still spread the list."),
        "spread": SubsetSearch(
            7,
            f"{_ALONG} At α = {{alpha}} it reaches a point that nothing in the list dominates. "
            "The list takes it and loses {evicted:point}.",
        ),
        "exhausted": SubsetSearch(
            7,
            f"{_ALONG} The list covers every trial down to α = {{min_step}}, so this direction "
            "is finished.",
        ),
    }

    def search(self, ev: Evaluator) -> Search:
        self.begin(ev)
        partial = all_subsets(ev)[1:]
        yield Step("start")
        # Points that cannot descend any further, with what they can still search.
        settled: dict[int, Searches] = {}
        while sweep := [x for x in least_crowded_first(ev.list).tolist() if settled.get(x, True)]:
            for x in sweep:
                if x not in ev.list:
                    continue
                z = x if x in settled else (yield from self.improve(ev, x))
                searches = settled.get(z) or self.partial_searches(ev, z, partial)
                yield from self.spread(ev, z, searches)
                if z == x:
                    settled[z] = searches
        return self.exhausted()

    def improve(self, ev: Evaluator, x: int) -> Generator[Step, None, int]:
        """One Armijo step for all objectives. Gives the new point, or x if there is none."""
        if (gradients := self.gradients(ev, x)) is None:
            yield Step("no-gradient", x)
            return x
        ray = steepest_ray(ev, x, gradients, "l2")
        if ray.theta >= -self.tolerance:
            yield ray.step("stationary", tolerance=self.tolerance)
            return x
        alpha, z = self.armijo(ev, ray)
        if z == NO_POINT:
            yield ray.step("stalled", min_step=self.min_step)
            return x
        ev.list.insert(z, ev.f[z])
        yield ray.step("descent", alpha=alpha)
        return z

    def partial_searches(self, ev: Evaluator, z: int, subsets: list[Subset]) -> Searches:
        if not subsets or (gradients := self.gradients(ev, z)) is None:
            return []
        rays = [steepest_ray(ev, z, gradients, "l2", subset) for subset in subsets]
        return [
            (ray, self.backtracking(self.first_step)) for ray in rays if ray.theta < -self.tolerance
        ]

    def spread(self, ev: Evaluator, z: int, searches: Searches) -> Iterator[Step]:
        """Insert one point along each direction, and remove the searches that find none."""
        for ray, steps in searches.copy():
            if z not in ev.list:
                return
            # What the list covers it will always cover, so a search resumes where it stopped.
            for alpha in steps:
                if ev.list.insert(trial := ray.trial(ev, alpha), ev.f[trial]):
                    yield ray.step("spread", alpha=alpha)
                    break
            else:
                searches[:] = [search for search in searches if search[0] is not ray]
                yield ray.step("exhausted", min_step=self.min_step)
