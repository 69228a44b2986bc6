"""The operators and functions of the formula language, with their rules for shapes."""

import math
import random
from collections.abc import Callable
from functools import partial, reduce
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from frontlab.errors import FrontlabError
from frontlab.problem.formula import kernels
from frontlab.problem.formula.tape import SHORT, Tape, Value, is_constant

CONSTANTS = {"pi": np.float64(math.pi), "e": np.float64(math.e), "inf": np.float64(math.inf)}
_OPERATORS = {
    "+": "add",
    "-": "subtract",
    "*": "multiply",
    "/": "divide",
    "%": "mod",
    "<": "less",
    "<=": "less_equal",
    ">": "greater",
    ">=": "greater_equal",
    "==": "equal",
    "!=": "not_equal",
    "and": "logical_and",
    "or": "logical_or",
}
_PAIRWISE = {
    "sum": "add",
    "cumsum": "add",
    "prod": "multiply",
    "cumprod": "multiply",
    "least": "min",
    "greatest": "max",
}


def each(kernel: str, tape: Tape, *operands: Value) -> Value:
    """Entry by entry. A number goes with a vector of any length."""
    shapes = sorted({operand.shape for operand in operands} - {()})
    if len(shapes) > 1:
        a, b = ("×".join(map(str, shape)) for shape in shapes[:2])
        raise FrontlabError(f"Vectors of different sizes, {a} and {b}, are combined.")
    shape = shapes[0] if shapes else ()
    if _is_short(shape, *operands):
        columns = [
            tape.split(part) if part.ndim else [part] * math.prod(shape) for part in operands
        ]
        return tape.join([tape.call(kernel, row, ()) for row in zip(*columns, strict=True)])
    return tape.call(kernel, operands, shape)


def _is_short(shape: tuple[int, ...], *operands: Value) -> bool:
    return len(shape) == 1 and shape[0] <= SHORT and not is_constant(*operands)


def operate(sign: str, tape: Tape, a: Value, b: Value) -> Value:
    if sign == "@":
        return _dot(tape, a, b)
    if sign == "//":
        return each("floor", tape, each("divide", tape, a, b))
    return each(_OPERATORS[sign], tape, a, b)


def power(tape: Tape, base: Value, exponent: Value) -> Value:
    if is_constant(exponent) and not exponent.ndim and exponent == 2:
        return each("multiply", tape, base, base)
    return each("power", tape, base, exponent)


def whole(value: Value, what: str) -> int:
    """A constant whole number."""
    if not is_constant(value):
        raise FrontlabError(f"{what} cannot depend on the variables.")
    if value.ndim:
        raise FrontlabError(f"{what} must be one number, not a vector.")
    if not (abs(value) < 1e15 and value == round(value)):
        raise FrontlabError(f"{what} must be a whole number of sensible size, not {value:g}.")
    return int(value)


def length(value: Value) -> int:
    if not value.ndim:
        raise FrontlabError("A number stands where a vector is needed.")
    return value.shape[0]


def index(tape: Tape, vector: Value, position: Value) -> Value:
    size = length(vector)
    if not is_constant(position):
        raise FrontlabError("An index cannot depend on the variables. Use interp for a table.")
    if position.ndim > 1:
        raise FrontlabError("An index cannot be a matrix.")
    valid = (position == np.rint(position)) & (-size <= position) & (position < size)
    if not valid.all():
        raise FrontlabError(
            f"There is no entry {np.extract(~valid, position)[0]:g} in a vector of {size}: "
            f"they are numbered from 0 to {size - 1}."
        )
    if position.ndim:
        return tape.entries(vector, position.astype(int) % max(size, 1))
    return tape.entry(vector, int(position) % size)


def _total(kernel: str, tape: Tape, *parts: Value) -> Value:
    vector = tape.join(parts)
    if vector.size and _is_short(vector.shape, vector):
        return reduce(partial(each, _PAIRWISE[kernel], tape), tape.split(vector))
    return tape.call(kernel, [vector], ())


def _running(kernel: str, tape: Tape, value: Value) -> Value:
    vector = tape.join([value])
    if _is_short(vector.shape, vector):
        step = partial(each, _PAIRWISE[kernel], tape)
        return tape.join(list(accumulate(tape.split(vector), step)))
    return tape.call(kernel, [vector], vector.shape)


