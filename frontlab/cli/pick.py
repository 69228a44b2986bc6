"""`frontlab pick`: one row of a table or a run, with the reasons."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from frontlab.cli.front import candidates_from, choice_options, say, say_remarks, write_rows
from frontlab.decide import words
from frontlab.decide.limits import typed_amount
from frontlab.decide.options import Options
from frontlab.decide.picks import METHODS, WEIGHTED, Preference
from frontlab.errors import FrontlabError, unknown


def _by_name(pairs: Sequence[str], option: str, options: Options) -> dict[str, float]:
    values = {}
    for pair in pairs:
        name, equals, value = pair.rpartition("=")
        if not equals:
            example = options.objectives[0].name
            raise FrontlabError(f"Write {option} as NAME=NUMBER, such as {option} {example}=2.")
        column = options.column(name.strip())
        values[column.heading] = typed_amount(value, column)
    return values


def _method(method: str | None, weights: Sequence[str], targets: Sequence[str]) -> str:
    method = method or ("weights" if weights else "target" if targets else "knee")
    if method not in METHODS:
        raise unknown("method", method, METHODS)
    if weights and method not in WEIGHTED:
        raise FrontlabError(f"The method {method} takes no --weight. Use --method weights.")
    if targets and method != "target":
        raise FrontlabError(f"The method {method} takes no --target. Use --method target.")
    if method == "target" and not targets:
        raise FrontlabError("The method target needs at least one --target NAME=NUMBER.")
    return method


@click.command("pick")
@choice_options
@click.option("--method", metavar="NAME", help=f"{', '.join(METHODS)}. The default is knee.")
@click.option("--weight", "weights", multiple=True, metavar="NAME=NUMBER", help="1 if not given.")
@click.option("--target", "targets", multiple=True, metavar="NAME=NUMBER", help="A value to reach.")
@click.option("--count", type=click.IntRange(1), default=5, help="How many different options.")
def command(
    out: Path | None,
    method: str | None,
    weights: Sequence[str],
    targets: Sequence[str],
    count: int,
    **source: Any,
) -> None:
    """Choose from a table or from merged runs. The row is printed as CSV, the reasons beside it."""
    method = _method(method, weights, targets)
    candidates = candidates_from(**source)
    options = candidates.options
    preference = Preference(
        method,
        _by_name(weights, "--weight", options),
        _by_name(targets, "--target", options),
        count,
    )
    pick = candidates.pick(preference)
    write_rows(options, pick.rows, out)
    say_remarks(options)
    say(f"{METHODS[method].title}. {METHODS[method].sentence}")
    sentences = list(pick.reasons)
    if len(pick.rows) == 1:
        row = pick.rows[0]
        sentences += words.ties(options, candidates.ties(row))
        sentences += words.rates(options, candidates.chooser, row) + words.binding(options, row)
    for sentence in sentences:
        say(sentence)
