"""The page's frame: its tabs, its links, and the timer that keeps it current."""

from dataclasses import asdict
from functools import cached_property
from typing import Any

import panel as pn

from frontlab.errors import FrontlabError
from frontlab.ui import widgets
from frontlab.ui.compare import launching, plans
from frontlab.ui.compare.board import Board
from frontlab.ui.compare.dashboard import BudgetBar, Dashboard
from frontlab.ui.compare.forms import SIDE_WIDTH, RaceTab
from frontlab.ui.compare.measuring import Settings
from frontlab.ui.compare.metric_table import settings_in
from frontlab.ui.compare.part import Part, Saver
from frontlab.ui.compare.run_list import Importer, RunList
from frontlab.ui.compare.seeds import SeedsTab
from frontlab.ui.compare.selection import Selection
from frontlab.ui.compare.shelf import Shelf
from frontlab.ui.compare.sweep import SweepTab
from frontlab.ui.links import as_query
from frontlab.ui.plots import FrameGate
from frontlab.ui.state import AppState

TABS = {
    "dashboard": "Dashboard",
    "seeds": "Seeds",
    "race": "New race",
    "sweep": "Sweep",
    "benchmarks": "Benchmarks",
}
EXAMPLE_RACE = {"problem": "zdt3@10", "race": "moif-front,dms,nsga2,auto", "max_evals": "2000"}
_EXAMPLE_SWEEP = {"problem": "far1", "solver": "moif-front", "sweep": "c_p", "max_evals": "2000"}
_TAB_OF_KEY = {"race": "race", "sweep": "sweep", "study": "benchmarks"}
_WITH_RUNS = ("dashboard", "seeds")
_FRAME_MS, _LISTING_MS = 100, 700


class _Navigation(Part):
    """The tabs, or the invitation that stands in for an empty dashboard."""

    def __init__(self, state: AppState, page: "ComparePage", template: str) -> None:
        super().__init__(state)
        self.page, self.template = page, template

    def facts(self) -> dict[str, Any]:
        return {"page": self.page, "tabs": TABS}

    def on_tab(self, tab: str, _: str) -> None:
        self.page.show(tab)

    def on_example(self, *_: str) -> None:
        self.page.start_race(plans.plan_of(EXAMPLE_RACE, self.state.visitor.catalogue), True)


