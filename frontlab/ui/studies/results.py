"""A finished study on the page: who wins, the profiles, and each problem's fronts."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import panel as pn
import panel_material_ui as pmui
from bokeh.models import ColumnDataSource

from frontlab.metrics import METRICS
from frontlab.study import Outcome, summary
from frontlab.study.scoring import Row, Standing
from frontlab.study.tables import heading
from frontlab.ui import theme, widgets
from frontlab.ui.elements import Markup
from frontlab.ui.plots import Dimension, columns, view_for
from frontlab.ui.state import AppState
from frontlab.ui.studies.markup import grid_html, legend, mark
from frontlab.ui.studies.profiles import HOW_TO_READ, profile_figures
from frontlab.ui.studies.report import study_report

_FAILURES_SHOWN = 5
_HEIGHT = 360
_DOWNLOADS = {
    "Report": "report.html",
    "Runs as CSV": "runs.csv",
    "Profiles as CSV": "profiles.csv",
    "LaTeX": "tables.tex",
}
_TABLE_STYLE = f"""
table {{ width: 100% }}
th, td {{ padding: 4px 8px; text-align: right; border-bottom: 1px solid {theme.LINE} }}
th {{ background: {theme.SURFACE}; overflow-wrap: normal }}
td {{ white-space: nowrap }}
th:first-child, td:first-child {{ text-align: left }}
td.strong {{ font-weight: 700; color: {theme.ACCENT} }}
td[title] {{ text-decoration: underline dotted }}
tr, td[title] {{ position: relative }}
thead {{ position: sticky; top: 0; z-index: 1 }}
button::after {{ content: ""; position: absolute; inset: 0 }}
tr:has(button):hover, tr[aria-current] {{ background: {theme.BLUE}22 }}
.content {{ max-height: {_HEIGHT + 20}px; overflow: auto }}
"""


class Results(pn.viewable.Viewer):
    def __init__(self, state: AppState, outcome: Outcome) -> None:
        super().__init__()
        self._outcome = outcome
        titles = [standing.part.title for standing in outcome.standings]
        self._body = widgets.column(gap=12)
        makers = summary.FILES | {"report.html": study_report}
        downloads = [
            widgets.download(state, label, partial(self._file, name, makers[name]), size="small")
            for label, name in _DOWNLOADS.items()
        ]
        subset = f" ({outcome.study.subset})" if str(outcome.study.subset) else ""
        failures = "\n".join(summary.failure_lines(outcome, _FAILURES_SHOWN))
        choice = _select("Comparison", titles, lambda index: state.soon(partial(self._show, index)))
        self._layout = widgets.column(
            widgets.card(
                widgets.Text(failures, "warning"),
                wrapping_row(*([choice] if len(titles) > 1 else []), *downloads),
                title=f"Results: {outcome.study.title}{subset}",
                gap=12,
            ),
            self._body,
            gap=12,
        )
        self._show(0)

    def _file(self, name: str, make: Callable[[Outcome], str]) -> tuple[str, str]:
        return name, make(self._outcome)

    def _show(self, index: int) -> None:
        standing = self._outcome.standings[index]
        panes = [pn.pane.Bokeh(figure, margin=0) for figure in profile_figures(standing)]
        grid = {
            "display": "grid",
            "grid-template-columns": "repeat(auto-fill, minmax(min(380px, 100%), 1fr))",
        }
        self._body.objects = [
            widgets.card(
                _table(grid_html(summary.wins_grid(standing))),
                widgets.Text(summary.method(standing.part), "muted"),
                widgets.Text("\n".join(summary.caveats(standing)), "info"),
                title="Problems on which each solver is best, or tied for best",
            ),
            widgets.card(
                widgets.Text(HOW_TO_READ, "muted"),
                widgets.html(legend(standing.labels)),
                widgets.column(*panes, styles=grid),
                title="Profiles",
            ),
            _Problems(standing),
        ]

    def __panel__(self) -> pn.Column:
        return self._layout


class _Problems(pn.viewable.Viewer):
    """The problem-by-solver table beside the fronts of the row that was clicked."""

    def __init__(self, standing: Standing) -> None:
        super().__init__()
        self._standing, self._metric, self._row = standing, standing.part.metrics[0], 0
        self._table = _table("", self._clicked)
        self._sentence = widgets.Text(kind="muted")
        self._fronts = widgets.column(gap=4, min_height=_HEIGHT + 50)
        names = [heading(METRICS[name]) for name in standing.part.metrics]
        left = widgets.column(_select("Metric", names, self._choose), self._sentence, self._table)
        self._layout = widgets.card(
            widgets.row(left, self._fronts, gap=20), title="Problem by problem", gap=12
        )
        self._clicked(value="0")

    def _choose(self, index: int) -> None:
        self._metric = self._standing.part.metrics[index]
        self._draw_table()

    def _clicked(self, value: str, **_: object) -> None:
        if value.isdecimal() and int(value) < len(self._standing.rows):
            self._row = int(value)
            self._draw_table()
            self._fronts.objects = _fronts(self._standing.rows[self._row], self._standing.labels)

    def _draw_table(self) -> None:
        grid = summary.metric_grid(self._standing, self._metric)
        self._table.markup = grid_html(grid, chosen=self._row)
        self._sentence.show(f"{METRICS[self._metric].sentence} Click a row for its fronts.")

    def __panel__(self) -> pn.Column:
        return self._layout


def _fronts(row: Row, labels: list[str]) -> list[Any]:
    title = widgets.Text(f"Fronts on {row.problem}", "heading")
    found = [score.sketch for score in row.scores if len(score.sketch)]
    if not found:
        return [title, widgets.Text("No solver found a feasible point.", "info")]
    axes = [Dimension(f"f{index}", name) for index, name in enumerate(row.axis_labels)]
    view = view_for(axes, height=_HEIGHT, name="study fronts")
    for index, score in enumerate(row.scores):
        if len(score.sketch):
            source = ColumnDataSource(columns(score.sketch), name=f"{row.problem} {index}")
            view.add(source, mark(index, len(labels)), pick=True, fade=False)
    view.fit(np.vstack(found))
    thinned = any(len(score.sketch) < score.chosen.size for score in row.scores)
    remarks = [
        *row.remarks,
        "Crowded fronts are drawn thinned; the metrics use every point." * thinned,
    ]
    return [title, widgets.html(legend(labels)), view, widgets.Text(" ".join(remarks), "muted")]


def _table(markup: str, on_message: Callable[..., object] | None = None) -> Markup:
    return Markup(on_message, markup=markup, stylesheets=[_TABLE_STYLE])


def _select(label: str, names: list[str], chosen: Callable[[int], object]) -> pmui.Select:
    select = pmui.Select(label=label, options=names, value=names[0], size="small", margin=0)
    select.width = min(560, max(200, 8 * max(map(len, names)) + 50))
    select.param.watch(lambda event: chosen(names.index(event.new)), "value")
    return select


def wrapping_row(*objects: Any) -> pn.Row:
    for item in objects:
        item.align = "center"
    return widgets.row(*objects, gap=10, styles={"flex-wrap": "wrap"})
