"""Which runs are ticked, and the mark that each configuration is drawn with."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count

import param

from frontlab.errors import FrontlabError
from frontlab.ui import theme
from frontlab.ui.compare.shelf import Group, Shelf


class Selection(param.Parameterized):
    """Ticks belong to one problem at a time. `groups` holds the ticked items only."""

    groups = param.List()

    def __init__(self, shelf: Shelf) -> None:
        super().__init__()
        self.shelf, self.problem = shelf, ""
        #: All groups of the problem, ticked or not.
        self.listed: list[Group] = []
        self.ticked: set[str] = set()
        self._slots: dict[str, int] = {}

    def show_problem(self, problem: str | None = None) -> None:
        """Tick its latest configurations, one for each colour. By default the latest problem."""
        self.problem = problem or next(iter(self.shelf.problems()), "")
        groups = sorted(self.shelf.groups(self.problem), key=lambda group: group.items[-1].id)
        self._replace(item.id for group in groups[-len(theme.PALETTE) :] for item in group.items)

    def show_runs(self, ids: Sequence[str]) -> None:
        """Tick just these. What cannot be ticked is raised, after the rest has been."""
        waiting = set(self.shelf.jobs.active())
        known = [self.shelf.items[key] for key in ids if key in self.shelf.items]
        if known or waiting.intersection(ids):
            self.problem = known[0].problem if known else ""
            self._replace(ids)
        else:
            self.show_problem()
        if missing := set(ids) - waiting - self.shelf.items.keys():
            raise FrontlabError(f"{len(missing)} of the link's runs are not in this workspace.")
        if others := sorted({item.problem for item in known} - {self.problem}):
            raise FrontlabError(
                f"Only runs of one problem can be compared: those of {self.problem} are ticked, "
                f"and not those of {', '.join(others)}."
            )

    def add_runs(self, ids: Iterable[str]) -> None:
        """Tick these as well, turning to the problem of the latest if that is another."""
        if items := [self.shelf.items[key] for key in sorted(ids) if key in self.shelf.items]:
            if items[-1].problem != self.problem:
                self.show_problem(items[-1].problem)
            self.tick([item.id for item in items], True)

    def tick(self, ids: Iterable[str], ticked: bool) -> None:
        self.ticked = self.ticked.union(ids) if ticked else self.ticked.difference(ids)
        self.update()

    def update(self) -> None:
        """Follow the shelf."""
        problems, items = self.shelf.problems(), self.shelf.items
        if self.problem not in problems:
            # The runs of a link may still wait in the queue, where only their ids are known.
            begun = [items[key].problem for key in sorted(self.ticked) if key in items]
            if problems and not begun and self.ticked.isdisjoint(self.shelf.jobs.active()):
                self.show_problem()
                return
            self.problem = begun[0] if begun else ""
        self.listed = self.shelf.groups(self.problem)
        groups = [
            replace(group, items=ticked)
            for group in self.listed
            if (ticked := tuple(item for item in group.items if item.id in self.ticked))
        ]
        self._seat(groups)
        self.groups = groups

    @property
    def ids(self) -> list[str]:
        shown = {item.id for group in self.groups for item in group.items}
        return sorted(shown | self.ticked.intersection(self.shelf.jobs.active()))

    def mark(self, group: Group) -> theme.Mark:
        return theme.series(self._slots.get(group.key, 0))

    def _replace(self, ids: Iterable[str]) -> None:
        self.ticked, self._slots = set(ids), {}
        self.update()

    def _seat(self, groups: Sequence[Group]) -> None:
        """A group keeps its mark while it is ticked, and gets it back later if it is still free."""
        staying = {group.key for group in self.groups} & self._slots.keys()
        taken = {self._slots[group.key] for group in groups if group.key in staying}
        for group in groups:
            if group.key not in staying:
                if self._slots.get(group.key, -1) in taken | {-1}:
                    self._slots[group.key] = next(slot for slot in count() if slot not in taken)
                taken.add(self._slots[group.key])
