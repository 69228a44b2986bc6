"""One step drawn twice: in decision space and in objective space."""

from collections.abc import Callable
from typing import Any

import numpy as np
from bokeh.models import Arrow, ColumnDataSource, VeeHead

from frontlab.arrays import Floats, Ints
from frontlab.engine import StepReport
from frontlab.problem.outline import Outline
from frontlab.ui import theme
from frontlab.ui.plots import Dimension, Scatter
from frontlab.ui.plots.view import LABEL
from frontlab.ui.solve import layers
from frontlab.ui.solve.focus import Focus
from frontlab.ui.solve.geometry import close_up, dominated_region
from frontlab.ui.solve.moment import Moment, framing, thinned
from frontlab.ui.solve.plane import CONTOUR_COLORS, SNUG, Pair, Plane
from frontlab.ui.theme import Mark, literal

#: From the bottom to the top.
MARKS = {
    "list": Mark(theme.BLUE, size=5.5, alpha=0.6),
    "line": layers.ANCESTORS,
    "evicted": Mark(theme.PURPLE, size=17, hollow=True),
    "rejected": Mark(theme.GREY, "square", size=8, alpha=1),
    "infeasible": Mark(theme.RED, "x", size=9, alpha=1),
    "failed": Mark(theme.RED, "square", size=9, alpha=1, hollow=True),
    "kept": Mark(theme.ORANGE, "diamond", size=14, alpha=1),
    "centre": Mark(theme.BLUE, size=12, alpha=1),
    "dominates it": Mark(theme.GREEN, size=14, alpha=1, hollow=True),
    "picked": layers.PICKED,
}
_MOST_DRAWN, _MOST_NUMBERED, _MOST_ARROWS = 4000, 40, 6


