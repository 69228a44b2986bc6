"""The limits, the way of choosing, the selected option and the shortlist."""

from typing import Any

import numpy as np

from frontlab.decide import words
from frontlab.decide.dominance import a_better_row
from frontlab.decide.limits import Limit, parse_limit, typed_amount
from frontlab.decide.options import Column
from frontlab.decide.picks import METHODS, WEIGHTED
from frontlab.ui.decide.decision import FULL_WEIGHT, MAX_NOTE, Decision
from frontlab.ui.elements.section import Section, item_at
from frontlab.ui.state import AppState


class DecisionSection(Section):
    """Redraws whenever the decision changes."""

    def __init__(self, state: AppState, decision: Decision, **params: Any) -> None:
        super().__init__(state, **params)
        self.decision, self.options = decision, decision.options
        decision.listeners.append(self.refresh)
        self.refresh()

    def row_at(self, index: str) -> int:
        return item_at(range(len(self.options)), index)

    def on_select(self, index: str, _: str) -> None:
        self.decision.select(self.row_at(index))


class LimitsSection(DecisionSection):
    template = "limits.html"
    accepted = 0  # Counts the limits typed; a new count empties the box.

    def context(self) -> dict[str, Any]:
        column, candidates = self.options.objectives[0], self.decision.candidates
        typical = float(f"{np.median(column.values[self.options.front]):.2g}")
        relation = "at least" if column.maximize else "at most"
        return {
            "example": f"{column.name} {relation} {words.number(typical, 7)}",
            "left": int(candidates.best.sum()),
            "total": int((candidates.best | self.options.front).sum()),
            "beaten": int((candidates.allowed & ~candidates.best).sum()),
        }

    def on_add(self, _: str, text: str) -> None:
        with self.refusing():
            limit, limits = parse_limit(text, self.options), self.decision.limits
            limits[limit.column] = _joined(limits.get(limit.column), limit)
            self.accepted += 1
            self.decision.set_limits(limits.values())

    def on_remove(self, index: str, _: str) -> None:
        limits = self.decision.candidates.limits
        unwanted = item_at(limits, index)
        self.decision.set_limits(limit for limit in limits if limit is not unwanted)

    def on_clear(self, *_: str) -> None:
        self.error = ""
        self.decision.set_limits([])

    def on_beaten(self, _: str, value: str) -> None:
        self.decision.set_show_beaten(bool(value))


def _joined(old: Limit | None, new: Limit) -> Limit:
    """An "at most" keeps an earlier "at least" on the same column, unless they contradict."""
    if old is None:
        return new
    lower = new.lower if np.isfinite(new.lower) else old.lower
    upper = new.upper if np.isfinite(new.upper) else old.upper
    return Limit(new.column, lower, upper) if lower <= upper else new


class ChooseSection(DecisionSection):
    template = "choose.html"

    def context(self) -> dict[str, Any]:
        preference = self.decision.preference
        return {
            "methods": METHODS,
            "preference": preference,
            "weighted": preference.method in WEIGHTED,
            "pick": self.decision.pick,
            "full_weight": FULL_WEIGHT,
            "extent": self._extent,
        }

    def _extent(self, column: Column) -> str:
        values = column.values[self.decision.candidates.best]
        return (
            f"{words.number(values.min(), 3)} to {words.number(values.max(), 3)}"
            if len(values)
            else ""
        )

    def on_method(self, _: str, method: str) -> None:
        self.error = ""
        if method in METHODS:
            self.decision.prefer(method=method)

    def on_weight(self, index: str, value: str) -> None:
        heading = item_at(self.options.objectives, index).heading
        weight = item_at(range(FULL_WEIGHT + 1), value)
        with self.refusing():
            self.decision.prefer(weights={**self.decision.preference.weights, heading: weight})

    def on_target(self, index: str, text: str) -> None:
        column = item_at(self.options.objectives, index)
        targets = dict(self.decision.preference.targets)
        targets.pop(column.heading, None)
        with self.refusing():
            if text.strip():
                targets[column.heading] = typed_amount(text, column)
            self.decision.prefer(targets=targets)


class SelectedSection(DecisionSection):
    template = "selected.html"

    def context(self) -> dict[str, Any]:
        decision, options, row = self.decision, self.options, self.decision.selected
        if row is None:
            return {"row": None}
        candidates = decision.candidates
        is_best = bool(candidates.best[row])
        return {
            "row": row,
            "allowed": bool(candidates.allowed[row]),
            "winner": a_better_row(options.f, options.maximize, row, candidates.best),
            "places": [self._place(column, row) for column in options.objectives],
            "rates": words.rates(options, candidates.chooser, row) if is_best else [],
            "ties": words.ties(options, candidates.ties(row)),
            "binding": words.binding(options, row),
            "details": [
                c for c in options.having("variable", "shown") if c is not options.naming_column
            ],
            "listed": options.tag(row) in decision.shortlist,
        }

    def _place(self, column: Column, row: int) -> float:
        """How good the option is in this objective, from 0 (the front's worst) to 100."""
        values = column.values[self.options.front]
        if not np.ptp(values):
            return 100.0
        share = float(np.clip((column.values[row] - values.min()) / np.ptp(values), 0, 1))
        return round(100 * (share if column.maximize else 1 - share), 1)

    def on_better(self, index: str, _: str) -> None:
        self.decision.step(item_at(range(len(self.options.objectives)), index))

    def on_keep(self, index: str, _: str) -> None:
        row = self.row_at(index)
        self.decision.note(row, None if row in self.decision.shortlisted else "")


class ShortlistSection(DecisionSection):
    template = "shortlist.html"

    def context(self) -> dict[str, Any]:
        notes = self.decision.shortlisted
        columns, cells, best = side_by_side(self.decision, list(notes))
        return {
            "notes": notes,
            "lines": list(zip(columns, cells, strict=True)),
            "best": best,
            "max_note": MAX_NOTE,
        }

    def on_note(self, index: str, text: str) -> None:
        self.decision.note(self.row_at(index), text)

    def on_drop(self, index: str, _: str) -> None:
        self.decision.note(self.row_at(index), None)


def side_by_side(
    decision: Decision, rows: list[int]
) -> tuple[list[Column], list[list[str]], set[tuple[int, int]]]:
    """A line for each column and a cell for each row, and the (line, cell) of the best values."""
    options = decision.options
    columns = [
        column
        for column in options.having("objective", "variable", "shown")
        if column is not options.naming_column
    ]
    best = set()
    for line, column in enumerate(options.objectives if len(rows) > 1 else []):
        values = column.values[rows]
        top = values.max() if column.maximize else values.min()
        best |= {(line, place) for place in np.flatnonzero(values == top).tolist()}
    return columns, [[words.shown(column, row) for row in rows] for column in columns], best
