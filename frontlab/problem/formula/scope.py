"""The names of one problem, and the walk that turns a formula's tree into a value."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from frontlab.errors import FrontlabError, unknown
from frontlab.problem.formula import operations as ops
from frontlab.problem.formula.syntax import OMITTED, Node, parse, tokens
from frontlab.problem.formula.tape import Tape, Value, is_constant
from frontlab.problem.limits import MAX_DEPTH

Locals = Mapping[str, Value]
_ZERO = np.float64(0)
_NUMBERED = re.compile(r"(.*?\D)([1-9][0-9]{0,5})")


class Definition(NamedTuple):
    """A function of the user's."""

    arguments: tuple[str, ...]
    body: Node
    #: Marks an error inside it with the place where it is written.
    place: Callable[[], AbstractContextManager[None]] = nullcontext


class Scope:
    """Definitions may come in any order: each is worked out when it is first used."""

    def __init__(self) -> None:
        self.tape = Tape()
        self.functions: dict[str, Definition] = {}
        self._makers: dict[str, Callable[[], Value]] = {}
        self._values: dict[str, Value] = {}
        self._open: list[str] = []
        self._depth = 0

    def __contains__(self, name: str) -> bool:
        return name in self._makers

    def define(self, name: str, make: Callable[[], Value]) -> None:
        if name in self._makers:
            raise FrontlabError(f"The name {name!r} is defined twice.")
        self._makers[name] = make

    def __getitem__(self, name: str) -> Value:
        if name in self._makers:
            if name not in self._values:
                with self._working_on(name):
                    self._values[name] = self._makers[name]()
            return self._values[name]
        if name in ops.CONSTANTS:
            return ops.CONSTANTS[name]
        if (numbered := _NUMBERED.fullmatch(name[:100])) and numbered[1] in self._makers:
            return self._numbered(numbered[1], int(numbered[2]))
        if name in ops.FUNCTIONS or name in self.functions:
            raise FrontlabError(f"{name} is a function: write {name}(…).")
        raise unknown("name", name, [*self._makers, "pi"])

    def _numbered(self, name: str, number: int) -> Value:
        """x1 is the first entry of the vector x, as in papers and in the columns of results."""
        vector = self[name]
        if vector.ndim != 1:
            raise unknown("name", f"{name}{number}", self._makers)
        if number > vector.size:
            raise FrontlabError(f"There is no {name}{number}: {name} has {vector.size} entries.")
        return self.tape.entry(vector, number - 1)

    @contextmanager
    def _working_on(self, name: str) -> Iterator[None]:
        if name in self._open:
            circle = [*self._open[self._open.index(name) :], name]
            raise FrontlabError(f"The definition is circular: {' → '.join(circle)}.")
        self._open.append(name)
        try:
            yield
        finally:
            self._open.pop()

    def parse(self, text: str) -> Node:
        words = tokens(text)
        self.tape.spend(len(words))
        return parse(words)

    def formula(self, text: str) -> Value:
        return self.value(self.parse(text), {})

    def value(self, node: Node, local: Locals) -> Value:
        self.tape.spend()
        self._depth += 1
        try:
            if self._depth > MAX_DEPTH:
                raise FrontlabError(f"Definitions are nested deeper than the limit of {MAX_DEPTH}.")
            return _WALKS[node.kind](self, node, local)
        finally:
            self._depth -= 1

    def _parts(self, node: Node, local: Locals) -> list[Value]:
        return [self.value(part, local) for part in node.parts]

    def _number(self, node: Node, local: Locals) -> Value:
        return np.float64(float(node.value))

    def _name(self, node: Node, local: Locals) -> Value:
        return local[node.value] if node.value in local else self[node.value]

    def _list(self, node: Node, local: Locals) -> Value:
        return self.tape.join(self._parts(node, local))

    def _sign(self, node: Node, local: Locals) -> Value:
        (operand,) = self._parts(node, local)
        return ops.each("negative", self.tape, operand) if node.value == "-" else operand

    def _not(self, node: Node, local: Locals) -> Value:
        return ops.each("equal", self.tape, *self._parts(node, local), _ZERO)

    def _power(self, node: Node, local: Locals) -> Value:
        return ops.power(self.tape, *self._parts(node, local))

    def _chain(self, node: Node, local: Locals) -> Value:
        result, *rest = self._parts(node, local)
        for sign, operand in zip(node.value, rest, strict=True):
            result = ops.operate(sign, self.tape, result, operand)
        return result

    def _compare(self, node: Node, local: Locals) -> Value:
        sides = self._parts(node, local)
        tests = [ops.operate(s, self.tape, *sides[i : i + 2]) for i, s in enumerate(node.value)]
        return reduce(partial(ops.operate, "and", self.tape), tests)

    def _if(self, node: Node, local: Locals) -> Value:
        condition = self.value(node.parts[0], local)
        if is_constant(condition) and not condition.ndim:
            return self.value(node.parts[1 if condition else 2], local)
        branches = [self.value(branch, local) for branch in node.parts[1:]]
        return ops.each("where", self.tape, condition, *branches)

    def _loop(self, node: Node, local: Locals) -> Value:
        body, over = node.parts
        items = self.value(over, local)
        self.tape.spend(ops.length(items))
        entries = (self.tape.entry(items, index) for index in range(ops.length(items)))
        return self.tape.join([self.value(body, {**local, node.value: at}) for at in entries])

    def _index(self, node: Node, local: Locals) -> Value:
        vector, subscript = self.value(node.parts[0], local), node.parts[1]
        if subscript.kind != "slice":
            return ops.index(self.tape, vector, self.value(subscript, local))
        ends = [
            None if end is OMITTED else ops.whole(self.value(end, local), "A limit of a slice")
            for end in subscript.parts
        ]
        if ends[2:] == [0]:
            raise FrontlabError("The step of a slice cannot be 0.")
        return self.tape.entries(vector, np.arange(*slice(*ends).indices(ops.length(vector))))

    def _call(self, node: Node, local: Locals) -> Value:
        name = node.value
        if own := self.functions.get(name):
            _check_count(node, len(own.arguments), len(own.arguments))
            arguments = dict(zip(own.arguments, self._parts(node, local), strict=True))
            with self._working_on(f"{name}()"), own.place():
                return self.value(own.body, arguments)
        if builtin := ops.FUNCTIONS.get(name):
            _check_count(node, builtin.fewest, builtin.most)
            return builtin.apply(self.tape, *self._parts(node, local))
        if name in self._makers or name in local or name in ops.CONSTANTS:
            raise FrontlabError(
                f"{name} is not a function. Write {name}*(…) to multiply or {name}[…] to index."
            )
        raise unknown("function", name, [*self.functions, *ops.FUNCTIONS])


def _check_count(call: Node, fewest: int, most: float) -> None:
    given = len(call.parts)
    if not fewest <= given <= most:
        wanted = fewest if given < fewest else int(most)
        limit = "" if fewest == most else "at least " if given < fewest else "at most "
        raise FrontlabError(
            f"{call.value} takes {limit}{wanted} argument{'s' * (wanted != 1)}, not {given}."
        )


_WALKS: dict[str, Callable[[Scope, Node, Locals], Value]] = {
    "number": Scope._number,
    "name": Scope._name,
    "list": Scope._list,
    "sign": Scope._sign,
    "not": Scope._not,
    "power": Scope._power,
    "compare": Scope._compare,
    "if": Scope._if,
    "loop": Scope._loop,
    "index": Scope._index,
    "call": Scope._call,
    **dict.fromkeys(("or", "and", "sum", "product"), Scope._chain),
}
