"""Amounts, trade-offs and picks in plain words. It is text: whoever shows it escapes it."""

from math import floor, isfinite, log10

import numpy as np

from frontlab.arrays import Floats
from frontlab.decide.choose import Chooser
from frontlab.decide.options import Column, Options
from frontlab.decide.tradeoffs import rates_on


def number(value: float, digits: int = 4) -> str:
    """A number to read, not to compute with.

    >>> number(1234567.8), number(0.000123456), number(12.0), number(3.14159)
    ('1,234,568', '0.0001235', '12', '3.142')
    """
    if not isfinite(value):
        return "–"
    group = "," if abs(value) >= 10_000 else ""
    is_whole = 10 ** (digits - 1) - 1 <= abs(value) < 1e12
    return f"{value:{group}.0f}" if is_whole else f"{value + 0.0:{group}.{digits}g}"


def amount(column: Column, value: float, digits: int = 4) -> str:
    if column.unit in ("$", "£", "¥"):
        return f"{'-' * bool(value < 0)}{column.unit}{number(abs(value), digits)}"
    return f"{number(value, digits)} {column.unit}".rstrip()


def shown(column: Column, row: int, unit: bool = True) -> str:
    """One option's cell, to be read."""
    if column.text is not None:
        return str(column.text[row])
    value = column.values[row]
    # Values that were typed, such as 129.95, are short, and would look wrong if rounded.
    digits = 7 if abs(value) >= 10 and round(value, 2) == value else 4
    return amount(column, value, digits) if unit and isfinite(value) else number(value, digits)


def summary(options: Options, row: int) -> str:
    return ", ".join(f"{column.name} {shown(column, row)}" for column in options.objectives)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _change(column: Column, by: float) -> str:
    return f"{amount(column, abs(by), 3)} {'more' if by > 0 else 'less'} {column.name}"


def listed(parts: list[str], last: str = "and") -> str:
    return f" {last} ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def rates(options: Options, front: Chooser, row: int) -> list[str]:
    """A sentence for each objective that can still improve."""
    found = rates_on(front, row)
    sentences = []
    for gain, column in enumerate(options.objectives):
        own = [rate for rate in found if rate.gain == gain]
        if not own:
            continue
        own.sort(key=lambda rate: rate.price < 0)
        size = 10.0 ** floor(log10(own[0].reach) + 1e-9)
        prices = [
            _change(options.objectives[rate.pay], rate.price * size * front.signs[rate.pay])
            for rate in own
        ]
        price = listed(prices, "or" if own[0].others_fixed else "and")
        gained = _change(column, -size * front.signs[gain])
        verb = (
            "means"
            if "cost" in (gained + price).lower() or " less " in price or own[-1].price < 0
            else "costs"
        )
        sentences.append(f"{gained} {verb} about {price}.")
    return sentences


def difference(options: Options, before: int, after: int) -> str:
    """What is gained and what is given up in going from one option to another."""
    gains: list[str] = []
    losses: list[str] = []
    for column in options.objectives:
        if by := column.values[after] - column.values[before]:
            (gains if (by > 0) == column.maximize else losses).append(_change(column, by))
    parts = [f"{what}: {listed(p)}." for what, p in (("Gained", gains), ("Given up", losses)) if p]
    return " ".join(parts) or "The same in every objective."


def binding(options: Options, row: int) -> list[str]:
    """The constraints and bounds that this option sits against."""
    found = [
        f"{column.name} is {'at' if spare <= column.margin else 'close to'} its limit."
        for column in options.having("constraint")
        if (spare := abs(column.values[row])) <= 10 * column.margin
    ]
    for column in options.having("variable"):
        low, high = column.bounds
        reach = 1e-4 * (high - low) if np.isfinite(high - low) else 1e-9
        for side, bound in (("lowest", low), ("highest", high)):
            if low < high and abs(column.values[row] - bound) <= reach:
                found.append(f"{column.name} is at its {side} allowed value.")
    return found


def stability(options: Options, shares: Floats, ranges: Floats) -> list[str]:
    return [
        f"{column.name} has {share:.0%} of the weight; "
        + (
            f"the pick holds from {low:.0%} to {high:.0%}."
            if f"{low:.0%}" != f"{high:.0%}"
            else "the smallest change moves the pick."
        )
        for column, share, (low, high) in zip(options.objectives, shares, ranges, strict=True)
    ]


def against_targets(options: Options, row: int, targets: Floats) -> list[str]:
    sentences = []
    for column, target in zip(options.objectives, targets, strict=True):
        if not np.isnan(target):
            by = column.values[row] - target
            missed = by < 0 if column.maximize else by > 0
            verdict = f"is missed by {amount(column, abs(by), 3)}" if missed else "is met"
            sentences.append(
                f"The target of {amount(column, target, 7)} for {column.name} {verdict}."
            )
    return sentences


def ties(options: Options, rows: list[int]) -> list[str]:
    names = [options.name(row) for row in rows[:3]]
    names += [f"{len(rows) - 3:,} more"] if len(rows) > 3 else []
    return [f"It ties in every objective with {listed(names)}."] if rows else []
