"""Direct MultiSearch, by Custódio, Madeira, Vaz and Vicente (2011)."""

from collections.abc import Iterator

import numpy as np

from frontlab.arrays import Floats
from frontlab.engine import Evaluator, Move, Search, Step, Supports, options
from frontlab.engine.record import NO_POINT
from frontlab.solvers.parts.by_point import ByPoint
from frontlab.solvers.parts.direct_search import (
    LIST_GREW,
    NOTHING_NEW,
    SHRINKS,
    DirectSearch,
    first_nondominated,
    move_to,
)
from frontlab.solvers.parts.starts import START_MOVE
from frontlab.solvers.parts.stencil import poll, random_basis


class Dms(DirectSearch):
    """Direct search on a list of points: poll around the sparsest one, shrink on failure."""

    key = "dms"
    title = "Direct MultiSearch"
    citation = (
        "Custódio, Madeira, Vaz, Vicente: Direct multisearch for multiobjective optimization. "
        "SIAM J. Optim. 21 (2011)"
    )
    supports = Supports(unbounded=True)
    pseudocode = (
        "Start the list with the nondominated start points, each with h = h₀.",
        "While some h is above the tolerance, take the point x beside the widest gap:",
        "  Evaluate x ± h·d for each direction d, and add the nondominated points with this h.",
        "  If the list did not change, shrink the h of x.",
    )
    moves = {
        "start": START_MOVE,
        "poll": Move(3, LIST_GREW),
        "shrink": Move(4, f"{NOTHING_NEW} {SHRINKS}"),
        "move": Move(3, "one of the {trials:stencil point} at h = {h} dominates x, so x moves."),
        "stay": Move(4, f"none of the {{trials:stencil point}} dominates x. {SHRINKS}"),
    }

    directions = options.choice(
        "coordinate",
        ["coordinate", "dense"],
        "Directions",
        "Poll along the axes, or along a fresh random orthonormal basis in each iteration.",
        essential=True,
    )
    single = options.flag(
        False, "One point only", "Keep one point, and move only to a point that dominates it."
    )
    start = options.start("line")

    def search(self, ev: Evaluator) -> Search:
        yield from self.search_alone(ev) if self.single else self.search_front(ev)
        return self.converged()

    def search_front(self, ev: Evaluator) -> Iterator[Step]:
        self.begin(ev)
        sizes = ByPoint()
        sizes[ev.list.ids] = self.h0
        yield Step("start")
        while (centre := self.sparsest(ev, sizes)) != NO_POINT:
            h = sizes[centre]
            stencil = poll(ev, centre, h, self.basis(ev))
            if newcomers := ev.list.insert_many(stencil.ids, stencil.scores):
                sizes[newcomers] = h
                yield Step("poll", centre, {"h": h})
            else:
                sizes[centre] = self.delta * h
                yield Step("shrink", centre, {"h": h, "next_h": self.delta * h})

    def search_alone(self, ev: Evaluator) -> Iterator[Step]:
        centre, h = self.begin_alone(ev), self.h0
        yield Step("start")
        while h > self.h_min:
            stencil, z = poll(ev, centre, h, self.basis(ev)), ev.scores(centre)
            better = (stencil.scores <= z).all(axis=1) & (stencil.scores < z).any(axis=1)
            if better.any():
                step = Step("move", centre, {"h": h})
                centre = move_to(
                    ev, first_nondominated(stencil.ids[better], stencil.scores[better])
                )
            else:
                step = Step("stay", centre, {"h": h, "next_h": self.delta * h})
                h *= self.delta
            yield step

    def basis(self, ev: Evaluator) -> Floats:
        return random_basis(ev) if self.directions == "dense" else np.eye(ev.n)
