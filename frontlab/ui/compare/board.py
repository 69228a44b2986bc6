"""Keeps the fronts and metrics of some runs up to date, without ever holding up the page."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from time import monotonic
from typing import Any, Generic, TypeVar

import param

from frontlab.errors import FrontlabError
from frontlab.problem import Catalogue, Problem
from frontlab.study.fronts import NamedFront, aligned
from frontlab.ui.compare.measuring import Measured, Reference, Settings, measure
from frontlab.ui.compare.reading import Reader, Snapshot
from frontlab.ui.compare.shelf import Group, Item, Shelf
from frontlab.ui.state import AppState

Result = TypeVar("Result")

#: While runs are live, the fronts move on every frame and the numbers after this rest.
_REST_SECONDS = 0.6
_TRUE_FRONT_POINTS = 2000


class Errand(Generic[Result]):
    """Background work of which only the latest request matters: one runs, and one may wait."""

    def __init__(self, state: AppState, done: Callable[[Result], object]) -> None:
        self._state, self._done = state, done
        self._next: Callable[[], Result] | None = None
        self.busy = False
        self.ended = 0.0

    def ask(self, work: Callable[[], Result]) -> None:
        if self.busy:
            self._next = work
            return

        def attempt() -> Result | Exception:
            try:
                return work()
            except Exception as error:  # Raised again on the document, once `busy` is cleared.
                return error

        self.busy = True
        self._state.background(attempt, self._finish)

    def _finish(self, result: Result | Exception) -> None:
        self.busy, self.ended = False, monotonic()
        if self._next is not None:
            work, self._next = self._next, None
            self.ask(work)
        if isinstance(result, Exception):
            raise result
        self._done(result)


class Board(param.Parameterized):
    """Views watch `snapshot` for the fronts, and `measured`, which follows, for the numbers."""

    settings = param.Parameter(Settings())
    snapshot = param.Parameter(Snapshot())
    measured = param.Parameter(None)
    #: Why the settings cannot be applied.
    error = param.String()
    #: The numbers on show do not answer the user's last change yet.
    behind = param.Boolean(False)

    def __init__(self, state: AppState, shelf: Shelf) -> None:
        super().__init__()
        self.shelf, self._catalogue = shelf, state.visitor.catalogue
        self.groups: Sequence[Group] = ()
        self._reader, self._changes = Reader(state.jobs), 0
        self._asked: object = None
        self._reading = Errand(state, self._read)
        self._measuring = Errand(state, self._measured)

    def show(self, groups: Sequence[Group]) -> None:
        if _identity(groups) != _identity(self.groups):
            self.groups = groups
            self._start_over()

    def change(self, **settings: Any) -> None:
        before, self.settings = self.settings, replace(self.settings, **settings)
        if replace(before, metric=self.settings.metric) != self.settings:
            self._start_over()

    def poll(self) -> None:
        """Look for new points, unless that is under way or none can come."""
        if self.snapshot.live and not self._reading.busy:
            self._ask()

    def references(self) -> dict[str, str]:
        """The reference fronts on offer."""
        items = [item for group in self.groups for item in group.items]
        offered = {"best": "Best of all"}
        if _with_true_front(items, self._catalogue):
            offered["true"] = "True front"
        problems = {item.problem for item in items}
        tables = [item for item in self.shelf.items.values() if item.table is not None]
        return offered | {item.id: item.label for item in tables if item.problem in problems}

    def _start_over(self) -> None:
        self._changes += 1
        self.behind = True
        self._ask()

    def _ask(self) -> None:
        groups, settings, changes = self.groups, self.settings, self._changes
        self._reading.ask(
            lambda: (changes, self._reader.read(groups, settings.points, settings.at))
        )

    def _read(self, result: tuple[int, Snapshot]) -> None:
        changes, snapshot = result
        if snapshot is not self.snapshot:
            self.snapshot = snapshot
        if (changes, snapshot) == self._asked:
            return
        rested = not self._measuring.busy and monotonic() - self._measuring.ended > _REST_SECONDS
        if self.behind or rested or not snapshot.live:
            self._asked, table = result, self.shelf.items.get(self.settings.reference)
            self._measuring.ask(partial(self._measure, changes, snapshot, self.settings, table))

    def _measure(
        self, changes: int, snapshot: Snapshot, settings: Settings, table: Item | None
    ) -> tuple[int, Measured | None, str]:
        if not snapshot.entrants:
            return changes, None, ""
        try:
            reference = self._reference(snapshot, settings.reference, table)
            return changes, measure(snapshot, settings, reference), ""
        except FrontlabError as error:
            return changes, None, str(error)

    def _reference(self, snapshot: Snapshot, choice: str, table: Item | None) -> Reference:
        if choice == "best":
            return Reference()
        if choice == "true":
            items = [entrant.item for entrant in snapshot.entrants]
            if (problem := _with_true_front(items, self._catalogue)) is None:
                raise FrontlabError("The true front of this problem is not known.")
            return Reference("the true front", problem.true_front(_TRUE_FRONT_POINTS))
        if table is None or table.table is None:
            raise FrontlabError("That reference front is not in this workspace. Choose another.")
        model = NamedFront(
            "the comparison", snapshot.entrants[0].f, tuple(snapshot.objectives), "-"
        )
        return Reference(table.label, aligned([model, table.table])[1].f)

    def _measured(self, result: tuple[int, Measured | None, str]) -> None:
        changes, measured, error = result
        self.param.update(measured=measured, error=error, behind=changes != self._changes)


def problem_of_item(item: Item, catalogue: Catalogue) -> Problem:
    if item.setup is None:
        return catalogue.get(item.problem)
    return catalogue.recall(item.problem, item.setup.recipe, item.setup.region)


def _with_true_front(items: Sequence[Item], catalogue: Catalogue) -> Problem | None:
    for item in [item for item in items if item.setup][:1]:
        try:
            problem = problem_of_item(item, catalogue)
        except FrontlabError:
            return None
        return problem if problem.about.true_front else None
    return None


def _identity(groups: Sequence[Group]) -> object:
    return [
        (g.key, g.name, [(i.id, i.label, i.status, i.configuration) for i in g.items])
        for g in groups
    ]
