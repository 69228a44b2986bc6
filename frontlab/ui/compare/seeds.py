"""The Seeds tab: is a difference between solvers more than luck?"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import panel as pn

from frontlab.metrics import METRICS, RankTest
from frontlab.ui import widgets
from frontlab.ui.compare import launching, spread
from frontlab.ui.compare.board import Board, Errand, problem_of_item
from frontlab.ui.compare.measuring import Measured
from frontlab.ui.compare.metric_table import settings_in
from frontlab.ui.compare.part import Part, figure_pane, plot_card
from frontlab.ui.compare.plans import parse_seeds
from frontlab.ui.compare.selection import Selection
from frontlab.ui.plots import dimensions
from frontlab.ui.state import AppState
from frontlab.ui.theme import Mark

#: Ten runs a side can show a difference even after the correction for dozens of pairs.
ENOUGH_SEEDS = 10


@dataclass(frozen=True, eq=False)
class Findings:
    measured: Measured
    metric: str
    pair: tuple[int, int]
    tests: list[RankTest]
    #: The figures, by the name of their card.
    charts: dict[str, Any]


def _find(
    measured: Measured,
    metric: str,
    pair: tuple[int, int],
    marks: list[Mark],
    before: Findings | None,
) -> Findings:
    """Figures that have not changed since `before` are kept."""
    from frontlab.ui.compare import charts

    snapshot, groups = measured.snapshot, range(len(marks))
    kept = before if before and before.measured.snapshot is snapshot else None
    drawn = dict(kept.charts) if kept else {}
    samples = [measured.values(metric, group) for group in groups]
    boxes = np.array([measured.quartiles(metric, group) for group in groups])
    names = [group.name for group in snapshot.groups]
    drawn["boxes"] = charts.rendered(
        charts.box_plots, names, marks, samples, boxes, METRICS[metric]
    )
    if not (kept and kept.pair == pair) and (found := spread.attainment(snapshot)):
        labels = [axis.label for axis in dimensions(snapshot.objectives)]
        if not kept:
            drawn["attainment"] = charts.rendered(charts.attainment, found, marks, labels)
        if len(groups) > 1:
            shares = spread.difference(snapshot, found, pair)
            drawn["difference"] = charts.rendered(charts.difference, found, shares, marks, labels)
    return Findings(measured, metric, pair, spread.rank_tests(measured, metric), drawn)


class _Piece(Part):
    """One block of the tab's template, whose controls the tab answers."""

    template = "seeds.html"

    def __init__(self, state: AppState, piece: str, tab: "SeedsTab") -> None:
        super().__init__(state)
        self.piece, self.tab = piece, tab

    def facts(self) -> dict[str, Any]:
        return self.tab.facts()

    def on_set(self, name: str, text: str) -> None:
        self.tab.board.change(**settings_in({name: text}))

    def on_side(self, side: str, key: str) -> None:
        self.tab.sides[side == "second"] = key
        self.tab.update()

    def on_seeds(self, _: str, text: str) -> None:
        self.tab.run_seeds(parse_seeds(text))


class SeedsTab(pn.viewable.Viewer):
    def __init__(
        self, state: AppState, board: Board, selection: Selection, shown: Callable[[], bool]
    ) -> None:
        super().__init__()
        self._state, self.board, self._selection, self._shown = state, board, selection, shown
        #: The names of the two groups whose attainment is compared.
        self.sides = ["", ""]
        self.findings: Findings | None = None
        self._errand = Errand(state, self._draw)
        self._asked: object = None
        names = ("more", "boxes", "tests", "attainment", "difference")
        self._pieces = {name: _Piece(state, name, self) for name in names}
        self._plots = {name: figure_pane() for name in ("boxes", "attainment", "difference")}
        cards = {
            name: plot_card(piece, *([self._plots[name]] if name in self._plots else []))
            for name, piece in self._pieces.items()
            if name != "more"
        }
        self._results = widgets.column(
            widgets.row(cards["boxes"], cards["tests"], gap=10),
            widgets.row(cards["attainment"], cards["difference"], gap=10),
            gap=10,
            visible=False,
        )
        board.param.watch(self.update, ["measured", "settings"])

    def update(self, *_: object) -> None:
        if not self._shown():
            return
        measured: Measured | None = self.board.measured
        if measured is None or not measured.snapshot.has_seeds or measured.snapshot.live:
            self._results.visible, self.findings, self._asked = False, None, None
        else:
            metric, pair = self.board.settings.metric, self._pair(measured)
            if (measured, metric, pair) != self._asked:
                self._asked = measured, metric, pair
                marks = [self._selection.mark(group) for group in measured.snapshot.groups]
                self._errand.ask(lambda: _find(measured, metric, pair, marks, self.findings))
        self._pieces["more"].refresh()

    def facts(self) -> dict[str, Any]:
        snapshot = self.board.snapshot
        groups = snapshot.groups if not self.findings else self.findings.measured.snapshot.groups
        return {
            "board": self.board,
            "snapshot": snapshot,
            "findings": self.findings,
            "marks": {group.name: self._selection.mark(group) for group in groups},
            "working": self._errand.busy or self.board.behind,
            "enough": ENOUGH_SEEDS,
            "repeating": [
                group.name
                for index, group in enumerate(snapshot.groups)
                if not snapshot.live and spread.repeats_itself(snapshot, index)
            ],
        }

    def run_seeds(self, seeds: list[int]) -> None:
        """Tick these seeds of each ticked configuration, and start those that it lacks."""
        selection, ticked = self._selection, {group.key for group in self._selection.groups}
        orders, ids = [], []
        for group in selection.listed:
            if group.key in ticked and group.setup is not None:
                present = {item.setup.seed: item.id for item in group.items if item.setup}
                ids += [present[seed] for seed in seeds if seed in present]
                problem = problem_of_item(group.items[0], self._state.visitor.catalogue)
                labels = {item.label for item in group.items}
                label = labels.pop() if len(labels) == 1 else ""
                orders += [
                    launching.Order(problem, replace(group.setup, seed=seed), label)
                    for seed in seeds
                    if seed not in present
                ]
        orders.sort(key=lambda order: order.setup.seed)
        selection.tick(ids + launching.submit(selection.shelf, orders), True)

    def _pair(self, measured: Measured) -> tuple[int, int]:
        names = [group.name for group in measured.snapshot.groups]
        first = names.index(self.sides[0]) if self.sides[0] in names else 0
        second = names.index(self.sides[1]) if self.sides[1] in names else first
        return first, second if second != first else (first + 1) % len(names)

    def _draw(self, findings: Findings) -> None:
        if self._asked is None:
            return
        self.findings = findings
        for name, pane in self._plots.items():
            if pane.object is not findings.charts.get(name):
                pane.object = findings.charts.get(name)
        for piece in self._pieces.values():
            piece.refresh()
        self._results.visible = True

    def __panel__(self) -> pn.Column:
        return widgets.column(widgets.card(self._pieces["more"]), self._results, gap=10)
