"""From a file's bytes to rows of cells: delimited text, bare numbers and workbooks."""

import csv
import io
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, time
from itertools import islice

from frontlab.decide.numerals import Cell, is_number
from frontlab.errors import FrontlabError, unknown

MAX_CELLS = 5_000_000
MAX_COLUMNS = 2_000
MAX_UNPACKED_BYTES = 300_000_000
WHITESPACE = " "

_SEP_LINE = re.compile(r'\s*"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)
_END = "\ue000"  # A last line of our own: if it is swallowed, a quote was left open.
_PADDING = " \t\n\u00a0\u202f\u200b\ufeff"


@dataclass
class Grid:
    """The rows that are not blank, each with its line in the file."""

    rows: list[Sequence[Cell]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    delimiter: str = ""
    sheets: tuple[str, ...] = ()
    sheet: str = ""

    def fill(self, numbered: Iterable[tuple[int, list[Cell]]]) -> "Grid":
        width = 0
        for line, row in numbered:
            while row and row[-1] == "":
                row.pop()
            if row:
                self.rows.append(tuple(row))  # Many lists would keep the garbage collector busy.
                self.lines.append(line)
                if len(row) > width or line % 1000 == 0:
                    width = max(width, len(row))
                    _check_size(len(self.rows), width)
        _check_size(len(self.rows), width)
        return self


def _check_size(rows: int, columns: int) -> None:
    if rows * columns > MAX_CELLS or columns > MAX_COLUMNS:
        raise FrontlabError(
            f"It has more than the limit of {MAX_CELLS:,} cells or {MAX_COLUMNS:,} columns."
        )


def text_grid(text: str) -> Grid:
    if declared := _SEP_LINE.match(text):
        delimiter, text = declared[1], "\n" * declared[0].count("\n") + text[declared.end() :]
    else:
        delimiter = _delimiter(text)
    try:
        return Grid(delimiter=delimiter).fill(_split(text, delimiter))
    except (csv.Error, ValueError) as error:
        raise FrontlabError(f"A quotation mark or a separator is out of place ({error}).") from None


def _split(text: str, delimiter: str) -> Iterator[tuple[int, list[Cell]]]:
    if delimiter == WHITESPACE:
        text = text.replace("\t", " ")
    reader = csv.reader(io.StringIO(f"{text}\n{_END}"), delimiter=delimiter, skipinitialspace=True)
    is_padded = any(mark in text for mark in _PADDING + '"' if mark not in ("\n", delimiter))
    line = 1
    for row in reader:
        if row and row[-1].endswith(_END):
            if row != [_END]:
                raise FrontlabError(f"A quotation mark on line {line} is never closed.")
            return
        yield line, [cell.strip(_PADDING) for cell in row] if is_padded else [*row]
        line = reader.line_num + 1


def _delimiter(text: str) -> str:
    """The separator that leaves the most digits in cells that are numbers."""
    sample = "\n".join(islice(filter(str.strip, text[:100_000].split("\n")), 100))
    scores = {mark: _digits_in_numbers(sample, mark) for mark in ("\t", ";", "|", ",", WHITESPACE)}
    if not any(scores.values()):
        return max(",;\t", key=sample.count)
    # Commas and spaces also occur inside cells, so they have to win clearly.
    return next(mark for mark, score in scores.items() if score >= 0.6 * max(scores.values()))


def _digits_in_numbers(sample: str, delimiter: str) -> int:
    by_width: Counter[int] = Counter()
    try:
        for _, row in _split(sample, delimiter):
            if len(row) > 1:
                numbers = "".join(str(cell) for cell in row[:50] if is_number(cell))
                by_width[len(row)] += sum(map(str.isdigit, numbers))
    except (csv.Error, FrontlabError):
        pass  # The sample may end inside a quoted cell.
    return max(by_width.values(), default=0)


def workbook_grid(data: bytes, sheet: str | None) -> Grid:
    """The named sheet, or else the first that holds a table of numbers."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        _check_workbook(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = tuple(book.sheet_names)
        if sheet is not None and sheet not in names:
            raise unknown("sheet", sheet, names)
        grid = Grid()
        for name in names if sheet is None else [sheet]:
            rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            cells = ([_workbook_cell(value) for value in row] for row in rows)
            grid = Grid(sheets=names, sheet=name).fill(enumerate(cells, 1))
            if sum(len(row) > 1 and any(map(is_number, row)) for row in grid.rows[:100]) > 1:
                break
            if len(grid.rows) > 1 and sum(map(is_number, grid.rows[-1])) > 1:
                break
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise FrontlabError(f"It is not a readable XLSX workbook ({error}).") from None
    return grid


def _check_workbook(data: bytes) -> None:
    """A small file can unpack to gigabytes, or span a billion cells with just two in use."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise FrontlabError("It is an archive, but no XLSX workbook. Save it as XLSX or CSV.")
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise FrontlabError(f"It unpacks to more than {MAX_UNPACKED_BYTES // 10**6} MB.")
        for part in archive.namelist():
            # Cells that close at once hold formatting only, and take no room.
            used = re.findall(rb"""\sr=["']([A-Za-z]+)(\d{1,18})["'][^>/]*>""", archive.read(part))
            if used:
                columns = max(map(_column_number, {letters for letters, _ in used}))
                _check_size(max(int(row) for _, row in used), columns)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters.upper()[:-9:-1]))


def _workbook_cell(value: object) -> Cell:
    if type(value) in (float, int):
        return float(value)  # type: ignore[arg-type]
    if isinstance(value, datetime) and value.time() == time():
        value = value.date()
    return str(value).strip(_PADDING)
