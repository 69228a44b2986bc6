"""The overlaid fronts and the convergence curves. They move in a race, so they write sources."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import panel as pn
from bokeh.models import (
    ColumnDataSource,
    CustomJSHover,
    CustomJSTransform,
    FixedTicker,
    HoverTool,
    PrintfTickFormatter,
)
from bokeh.transform import transform

from frontlab.arrays import Floats, Mask
from frontlab.ui import theme
from frontlab.ui.compare.curves import Curve
from frontlab.ui.compare.part import figure_pane
from frontlab.ui.compare.reading import Snapshot
from frontlab.ui.compare.shelf import Group
from frontlab.ui.plots import columns, dimensions, view_for
from frontlab.ui.theme import Mark

Marks = Callable[[Group], Mark]

HEIGHT = 310
#: The most that is drawn in all: points, or lines for more than three objectives.
_MOST_POINTS, _MOST_LINES = 8_000, 2_000
_CURVE_COLUMNS = ("x", "y", "band_x", "band_y", "last_x", "last_y", "color", "marker", "name")
_REFERENCE = Mark(theme.GREY, size=2, alpha=0.6)
#: Some programs write 1e308 for a failure, which no axis can hold.
_HUGE = 1e150
_GOLDEN = (5**0.5 - 1) / 2


class Overlay(pn.viewable.Viewer):
    """All runs share two sources, as each further glyph would add to the time to draw.

    A point holds the number of its group, and the browser looks up its colour, marker and name.
    """

    def __init__(self, mark_of: Marks) -> None:
        super().__init__()
        self._mark_of, self._pane = mark_of, figure_pane(height=HEIGHT)
        self._subject: object = None
        #: Whether only a sample of the points is drawn.
        self.thinned = False

    def show(self, snapshot: Snapshot, beaten: str, reference: Floats | None) -> None:
        """`beaten` says what becomes of dominated points: "dim", "show" or "hide"."""
        if not snapshot.entrants:
            return
        subject = snapshot.entrants[0].item.problem, snapshot.objectives
        if subject != self._subject:
            self._build(snapshot)
        marks = [self._mark_of(group) for group in snapshot.groups]
        key = {
            "color": [mark.color for mark in marks],
            "marker": [mark.marker for mark in marks],
            "name": [group.name for group in snapshot.groups],
        }
        if key != self._key.data:
            # Emptied first, so that no point is ever left without its entry.
            self._write("front", self._view_columns(np.empty((0, len(snapshot.objectives) + 2))))
            self._write("dominated", self._sources["front"].data)
            self._key.data = key
        rows, dim = self._rows(snapshot, beaten)
        reference = rows[:0, :-2] if reference is None else reference
        self._write("front", self._view_columns(rows[~dim]))
        self._write("dominated", self._view_columns(rows[dim]))
        self._write("reference", columns(reference[:: len(reference) // _MOST_LINES + 1]))
        self._view.fit(np.vstack([rows[:, :-2], reference]))
        if subject != self._subject:
            self._subject, self._pane.object = subject, self._view.figure

    def _rows(self, snapshot: Snapshot, beaten: str) -> tuple[Floats, Mask]:
        """Objectives, group and seed, shuffled: where runs agree, none may hide the others."""
        most = _MOST_POINTS if len(snapshot.objectives) <= 3 else _MOST_LINES
        sizes = [len(entrant.f) for entrant in snapshot.entrants]
        self.thinned = sum(sizes) > most
        each, rows, dim, order = most // len(sizes) if self.thinned else most, [], [], []
        for number, entrant in enumerate(snapshot.entrants):
            drawable = (np.abs(entrant.f) < _HUGE).all(axis=1)
            kept = np.flatnonzero(drawable & (~entrant.beaten | (beaten != "hide")))
            kept = kept[np.linspace(0, len(kept) - 1, min(len(kept), each)).round().astype(int)]
            seed = entrant.item.setup.seed if entrant.item.setup else np.nan
            rows.append(
                np.hstack([entrant.f[kept], np.tile([entrant.group, seed], (len(kept), 1))])
            )
            dim.append(entrant.beaten[kept] & (beaten == "dim"))
            order.append((kept * _GOLDEN + number / len(sizes)) % 1)
        # Seeds that repeat a point would stack it up until it no longer looks dimmed.
        points = np.vstack(rows)
        distinct = np.unique(points[:, :-1], axis=0, return_index=True)[1]
        shuffled = distinct[np.argsort(np.concatenate(order)[distinct])]
        return points[shuffled], np.concatenate(dim)[shuffled]

    def _view_columns(self, rows: Floats) -> dict[str, Any]:
        return columns(rows[:, :-2]) | {
            "group": rows[:, -2].astype(np.int32),
            "seed": rows[:, -1].copy(),
        }

    def _write(self, name: str, data: dict[str, Any]) -> None:
        old = self._sources[name].data
        if not all(k in old and np.array_equal(data[k], old[k], equal_nan=True) for k in data):
            self._sources[name].data = dict(data)

    def _build(self, snapshot: Snapshot) -> None:
        self._view = view = view_for(dimensions(snapshot.objectives), height=HEIGHT, name="fronts")
        view.figure.toolbar.active_scroll = None  # The wheel scrolls the page.
        self._key = ColumnDataSource({"color": [], "marker": [], "name": []}, name="key")
        empty = self._view_columns(np.empty((0, len(snapshot.objectives) + 2)))
        self._sources = {
            name: ColumnDataSource(dict(empty), name=name)
            for name in ("reference", "dominated", "front")
        }
        color, marker = (self._looked_up(column) for column in ("color", "marker"))
        view.add(self._sources["reference"], _REFERENCE)
        for name, size, alpha in (("dominated", 5, 0.25), ("front", 7, 0.85)):
            tooltips = [("run", "@group{name}"), ("seed", "@seed{0}")]
            mark = Mark(color, marker, size, alpha)
            view.add(self._sources[name], mark, pick=True, tooltips=tooltips, fade=False)
        hover = view.figure.select_one(HoverTool)
        named = CustomJSHover(args={"key": self._key}, code="return key.data.name[value]")
        hover.formatters = hover.formatters | {"@group": named}

    def _looked_up(self, column: str) -> Any:
        code = "return Array.from(xs, (group) => key.data[column][group])"
        return transform(
            "group", CustomJSTransform(args={"key": self._key, "column": column}, v_func=code)
        )

    def __panel__(self) -> pn.pane.Bokeh:
        return self._pane


def _log_ticks(values: Floats) -> list[float]:
    """Bokeh's own are spaced evenly in value, and so collide, over less than two decades."""
    low, high = np.log10([values.min(), values.max()])
    factors = (1,) if high - low > 3 else (1, 2, 5) if high - low > 0.7 else range(1, 10)
    powers = range(int(np.floor(low)), int(np.ceil(high)) + 1, int(high - low) // 8 + 1)
    return [float(f"{factor}e{power}") for power in powers for factor in factors]


class Convergence(pn.viewable.Viewer):
    """A line for each group, in a band between its seeds' quartiles."""

    def __init__(self, mark_of: Marks) -> None:
        super().__init__()
        self._mark_of, self._pane = mark_of, figure_pane(height=HEIGHT)
        self._logs: tuple[bool, bool] | None = None

    def show(
        self,
        groups: Sequence[Group],
        curves: Sequence[Curve],
        labels: tuple[str, str],
        logs: tuple[bool, bool],
    ) -> None:
        rows = [row for curve in curves if (row := self._row(groups[curve.group], curve, logs[1]))]
        data = {column: [row[column] for row in rows] for column in _CURVE_COLUMNS}
        figure = self._pane.object if logs == self._logs else self._build(logs)
        self._source.data = data
        figure.xaxis.axis_label, figure.yaxis.axis_label = labels
        for axis, column, log in zip(figure.axis, "xy", logs, strict=True):
            if log and rows:
                axis.ticker.ticks = _log_ticks(np.concatenate(data[column]))
        if logs != self._logs:
            self._logs, self._pane.object = logs, figure

    def _row(self, group: Group, curve: Curve, log: bool) -> dict[str, Any] | None:
        # A log axis has no place for the 0 that a distance may reach.
        floor = 0 if log else -np.inf
        line, band = curve.median > floor, (curve.lower > floor) & (curve.upper > floor)
        if not line.any():
            return None
        x, y, mark = curve.x[line], curve.median[line], self._mark_of(group)
        band_x = np.append(curve.x[band], curve.x[band][::-1])
        band_y = np.append(curve.lower[band], curve.upper[band][::-1])
        values = x, y, band_x, band_y, x[-1], y[-1], mark.color, mark.marker, group.name
        return dict(zip(_CURVE_COLUMNS, values, strict=True))

    def _build(self, logs: tuple[bool, bool]) -> Any:
        x, y = ("log" if log else "linear" for log in logs)
        figure = theme.figure(height=HEIGHT, x_axis_type=x, y_axis_type=y, min_border_left=56)
        figure.toolbar.active_scroll = None
        for axis, grid, log in zip(figure.axis, figure.grid, logs, strict=True):
            if log:
                axis.ticker = grid.ticker = FixedTicker()
                axis.formatter = PrintfTickFormatter(format="%g")
        self._source = ColumnDataSource({column: [] for column in _CURVE_COLUMNS}, name="curves")
        shared = {"source": self._source, "color": "color"}
        figure.patches("band_x", "band_y", fill_alpha=0.18, line_alpha=0, **shared)
        lines = figure.multi_line("x", "y", line_width=2, **shared)
        figure.scatter("last_x", "last_y", marker="marker", size=8, **shared)
        tooltips = [("run", "@name"), ("after", "$snap_x{0,0.[000]}"), ("value", "$snap_y{%.4g}")]
        hover = HoverTool(renderers=[lines], tooltips=tooltips, formatters={"$snap_y": "printf"})
        hover.update(visible=False, limit=1, line_policy="nearest")
        figure.add_tools(hover)
        return figure

    def __panel__(self) -> pn.pane.Bokeh:
        return self._pane
