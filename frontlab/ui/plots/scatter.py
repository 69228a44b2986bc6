"""Two dimensions on ordinary axes."""

from collections.abc import Sequence
from typing import Any

from bokeh.models import ColumnDataSource

from frontlab.arrays import Floats
from frontlab.ui import theme
from frontlab.ui.plots.view import View
from frontlab.ui.theme import Mark, literal


class Scatter(View):
    def _build(self, options: dict[str, Any]) -> None:
        self.figure = theme.figure(**{"min_border_left": 56} | options)
        self.relabel([axis.label for axis in self.axes])
        self._corners = ColumnDataSource({"x": [], "y": []})
        (self._frame,) = self._dots(self._corners, "x", "y", Mark(None, size=0))

    def relabel(self, labels: Sequence[str]) -> None:
        self.figure.xaxis.axis_label, self.figure.yaxis.axis_label = map(literal, labels)

    def _draw(self, source: ColumnDataSource, mark: Mark) -> list[Any]:
        x, y = (axis.column for axis in self.axes)
        return self._dots(source, x, y, mark)

    def _scale(self, lower: Floats, upper: Floats) -> None:
        # Data ranges follow two unseen corners, and Bokeh lets go of them once the user zooms.
        self._corners.data = {"x": [lower[0], upper[0]], "y": [lower[1], upper[1]]}
        self.figure.x_range.renderers = self.figure.y_range.renderers = [self._frame]
