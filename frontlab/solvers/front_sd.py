"""Front steepest descent: Algorithms 3 to 5 of Cocchi, Liuzzi, Lucidi and Sciandrone (2020)."""

from collections import deque
from collections.abc import Generator

from frontlab.engine import Evaluator, Move, Search, Step, Supports, options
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
from frontlab.solvers.parts.unconstrained import STATIONARY, Unconstrained

#: The directions that a point can still search, each with the step to try next.
Searches = list[tuple[Ray, float]]
_ALONG = f"the steepest direction for {SUBSET} has θ = {{value}}."
_LIST = "The list takes {kept:point} and loses {evicted}."


class FrontSd(Unconstrained):
    """Steepest descent on a list of points, for all objectives and for each subset of them."""

    key = "front-sd"
    title = "Front steepest descent"
    supports = Supports(constraints=False, unbounded=True, gradients=True)
    pseudocode = (
        "Start the list with the nondominated start points.",
        "Sweep the list again and again. For each x that is still in it, take its gradients;",
        "  for each subset I of the objectives in which no list point dominates x:",
        "    Find the steepest direction v for I, and its value θ. If θ is zero, skip I.",
        "    A step α is rejected if a list point, lowered by γα|θ|, beats x + αv in all of I.",
        "    If α = Δ is rejected, shrink α until it is not; insert that point.",
        "    Else insert it; with extrapolation, grow α until rejected and insert the good ones.",
    )
    moves = {
        "start": START_MOVE,
        "no-gradient": Move(2, f"{NO_GRADIENT} It stays in the list."),
        "stationary": Move(4, STATIONARY),
        "backtrack": SubsetSearch(
            6, f"{_ALONG} The list rejects longer steps, and accepts α = {{alpha}}. {_LIST}"
        ),
        "exhausted": SubsetSearch(
            6,
            f"{_ALONG} The list rejects every step down to α = {{min_step}}, so this direction "
            "is finished.",
        ),
        "first-step": SubsetSearch(
            7, f"{_ALONG} The first step α = {{alpha}} is accepted. {_LIST}"
        ),
        "extrapolate": SubsetSearch(
            7,
            f"{_ALONG} The first step is accepted, and so are longer ones up to α = {{alpha}}. "
            f"{_LIST}",
        ),
    }

    subsets = options.choice(
        "all",
        ["all", "full"],
        "Subsets of objectives",
        "Search for every subset of the objectives, which spreads the list "
        "(FRONT-INCREMENTAL-SD), or only for the full set (FRONT-SD).",
        essential=True,
    )
    line_search = options.choice(
        "extrapolation",
        ["extrapolation", "standard"],
        "Line search",
        "Also try longer steps when the first is accepted, keeping several, or only backtrack.",
        essential=True,
    )

    def search(self, ev: Evaluator) -> Search:
        self.begin(ev)
        subsets = all_subsets(ev) if self.subsets == "all" else [tuple(range(ev.m))]
        yield Step("start")
        # A queue gives the paper's sweeps without the points that have nothing left to search.
        queue: deque[tuple[int, Searches | None]] = deque((x, None) for x in ev.list.ids.tolist())
        while queue:
            x, searches = queue.popleft()
            if x not in ev.list:
                continue
            if searches is None:
                searches = yield from self.directions(ev, x, subsets)
            later: Searches = []
            for ray, first in searches:
                if x not in ev.list or dominated_in(ev, x, ray.subset):
                    continue
                move, steps = self.search_along(ev, ray, first)
                if not steps:
                    yield ray.step(move, value=ray.theta, min_step=self.min_step)
                    continue
                queue.extend((z, None) for _, z in steps if ev.list.insert(z, ev.f[z]))
                # The list only improves, so it will never accept this step or a longer one again.
                later.append((ray, self.delta * min(first, steps[0][0])))
                yield ray.step(move, value=ray.theta, alpha=steps[-1][0])
            if later:
                queue.append((x, later))
        return (
            f"{self.exhausted()} This method leaves holes in the front; front-descent fills them."
        )

    def directions(
        self, ev: Evaluator, x: int, subsets: list[Subset]
    ) -> Generator[Step, None, Searches]:
        if (gradients := self.gradients(ev, x)) is None:
            yield Step("no-gradient", x)
            return []
        rays = [
            steepest_ray(ev, x, gradients, "l2", subset)
            for subset in subsets
            if not dominated_in(ev, x, subset)
        ]
        if rays[0].theta >= -self.tolerance:
            yield rays[0].step("stationary", tolerance=self.tolerance)
        return [(ray, self.first_step) for ray in rays if ray.theta < -self.tolerance]

    def search_along(
        self, ev: Evaluator, ray: Ray, first: float
    ) -> tuple[str, list[tuple[float, int]]]:
        """Algorithms 4 and 5: the move's name, and the steps to keep with their points."""
        for alpha in self.backtracking(first):
            if not self.rejected(ev, ray, alpha, trial := ray.trial(ev, alpha)):
                break
        else:
            return "exhausted", []
        if alpha < self.first_step:
            return "backtrack", [(alpha, trial)]
        kept = []
        while self.line_search == "extrapolation":
            longer = alpha / self.delta
            # Beyond α = 1 the box may bend the path, and in the end stop it.
            if (further := ray.trial(ev, longer)) == trial:
                break
            if self.rejected(ev, ray, longer, further):
                break
            margin = self.gamma * (longer - alpha) * ray.theta
            if not all(ev.f[further, i] < ev.f[trial, i] + margin for i in ray.subset):
                kept.append((alpha, trial))
            alpha, trial = longer, further
        # As printed, Algorithm 5 drops the last step and may so return none at all.
        return "extrapolate" if alpha > first else "first-step", [*kept, (alpha, trial)]

    def rejected(self, ev: Evaluator, ray: Ray, alpha: float, trial: int) -> bool:
        raised = ev.f[trial] - self.gamma * alpha * ray.theta
        # Rounding can swallow the margin, and a tie must not pass for progress.
        return ev.list.beats(raised, ray.subset) or ev.list.covers(ev.f[trial])


def dominated_in(ev: Evaluator, member: int, subset: Subset) -> bool:
    """Whether another member dominates this one when only the subset's objectives count."""
    if len(subset) == ev.m:
        return False
    z = ev.f[member]
    if ev.list.beats(z, subset):
        return True
    values, own = ev.list.values[:, subset], z[list(subset)]
    return bool((values[(values <= own).all(axis=1)] < own).any())
