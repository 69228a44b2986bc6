"""One decision in the making. Every view of the page reads this, and none reads another."""

from collections.abc import Callable, Iterable
from dataclasses import asdict, replace
from typing import Any, Protocol

import numpy as np

from frontlab.arrays import Mask
from frontlab.decide import words
from frontlab.decide.limits import Limit, relaxation
from frontlab.decide.options import Options
from frontlab.decide.picks import METHODS, Candidates, Pick, Preference
from frontlab.decide.tradeoffs import step_on
from frontlab.errors import FrontlabError

FULL_WEIGHT = 100
MAX_SHORTLIST = 50
MAX_NOTE = 1000


class Memory(Protocol):
    """Where a decision is kept between visits."""

    def read(self) -> dict[str, Any]: ...

    def update(self, **parts: Any) -> None: ...


class Decision:
    """`shortlist` maps the tags of options to notes. `remark` tells of the last step taken."""

    def __init__(self, options: Options, memory: Memory) -> None:
        self.options, self.memory = options, memory
        self.listeners: list[Callable[[], object]] = []
        self.show_beaten = False
        self.remark = ""
        saved = memory.read()
        self.shortlist: dict[str, str] = saved.get("shortlist", {})
        self.preference = self._restored_preference(saved.get("preference", {}))
        numeric = {column.heading for column in options.columns if column.numeric}
        limits = [
            Limit(heading, -np.inf if low is None else low, np.inf if high is None else high)
            for heading, low, high in saved.get("limits", [])
            if heading in numeric
        ]
        self.candidates = Candidates(options, limits)
        self.pick, self.selected = self._picked()
        if (row := options.row_of(saved.get("selected", ""))) is not None:
            self.selected = row

    def _restored_preference(self, saved: dict[str, Any]) -> Preference:
        """What was saved, as far as it fits the columns that are objectives now."""
        headings = [column.heading for column in self.options.objectives]
        weights = {h: saved.get("weights", {}).get(h, FULL_WEIGHT / 2) for h in headings}
        return Preference(
            method=saved["method"] if saved.get("method") in METHODS else "knee",
            weights=weights if any(weights.values()) else dict.fromkeys(headings, FULL_WEIGHT / 2),
            targets={h: value for h, value in saved.get("targets", {}).items() if h in headings},
        )

    @property
    def limits(self) -> dict[str, Limit]:
        return {limit.column: limit for limit in self.candidates.limits}

    @property
    def visible(self) -> Mask:
        """The options inside the limits that the views show."""
        return self.candidates.allowed if self.show_beaten else self.candidates.best

    @property
    def shortlisted(self) -> dict[int, str]:
        """The shortlist's rows, with their notes."""
        rows = ((self.options.row_of(tag), note) for tag, note in self.shortlist.items())
        return {row: note for row, note in rows if row is not None}

    @property
    def hint(self) -> str:
        return (
            "" if self.candidates.best.any() else relaxation(self.options, self.candidates.limits)
        )

    def set_limits(self, limits: Iterable[Limit]) -> None:
        self.candidates = Candidates(self.options, list(limits))
        self._choose()

    def prefer(self, **changes: Any) -> None:
        preference = replace(self.preference, **changes)
        if not any(preference.weights.values()):
            raise FrontlabError("At least one objective must matter.")
        self.preference = preference
        self._choose()

    def select(self, row: int, remark: str = "") -> None:
        self.selected, self.remark = row, remark
        self._changed()

    def better_on(self, objective: int) -> int | None:
        """Where a step from the selected option leads, if anywhere."""
        if self.selected is None or not self.candidates.best[self.selected]:
            return None
        return step_on(self.candidates.chooser, self.selected, objective)

    def step(self, objective: int) -> None:
        row = self.better_on(objective)
        if row is not None and self.selected is not None:
            change = words.difference(self.options, self.selected, row)
            self.select(row, f"From {self.options.name(self.selected)}. {change}")

    def set_show_beaten(self, shown: bool) -> None:
        self.show_beaten = shown
        self._changed()

    def note(self, row: int, note: str | None) -> None:
        """Put an option on the shortlist with this note, or take it off with None."""
        # Read afresh, since another tab may have added to it.
        shortlist = dict(self.memory.read().get("shortlist", {}))
        tag = self.options.tag(row)
        if note is None:
            shortlist.pop(tag, None)
        elif tag in shortlist or len(shortlist) < MAX_SHORTLIST:
            shortlist[tag] = note[:MAX_NOTE]
        else:
            raise FrontlabError(f"The shortlist holds {MAX_SHORTLIST} options. Remove one first.")
        self.memory.update(shortlist=shortlist)
        self.shortlist = shortlist
        self._changed()

    def settings(self) -> dict[str, Any]:
        """Everything but the shortlist, as JSON."""
        return {
            "preference": asdict(self.preference),
            "selected": "" if self.selected is None else self.options.tag(self.selected),
            "limits": [
                [limit.column, *(e if np.isfinite(e) else None for e in (limit.lower, limit.upper))]
                for limit in self.candidates.limits
            ],
        }

    def _picked(self) -> tuple[Pick, int | None]:
        if not self.candidates.best.any():
            return Pick([], []), None
        pick = self.candidates.pick(self.preference)
        return pick, pick.rows[0]

    def _choose(self) -> None:
        self.pick, self.selected = self._picked()
        self.remark = ""
        self._changed()

    def _changed(self) -> None:
        for listener in self.listeners:
            listener()
