"""MOIF-front: Algorithm 7 of Cocchi, Liuzzi, Papini and Sciandrone (2018)."""

import numpy as np

from frontlab.engine import Evaluator, Move, Search, Step, options
from frontlab.engine.record import NO_POINT
from frontlab.solvers.parts.by_point import ByPoint
from frontlab.solvers.parts.direct_search import (
    LIST_GREW,
    NOTHING_NEW,
    SHRINKS,
    Descent,
    ImplicitFiltering,
    descent_moves,
)
from frontlab.solvers.parts.starts import START_MOVE
from frontlab.solvers.parts.stencil import poll


class MoifFront(ImplicitFiltering):
    """Direct search on a list of points, with a line search where steps along the axes fail."""

    key = "moif-front"
    title = "MOIF-front"
    pseudocode = (
        "Start the list with the nondominated start points, each with h = h₀.",
        "While some h is above the tolerance, take the point x beside the widest gap:",
        "  Evaluate the stencil x ± h·eᵢ. If the list takes any point, go on to the next x.",
        "  If h > c_p·h_max, skip the line search and shrink h.",
        "  Estimate gradients from the stencil; find the direction v and its slope θ.",
        "  If θ < −τh, search along v, doubling α from h; insert the result if α|θ| > τh.",
        "  If the list did not change, shrink h.",
    )
    moves = {
        "start": START_MOVE,
        "poll": Move(3, LIST_GREW),
        "skip": Move(
            4,
            f"{NOTHING_NEW} h = {{h}} is above c_p·h_max = {{limit}}, so the line search is "
            "skipped and h shrinks to {next_h}.",
        ),
        "descent": Move(
            6,
            "the stencil finds nothing, but its gradients give a direction with θ = {theta}. The "
            "line search goes α = {alpha} along it; the new point evicts {evicted:point}.",
            "line search",
        ),
        "rejected": Move(
            7,
            "the line search goes α = {alpha} along a direction with θ = {theta}, but the list "
            f"already has a point as good. {SHRINKS}",
            "line search",
        ),
        **descent_moves(NOTHING_NEW, 5, 6),
    }

    c_p = options.number(
        1.0,
        "Purity coefficient",
        "A point may run a line search once its step size h is at most c_p times the largest "
        "in the list: 1 allows the most line searches, and 0 is plain direct search.",
        bounds=(0, 1),
        inclusive=(True, True),
        symbol="c_p",
        essential=True,
    )

    def search(self, ev: Evaluator) -> Search:
        self.begin(ev)
        sizes, axes = ByPoint(), np.eye(ev.n)
        sizes[ev.list.ids] = self.h0
        yield Step("start")
        while (centre := self.sparsest(ev, sizes)) != NO_POINT:
            h = sizes[centre]
            stencil = poll(ev, centre, h, axes)
            if newcomers := ev.list.insert_many(stencil.ids, stencil.scores):
                sizes[newcomers] = h
                yield Step("poll", centre, {"h": h})
                continue

            limit = self.c_p * sizes[ev.list.ids].max()
            descent = self.descend(ev, stencil) if h <= limit else Descent("skip", {"limit": limit})
            if descent.move == "descent":
                if ev.list.insert(descent.point, ev.scores(descent.point)):
                    sizes[descent.point] = descent.scalars["alpha"]
                    yield descent.step(centre, h=h)
                    continue
                # The paper is silent here. With h unchanged, the step would repeat for ever.
                descent.move = "rejected"
            sizes[centre] = self.delta * h
            yield descent.step(centre, h=h, next_h=self.delta * h)
        return self.converged()