class Pictures:
    """Sources hold the columns u, v (decision space), a, b (objective space) and id."""

    def __init__(self, outline: Outline, focus: Focus, pick: Callable[[int | None], object]):
        self.outline, self._focus = outline, focus
        self.objectives = Pair(outline.objectives, "Objective")
        self.plane = Plane(outline, name="step in decision space", **SNUG)
        axes = [Dimension(*axis) for axis in zip("ab", self.objectives.labels, strict=True)]
        self.image = Scatter(axes, name="step in objective space", **SNUG)
        for view in (self.plane, self.image):
            # Room for the trials' numbers.
            view.figure.x_range.range_padding = view.figure.y_range.range_padding = 0.2
        self._points = {name: _source("id", *"uvab", name=f"step {name}") for name in MARKS}
        self._rays = _source("u0", "v0", "a0", "b0", *"uvab")
        self._add_region()
        self._numbers = [_source("x", "y", "text") for _ in range(2)]
        in_plane, in_image = map(self._add_points, (self.plane, self.image), self._numbers)
        self._add_arrows()
        self.plane.on_click(in_plane, pick, lambda values: focus.ask(placed=values))
        self.image.on_tap(in_image, lambda point, x, y: pick(point))

    def _add_region(self) -> None:
        self._dominated = _source("x", "y", name="dominated region")
        self.image.figure.patch(
            source=self._dominated, color=theme.BLUE, fill_alpha=0.09, line_alpha=0.35
        )

    def _add_points(self, view: Scatter, numbers: ColumnDataSource) -> list[Any]:
        x, y = (axis.column for axis in view.axes)
        plot = view.figure
        plot.segment(f"{x}0", f"{y}0", x, y, source=self._rays, color=theme.GREY, alpha=0.45)
        plot.line(x, y, source=self._points["line"], color=theme.OLIVE, width=1.5)
        renderers = [view.add(self._points[n], mark, fade=False)[0] for n, mark in MARKS.items()]
        plot.text(source=numbers, x_offset=8, y_offset=-9, text_font_size="12px", **LABEL)
        return renderers

    def _add_arrows(self) -> None:
        names = "x_start", "y_start", "x_end", "y_end"
        self._arrows = _source(*names, "x", "y", "color", "text", name="arrows")
        head = VeeHead(size=8, fill_color="color", line_color="color")
        self.plane.figure.add_layout(
            Arrow(source=self._arrows, end=head, line_color="color", line_width=2)
        )
        style = LABEL | {"text_color": "color", "text_font_size": "13px", "text_align": "center"}
        self.plane.figure.text(source=self._arrows, **style)

    def draw(
        self, moment: Moment, step: StepReport, sets: dict[str, Ints], penalized: bool, zoom: bool
    ) -> None:
        """`sets` gives the ids for each of the marks."""
        if len(sets["centre"]):
            x, moved = moment.run.log["x"], sets["kept"] if len(sets["kept"]) else step.trials
            self.plane.turn_to(x[moved] - x[step.centre])

        def places(ids: Ints) -> Floats:
            f = moment.values(ids, penalized)[:, self.objectives.chosen]
            x = moment.run.log["x"][ids][:, self.plane.pair.chosen]
            return np.hstack([x, np.where(np.isfinite(f), f, np.nan)])

        for name, source in self._points.items():
            ids = thinned(sets[name], _MOST_DRAWN)
            if len(ids) or len(source.data["id"]):
                source.data = {"id": ids.astype("i4"), **_columns("uvab", places(ids))}
        trials, centre = places(step.trials), places(sets["centre"])
        ends = trials[: _MOST_DRAWN * len(centre)]
        starts = np.repeat(centre, len(ends), axis=0)
        self._rays.data = _columns(["u0", "v0", "a0", "b0", *"uvab"], np.hstack([starts, ends]))

        action = np.vstack([trials, centre, places(sets["dominates it"][:1])])
        context = places(np.concatenate([sets["list"], sets["line"]]))
        self._frame(moment, action, context, zoom and len(sets["line"]) < 2)
        self._number(self.plane, self._numbers[0], trials[:, :2])
        self._number(self.image, self._numbers[1], trials[:, 2:])
        self._draw_arrows(step, centre[:, :2])
        self._shade(places(moment.run.list_ids(step.number - 1))[:, 2:])
        self.image.relabel([name + ", penalised" * penalized for name in self.objectives.labels])
        self.plane.mark_start(self._focus.start)

    def _frame(self, moment: Moment, action: Floats, context: Floats, zoom: bool) -> None:
        ids = np.concatenate([moment.listed, moment.past(200)])
        whole = self.plane.extent(moment.run.log["x"][ids])
        self.plane.fit(close_up(action[:, :2], whole) if zoom else whole)
        near = framing(action[:, 2:])
        whole = framing(context[:, 2:], near if len(near) else None)
        if len(whole):
            self.image.fit(close_up(action[:, 2:], whole) if zoom else whole)

    def _number(self, view: Scatter, source: ColumnDataSource, places: Floats) -> None:
        """Trials that fall on one spot share a label."""
        spots: dict[tuple[float, ...], list[int]] = {}
        if view.bounds is not None:
            cells = np.round(places / (view.bounds[1] - view.bounds[0]) * [14, 12])
            for index in np.flatnonzero(np.isfinite(cells).all(axis=1)):
                spots.setdefault(tuple(cells[index]), []).append(int(index))
        groups = list(spots.values())[:_MOST_NUMBERED]
        texts = [
            ", ".join(str(i + 1) for i in group[:2]) + "…" * (len(group) > 2) for group in groups
        ]
        source.data = _columns("xy", places[[group[0] for group in groups]]) | {"text": texts}

    def _draw_arrows(self, step: StepReport, centre: Floats) -> None:
        """Arrows show directions only, so each has a fixed share of the view as its length."""
        arrows = [
            (-gradient, 0.25, CONTOUR_COLORS[i % 3], f"{'+' if goal.maximize else '−'}∇{goal.name}")
            for i, (gradient, goal) in enumerate(
                zip(step.gradients[:_MOST_ARROWS], self.outline.objectives, strict=False)
            )
        ]
        if step.direction is not None:
            arrows.append((step.direction, 0.38, theme.GREEN, "direction"))
        rows = []
        for vector, share, color, text in arrows if len(centre) and self.plane.bounds else []:
            along = vector[self.plane.pair.chosen]
            length = np.linalg.norm(along / np.ptp(np.array(self.plane.bounds), axis=0))
            if 0 < length < np.inf:
                tip, label = (centre[0] + along * reach / length for reach in (share, share + 0.07))
                rows.append((*centre[0], *tip, *label, color, literal(text)))
        self._arrows.data = {
            name: [row[i] for row in rows] for i, name in enumerate(self._arrows.data)
        }

    def _shade(self, listed: Floats) -> None:
        """With more objectives, a point can lie in the projected region and not be dominated."""
        corners = listed[:0]
        if len(self.outline.objectives) == 2 and self.image.bounds is not None:
            corners = dominated_region(listed, self.outline.signs, np.array(self.image.bounds))
        self._dominated.data = _columns("xy", corners)


def _source(*columns: str, name: str | None = None) -> ColumnDataSource:
    return ColumnDataSource({column: [] for column in columns}, name=name)


def _columns(names: Any, values: Floats) -> dict[str, Any]:
    return {name: column.copy() for name, column in zip(names, values.T, strict=True)}
