"""Objective space and decision space side by side, on shared sources."""

from collections.abc import Callable
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, Line

from frontlab.arrays import Floats
from frontlab.engine.step import count_text
from frontlab.problem.outline import Outline
from frontlab.ui import theme, widgets
from frontlab.ui.elements import Markup, controls
from frontlab.ui.plots import Cube, Parallel, Scatter, View, columns, dimensions
from frontlab.ui.solve import layers
from frontlab.ui.solve.focus import Focus
from frontlab.ui.solve.layers import LAYERS, PointSource
from frontlab.ui.solve.moment import Moment, framing, steadied
from frontlab.ui.solve.plane import SNUG, Plane
from frontlab.ui.solve.point_card import point_card

_KINDS: dict[str, type[View]] = {"Scatter": Scatter, "3-D": Cube, "Parallel": Parallel}
# A line across all the axes takes far longer to paint than a dot.
_MOST_POINTS, _MOST_LINES = 20_000, 1_500
_CROWDED = ("list", "front", "listed infeasible")
_INVITATION = '<div class="hint">Press <b>Run</b> to watch the front grow.</div>'
_FLOATING = {"position": "absolute", "z-index": "2"}


def values_menu(focus: Focus) -> str:
    choices = {"": "True objectives", "on": "Penalised values"}
    return controls.select("penalized", "Values shown", choices, "on" * focus.penalized)


