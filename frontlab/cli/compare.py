"""`frontlab compare`: the metrics of runs and of other tools' fronts."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from frontlab import metrics
from frontlab.arrays import Floats
from frontlab.cli.front import say, table_as_options, table_options
from frontlab.decide import read_table
from frontlab.engine import Run, load
from frontlab.errors import FrontlabError
from frontlab.metrics.yardstick import DEFAULT_REF, SCALINGS
from frontlab.problem.outline import label
from frontlab.solving import problem_of
from frontlab.study.fronts import NamedFront, aligned, front_of_options, front_of_run, options_like
from frontlab.study.tables import comparison_grid


@click.command("compare")
@click.argument("files", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option(
    "--reference",
    metavar="true|FILE",
    help="The problem's true front, or the one in a file. By default the best of all FILES.",
)
@click.option(
    "--ref",
    metavar="NUMBERS",
    default=str(DEFAULT_REF),
    help="The hypervolume's reference point: one number on the scale from ideal (0) to nadir (1), "
    "or one for each objective, such as 10,250.",
    show_default=True,
)
@click.option(
    "--scaling",
    type=click.Choice(list(SCALINGS)),
    default="hypervolume",
    help="What is scaled by the ideal and nadir points.",
    show_default=True,
)
@click.option("--at", type=click.IntRange(1), metavar="N", help="Runs after N evaluations.")
@click.option(
    "--points", type=click.Choice(["front", "list"]), default="front", help="Which set of a run."
)
@click.option("--format", "form", type=click.Choice(["text", "csv", "latex"]), default="text")
@table_options
def command(
    files: Sequence[Path],
    reference: str | None,
    ref: str,
    scaling: str,
    at: int | None,
    points: str,
    form: str,
    **table: Any,
) -> None:
    """Compare .frontlab runs, and fronts in tables, by their metrics."""
    paths = [*files, *([Path(reference)] if reference not in (None, "true") else [])]
    runs = {path: load(path) for path in paths if path.suffix.lower() == ".frontlab"}
    fronts = aligned(
        [
            front_of_run(runs[path], _name(path, paths), points=points, at=at)
            if path in runs
            else _from_table(path, _name(path, paths), list(runs.values()), **table)
            for path in paths
        ]
    )
    compared = fronts[: len(files)]
    best = fronts[-1].f if len(paths) > len(files) else None
    comparison = metrics.compare(
        [front.f for front in compared],
        maximize=fronts[0].maximize,
        reference=_true_front(list(runs.values())) if reference == "true" else best,
        scaling=scaling,
        ref=_numbers(ref),
    )
    grid = comparison_grid([front.name for front in compared], comparison)
    click.echo({"text": grid.text, "csv": grid.csv, "latex": grid.latex}[form]().rstrip("\n"))
    tell = click.echo if form == "text" else say
    for line in ["", *_method(comparison.yardstick, fronts[0], reference)]:
        tell(line)
    for line in _cautions(compared) + _notes(fronts, comparison):
        say(line)


def _name(path: Path, paths: Sequence[Path]) -> str:
    return path.name if [other.name for other in paths].count(path.name) == 1 else str(path)


def _from_table(
    path: Path, name: str, runs: list[Run], minimize: list[str], maximize: list[str], **reading: Any
) -> NamedFront:
    if runs and not (minimize or maximize):
        options = options_like(read_table(path, **reading), runs[0].outline.objectives)
    else:
        options = table_as_options(path, minimize, maximize, **reading)
    return front_of_options(options, name)


def _true_front(runs: list[Run]) -> Floats:
    if not runs:
        raise FrontlabError("--reference true needs a run, to know the problem.")
    if (front := problem_of(runs[0]).true_front()) is None:
        raise FrontlabError(f"The true front of {runs[0].outline.name} is not known.")
    return front


def _numbers(text: str) -> float | list[float]:
    try:
        numbers = [float(word) for word in text.replace(",", " ").split()]
    except ValueError:
        raise FrontlabError(f"--ref takes numbers, such as 1.1 or 10,250, not {text!r}.") from None
    return numbers[0] if len(numbers) == 1 else numbers


def _method(yardstick: metrics.Yardstick, front: NamedFront, reference: str | None) -> list[str]:
    def written(point: Floats) -> str:
        return f"({', '.join(f'{value + 0.0:.6g}' for value in point)})"

    origin = {None: "the best of all fronts", "true": "the true front"}.get(reference, reference)
    senses = (f"{'max' if o.maximize else 'min'} {label(o)}" for o in front.objectives)
    if not len(yardstick.reference):
        return yardstick.remarks
    return [
        f"Objectives: {', '.join(senses)}. The best values have a *.",
        f"Reference front: {origin}, {len(yardstick.reference):,} points.",
        f"Scaled from {written(yardstick.ideal)} to {written(yardstick.nadir)}: "
        f"{SCALINGS[yardstick.scaling]}.",
        f"Reference point of the hypervolume: {written(yardstick.ref_point)}.",
        *yardstick.remarks,
    ]


def _cautions(fronts: list[NamedFront]) -> list[str]:
    cautions = []
    if len(problems := {front.problem for front in fronts if front.problem}) > 1:
        cautions.append(
            f"Caution: the runs are of different problems: {', '.join(sorted(problems))}."
        )
    if len(spent := {front.evaluations for front in fronts if front.evaluations}) > 1:
        cautions.append(
            f"Caution: the budgets are unequal, from {min(spent):,} to {max(spent):,} evaluations. "
            f"--at {min(spent)} compares the runs at the same cost."
        )
    return cautions


def _notes(fronts: list[NamedFront], comparison: metrics.Comparison) -> list[str]:
    notes = [(index, note) for index, front in enumerate(fronts) for note in front.notes]
    notes += [(index, note) for (_, index), note in comparison.notes.items()]
    return [f"{fronts[index].name}: {note}" for index, note in sorted(set(notes))]
