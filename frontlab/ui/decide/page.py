"""Which screen Decide shows: the start, a file's preview, or an open decision."""

from collections.abc import Callable
from copy import deepcopy
from functools import partial
from typing import Any

import panel as pn

from frontlab.decide import Options
from frontlab.errors import FrontlabError
from frontlab.ui import widgets
from frontlab.ui.decide import sources
from frontlab.ui.decide.start import CENTRED, Start
from frontlab.ui.decide.workbench import Workbench
from frontlab.ui.state import AppState
from frontlab.ui.table_upload import TableUpload


class DecidePage(pn.viewable.Viewer):
    """Opens on `runs=ID,ID`, `table=KEY` or `example=bikes`."""

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self.state = state
        self.bench: Workbench | None = None
        self._wanted: Callable[[], sources.Source] | None = None
        self._previewing = False
        self.upload = TableUpload(state, self._uploaded, on_preview=self._preview)
        self.start = Start(state, self.upload)
        self.message = widgets.Text(max_width=940, styles=CENTRED | {"padding": "16px 12px 0"})
        self._preview_card = widgets.card(
            self.upload.controls,
            visible=False,
            max_width=1100,
            styles=CENTRED | {"margin": "20px auto"},
        )
        self._slot = widgets.column(sizing_mode="stretch_both", visible=False)
        self._layout = widgets.column(
            self.message, self.start.layout, self._preview_card, self._slot,
            gap=0, sizing_mode="stretch_both",
        )  # fmt: skip

    def open(self, query: dict[str, str]) -> None:
        self.message.show("")
        if self._previewing:
            self.upload.on_cancel()
        if self._is_current(query):
            return
        self.bench, self._wanted = None, self._loader(query)
        self._arrange()
        if wanted := self._wanted:
            self.message.show("Opening…", "info")
            self.state.background(
                wanted, partial(self._loaded, wanted), partial(self._loaded, wanted)
            )

    def _is_current(self, query: dict[str, str]) -> bool:
        """Whether the open decision is the one asked for, and none of its runs has gone on."""
        if self.bench is None or self.bench.source.query != query:
            return False
        runs = self.bench.source.runs
        if not set(runs) <= set(self.state.workspace.run_ids()):
            return False
        entries = [self.state.workspace.entry(run_id) for run_id in runs]
        return all(not e.live and e.progress.evaluations == runs[e.id].evaluations for e in entries)

    def _loader(self, query: dict[str, str]) -> Callable[[], sources.Source] | None:
        workspace = self.state.workspace
        if ids := [part for part in query.get("runs", query.get("run", "")).split(",") if part]:
            return partial(sources.from_runs, workspace, list(dict.fromkeys(ids)))
        if "table" in query:
            return partial(sources.from_kept_table, workspace, query["table"])
        return partial(sources.from_example, workspace) if "example" in query else None

    def _loaded(self, asked: object, result: sources.Source | FrontlabError) -> None:
        if asked is not self._wanted:
            return
        self._wanted = None
        try:
            if isinstance(result, FrontlabError):
                raise result
            self._show(result)
        except FrontlabError as error:
            self.message.show(str(error), "error")
            self._arrange()

    def _uploaded(self, options: Options) -> None:
        source = sources.from_upload(self.state.workspace, self.upload.upload, options)
        self._show(source)
        self.state.remember(**source.query)

    def _show(self, source: sources.Source) -> None:
        self.bench = Workbench(self.state, source, self._mark_columns)
        self.message.show("")
        self._slot.objects = [self.bench.layout]
        self._arrange()

    def _mark_columns(self) -> None:
        if self.bench and self.bench.source.upload:
            self.upload.preview(deepcopy(self.bench.source.upload))

    def _preview(self, shown: bool) -> None:
        self._previewing = shown
        self._arrange()

    def _arrange(self) -> None:
        at_start = not (self._previewing or self.bench or self._wanted)
        if at_start:
            self.start.reload()
        if self.bench is None:
            self._slot.objects = []
        self.start.layout.visible = at_start
        self._preview_card.visible = self._previewing
        self._slot.visible = self.bench is not None and not self._previewing

    def __panel__(self) -> Any:
        return self._layout
