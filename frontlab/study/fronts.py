"""Fronts from runs and from other tools' tables, made comparable."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from frontlab.arrays import Floats
from frontlab.decide import Options, Table
from frontlab.decide.header import find_column
from frontlab.engine import Run
from frontlab.errors import FrontlabError
from frontlab.problem.outline import Objective


@dataclass(frozen=True, eq=False)
class NamedFront:
    name: str
    #: Feasible points, free of noise and in the user's signs.
    f: Floats
    objectives: tuple[Objective, ...]
    #: A table tells neither its problem nor its cost.
    problem: str = ""
    evaluations: int | None = None
    notes: tuple[str, ...] = ()

    @property
    def maximize(self) -> list[bool]:
        return [objective.maximize for objective in self.objectives]


def front_of_run(
    run: Run, name: str, *, points: str = "front", at: int | None = None
) -> NamedFront:
    """Its "front" or the feasible part of its "list", at the end or after `at` evaluations."""
    spent = run.evaluations if at is None else min(at, run.evaluations)
    if points == "list":
        step = len(run.steps) if at is None else int((run.steps["cost"] <= at).sum()) - 1
        ids = run.list_ids(step)
        f = run.log["f"][ids[run.feasible(ids)]]
    else:
        f = run.front_at(spent).f_clean
    return NamedFront(name, f, run.outline.objectives, run.outline.name, spent)


def front_of_options(options: Options, name: str) -> NamedFront:
    objectives = tuple(Objective(c.name, c.maximize, c.unit) for c in options.objectives)
    notes = [*options.notes, *(f"Set aside {row}" for row in options.set_aside[:5])]
    if (more := len(options.set_aside) - 5) > 0:
        notes.append(f"Set aside {more} more.")
    return NamedFront(name, options.f, objectives, notes=tuple(notes))


def options_like(table: Table, objectives: Sequence[Objective]) -> Options:
    """A table's rows, with the columns named like `objectives`, or else with those it suggests.

    Where the table does not say which way is better, its columns take their senses in order.
    """
    try:
        columns = [table.columns[find_column(o.name, table.columns)] for o in objectives]
    except FrontlabError:
        columns = list(table.suggested)
        if table.senses_known or len(columns) != len(objectives):
            return table.options()
    senses = list(zip(columns, objectives, strict=True))
    return table.options(
        minimize=[column for column, objective in senses if not objective.maximize],
        maximize=[column for column, objective in senses if objective.maximize],
    )


def aligned(fronts: Sequence[NamedFront]) -> list[NamedFront]:
    """The fronts with their objectives in one order: by name where the names agree."""
    known = [front for front in fronts if front.objectives]
    model = next((front for front in known if front.problem), (known or fronts)[0])
    return [_like(model, front) for front in fronts]


def _like(model: NamedFront, front: NamedFront) -> NamedFront:
    if not front.objectives:  # A function that never returned values.
        return replace(front, objectives=model.objectives)
    if len(front.objectives) != len(model.objectives):
        raise FrontlabError(
            f"{model.name} has {len(model.objectives)} objectives and {front.name} has "
            f"{len(front.objectives)}, so they cannot be compared."
        )
    wanted, given = ([o.name.casefold() for o in one.objectives] for one in (model, front))
    notes, order = front.notes, list(range(len(given)))
    if sorted(wanted) == sorted(given) and len(set(given)) == len(given):
        order = [given.index(name) for name in wanted]
    else:
        pairs = zip(front.objectives, model.objectives, strict=True)
        matches = ", ".join(f"{theirs.name} is {ours.name}" for theirs, ours in pairs)
        notes += (f"Its objectives are matched by position: {matches}.",)
    for index, ours in zip(order, model.objectives, strict=True):
        theirs = front.objectives[index]
        if theirs.maximize != ours.maximize:
            raise FrontlabError(
                f"{ours.name} is maximised in one of {model.name} and {front.name} and minimised "
                "in the other. Say which way each column is better."
            )
        if theirs.unit and ours.unit and theirs.unit != ours.unit:
            notes += (
                f"Its {theirs.name} is in {theirs.unit}, not {ours.unit}; none is converted.",
            )
    return replace(front, f=front.f[:, order], objectives=model.objectives, notes=notes)
