"""The charts that change on a click, in HoloViews. Importing it takes a while, so do that late."""

from collections.abc import Callable, Sequence
from threading import Lock
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
import numpy as np
from bokeh.core.properties import value as constant
from bokeh.document import Document
from bokeh.palettes import interp_palette

from frontlab.arrays import Floats
from frontlab.metrics import Metric
from frontlab.ui import theme
from frontlab.ui.compare.multiples import OptionAxis
from frontlab.ui.compare.shelf import option_text
from frontlab.ui.compare.spread import Attainment, Difference
from frontlab.ui.plots.view import literal
from frontlab.ui.theme import Mark

hv.Store.set_current_backend("bokeh")
hv.renderer("bokeh").webgl = False

# HoloViews keeps its options in tables that all tabs of a server share.
_RENDERING = Lock()
_LONGEST_NAME = 28
_GOODNESS = interp_palette(["#eef3fa", "#9cc3ec", "#4f9be0"], 64)


def rendered(draw: Callable[..., Any], *arguments: Any) -> Any:
    """One of the charts below as a Bokeh figure on no page yet, so a thread can make it."""
    with _RENDERING:
        return hv.renderer("bokeh").get_plot(draw(*arguments), doc=Document()).state


def _styled(chart: Any, height: int, name: str, **options: Any) -> Any:
    def house_style(plot: Any, _: Any) -> None:
        plot.state.update(
            name=name, background_fill_alpha=0, border_fill_alpha=0, outline_line_color=None
        )
        plot.state.toolbar.update(logo=None, autohide=True, active_scroll=None)

    usual = {"responsive": True, "show_grid": True, "show_legend": False, "shared_axes": False}
    tools = {"default_tools": ["save", "pan", "box_zoom", "reset"], "active_tools": []}
    return chart.opts(height=height, hooks=[house_style], **usual | tools | options)


