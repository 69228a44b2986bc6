"""MULTI-START-SD: the baseline of Cocchi, Liuzzi, Lucidi and Sciandrone (2020)."""

from collections.abc import Iterator

from frontlab.engine import Evaluator, Move, Search, Step, Supports, options
from frontlab.solvers.parts.starts import evaluate_start, latin_hypercube, start_points
from frontlab.solvers.parts.unconstrained import OnePointDescent, one_point_moves


class MultistartSd(OnePointDescent):
    """Steepest descent from one random point after another; the best results form the front."""

    key = "multistart-sd"
    title = "Multistart steepest descent"
    supports = Supports(constraints=False, unbounded=True, gradients=True)
    pseudocode = (
        "While budget is left, take the next start point x, or a random one. Repeat:",
        "  Find the direction v whose worst slope over the objectives is lowest; θ is its value.",
        "  If θ is zero, go on to the next start.",
        "  Shrink α from Δ until every objective falls enough; move to x + αv and list it.",
    )
    moves = {
        "start": Move(1, "descent number {descent} begins. The list has {size:point}."),
        "failed": Move(1, "start point number {descent} cannot be evaluated, so it is skipped."),
        **one_point_moves(2),
    }

    start = options.start("random")
    max_steps = options.integer(
        100, "Steps from each start", "A descent that is still going after this many is left."
    )

    def search(self, ev: Evaluator) -> Search:
        def offer(point: int) -> None:
            ev.list.insert(point, ev.f[point])

        for number, x in enumerate(self.starts(ev), 1):
            if ev.failed[x]:
                yield Step("failed", scalars={"descent": number})
                continue
            offer(x)
            yield Step("start", x, {"descent": number})
            yield from self.descend(ev, x, offer, self.max_steps)
        return "The start points are used up."

    def starts(self, ev: Evaluator) -> Iterator[int]:
        """The chosen start points and then random ones, each evaluated when its turn comes."""
        points = start_points(ev, self.start)
        yield int(evaluate_start(ev, points[:1])[0])
        yield from map(ev.evaluate_one, points[1:])
        while True:
            yield ev.evaluate_one(latin_hypercube(ev, 1)[0])
