"""A study as one HTML file."""

import json
from html import escape
from pathlib import Path
from typing import Any

from bokeh.models import ColumnDataSource

from frontlab.metrics import METRICS
from frontlab.study import Outcome, summary
from frontlab.study.scoring import SKETCH_POINTS, Row, Standing
from frontlab.study.tables import heading
from frontlab.ui import theme
from frontlab.ui.report import Report
from frontlab.ui.studies.markup import grid_html, legend, mark
from frontlab.ui.studies.profiles import HOW_TO_READ, profile_figures

_FAILURES_SHOWN = 50
_STYLE = f"""
.problems {{ display: flex; flex-wrap: wrap; gap: 16px; align-items: start }}
.problems > * {{ flex: 1 1 380px; min-width: 0; margin: 0 }}
.problems .scroll {{ max-height: 420px; overflow: auto }}
.problems table {{ width: 100% }}
.problems thead th {{ position: sticky; top: 0 }}
.problems tbody tr {{ cursor: pointer }}
.problems tbody tr:hover, .problems tr[aria-current] {{ background: #eef5fc }}
.problems button {{ all: unset; outline: revert; color: {theme.BLUE}; white-space: nowrap }}
.problems select {{ font: inherit; padding: 2px 4px; max-width: 170px }}
"""


def study_report(outcome: Outcome) -> str:
    study = outcome.study
    subset = f" A subset: {study.subset}." if str(study.subset) else ""
    report = _StudyReport(study.title, f"{len(study.tasks):,} runs.{subset}")
    report.text(study.description).text(HOW_TO_READ, "muted")
    for number, standing in enumerate(outcome.standings):
        report.comparison(number, standing)
    if outcome.failures:
        report.heading("Failed runs").bullets(summary.failure_lines(outcome, _FAILURES_SHOWN))
    used = [METRICS[name] for name in METRICS if any(name in p.metrics for p in study.parts)]
    report.heading("The metrics").bullets(f"{heading(one)}: {one.sentence}" for one in used)
    return report.heading("The study file").code(study.text).html()


class _StudyReport(Report):
    def comparison(self, number: int, standing: Standing) -> None:
        title = standing.part.title
        self.heading("Results" if title == self.title else title)
        self.text(summary.method(standing.part), "muted")
        self.bullets(summary.caveats(standing))
        self.heading("Problems on which each solver is best, or tied for best", 3)
        self._add(f'<div class="scroll">{grid_html(summary.wins_grid(standing))}</div>')
        self.heading("Profiles", 3)._add(legend(standing.labels))
        profiles = profile_figures(standing)
        for figure in profiles:
            figure.output_backend = "svg"  # So that its Save tool gives a drawing fit for print.
        self.figures(*profiles)
        self.heading("Problem by problem", 3)
        self.text(
            f"Click a row to see its fronts, thinned to {SKETCH_POINTS} points each.", "muted"
        )
        self._problems(number, standing)

    def _problems(self, number: int, standing: Standing) -> None:
        names = standing.part.metrics
        choices = "".join(f"<option>{escape(heading(METRICS[name]))}</option>" for name in names)
        tables = "".join(
            f'<div class="scroll"{" hidden" * (index > 0)}>'
            f"{grid_html(summary.metric_grid(standing, name), chosen=0)}</div>"
            for index, name in enumerate(names)
        )
        data = json.dumps([_sketches(row) for row in standing.rows], separators=(",", ":"))
        self._add(
            f'<div class="problems" data-figure="fronts-{number}" data-rows="{escape(data)}">'
            f'<div><label>Metric <select class="metric">{choices}</select></label>{tables}</div>'
            '<div><label>Across <select class="axis"></select></label> '
            '<label>Up <select class="axis"></select></label>'
        )
        self.figures(_empty_fronts(f"fronts-{number}", len(standing.labels)))
        self._add(f"{legend(standing.labels)}</div></div>")

    def _scripts(self) -> str:
        script = Path(__file__).with_name("report.js").read_text(encoding="utf-8")
        return f"<style>{_STYLE}</style>{super()._scripts()}<script>{script}</script>\n"


def _empty_fronts(name: str, solvers: int) -> Any:
    figure = theme.figure(height=380, name=name, title=" ", tools="pan,box_zoom,reset,save")
    for index in range(solvers):
        source = ColumnDataSource({"x": [], "y": []})
        figure.scatter("x", "y", source=source, **mark(index, solvers).glyph())
    return figure


def _sketches(row: Row) -> dict[str, Any]:
    return {
        "problem": theme.literal(row.problem),
        "objectives": list(map(theme.literal, row.axis_labels)),
        # Six digits draw the same picture in a third of the space.
        "fronts": [
            [[float(f"{value:.6g}") for value in column] for column in score.sketch.T]
            for score in row.scores
        ],
    }