def _short(name: str) -> str:
    return literal(name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…")


def _title(metric: Metric) -> str:
    return f"{metric.title} {metric.arrow}"


def box_plots(
    names: Sequence[str],
    marks: Sequence[Mark],
    samples: Sequence[Floats],
    boxes: Floats,
    metric: Metric,
) -> Any:
    """`boxes` has each sample's quartiles. Whiskers span all seeds, and each seed is a dot."""
    dots, bodies, lines = [], [], []
    for index, (mark, sample, (low, middle, high)) in enumerate(
        zip(marks, samples, boxes, strict=True)
    ):
        y, values = -index, sample[np.isfinite(sample)]
        offsets = 0.3 * (np.arange(len(values)) + 0.5) / max(len(values), 1) - 0.15
        dots += [
            (v, y + dy, mark.color, mark.marker) for v, dy in zip(values, offsets, strict=True)
        ]
        bodies.append((low, y - 0.3, high, y + 0.3, mark.color))
        lines.append((middle, y - 0.3, middle, y + 0.3, mark.color, 3))
        lines += [(values.min(), y, values.max(), y, mark.color, 1)] if len(values) else []
    chart = (
        hv.Rectangles(bodies, vdims="color").opts(color="color", fill_alpha=0.2, line_color="color")
        * hv.Segments(lines, vdims=["color", "width"]).opts(color="color", line_width="width")
        * hv.Points(dots, vdims=["color", "marker"]).opts(
            color="color", marker="marker", size=6, alpha=0.8
        )
    )
    return _styled(
        chart,
        max(246, 60 + 30 * len(names)),
        "box plots",
        xlabel=_title(metric),
        ylabel="",
        yticks=[(-index, _short(name)) for index, name in enumerate(names)],
        ylim=(0.4 - len(names), 0.6),
        padding=0.06,
    )


def attainment(found: Attainment, marks: Sequence[Mark], labels: Sequence[str]) -> Any:
    bands, medians = [], []
    for mark, (best, median, worst) in zip(marks, found.stairs, strict=True):
        bands.append({("x", "y"): np.vstack([best, worst[::-1]]), "color": mark.color})
        medians.append({("x", "y"): median, "color": mark.color})
    chart = hv.Polygons(bands, vdims="color").opts(color="color", fill_alpha=0.16, line_alpha=0)
    chart *= hv.Contours(medians, vdims="color").opts(color="color", line_width=2)
    return _in_the_plane(chart, found, labels, "attainment")


def difference(
    found: Attainment, shares: Difference, marks: Sequence[Mark], labels: Sequence[str]
) -> Any:
    """Each side in its own colour, the stronger the more often only that side gets there."""
    first, second = (marks[index].color for index in shares.pair)
    palette = interp_palette([second, f"{second}00"], 10) + interp_palette(
        [f"{first}00", first], 10
    )
    image = hv.Image((shares.x, shares.y, shares.image)).opts(cmap=list(palette), clim=(-1, 1))
    medians = [
        hv.Path([found.stairs[index][1]]).opts(color=marks[index].color, line_width=1)
        for index in shares.pair
    ]
    return _in_the_plane(hv.Overlay([image, *medians]), found, labels, "difference")


def _in_the_plane(chart: Any, found: Attainment, labels: Sequence[str], name: str) -> Any:
    across, up = (tuple(sorted(ends)) for ends in zip(found.near, found.far, strict=True))
    xlabel, ylabel = map(literal, labels)
    return _styled(chart, 300, name, xlabel=xlabel, ylabel=ylabel, xlim=across, ylim=up)


def against_option(option: str, values: Sequence[Any], metric: Metric, quartiles: Floats) -> Any:
    """The median for each value, one a row of `quartiles`, with a bar between the quartiles."""
    axis = OptionAxis(values)
    x = axis.places
    lower, median, upper = quartiles.T
    texts = [option_text(value) for value in values]
    dots = hv.Scatter(
        (x, median, texts, np.where(metric.best(median), theme.ORANGE, theme.BLUE)),
        "x",
        ["y", "text", "color"],
    ).opts(color="color", size=8, hover_tooltips=[(option, "@text"), (metric.title, "@y")])
    bars = hv.Segments((x, lower, x, upper), ["x", "y", "x1", "y1"])
    line = hv.Curve((x, median), "x", "y").opts(color=theme.BLUE, alpha=0.7 * axis.numeric)
    return _styled(
        line * bars.opts(color=theme.BLUE, line_width=7, alpha=0.3) * dots,
        260,
        "sweep",
        xlabel=option,
        ylabel=_title(metric),
        xticks=list(zip(x.tolist(), texts, strict=True)),
        xlim=(-0.08, 1.08),
        padding=0.15,
    )


def heat_map(swept: dict[str, Sequence[Any]], metric: Metric, medians: Floats) -> Any:
    """The first option runs down and the second across. Darker is better."""
    (down, rows), (across, columns) = swept.items()
    y, x = np.divmod(np.arange(len(medians)), len(columns))
    known = np.isfinite(medians)
    ranks = medians[known] * (1 if metric.larger_is_better else -1)
    shade = np.zeros(len(medians), dtype=int)
    if len(ranks) and np.ptp(ranks) > 0:
        shade[known] = (ranks - ranks.min()) / np.ptp(ranks) * (len(_GOODNESS) - 1)
    colors = np.where(known, np.array(_GOODNESS)[shade], f"{theme.GREY}22")
    texts = [
        metric.format(value) + " ★" * bool(best)
        for value, best in zip(medians, metric.best(medians), strict=True)
    ]
    cells = hv.Rectangles((x - 0.49, -y - 0.47, x + 0.49, -y + 0.47, colors), vdims="color")
    labels = hv.Labels((x, -y, texts), vdims="text")
    return _styled(
        cells.opts(color="color", line_alpha=0)
        * labels.opts(text_color="#1c2430", text_font_size="13px", text_font=constant(theme.FONT)),
        70 + 44 * len(rows),
        "heat map",
        xlabel=across,
        ylabel=down,
        xticks=[(index, option_text(value)) for index, value in enumerate(columns)],
        yticks=[(-index, option_text(value)) for index, value in enumerate(rows)],
        xlim=(-0.5, len(columns) - 0.5),
        ylim=(0.5 - len(rows), 0.5),
        show_grid=False,
        default_tools=["save"],
    )
