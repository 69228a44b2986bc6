"""Options as CSV or XLSX, in which text can never run as a formula."""

import csv
import io
from collections.abc import Mapping, Sequence

import numpy as np

from frontlab.arrays import Ints
from frontlab.decide.header import distinct
from frontlab.decide.numerals import plain
from frontlab.decide.options import Options
from frontlab.text import spreadsheet_safe

Extra = Mapping[str, Sequence[str]]  # Further columns of text, such as notes: a cell for each row.


def _headings(options: Options, extra: Extra) -> list[str]:
    return distinct([*(column.heading for column in options.columns), *extra])


def to_csv(options: Options, rows: Ints | Sequence[int], extra: Extra | None = None) -> str:
    """Clean CSV: commas between cells, and plain numbers at full precision."""
    extra = extra or {}
    rows = np.asarray(rows, dtype=int)
    cells = [
        map(plain, column.values[rows].tolist())
        if column.text is None
        else map(spreadsheet_safe, column.text[rows])
        for column in options.columns
    ] + [map(spreadsheet_safe, texts) for texts in extra.values()]
    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(map(spreadsheet_safe, _headings(options, extra)))
    writer.writerows(zip(*cells, strict=True))
    return output.getvalue()


def to_xlsx(options: Options, rows: Ints | Sequence[int], extra: Extra | None = None) -> bytes:
    from xlsxwriter import Workbook

    extra = extra or {}
    rows = np.asarray(rows, dtype=int)
    output = io.BytesIO()
    with Workbook(output, {"in_memory": True}) as book:
        sheet, bold = book.add_worksheet("Options"), book.add_format({"bold": True})
        for place, heading in enumerate(_headings(options, extra)):
            sheet.write_string(0, place, heading, bold)
            sheet.set_column(place, place, min(max(len(heading) + 3, 12), 40))
        for place, column in enumerate(options.columns):
            for line, row in enumerate(rows.tolist(), 1):
                value = column.values[row]
                if np.isfinite(value) and column.cell(row) == plain(value):
                    sheet.write_number(line, place, value)
                elif text := column.cell(row):
                    sheet.write_string(line, place, text)
        for place, texts in enumerate(extra.values(), len(options.columns)):
            for line, text in enumerate(texts, 1):
                sheet.write_string(line, place, text)
        sheet.freeze_panes(1, 0)
    return output.getvalue()
