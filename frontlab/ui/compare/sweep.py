"""The Sweep tab: what one or two options do to the front and to each metric."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import panel as pn

from frontlab.arrays import Floats
from frontlab.errors import FrontlabError
from frontlab.metrics import METRICS
from frontlab.ui import widgets
from frontlab.ui.compare import launching, multiples
from frontlab.ui.compare.board import Board, Errand
from frontlab.ui.compare.forms import SweepForm
from frontlab.ui.compare.measuring import Measured
from frontlab.ui.compare.metric_table import MetricTable, settings_in
from frontlab.ui.compare.part import Part, Saver, figure_pane
from frontlab.ui.compare.plans import Plan
from frontlab.ui.compare.shelf import Group, Item, Shelf, configuration_of
from frontlab.ui.compare.spread import fronts_of
from frontlab.ui.elements.section import item_at
from frontlab.ui.plots import dimensions
from frontlab.ui.state import AppState


def _keys(plan: Plan) -> list[str]:
    return [configuration_of(seeds[0]) for seeds in plan.setups]


def _positions(plan: Plan, measured: Measured | None) -> list[int | None]:
    """Where each configuration of the plan is among the measured groups."""
    groups = measured.snapshot.groups if measured else []
    found = {group.key: index for index, group in enumerate(groups)}
    return [found.get(key) for key in _keys(plan)]


def sweep_quartiles(plan: Plan, measured: Measured, metric: str) -> Floats:
    """One row a configuration, blank while it has no finished run."""
    return np.array(
        [
            np.full(3, np.nan) if group is None else measured.quartiles(metric, group)
            for group in _positions(plan, measured)
        ]
    )


def _large_chart(swept: dict[str, Any], metric: str, quartiles: Floats) -> Any:
    from frontlab.ui.compare import charts

    if len(swept) == 2:
        return charts.rendered(charts.heat_map, swept, METRICS[metric], quartiles[:, 1])
    ((option, values),) = swept.items()
    return charts.rendered(charts.against_option, option, values, METRICS[metric], quartiles)


class MetricCharts(Part):
    """Each metric against one option, small, and the chosen one large; or its heat map."""

    template = "sweep_charts.html"
    plan: Plan

    def __init__(self, state: AppState, board: Board) -> None:
        super().__init__(state)
        self.board, self._pane = board, figure_pane(min_height=150)
        self._errand: Errand[Any] = Errand(
            state, lambda figure: self._pane.param.update(object=figure)
        )
        self._quartiles: dict[str, Floats] = {}
        self._asked: object = None

    def show(self, plan: Plan, measured: Measured) -> None:
        self.plan, metric = plan, self.board.settings.metric
        self._quartiles = {name: sweep_quartiles(plan, measured, name) for name in METRICS}
        swept, chosen = dict(plan.swept), self._quartiles[metric]
        if (wanted := (list(swept.items()), metric, chosen.tobytes())) != self._asked:
            self._asked = wanted
            self._errand.ask(partial(_large_chart, swept, metric, chosen))
        self.refresh()

    def facts(self) -> dict[str, Any]:
        values, *second = self.plan.swept.values()
        trends = {
            name: multiples.trend(values, METRICS[name], quartiles)
            for name, quartiles in self._quartiles.items()
            if not second
        }
        return {"trends": trends, "size": (multiples.WIDTH, multiples.HEIGHT)}

    def on_set(self, name: str, text: str) -> None:
        self.board.change(**settings_in({name: text}))

    def on_metric(self, name: str, _: str) -> None:
        self.on_set("metric", name)

    def __panel__(self) -> pn.Column:
        return widgets.card(self.controls, self._pane)


class SweepTab(Part):
    """The form's plan is matched against the workspace, so a sweep needs no file of its own."""

    template = "sweep.html"

    def __init__(
        self, state: AppState, shelf: Shelf, saver: Saver, on_change: Callable[[], object]
    ) -> None:
        super().__init__(state)
        self._shelf, self._on_change = shelf, on_change
        self.form, self.board = (
            SweepForm(state, lambda: state.soon(self._edited)),
            Board(state, shelf),
        )
        self.plan: Plan | None = None
        self.cells: list[list[Item | None]] = []
        self.columns = [0, 1]
        self._own: set[str] = set()
        self._latest: list[str] = []
        self._charts = MetricCharts(state, self.board)
        table = widgets.card(MetricTable(state, self.board, saver))
        self._numbers = widgets.column(self._charts, table, gap=10, visible=False)
        self.board.param.watch(self._draw, ["measured", "settings", "error"])

    def fill(self, plan: Plan) -> None:
        self.form.fill(plan)
        self._edited()

    def update(self) -> None:
        """Follow the shelf."""
        plan, groups = self.plan, []
        self.cells = launching.match(self._shelf, plan, self._own) if plan else []
        if plan is not None:
            for key, label, cell in zip(_keys(plan), plan.labels, self.cells, strict=True):
                if finished := tuple(item for item in cell if item and not item.live):
                    groups.append(Group(key, label, finished))
        self.board.show(groups)
        self.refresh()

    def facts(self) -> dict[str, Any]:
        items = [item for cell in self.cells for item in cell]
        live = sum(bool(item and item.live) for item in items)
        return {
            "plan": self.plan,
            "live": live,
            "missing": items.count(None),
            "done": len(items) - live - items.count(None),
            "faults": self._faults(),
            "pictures": self._pictures(self.plan) if self.plan else None,
            "size": (multiples.WIDTH, multiples.HEIGHT),
        }

    def on_start(self, *_: str) -> None:
        if (plan := self.plan) is not None:
            self._shelf.reload()
            cells = launching.match(self._shelf, plan, self._own)
            present = [item for wave in zip(*cells, strict=True) for item in wave]
            orders = zip(launching.seed_by_seed(plan), present, strict=True)
            self._latest = launching.submit(self._shelf, [o for o, item in orders if item is None])
            self._own.update(self._latest)
            self.update()

    def on_stop(self, *_: str) -> None:
        for run_id in sorted(self._ids(self.cells), reverse=True):
            self._shelf.jobs.stop(run_id)
        self._latest = []

    def on_open(self, index: str, _: str) -> None:
        if ids := self._ids([item_at(self.cells, index)] if index else self.cells):
            self.state.go("compare", runs=ids)

    def on_axis(self, axis: str, column: str) -> None:
        self.columns[axis == "up"] = item_at(range(100), column)

    def _ids(self, cells: list[list[Item | None]]) -> list[str]:
        return [item.id for cell in cells for item in cell if item]

    def _edited(self) -> None:
        before, self.plan = self.plan, None
        with self.refusing():
            self.plan = self.form.plan()
        if (before and before.query) != (self.plan and self.plan.query):
            self._latest = []
        self.update()
        self._draw()
        self._on_change()

    def _draw(self, *_: object) -> None:
        plan, measured, ready = self.plan, self.board.measured, False
        if plan and (ready := any(group is not None for group in _positions(plan, measured))):
            self._charts.show(plan, measured)
        self._numbers.visible = ready or bool(self.board.error)
        self.refresh()

    def _faults(self) -> list[str]:
        """Why runs that were just started have not come to their end."""
        reasons, usable = [], set(self._ids(self.cells))
        for run_id in (run_id for run_id in self._latest if run_id not in usable):
            if (item := self._shelf.items.get(run_id)) is not None:
                reasons.append(item.stop_reason)
            else:
                with suppress(FrontlabError):
                    reasons.append(self._shelf.jobs.watch(run_id).error)
        return [*dict.fromkeys(filter(None, reasons)), *self.board.snapshot.faults]

    def _pictures(self, plan: Plan) -> dict[str, Any]:
        measured, positions = self.board.measured, _positions(plan, self.board.measured)
        if all(group is None for group in positions):
            return {"frame": None, "dots": [None] * len(positions), "axes": []}
        snapshot, axes = measured.snapshot, dimensions(measured.snapshot.objectives)
        columns = [min(column, len(axes) - 1) for column in self.columns]
        frame = multiples.Frame.around(np.vstack([each.f for each in snapshot.entrants]), columns)
        return {
            "frame": frame,
            "axes": [axis.label for axis in axes],
            "reference": frame.dots(measured.comparison.yardstick.reference),
            "reference_name": measured.reference.name,
            "dots": [
                None if group is None else frame.dots(np.vstack(fronts_of(snapshot, group)))
                for group in positions
            ],
        }

    def __panel__(self) -> pn.Row:
        results = widgets.column(widgets.card(self.controls), self._numbers, gap=10)
        return widgets.row(self.form.layout(), results, gap=10)
