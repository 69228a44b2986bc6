"""MOIF: Algorithms 4 and 5 of Cocchi, Liuzzi, Papini and Sciandrone (2018)."""

import numpy as np

from frontlab.engine import Evaluator, Move, Search, Step, Supports
from frontlab.solvers.parts.direct_search import (
    ImplicitFiltering,
    decreases,
    descent_moves,
    first_nondominated,
    move_to,
)
from frontlab.solvers.parts.starts import START_MOVE
from frontlab.solvers.parts.stencil import poll


class Moif(ImplicitFiltering):
    """Implicit filtering towards one Pareto-stationary point, without derivatives."""

    key = "moif"
    title = "MOIF"
    supports = Supports(front=False)
    pseudocode = (
        "Start from one point x, with h = h₀.",
        "While h is above the tolerance, evaluate the stencil x ± h·eᵢ:",
        "  If a point lowers every objective by γh, move there.",
        "  Else estimate gradients from the stencil; find the direction v and its slope θ.",
        "  If θ < −τh, search along v, doubling α from h; move if α|θ| > τh.",
        "  If x did not move, shrink h.",
    )
    moves = {
        "start": START_MOVE,
        "move": Move(
            3,
            "{better} of the {trials:stencil point} at h = {h} {better:lowers|lower} every "
            "objective by γh = {margin}, so x moves to the first that no other dominates.",
        ),
        "descent": Move(
            5,
            "the stencil finds nothing, but its gradients give a direction with θ = {theta}. "
            "The line search goes α = {alpha} along it, and x moves there.",
            "line search",
        ),
        **descent_moves("none of the {trials:stencil point} lowers every objective.", 4, 5),
    }

    def search(self, ev: Evaluator) -> Search:
        centre, h, axes = self.begin_alone(ev), self.h0, np.eye(ev.n)
        yield Step("start")
        while h > self.h_min:
            stencil = poll(ev, centre, h, axes)
            better = decreases(stencil.scores, ev.scores(centre), self.gamma * h)
            if better.any():
                chosen = first_nondominated(stencil.ids[better], stencil.scores[better])
                step = Step(
                    "move", centre, {"h": h, "better": better.sum(), "margin": self.gamma * h}
                )
                centre = move_to(ev, chosen)
            elif (descent := self.descend(ev, stencil)).move == "descent":
                step = descent.step(centre, h=h)
                centre = move_to(ev, descent.point)
            else:
                step = descent.step(centre, h=h, next_h=self.delta * h)
                h *= self.delta
            yield step
        return self.converged()
