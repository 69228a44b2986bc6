"""Declaring a solver's options. Forms, checks, links and the reference docs all read these.

Each function gives a `param` parameter whose `metadata` holds:

    kind       "number", "integer", "choice", "flag", "numbers" or "start"
    symbol     as in the paper, or ""
    essential  shown before the folded rest
    when       {option: values}: it only matters while those options have one of those values
    needs      "constraints" or "integers": it only matters on a problem that has them
"""

import re
from collections.abc import Callable, Sequence
from math import isfinite
from typing import Any

import numpy as np
import param

from frontlab.errors import FrontlabError, unknown

STARTS = ("centroid", "line", "centroid+line", "random")
Bounds = tuple[float | None, float | None]
_FLAG_WORDS = {"true": True, "yes": True, "on": True, "1": True}
_FLAG_WORDS |= {"false": False, "no": False, "off": False, "0": False}


# param's numbers may be callables, and checking for that at each read slows a solver's loop.
class _Number(param.Number):
    __slots__ = ()
    __get__ = param.Parameter.__get__


class _Integer(param.Integer):
    __slots__ = ()
    __get__ = param.Parameter.__get__


def number(
    default: float,
    label: str,
    doc: str,
    *,
    bounds: Bounds = (0, None),
    inclusive: tuple[bool, bool] = (False, False),
    **about: Any,
) -> Any:
    """A real number: positive, unless `bounds` and `inclusive` say otherwise."""
    details = _details("number", label, doc, **about)
    return _Number(default, bounds=bounds, inclusive_bounds=inclusive, **details)


def integer(default: int, label: str, doc: str, *, bounds: Bounds = (1, None), **about: Any) -> Any:
    return _Integer(default, bounds=bounds, **_details("integer", label, doc, **about))


def choice(default: str, choices: Sequence[str], label: str, doc: str, **about: Any) -> Any:
    details = _details("choice", label, doc, **about)
    return param.Selector(default=default, objects=list(choices), **details)


def flag(default: bool, label: str, doc: str, **about: Any) -> Any:
    return param.Boolean(default, **_details("flag", label, doc, **about))


def numbers(label: str, doc: str, **about: Any) -> Any:
    """One positive number or a list of them. None, the default, leaves it to the solver."""
    return param.Parameter(None, **_details("numbers", label, doc, **about))


def start(default: str) -> Any:
    doc = (
        "Where to begin: the centre of the box (or the problem's own start), n points on its "
        "diagonal, both, a Latin hypercube, or given points such as 0.2,0.5; 0.7,0.1."
    )
    return param.Parameter(default, **_details("start", "Start", doc))


def _details(
    kind: str,
    label: str,
    doc: str,
    symbol: str = "",
    essential: bool = False,
    when: dict[str, Sequence[Any]] | None = None,
    needs: str | None = None,
) -> dict[str, Any]:
    metadata = {"kind": kind, "symbol": symbol, "essential": essential}
    return {"label": label, "doc": doc, "metadata": metadata | {"when": when or {}, "needs": needs}}


def allowed(option: param.Parameter) -> str:
    """The values that an option takes, in words."""
    kind = option.metadata["kind"]
    if kind == "choice":
        return f"one of {', '.join(option.objects)}"
    if kind not in ("number", "integer"):
        return {
            "flag": "true or false",
            "numbers": "a positive number, a list of them, or auto",
            "start": f"one of {', '.join(STARTS)}, or points",
        }[kind]
    (low, high), (low_in, high_in) = option.bounds, option.inclusive_bounds
    limits = [f"{'≥' if low_in else '>'} {low:g}"] if low is not None else []
    limits += [f"{'≤' if high_in else '<'} {high:g}"] if high is not None else []
    return f"a {'whole ' if kind == 'integer' else ''}number {' and '.join(limits)}".strip()


def parse(option: param.Parameter, value: Any) -> Any:
    """A value from Python, or text from a command line or link, as plain JSON data."""
    kind = option.metadata["kind"]
    if isinstance(value, str):
        value = value.strip()
        words = option.objects if kind == "choice" else STARTS if kind == "start" else ()
        if value in words:
            return value
        if words and (kind == "choice" or value[:1].isalpha()):
            raise unknown(f"value of {option.name}", value, words)
    try:
        parsed = _PARSERS[kind](value)
        option._validate(parsed)
    except (ValueError, TypeError, KeyError, OverflowError):
        message = f"{option.name} must be {allowed(option)}, not {str(value)[:60]!r}."
        raise FrontlabError(message) from None
    return parsed


def as_text(value: Any) -> str:
    """The text that `parse` reads back as this value."""
    if isinstance(value, list):
        return (";" if isinstance(value[0], list) else ",").join(map(as_text, value))
    return "auto" if value is None else str(value).lower().removesuffix(".0")


def _real(value: Any) -> float:
    if isinstance(value, bool) or not isfinite(real := float(value)):
        raise ValueError
    return real


def _whole(value: Any) -> int:
    if not _real(value).is_integer():
        raise ValueError
    return int(float(value))


def _row(text: str) -> list[str]:
    return re.split(r"[,\s]+", text.strip("[](), "))


def _positives(value: Any) -> float | list[float] | None:
    if value is None or (isinstance(value, str) and value in ("", "auto")):
        return None
    reals = [_real(item) for item in (_row(value) if isinstance(value, str) else np.ravel(value))]
    if min(reals) <= 0:
        raise ValueError
    return reals if len(reals) > 1 else reals[0]


def _points(value: Any) -> list[list[float]]:
    if isinstance(value, str):
        value = [_row(part) for part in re.split(r";|\]\s*,\s*\[", value)]
    points = np.atleast_2d(np.array(value, dtype=float))
    if points.ndim != 2 or not points.size or not np.isfinite(points).all():
        raise ValueError
    return list(points.tolist())


_PARSERS: dict[str, Callable[[Any], Any]] = {
    "number": _real,
    "integer": _whole,
    "choice": str,
    "flag": lambda value: _FLAG_WORDS[str(value).lower()],
    "numbers": _positives,
    "start": _points,
}
