"""The list in which runs are ticked, renamed, downloaded, cloned and deleted."""

import io
import re
import zipfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from frontlab.decide import Options, Table
from frontlab.engine.options import as_text
from frontlab.engine.runfile import SUFFIX
from frontlab.errors import FrontlabError
from frontlab.problem.outline import Objective
from frontlab.study.fronts import NamedFront, aligned, front_of_options, options_like
from frontlab.study.tables import Cell, Grid
from frontlab.ui import widgets
from frontlab.ui.compare import imported
from frontlab.ui.compare.part import Part, Saver
from frontlab.ui.compare.selection import Selection
from frontlab.ui.compare.shelf import Group, Item, changed_options
from frontlab.ui.state import AppState
from frontlab.ui.table_upload import TableUpload

_ENDINGS = {"budget": "", "time": "out of time", "error": "failed", "imported": ""}


class RunList(Part):
    """A control names a whole group as "all-ID", by any of its items, and one item as "one-ID"."""

    template = "runs.html"

    def __init__(self, state: AppState, selection: Selection, saver: Saver) -> None:
        super().__init__(state)
        self.selection, self.shelf, self._saver = selection, selection.shelf, saver
        self.unfolded: set[str] = set()
        selection.param.watch(self.refresh, "groups", onlychanged=False)

    def facts(self) -> dict[str, Any]:
        return {"selection": self.selection, "shelf": self.shelf, "about": _about}

    def on_problem(self, _: str, problem: str) -> None:
        self.selection.show_problem(problem)

    def on_everything(self, ticked: str, _: str) -> None:
        ids = [item.id for group in self.selection.listed for item in group.items]
        self.selection.tick(ids, bool(ticked))

    def on_tick(self, target: str, ticked: str) -> None:
        self.selection.tick([item.id for item in self._find(target).items], bool(ticked))

    def on_unfold(self, target: str, _: str) -> None:
        self.unfolded ^= {target}

    def on_rename(self, target: str, label: str) -> None:
        self.shelf.rename(self._find(target).items, label)
        self.selection.update()

    def on_stop(self, target: str, _: str) -> None:
        for item in self._find(target).items:
            self.shelf.jobs.stop(item.id)

    def on_delete(self, target: str, _: str) -> None:
        group = self._find(target)
        try:
            self.shelf.delete(group.items, group.name)
        finally:
            self.selection.update()

    def on_undo(self, *_: str) -> None:
        try:
            self.selection.add_runs(item.id for item in self.shelf.undo())
        finally:
            self.selection.update()

    def on_download(self, target: str, _: str) -> None:
        group = self._find(target)
        self.state.background(lambda: self._packed(group), lambda file: self._saver.save(*file))

    def on_clone(self, target: str, _: str) -> None:
        if (setup := self._find(target).setup) is not None:
            options = {name: as_text(value) for name, value in changed_options(setup).items()}
            names = {"problem": setup.outline.name, "solver": setup.solver}
            self.state.go("solve", **names | options, seed=setup.seed, max_evals=setup.max_evals)

    def _find(self, target: str) -> Group:
        extent, _, key = target.partition("-")
        for group in self.selection.listed:
            for item in (item for item in group.items if item.id == key):
                return group if extent == "all" else Group("", group.name_of(item), (item,))
        raise FrontlabError("That run is no longer in the workspace.")

    def _packed(self, group: Group) -> tuple[str, bytes | str]:
        files = [self._file(item, group.name_of(item)) for item in group.items]
        if len(files) == 1:
            return files[0]
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            for number, (name, content) in enumerate(files, 1):
                archive.writestr(f"{number}-{name}", content)
        return f"{file_stem(group.name)}.zip", packed.getvalue()

    def _file(self, item: Item, name: str) -> tuple[str, bytes | str]:
        if item.table is None:
            stem = file_stem(f"{item.problem} {name}")
            return stem + SUFFIX, self.shelf.workspace.run_bytes(item.id)
        rows = [[Cell("", value) for value in row] for row in item.table.f.tolist()]
        headings = [objective.name for objective in item.objectives]
        return f"{file_stem(name)}.csv", Grid("", headings, rows).csv()


def file_stem(name: str) -> str:
    return re.sub(r"[^\w.=@]+", "-", name).strip("-.")[:80] or "run"


def _about(items: tuple[Item, ...]) -> str:
    """Such as "5 seeds · budget 20,000 · running"."""
    first, states = items[0], [_ENDINGS.get(item.status, item.status) for item in items]
    if first.setup is None:
        return "imported" + (f" · {len(first.table.f):,} points" if first.table else "")
    seeds = f"{len(items)} seeds" if len(items) > 1 else f"seed {first.setup.seed}"
    state = "running" if "running" in states else next(filter(None, states), "")
    return " · ".join(filter(None, [seeds, f"budget {first.setup.max_evals:,}", state]))


class Importer:
    """One button for run files and other tools' tables. A table is previewed first."""

    def __init__(
        self, state: AppState, selection: Selection, on_preview: Callable[[bool], object]
    ) -> None:
        self._state, self._selection = state, selection
        self.table = TableUpload(state, self._keep, on_preview=on_preview, suggest=self._suggest)
        self.button = widgets.upload(
            state,
            "Upload a run or a front",
            self.receive,
            max_bytes=state.limits.upload_bytes,
            size="small",
            sizing_mode="stretch_width",
        )

    def receive(self, name: str, data: bytes) -> None:
        if name.lower().endswith(SUFFIX):
            self._state.background(lambda: self._state.workspace.add_run(name, data), self._show)
        else:
            self.table.receive(name, data)

    @property
    def _objectives(self) -> tuple[Objective, ...]:
        known = (group.items[0].objectives for group in self._selection.listed)
        return next(filter(None, known), ())

    def _suggest(self, table: Table) -> dict[str, str]:
        try:
            columns = options_like(table, self._objectives).objectives
        except FrontlabError:
            return table.suggested
        senses = {column.heading: "max" if column.maximize else "min" for column in columns}
        # f1, f2, f3 is a front of another problem, and not one of f1 and f2 with a remark.
        return table.suggested if table.suggested.keys() > senses.keys() else senses

    def _keep(self, options: Options) -> None:
        """File it under the problem on show if it fits there, and else on its own."""
        front = front_of_options(options, PurePath(options.source).stem)
        problem = self._selection.problem
        try:
            model = NamedFront(problem, front.f[:0], self._objectives, problem)
            front = aligned([model, front])[1] if self._objectives else front
        except FrontlabError as error:
            problem = ""
            self._state.notify(f"{error} The front is listed on its own.", "warning")
        problem = problem or f"Tables of {', '.join(o.name for o in front.objectives)}"[:80]
        self._show(imported.add(self._state.workspace, replace(front, problem=problem)))

    def _show(self, key: str) -> None:
        self._selection.shelf.reload()
        self._selection.add_runs([key])
