"""Measured fronts as tables and sentences."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from frontlab.engine.record import Setup
from frontlab.metrics import METRICS
from frontlab.study.tables import Cell, Grid, heading, metric_cells
from frontlab.ui.compare.measuring import Measured
from frontlab.ui.compare.reading import Snapshot
from frontlab.ui.compare.shelf import option_text

#: Runs whose evaluations lie closer than this share count as equally expensive.
_SAME_BUDGET = 0.99


@dataclass(frozen=True)
class Row:
    name: str
    group: int
    runs: int
    evaluations: Cell
    points: Cell
    cells: Sequence[Cell]
    #: Each metric's interquartile range, for a row of several runs.
    ranges: Sequence[Cell] = ()


def rows_of_runs(measured: Measured) -> list[Row]:
    columns = [metric_cells(measured.comparison, metric) for metric in METRICS]
    return [
        Row(entrant.name, entrant.group, 1, _count([entrant.evaluations]), _count([size]), cells)
        for entrant, size, *cells in zip(
            measured.snapshot.entrants, measured.comparison.sizes, *columns, strict=True
        )
    ]


def rows_of_groups(measured: Measured) -> list[Row]:
    """Medians over seeds."""
    snapshot, rows = measured.snapshot, []
    columns = [_median_cells(measured, metric) for metric in METRICS]
    for index, (group, *cells) in enumerate(zip(snapshot.groups, *columns, strict=True)):
        members = snapshot.members(index)
        spent = _count([snapshot.entrants[member].evaluations for member in members])
        size = _count(measured.comparison.sizes[members].tolist())
        ranges = [_range(measured, metric, index) for metric in METRICS if len(members) > 1]
        rows.append(Row(group.name, index, len(members), spent, size, cells, ranges))
    return rows


def _median_cells(measured: Measured, name: str) -> list[Cell]:
    metric, groups = METRICS[name], range(len(measured.snapshot.groups))
    medians = np.array([measured.quartiles(name, group)[1] for group in groups])
    excused = np.isnan(medians) | ((medians == 0) & (name == "hypervolume"))
    best = metric.best(np.where(excused, np.nan, medians)) & (len(groups) > 1)

    def note(group: int) -> str:
        notes = (measured.comparison.notes.get((name, i)) for i in measured.snapshot.members(group))
        return next(filter(None, notes), "") if excused[group] else ""

    return [
        Cell(metric.format(medians[i]), float(medians[i]), bool(best[i]), note(i)) for i in groups
    ]


def _range(measured: Measured, metric: str, group: int) -> Cell:
    lower, _, upper = measured.quartiles(metric, group)
    width = float(upper - lower)
    return Cell(METRICS[metric].format(float(f"{width:.2g}")), width)


def _count(values: Sequence[int | None]) -> Cell:
    median = float(np.median(np.array(values, dtype=float)))
    return Cell("–" if np.isnan(median) else f"{median:.0f}", median)


def as_csv(rows: Sequence[Row]) -> str:
    """Full precision. Rows of several runs add a column for each interquartile range."""
    headings = ["Front", "Runs", "Evaluations", "Points", *(m.title for m in METRICS.values())]
    lines = [[r.name, _count([r.runs]), r.evaluations, r.points, *r.cells] for r in rows]
    if any(row.ranges for row in rows):
        headings += [f"{metric.title} IQR" for metric in METRICS.values()]
        blanks = [_count([None])] * len(METRICS)
        lines = [[*line, *(row.ranges or blanks)] for line, row in zip(lines, rows, strict=True)]
    return Grid("", headings, lines).csv()  # type: ignore[arg-type]


def as_latex(rows: Sequence[Row], measured: Measured) -> str:
    """With the method in its caption, and each interquartile range under its median."""
    lines: list[list[str | Cell]] = []
    for row in rows:
        lines.append([row.name, row.evaluations, row.points, *row.cells])
        if row.ranges:
            ranges = (replace(cell, text=f"({cell.text})") for cell in row.ranges)
            lines.append([f"({row.runs} runs)", "", "", *ranges])
    medians = ["Medians over seeds, with interquartile ranges."] * any(r.ranges for r in rows)
    problem = measured.snapshot.entrants[0].item.problem
    remarks = measured.comparison.yardstick.remarks
    caption = " ".join([f"Metrics on {problem}.", *medians, *measured.method, *remarks])
    headings = ["Front", "Evaluations", "Points", *map(heading, METRICS.values())]
    return Grid(caption, headings, lines).latex()


def excuses(rows: Sequence[Row]) -> dict[str, list[str]]:
    """Each reason for a blank or a zero, with the names of the rows that it concerns."""
    found: dict[str, list[str]] = {}
    for row in rows:
        for note in dict.fromkeys(cell.note for cell in row.cells if cell.note):
            found.setdefault(note, []).append(row.name)
    return found


def unequal_budgets(snapshot: Snapshot) -> tuple[int, int] | None:
    """The fewest and the most evaluations behind the fronts, if these differ."""
    spent = [entrant.evaluations for entrant in snapshot.entrants if entrant.evaluations]
    unequal = spent and min(spent) < _SAME_BUDGET * max(spent)
    return (min(spent), max(spent)) if unequal and not snapshot.live else None


def cautions(snapshot: Snapshot) -> list[str]:
    recipes = [record.setup.recipe for record in snapshot.records if record.setup.recipe]
    found = list(snapshot.faults)
    if any(recipe != recipes[0] for recipe in recipes):
        found.append(
            "These runs are not of quite the same problem: it was edited or narrowed in between."
        )
    return found


def remarks(snapshot: Snapshot) -> list[str]:
    """What is good to know about where the fronts come from."""
    found = []
    if any(record.setup.noisy for record in snapshot.records):
        found.append("The problem is noisy: plots and metrics use the points' noise-free values.")
    for entrant in snapshot.entrants:
        if (table := entrant.item.table) is not None:
            cut = ["Its cost is unknown, so it is compared whole."] * bool(snapshot.at)
            found += [f"{entrant.name}: {note}" for note in [*table.notes, *cut]]
    return found


def differences(snapshot: Snapshot) -> dict[str, list[str]]:
    """The settings in which the groups differ, with each group's value or "" for none."""
    settings = [_settings(snapshot, index) for index in range(len(snapshot.groups))]
    found = dict.fromkeys(name for each in settings for name in each)
    names = sorted(found, key=lambda name: name in ("budget", "seeds"))
    return {
        name: [each[name][1] if name in each else "" for each in settings]
        for name in names
        if len({repr(each[name][0]) for each in settings if name in each}) > 1
    }


def _settings(snapshot: Snapshot, group: int) -> dict[str, tuple[object, str]]:
    setups: list[Setup] = [
        setup for index in snapshot.members(group) if (setup := snapshot.entrants[index].item.setup)
    ]
    if not setups:
        return {}
    setup, seeds = setups[0], sorted(each.seed for each in setups)
    in_a_row = len(seeds) > 2 and seeds[-1] - seeds[0] == len(seeds) - 1
    return {
        "solver": (setup.solver, setup.solver),
        **{name: (value, option_text(value)) for name, value in setup.options.items()},
        "budget": (setup.max_evals, f"{setup.max_evals:,}"),
        "seeds": (seeds, f"{seeds[0]}–{seeds[-1]}" if in_a_row else ", ".join(map(str, seeds))),
        "feasibility tolerance": (setup.feasibility_tolerance, f"{setup.feasibility_tolerance:g}"),
        "frontlab version": (setup.version, setup.version),
    }
