"""The overlaid fronts and the convergence curves. They move in a race, so they write sources."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import panel as pn
from bokeh.models import ColumnDataSource, HoverTool

from frontlab.arrays import Floats, Ints
from frontlab.ui import theme, widgets
from frontlab.ui.compare.curves import Curve
from frontlab.ui.compare.reading import Snapshot
from frontlab.ui.compare.shelf import Group
from frontlab.ui.plots import View, columns, dimensions, view_for
from frontlab.ui.plots.view import literal
from frontlab.ui.theme import Mark

Marks = Callable[[Group], Mark]

HEIGHT = 310
#: The most that is drawn in all: points, or lines for more than three objectives.
_MOST_POINTS, _MOST_LINES = 16_000, 2_000


class Overlay(pn.viewable.Viewer):
    """One pair of sources for each mark, kept from frame to frame so that zoom survives."""

    def __init__(self, mark_of: Marks) -> None:
        super().__init__()
        self._mark_of = mark_of
        self._holder = widgets.column(height=HEIGHT)
        self._view: View | None = None
        self._subject: object = None
        self._layers: dict[tuple[Mark, bool], tuple[ColumnDataSource, list[Any]]] = {}
        #: Whether only a sample of the points is drawn.
        self.thinned = False

    def show(self, snapshot: Snapshot, beaten: str, reference: Floats | None) -> None:
        """`beaten` says what becomes of dominated points: "dim", "show" or "hide"."""
        if not snapshot.entrants:
            return
        view, width = self._view_of(snapshot), len(snapshot.objectives)
        sets = {} if reference is None else {(_REFERENCE, True): ("", reference, None)}
        for index, group in enumerate(snapshot.groups):
            members = [snapshot.entrants[member] for member in snapshot.members(index)]
            f = np.vstack([member.f for member in members])
            seeds = np.concatenate([np.full(len(m.f), _seed(m.item.setup)) for m in members])
            dim = np.concatenate([member.beaten for member in members]) & (beaten != "show")
            for dimmed in (False, True)[: 1 + (beaten == "dim")]:
                sets[self._mark_of(group), dimmed] = (
                    group.name,
                    f[dim == dimmed],
                    seeds[dim == dimmed],
                )
        most = _MOST_POINTS if width <= 3 else _MOST_LINES
        self.thinned = sum(len(f) for _, f, _ in sets.values()) > most
        for key in self._layers.keys() - sets.keys():
            self._write(view, key, "", np.empty((0, width)), None, 0)
        for key, content in sets.items():
            self._write(view, key, *content, most // len(sets) if self.thinned else most)
        view.fit(np.vstack([f for _, f, _ in sets.values()]))

    def _view_of(self, snapshot: Snapshot) -> View:
        subject = snapshot.entrants[0].item.problem, snapshot.objectives
        if self._view is None or subject != self._subject:
            self._view = view_for(dimensions(snapshot.objectives), height=HEIGHT, name="fronts")
            self._subject, self._layers = subject, {}
            self._holder.objects = [self._view]
        return self._view

    def _write(
        self, view: View, key: tuple[Mark, bool], name: str, f: Floats, seeds: Any, most: int
    ) -> None:
        rows = _sample(len(f), most)
        data = columns(f[rows]) | {
            "seed": np.full(len(rows), np.nan) if seeds is None else seeds[rows]
        }
        if key not in self._layers:
            self._layers[key] = self._layer(view, *key, data)
        source, renderers = self._layers[key]
        if not all(np.array_equal(data[k], source.data[k], equal_nan=True) for k in data):
            source.data = data
        source.name = f"{'dominated' if key[1] else 'front'} of {name}"
        for renderer in renderers:
            renderer.name = literal(name)

    def _layer(
        self, view: View, mark: Mark, dimmed: bool, data: dict[str, Any]
    ) -> tuple[ColumnDataSource, list[Any]]:
        source, is_run = ColumnDataSource(data), mark is not _REFERENCE
        size, alpha = (5, 0.22) if dimmed else (7, 0.85)
        renderers = view.add(
            source,
            Mark(mark.color, mark.marker, size, alpha) if is_run else mark,
            pick=is_run,
            tooltips=[("run", "$name"), ("seed", "@seed{0}")],
            fade=False,
        )
        for renderer in renderers:
            renderer.level = "underlay" if dimmed else "glyph"
        return source, renderers

    def __panel__(self) -> pn.Column:
        return self._holder


_REFERENCE = Mark(theme.GREY, size=2, alpha=0.6)


def _seed(setup: Any) -> float:
    return np.nan if setup is None else float(setup.seed)


def _sample(size: int, most: int) -> Ints:
    return np.linspace(0, size - 1, min(size, most)).round().astype(np.int64)


class Convergence(pn.viewable.Viewer):
    """A line for each group, in a band between its seeds' quartiles."""

    def __init__(self, mark_of: Marks) -> None:
        super().__init__()
        self._mark_of = mark_of
        self._pane = pn.pane.Bokeh(sizing_mode="stretch_width", height=HEIGHT, margin=0)
        self._scales: tuple[bool, bool] | None = None
        self._layers: dict[Mark, tuple[ColumnDataSource, ColumnDataSource, Any]] = {}

    def show(
        self,
        groups: Sequence[Group],
        curves: Sequence[Curve],
        labels: tuple[str, str],
        logs: tuple[bool, bool],
    ) -> None:
        if logs != self._scales:
            self._build(logs)
        figure = self._pane.object
        figure.xaxis.axis_label, figure.yaxis.axis_label = labels
        drawn = {self._mark_of(groups[curve.group]): curve for curve in curves}
        for mark in drawn.keys() - self._layers.keys():
            self._layers[mark] = self._layer(figure, mark)
        for mark, (line, band, renderer) in self._layers.items():
            curve = drawn.get(mark) or Curve(0, *np.empty((4, 0)))
            # A log axis has no place for the 0 that a distance may reach.
            lower, y, upper = (
                np.where((values > 0) | (not logs[1]), values, np.nan)
                for values in (curve.lower, curve.median, curve.upper)
            )
            last = np.flatnonzero(np.isfinite(y))[-1:]
            line.data = {"x": curve.x, "y": y, "size": 9.0 * np.isin(np.arange(len(y)), last)}
            known = np.isfinite(lower + upper)
            band.data = {"x": curve.x[known], "lower": lower[known], "upper": upper[known]}
            name = groups[curve.group].name if mark in drawn else ""
            line.name, renderer.name = f"curve of {name}", literal(name)

    def _build(self, logs: tuple[bool, bool]) -> None:
        x, y = ("log" if log else "linear" for log in logs)
        figure = theme.figure(height=HEIGHT, x_axis_type=x, y_axis_type=y, min_border_left=56)
        figure.toolbar.active_scroll = None
        tooltips = [("run", "$name"), ("after", "@x{0,0.[000]}"), ("value", "@y{%.4g}")]
        self._hover = HoverTool(renderers=[], tooltips=tooltips, formatters={"@y": "printf"})
        self._hover.update(visible=False, limit=1)
        figure.add_tools(self._hover)
        self._scales, self._layers = logs, {}
        self._layers[theme.series(0)] = self._layer(figure, theme.series(0))
        self._pane.object = figure

    def _layer(self, figure: Any, mark: Mark) -> tuple[ColumnDataSource, ColumnDataSource, Any]:
        line = ColumnDataSource({"x": [], "y": [], "size": []})
        band = ColumnDataSource({"x": [], "lower": [], "upper": []})
        figure.varea("x", "lower", "upper", source=band, color=mark.color, alpha=0.18)
        renderer = figure.line("x", "y", source=line, color=mark.color, line_width=2)
        figure.scatter("x", "y", source=line, **mark.glyph() | {"size": "size"})
        self._hover.renderers = [*self._hover.renderers, renderer]
        return line, band, renderer

    def __panel__(self) -> pn.pane.Bokeh:
        return self._pane
