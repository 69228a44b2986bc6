"""The ticked runs at a glance: fronts, convergence, metrics and what differs."""

from typing import Any

import panel as pn

from frontlab.metrics import METRICS
from frontlab.ui import widgets
from frontlab.ui.compare import summary
from frontlab.ui.compare.board import Board, Errand
from frontlab.ui.compare.curves import AXES, Curve, curves
from frontlab.ui.compare.live_plots import Convergence, Marks, Overlay
from frontlab.ui.compare.measuring import Measured
from frontlab.ui.compare.metric_table import MetricTable, settings_in
from frontlab.ui.compare.part import Part, Saver, plot_card
from frontlab.ui.compare.plans import parse_budget
from frontlab.ui.links import link
from frontlab.ui.state import AppState

_BEATEN = {"dim": "Dim dominated", "show": "Show all alike", "hide": "Hide dominated"}
#: These fall towards 0 over several orders of magnitude.
_DISTANCES = ("gd", "igd", "igd_plus", "epsilon", "gamma")


class BudgetBar(Part):
    """The slider that cuts all runs at one count, the progress of live runs, and warnings."""

    template = "budget.html"

    def __init__(self, state: AppState, board: Board) -> None:
        super().__init__(state)
        self.board = board
        board.param.watch(self.refresh, ["snapshot", "settings"])

    def facts(self) -> dict[str, Any]:
        snapshot = self.board.snapshot
        items = [item for group in self.board.groups for item in group.items if item.setup]
        spent = {e.item.id: e.record.progress for e in snapshot.entrants if e.record}
        shares = [
            1 if not item.live else spent[item.id].evaluations / item.setup.max_evals
            for item in items
            if item.setup and (item.id in spent or not item.live)
        ]
        return {
            "snapshot": snapshot,
            "at": self.board.settings.at,
            "done": sum(shares) / max(len(items), 1),
            "unequal": summary.unequal_budgets(snapshot),
            "same_limit": len({item.setup.max_evals for item in items if item.setup}) == 1,
            "cautions": summary.cautions(snapshot),
            "decide": link("decide", runs=[item.id for item in items]),
        }

    def on_at(self, given: str, typed: str) -> None:
        text = (given or typed).strip()
        at = parse_budget(text) if text else None
        self.board.change(at=at if at and at < self.board.snapshot.most_evaluations else None)

    def on_stop(self, *_: str) -> None:
        # The last first, or a freed worker would begin a run that is about to be stopped.
        for run_id in sorted((i.id for g in self.board.groups for i in g.items), reverse=True):
            self.state.jobs.stop(run_id)


class FrontsCard(Part):
    template = "fronts.html"

    def __init__(self, state: AppState, board: Board, mark_of: Marks) -> None:
        super().__init__(state)
        self.board, self.plot, self.beaten = board, Overlay(mark_of), "dim"
        self._reference: Any = None
        board.param.watch(self._draw, "snapshot")
        board.param.watch(self._follow_reference, "measured")

    def facts(self) -> dict[str, Any]:
        return {"ways": _BEATEN}

    def on_beaten(self, _: str, way: str) -> None:
        self.beaten = way if way in _BEATEN else "dim"
        self._draw()

    def _follow_reference(self, *_: object) -> None:
        before, self._reference = self._reference, getattr(self.board.measured, "reference", None)
        if any(reference and reference.f is not None for reference in (before, self._reference)):
            self._draw()

    def _draw(self, *_: object) -> None:
        snapshot, f = self.board.snapshot, self._reference and self._reference.f
        fits = f is not None and f.shape[1] == len(snapshot.objectives)
        self.plot.show(snapshot, self.beaten, f if fits else None)
        self.refresh()


class ConvergenceCard(Part):
    template = "convergence.html"

    def __init__(self, state: AppState, board: Board, mark_of: Marks) -> None:
        super().__init__(state)
        self.board, self.plot = board, Convergence(mark_of)
        self.axis, self.log = "evaluations", False
        self.errand = Errand(state, self._draw)
        self._asked: object = None
        board.param.watch(self._ask, ["measured", "settings"])

    def on_set(self, name: str, text: str) -> None:
        self.board.change(**settings_in({name: text}))

    def on_axis(self, _: str, axis: str) -> None:
        self.axis = axis if axis in AXES else self.axis
        self._ask()

    def on_log(self, _: str, ticked: str) -> None:
        self.log = bool(ticked)
        self._ask()

    def _ask(self, *_: object) -> None:
        wanted = self.board.measured, self.board.settings.metric, self.axis, self.log
        if wanted != self._asked:
            self._asked = wanted
            self.errand.ask(lambda: (*wanted, curves(*wanted) if wanted[0] else []))
        self.refresh()

    def _draw(self, result: tuple[Measured | None, str, str, bool, list[Curve]]) -> None:
        measured, name, axis, log, found = result
        if measured is None and not self.board.error:
            return
        labels = axis, f"{METRICS[name].title} {METRICS[name].arrow}"
        groups = measured.snapshot.groups if measured else []
        self.plot.show(groups, found, labels, (log, log and name in _DISTANCES))
        self.refresh()


class Differences(Part):
    template = "differences.html"

    def __init__(self, state: AppState, board: Board, mark_of: Marks) -> None:
        super().__init__(state)
        self.board, self.mark_of = board, mark_of
        board.param.watch(self.refresh, "measured")

    def facts(self) -> dict[str, Any]:
        snapshot = self.board.snapshot
        return {
            "groups": snapshot.groups,
            "differences": summary.differences(snapshot),
            "remarks": summary.remarks(snapshot),
        }


class Dashboard(pn.viewable.Viewer):
    def __init__(self, state: AppState, board: Board, saver: Saver, mark_of: Marks) -> None:
        super().__init__()
        self.fronts = FrontsCard(state, board, mark_of)
        self.convergence = ConvergenceCard(state, board, mark_of)
        self.table = MetricTable(state, board, saver, mark_of)
        self._layout = widgets.column(
            widgets.row(
                *(plot_card(each, each.plot) for each in (self.fronts, self.convergence)), gap=10
            ),
            widgets.card(self.table),
            widgets.card(Differences(state, board, mark_of)),
            gap=10,
        )

    def __panel__(self) -> pn.Column:
        return self._layout