def _extreme(overall: str, tape: Tape, *operands: Value) -> Value:
    pairwise = _PAIRWISE[overall]
    if len(operands) > 1:
        return reduce(partial(each, pairwise, tape), operands)
    if not operands[0].size:
        raise FrontlabError(f"An empty vector has no {pairwise}.")
    return _total(overall, tape, *operands)


def _mean(tape: Tape, *parts: Value) -> Value:
    count = np.float64(sum(part.size for part in parts))
    return each("divide", tape, _total("sum", tape, *parts), count)


def _dot(tape: Tape, a: Value, b: Value) -> Value:
    if a.ndim < 2:
        return _total("sum", tape, each("multiply", tape, a, b))
    if a.shape[1:] != b.shape:
        raise FrontlabError(f"A matrix of {a.shape[1]} columns needs a vector of that size.")
    return tape.call("apply", [a, b], a.shape[:1])


def _norm(tape: Tape, *parts: Value) -> Value:
    vector = tape.join(parts)
    return each("sqrt", tape, _dot(tape, vector, vector))


def _clip(tape: Tape, value: Value, lower: Value, upper: Value) -> Value:
    return each("min", tape, each("max", tape, value, lower), upper)


def _interp(tape: Tape, value: Value, knots: Value, values: Value) -> Value:
    if not (is_constant(knots, values) and knots.ndim == 1 and knots.shape == values.shape):
        raise FrontlabError("interp(x, xs, ys) needs two constant vectors of one size.")
    if len(knots) < 2 or not (np.diff(knots) > 0).all():
        raise FrontlabError("interp(x, xs, ys) needs two or more xs, in rising order.")
    return tape.call("interp", [value, knots, values], value.shape)


def _range(tape: Tape, *limits: Value) -> Value:
    ends = [whole(limit, "A limit of range") for limit in limits]
    if ends[2:] == [0]:
        raise FrontlabError("The step of range cannot be 0.")
    span = range(*ends)
    tape.reserve(len(span))
    return span.start + span.step * np.arange(len(span), dtype=float)


def _shape(tape: Tape, *sizes: Value) -> list[int]:
    shape = [whole(size, "A size") for size in sizes]
    if min(shape) < 0:
        raise FrontlabError(f"A size cannot be negative, as {min(shape)} is.")
    tape.reserve(math.prod(max(size, 1) for size in shape))
    return shape


def _filled(fill: float, tape: Tape, size: Value) -> Value:
    return np.full(_shape(tape, size), fill)


def _uniform(tape: Tape, seed: Value, *sizes: Value) -> Value:
    """Fixed numbers from (−1, 1). Python promises that a seed's stream never changes."""
    shape, draw = _shape(tape, *sizes), random.Random(whole(seed, "The seed")).random
    return np.reshape([2 * draw() - 1 for _ in range(math.prod(shape))], shape)


class Builtin(NamedTuple):
    apply: Callable[..., Any]
    fewest: int = 1
    most: float = 1


FUNCTIONS = {
    **{name: Builtin(partial(each, name)) for name in [*kernels.SMOOTH, *kernels.STEPWISE, "abs"]},
    "ln": Builtin(partial(each, "log")),
    "pow": Builtin(power, 2, 2),
    "mod": Builtin(partial(each, "mod"), 2, 2),
    "atan2": Builtin(partial(each, "atan2"), 2, 2),
    "where": Builtin(partial(each, "where"), 3, 3),
    "clip": Builtin(_clip, 3, 3),
    "interp": Builtin(_interp, 3, 3),
    "min": Builtin(partial(_extreme, "least"), 1, math.inf),
    "max": Builtin(partial(_extreme, "greatest"), 1, math.inf),
    "sum": Builtin(partial(_total, "sum"), 1, math.inf),
    "prod": Builtin(partial(_total, "prod"), 1, math.inf),
    "mean": Builtin(_mean, 1, math.inf),
    "norm": Builtin(_norm, 1, math.inf),
    "dot": Builtin(_dot, 2, 2),
    "cumsum": Builtin(partial(_running, "cumsum")),
    "cumprod": Builtin(partial(_running, "cumprod")),
    "len": Builtin(lambda _, vector: np.float64(length(vector))),
    "range": Builtin(_range, 1, 3),
    "zeros": Builtin(partial(_filled, 0.0)),
    "ones": Builtin(partial(_filled, 1.0)),
    "uniform": Builtin(_uniform, 2, 3),
}
