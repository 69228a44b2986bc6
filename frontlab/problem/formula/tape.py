"""Records the operations on x as straight-line code, and does those on constants at once."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from frontlab.errors import FrontlabError
from frontlab.problem.formula import kernels
from frontlab.problem.formula.program import Program
from frontlab.problem.limits import MAX_ENTRIES, MAX_STEPS, MAX_WORK

#: A `Slot`, or a constant: a NumPy scalar, vector or matrix.
Value = Any

_INFIX = {
    "add": "{} + {}",
    "subtract": "{} - {}",
    "multiply": "{} * {}",
    "divide": "{} / {}",
    "negative": "-{}",
}
# NumPy takes longer to start on a vector this short than to do its entries one by one.
SHORT = 3


class Slot(NamedTuple):
    """A number or a vector that depends on x."""

    name: str
    shape: tuple[int, ...]

    @property
    def ndim(self) -> int:
        return len(self.shape)

    @property
    def size(self) -> int:
        return math.prod(self.shape)


class _Line(NamedTuple):
    result: Slot
    point: str
    batch: str
    operands: list[str]


def is_constant(*values: Value) -> bool:
    return not any(isinstance(value, Slot) for value in values)


class Tape:
    def __init__(self) -> None:
        self._lines: dict[str, _Line] = {}
        self._constants: dict[str, Any] = {}
        self._constant_names: dict[Any, str] = {}
        #: The entries of vectors that were put together from numbers.
        self._known: dict[str, list[Value]] = {}
        self._steps = 0
        self._work = 1

    def spend(self, steps: int = 1) -> None:
        self._steps += steps
        if self._steps > MAX_STEPS:
            raise FrontlabError(
                f"The formulas pass the limit of {MAX_STEPS:,} steps to compile. "
                "Operations on whole vectors take far fewer than loops."
            )

    def reserve(self, entries: float) -> None:
        """Account for a result before it is made."""
        self.spend()
        if entries > MAX_ENTRIES:
            raise FrontlabError(
                f"A vector of {entries:.6g} entries is past the limit of {MAX_ENTRIES:,}."
            )
        self._work += int(entries)
        if self._work > MAX_WORK:
            raise FrontlabError(f"The formulas compute more than {MAX_WORK:,} numbers, the limit.")

    def input(self, size: int) -> Slot:
        self.reserve(size)
        return Slot("x", (size,))

    def call(self, kernel: str, operands: Sequence[Value], shape: tuple[int, ...]) -> Value:
        self.reserve(max(math.prod(shape), *(operand.size for operand in operands)))
        if is_constant(*operands):
            return kernels.POINT[kernel](*operands)
        if len(shape) > 1:
            raise FrontlabError("A matrix cannot depend on the variables. Use A @ x or A[i].")
        code = _INFIX.get(kernel) or f"{kernel}({', '.join(['{}'] * len(operands))})"
        return self._write(code, code, operands, shape)

    def entry(self, vector: Value, index: int) -> Value:
        self.spend()
        if is_constant(vector):
            return vector[index]
        if vector.name in self._known:
            return self._known[vector.name][index]
        return self._write(f"{{}}[{index}]", f"{{}}[:, {index}:{index + 1}]", [vector], ())

    def entries(self, vector: Value, indices: Any) -> Value:
        self.reserve(len(indices) * math.prod(vector.shape[1:]))
        if is_constant(vector):
            return vector[indices]
        if len(indices) <= SHORT:
            return self.join([self.entry(vector, index) for index in indices.tolist()])
        if (np.diff(indices) == 1).all():
            span = f"{indices[0]}:{indices[-1] + 1}"
            return self._write(f"{{}}[{span}]", f"{{}}[:, {span}]", [vector], indices.shape)
        return self._write("{}[{}]", "{}.take({}, 1)", [vector, indices], indices.shape)

    def join(self, parts: Sequence[Value]) -> Value:
        """Numbers and vectors, end to end."""
        if any(part.ndim > 1 for part in parts):
            raise FrontlabError("A matrix cannot be part of a vector. Take a row with A[i].")
        self.reserve(sum(part.size for part in parts))
        if is_constant(*parts):
            return np.concatenate([np.empty(0), *map(np.ravel, parts)])
        return parts[0] if len(parts) == 1 and parts[0].ndim else self._joined(parts)

    def _joined(self, parts: Sequence[Value]) -> Slot:
        if all(part.size <= SHORT for part in parts):
            parts = [entry for part in parts for entry in self.split(part)]
        if not parts:
            point = "array(())"
        elif not any(part.ndim for part in parts):
            point = f"array(({'{}, ' * len(parts)}))"
        elif len(parts) == 1:
            point = "{}.copy()"
        else:
            parts = [np.ravel(part) if is_constant(part) else part for part in parts]
            point = f"concatenate(({''.join('{}, ' if p.ndim else '({},), ' for p in parts)}))"
        batch = f"join(x{', {}' * len(parts)})"
        vector = self._write(point, batch, parts, (sum(part.size for part in parts),))
        if not any(part.ndim for part in parts):
            self._known[vector.name] = list(parts)
        return vector

    def split(self, value: Value) -> list[Value]:
        """The entries of a vector, or a number alone."""
        return [self.entry(value, index) for index in range(value.size)] if value.ndim else [value]

    def _write(
        self, point: str, batch: str, operands: Sequence[Value], shape: tuple[int, ...]
    ) -> Slot:
        self.spend()
        names = [self._name(operand) for operand in operands]
        point = point.format(*names)
        if point not in self._lines:  # What was computed before is not computed again.
            result = Slot(f"v{len(self._lines)}", shape)
            self._lines[point] = _Line(result, point, batch.format(*names), names)
        return self._lines[point].result

    def _name(self, value: Value) -> str:
        if isinstance(value, Slot):
            return value.name
        key = (value.shape, value.dtype.kind, value.tobytes())
        name = self._constant_names.setdefault(key, f"k{len(self._constant_names)}")
        self._constants[name] = value
        return name

    def program(self, first: Sequence[Value], second: Sequence[Value]) -> Program:
        """The code for two vectors, each joined from its parts, less what neither needs."""
        results = [self._joined(first).name, self._joined(second).name]
        needed, lines = set(results), []
        for line in reversed(self._lines.values()):
            if line.result.name in needed:
                needed.update(line.operands)
                lines.append(line)

        def source(path: str) -> str:
            body = [f"{line.result.name} = {getattr(line, path)}" for line in reversed(lines)]
            return "\n    ".join(["def evaluate(x):", *body, f"return {', '.join(results)}"])

        constants = {name: value for name, value in self._constants.items() if name in needed}
        return Program(source("point"), source("batch"), constants, self._work)
