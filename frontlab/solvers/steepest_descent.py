"""Steepest descent: Algorithms 1 and 2 of Cocchi, Liuzzi, Lucidi and Sciandrone (2020)."""

from functools import partial

from frontlab.engine import Evaluator, Search, Step, Supports
from frontlab.solvers.parts.direct_search import move_to
from frontlab.solvers.parts.starts import START_MOVE
from frontlab.solvers.parts.unconstrained import OnePointDescent, one_point_moves


class SteepestDescent(OnePointDescent):
    """Follows the direction that lowers all objectives fastest, to one stationary point."""

    key = "steepest-descent"
    title = "Steepest descent"
    supports = Supports(constraints=False, unbounded=True, gradients=True, front=False)
    pseudocode = (
        "Start from one point x. Repeat:",
        "  Find the direction v whose worst slope over the objectives is lowest; θ is its value.",
        "  If θ is zero, stop: x is Pareto-stationary.",
        "  Shrink α from Δ until every objective falls enough; move to x + αv.",
    )
    moves = {"start": START_MOVE, **one_point_moves(2)}

    def search(self, ev: Evaluator) -> Search:
        self.begin(ev)
        x = move_to(ev, int(ev.list.ids.min()))
        yield Step("start")
        return (yield from self.descend(ev, x, partial(move_to, ev)))
