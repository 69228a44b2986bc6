"""Where a table starts, and what its columns are called."""

import re
from collections.abc import Iterable, Sequence
from statistics import median_high

from frontlab.decide.grid import WHITESPACE, Grid
from frontlab.decide.numerals import Cell, is_missing, is_number, plain
from frontlab.errors import FrontlabError, unknown

_WITH_UNIT = re.compile(r"(.+?)\s*(?:[(（]([^()]{1,20})[)）]|\[([^\[\]]{1,20})\])")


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
        # Short first rows of bare numbers are data to be set aside, not a title to be skipped.
        while first_full and all(is_number(c) or is_missing(c) for c in top[first_full - 1]):
            first_full -= 1
        return [], first_full
    return _names(top[header], grid.delimiter), header + 1


def _likeliest_header(grid: Grid, first_full: int) -> int | None:
    """The row above the data with the most names. Of equals, the first after a blank line."""
    width = sum(cell != "" for cell in grid.rows[first_full])
    best, most = None, 0
    for index, row in enumerate(grid.rows[:first_full]):
        cells = _names(row, grid.delimiter)
        names = sum(not is_number(cell) and not is_missing(cell) for cell in cells)
        if grid.delimiter == WHITESPACE:
            fits = names == width
        else:
            fits = names >= min(2, width) and 2 * names >= width
        after_gap = index > 0 and grid.lines[index] > grid.lines[index - 1] + 1
        starts_table = after_gap or (best is not None and str(grid.rows[best][0]).startswith("#"))
        if fits and (names > most or (names == most and starts_table)):
            best, most = index, names
    return best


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
