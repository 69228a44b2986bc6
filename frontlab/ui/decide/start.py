"""The first screen: runs, a spreadsheet, the example and earlier decisions."""

from typing import Any

from frontlab.ui import widgets
from frontlab.ui.decide.saved import Saved
from frontlab.ui.decide.sources import run_label
from frontlab.ui.elements.section import Section, item_at
from frontlab.ui.hosting import RunEntry
from frontlab.ui.state import AppState
from frontlab.ui.table_upload import TableUpload

CENTRED = {"margin": "0 auto", "width": "100%", "flex": "none"}
_MOST_RUNS = 100


class RunChoice(Section):
    template = "runs.html"

    def __init__(self, state: AppState) -> None:
        super().__init__(state)
        self.entries: list[RunEntry] = []
        self.ticked: list[str] = []

    def reload(self) -> None:
        self.entries = self.state.workspace.runs()[:_MOST_RUNS]
        self.ticked = [entry.id for entry in self.entries if entry.id in self.ticked]
        self.ticked = self.ticked or [entry.id for entry in self.entries[:1]]
        self.refresh()

    def context(self) -> dict[str, Any]:
        return {"label": run_label}

    def on_tick(self, index: str, value: str) -> None:
        """Only runs of one problem can be merged, so a run of another one starts afresh."""
        chosen = item_at(self.entries, index)
        objectives = chosen.setup.outline.objectives
        alike = [
            e.id
            for e in self.entries
            if e.problem == chosen.problem and e.setup.outline.objectives == objectives
        ]
        self.ticked = [i for i in self.ticked if i in alike and i != chosen.id]
        self.ticked += [chosen.id] if value else []

    def on_open(self, *_: str) -> None:
        self.state.go("decide", runs=",".join(sorted(self.ticked)))


class Earlier(Section):
    template = "earlier.html"

    def __init__(self, state: AppState) -> None:
        super().__init__(state)
        self.decisions: list[tuple[Saved, dict[str, Any]]] = []
        self.doomed = ""

    def reload(self) -> None:
        self.decisions, self.doomed = Saved.recent(self.state.workspace), ""
        self.refresh()

    def on_open(self, index: str, _: str) -> None:
        self.state.go("decide", **item_at(self.decisions, index)[1]["query"])

    def on_delete(self, index: str, _: str) -> None:
        """The first press asks, and the second deletes."""
        saved = item_at(self.decisions, index)[0]
        if self.doomed == saved.key:
            saved.delete()
            self.reload()
        else:
            self.doomed = saved.key


class Start:
    def __init__(self, state: AppState, upload: TableUpload) -> None:
        self.runs, self.earlier = RunChoice(state), Earlier(state)
        spreadsheet = widgets.card(
            widgets.Text("One row an alternative, one column a property.", "body"),
            widgets.Text(
                f"CSV, TSV, XLSX or plain numbers, up to {upload.limit}. Exports of Optuna and of "
                "frontlab are recognised. You mark the columns that matter in a preview.",
                "muted",
            ),
            upload.button,
            title="From your spreadsheet",
        )
        example = widgets.card(
            widgets.Text(
                "Forty made-up electric bicycles. Which has the best balance of price, "
                "range and weight?"
            ),
            widgets.button(
                "Open the example", lambda: state.go("decide", example="bikes"), icon="pedal_bike"
            ),
            title="Or try it out",
        )
        self.layout = widgets.column(
            widgets.Text("From many good options to one that you can explain", "title"),
            widgets.Text(
                "Set your limits, say what matters, see what each gain costs, and leave with a "
                "report."
            ),
            widgets.row(
                widgets.card(self.runs, styles={"align-self": "stretch"}),
                widgets.column(spreadsheet, example, gap=12),
                gap=12,
                margin=(8, 0, 4, 0),
            ),
            self.earlier,
            max_width=940,
            styles=CENTRED | {"padding": "36px 12px"},
        )

    def reload(self) -> None:
        self.runs.reload()
        self.earlier.reload()
