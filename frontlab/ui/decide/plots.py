"""The two plots on the page, with the controls above them, tied to the decision both ways."""

from functools import partial
from typing import Any

import numpy as np
import panel as pn
from bokeh.models import ColumnDataSource

from frontlab.decide.limits import Limit
from frontlab.decide.options import Column
from frontlab.ui import theme, widgets
from frontlab.ui.decide.charts import MAX_AXES, MAX_DRAWN, MAX_LINES, Axes, Charts, categories
from frontlab.ui.decide.decision import Decision
from frontlab.ui.decide.sections import DecisionSection
from frontlab.ui.elements.section import item_at
from frontlab.ui.state import AppState

SCATTER_HEIGHT, PARALLEL_HEIGHT = 275, 205


class AxesSection(DecisionSection):
    """The controls of one of the plots."""

    def __init__(self, state: AppState, plots: "Plots", template: str) -> None:
        self.plots, self.template = plots, template
        options = plots.decision.options
        self.numeric = [
            column
            for column in options.having("objective", "variable", "shown", "constraint")
            if column.numeric
        ]
        self.colours = self.numeric + [c for c in options.columns if len(categories(c)) > 1]
        super().__init__(state, plots.decision)

    def context(self) -> dict[str, Any]:
        axes = self.plots.axes
        return {
            "axes": axes,
            "unseen": [c.name for c in self.options.objectives if c not in (axes.x, axes.y)],
            "left": self.decision.candidates.best.sum(),
            "max_lines": MAX_LINES["inside"],
            "max_drawn": MAX_DRAWN["inside"],
            "max_axes": MAX_AXES,
            "theme": theme,
        }

    def on_axis(self, role: str, index: str) -> None:
        if role in ("x", "y", "colour", "size"):
            choices = self.colours if role == "colour" else self.numeric
            nothing = role in ("colour", "size") and not index
            setattr(self.plots.axes, role, None if nothing else item_at(choices, index))
            self.plots.rebuild()

    def on_toggle(self, index: str, _: str) -> None:
        column, shown = item_at(self.numeric, index), self.plots.axes.parallel
        toggled = [c for c in self.numeric if (c in shown) != (c is column)]
        if 1 <= len(toggled) <= MAX_AXES:
            self.plots.axes.parallel = toggled
            self.plots.rebuild()


class Plots:
    def __init__(self, state: AppState, decision: Decision) -> None:
        self.state, self.decision = state, decision
        self.axes = Axes.suited_to(decision.options)
        self._scatter_slot = widgets.column(height=SCATTER_HEIGHT)
        self._parallel_slot = widgets.column(height=PARALLEL_HEIGHT)
        self.rebuild()
        decision.listeners.append(self._draw)
        tight: dict[str, Any] = {"gap": 2, "styles": {"padding": "10px 14px 4px", "flex": "none"}}
        self.cards = [
            widgets.card(AxesSection(state, self, "scatter.html"), self._scatter_slot, **tight),
            widgets.card(AxesSection(state, self, "parallel.html"), self._parallel_slot, **tight),
        ]

    def rebuild(self) -> None:
        self.charts = Charts(
            self.decision, self.axes, scatter=SCATTER_HEIGHT, parallel=PARALLEL_HEIGHT
        )
        self._draw()
        # The server works out what a brush leaves, as it does for a typed limit, and over every
        # option rather than the drawn sample. So the browser is given nothing to select from.
        self.charts.parallel.brush(ColumnDataSource({}))
        self.charts.parallel.on_brush(self._brushed)
        for layer in ("inside", "beaten"):
            self.charts.sources[layer].selected.on_change("indices", partial(self._tapped, layer))
        self._scatter_slot.objects = [self.charts.scatter]
        self._parallel_slot.objects = [self.charts.parallel]

    def _draw(self) -> None:
        self.charts.draw()
        self._brushes = self.charts.brushes()
        if self._brushes != self.charts.parallel.brushes:
            self.charts.parallel.brushes = self._brushes

    def _tapped(self, layer: str, attr: str, old: list[int], new: list[int]) -> None:
        if len(new) and (row := self.charts.row_drawn(layer, new[-1])) is not None:
            with pn.io.unlocked():
                self.charts.sources[layer].selected.indices = []
                self.decision.select(row)

    def _brushed(self, brushes: dict[str, tuple[float, float]]) -> None:
        if brushes == self._brushes or self.charts.parallel.bounds is None:
            return
        limits = self.decision.limits
        lower, upper = self.charts.parallel.bounds
        for k, column in enumerate(self.axes.parallel):
            brush = brushes.get(f"a{k}")
            if brush != self._brushes.get(f"a{k}"):
                limits.pop(column.heading, None)
                if brush and (limit := brushed_limit(column, brush, lower[k], upper[k])):
                    limits[column.heading] = limit
        with pn.io.unlocked():
            self.decision.set_limits(limits.values())


def brushed_limit(
    column: Column, brush: tuple[float, float], low: float, high: float
) -> Limit | None:
    """Round ends that can be said aloud. A brush that reaches an end of its axis is open there."""
    digits = 2 - int(np.floor(np.log10(high - low)))
    lower = round(brush[0], digits) if brush[0] > low else -np.inf
    upper = round(brush[1], digits) if brush[1] < high else np.inf
    return Limit(column.heading, lower, upper) if np.isfinite([lower, upper]).any() else None
