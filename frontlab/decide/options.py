"""The alternatives to choose from: named columns, one row an option."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from frontlab.arrays import Floats, Ints, Mask
from frontlab.decide.dominance import nondominated
from frontlab.decide.header import find_column
from frontlab.decide.numerals import plain
from frontlab.errors import FrontlabError

Role = Literal["objective", "variable", "constraint", "shown"]


@dataclass(frozen=True, eq=False)
class Column:
    """`heading` is the file's own and unique; `name` is the same without a unit.

    `text` holds the cells of a column that is not all numbers. `bounds` are a variable's own,
    and a constraint binds when it is above `-margin`.
    """

    heading: str
    name: str
    values: Floats
    role: Role = "shown"
    unit: str = ""
    maximize: bool = False
    text: NDArray[Any] | None = None
    bounds: tuple[float, float] = (-np.inf, np.inf)
    margin: float = 1e-6

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    @cached_property
    def numeric(self) -> bool:
        return bool(np.isfinite(self.values).any())

    def cell(self, row: int) -> str:
        """The cell at full precision, as a clean CSV file would have it."""
        return plain(self.values[row]) if self.text is None else self.text[row]

    def take(self, rows: Ints | Mask) -> "Column":
        text = None if self.text is None else self.text[rows]
        return replace(self, values=self.values[rows], text=text)


@dataclass(frozen=True)
class SetAside:
    """A row of the file that cannot be compared with the others."""

    line: int
    reason: str
    content: str

    def __str__(self) -> str:
        return f"line {self.line}: {self.reason} ({self.content})"


@dataclass(frozen=True, eq=False)
class Options:
    """Every usable row, beaten or not.

    `numbers` are lines of a file, or evaluations of a run; `parts` tells merged runs apart.
    `source` is a title, and `origin` says at length where the data came from.
    """

    columns: tuple[Column, ...]
    numbers: Ints
    source: str = ""
    origin: tuple[str, ...] = ()
    noun: str = "Option"
    parts: Ints | None = None
    set_aside: tuple[SetAside, ...] = ()
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.numbers)

    def having(self, *roles: Role) -> list[Column]:
        return [column for role in roles for column in self.columns if column.role == role]

    @cached_property
    def objectives(self) -> list[Column]:
        return self.having("objective")

    @cached_property
    def f(self) -> Floats:
        """The objectives in the user's own signs, one row an option."""
        return np.column_stack([column.values for column in self.objectives])

    @cached_property
    def maximize(self) -> Mask:
        return np.array([column.maximize for column in self.objectives])

    @cached_property
    def front(self) -> Mask:
        """The options that no other beats."""
        return nondominated(self.f, self.maximize)

    def column(self, name: str) -> Column:
        by_label = {column.label: column for column in self.columns}
        headings = [column.heading for column in self.columns]
        if name in by_label and name not in headings:
            return by_label[name]
        return self.columns[find_column(name, headings)]

    @cached_property
    def naming_column(self) -> Column | None:
        """The first column of text that tells most options apart."""
        for column in self.having("shown"):
            if column.text is not None and not column.heading.startswith(("datetime", "duration")):
                sample = column.text[:1000]
                if column.heading != "run" and len(set(sample) - {""}) > 0.8 * len(sample):
                    return column
        return None

    def name(self, row: int) -> str:
        given = self.naming_column.cell(row) if self.naming_column else ""
        return given or f"{self.noun} {self.tag(row)}"

    def tag(self, row: int) -> str:
        """Stays with an option when a run goes on, or further runs are merged in."""
        part = 0 if self.parts is None else self.parts[row]
        return f"{self.numbers[row]}-{part + 1}" if part else str(self.numbers[row])

    def row_of(self, tag: str) -> int | None:
        number = tag.partition("-")[0]
        rows = np.flatnonzero(self.numbers == (int(number) if number.isdecimal() else -1))
        return next((row for row in rows.tolist() if self.tag(row) == tag), None)

    def marked(self, minimize: Sequence[str], maximize: Sequence[str]) -> "Options":
        """The same options with other objectives; with none named, as they are."""
        senses = senses_of(minimize, maximize, [column.heading for column in self.columns])
        columns = []
        for index, column in enumerate(self.columns):
            if index in senses:
                column = replace(column, role="objective", maximize=senses[index])
            elif senses and column.role == "objective":
                column = replace(column, role="shown")
            columns.append(column)
        return replace(self, columns=tuple(columns))


def senses_of(
    minimize: Iterable[str], maximize: Iterable[str], headings: Sequence[str]
) -> dict[int, bool]:
    """Whether each named column, by its index, is maximised."""
    senses: dict[int, bool] = {}
    for names, sense in ((minimize, False), (maximize, True)):
        for name in [names] if isinstance(names, str) else names:
            index = find_column(name, headings)
            if senses.setdefault(index, sense) != sense:
                raise FrontlabError(f"{name!r} cannot be both minimised and maximised.")
            if f"{headings[index]} #2" in headings:
                raise FrontlabError(f"Two columns are called {name!r}. Rename one of them.")
    return senses
