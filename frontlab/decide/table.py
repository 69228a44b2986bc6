"""A user's table, read but not yet marked, and the step from it to options."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from frontlab.decide import numerals
from frontlab.decide.header import as_text, split_unit
from frontlab.decide.numerals import Cell
from frontlab.decide.options import Column, Options, Role, SetAside, senses_of
from frontlab.decide.words import counted
from frontlab.errors import FrontlabError

_IDENTIFIER = re.compile(
    r"0\d+|\d{16,}"
)  # 007 and long serial numbers would not survive as floats.
_MARK_NAMES = {".": "point", ",": "comma"}


@dataclass(frozen=True)
class Reading:
    """A column as read. `doubt` stops it from being an objective; `note` is an assumption made."""

    column: Column
    doubt: str = ""
    note: str = ""


@dataclass(eq=False)
class Table:
    """`cells` holds one sequence a column; `unfit` gives reasons against whole rows.

    `suggested` maps the columns that the file shows to be objectives to "min" or "max".
    """

    name: str
    columns: list[str]
    cells: list[Sequence[Cell]]
    lines: list[int]
    roles: list[Role]
    suggested: dict[str, str] = field(default_factory=dict)
    senses_known: bool = False
    units: dict[str, str] = field(default_factory=dict)
    unfit: dict[int, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    delimiter: str = ""
    decimal: str | None = None
    sheets: tuple[str, ...] = ()
    sheet: str = ""

    def __len__(self) -> int:
        return len(self.lines)

    @cached_property
    def readings(self) -> list[Reading]:
        return [self._read(index) for index in range(len(self.columns))]

    def options(self, minimize: Iterable[str] = (), maximize: Iterable[str] = ()) -> Options:
        """The usable rows with these objectives; with none named, the suggested ones."""
        senses, notes = senses_of(minimize, maximize, self.columns), list(self.notes)
        if not senses:
            senses = self._suggested_senses()
            if not self.senses_known:
                names = ", ".join(self.suggested)
                notes.append(f"The file does not say which way is better: minimising {names}.")
        reasons = dict(self.unfit)
        columns = []
        for index, reading in enumerate(self.readings):
            column = reading.column
            if index in senses:
                reasons = self._gaps(index) | reasons
                column = replace(column, role="objective", maximize=senses[index], text=None)
            notes += [reading.note] if reading.note else []
            columns.append(column)
        usable = np.ones(len(self), dtype=bool)
        usable[list(reasons)] = False
        set_aside = tuple(self._set_aside(row, reasons[row]) for row in sorted(reasons))
        if not usable.any():
            raise FrontlabError(f"No row of {self.name} can be compared; {set_aside[0]}.")
        rows = counted(len(self), "row")
        return Options(
            columns=tuple(column.take(usable) for column in columns),
            numbers=np.array(self.lines)[usable],
            source=self.name,
            origin=(f"The table {self.name}{self.sheet and ', sheet '}{self.sheet}: {rows}.",),
            noun="Row",
            set_aside=set_aside,
            notes=tuple(notes),
        )

    def _suggested_senses(self) -> dict[int, bool]:
        if not self.suggested:
            raise FrontlabError(
                f"Say which columns of {self.name} to minimise (--min) and which to maximise "
                f"(--max). It has: {', '.join(self.columns[:30])}."
            )
        return {self.columns.index(name): way == "max" for name, way in self.suggested.items()}

    def _gaps(self, index: int) -> dict[int, str]:
        """Why each row without a value in this objective has none."""
        reading, heading = self.readings[index], self.columns[index]
        if reading.doubt:
            raise FrontlabError(reading.doubt)
        gaps = {}
        for row in np.flatnonzero(~np.isfinite(reading.column.values)).tolist():
            cell = as_text(self.cells[index][row])
            missing = numerals.is_missing(cell)
            gaps[row] = f"{heading} is " + (
                "missing" if missing else f"{cell[:40]!r}, not a number"
            )
        return gaps

    def _set_aside(self, row: int, reason: str) -> SetAside:
        content = ", ".join(" ".join(as_text(column[row]).split()) for column in self.cells[:12])
        return SetAside(self.lines[row], reason, content.rstrip(", ")[:120])

    @cached_property
    def _numeric(self) -> list[bool]:
        """Whether each column is mostly numbers, judged by a sample."""
        verdicts = []
        for cells in self.cells:
            given = [c for c in cells[:: len(cells) // 100 + 1] if not numerals.is_missing(c)]
            verdicts.append(3 * sum(map(numerals.is_number, given)) >= len(given))
        return verdicts

    @cached_property
    def _marks(self) -> list[set[str]]:
        return [
            numerals.decimal_marks(cells) if numeric else set()
            for cells, numeric in zip(self.cells, self._numeric, strict=True)
        ]

    def _read(self, index: int) -> Reading:
        heading, cells = self.columns[index], self.cells[index]
        decimal, doubt, note = self._decimal_mark(index)
        values, signs = numerals.read_numbers(cells, decimal)
        doubt = doubt or self._mixed_units(index, values, signs)
        name, unit = split_unit(heading)
        unit = unit or self.units.get(heading) or next(filter(None, signs), "")
        has_words = any(
            not numerals.is_missing(cells[row]) for row in np.flatnonzero(np.isnan(values)).tolist()
        )
        coded = any(isinstance(cell, str) and _IDENTIFIER.fullmatch(cell) for cell in cells[:1000])
        text = None
        if doubt or has_words or coded or np.isnan(values).all():
            text = np.array([as_text(cell) for cell in cells], dtype=object)
            if self._numeric[index] and not (doubt or coded):
                known = ~np.isnan(values)
                text[known] = [numerals.plain(value) for value in values[known]]
        if doubt:
            values, note = np.full(len(cells), np.nan), doubt
        role = "shown" if self.roles[index] == "objective" else self.roles[index]
        return Reading(Column(heading, name, values, role, unit, text=text), doubt, note)

    def _decimal_mark(self, index: int) -> tuple[str, str, str]:
        """The mark, a doubt and a note. The column's own cells count first, then the file's."""
        proved = self._marks[index] or set().union(*self._marks)
        if self.decimal or len(proved) == 1:
            return self.decimal or next(iter(proved)), "", ""
        cells = self.cells[index]
        row = next((row for row, cell in enumerate(cells) if numerals.is_doubtful(cell)), None)
        if row is None or not self._numeric[index]:
            return ".", "", ""
        cell = str(cells[row])
        mark = "," if "," in cell else "."
        if mark == "." and self.delimiter != ";" and not proved:
            return ".", "", ""
        where = f"{cell!r} ({self.columns[index]}, line {self.lines[row]})"
        readings = {m: numerals.plain(numerals.read_number(cell, m)[0]) for m in ".,"}
        if not proved and mark == "," and self.delimiter in (",", ";"):
            # The separator tells the locale; but beside 950, a wrong guess would change the order.
            usual = "." if self.delimiter == "," else ","
            if usual == "." or all("," in str(c) for c in cells if numerals.is_number(c)):
                other = _MARK_NAMES["," if usual == "." else "."]
                advice = f"If that is wrong, set the decimal mark (--decimal {other})."
                return usual, "", f"{where} is read as {readings[usual]}. {advice}"
        doubt = (
            f"{where} is ambiguous: {readings['.']} with a decimal point, {readings[',']} with a "
            "decimal comma. Set the decimal mark (--decimal point or --decimal comma)."
        )
        return ".", doubt, ""

    def _mixed_units(self, index: int, values: np.ndarray, signs: list[str]) -> str:
        """A doubt if the column holds both $ and €, or both 12% and 0.15."""
        first_rows = {sign: row for row, sign in reversed(list(enumerate(signs))) if sign}
        if list(first_rows) == ["%"]:
            fractions = (np.array(signs) == "") & (np.abs(values) > 0) & (np.abs(values) <= 1)
            if fractions.any():
                first_rows[""] = int(fractions.argmax())
        if len(first_rows) < 2:
            return ""
        examples = " and ".join(
            f"{as_text(self.cells[index][row])!r} on line {self.lines[row]}"
            for row in sorted(first_rows.values())[:2]
        )
        return f"{self.columns[index]} mixes units: {examples}. Write them all in one unit."
