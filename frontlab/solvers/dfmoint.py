"""DFMOINT, by Liuzzi and Lucidi: Algorithms 1 to 4."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass

import numpy as np

from frontlab.arrays import Floats, Mask
from frontlab.engine import Evaluator, Move, Search, Step, Supports, Trace, options
from frontlab.solvers.parts.directions import PrimitiveDirections
from frontlab.solvers.parts.expansion import Found, IntegerRule, acceptable, expand
from frontlab.solvers.parts.starts import START_MOVE
from frontlab.solvers.parts.sweeps import LineSearchSweeps, Sweeps, sweep_moves

_NO_LUCK = "after {trials:integer trial}, no whole step is acceptable by ξ = {xi}"


class Dfmoint(LineSearchSweeps):
    """DFMO with integer variables, which move in whole steps along a growing set of directions."""

    key = "dfmoint"
    title = "DFMOINT"
    citation = (
        "Liuzzi, Lucidi: A derivative-free approach to mixed integer constrained multiobjective "
        "nonsmooth black-box optimization"
    )
    supports = Supports(integers=True, unbounded=True)
    traces = LineSearchSweeps.traces | {
        "whole_step": Trace("Integer step", log=True),
        "xi": Trace("Integer margin ξ", log=True),
    }
    pseudocode = (
        "Start the list with the start points that are nondominated in Z = F + violation/ε.",
        "Sweep the continuous variables: from each x try x ± αd, and expand acceptable trials;",
        "  where there is none, shrink α.",
        "Sweep the integers: from each x try whole steps until one is acceptable by ξ; expand it.",
        "  Halve the step of each direction that fails.",
        "  If all fail with steps of 1, shrink ξ.",
        "If that happened at every x, add integer directions.",
        "After a sweep with no feasible point in the list, shrink ε by its schedule.",
    )
    moves = {
        "start": START_MOVE,
        **sweep_moves(search_line=2, shrink_line=3, penalty_line=8),
        "whole": Move(
            4,
            "integer trial {attempt}, a whole step of {whole_step}, is acceptable by "
            "ξ = {xi}. The longest accepted step is {longest}; the list takes {kept:point} and "
            "loses {evicted}.",
            "line search",
        ),
        "halve": Move(5, f"{_NO_LUCK}, so the steps, of up to {{whole_step}}, are halved."),
        "settle": Move(6, f"{_NO_LUCK}, and every step is 1, so ξ shrinks to {{next_xi}}."),
        "enrich": Move(
            7,
            "no whole step helps at any point, so {added:direction} of length about {length} "
            "join the set, which now has {total}.",
        ),
    }

    xi = options.number(
        1e-3,
        "Integer margin",
        "At first, a whole step has to beat each list point by this much in some objective.",
        symbol="ξ₀",
        needs="integers",
    )

    def search(self, ev: Evaluator) -> Search:
        sweeps = MixedSweeps(ev, self)
        yield Step("start", scalars=sweeps.constraint_traces())
        while True:
            yield from sweeps.continuous_sweep()
            settled = yield from sweeps.integer_sweep()
            yield from sweeps.tighten()
            if settled and (added := sweeps.primitive.grow()):
                sizes = {"total": len(sweeps.primitive), "length": sweeps.primitive.length}
                yield Step("enrich", scalars={"added": added} | sizes)
            elif not sweeps.unfinished().any() and not sweeps.unsettled().any():
                return "Converged: no step, continuous or whole, can change the list any more."


@dataclass
class WholeSteps:
    """A list point's ξ and its step for each primitive direction.

    A step of 0 closes a direction: its unit step leaves the box or gives a point that the list
    covers, which no ξ can change.
    """

    xi: float
    sizes: Floats


class MixedSweeps(Sweeps):
    def __init__(self, ev: Evaluator, method: Dfmoint) -> None:
        super().__init__(ev, method)
        widths = (ev.upper - ev.lower)[ev.integer]
        self.primitive = PrimitiveDirections(ev)
        first = np.repeat(np.maximum(1.0, np.rint(method.first_steps(widths))), 2)
        self.whole = {point: WholeSteps(method.xi, first.copy()) for point in ev.list.ids.tolist()}

    def inherit(self, point: int, centre: int) -> None:
        super().inherit(point, centre)
        parent = self.whole[centre]
        self.whole[point] = WholeSteps(parent.xi, np.maximum(parent.sizes, 1.0))

    def unsettled(self) -> Mask:
        """Which list points have an open direction."""
        count = len(self.primitive)
        sizes = (self.whole[point].sizes for point in self.ev.list.ids.tolist())
        return np.array([len(row) < count or row.any() for row in sizes])

    def integer_sweep(self) -> Generator[Step, None, bool]:
        """Phase 2.A. Says whether every point failed in every direction with steps of 1."""
        self.whole = {point: self.whole[point] for point in self.ev.list.ids.tolist()}
        unsettled, settled = self.unsettled(), 0
        for centre in self.centres(unsettled):
            yield (step := self.visit_integers(centre))
            settled += step.move == "settle"
        return settled == int(unsettled.sum())

    def visit_integers(self, centre: int) -> Step:
        """Algorithm 4 along one direction after another, until the list changes."""
        ev, own = self.ev, self.whole[centre]
        own.sizes = np.append(own.sizes, np.ones(len(self.primitive) - len(own.sizes)))
        reaches, largest = self.reaches(centre), own.sizes.max()
        own.sizes[reaches == 0] = 0
        for attempt, row in enumerate(np.flatnonzero(own.sizes).tolist(), 1):
            direction = np.zeros(ev.n)
            direction[ev.integer] = self.primitive.rows[row]
            alpha = min(reaches[row], own.sizes[row])
            trial = Found(ev.evaluate_one(ev.x[centre] + alpha * direction, centre), alpha)
            if acceptable(ev, trial.point, own.xi) and (
                found := expand(ev, centre, direction, trial, IntegerRule(own.xi, reaches[row]))
            ):
                for point, size in found:
                    self.inherit(point, centre)
                    self.whole[point].sizes[row] = size
                scalars = {"attempt": attempt, "whole_step": alpha, "longest": found[-1].alpha}
                scalars |= {"xi": own.xi} | self.constraint_traces()
                return Step("whole", centre, scalars, alpha * direction)
            closed = alpha == 1 and not acceptable(ev, trial.point, 0.0)
            own.sizes[row] = 0 if closed else max(1, own.sizes[row] // 2)
        scalars = {"xi": own.xi, "whole_step": largest} | self.constraint_traces()
        if largest > 1:
            return Step("halve", centre, scalars)
        own.xi *= self.method.theta
        return Step("settle", centre, scalars | {"next_xi": own.xi})

    def reaches(self, centre: int) -> Floats:
        """For each direction, the largest whole step ᾱ that stays in the box."""
        ev, rows = self.ev, self.primitive.rows
        above, below = (ev.upper - ev.x[centre])[ev.integer], (ev.x[centre] - ev.lower)[ev.integer]
        room = np.where(rows > 0, above, below) / np.abs(rows)
        return np.asarray(np.floor(room.min(axis=1, where=rows != 0, initial=np.inf)))

    def tighten(self) -> Iterator[Step]:
        for step in super().tighten():
            # Under another ε, a closed direction may lead somewhere.
            for own in self.whole.values():
                own.sizes = np.maximum(own.sizes, 1.0)
            yield step
