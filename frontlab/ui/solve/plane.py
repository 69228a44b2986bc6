"""Decision space: the plane of two variables that the user chooses."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from bokeh.models import BoxAnnotation, ColumnDataSource, MultiLine, MultiPolygons

from frontlab.arrays import Floats
from frontlab.problem import Problem
from frontlab.problem.outline import Objective, Outline, Variable, label
from frontlab.ui import theme
from frontlab.ui.elements import controls
from frontlab.ui.plots import Dimension, Scatter
from frontlab.ui.solve.geometry import Landscape, has_landscape, landscape
from frontlab.ui.state import AppState
from frontlab.ui.theme import Mark

CONTOUR_COLORS = (theme.SKY, theme.PURPLE, theme.OLIVE)
#: Figure options for a small plot, whose tools lie over it.
SNUG = {"tools": "pan,wheel_zoom,reset", "toolbar_inner": True, "min_border_right": 12}
START = Mark(theme.GREEN, "star", size=16, alpha=1)


class Pair:
    """Two of the variables or objectives, across and up, and the menus that choose them."""

    def __init__(self, items: Sequence[Variable | Objective], noun: str) -> None:
        self.items, self.noun = items, noun
        self.chosen = [0, min(1, len(items) - 1)]
        self.is_users_choice = False

    @property
    def labels(self) -> list[str]:
        return [label(self.items[index]) for index in self.chosen]

    def menus(self) -> str:
        if len(self.items) <= 2:
            return ""
        names = {str(index): item.name for index, item in enumerate(self.items)}
        return "".join(
            controls.select(f"{self.noun} {way}", f"{self.noun} {way}", names, str(index))
            for way, index in zip(("across", "up"), self.chosen, strict=True)
        )

    def take(self, action: str, value: str) -> bool:
        """Act on a message if it is from these menus, and say whether it was."""
        noun, _, way = action.partition(" ")
        if noun == self.noun:
            self.chosen[way == "up"] = int(value) % len(self.items)
            self.is_users_choice = True
        return noun == self.noun


class Plane(Scatter):
    """Draws the columns u and v inside the variables' bounds, the start point and contours."""

    def __init__(self, outline: Outline, **options: Any) -> None:
        self.outline, self.pair = outline, Pair(outline.variables, "Variable")
        axes = [Dimension(*axis) for axis in zip("uv", self.pair.labels, strict=True)]
        super().__init__(axes, **{"min_border_left": 48} | options)
        self._walls = BoxAnnotation(fill_alpha=0, line_color=theme.GREY, line_alpha=0.6)
        self.figure.add_layout(self._walls)
        self._infeasible = ColumnDataSource({"xs": [], "ys": []}, name="infeasible region")
        self._contours = ColumnDataSource({"xs": [], "ys": [], "color": []}, name="contours")
        region = MultiPolygons(
            fill_color=theme.RED, fill_alpha=0.12, line_color=theme.RED, line_alpha=0.5
        )
        self.figure.add_glyph(self._infeasible, region)
        self.figure.add_glyph(self._contours, MultiLine(line_color="color", line_alpha=0.45))
        self._surveyed: tuple[Problem | None, bytes] = None, b""
        self._surveying = False
        self._start: Floats | None = None
        self._star = ColumnDataSource({"u": [], "v": []})
        (star,) = self.add(self._star, START, fade=False)
        star.level = "annotation"
        self._follow_pair()

    @property
    def box(self) -> Floats:
        """The bounds of the two variables, lower then upper, which may be infinite."""
        return np.array([self.outline.lower, self.outline.upper])[:, self.pair.chosen]

    def take(self, action: str, value: str) -> bool:
        if taken := self.pair.take(action, value):
            self._follow_pair()
        return taken

    def turn_to(self, moves: Floats) -> None:
        """Show the two variables that these moves change most, unless the user has chosen."""
        if self.pair.is_users_choice or moves.shape[1] <= 2 or not moves.any():
            return
        widths = self.outline.upper - self.outline.lower
        shares = np.abs(moves).max(axis=0) / np.where((widths > 0) & (widths < np.inf), widths, 1)
        # Ties go to the variables on show, so that the view changes no more than it must.
        shares[self.pair.chosen] += 1e-9 * shares.max()
        if (chosen := sorted(np.argsort(-shares, kind="stable")[:2].tolist())) != self.pair.chosen:
            self.pair.chosen = chosen
            self._follow_pair()

    def extent(self, x: Floats) -> Floats:
        """The whole box, or a box round these points where a bound is missing or far away."""
        box, seen = self.box, x[:, self.pair.chosen]
        if len(seen):
            near = np.array([seen.min(axis=0), seen.max(axis=0)])
            spread = near[1] - near[0]
            vast = (spread > 0) & (box[1] - box[0] > 200 * spread) & (np.abs(box) >= 1e3).any(0)
            box = np.where(np.isfinite(box) & ~vast, box, near)
        return np.where(np.isfinite(box), box, [[-1], [1]])

    def survey(self, state: AppState, problem: Problem | None) -> None:
        """Draw contours around the view, if the problem allows, worked out in the background."""
        if problem is None or not has_landscape(problem) or self.bounds is None:
            return
        view = np.array(self.bounds)
        if self._surveying or self._surveyed == (problem, view.tobytes()):
            return
        self._surveyed, self._surveying = (problem, view.tobytes()), True

        def done(shapes: Landscape) -> None:
            self._surveying = False
            self._show_landscape(shapes)
            self.survey(state, problem)  # the view may have moved on meanwhile

        around = view + np.outer([-0.3, 0.3], view[1] - view[0])
        state.background(lambda: landscape(problem, around), done, lambda _: done(Landscape()))

    def _show_landscape(self, shapes: Landscape) -> None:
        by_color = {theme.RED: list(shapes.equalities)}
        for line, objective in zip(shapes.lines, shapes.objectives, strict=True):
            by_color.setdefault(CONTOUR_COLORS[objective], []).append(line)
        # Each array is a message of its own, so lines of a colour are joined, with NaN between.
        joined = {
            color: np.vstack([part for line in lines for part in (line, [[np.nan, np.nan]])])
            for color, lines in by_color.items()
            if lines
        }
        self.figure.grid.visible = not joined
        self._contours.data = {
            "xs": [line[:, 0].copy() for line in joined.values()],
            "ys": [line[:, 1].copy() for line in joined.values()],
            "color": list(joined),
        }
        self._infeasible.data = {
            name: [[[ring[:, k].copy() for ring in polygon]] for polygon in shapes.infeasible]
            for k, name in enumerate(("xs", "ys"))
        }

    def mark_start(self, start: Floats | None) -> None:
        self._start = start
        places = [[], []] if start is None else [[start[index]] for index in self.pair.chosen]
        if (data := dict(zip("uv", places, strict=True))) != self._star.data:
            self._star.data = data

    def on_click(
        self,
        renderers: list[Any],
        picked: Callable[[int], object],
        placed: Callable[[dict[int, float]], object],
    ) -> None:
        """A click on a point picks it; one beside the points gives values by variable."""

        def tapped(point: int | None, u: float, v: float) -> None:
            if point is not None:
                picked(point)
            elif u is not None and v is not None:
                placed(dict(zip(self.pair.chosen[::-1], (v, u), strict=True)))

        self.on_tap(renderers, tapped)

    def _follow_pair(self) -> None:
        self.relabel(self.pair.labels)
        left, bottom, right, top = (side if np.isfinite(side) else None for side in self.box.flat)
        self._walls.update(left=left, right=right, bottom=bottom, top=top)
        self.mark_start(self._start)
