"""What the step inspector says about `auto`."""

from frontlab.engine import Move
from frontlab.solvers.parts.starts import START_MOVE

PSEUDOCODE = (
    "Start from the centre, two corners and a Latin hypercube.",
    "Repeat: take turns among these moves, with shares set by their recent hypervolume gains.",
    "  Stencil: fit parabolas through x ± h·eᵢ, and jump to their bottoms.",
    "  Descent: take quasi-Newton steps towards an end of the front, or along the diagonal.",
    "  Scan: sample each variable's range, hop between valleys, and combine the best values.",
    "  Fill: interpolate between known points, where the list has holes.",
    "  Breed: change a few variables, cross two points, or add the difference of two others.",
    "  Repair: take Newton steps from promising infeasible points to the constraints' edge.",
    "Once half of a finite space is known, evaluate the rest and stop.",
)

_KEPT = "The list keeps {kept}."


def _scheduled(line: int, caption: str, line_search: bool = False) -> Move:
    caption += f" {_KEPT} This move has {{share:.0%}} of the evaluations at present."
    return Move(line, caption, "line search" if line_search else None)


MOVES = {
    "start": START_MOVE,
    "stencil": _scheduled(
        3,
        "parabolas through the stencil at h = {h} of each range suggest where every variable "
        "is best, and x jumps there: {trials:trial} in all.",
    ),
    "descent": _scheduled(
        4,
        "finite differences at x give a quasi-Newton step. The search along it gets closer to "
        "its goal by {progress}, where the front is 1 wide.",
        line_search=True,
    ),
    "descent-stuck": _scheduled(4, "the finite differences at x lead to no better point."),
    "scan": _scheduled(
        5,
        "one at a time, {variables:variable} of x {variables:takes|take} {samples} values from "
        "the whole range. The best values are then tried together.",
    ),
    "scan-valleys": _scheduled(
        5,
        "the scan found ripples along {variables:variable}, so it descends into three valleys "
        "of each, and then into the one that their floors slope down to.",
    ),
    "scan-polish": _scheduled(
        5, "the scan closes in on the best value of each variable, with {trials:trial}."
    ),
    "fill": _scheduled(6, "lines across the widest holes of the list give {trials:trial}."),
    "interpolate": _scheduled(
        6, "lines through members with similar variables give {trials:trial}."
    ),
    "chart": _scheduled(
        6,
        "{positions:variable} {positions:seems|seem} to set the place along the front. A spline "
        "through finished points predicts the others, for {trials:trial}.",
    ),
    "mutation": _scheduled(7, "one variable changes in each of {trials:point}."),
    "crossover": _scheduled(7, "crossing pairs of good points gives {trials:trial}."),
    "differential": _scheduled(7, "adding differences of good points gives {trials:trial}."),
    "repair": _scheduled(
        8, "Newton steps carry {points:infeasible point} towards the feasible set."
    ),
    "wander": _scheduled(7, "short steps in a few variables at once give {trials:trial}."),
    "exhaust": Move(9, f"few points are left, so all are tried: {{trials}} now. {_KEPT}"),
}
