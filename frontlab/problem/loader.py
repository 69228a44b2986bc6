"""From a TOML document to a problem."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from frontlab.arrays import Floats
from frontlab.errors import FrontlabError
from frontlab.problem import checks
from frontlab.problem.command import CommandModel, read_command, read_outputs
from frontlab.problem.definitions import Definitions
from frontlab.problem.document import Document, check_keys, text_of
from frontlab.problem.formula.operations import operate
from frontlab.problem.formula.program import Program
from frontlab.problem.formula.syntax import is_name, plain
from frontlab.problem.formula.tape import Value
from frontlab.problem.fronts import read_front
from frontlab.problem.limits import MAX_CONSTRAINTS, MAX_OBJECTIVES
from frontlab.problem.model import Model
from frontlab.problem.outline import EQUALITY_TOLERANCE, Constraint, Objective, Outline
from frontlab.problem.problem import About, Problem

_KEYS = (
    *("version", "title", "description", "citation", "tags", "equality_tolerance"),
    *("parameters", "variables", "let", "objectives", "constraints", "command", "front"),
)


class FormulaModel(Model):
    vectorized = cheap = has_jacobian = True

    def __init__(
        self,
        program: Program,
        objectives: tuple[Objective, ...],
        constraints: tuple[Constraint, ...],
    ) -> None:
        self._program, self.objectives, self.constraints = program, objectives, constraints
        self.constrained, self.work = bool(constraints), program.work

    def point(self, x: Floats) -> tuple[Floats, Floats]:
        return self._program.point(x)

    def batch(self, points: Floats) -> tuple[Floats, Floats]:
        return self._program.batch(points)

    def jacobian(self, x: Floats) -> tuple[Floats, Floats]:
        return self._program.jacobian(x)


def load(
    document: Document, name: str, given: Mapping[str, Any], folder: Path | None = None
) -> tuple[Problem, dict[str, Any]]:
    """The problem, and those of the `given` parameters that differ from the file's.

    Only a file on disk, in `folder`, may run a command.
    """
    try:
        with np.errstate(all="ignore"), document.at():
            return _load(document, name, given, folder)
    except RecursionError:
        raise FrontlabError("The definitions are nested too deeply.") from None


def _load(
    document: Document, name: str, given: Mapping[str, Any], folder: Path | None
) -> tuple[Problem, dict[str, Any]]:
    for key in document.data:
        with document.at(key):
            check_keys({key: None}, _KEYS)
    with document.at("command"):
        outputs = read_outputs(document, folder)
    definitions = Definitions(document, given)
    variables, start = definitions.variables(outputs)
    model = _formulas(definitions)
    checks.check_distinct(item.name for item in variables + model.objectives + model.constraints)
    with document.at("equality_tolerance"):
        tolerance = document.data.get("equality_tolerance", EQUALITY_TOLERANCE)
        tolerance = checks.checked_tolerance(tolerance)
    if folder and outputs:
        with document.at("command"):
            command = read_command(document.section("command"), folder, variables)
        model = CommandModel(command, outputs, model)
    title = _text(document, "title") or name
    outline = Outline(name, variables, model.objectives, model.constraints, title, tolerance)
    with document.at("front"):
        front = read_front(document, given, model, outline)
    about = About(
        description=" ".join(_text(document, "description").split()),
        citation=_text(document, "citation"),
        tags=tuple(map(str, checks.listed(document.data.get("tags")))),
        true_front=front,
        parameters=definitions.settable(),
    )
    problem = Problem.of(model, outline, about)
    problem.start = start
    return problem, definitions.changed


def _text(document: Document, key: str) -> str:
    with document.at(key):
        return text_of(document.data, key)


def _formulas(definitions: Definitions) -> Model:
    document, scope = definitions.document, definitions.scope
    # An objective can be used by its name, unless that already stands for something else.
    makers = {}
    for key, written in document.section("objectives").items():
        with document.at("objectives", key):
            makers[key] = partial(definitions.value, _objective_table(written)[1])
            if is_name(plain(key)) and plain(key) not in scope:
                definitions.define(("objectives", key), makers[key])
                makers[key] = partial(scope.__getitem__, plain(key))
    definitions.work_out("parameters")
    definitions.work_out("let")

    objectives: list[Objective] = []
    f = []
    for key, make in makers.items():
        with document.at("objectives", key):
            maximize, _, unit = _objective_table(document.section("objectives")[key])
            f.append(make())
            names = _names(key, f[-1:], MAX_OBJECTIVES - len(objectives), "objectives")
            objectives += [Objective(name, maximize, unit) for name in names]
    if len(objectives) < 2:
        with document.at("objectives"):
            raise FrontlabError(
                f"A trade-off needs at least two objectives, and the file has {len(objectives)}."
            )

    constraints: list[Constraint] = []
    c = []
    for key, written in document.section("constraints").items():
        with document.at("constraints", key):
            values, equality, unit = _constraint(definitions, written)
            c += values
            names = _names(key, values, MAX_CONSTRAINTS - len(constraints), "constraints")
            constraints += [Constraint(name, equality, unit) for name in names]
    return FormulaModel(scope.tape.program(f, c), tuple(objectives), tuple(constraints))


def _objective_table(written: Any) -> tuple[bool, Any, str]:
    """Whether to maximise, the formula and the unit."""
    table = written if isinstance(written, dict) else {"minimize": written}
    check_keys(table, ("minimize", "maximize", "unit", "description"))
    maximize = "maximize" in table
    if maximize == ("minimize" in table):
        raise FrontlabError('An objective needs either minimize = "…" or maximize = "…".')
    return maximize, table["maximize" if maximize else "minimize"], text_of(table, "unit")


def _constraint(definitions: Definitions, written: Any) -> tuple[list[Value], bool, str]:
    """The signed values, whether they are equalities, and the unit."""
    table = written if isinstance(written, dict) else {"require": written}
    check_keys(table, ("require", "unit", "description"))
    scope = definitions.scope
    tree = scope.parse(text_of(table, "require")) if "require" in table else None
    if tree is None or tree.kind != "compare" or "!=" in tree.value:
        raise FrontlabError('A constraint compares with <=, >= or ==, as in "x + y <= 1".')
    equality = "==" in tree.value
    if equality and set(tree.value) != {"=="}:
        raise FrontlabError("Write an equality and an inequality as two constraints.")
    sides = [scope.value(side, {}) for side in tree.parts]
    values = [
        operate("-", scope.tape, *((right, left) if ">" in sign else (left, right)))
        for sign, left, right in zip(tree.value, sides, sides[1:], strict=False)
    ]
    return values, equality, text_of(table, "unit")


def _names(key: str, values: list[Value], room: int, what: str) -> list[str]:
    """The key itself for one number, and numbered from 1 for several."""
    if any(value.ndim > 1 for value in values):
        raise FrontlabError("The formula gives a matrix, not a number or a vector.")
    count = sum(value.size for value in values)
    if count > room:
        limit = MAX_OBJECTIVES if what == "objectives" else MAX_CONSTRAINTS
        raise FrontlabError(f"There are more {what} than the limit of {limit:,}.")
    if not key.strip() or len(key) > 100:
        raise FrontlabError("A name has from 1 to 100 characters.")
    if len(values) == 1 and not values[0].ndim:
        return [key]
    return [f"{key}{'_' * key[-1].isdigit()}{index + 1}" for index in range(count)]
