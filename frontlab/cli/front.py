"""`frontlab front`: the nondominated rows of a table, or of runs."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click
import numpy as np

from frontlab.decide import beaten_by, read_table, words
from frontlab.decide.export import Extra, to_csv, to_xlsx
from frontlab.decide.header import find_column
from frontlab.decide.limits import parse_limit, relaxation
from frontlab.decide.options import Options
from frontlab.decide.picks import Candidates
from frontlab.errors import FrontlabError
from frontlab.files import replacing

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


def _all_of(*decorators: Decorator) -> Decorator:
    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


#: Gives a command the keywords that `table_as_options` takes.
table_options = _all_of(
    click.option("--min", "minimize", multiple=True, metavar="COLUMN", help="Less is better."),
    click.option("--max", "maximize", multiple=True, metavar="COLUMN", help="More is better."),
    click.option("--decimal", metavar="point|comma", help="Settles numbers like 1,234."),
    click.option("--encoding", metavar="NAME", help="Such as cp1250, if letters look wrong."),
    click.option("--sheet", metavar="NAME", help="The sheet of a workbook."),
    click.option("--header", type=click.IntRange(0), metavar="LINE", help="0 for no header."),
)
choice_options = _all_of(
    click.argument("files", nargs=-1, required=True, type=click.Path(path_type=Path)),
    table_options,
    click.option("--limit", "limits", multiple=True, help='Such as "cost at most 12".'),
    click.option("--out", type=click.Path(path_type=Path), help="Write a .csv or .xlsx file."),
)


def say(sentence: str) -> None:
    """Remarks go to standard error, so that the output stays clean CSV."""
    click.echo("".join(c if c.isprintable() else " " for c in sentence), err=True)


def table_as_options(
    path: Path, minimize: Sequence[str], maximize: Sequence[str], **reading: Any
) -> Options:
    table = read_table(path, **reading)
    return table.options(_names(minimize, table.columns), _names(maximize, table.columns))


def _names(given: Sequence[str], headings: list[str]) -> list[str]:
    """`--min a,b` names two columns, unless one column has that name."""
    names = []
    for text in given:
        try:
            find_column(text, headings)
            names.append(text)
        except FrontlabError:
            names += [part.strip() for part in text.split(",")]
    return names


def candidates_from(files: Sequence[Path], limits: Sequence[str], **table: Any) -> Candidates:
    if all(path.suffix.lower() == ".frontlab" for path in files):
        options = _run_options(files, table["minimize"], table["maximize"])
    elif len(files) > 1:
        raise FrontlabError(
            f"Give one table, or .frontlab runs to merge, not {files[0]} and {files[1]}. "
            "Each column needs its own --min or --max."
        )
    else:
        options = table_as_options(files[0], **table)
    return Candidates(options, [parse_limit(limit, options) for limit in limits])


def say_remarks(options: Options) -> None:
    """What was assumed in reading, and which rows were left out."""
    for note in options.notes:
        say(note)
    if options.set_aside:
        say(f"Set aside {words.counted(len(options.set_aside), 'row')}:")
        for row in options.set_aside:
            say(f"  {row}")


def _run_options(
    files: Sequence[Path], minimize: Sequence[str], maximize: Sequence[str]
) -> Options:
    from frontlab.decide.runs import options_of_runs
    from frontlab.engine import load

    options = options_of_runs([load(path) for path in files], [path.name for path in files])
    headings = [column.heading for column in options.columns]
    return options.marked(_names(minimize, headings), _names(maximize, headings))


def write_rows(options: Options, rows: Any, out: Path | None, extra: Extra | None = None) -> None:
    if out is None:
        click.echo(to_csv(options, rows, extra).encode(), nl=False)
        return
    if out.suffix.lower() not in (".csv", ".xlsx"):
        raise FrontlabError(f"Cannot write {out.name}: the name must end in .csv or .xlsx.")
    with replacing(out) as file:
        is_workbook = out.suffix.lower() == ".xlsx"
        file.write(
            to_xlsx(options, rows, extra) if is_workbook else to_csv(options, rows, extra).encode()
        )


@click.command("front")
@choice_options
@click.option(
    "--dominated", is_flag=True, help="Print the beaten rows, each with one that beats it."
)
def command(out: Path | None, dominated: bool, **source: Any) -> None:
    """Print the nondominated rows of a table, or of merged runs, as CSV."""
    candidates = candidates_from(**source)
    options = candidates.options
    if dominated:
        allowed = np.flatnonzero(candidates.allowed)
        winners = beaten_by(options.f[allowed], options.maximize)
        names = [options.name(winner) for winner in allowed[winners[winners >= 0]]]
        write_rows(options, allowed[winners >= 0], out, {"beaten by": names})
    else:
        write_rows(options, np.flatnonzero(candidates.best), out)
    say_remarks(options)
    if not candidates.best.any():
        say(relaxation(options, candidates.limits))
