"""The NumPy functions that a compiled formula calls, in three sets with the same names.

For one point a number is a NumPy scalar and a vector has one axis. For a batch both have one
row a point. Both use the same loops in the same order, so that they agree to the last bit:
that rules out `math`, BLAS and `np.power`, whose short cuts depend on the shapes.

The third set takes a batch of complex steps x + ih. It continues each function analytically
on the piece that the real part selects, so that the imaginary part carries the derivative.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

Kernel = Callable[..., Any]

SMOOTH: dict[str, Kernel] = {
    "sqrt": np.sqrt,
    "exp": np.exp,
    "log": np.log,
    "log10": np.log10,
    "log2": np.log2,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "sinh": np.sinh,
    "cosh": np.cosh,
    "tanh": np.tanh,
}
STEPWISE: dict[str, Kernel] = {
    "floor": np.floor,
    "ceil": np.ceil,
    "round": np.rint,
    "sign": np.sign,
}


def _truth(test: Kernel) -> Kernel:
    return lambda a, b: np.float64(1) * test(a.real, b.real)


def _where(condition: Any, a: Any, b: Any) -> Any:
    return np.asarray(np.where(condition.real, a, b))[()]


_TESTS: dict[str, Kernel] = {
    test.__name__: _truth(test)
    for test in (
        *(np.less, np.less_equal, np.greater, np.greater_equal, np.equal, np.not_equal),
        *(np.logical_and, np.logical_or),
    )
}
_REDUCTIONS = {"sum": np.add, "prod": np.multiply, "least": np.minimum, "greatest": np.maximum}

POINT: dict[str, Kernel] = {
    **SMOOTH,
    **STEPWISE,
    **_TESTS,
    **{name: ufunc.reduce for name, ufunc in _REDUCTIONS.items()},
    "add": np.add,
    "subtract": np.subtract,
    "multiply": np.multiply,
    "divide": np.divide,
    "negative": np.negative,
    "abs": abs,
    "power": np.float_power,
    "mod": np.mod,
    "atan2": np.arctan2,
    "min": np.minimum,
    "max": np.maximum,
    "where": _where,
    "interp": np.interp,
    "cumsum": np.add.accumulate,
    "cumprod": np.multiply.accumulate,
    "apply": lambda matrix, vector: np.add.reduce(matrix * vector, axis=-1),
    "array": np.array,
    "concatenate": np.concatenate,
}


def _by_row(ufunc: np.ufunc) -> Kernel:
    return lambda rows: ufunc.reduce(np.ascontiguousarray(rows), axis=1, keepdims=True)


def _join(x: Any, *parts: Any) -> Any:
    widths = [part.shape[-1] if part.ndim else 1 for part in parts]
    rows, end = np.empty((len(x), sum(widths)), x.dtype), 0
    for part, width in zip(parts, widths, strict=True):
        rows[:, end : end + width] = part
        end += width
    return rows


BATCH: dict[str, Kernel] = {
    **POINT,
    **{name: _by_row(ufunc) for name, ufunc in _REDUCTIONS.items()},
    "cumsum": lambda rows: np.add.accumulate(rows, axis=1),
    "cumprod": lambda rows: np.multiply.accumulate(rows, axis=1),
    "apply": lambda matrix, rows: np.add.reduce(np.multiply(matrix, rows[:, None], order="C"), -1),
    "join": _join,
}


def _flat(function: Kernel) -> Kernel:
    return lambda z: function(z.real)


def _power(base: Any, exponent: Any) -> Any:
    # Left of zero, the angle π of the base would swamp the step.
    sign = np.where(base.real < 0, -1.0, 1.0)
    return np.float_power(sign * base, exponent) * np.float_power(sign, exponent.real)


def _atan2(y: Any, x: Any) -> Any:
    turn = (x.real * y.imag - y.real * x.imag) / (x.real**2 + y.real**2)
    return np.arctan2(y.real, x.real) + 1j * np.nan_to_num(turn)


def _interp(z: Any, knots: Any, values: Any) -> Any:
    piece = np.searchsorted(knots[1:-1], z.real, side="right")
    inside = (knots[0] <= z.real) & (z.real <= knots[-1])
    slope = (np.diff(values) / np.diff(knots))[piece] * inside
    return np.interp(z.real, knots, values) + 1j * slope * z.imag


def _picked(position: Kernel) -> Kernel:
    return lambda rows: np.take_along_axis(rows, position(rows.real, axis=1, keepdims=True), 1)


COMPLEX: dict[str, Kernel] = {
    **BATCH,
    **{name: _flat(function) for name, function in STEPWISE.items()},
    "abs": lambda z: z * np.sign(z.real),
    "power": _power,
    "mod": lambda a, b: a - b * np.floor_divide(a.real, b.real),
    "atan2": _atan2,
    "min": lambda a, b: np.where(a.real <= b.real, a, b),
    "max": lambda a, b: np.where(a.real >= b.real, a, b),
    "least": _picked(np.argmin),
    "greatest": _picked(np.argmax),
    "interp": _interp,
}
