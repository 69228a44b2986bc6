"""The scatter and the parallel coordinates of a decision, for the page and for its report."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from bokeh.models import ColorBar, ColumnDataSource, FixedTicker, LinearColorMapper
from bokeh.palettes import Viridis256
from bokeh.transform import transform

from frontlab.arrays import Floats, Ints, Mask
from frontlab.decide.options import Column, Options
from frontlab.ui import theme
from frontlab.ui.decide.decision import Decision
from frontlab.ui.plots import Dimension, Parallel, Scatter
from frontlab.ui.plots.view import literal
from frontlab.ui.theme import Mark

#: Past these counts an even sample is drawn. Counts, picks and exports always use every option.
MAX_DRAWN = {"outside": 600, "beaten": 2_000, "inside": 5_000}
#: More lines than this would be slow to paint, and one solid block.
MAX_LINES = {"outside": 150, "beaten": 200, "inside": 500, "selected": 1}
MAX_AXES = 12
_FIRST_AXES = 7
_MARKS = {
    "outside": Mark(theme.GREY, size=5, alpha=0.22),
    "beaten": Mark(theme.GREY, "x", size=6, alpha=0.7),
    "inside": Mark(theme.BLUE),
    "kept": Mark(theme.PURPLE, "square", size=15, hollow=True),
    "picked": Mark(theme.RED, size=19, hollow=True),
    "selected": Mark(theme.ORANGE, size=13, alpha=1),
}
_KINDS = [colour for colour in theme.PALETTE if colour not in (theme.ORANGE, theme.RED)]
_SCALE = Viridis256[30:235]  # Without the ends, which vanish on a dark or a light page.


@dataclass
class Axes:
    x: Column
    y: Column
    colour: Column | None
    size: Column | None
    parallel: list[Column]

    @classmethod
    def suited_to(cls, options: Options) -> "Axes":
        others = [c for c in options.having("variable", "shown") if c.numeric]
        numeric = options.objectives + [
            c for c in others if np.nanmin(c.values) < np.nanmax(c.values)
        ]
        objectives = [*options.objectives, None, None]
        count = min(max(_FIRST_AXES, len(options.objectives)), MAX_AXES)
        y = numeric[min(1, len(numeric) - 1)]
        by_run = options.columns[-1] if options.parts is not None and options.parts.any() else None
        colour = objectives[2] or (by_run if by_run and categories(by_run) else None)
        return cls(numeric[0], y, colour, None, numeric[:count])


def categories(column: Column) -> list[str]:
    """The values of a column of text, if they are few enough for a colour each."""
    values = {} if column.text is None or column.numeric else dict.fromkeys(column.text)
    return list(values) if len(values) <= len(_KINDS) else []


def axis_label(column: Column, upright: bool = False) -> str:
    """An arrow towards better suits only an upright axis with level text."""
    ways = (" ↓", " ↑") if upright else (", less is better", ", more is better")
    better = ways[column.maximize]
    return column.label[:60] + (better if column.role == "objective" else "")


class Charts:
    """Each plot has a source for each kind of option: `sources` for points, `lines` for lines."""

    def __init__(self, decision: Decision, axes: Axes, **size: Any) -> None:
        self.decision, self.options, self.axes = decision, decision.options, axes
        self._shuffled = np.random.default_rng(0).permutation(len(self.options))
        self._drawn: dict[str, Ints] = {}
        self._fitted: Mask | None = None
        count = self.options.front.sum()
        self._usual_size = 9 if count < 100 else 7 if count < 1500 else 4
        self._styles = {"colour": self._colour_values(), "size": self._size_values()}
        self.sources = {
            layer: ColumnDataSource(self._data(np.zeros(0, int), layer), name=f"decide {layer}")
            for layer in _MARKS
        }
        self.lines = {
            layer: ColumnDataSource(self._line_data(np.zeros(0, int))) for layer in MAX_LINES
        }
        self.scatter = self._scatter(size.get("scatter"))
        self.parallel = self._parallel(size.get("parallel"))

    def _scatter(self, height: int | None) -> Scatter:
        axes = [Dimension("x", axis_label(self.axes.x)), Dimension("y", axis_label(self.axes.y))]
        view = Scatter(axes, name="decide scatter", **{"height": height} if height else {})
        view.figure.y_range.range_padding = 0.18  # Room for the rings and their numbers.
        for layer, mark in _MARKS.items():
            pick = layer in ("inside", "beaten")
            (renderer,) = view.add(
                self.sources[layer], mark, pick=pick, tooltips=[("", "@name")], fade=False
            )
            renderer.muted_glyph = None
            if layer == "inside":
                renderer.glyph.size = "size" if self.axes.size else self._usual_size
                if self.axes.colour:
                    renderer.glyph.fill_color = self._add_colour_bar(view.figure, self.axes.colour)
        view.figure.text(
            "x", "y", "rank", source=self.sources["picked"], x_offset=12, y_offset=-2,
            text_color=theme.RED, text_font_size="13px",
        )  # fmt: skip
        return view

    def _add_colour_bar(self, figure: Any, column: Column) -> Any:
        bar: dict[str, Any] = {
            "width": 10,
            "padding": 8,
            "background_fill_alpha": 0,
            "major_tick_line_alpha": 0,
        }
        if names := categories(column):
            mapper = LinearColorMapper(_KINDS[: len(names)], low=-0.5, high=len(names) - 0.5)
            labels = {place: literal(name[:24]) for place, name in enumerate(names)}
            bar |= {"ticker": FixedTicker(ticks=list(labels)), "major_label_overrides": labels}
        else:
            low, high = _extent(column.values[self.options.front])
            mapper = LinearColorMapper(_SCALE, low=low, high=high)
            bar |= {"title": literal(column.label[:40]), "title_text_font_style": "normal"}
        figure.add_layout(ColorBar(color_mapper=mapper, **bar), "right")
        return transform("colour", mapper)

    def _parallel(self, height: int | None) -> Parallel:
        axes = [
            Dimension(f"a{k}", axis_label(c, upright=True))
            for k, c in enumerate(self.axes.parallel)
        ]
        view = Parallel(axes, name="decide parallel", **{"height": height} if height else {})
        marks = _MARKS | {"beaten": Mark(theme.GREY, alpha=0.5)}
        if self.options.front.sum() > 100:
            marks["inside"] = Mark(theme.BLUE, alpha=0.45)
        for layer, source in self.lines.items():
            view.add(source, marks[layer], fade=False)
        return view

    def _colour_values(self) -> Floats | None:
        column = self.axes.colour
        if column is None:
            return None
        if column.text is not None and (names := categories(column)):
            return np.array([names.index(text) for text in column.text], dtype=float)
        return column.values

    def _size_values(self) -> Floats | None:
        if self.axes.size is None:
            return None
        low, high = _extent(self.axes.size.values[self.options.front])
        share = np.clip(np.nan_to_num((self.axes.size.values - low) / (high - low)), 0, 1)
        return self._usual_size * np.sqrt(0.3 + 3 * share)

    def _line_data(self, rows: Ints) -> dict[str, Any]:
        return {f"a{k}": column.values[rows] for k, column in enumerate(self.axes.parallel)}

    def _data(self, rows: Ints, layer: str) -> dict[str, Any]:
        data: dict[str, Any] = {"x": self.axes.x.values[rows], "y": self.axes.y.values[rows]}
        if layer in ("inside", "beaten"):
            data["name"] = np.array([self.options.name(row) for row in rows.tolist()], dtype=object)
        if layer == "inside":
            data |= {name: by[rows] for name, by in self._styles.items() if by is not None}
        if layer == "picked":
            ranks = [str(rank + 1) if len(rows) > 1 else "" for rank in range(len(rows))]
            data["rank"] = np.array(ranks, dtype=object)
        return data

    def _sample(self, mask: Mask, layer: str) -> Ints:
        return self._shuffled[mask[self._shuffled]][: MAX_DRAWN[layer]]

    def row_drawn(self, layer: str, index: int) -> int | None:
        rows = self._drawn[layer]
        return int(rows[index]) if index < len(rows) else None

    def draw(self) -> None:
        """Send the layers that have changed."""
        decision, candidates = self.decision, self.decision.candidates
        extent = self.options.front | decision.visible
        beaten = decision.visible & ~candidates.best
        layers = {
            "outside": self._sample(self.options.front & ~candidates.allowed, "outside"),
            "beaten": self._sample(beaten, "beaten"),
            "inside": self._sample(candidates.best, "inside"),
            "kept": np.array(list(decision.shortlisted), dtype=int),
            "picked": np.array(decision.pick.rows, dtype=int),
            "selected": np.array([] if decision.selected is None else [decision.selected], int),
        }
        for layer, rows in layers.items():
            if layer not in self._drawn or not np.array_equal(rows, self._drawn[layer]):
                self._drawn[layer] = rows
                self.sources[layer].data = self._data(rows, layer)
                if layer in self.lines:
                    self.lines[layer].data = self._line_data(rows[: MAX_LINES[layer]])
        extent[layers["selected"]] = True
        if self._fitted is None or not np.array_equal(extent, self._fitted):
            self._fitted = extent
            self.scatter.fit(_box([self.axes.x, self.axes.y], extent))
            self.parallel.fit(_box(self.axes.parallel, extent))

    def brushes(self) -> dict[str, tuple[float, float]]:
        """The limits as brushes, cut to the length of their axes."""
        limits, ranges = self.decision.limits, {}
        for k, column in enumerate(self.axes.parallel):
            if column.heading in limits and self.parallel.bounds is not None:
                low, high = (float(side[k]) for side in self.parallel.bounds)
                limit, over = limits[column.heading], 0.02 * (high - low)
                ends = np.clip([limit.lower, limit.upper], low - over, high + over)
                ranges[f"a{k}"] = (float(ends[0]), float(ends[1]))
        return ranges


def _extent(values: Floats) -> tuple[float, float]:
    known = values[np.isfinite(values)]
    low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 0.0)
    return (low, high) if high > low else (low - 1, high + 1)


def _box(columns: list[Column], rows: Mask) -> Floats:
    """The lowest and the highest of each column. Gaps in one column do not hide the others."""
    known = [values[np.isfinite(values)] for values in (column.values[rows] for column in columns)]
    return np.array([[v.min(), v.max()] if len(v) else [0, 1] for v in known]).T
