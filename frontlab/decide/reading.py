"""Reading a table from a file or an upload."""

import json
from collections.abc import Sequence
from itertools import islice, zip_longest
from pathlib import Path

from frontlab.decide import dialects
from frontlab.decide.grid import WHITESPACE, Grid, text_grid, workbook_grid
from frontlab.decide.header import as_text, distinct, find_header, is_comment, is_units
from frontlab.decide.numerals import Cell, is_missing, is_number
from frontlab.decide.options import Role
from frontlab.decide.table import Table
from frontlab.errors import FrontlabError, unknown
from frontlab.text import decode, encoding_of, read_bytes, size_in_words

MAX_BYTES = 50_000_000
DECIMAL_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}
_SHORT_HEADER = "The rows have more cells than the header. Check that names and columns line up."
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def read_table(
    path: str | Path,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    header: int | None = None,
) -> Table:
    """The table in a CSV, TSV, XLSX or plain text file, or in frontlab's JSON export.

    The keywords settle what the file leaves open: `decimal` is "point" or "comma", and
    `header` is the line of the column names, or 0 if there are none.
    """
    data, name = read_bytes(path, MAX_BYTES), Path(path).name
    return parse_table(data, name, decimal=decimal, encoding=encoding, sheet=sheet, header=header)


def parse_table(
    data: bytes,
    name: str = "the table",
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    header: int | None = None,
) -> Table:
    """As `read_table`, from a file's content. The content decides the format, not the name."""
    if len(data) > MAX_BYTES:
        raise FrontlabError(f"{name} is larger than the limit of {size_in_words(MAX_BYTES)}.")
    if decimal is not None and decimal not in DECIMAL_MARKS:
        raise unknown("decimal mark", decimal, ["point", "comma"])
    try:
        if data.startswith(_OLD_EXCEL):
            raise FrontlabError("It is an old or a locked workbook. Save it as XLSX or CSV.")
        if data.startswith(b"PK\x03\x04"):
            table = _from_grid(workbook_grid(data, sheet), name, header)
        else:
            table = _from_text(data, name, encoding, header)
    except FrontlabError as error:
        raise FrontlabError(f"Cannot read {name}. {error}") from None
    if sheet is None and len(table.sheets) > 1:
        others = ", ".join(repr(other) for other in table.sheets if other != table.sheet)
        table.notes.append(f"This is the sheet {table.sheet!r}. There is also {others} (--sheet).")
    table.decimal = DECIMAL_MARKS.get(decimal or "")
    return table


def _from_text(data: bytes, name: str, encoding: str | None, header: int | None) -> Table:
    text = decode(data, encoding)
    if text.lstrip().startswith("{"):
        return _from_json(text, name)
    table = _from_grid(text_grid(text), name, header)
    if "\ufffd" in text:
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        table.notes.append(f"Line {line} has a damaged character, shown as \ufffd.")
    if encoding is None and not (chosen := encoding_of(data)).startswith("utf"):
        table.notes.append(
            f"The file is not Unicode, and is read as {chosen}. "
            "If letters look wrong, set the encoding (--encoding)."
        )
    return table


def _from_grid(grid: Grid, name: str, header: int | None) -> Table:
    if not grid.rows:
        raise FrontlabError("It is empty.")
    names, start = find_header(grid, header)
    if names and start < len(grid.rows) and is_units(grid.rows[start]):
        units = [as_text(cell).strip("()[]") for cell in grid.rows[start]] + [""] * len(names)
        names = [n if is_missing(u) else f"{n} ({u})" for n, u in zip(names, units, strict=False)]
        start += 1
    kept = [i for i in range(start, len(grid.rows)) if not is_comment(grid.rows[i], grid.delimiter)]
    rows = [grid.rows[index] for index in kept]
    if not rows:
        raise FrontlabError("It has no rows below the header.")
    width, unfit = _width(names, rows, grid.delimiter)
    cells: list[Sequence[Cell]] = list(islice(zip_longest(*rows, fillvalue=""), width))
    cells += [("",) * len(rows)] * (width - len(cells))
    notes = [_SHORT_HEADER] if 0 < len(names) < min(width, *map(len, rows[:100])) else []
    names += [""] * (width - len(names))
    used = [i for i in range(width) if names[i] or any(cell != "" for cell in cells[i])]
    cells = [cells[i] for i in used]
    headings = _headings([names[i] for i in used], cells)
    roles = dialects.roles(headings)
    return Table(
        name=name,
        columns=headings,
        cells=cells,
        lines=[grid.lines[index] for index in kept],
        roles=roles,
        suggested={
            h: "min" for h, role in zip(headings, roles, strict=True) if role == "objective"
        },
        unfit=dialects.unfit_rows(headings, cells) | unfit,
        notes=notes,
        delimiter=grid.delimiter,
        sheets=grid.sheets,
        sheet=grid.sheet,
    )


def _width(
    names: list[str], rows: list[Sequence[Cell]], delimiter: str
) -> tuple[int, dict[int, str]]:
    """The number of columns, and the rows whose cells may have slipped into the wrong ones."""
    lengths = [len(row) for row in rows]
    if delimiter not in (",", WHITESPACE):  # Other separators do not turn up inside cells.
        return max(len(names), *lengths), {}
    width = len(names) or max(set(lengths), key=lambda length: (lengths.count(length), length))
    return width, {
        row: f"it has {length} cells where {width} are expected"
        for row, length in enumerate(lengths)
        if length > width or (length < width and delimiter == WHITESPACE)
    }


def _headings(names: list[str], cells: list[Sequence[Cell]]) -> list[str]:
    """Without a header the columns of numbers are f1, f2 and so on."""
    bare, count = not any(names), 0
    headings = []
    for place, (name, column) in enumerate(zip(names, cells, strict=True), 1):
        if bare and 2 * sum(map(is_number, column[:100])) >= sum(
            not is_missing(c) for c in column[:100]
        ):
            count += 1
            name = f"f{count}"
        headings.append(as_text(name) or f"column {place}")
    return distinct(headings)


def _from_json(text: str, name: str) -> Table:
    """The front that `frontlab run --out front.json` writes, with its senses and units."""
    parts: dict[Role, tuple[str, str]] = {
        "variable": ("variables", "x"),
        "objective": ("objectives", "f"),
        "constraint": ("constraints", "g"),
    }
    table = Table(name, [], [], [], [], senses_known=True)
    try:
        data = json.loads(text)
        table.lines = list(range(1, len(data["f"]) + 1))
        for role, (described, values) in parts.items():
            for place, item in enumerate(data[described]):
                heading = distinct([*table.columns, str(item["name"])])[-1]
                table.columns.append(heading)
                table.roles.append(role)
                table.units[heading] = str(item.get("unit", ""))
                column = [data[values][row][place] for row in range(len(table))]
                table.cells.append(["" if value is None else float(value) for value in column])
                if role == "objective":
                    table.suggested[heading] = "max" if item.get("maximize") is True else "min"
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError):
        raise FrontlabError("It is not a front in the JSON form that frontlab exports.") from None
    if not len(table):
        raise FrontlabError("Its front is empty.")
    return table
