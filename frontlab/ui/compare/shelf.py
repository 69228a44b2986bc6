"""What there is to compare: a workspace's runs and imported fronts, grouped by configuration."""

import json
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from frontlab.decide.header import distinct
from frontlab.engine.options import as_text
from frontlab.engine.record import Setup
from frontlab.errors import FrontlabError
from frontlab.problem.outline import Objective
from frontlab.solvers import registry
from frontlab.study.fronts import NamedFront
from frontlab.study.model import setup_label
from frontlab.ui.compare import imported
from frontlab.ui.hosting import Jobs, Workspace


@dataclass(frozen=True, eq=False)
class Item:
    """A run, which has a `setup`, or an imported front, which has a `table`."""

    id: str
    problem: str
    #: The user's name for it, or "".
    label: str = ""
    setup: Setup | None = None
    #: A run's status, "waiting" before it has begun, or "imported".
    status: str = "imported"
    stop_reason: str = ""
    table: NamedFront | None = None

    @property
    def live(self) -> bool:
        return self.status in ("waiting", "running", "paused")

    @property
    def objectives(self) -> tuple[Objective, ...]:
        if self.setup:
            return self.setup.outline.objectives
        return self.table.objectives if self.table else ()

    @cached_property
    def configuration(self) -> str:
        """Equal for runs that differ only in their seeds, and for imported fronts of one name."""
        return configuration_of(self.setup) if self.setup else json.dumps(self.label)


@dataclass(frozen=True)
class Group:
    """The seeds of one configuration, oldest first."""

    key: str
    name: str
    items: tuple[Item, ...]

    @property
    def setup(self) -> Setup | None:
        return self.items[0].setup

    def name_of(self, item: Item) -> str:
        if len(self.items) == 1:
            return self.name
        if item.label and item.label != self.name:
            return item.label
        place = f"seed {item.setup.seed}" if item.setup else f"file {self.items.index(item) + 1}"
        return f"{self.name}, {place}"


def configuration_of(setup: Setup) -> str:
    problem = setup.recipe or [setup.outline.name, setup.region]
    facts = setup.solver, setup.options, setup.max_evals, setup.feasibility_tolerance
    return json.dumps([problem, *facts, setup.version], sort_keys=True)


def changed_options(setup: Setup) -> dict[str, Any]:
    """The options that are not at their defaults; all of them for a solver that is not here."""
    declared = registry()[setup.solver].declared() if setup.solver in registry() else {}
    return {
        name: value
        for name, value in setup.options.items()
        if name not in declared or value != declared[name].default
    }


def option_text(value: Any) -> str:
    """Short enough for a name. A run file may hold any JSON here."""
    if isinstance(value, list):
        if not value or isinstance(value[0], list):
            return f"{len(value)} given"
        return ",".join(map(option_text, value[:4])) + ",…" * (len(value) > 4)
    return as_text(value)[:40]


def grouped(items: Iterable[Item]) -> list[Group]:
    """A repeated seed starts another group, since it would be no independent sample."""
    members: dict[str, list[Item]] = {}
    seen: Counter[tuple[str, object]] = Counter()
    for item in sorted(items, key=lambda item: item.id):
        sample = item.configuration, item.setup.seed if item.setup else item.id
        members.setdefault(f"{item.configuration}#{seen[sample]}", []).append(item)
        seen[sample] += 1
    names = _names(list(members.values()))
    return [Group(key, name, tuple(members[key])) for key, name in zip(members, names, strict=True)]


def _names(groups: Sequence[Sequence[Item]]) -> list[str]:
    setups = [items[0].setup for items in groups if items[0].setup]
    varied: dict[str, dict[str, Any]] = {setup.solver: {} for setup in setups}
    for setup in setups:
        varied[setup.solver] |= changed_options(setup)
    names = [_name(items, varied) for items in groups]
    budgets = [items[0].setup.max_evals if items[0].setup else None for items in groups]
    variety = Counter(name for name, budget in set(zip(names, budgets, strict=True)) if budget)
    return distinct(
        f"{name} · {budget:,}" if budget and variety[name] > 1 else name
        for name, budget in zip(names, budgets, strict=True)
    )


