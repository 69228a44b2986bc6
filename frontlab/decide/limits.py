"""Limits on columns, as typed ("cost at most 12") or brushed."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from frontlab.arrays import Mask
from frontlab.decide import words
from frontlab.decide.dominance import nondominated
from frontlab.decide.numerals import is_doubtful, read_number
from frontlab.decide.options import Column, Options
from frontlab.errors import FrontlabError

_RELATIONS = {
    "<=": r"<=|=<|≤|\b(?:at most|no more than|not more than|up to|max(?:imum)?)\b",
    ">=": r">=|=>|≥|\b(?:at least|no less than|not less than|min(?:imum)?)\b",
    "<": r"<|\b(?:less than|under|below)\b",
    ">": r">|\b(?:more than|greater than|over|above)\b",
    "between": r"\b(?:between|from)\b",
    "=": r"==?|\b(?:exactly|equals|is)\b",
}
_ANY_RELATION = "|".join(f"(?:{pattern})" for pattern in _RELATIONS.values())
_LIMIT = re.compile(rf"(.+?) ?(?:\bis )?({_ANY_RELATION}) ?([^a-z]{{0,3}}[\d.].*)", re.IGNORECASE)


@dataclass(frozen=True)
class Limit:
    """The values that a column (by its heading) may take. The ends are included."""

    column: str
    lower: float = -np.inf
    upper: float = np.inf

    def allows(self, options: Options) -> Mask:
        values = options.column(self.column).values
        return (values >= self.lower) & (values <= self.upper)

    def describe(self, options: Options) -> str:
        column = options.column(self.column)
        if self.lower == self.upper:
            return f"{column.name} exactly {words.amount(column, self.lower, 7)}"
        sides = []
        for end, inward, closed, opened in (
            (self.lower, np.inf, "at least", "above"),
            (self.upper, -np.inf, "at most", "below"),
        ):
            if np.isfinite(end):
                typed = float(f"{end:.12g}") if abs(end) > 1e-300 else 0.0
                strict = end == np.nextafter(typed, inward)
                sides.append(f"{opened if strict else closed} {words.amount(column, typed, 7)}")
        return f"{column.name} {' and '.join(sides)}"


def typed_amount(text: str, column: Column) -> float:
    """A number as typed for a column, with or without its unit."""
    bare = text.strip().removesuffix(column.unit).strip()
    value = read_number(bare)[0]
    if not np.isfinite(value):
        in_unit = f" in {column.unit}" if column.unit else ""
        raise FrontlabError(f"{text.strip()[:40]!r} is not a number{in_unit} for {column.name}.")
    if is_doubtful(bare) and "," in bare:
        small = read_number(bare, ",")[0]
        if column.numeric and np.nanmax(np.abs(column.values)) < np.sqrt(abs(value * small)):
            raise FrontlabError(f"{bare!r} is ambiguous. Type {value:g} or {small:g}.")
    return value


def parse_limit(text: str, options: Options) -> Limit:
    """The limit in words or signs: "cost at most 12", "range >= 300 km", "n between 2 and 5"."""
    parts = _LIMIT.fullmatch(" ".join(text[:300].split()).rstrip("."))
    if not parts:
        example = options.objectives[0]
        raise FrontlabError(
            f"Cannot read the limit {text[:60]!r}. Write it like "
            f"'{example.name} at most {np.median(example.values):.3g}', "
            "or with 'at least' or 'between … and …'."
        )
    column = options.column(parts[1])
    if not column.numeric:
        raise FrontlabError(f"{column.name} has no clear numbers, so it cannot be limited.")
    relation = next(r for r, form in _RELATIONS.items() if re.fullmatch(form, parts[2], re.I))
    if relation == "between":
        ends = re.split(r" (?:and|to) ", parts[3], flags=re.IGNORECASE)
        if len(ends) != 2:
            raise FrontlabError(f"Give two ends, like '{column.name} between 1 and 2'.")
        return Limit(column.heading, *sorted(typed_amount(end, column) for end in ends))
    value = typed_amount(parts[3], column)
    lower, upper = {
        "<=": (-np.inf, value),
        ">=": (value, np.inf),
        "<": (-np.inf, np.nextafter(value, -np.inf)),
        ">": (np.nextafter(value, np.inf), np.inf),
        "=": (value, value),
    }[relation]
    return Limit(column.heading, float(lower), float(upper))


def within(options: Options, limits: Sequence[Limit]) -> Mask:
    allowed = np.ones(len(options), dtype=bool)
    for limit in limits:
        allowed &= limit.allows(options)
    return allowed


def best_within(options: Options, limits: Sequence[Limit]) -> Mask:
    """The options inside the limits that no other option inside them beats."""
    allowed = within(options, limits)
    best = allowed & options.front
    # A beaten option can return when the limits shut out all that beat it.
    if (allowed & ~options.front).any() and not all(_cuts_worse(options, each) for each in limits):
        best[allowed] = nondominated(options.f[allowed], options.maximize)
    return best


def _cuts_worse(options: Options, limit: Limit) -> bool:
    """Whether the limit only cuts off the bad end of an objective."""
    column = options.column(limit.column)
    return column.role == "objective" and np.isinf(limit.upper if column.maximize else limit.lower)


def relaxation(options: Options, limits: Sequence[Limit]) -> str:
    """For limits that leave nothing: the smallest change that lets an option through."""
    misses = np.zeros((len(options), len(limits)))
    for index, limit in enumerate(limits):
        values = options.column(limit.column).values
        span = np.ptp(values[np.isfinite(values)]) or 1.0
        miss = np.maximum(limit.lower - values, values - limit.upper) / span
        misses[:, index] = np.where(limit.allows(options), 0, np.nan_to_num(miss, nan=1e9) + 1e-12)
    nearest = np.lexsort((misses.sum(axis=1), (misses > 0).sum(axis=1)))[0]
    changes = []
    for index in np.flatnonzero(misses[nearest]).tolist():
        limit, column = limits[index], options.column(limits[index].column)
        value = column.values[nearest]
        wider = _rounded(value, up=value > limit.upper)
        new = f"to allow {words.amount(column, wider, 7)}" if np.isfinite(value) else "altogether"
        changes.append(f"“{limit.describe(options)}” {new}")
    return f"No option is within the limits. Relax {' and '.join(changes)}."


def _rounded(value: float, up: bool) -> float:
    """`value` to four digits, on the side that keeps it inside the limit."""
    if not np.isfinite(value) or float(f"{value:.7g}") == value:
        return value
    unit = 10.0 ** (np.floor(np.log10(abs(value))) - 3)
    return float((np.ceil if up else np.floor)(value / unit) * unit)
