"""`frontlab list`."""

from collections.abc import Sequence

import click

from frontlab.errors import unknown

Rows = Sequence[Sequence[object]]


@click.command("list")
@click.argument("what", metavar="problems|solvers|collections|studies")
@click.argument("name", required=False)
def command(what: str, name: str | None) -> None:
    """List what there is. With NAME: a solver's options, or a collection's problems."""
    listers = {
        "problems": _problems,
        "solvers": _solvers,
        "collections": _collections,
        "studies": _studies,
    }
    if what not in listers:
        raise unknown("list", what, listers)
    rows = [[str(cell) for cell in row] for row in listers[what](name)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        click.echo("  ".join(map(str.ljust, row, widths)).rstrip())


def _problems(name: str | None) -> Rows:
    from frontlab.problem import Catalogue

    catalogue = Catalogue()
    entries = catalogue.entries() if name is None else [catalogue.entry(name)]
    return [("name", "variables", "objectives", "constraints", "title")] + [
        (entry.name, entry.n_variables, entry.n_objectives, entry.n_constraints, entry.title)
        for entry in entries
    ]


def _solvers(name: str | None) -> Rows:
    from frontlab.engine.options import allowed, as_text
    from frontlab.solvers import get_solver, registry

    if name is None:
        return [(key, solver.summary()) for key, solver in registry().items()]
    return [("option", "default", "meaning")] + [
        (key, as_text(option.default), f"{option.doc} Takes {allowed(option)}.")
        for key, option in get_solver(name).declared().items()
    ]


def _collections(name: str | None) -> Rows:
    from frontlab.problem import collection, collection_names

    if name is not None:
        return [(member,) for member in collection(name)]
    return [(each, f"{len(collection(each))} problems") for each in collection_names()]


def _studies(name: str | None) -> Rows:
    from frontlab.study import study_names

    return [(each,) for each in study_names() if name is None or each.startswith(name)]
