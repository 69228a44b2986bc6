"""Two dimensions on ordinary axes."""

from collections.abc import Sequence
from typing import Any

from bokeh.models import ColumnDataSource, CustomJS, CustomJSFilter

from frontlab.arrays import Floats
from frontlab.ui import theme
from frontlab.ui.plots.view import View
from frontlab.ui.theme import Mark, literal

_UNCOVERED = """
const shown = new Array(source.length), [plot] = x_range.linked_plots
if (shown.length < many || !plot) return shown.fill(true)
const columns = Math.ceil(plot.frame.bbox.width / 2), rows = Math.ceil(plot.frame.bbox.height / 2)
const taken = new Uint8Array(columns * rows), xs = source.data[x], ys = source.data[y]
const left = x_range.start, width = x_range.end - left
const bottom = y_range.start, height = y_range.end - bottom
for (let i = 0; i < shown.length; i++) {
  const column = Math.floor(columns * (xs[i] - left) / width)
  const row = Math.floor(rows * (ys[i] - bottom) / height)
  const inside = column >= 0 && column < columns && row >= 0 && row < rows
  shown[i] = !inside || !taken[row * columns + column]
  if (inside) taken[row * columns + column] = 1
}
return shown
"""
_REFILTER = """
if (source.length < many || filter.pending) return
filter.pending = requestAnimationFrame(() => { filter.pending = 0; filter.change.emit() })
"""
_MANY_POINTS = 1000


class Scatter(View):
    def _build(self, options: dict[str, Any]) -> None:
        self.figure = theme.figure(**{"min_border_left": 56} | options)
        self.relabel([axis.label for axis in self.axes])
        self._corners = ColumnDataSource({"x": [], "y": []})
        (self._frame,) = self._dots(self._corners, "x", "y", Mark(None, size=0))

    def relabel(self, labels: Sequence[str]) -> None:
        self.figure.xaxis.axis_label, self.figure.yaxis.axis_label = map(literal, labels)

    def skip_covered(self, renderer: Any) -> None:
        """Of many dots on the same two pixels, paint one. Zooming in brings the others back."""
        x, y = (axis.column for axis in self.axes)
        ranges = {"x_range": self.figure.x_range, "y_range": self.figure.y_range}
        uncovered = CustomJSFilter(
            args=ranges | {"many": _MANY_POINTS, "x": x, "y": y}, code=_UNCOVERED
        )
        renderer.view.filter = uncovered
        refilter = CustomJS(
            args={"many": _MANY_POINTS, "source": renderer.data_source, "filter": uncovered},
            code=_REFILTER,
        )
        for extent in ranges.values():
            extent.js_on_change("end", refilter)

    def _draw(self, source: ColumnDataSource, mark: Mark) -> list[Any]:
        x, y = (axis.column for axis in self.axes)
        return self._dots(source, x, y, mark)

    def _scale(self, lower: Floats, upper: Floats) -> None:
        # Data ranges follow two unseen corners, and Bokeh lets go of them once the user zooms.
        self._corners.data = {"x": [lower[0], upper[0]], "y": [lower[1], upper[1]]}
        self.figure.x_range.renderers = self.figure.y_range.renderers = [self._frame]
