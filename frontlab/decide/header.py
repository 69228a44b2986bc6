"""Where a table starts, and what its columns are called."""

import re
from collections.abc import Iterable, Sequence
from statistics import median_high

from frontlab.decide.grid import WHITESPACE, Grid
from frontlab.decide.numerals import Cell, is_missing, is_number, plain
from frontlab.errors import FrontlabError, unknown

_WITH_UNIT = re.compile(r"(.+?)\s*(?:[(（]([^()]{1,20})[)）]|\[([^\[\]]{1,20})\])")
_UNIT = re.compile(
    r"\(.{1,20}\)|\[.{1,20}\]|[€$£¥%]|EUR|USD|GBP|CHF|°[CF]|[kMGmcµ]?(?:[mgs][²³23]?|Wh?|Pa|Hz)(?:/\w+)?"
)


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else plain(cell)


def is_comment(row: Sequence[Cell], delimiter: str) -> bool:
    return (delimiter == WHITESPACE or len(row) == 1) and str(row[0]).startswith("#")


def find_header(grid: Grid, line: int | None) -> tuple[list[str], int]:
    """The header's cells (none for bare numbers), and the index of the first row of data."""
    if line == 0:
        return [], 0
    if line is not None:
        if line not in grid.lines:
            raise FrontlabError(f"Line {line} is blank or past the end, so it is not the header.")
        index = grid.lines.index(line)
        return _names(grid.rows[index], grid.delimiter), index + 1

    top = grid.rows[:200]
    numbers = [0 if is_comment(row, grid.delimiter) else sum(map(is_number, row)) for row in top]
    if not any(numbers):
        return _names(top[0], grid.delimiter), 1
    usual = median_high(count for count in numbers if count)
    first_full = next(index for index, count in enumerate(numbers) if count >= usual)
    header = _likeliest_header(grid, first_full)
    if header is None:
        # Faulty first rows of bare numbers are data to be set aside, not a title to be skipped.
        while first_full and _could_be_data(top[first_full - 1], len(top[first_full])):
            first_full -= 1
        return [], first_full
    return _names(top[header], grid.delimiter), header + 1


def _could_be_data(row: Sequence[Cell], width: int) -> bool:
    numbers = [is_number(cell) or is_missing(cell) for cell in row]
    return all(numbers) or (any(numbers) and len(row) == width)


def _likeliest_header(grid: Grid, first_full: int) -> int | None:
    """The row above the data that names the most of its columns; of equals, the nearest."""
    filled = sum(cell != "" for cell in grid.rows[first_full])
    widest = max(map(len, grid.rows[first_full : first_full + 200]))
    best, most = None, 0
    for index, row in enumerate(grid.rows[:first_full]):
        cells = _names(row, grid.delimiter)
        names = sum(not is_number(cell) and not is_missing(cell) for cell in cells)
        if grid.delimiter == WHITESPACE:
            fits = names == filled
        else:
            fits = names >= min(2, filled) and 2 * names >= filled
        if fits and min(names, widest) >= most and (best is None or not is_units(row)):
            best, most = index, min(names, widest)
    return best


def is_units(row: Sequence[Cell]) -> bool:
    """Whether the row holds nothing but units, as some tables have below their names."""
    given = [as_text(cell) for cell in row if not is_missing(cell)]
    return bool(given) and all(_UNIT.fullmatch(cell) and not is_number(cell) for cell in given)


def _names(row: Sequence[Cell], delimiter: str) -> list[str]:
    names = [" ".join(as_text(cell).split()) for cell in row]
    if delimiter == WHITESPACE:  # NumPy writes the header as a comment.
        return [name for name in (names[0].lstrip("#"), *names[1:]) if name]
    return names


def distinct(names: Iterable[str]) -> list[str]:
    """The names, with a count after each repeat."""
    seen: dict[str, None] = {}
    for name in names:
        candidate, count = name, 1
        while candidate in seen:
            count += 1
            candidate = f"{name} #{count}"
        seen[candidate] = None
    return list(seen)


def split_unit(heading: str) -> tuple[str, str]:
    """A heading's name and unit.

    >>> split_unit("mass (kg)"), split_unit("x[2]")
    (('mass', 'kg'), ('x[2]', ''))
    """
    parts = _WITH_UNIT.fullmatch(heading) if len(heading) < 200 else None
    unit = (parts[2] or parts[3]) if parts else ""
    return (parts[1], unit) if parts and not unit.isdigit() else (heading, "")


def _loosely(name: str) -> str:
    return " ".join(name.replace("_", " ").casefold().split())


def find_column(name: str, headings: Sequence[str]) -> int:
    """The column that `name` means, whatever its letter case, with or without its unit."""
    if name in headings:
        return list(headings).index(name)
    wanted = _loosely(name)
    bare = [split_unit(heading)[0] for heading in headings]
    for spellings in (headings, bare, [re.sub(r"^(values|params)_", "", h) for h in headings]):
        matches = [index for index, other in enumerate(spellings) if _loosely(other) == wanted]
        if len(matches) == 1:
            return matches[0]
        if matches:
            choices = " or ".join(repr(headings[index]) for index in matches)
            raise FrontlabError(f"{name!r} could be the column {choices}. Give its full name.")
    raise unknown("column", name, headings)
