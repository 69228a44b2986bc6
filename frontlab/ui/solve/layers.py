"""The sets of points that the Solve page draws, and the sources that hold them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource

from frontlab.arrays import Floats, Ints
from frontlab.problem.outline import Outline
from frontlab.ui import theme
from frontlab.ui.plots import Dimension, columns, dimensions
from frontlab.ui.solve.moment import Moment, thinned
from frontlab.ui.theme import Mark

# A tooltip has room for this many variables and constraints; a click shows them all.
_TOOLTIP_X, _TOOLTIP_G = 6, 4


@dataclass(frozen=True)
class Layer:
    label: str
    mark: Mark
    hint: str
    #: Only a constrained problem can have such points.
    constrained: bool = False


#: From the bottom to the top.
LAYERS = {
    "past": Layer(
        "Evaluated", Mark(theme.GREY, size=4, alpha=0.3), "Earlier evaluations; a sample if many."
    ),
    "failed": Layer(
        "Failed",
        Mark(theme.OLIVE, "cross", size=7, alpha=0.6),
        "Evaluations that gave no values, so they appear in decision space only.",
    ),
    "infeasible": Layer(
        "Infeasible",
        Mark(theme.RED, "x", size=5, alpha=0.35),
        "Evaluations that break a constraint.",
        constrained=True,
    ),
    "front": Layer(
        "Front only",
        Mark(theme.SKY, "square", size=5),
        "Feasible and nondominated, but not in the solver's list.",
    ),
    "listed infeasible": Layer(
        "In list, infeasible",
        Mark(theme.RED, "triangle", size=8),
        "The solver keeps these for their penalised values. They are not on the front.",
        constrained=True,
    ),
    "list": Layer("List", Mark(theme.BLUE, size=6.5), "The solver's working set of points."),
    "departures": Layer(
        "Left", Mark(theme.PURPLE, size=8, hollow=True), "Points that have just left the list."
    ),
    "arrivals": Layer(
        "New", Mark(theme.ORANGE, "diamond", size=11), "Points that have just entered the list."
    ),
}
TRUE_FRONT = Layer("True front", Mark(theme.GREEN, size=2.5, alpha=0.7), "The exact Pareto front.")
GHOSTS = Layer(
    "Earlier runs",
    Mark(theme.PURPLE, "square", size=5, alpha=0.45),
    "The fronts of the last three other runs on this problem.",
)
PICKED = Mark(theme.RED, size=20, alpha=1, hollow=True)
ANCESTORS = Mark(theme.OLIVE, size=6)


def members(moment: Moment, most: int, changes: bool) -> dict[str, Ints]:
    """The ids in each layer, with at most `most` in the list and fewer in the background."""
    run, listed = moment.run, thinned(moment.listed, most)
    # A long list hides most of the background, and needs the time to paint.
    past = moment.past(most // 10 if len(listed) < most // 4 else most // 40)
    holds, past_holds = run.feasible(listed), run.feasible(past)
    return {
        "past": past[past_holds],
        "failed": moment.past(most // 10, failed=True),
        "infeasible": past[~past_holds],
        "front": thinned(moment.front_only, most // 2),
        "listed infeasible": listed[~holds],
        "list": listed[holds],
        "departures": thinned(moment.departures, most // 100) if changes else listed[:0],
        "arrivals": thinned(moment.arrivals, most // 100) if changes else listed[:0],
    }


def tooltip_details(outline: Outline) -> list[Dimension]:
    """The columns beyond the objectives that `PointSource` carries for tooltips."""
    variables, constraints = outline.variables[:_TOOLTIP_X], outline.constraints[:_TOOLTIP_G]
    return dimensions(variables, "x") + dimensions(constraints, "g")


class PointSource:
    """A Bokeh source of evaluations: id, objectives f0…, two variables u and v, tooltip columns."""

    def __init__(self, outline: Outline, name: str) -> None:
        sizes = len(outline.objectives), len(outline.variables), len(outline.constraints)
        f, x, g = (np.zeros((0, size)) for size in sizes)
        self._empty = _data(np.zeros(0, np.int64), f, x, g, (0, 0))
        self.source = ColumnDataSource(dict(self._empty), name=name)

    def clear(self) -> None:
        if len(self.source.data["id"]):
            self.source.data = dict(self._empty)

    def show(self, moment: Moment, ids: Ints, pair: Sequence[int], penalized: bool) -> None:
        """Sends nothing if the browser already has these points."""
        points = moment.run.points(ids)
        f = moment.values(ids, penalized)
        data = _data(ids, np.where(np.isfinite(f), f, np.nan), points.x, points.g, pair)
        old = self.source.data
        if not all(np.array_equal(old[key], data[key], equal_nan=True) for key in data):
            self.source.data = data


def _data(ids: Ints, f: Floats, x: Floats, g: Floats, pair: Sequence[int]) -> dict[str, Any]:
    with np.errstate(over="ignore"):
        brief_x, brief_g = x[:, :_TOOLTIP_X].astype("f4"), g[:, :_TOOLTIP_G].astype("f4")
    plane = {"u": x[:, pair[0]].copy(), "v": x[:, pair[1]].copy()}
    return {"id": ids.astype("i4"), **columns(f), **plane} | (
        columns(brief_x, "x") | columns(brief_g, "g")
    )
