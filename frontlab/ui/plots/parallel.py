"""Parallel coordinates, with a brush on each axis that works in the browser."""

import textwrap
from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, CustomJS, CustomJSTransform, Range1d, Segment
from bokeh.transform import transform

from frontlab.arrays import Floats
from frontlab.ui import theme
from frontlab.ui.plots.view import LABEL, View, tick_text, ticks
from frontlab.ui.theme import Mark, literal

Brushes = dict[str, tuple[float, float]]

_MOST_LEVEL_NAMES = 12

# With no axis given, row i belongs to axis i.
_HEIGHT = """
const {lower, upper} = box.data
return Float64Array.from(xs, (x, i) => {
  const k = axis ?? i
  const height = (x - lower[k]) / (upper[k] - lower[k])
  // A line may leave the axes a little, and a brush is cut to them.
  if (axis === null) return Math.max(-0.02, Math.min(1.02, height))
  return Math.abs(height - 0.5) > 0.55 ? NaN : height
})
"""
_DRAG = """
const {lower, upper} = box.data, {event_name, x, y} = cb_obj
const nearest = Math.max(0, Math.min(lower.length - 1, Math.round(x)))
const value = (k) => lower[k] + Math.max(-0.02, Math.min(1.02, y)) * (upper[k] - lower[k])
const low = Array.from(brushes.data.low), high = Array.from(brushes.data.high)
if (event_name == "panstart") {
  brushes.held = [nearest, value(nearest)]
} else if (event_name == "pan" || event_name == "panend") {
  const [k, start] = brushes.held
  low[k] = Math.min(start, value(k))
  high[k] = Math.max(start, value(k))
  if (event_name == "panend") {
    brushes.setv({data: {...brushes.data, low, high}}, {check_eq: false})
  } else {
    Object.assign(brushes.data, {low, high})  // drawn, but not yet sent
    brushes.change.emit()
  }
} else if (event_name == "reset") {
  brushes.data = {...brushes.data, low: low.fill(NaN), high: high.fill(NaN)}
} else if (Math.abs(x - nearest) < 0.08 && !isNaN(low[nearest])) {
  low[nearest] = high[nearest] = NaN
  brushes.data = {...brushes.data, low, high}
}
"""
# A selection is a list of row positions, so it is worked out again whenever the rows change.
_SELECT = """
const {low, high} = brushes.data
const held = names.map((_, k) => k).filter((k) => !isNaN(low[k]))
if (held.length == 0 && cb_obj !== brushes) return
const inside = (i) => held.every((k) => {
  const value = source.data[names[k]][i]
  return low[k] <= value && value <= high[k]
})
source.selected.indices = held.length ? [...Array(source.length).keys()].filter(inside) : []
"""