class Spaces:
    """The two cards for one problem. `changed` asks for `draw` to be called again."""

    def __init__(
        self,
        outline: Outline,
        true_front: Floats | None,
        focus: Focus,
        hidden: set[str],
        changed: Callable[[], object],
    ) -> None:
        self.outline, self._true_front = outline, true_front
        self._focus, self._hidden, self._changed = focus, hidden, changed
        self._sources = {name: PointSource(outline, name) for name in [*LAYERS, "line", "picked"]}
        self._ghost_points, self._has_ghosts = np.zeros((0, len(outline.objectives))), False
        self._ghosts = ColumnDataSource(columns(self._ghost_points), name="ghosts")
        self._renderers: dict[str, list[Any]] = {}
        self._used: set[str] = set()
        self._kinds = [{2: "Scatter", 3: "3-D"}.get(len(outline.objectives), "Parallel")]
        self._kinds += ["Parallel"] * (self._kinds != ["Parallel"])
        self._views: dict[str, View] = {}

        self._heading, self._legend = Markup(self._act, height=26), Markup(self._act)
        self._hint = Markup(
            styles=_FLOATING | {"top": "42%", "left": "0", "pointer-events": "none"}
        )
        self._card = Markup(
            self._act, width=236, styles=_FLOATING | {"top": "46px", "right": "44px"}
        )
        self._holder = widgets.column(sizing_mode="stretch_both")
        self._use(self._kinds[0])
        parts = self._heading, self._holder, self._legend, self._hint, self._card
        self.objective_card = widgets.card(*parts, gap=2, sizing_mode="stretch_both")

        self.plane = Plane(outline, name="decision space", **SNUG)
        self.plane.on_click(
            self._add_layers(self.plane),
            self._pick,
            lambda values: focus.ask(placed=values),
        )
        self._plane_heading = Markup(self._act, height=26)
        self.decision_card = widgets.card(
            self._plane_heading, self.plane, gap=2, sizing_mode="stretch_both"
        )

    def show_ghosts(self, fronts: list[Floats], available: bool) -> None:
        points = np.vstack([np.zeros((0, len(self._view.axes))), *fronts])
        if not np.array_equal(points, self._ghost_points):
            self._ghost_points, self._ghosts.data = points, columns(points)
        self._has_ghosts = available

    def draw(self, moment: Moment | None, moving: bool = False) -> None:
        """`moving` holds the axes steady, as more frames are about to follow."""
        self.plane.mark_start(self._focus.start)
        penalizable = moment is not None and moment.run.penalty_at(moment.step) is not None
        penalizable = penalizable and bool(self.outline.constraints)
        self._hint.markup, remark = _INVITATION * (moment is None), ""
        if moment is None:
            self._draw_nothing()
        else:
            remark = self._draw_points(moment, penalizable and self._focus.penalized, moving)
        kinds = {kind: kind for kind in self._kinds}
        self._heading.markup = controls.bar(
            "Objective space",
            f'<span class="muted detail" title="{remark}">{remark}</span>',
            values_menu(self._focus) if penalizable else "",
            controls.select("view", "Kind of plot", kinds, self._kind) if len(kinds) > 1 else "",
        )
        self._plane_heading.markup = controls.bar("Decision space", self.plane.pair.menus())
        self._legend.markup = self._legend_markup()

    def _draw_nothing(self) -> None:
        for source in self._sources.values():
            source.clear()
        self._used.clear()
        box = framing(self._ghost_points, self._true_front)
        self._view.fit(box if len(box) else np.outer([0, 1], np.ones(len(self._view.axes))))
        self.plane.fit(self.plane.extent(np.zeros((0, len(self.outline.variables)))))
        self._card.markup = ""

    def _draw_points(self, moment: Moment, penalized: bool, moving: bool) -> str:
        """Gives a remark on what had to be left out."""
        run, pair, picked = moment.run, self.plane.pair.chosen, self._focus.point
        most = _MOST_LINES if self._kind == "Parallel" else _MOST_POINTS
        members = layers.members(moment, most, changes=not (run.finished and moment.is_latest))
        line = np.array([] if picked is None else run.ancestry(picked), np.int64)
        for name, ids in (members | {"line": line, "picked": line[-1:]}).items():
            self._sources[name].show(
                moment, ids[:0] if name in self._hidden else ids, pair, penalized
            )
        self._used |= {name for name, ids in members.items() if len(ids)}
        self._card.markup = "" if picked is None else point_card(moment, picked)

        best = np.concatenate([moment.listed, moment.front_only])
        best = best if len(best) else moment.past(most)
        values = moment.values(best, penalized)
        box = framing(np.vstack([values, self._ghost_points]), self._true_front)
        self._view.fit(steadied(box, self._view.bounds) if moving else box)
        self.plane.fit(steadied(self.plane.extent(run.log["x"][best]), self.plane.bounds))
        beyond = int(((values < box[0]) | (values > box[1])).any(axis=1).sum()) if len(box) else 0
        remarks = [f"{count_text(beyond, 'far point')} beyond the axes"] if beyond else []
        if len(moment.listed) > most:
            remarks.append(f"{most:,} of {len(moment.listed):,} list points drawn")
        return " · ".join(remarks)

    def _legend_markup(self) -> str:
        always = {"list", "arrivals", "departures", "past"}
        order = [
            "list",
            "arrivals",
            "departures",
            "front",
            "listed infeasible",
            "past",
            "infeasible",
            "failed",
        ]
        entries = {name: LAYERS[name] for name in order if name in always | self._used}
        if self._true_front is not None:
            entries["true"] = layers.TRUE_FRONT
        if self._has_ghosts:
            entries["ghosts"] = layers.GHOSTS
        keys = [
            controls.checkbox(name, layer.label, name not in self._hidden, layer.mark, layer.hint)
            for name, layer in entries.items()
        ]
        return f'<div class="legend">{"".join(keys)}</div>'

    def _use(self, kind: str) -> None:
        if kind not in self._views:
            self._views[kind] = self._build_view(kind)
        self._kind, self._view = kind, self._views[kind]
        self._holder[:] = [self._view]

    def _build_view(self, kind: str) -> View:
        view = _KINDS[kind](dimensions(self.outline.objectives), name="objective space")
        backdrop = {"ghosts": (self._ghosts, layers.GHOSTS.mark)}
        if self._true_front is not None:
            stride = len(self._true_front) // 150 + 1 if kind == "Parallel" else 1
            source = ColumnDataSource(columns(self._true_front[::stride]))
            backdrop["true"] = source, layers.TRUE_FRONT.mark
        for name, (source, mark) in backdrop.items():
            for renderer in view.add(source, mark, fade=False):
                renderer.visible = name not in self._hidden
                self._renderers.setdefault(name, []).append(renderer)
        renderers = self._add_layers(view)
        view.describe(renderers, details=layers.tooltip_details(self.outline))
        view.on_tap(renderers, lambda point, x, y: self._pick(point))
        if isinstance(view, Parallel):
            view.brush(self._sources["list"].source)
        return view

    def _add_layers(self, view: View) -> list[Any]:
        """Gives the renderers whose points can be picked."""
        brushed = isinstance(view, Parallel | Plane)
        scale = 0.75 if isinstance(view, Plane) else 1
        renderers = [
            renderer
            for name, layer in LAYERS.items()
            if self.outline.constraints or not layer.constrained
            if name != "failed" or isinstance(view, Plane)
            for renderer in view.add(
                self._sources[name].source,
                layer.mark.scaled(scale),
                fade=name == "list" and brushed,
            )
        ]
        if isinstance(view, Scatter):
            for renderer in renderers:
                if renderer.data_source.name in _CROWDED:
                    view.skip_covered(renderer)
        if not isinstance(view, Parallel):
            (dots,) = view.add(self._sources["line"].source, layers.ANCESTORS, fade=False)
            path = Line(x=dots.glyph.x, y=dots.glyph.y, line_color=theme.OLIVE, line_width=1.5)
            view.figure.add_glyph(dots.data_source, path)
        view.add(self._sources["picked"].source, layers.PICKED, fade=False)
        return renderers

    def _pick(self, point: int | None) -> None:
        self._focus.point = point

    def _act(self, action: str, value: str) -> None:
        if action == "view":
            self._use(value if value in self._kinds else self._kind)
        elif action == "penalized":
            self._focus.penalized = bool(value)
        elif action == "close":
            self._focus.point = None
        elif action == "inspect":
            self._focus.ask(wanted_step=int(value))
        elif not self.plane.take(action, value):
            (self._hidden.discard if value else self._hidden.add)(action)
            for renderer in self._renderers.get(action, []):
                renderer.visible = bool(value)
        self._changed()
