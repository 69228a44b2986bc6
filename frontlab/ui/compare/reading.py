"""From ticked items to their fronts at one moment. This happens off the event loop."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from frontlab.arrays import Floats, Mask
from frontlab.engine import Run
from frontlab.engine.record import Record
from frontlab.errors import FrontlabError
from frontlab.metrics import dominated
from frontlab.problem.outline import Objective
from frontlab.study.fronts import NamedFront, aligned, front_of_run
from frontlab.ui.compare.shelf import Group, Item
from frontlab.ui.hosting import Jobs
from frontlab.ui.hosting.jobs import Watch


@dataclass(frozen=True, eq=False)
class Entrant:
    """One compared front. `record` is a run's, without its variables, and never changes."""

    item: Item
    name: str
    #: The position of its group in the snapshot.
    group: int
    f: Floats
    #: Which of its points some compared front dominates.
    beaten: Mask
    record: Record | None
    #: The evaluations behind `f`; unknown for an imported front.
    evaluations: int | None


@dataclass(frozen=True, eq=False)
class Snapshot:
    #: Only those with an entrant.
    groups: Sequence[Group] = ()
    entrants: Sequence[Entrant] = ()
    objectives: Sequence[Objective] = ()
    #: "front" or "list", and the evaluation count at which every run was cut, if any.
    points: str = "front"
    at: int | None = None
    running: int = 0
    #: The places in the server's queue of the runs that wait.
    waiting: tuple[int, ...] = ()
    #: Why something ticked is left out or ended badly.
    faults: tuple[str, ...] = ()

    @property
    def live(self) -> bool:
        return bool(self.running or self.waiting)

    @property
    def maximize(self) -> list[bool]:
        return [objective.maximize for objective in self.objectives]

    @property
    def records(self) -> list[Record]:
        return [entrant.record for entrant in self.entrants if entrant.record]

    @property
    def most_evaluations(self) -> int:
        return max((record.progress.evaluations for record in self.records), default=0)

    @property
    def has_seeds(self) -> bool:
        return len(self.entrants) > len(self.groups)

    def members(self, group: int) -> list[int]:
        return [index for index, entrant in enumerate(self.entrants) if entrant.group == group]


def without_variables(run: Run) -> Record:
    """A copy with only what metrics need, so that a tab can hold a hundred runs."""
    setup = replace(run.setup, outline=replace(run.outline, variables=()))
    record = Record(setup, replace(run.record.progress))
    log = np.zeros(len(run.log), record["evaluations"].dtype)
    for column in set(log.dtype.names or ()) - {"x"}:
        log[column] = run.log[column]
    record["evaluations"].extend(log)
    for table in ("steps", "changes"):
        record[table].extend(run.record[table].rows)
    return record


class _Followed:
    """One run: watched while it is live, and after that only remembered."""

    def __init__(self, jobs: Jobs, item: Item) -> None:
        self.version = _version(item)
        self.record: Record | None = None
        self.error = ""
        self.watch: Watch | None = None
        self._front: tuple[object, NamedFront] | None = None
        try:
            self._take(jobs.watch(item.id))
        except FrontlabError as error:
            self.error = str(error)

    def poll(self) -> bool:
        if self.watch is None or not self.watch.poll():
            return False
        self._take(self.watch)
        return True

    def front(self, record: Record, points: str, at: int | None) -> NamedFront:
        if self._front is None or self._front[0] != (points, at):
            self._front = (points, at), front_of_run(Run(record), "", points=points, at=at)
        return self._front[1]

    def _take(self, watch: Watch) -> None:
        self.watch, self.error, self._front = watch if watch.active else None, watch.error, None
        if watch.run is not None and watch.run.outline.objectives:
            self.record = without_variables(watch.run)
        elif watch.run is not None and not watch.active:
            self.error = self.error or watch.run.stop_reason


def _version(item: Item) -> object:
    """Changes when a run that had ended is continued."""
    return item.status, item.setup and item.setup.max_evals


class Reader:
    """Remembers the runs that it was last asked for. For one thread at a time."""

    def __init__(self, jobs: Jobs) -> None:
        self._jobs = jobs
        self._followed: dict[str, _Followed] = {}
        self._last: tuple[object, Snapshot] = None, Snapshot()

    def read(
        self, groups: Sequence[Group], points: str = "front", at: int | None = None
    ) -> Snapshot:
        """The very same snapshot as before, if nothing has changed."""
        grew = self._follow([item for group in groups for item in group.items if item.setup])
        if grew or self._last[0] != (groups, points, at):
            self._last = (groups, points, at), self._read(groups, points, at)
        return self._last[1]

    def _read(self, groups: Sequence[Group], points: str, at: int | None) -> Snapshot:
        found: list[tuple[Group, Item, NamedFront]] = []
        faults = []
        for group in groups:
            for item in group.items:
                name, followed, front = group.name_of(item), self._followed.get(item.id), item.table
                if followed and followed.error:
                    faults.append(f"{name}: {followed.error}")
                if followed and followed.record:
                    front = followed.front(followed.record, points, at)
                if front is None:
                    continue
                front = replace(front, name=name)
                try:
                    found.append(
                        (group, item, aligned([found[0][2], front])[1] if found else front)
                    )
                except FrontlabError as error:
                    faults.append(f"{name} is left out. {error}")
        places = [each.watch.place for each in self._followed.values() if each.watch]
        return replace(
            self._snapshot(found),
            points=points,
            at=at,
            running=places.count(0),
            waiting=tuple(sorted(filter(None, places))),
            faults=tuple(faults),
        )

    def _follow(self, items: Sequence[Item]) -> bool:
        before, self._followed, grew = self._followed, {}, False
        for item in items:
            followed = before.get(item.id)
            if followed is None or (followed.watch is None and followed.version != _version(item)):
                followed = _Followed(self._jobs, item)
            grew |= followed.poll()
            self._followed[item.id] = followed
        return grew

    def _snapshot(self, found: Sequence[tuple[Group, Item, NamedFront]]) -> Snapshot:
        if not found:
            return Snapshot()
        groups = list({group.key: group for group, _, _ in found}.values())
        model, fronts = found[0][2], [front.f for _, _, front in found]
        beaten = dominated(np.vstack(fronts), [], maximize=model.maximize)
        spans = pairwise(np.cumsum([0, *map(len, fronts)]))
        entrants = [
            Entrant(
                item,
                front.name,
                groups.index(group),
                front.f,
                beaten[start:end],
                self._followed[item.id].record if item.setup else None,
                front.evaluations,
            )
            for (group, item, front), (start, end) in zip(found, spans, strict=True)
        ]
        return Snapshot(groups, entrants, model.objectives)
