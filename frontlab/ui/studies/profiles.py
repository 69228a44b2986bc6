"""A comparison's profiles as Bokeh figures, for the page and the report alike."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from bokeh.models import CustomJSTickFormatter, HoverTool, NumeralTickFormatter

from frontlab.metrics import METRICS, Profile
from frontlab.study.scoring import Standing
from frontlab.ui import theme
from frontlab.ui.studies.markup import dashes

HEIGHT = 250
HOW_TO_READ = (
    "Higher is better. A performance profile shows the share of problems on which a solver is "
    "within a factor τ of the best: its wins at the left edge, its robustness at the right. "
    "The data profile shows the share on which it has come close to the reference front's "
    "hypervolume within a budget; n is the number of variables."
)
_PLAIN_NUMBER = "return tick < 1e5 ? String(+tick.toPrecision(6)) : tick.toExponential(0)"


def profile_figures(standing: Standing) -> list[Any]:
    """A performance profile for each metric, then the data profile."""
    figures = [
        _figure(
            standing.performance_profile(name), standing.labels, METRICS[name].title, "factor τ"
        )
        for name in standing.part.metrics
    ]
    title = f"Data profile, to {100 * (1 - standing.part.tolerance):g}% hypervolume"
    budgets = [standing.part.max_evals / (row.variables + 1) for row in standing.rows]
    data = standing.data_profile()
    return [*figures, _figure(data, standing.labels, title, "evaluations / (n + 1)", max(budgets))]


def _figure(
    profile: Profile, labels: Sequence[str], title: str, x_label: str, reach: float = 1.01
) -> Any:
    finite = profile.costs[np.isfinite(profile.costs)]
    left = finite.min(initial=1.0)
    right = left * (max(finite.max(initial=1.01), reach) / left) ** 1.08
    figure = theme.figure(
        title=title,
        height=HEIGHT,
        x_axis_type="log",
        x_axis_label=x_label,
        y_axis_label="problems",
        x_range=(left * (left / right) ** 0.01, right),
        y_range=(-0.03, 1.03),
        tools="pan,box_zoom,reset,save",
        name="profile",
    )
    figure.xaxis.ticker.desired_num_ticks = 4
    if left == 1 and 5 < right < 100:  # Bokeh would count 5, 10, 15, and leave out the 1.
        figure.xaxis.ticker = [1, 2, 5, 10, 20, 50]
    figure.xaxis.formatter = CustomJSTickFormatter(code=_PLAIN_NUMBER)
    figure.yaxis.formatter = NumeralTickFormatter(format="0%")
    lines = []
    for index, label in enumerate(labels):
        corners, shares = profile.steps(index)
        x = np.concatenate([[left], np.repeat(corners, 2), [right]])
        y = np.repeat(np.append(0, shares), 2)
        start = 2 * int(len(corners) > 0 and corners[0] == left)  # No riser along the left edge.
        style = {"color": theme.series(index).color, "line_dash": dashes(index), "line_width": 2.5}
        lines.append(figure.line(x[start:], y[start:], name=theme.literal(label), **style))
    tooltips = [("solver", "$name"), (x_label, "@x{0.[000]}"), ("problems", "@y{0%}")]
    figure.add_tools(HoverTool(renderers=lines, tooltips=tooltips, visible=False))
    return figure