class Parallel(View):
    """Drag along an axis to brush it; click the axis to clear its brush."""

    def _build(self, options: dict[str, Any]) -> None:
        count = len(self.axes)
        defaults = {
            "tools": "reset,save",
            "x_range": Range1d(-0.45, count - 0.55),
            "y_range": Range1d(-0.05, 1.05),
            "x_axis_location": "above",
        }
        self.figure = plot = theme.figure(**defaults | options)
        plot.yaxis.visible = plot.grid.visible = False
        places = np.arange(count)
        self._lines: list[tuple[Any, float]] = []
        self._box = ColumnDataSource({"lower": np.zeros(count), "upper": np.ones(count)})
        self._heights = [self._height(k) for k in range(count)]
        self._ticks = ColumnDataSource({"x": [], "y": [], "text": []})
        self._brushes = ColumnDataSource({"x": places, **self._brush_columns({})})
        names = [_wrapped(axis.label, max(10, 80 // count)) for axis in self.axes]
        above = {"level": "annotation"}
        plot.segment(places, 0, places, 1, color=theme.GREY, **above)
        plot.xaxis.ticker = list(range(count))
        plot.xaxis.major_label_overrides = dict(enumerate(names))
        if count > _MOST_LEVEL_NAMES:
            plot.xaxis.major_label_orientation = "vertical"
        plot.text(
            source=self._ticks,
            x_offset=-5,
            text_align="right",
            text_font_size="11px",
            background_fill_color="white",
            background_fill_alpha=0.8,
            padding=(2, 1),
            border_radius=3,
            **LABEL | above | {"text_color": "#3c4654"},
        )
        own = self._height(None)
        plot.segment(
            "x",
            transform("low", own),
            "x",
            transform("high", own),
            source=self._brushes,
            line_width=14,
            color=theme.ORANGE,
            alpha=0.55,
            **above,
        )
        redraw = "for (const height of heights) height.change.emit()"
        self._box.js_on_change(
            "data", CustomJS(args={"heights": [*self._heights, own]}, code=redraw)
        )

    def brush(self, source: ColumnDataSource) -> None:
        """Let the user brush the axes, which selects the rows of `source` inside every brush."""
        names = [axis.column for axis in self.axes]
        drag = CustomJS(args={"box": self._box, "brushes": self._brushes}, code=_DRAG)
        for event in ("panstart", "pan", "panend", "tap", "reset"):
            self.figure.js_on_event(event, drag)
        select = CustomJS(
            args={"brushes": self._brushes, "source": source, "names": names}, code=_SELECT
        )
        self._brushes.js_on_change("data", select)
        source.js_on_change("data", select)

    @property
    def brushes(self) -> Brushes:
        """The brushed range of each column that has one, in the data's units."""
        data = self._brushes.data
        return {
            axis.column: (float(low), float(high))
            for axis, low, high in zip(self.axes, data["low"], data["high"], strict=True)
            if np.isfinite(low)
        }

    @brushes.setter
    def brushes(self, ranges: Mapping[str, tuple[float, float]]) -> None:
        self._brushes.data = {"x": np.arange(len(self.axes)), **self._brush_columns(ranges)}

    def on_brush(self, callback: Callable[[Brushes], object]) -> None:
        self._brushes.on_change("data", lambda attr, old, new: callback(self.brushes))

    def _brush_columns(self, ranges: Mapping[str, tuple[float, float]]) -> dict[str, list[float]]:
        pairs = [ranges.get(axis.column, (np.nan, np.nan)) for axis in self.axes]
        return {"low": [low for low, _ in pairs], "high": [high for _, high in pairs]}

    def _height(self, axis: int | None) -> CustomJSTransform:
        return CustomJSTransform(args={"box": self._box, "axis": axis}, v_func=_HEIGHT)

    def _draw(self, source: ColumnDataSource, mark: Mark) -> list[Any]:
        heights = [
            transform(axis.column, height)
            for axis, height in zip(self.axes, self._heights, strict=True)
        ]
        if len(heights) == 1:
            return self._dots(source, 0, heights[0], mark)
        bold = mark.size > 10
        line = {"line_color": mark.color, "line_alpha": mark.alpha, "line_width": 3 if bold else 1}
        renderers = [
            self.figure.add_glyph(source, Segment(x0=k, y0=left, x1=k + 1, y1=right, **line))
            for k, (left, right) in enumerate(pairwise(heights))
        ]
        self._lines += [] if bold else [(renderer, mark.alpha) for renderer in renderers]
        self._lighten()
        return renderers

    def fit(self, points: Floats) -> None:
        super().fit(points)
        self._lighten()

    def _lighten(self) -> None:
        """The more lines, the fainter each, so that their density shows."""
        for renderer, alpha in self._lines:
            count = max(map(len, renderer.data_source.data.values()), default=0)
            share = 0.7 if count < 60 else 0.4 if count < 400 else 0.2 if count < 2000 else 0.1
            renderer.glyph.line_alpha = alpha * share

    def _scale(self, lower: Floats, upper: Floats) -> None:
        marks = [
            (k, (value - low) / (high - low), tick_text(value))
            for k, (low, high) in enumerate(zip(lower, upper, strict=True))
            for value in ticks(low, high)
        ]
        self._ticks.data = dict(
            zip(("x", "y", "text"), map(list, zip(*marks, strict=True)), strict=True)
        )
        self._box.data = {"lower": lower, "upper": upper}


def _wrapped(label: str, width: int) -> str:
    """Breaks at spaces and after underscores."""
    lines = textwrap.wrap(label.replace("_", "_ "), width, max_lines=3, placeholder="…")
    return literal("\n".join(lines).replace("_ ", "_"))
