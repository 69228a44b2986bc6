"""BiMADS, after Audet, Savard and Zghal (2008)."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from frontlab.arrays import Floats
from frontlab.engine import Evaluator, Move, Search, Solver, Step, Supports, Trace, options
from frontlab.problem.outline import Outline
from frontlab.solvers.parts.exact_penalty import begin_penalized, check_epsilon, epsilon_option
from frontlab.solvers.parts.mesh import Mesh
from frontlab.solvers.parts.starts import START_MOVE

#: What one search minimises, from a point's two penalised objectives. Compared in order.
Merit = Callable[[Floats], tuple[float, ...]]

# An objective alone gets this many times the evaluations of a search in a gap.
_END_EFFORT = 5
_SHRINKS = "The frame shrinks from {frame} to {next_frame}."


class Bimads(Solver):
    """Two objectives as a series of one-objective mesh searches, each aimed at the widest gap."""

    key = "bimads"
    title = "BiMADS"
    family = "Direct search"
    citation = (
        "After Audet, Savard, Zghal: Multiobjective optimization through a series of "
        "single-objective formulations. SIAM J. Optim. 19 (2008)"
    )
    supports = Supports(integers=True, unbounded=True, max_objectives=2)
    traces = {"frame": Trace("Frame size Δ", log=True)}
    pseudocode = (
        "Start the list with the nondominated start points.",
        "Minimise each objective alone by mesh adaptive direct search (MADS).",
        "Take the x with most room to its neighbours, divided by 1 + its past searches:",
        "  Its neighbours span a box with the worst corner r. Run a short MADS from x",
        "  on φ = −(r₁ − f₁)²·(r₂ − f₂)², which is 0 outside that box.",
        "A MADS poll tries mesh points a frame Δ away until one is better; Δ doubles or halves.",
    )
    moves = {
        "start": START_MOVE,
        "end-better": Move(
            2,
            "minimising objective {objective} alone: trial {trials} at Δ = {frame} is better, "
            "with {value}, so the search moves there.",
        ),
        "end-shrink": Move(
            2,
            "minimising objective {objective} alone: no better value than {value} among "
            f"{{trials:trial}}. {_SHRINKS}",
        ),
        "gap": Move(
            3,
            "this point, with {searches:past visit}, has the best claim. Its neighbours set the "
            "corner r = ({r1}, {r2}), and the next search pushes away from r.",
        ),
        "gap-better": Move(
            5,
            "trial {trials} at Δ = {frame} lies deeper inside the box under r (φ = {value}), so "
            "the search moves there. The list takes {kept} and loses {evicted}.",
        ),
        "gap-shrink": Move(
            6,
            "no lower φ than {value} among {trials:trial}, though the list takes {kept}. "
            + _SHRINKS,
        ),
    }

    effort = options.integer(
        10,
        "Search length",
        "A search in a gap ends after this many trials for each variable, and a search for an "
        f"end of the front after {_END_EFFORT} times as many.",
        essential=True,
    )
    tolerance = options.number(
        1e-9,
        "Smallest frame",
        "A search ends when its frame, as a share of the box, is below this.",
        bounds=(0, 0.1),
        symbol="Δ_min",
    )
    epsilon = epsilon_option()
    start = options.start("centroid")

    def check(self, outline: Outline) -> None:
        super().check(outline)
        check_epsilon(self.epsilon, outline)

    def search(self, ev: Evaluator) -> Search:
        begin_penalized(ev, self.start, self.epsilon)
        mesh = Mesh(ev, self.tolerance)
        searches: Counter[int] = Counter()
        # Each search from a point starts with half the frame of the last, until none is left.
        spent: set[int] = set()
        yield Step("start")
        yield from self.search_ends(ev, mesh, mesh.first_frame)
        while (j := _roomiest(ev, searches, spent)) is not None:
            ids, centre = ev.list.ids, int(ev.list.ids[j])
            before, after = max(j - 1, 0), min(j + 1, len(ids) - 1)
            frame = mesh.frame_between(centre, ids[[before, after]]) / 2 ** searches[centre]
            if len(ids) == 1:
                yield from self.search_ends(ev, mesh, frame)
            else:
                r = np.array([ev.list.values[after, 0], ev.list.values[before, 1]])
                r1, r2 = ev.to_user_signs(r)
                yield Step("gap", centre, {"searches": searches[centre], "r1": r1, "r2": r2})
                yield from self.mads(ev, mesh, centre, frame, partial(_phi, r), self.effort)
            searches[centre] += 1
            if mesh.too_fine(frame / 2):
                spent.add(centre)
        return "Converged: every point's frame has become too small to search."

    def search_ends(self, ev: Evaluator, mesh: Mesh, frame: float) -> Iterator[Step]:
        for objective, place in enumerate((0, -1)):
            merit, effort = partial(_one_first, objective), _END_EFFORT * self.effort
            for step in self.mads(ev, mesh, int(ev.list.ids[place]), frame, merit, effort, "end"):
                value = ev.to_user_signs(np.full(2, step.scalars["value"]))[objective]
                step.scalars |= {"objective": objective + 1, "value": value}
                yield step

    def mads(
        self,
        ev: Evaluator,
        mesh: Mesh,
        centre: int,
        frame: float,
        merit: Merit,
        effort: int,
        aim: str = "gap",
    ) -> Iterator[Step]:
        """One search, a poll a step. Every trial is offered to the list."""
        best, trials_left, lucky = merit(ev.scores(centre)), effort * ev.n, np.zeros(ev.n)
        while trials_left > 0 and not mesh.too_fine(frame):
            winner = None
            for point in mesh.poll(centre, frame, lucky):
                trial, trials_left = ev.evaluate_one(point, centre), trials_left - 1
                ev.list.insert(trial, z := ev.scores(trial))
                if merit(z) < best:
                    winner, best, lucky = trial, merit(z), point - ev.x[centre]
                    break
            scalars = {"frame": frame, "value": best[0]}
            if winner is None:
                frame /= 2
                yield Step(f"{aim}-shrink", centre, scalars | {"next_frame": frame})
            else:
                yield Step(f"{aim}-better", centre, scalars, lucky)
                centre, frame = winner, min(2 * frame, mesh.largest_frame)


def _roomiest(ev: Evaluator, searches: Counter[int], spent: set[int]) -> int | None:
    """The place in the list of the next centre. The ends only count when nothing else does."""
    ids, gaps = ev.list.ids, (np.diff(ev.list.values, axis=0) ** 2).sum(axis=1)
    room = np.zeros(len(ids))
    room[1:-1] = gaps[:-1] + gaps[1:]
    chosen, most = None, (-1.0, 0)
    # Past searches only lower a point's claim, so the scan can stop early.
    for place in np.argsort(-room, kind="stable"):
        if room[place] < most[0]:
            break
        past = searches[point := int(ids[place])]
        if point not in spent and (claim := (room[place] / (past + 1), -past)) > most:
            chosen, most = int(place), claim
    return chosen


def _phi(r: Floats, z: Floats) -> tuple[float]:
    first, second = np.maximum(r - z, 0.0)
    return (0.0 - (first * second) ** 2,)


def _one_first(objective: int, z: Floats) -> tuple[float, float]:
    """Ties go to the other objective, or the search would stop at a dominated minimiser."""
    return z[objective], z[1 - objective]
