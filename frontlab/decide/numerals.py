"""Numbers as people spell them: 1,234.5 and 1.234,5 and €12 and 7 % and (3.50)."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from math import nan
from unicodedata import normalize

import numpy as np

from frontlab.arrays import Floats

Cell = str | float  # A workbook's numbers arrive as numbers, and are never in doubt.

MISSING = {"", "-", "--", "–", "—", "?", "na", "n/a", "n.a.", "nan", "none", "null", "#n/a"}
MISSING |= {"tbd", "#div/0!", "#value!", "#ref!", "#num!", "#name?"}

_UNIT = r"[A-Z]{0,2}\$|[€£¥₹₽₩₺₪₫฿¢%‰]|USD|EUR|GBP|CHF|JPY|CNY|CAD|AUD|INR|SEK|NOK|DKK|PLN|kr\.?|zł"
_SPELLED = re.compile(
    rf"(?P<sign>[+-]?)\s*(?P<before>{_UNIT})?\s*(?P<inner>-?)"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]{0,400}\d)?\.?)(?P<power>[eEdD][+-]?\d+)?"
    rf"(?P<trailing>-?)\s*(?P<after>{_UNIT})?"
)
_GROUPED = {
    ".": re.compile(r"(\d*|[1-9]\d{0,2}(?:[,' ]\d{2,3})*[,' ]\d{3})(?:\.(\d*))?"),
    ",": re.compile(r"(\d*|[1-9]\d{0,2}(?:[.' ]\d{3})+)(?:,(\d*))?"),
}
_LOOKALIKES = str.maketrans("−–’⁰¹²³⁴⁵⁶⁷⁸⁹", "--'" + "^" * 10)  # NFKC would turn 10² into 102.
_TWO_READINGS = r"[^\d\n.,]*[1-9]\d{0,2}[.,]\d{3}[^\d\n]*$"
_DOUBTFUL = re.compile(_TWO_READINGS)
_TELLING = re.compile(rf"^(?!{_TWO_READINGS})[^.,\n]*[.,].*$", re.MULTILINE)
_OTHER = {".": ",", ",": "."}


def _spelled(text: str, decimal: str) -> tuple[float, str] | None:
    """The value and the sign of its unit, if `text` is a number with this decimal mark."""
    text = normalize("NFKC", text.translate(_LOOKALIKES)).lstrip("'")
    if len(text) > 500:
        return None
    in_brackets = text.startswith("(") and text.endswith(")")  # An accountant's minus.
    parts = _SPELLED.fullmatch(text[1:-1] if in_brackets else text)
    digits = parts and _GROUPED[decimal].fullmatch(parts["digits"])
    if not parts or not digits:
        return None
    whole = re.sub(r"\D", "", digits[1])
    value = float(f"0{whole}.{digits[2] or 0}e{(parts['power'] or 'e0')[1:]}")
    negative = in_brackets or "-" in parts["sign"] + parts["inner"] + parts["trailing"]
    return -value if negative else value, parts["before"] or parts["after"] or ""


def read_number(cell: Cell, decimal: str = ".") -> tuple[float, str]:
    """A cell's value (NaN if it has none) and its currency or percent sign.

    `decimal` only settles cells that can be read both ways.

    >>> read_number("€ 1.234,50"), read_number("1.234", decimal=",")
    ((1234.5, '€'), (1234.0, ''))
    """
    if not isinstance(cell, str):
        return cell, ""
    if decimal == "." and "_" not in cell:
        with suppress(ValueError):
            return float(cell), ""
    return _spelled(cell, decimal) or _spelled(cell, _OTHER[decimal]) or (nan, "")


def is_number(cell: Cell) -> bool:
    return cell != "" and not np.isnan(read_number(cell)[0])


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in MISSING


def is_doubtful(cell: Cell) -> bool:
    """Whether the cell is like 1,234 or 1.234: about one, or about a thousand."""
    return isinstance(cell, str) and bool(_DOUBTFUL.match(cell)) and is_number(cell)


def _joined(cells: Sequence[Cell]) -> str:
    try:
        return "\n".join(cells)  # type: ignore[arg-type]
    except TypeError:
        return "\n".join(cell for cell in cells if isinstance(cell, str))


def decimal_marks(cells: Sequence[Cell]) -> set[str]:
    """The decimal marks that these cells prove: 12,5 and 1.234.567 both prove a comma."""
    proved = set()
    for line in islice(_TELLING.finditer(_joined(cells)), 200):
        fitting = [mark for mark in ".," if _spelled(line[0], mark)]
        if len(fitting) == 1:
            proved.add(fitting[0])
    return proved


def read_numbers(cells: Sequence[Cell], decimal: str) -> tuple[Floats, list[str]]:
    """A column's values, and the sign of each one's unit (an empty list if there is none)."""
    text = _joined(cells)
    if _OTHER[decimal] not in text and "_" not in text:
        with suppress(ValueError):  # Most columns are plain, and this is ten times as fast.
            plain = cells if decimal == "." else [str(cell).replace(",", ".") for cell in cells]
            return np.array([nan if cell == "" else float(cell) for cell in plain]), []
    known = {cell: read_number(cell, decimal) for cell in set(cells)}
    return np.array([known[cell][0] for cell in cells]), [known[cell][1] for cell in cells]


def plain(value: float) -> str:
    """The shortest text that reads back as `value`; nothing for a missing one."""
    return "" if value != value else repr(float(value) + 0.0).removesuffix(".0")
