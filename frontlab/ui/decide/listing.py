"""The sortable table. Only one page of it ever goes to the browser."""

from typing import Any

import numpy as np

from frontlab.arrays import Ints
from frontlab.decide.dominance import a_better_row
from frontlab.decide.options import Column
from frontlab.ui.decide.sections import DecisionSection
from frontlab.ui.elements.section import item_at

PAGE_ROWS = 10
MAX_COLUMNS = 40


class Listing(DecisionSection):
    template = "listing.html"
    sorted_by: Column | None = None
    descending = False
    page = 0
    _order: Ints | None = None
    _followed: int | None = None

    @property
    def columns(self) -> list[Column]:
        columns = self.options.having("objective", "variable", "shown", "constraint")
        return [c for c in columns if c is not self.options.naming_column][:MAX_COLUMNS]

    @property
    def rows(self) -> Ints:
        """The visible options, in the table's order."""
        if self._order is None:
            column = self.sorted_by
            if column is None:
                self._order = np.arange(len(self.options))
            elif column.numeric or column.text is None:
                self._order = np.argsort(-column.values if self.descending else column.values)
            else:
                self._order = np.argsort(column.text, kind="stable")[
                    :: -1 if self.descending else 1
                ]
        return self._order[self.decision.visible[self._order]]

    def context(self) -> dict[str, Any]:
        rows, selected = self.rows, self.decision.selected
        if selected != self._followed:
            self._followed = selected
            for place in np.flatnonzero(rows == selected):
                self.page = int(place) // PAGE_ROWS
        self.page = max(0, min(self.page, (len(rows) - 1) // PAGE_ROWS))
        first = self.page * PAGE_ROWS
        page = rows[first : first + PAGE_ROWS].tolist()
        return {"rows": page, "first": first, "total": len(rows), "beater": self._beater}

    def _beater(self, row: int) -> str:
        options, best = self.options, self.decision.candidates.best
        winner = None if best[row] else a_better_row(options.f, options.maximize, row, best)
        return "" if winner is None else options.name(winner)

    def on_sort(self, index: str, _: str) -> None:
        column = item_at(self.columns, index) if index else self.options.naming_column
        self.descending = column is self.sorted_by and not self.descending
        self.sorted_by, self._order, self.page = column, None, 0

    def on_turn(self, direction: str, _: str) -> None:
        self.page += 1 if direction == "on" else -1