def _name(items: Sequence[Item], varied: dict[str, dict[str, Any]]) -> str:
    labels, setup = {item.label for item in items}, items[0].setup
    if setup is None or (len(labels) == 1 and items[0].label):
        return items[0].label
    # Among the runs of a sweep, the one at the default should say its value too.
    told = varied[setup.solver] if len(varied[setup.solver]) <= 2 else changed_options(setup)
    shown = {name: option_text(value) for name, value in setup.options.items() if name in told}
    return setup_label(setup.solver, shown) + ", refined" * bool(setup.region)


class Shelf:
    """The listing of one workspace, as of the last `reload`."""

    def __init__(self, workspace: Workspace, jobs: Jobs) -> None:
        self.workspace, self.jobs = workspace, jobs
        self.items: dict[str, Item] = {}
        #: Why something in the workspace cannot be listed.
        self.faults: list[str] = []
        self._waiting: dict[str, Item] = {}
        self._stamp: object = None
        self._deleted: list[tuple[str, list[Item]]] = []

    @property
    def stale(self) -> bool:
        """Cheap enough for a timer: every write to a workspace renames a file in a folder."""
        return self._stamp != self._look()

    def reload(self) -> None:
        self._stamp = self._look()
        try:
            tables, faults = imported.load(self.workspace), []
        except FrontlabError as error:
            tables, faults = {}, [str(error)]
        # The jobs before the files: one that ends in between is then in at least one of them.
        active = set(self.jobs.active())
        self._waiting = {key: item for key, item in self._waiting.items() if key in active}
        self.items = self._waiting | {
            run.id: Item(
                run.id,
                run.problem,
                run.label,
                run.setup,
                run.progress.status,
                run.progress.stop_reason,
            )
            for run in self.workspace.runs()
        }
        for key, table in tables.items():
            self.items[key] = Item(key, table.problem, table.name, table=table)
        self.faults = self.workspace.unreadable + faults

    def expect(self, run_id: str, setup: Setup, label: str = "") -> None:
        """List a run that has been submitted, before it has a file."""
        item = Item(run_id, setup.outline.name, label, setup, "waiting")
        self.items[run_id] = self._waiting[run_id] = item

    def problems(self) -> dict[str, int]:
        """How many items each problem has, the latest problem first."""
        return Counter(self.items[key].problem for key in sorted(self.items, reverse=True))

    def groups(self, problem: str) -> list[Group]:
        return grouped(item for item in self.items.values() if item.problem == problem)

    def rename(self, items: Iterable[Item], label: str) -> None:
        for item in items:
            if item.table is not None:
                imported.put(self.workspace, item.id, replace(item.table, name=label))
            else:
                self.workspace.rename(item.id, label)
        self.reload()

    def delete(self, items: Sequence[Item], name: str) -> None:
        if any(item.live for item in items):
            raise FrontlabError(f"{name} is still going. Stop it before you delete it.")
        gone: list[Item] = []
        try:
            for item in items:
                if item.table is not None:
                    imported.put(self.workspace, item.id, None)
                else:
                    self.workspace.delete(item.id)
                gone.append(item)
        finally:
            self._deleted += [(name, gone)] if gone else []
            self.reload()

    @property
    def last_deleted(self) -> str:
        return self._deleted[-1][0] if self._deleted else ""

    def undo(self) -> list[Item]:
        """Bring back what was deleted last, or as much of it as can be."""
        items = self._deleted.pop()[1] if self._deleted else []
        try:
            # The trash forgets its oldest first.
            for item in reversed(items):
                if item.table is not None:
                    imported.put(self.workspace, item.id, item.table)
                else:
                    self.workspace.restore(item.id)
        finally:
            self.reload()
        return items

    def _look(self) -> object:
        folders = (self.workspace.root / name for name in ("runs", "documents"))
        return self.jobs.active(), [path.exists() and path.stat().st_mtime_ns for path in folders]
