"""The named things of a problem file: parameters, variables and `let` definitions."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from frontlab.arrays import Floats
from frontlab.errors import FrontlabError, unknown
from frontlab.problem import checks
from frontlab.problem.document import Document, check_keys, text_of
from frontlab.problem.formula.operations import whole
from frontlab.problem.formula.scope import Definition, Scope
from frontlab.problem.formula.syntax import is_name, plain
from frontlab.problem.formula.tape import Slot, Value, is_constant
from frontlab.problem.limits import MAX_VARIABLES
from frontlab.problem.outline import Variable
from frontlab.problem.problem import Parameter

_PARAMETER_KEYS = ("value", "lower", "upper", "step", "type", "unit", "description")
_VARIABLE_KEYS = ("lower", "upper", "size", "type", "start", "unit", "description")


class Definitions:
    """Fills a scope from a document. `given` overrides the values of parameters."""

    def __init__(self, document: Document, given: Mapping[str, Any]) -> None:
        self.document, self.scope = document, Scope()
        self._parameters: dict[str, Parameter] = {}
        #: The given values that differ from the file's.
        self.changed: dict[str, Any] = {}
        self._given = given
        self._inputs: dict[str, Value] = {}
        for key in document.section("parameters"):
            self.define(("parameters", key), partial(self._parameter, key))
        for key, written in document.section("let").items():
            if "(" in key:
                self._define_function(key, written)
            else:
                self.define(("let", key), partial(self.value, written))

    def define(self, keys: tuple[str, str], make: Any) -> None:
        def placed() -> Value:
            with self.document.at(*keys):
                return make()

        with self.document.at(*keys):
            self.scope.tape.spend(5)
            self.scope.define(_checked_name(keys[1]), placed)

    def _define_function(self, key: str, body: Any) -> None:
        place = partial(self.document.at, "let", key)
        with place():
            head = self.scope.parse(key)
            if head.kind != "call" or any(part.kind != "name" for part in head.parts):
                raise FrontlabError('Define a function like this: "area(r, h)" = "2*pi*r*h".')
            arguments = tuple(part.value for part in head.parts)
            checks.check_distinct(arguments)
            if head.value in self.scope.functions:
                raise FrontlabError(f"The function {head.value} is defined twice.")
            tree = self.scope.parse(str(body))
            self.scope.functions[head.value] = Definition(arguments, tree, place)

    def work_out(self, section: str) -> None:
        """Also what nothing uses, so that every mistake shows."""
        for key in self.document.section(section):
            if "(" not in key:
                self.scope[plain(key)]

    def settable(self) -> tuple[Parameter, ...]:
        """The parameters that are single numbers, in the file's order."""
        self.work_out("parameters")
        names = self.document.section("parameters")
        return tuple(self._parameters[name] for name in names if name in self._parameters)

    def value(self, written: Any) -> Value:
        """A formula, a number, a list of those, or a list of rows of numbers."""
        if isinstance(written, str):
            return self.scope.formula(written)
        if isinstance(written, list) and any(isinstance(item, str) for item in written):
            return self.scope.tape.join([self.value(item) for item in written])
        try:
            array = np.array(written)
        except ValueError:
            raise FrontlabError("The rows of a matrix must be numbers, equally many.") from None
        if array.dtype.kind not in "iuf" or array.ndim > 2:
            raise FrontlabError(f"Expected a number or a formula, not {str(written)[:60]}.")
        self.scope.tape.reserve(array.size)
        return array.astype(float, order="C")[()]

    def constant(self, written: Any, what: str) -> Value:
        value = self.value(written)
        if not is_constant(value):
            raise FrontlabError(f"{what} cannot depend on the variables.")
        return value

    def number(self, written: Any, what: str) -> float:
        value = self.constant(written, what)
        if value.ndim:
            raise FrontlabError(f"{what} must be one number, not a vector.")
        return float(value)

    def _parameter(self, name: str) -> Value:
        written = self.document.section("parameters")[name]
        table = written if isinstance(written, dict) else {"value": written}
        check_keys(table, _PARAMETER_KEYS)
        if "value" not in table:
            raise FrontlabError("A parameter needs a value.")
        value = default = self.constant(table["value"], "A parameter")
        if name in self._given:
            value = _given_value(name, self._given[name], default)
            if not np.array_equal(value, default):
                self.changed[name] = value.tolist()
        if not value.ndim:
            self._parameters[name] = self._described(name, table, float(value), float(default))
        return value

    def _described(
        self, name: str, table: dict[str, Any], value: float, default: float
    ) -> Parameter:
        limits: dict[str, Any] = {
            key: self.number(table[key], key) for key in ("lower", "upper", "step") if key in table
        }
        sizes = [
            item.get("size")
            for item in self.document.section("variables").values()
            if isinstance(item, dict)
        ]
        self.scope.tape.spend(len(sizes) // 20)
        parameter = Parameter(
            name,
            value,
            default,
            integer=_is_integer(table) or name in sizes,
            unit=text_of(table, "unit"),
            description=text_of(table, "description"),
            **limits,
        )
        _check_parameter(parameter)
        if parameter.integer and float(default).is_integer():
            return replace(parameter, value=int(value), default=int(default))
        return parameter

    def variables(self, outputs: list[str]) -> tuple[tuple[Variable, ...], Floats | None]:
        """Reads the variables and their start. A command's `outputs` follow them in x."""
        tables = self.document.section("variables")
        if not tables:
            raise FrontlabError("The file needs a [variables] section with at least one variable.")
        keys = [("variables", key) for key in tables] + [("command", name) for name in outputs]
        for place in keys:
            with self.document.at(*place):
                self.scope.tape.spend(5)
                self.scope.define(_checked_name(place[1]), partial(self._input, place[1]))
        variables: list[Variable] = []
        starts: list[Any] = []
        spans: dict[str, Any] = {}
        for key, table in tables.items():
            with self.document.at("variables", key):
                found, start = self._variable(key, table, room=MAX_VARIABLES - len(variables))
            first = len(variables)
            spans[key] = first + np.arange(len(found)) if "size" in table else first
            variables += found
            starts.append(start)
        spans |= {name: len(variables) + index for index, name in enumerate(outputs)}
        self._bind(self.scope.tape.input(len(variables) + len(outputs)), spans)
        return tuple(variables), self._start(dict(zip(tables, starts, strict=True)))

    def _input(self, name: str) -> Value:
        if name not in self._inputs:
            raise FrontlabError(
                f"A bound, size or parameter depends on {name}. Write that as a constraint."
            )
        return self._inputs[name]

    def _bind(self, x: Slot, spans: dict[str, Any]) -> None:
        tape = self.scope.tape
        for name, span in spans.items():
            if isinstance(span, int):
                self._inputs[name] = tape.entry(x, span)
            else:
                self._inputs[name] = x if len(span) == x.size else tape.entries(x, span)

    def _variable(self, name: str, table: Any, room: int) -> tuple[list[Variable], Floats | None]:
        if not isinstance(table, dict):
            raise FrontlabError(f"Write a variable like this: {name} = {{ lower = 0, upper = 1 }}.")
        check_keys(table, _VARIABLE_KEYS)
        size = whole(self.value(table.get("size", 1)), "size")
        if size < 1:
            raise FrontlabError(f"size must be at least 1, not {size}.")
        if size > room:
            raise FrontlabError(f"There are more variables than the limit of {MAX_VARIABLES:,}.")
        names = [f"{name}{index + 1}" for index in range(size)] if "size" in table else [name]
        lower = self._entries(table.get("lower", -np.inf), size, "lower").tolist()
        upper = self._entries(table.get("upper", np.inf), size, "upper").tolist()
        integer, unit = _is_integer(table), text_of(table, "unit")
        variables = [
            checks.checked_variable(Variable(entry, low, high, integer, unit))
            for entry, low, high in zip(names, lower, upper, strict=True)
        ]
        if "start" not in table:
            return variables, None
        start = self._entries(table["start"], size, "start")
        return variables, checks.checked_start(start, variables)

    def _entries(self, written: Any, size: int, what: str) -> Floats:
        value = self.constant(written, what)
        if value.shape not in ((), (size,)):
            raise FrontlabError(f"{what} has {value.size} values, but the size is {size}.")
        return np.full(size, value)

    def _start(self, starts: dict[str, Any]) -> Floats | None:
        missing = [name for name, start in starts.items() if start is None]
        if len(missing) == len(starts):
            return None
        if missing:
            with self.document.at("variables", missing[0]):
                raise FrontlabError("Give a start for every variable, or for none.")
        return np.concatenate(list(starts.values()))


def _checked_name(key: str) -> str:
    if not is_name(plain(key)) or len(key) > 100:
        raise FrontlabError(
            f"{key[:100]!r} cannot be used in a formula. A name has letters, digits and _, "
            "starts with a letter, and is not one of: and, or, not, if, else, for, in."
        )
    return plain(key)


def _is_integer(table: dict[str, Any]) -> bool:
    kind = table.get("type", "real")
    if kind not in ("real", "continuous", "integer"):
        raise unknown("type", kind, ["real", "continuous", "integer"])
    return kind == "integer"


def _given_value(name: str, given: Any, default: Value) -> Value:
    value = checks.numbers(given, name)
    if value.shape != default.shape or not np.isfinite(value).all():
        wanted = "×".join(map(str, default.shape)) + " numbers" if default.ndim else "a number"
        raise FrontlabError(f"{name} must be {wanted}, not {str(given)[:40]}.")
    return np.array(value, order="C")[()]


def _check_parameter(parameter: Parameter) -> None:
    name, value, step = parameter.name, parameter.value, parameter.step
    if parameter.integer and not float(value).is_integer():
        raise FrontlabError(f"{name} must be a whole number, not {value:g}.")
    if not value >= parameter.lower:
        raise FrontlabError(f"{name} must be at least {parameter.lower:g}, not {value:g}.")
    if not value <= parameter.upper:
        raise FrontlabError(f"{name} must be at most {parameter.upper:g}, not {value:g}.")
    origin = parameter.lower if np.isfinite(parameter.lower) else 0.0
    if step and not abs(((value - origin) / step + 0.5) % 1 - 0.5) < 1e-9:
        allowed = ", ".join(f"{origin + count * step:g}" for count in range(3))
        raise FrontlabError(f"{name} must be one of {allowed}, …, not {value:g}.")