class ComparePage(pn.viewable.Viewer):
    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state, self._saver = state, Saver(width=0, height=0)
        self.shelf = Shelf(state.workspace, state.jobs)
        self.selection, self.board = Selection(self.shelf), Board(state, self.shelf)
        self.tab, self._previewing, self._problem = "dashboard", False, ""
        self._gate = FrameGate()
        self._query: dict[str, str] | None = None
        self._tabs = _Navigation(state, self, "tabs.html")
        self._welcome = _Navigation(state, self, "welcome.html")
        self.runs = RunList(state, self.selection, self._saver)
        self.importer = Importer(state, self.selection, self._preview)
        self.budget = BudgetBar(state, self.board)
        self.dashboard = Dashboard(state, self.board, self._saver, self.selection.mark)
        # Each view is built when it is first shown, and then only hidden.
        self._views: dict[str, pn.Column] = {}
        self._main, self._body = widgets.column(gap=10), widgets.column(gap=0)
        self.selection.param.watch(self._ticked, "groups", onlychanged=False)
        self.board.param.watch(self._remember, "settings")
        self.board.param.watch(self._follow_board, "snapshot")
        self.board.param.watch(self._welcome.refresh, "behind")
        state.every(_FRAME_MS, self._frame)
        state.every(_LISTING_MS, self._look_around)

    def open(self, query: dict[str, str]) -> None:
        known, is_first = set(self.shelf.items), self._query is None
        self.shelf.reload()
        try:
            if is_first or (query and query != self._query):
                self._follow_link(query, is_first)
            else:
                self.selection.update()
                self.selection.add_runs(self.shelf.items.keys() - known)
        finally:
            self.show(self.tab)

    def show(self, tab: str) -> None:
        self.tab = tab if tab in TABS else "dashboard"
        self._arrange()
        if self.tab == "seeds":
            self.seeds.update()
        if self.tab in ("race", "sweep"):
            getattr(self, self.tab).form.reread()
        self._remember()

    def start_race(self, plan: plans.Plan, watch: bool) -> None:
        ids = launching.start_race(self._state, self.shelf, plan, watch, self._is_drawn)
        self.board.change(at=None)
        self.selection.show_runs(ids)
        self.show("dashboard")

    @cached_property
    def seeds(self) -> SeedsTab:
        return SeedsTab(self._state, self.board, self.selection, lambda: self.tab == "seeds")

    @cached_property
    def race(self) -> RaceTab:
        tab = RaceTab(self._state, self.start_race)
        tab.fill(self._usual_plan(EXAMPLE_RACE, {"race": "auto,nsga2"}))
        return tab

    @cached_property
    def sweep(self) -> SweepTab:
        tab = SweepTab(self._state, self.shelf, self._saver, self._remember)
        tab.fill(self._usual_plan(_EXAMPLE_SWEEP, {"solver": "nsga2"}))
        return tab

    @cached_property
    def benchmarks(self) -> Any:
        from frontlab.ui.studies import StudiesPanel

        return StudiesPanel(self._state)

    def _usual_plan(self, *queries: dict[str, str]) -> plans.Plan:
        """The first of these that suits the problem on show, or else the first as it is."""
        catalogue = self._state.visitor.catalogue
        for query in queries:
            try:
                return plans.plan_of(query | {"problem": self.selection.problem}, catalogue)
            except FrontlabError:
                continue
        return plans.plan_of(queries[0], catalogue)

    def _follow_link(self, query: dict[str, str], is_first: bool) -> None:
        asked = next((tab for key, tab in _TAB_OF_KEY.items() if key in query), None)
        self.tab = asked or query.get("tab", "dashboard")
        if is_first and (asked or "runs" not in query):
            self.selection.show_problem()
        if asked in ("race", "sweep"):
            getattr(self, asked).fill(plans.plan_of(query, self._state.visitor.catalogue))
        if asked == "sweep":
            self.sweep.board.change(**settings_in({"metric": query.get("metric", "")}))
        if asked == "benchmarks":
            self.benchmarks.open(query)
        if asked is None:
            self._follow_runs(query)

    def _follow_runs(self, query: dict[str, str]) -> None:
        with self._state.reporting():
            if ids := [key for key in query.get("runs", "").split(",") if key]:
                self.selection.show_runs(ids)
            elif query.get("problem") in self.shelf.problems():
                self.selection.show_problem(query["problem"])
            else:
                self.selection.update()
        at = plans.parse_budget(query["at"]) if "at" in query else None
        self.board.change(**asdict(Settings()) | settings_in(query) | {"at": at})

    def _remember(self, *_: object) -> None:
        query: dict[str, Any] = {"tab": self.tab} if self.tab != "dashboard" else {}
        if self.tab == "sweep":
            plan = "sweep" in vars(self) and self.sweep.plan
            query = plan.query if plan else query
        elif self.tab in _WITH_RUNS:
            usual, settings = asdict(Settings()), asdict(self.board.settings)
            query |= {name: value for name, value in settings.items() if value != usual[name]}
            query |= {"runs": self.selection.ids or None}
        if self._state.page == "compare":
            self._state.remember(**query)
        self._query = as_query(query)

    def _ticked(self, *_: object) -> None:
        if self._problem not in ("", self.selection.problem):
            # Points and reference fronts of one problem mean nothing for the next.
            self.board.change(at=None, reference="best", ideal="", nadir="", ref="")
        self._problem = self.selection.problem
        self._arrange()
        self._remember()

    def _follow_board(self, event: Any) -> None:
        self._gate.sent()
        if event.old.live and not event.new.live:
            self._reload()
        self._arrange()

    def _preview(self, shown: bool) -> None:
        self._previewing = shown
        self._arrange()

    def _arrange(self) -> None:
        wanted = [self.tab]
        if self.tab in _WITH_RUNS:
            self.board.show(self.selection.groups)
            wanted = ["budget", self.tab] if self.board.snapshot.entrants else ["welcome"]
            wanted = ["runs", *(["preview"] if self._previewing else wanted)]
        for name in wanted:
            if name not in self._views:
                self._views[name] = widgets.column(self._build(name))
                inner = name in ("preview", "welcome", "budget", *_WITH_RUNS)
                holder = self._main if inner else self._body
                holder.insert(0 if name == "budget" else len(holder), self._views[name])
        for name, shown in self._views.items():
            shown.visible = name in wanted
        self._tabs.refresh()
        self._welcome.refresh()

    def _build(self, name: str) -> Any:
        if name == "runs":
            side = widgets.card(
                self.runs,
                self.importer.button,
                width=SIDE_WIDTH,
                gap=10,
                styles={"position": "sticky", "top": "8px"},
            )
            return widgets.row(side, self._main, gap=10)
        if name == "budget":
            return widgets.card(self.budget, styles={"padding": "6px 14px"})
        plain = {"welcome": self._welcome, "preview": self.importer.table.controls}
        return widgets.card(plain[name]) if name in plain else getattr(self, name)

    def _is_drawn(self) -> bool:
        return self.board.measured is not None and not self.board.behind and self._gate.ready

    def _frame(self) -> None:
        if self._state.page == "compare" and self._gate.ready:
            (self.sweep.board if self.tab == "sweep" else self.board).poll()

    def _look_around(self) -> None:
        if self._state.page == "compare" and self.shelf.stale:
            self._reload()

    def _reload(self) -> None:
        self.shelf.reload()
        self.selection.update()
        if self.tab == "sweep":
            self.sweep.update()

    def __panel__(self) -> pn.Column:
        top = widgets.row(self._tabs, self._saver, self._gate, gap=0)
        return widgets.column(top, self._body, margin=(6, 12, 12, 12), gap=6)
