"""Checks on what a user declares about a problem, whichever way it was written."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from frontlab.arrays import Floats
from frontlab.errors import FrontlabError, unknown
from frontlab.problem.outline import Variable

# The largest float is a common way to say "no bound", and a box that wide overflows.
_NO_BOUND = 1e300


def checked_variable(variable: Variable) -> Variable:
    """The variable, with an integer's bounds moved inward to whole numbers."""
    name, lower, upper = variable.name, variable.lower, variable.upper
    if math.isnan(lower) or math.isnan(upper) or lower == math.inf or upper == -math.inf:
        raise FrontlabError(f"The bounds of {name}, {lower:g} and {upper:g}, allow no number.")
    if lower > upper:
        raise FrontlabError(
            f"The bounds of {name} are reversed: lower = {lower:g} is above upper = {upper:g}."
        )
    lower = -math.inf if lower <= -_NO_BOUND < upper else lower
    upper = math.inf if upper >= _NO_BOUND > lower else upper
    if not variable.integer:
        return replace(variable, lower=lower, upper=upper)
    if np.ceil(lower) > np.floor(upper):
        raise FrontlabError(f"No integer lies between the bounds of {name}: {lower:g}, {upper:g}.")
    return replace(variable, lower=float(np.ceil(lower)) + 0.0, upper=float(np.floor(upper)))


def checked_start(start: Any, variables: Sequence[Variable]) -> Floats:
    point = np.atleast_1d(numbers(start, "start"))
    if point.shape != (len(variables),):
        raise FrontlabError(f"start has {point.size} values for {len(variables)} variables.")
    for value, variable in zip(point, variables, strict=True):
        if not (np.isfinite(value) and variable.lower <= value <= variable.upper):
            raise FrontlabError(
                f"The start of {variable.name}, {value:g}, is outside its bounds "
                f"[{variable.lower:g}, {variable.upper:g}]."
            )
        if variable.integer and value != round(value):
            raise FrontlabError(f"The start of {variable.name}, {value:g}, is not an integer.")
    point.flags.writeable = False
    return point


def checked_tolerance(value: Any) -> float:
    if not is_number(value) or not 0 <= value < math.inf:
        raise FrontlabError(f"equality_tolerance must be a number from 0 up, not {value!r}.")
    return float(value)


def check_distinct(names: Iterable[str]) -> None:
    """Names head the columns of one table, so no two may be the same."""
    for name, count in Counter(names).items():
        if count > 1:
            raise FrontlabError(f"The name {name!r} is used twice.")


def is_number(value: Any) -> bool:
    return isinstance(value, int | float | np.integer | np.floating) and not isinstance(value, bool)


def numbers(values: Any, what: str) -> Floats:
    try:
        return np.array(values, dtype=float)
    except (TypeError, ValueError, OverflowError) as error:
        raise FrontlabError(f"{what} must be numbers: {error}.") from error


def bounds(lower: Any, upper: Any, size: int | None) -> tuple[Floats, Floats]:
    """Two arrays of one length. None is no bound, and one number stands for every variable."""
    sides = _side(lower, "lower", -np.inf), _side(upper, "upper", np.inf)
    lengths = [len(side) for side in sides if side.ndim]
    if len(set(lengths)) > 1:
        raise FrontlabError(f"lower has {lengths[0]} values and upper has {lengths[1]}.")
    if size is not None and lengths and lengths[0] != size:
        raise FrontlabError(f"variable_names has {size} names for {lengths[0]} variables.")
    size = lengths[0] if lengths else size
    if not size:
        raise FrontlabError("lower or upper must be a list with one value for each variable.")
    return np.broadcast_to(sides[0], size), np.broadcast_to(sides[1], size)


def _side(values: Any, what: str, missing: float) -> Floats:
    items = np.array(values, dtype=object)
    if items.ndim > 1:
        raise FrontlabError(f"{what} must be a flat list with one value for each variable.")
    filled = [missing if item is None else item for item in items.ravel()]
    return numbers(filled, what).reshape(items.shape)


def listed(items: Any) -> list[Any]:
    """One item, none or several, as a list."""
    if items is None:
        return []
    return list(items) if np.iterable(items) and not isinstance(items, str) else [items]


def chosen(choice: Any, names: Sequence[str], option: str, what: str) -> set[int]:
    """The positions that `choice` picks out of `names`: by index, by name or as a mask."""
    items = listed(choice)
    if isinstance(choice, bool):
        items *= len(names)
    if items and all(isinstance(item, bool | np.bool_) for item in items):
        if len(items) != len(names):
            raise FrontlabError(f"{option} has {len(items)} flags for {len(names)} {what}s.")
        return {index for index, flag in enumerate(items) if flag}
    for item in items:
        if isinstance(item, str):
            if item not in names:
                raise unknown(f"{what} in {option}:", item, names)
        elif not isinstance(item, int | np.integer) or not 0 <= item < len(names):
            raise FrontlabError(
                f"{option} has {item}, but the {what}s are numbered from 0 to {len(names) - 1}."
            )
    return {names.index(item) if isinstance(item, str) else int(item) for item in items}
