"""What the scatter, the cube and the parallel coordinates have in common."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np
import panel as pn
from bokeh.core.properties import value
from bokeh.models import ColumnDataSource, CustomJS, HoverTool, Scatter, TapTool

from frontlab.arrays import Floats
from frontlab.problem.outline import Constraint, Objective, Variable, label
from frontlab.ui import theme
from frontlab.ui.theme import Mark, literal

#: Glyph keywords for text that is drawn on the canvas and so cannot follow the theme.
LABEL = {"text_color": theme.GREY, "text_font": value(theme.FONT), "text_baseline": "middle"}

# The nearest point within reach wins, and the later renderer on a tie. Lines are hit exactly.
_TAP = """
const {sx, sy, x, y} = cb_obj
let id = null, nearest = 9
for (const renderer of renderers.filter((each) => each.visible)) {
  const view = Bokeh.index.find_one(renderer), ids = renderer.data_source.data.id
  if (view.glyph.sx === undefined) {
    const [hit] = view.hit_test({type: "point", sx, sy})?.indices ?? []
    id = ids[hit] ?? id
    continue
  }
  Array.from(renderer.view.indices).forEach((row, i) => {
    const distance = Math.hypot(view.glyph.sx[i] - sx, view.glyph.sy[i] - sy)
    if (distance <= nearest) [id, nearest] = [ids[row], distance]
  })
}
report.tags = [id, x, y, Date.now()]
"""


@dataclass(frozen=True)
class Dimension:
    column: str
    label: str


def dimensions(
    items: Iterable[Objective | Variable | Constraint], prefix: str = "f"
) -> list[Dimension]:
    """Axes for the columns f0, f1, … that `columns` makes. Maximised ones say so."""
    return [
        Dimension(f"{prefix}{i}", label(item) + (", max" if getattr(item, "maximize", 0) else ""))
        for i, item in enumerate(items)
    ]


def columns(values: Floats, prefix: str = "f") -> dict[str, Any]:
    """One row a point, as a source's data."""
    return {f"{prefix}{i}": np.ascontiguousarray(column) for i, column in enumerate(values.T)}


def ticks(low: float, high: float, count: int = 4) -> Floats:
    """About `count` round values from `low` to `high`."""
    rough = (high - low) / count
    power = 10 ** np.floor(np.log10(rough))
    step = power * min((1, 2, 5, 10), key=lambda factor: abs(np.log(factor * power / rough)))
    return np.arange(np.ceil(low / step - 1e-9), np.floor(high / step + 1e-9) + 1) * step + 0.0


def tick_text(value: float) -> str:
    return f"{value:,.10g}" if 1e-4 <= abs(value) < 1e9 else f"{value:.6g}"


class View(pn.viewable.Viewer):
    """A figure over some dimensions. `options` go to `theme.figure`."""

    figure: Any

    def __init__(self, axes: Sequence[Dimension], **options: Any) -> None:
        super().__init__()
        self.axes = list(axes)
        self.bounds: tuple[Floats, Floats] | None = None
        self._hover: Any = None
        self._tap: Any = None
        self._build(options)
        self._pane = pn.pane.Bokeh(self.figure, sizing_mode=self.figure.sizing_mode, margin=0)

    def add(
        self,
        source: ColumnDataSource,
        mark: Mark | None = None,
        *,
        pick: bool = False,
        tooltips: Sequence[tuple[str, str]] = (),
        fade: bool = True,
    ) -> list[Any]:
        """Draw a source's points over the earlier ones, and return the renderers.

        With `pick`, hovering shows the dimensions and the further `tooltips` (label, "@column"),
        and a click sets `source.selected`. With `fade`, a selection dims the other points.
        """
        renderers = self._draw(source, mark or Mark())
        for renderer in renderers:
            renderer.selection_glyph = renderer.nonselection_glyph = None
            if fade:
                renderer.selection_glyph = renderer.glyph.clone()
                renderer.nonselection_glyph = faint = renderer.glyph.clone(line_alpha=0.04)
                if hasattr(faint, "fill_alpha"):
                    faint.fill_alpha = 0.12
        if pick:
            self.describe(renderers, tooltips)
            self._make_selectable(renderers)
        return renderers

    def fit(self, points: Floats) -> None:
        """Scale the axes to hold these rows. A user's zoom, camera and brushes stay."""
        points = points[np.isfinite(points).all(axis=1)]
        if not len(points):
            return
        lower, upper = points.min(axis=0), points.max(axis=0)
        size = np.maximum(np.abs(lower), np.abs(upper))
        margin = np.where(upper - lower > 1e-12 * size, 0, np.where(size > 0, 0.1 * size, 1))
        bounds = lower - margin, upper + margin
        if self.bounds is None or not np.array_equal(bounds, self.bounds):
            self.bounds = bounds
            self._scale(*bounds)

    def describe(
        self,
        renderers: list[Any],
        tooltips: Sequence[tuple[str, str]] = (),
        details: Sequence[Dimension] = (),
    ) -> None:
        """Give these renderers the view's tooltip: `tooltips`, the axes, further numbers."""
        if self._hover is None:
            numbers = [*self.axes, *details]
            fields = [(number.label, f"@{{{number.column}}}{{%.5g}}") for number in numbers]
            cells = "".join(
                f"<tr><td style='opacity: .7'>{escape(literal(name))}</td><td>{field}</td></tr>"
                for name, field in [*tooltips, *fields]
            )
            self._hover = HoverTool(
                renderers=[],
                tooltips=f"<table style='font-size: 12px; border-spacing: 4px 0'>{cells}</table>",
                formatters={f"@{{{number.column}}}": "printf" for number in numbers},
                limit=1,
                visible=False,
            )
            self.figure.add_tools(self._hover)
        self._hover.renderers = [*self._hover.renderers, *renderers]

    def on_tap(
        self, renderers: list[Any], callback: Callable[[int | None, float, float], object]
    ) -> None:
        """Report a click: the `id` of the point under it, if any, and its place on the axes.

        The browser looks the id up, because a live source may have moved on at the server.
        """
        report = CustomJS(code="")
        report.on_change("tags", lambda attr, old, new: callback(*new[:3]))
        tapped = CustomJS(args={"renderers": renderers, "report": report}, code=_TAP)
        self.figure.js_on_event("tap", tapped)

    def _dots(self, source: ColumnDataSource, x: Any, y: Any, mark: Mark) -> list[Any]:
        # `figure.scatter` would make three glyphs, and each one slows the page's load.
        return [self.figure.add_glyph(source, Scatter(x=x, y=y, **mark.glyph()))]

    def _make_selectable(self, renderers: list[Any]) -> None:
        if self._tap is None:
            self._tap = TapTool(renderers=[], mode="replace", visible=False)
            self.figure.add_tools(self._tap)
        self._tap.renderers = [*self._tap.renderers, *renderers]

    def _build(self, options: dict[str, Any]) -> None:
        raise NotImplementedError

    def _draw(self, source: ColumnDataSource, mark: Mark) -> list[Any]:
        raise NotImplementedError

    def _scale(self, lower: Floats, upper: Floats) -> None:
        raise NotImplementedError

    def __panel__(self) -> pn.pane.Bokeh:
        return self._pane
