"""The decision report: the choice, why, against what, and from which data."""

from frontlab.decide import words
from frontlab.decide.dominance import a_better_row
from frontlab.decide.picks import METHODS
from frontlab.errors import FrontlabError
from frontlab.ui.decide.charts import MAX_DRAWN, MAX_LINES, Axes, Charts
from frontlab.ui.decide.decision import Decision
from frontlab.ui.decide.sections import side_by_side
from frontlab.ui.report import Report

_ALTERNATIVES = 5


def decision_report(decision: Decision, axes: Axes) -> str:
    """One HTML file about the selected option."""
    row, options = decision.selected, decision.options
    if row is None:
        raise FrontlabError("No option is selected, so there is no choice to report.")
    report = Report(f"Decision: {options.name(row)}", options.source)
    _choice(report, decision, row)
    _reasons(report, decision, row)
    _alternatives(report, decision, row)
    _plots(report, decision, axes)
    report.heading("Where the data came from").bullets([*options.origin, *options.notes])
    if options.set_aside:
        report.text(f"Set aside, and not compared: {words.counted(len(options.set_aside), 'row')}.")
        rows = [(row.line, row.reason, row.content) for row in options.set_aside]
        report.table(["Line", "Reason", "Content"], rows)
    return report.html()


def _choice(report: Report, decision: Decision, row: int) -> None:
    options, candidates = decision.options, decision.candidates
    report.heading("The choice")
    report.text(f"{options.name(row)}: {words.summary(options, row)}.", "lead")
    report.text(decision.shortlisted.get(row, ""))
    if not candidates.allowed[row]:
        report.text("This option is outside the limits below.")
    if (winner := a_better_row(options.f, options.maximize, row, candidates.best)) is not None:
        report.text(f"{options.name(winner)} beats it. {words.difference(options, row, winner)}")
    rates = words.rates(options, candidates.chooser, row) if candidates.best[row] else []
    report.bullets(words.ties(options, candidates.ties(row)) + rates + words.binding(options, row))


def _reasons(report: Report, decision: Decision, row: int) -> None:
    options, candidates = decision.options, decision.candidates
    report.heading("Limits and preferences")
    goals = [f"{'more' if c.maximize else 'less'} {c.name}" for c in options.objectives]
    report.text(f"Better means {words.listed(goals)}.")
    report.bullets(f"Limit: {limit.describe(options)}." for limit in candidates.limits)
    allowed = f"{candidates.allowed.sum():,} keep to the limits, and of those " * bool(
        candidates.limits
    )
    report.text(
        f"Of {words.counted(len(options), 'option')}, {allowed}"
        f"{candidates.best.sum():,} are beaten by no other."
    )
    if decision.pick.rows:
        method = METHODS[decision.preference.method]
        picked = words.listed([options.name(each) for each in decision.pick.rows])
        instead = "" if row in decision.pick.rows else f" {options.name(row)} was chosen instead."
        report.text(f"{method.title}: {method.sentence} This picks {picked}.{instead}")
        report.bullets(decision.pick.reasons)


def _alternatives(report: Report, decision: Decision, row: int) -> None:
    options, notes = decision.options, decision.shortlisted
    others = [other for other in notes if other != row]
    report.heading("The alternatives")
    if others:
        report.text("The choice beside the rest of the shortlist.")
    elif decision.candidates.best.any():
        spread = decision.candidates.chooser.different(_ALTERNATIVES)
        others = [other for other in spread if other != row]
        report.text("The choice beside options that differ the most." if others else "")
    rows = [row, *others]
    columns, cells, best = side_by_side(decision, rows)
    lines = [[column.name, *line] for column, line in zip(columns, cells, strict=True)]
    if any(notes.get(each) for each in rows):
        lines.append(["Note", *(notes.get(each, "") for each in rows)])
    header = ["", *(options.name(each) for each in rows)]
    report.table(header, lines, {(line, place + 1) for line, place in best})
    report.bullets(
        f"With {options.name(other)} instead. {words.difference(options, row, other)}"
        for other in others
    )


def _plots(report: Report, decision: Decision, axes: Axes) -> None:
    charts = Charts(decision, axes, scatter=380, parallel=300)
    charts.draw()
    charts.parallel.brushes = charts.brushes()
    unseen = [c.name for c in decision.options.objectives if c not in (axes.x, axes.y)]
    caption = (
        "The orange point is the choice, a ring is the method's pick, and squares are on the "
        "shortlist. Faint points are outside the limits."
    )
    if unseen:
        caption += f" This is a projection, with no axis for {words.listed(unseen)}."
    if decision.candidates.best.sum() > MAX_LINES["inside"]:
        caption += (
            f" At most {MAX_DRAWN['inside']:,} points and {MAX_LINES['inside']} lines are drawn."
        )
    report.heading("The trade-off").figures(charts.scatter.figure, caption=caption)
    report.figures(
        charts.parallel.figure,
        caption="Each line is an option, and the orange one is the choice. Bands are the limits, "
        "and arrows point to better.",
    )
