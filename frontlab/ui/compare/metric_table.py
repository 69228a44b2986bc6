"""The table of metrics, with the yardstick beside it."""

from collections.abc import Collection, Sequence
from typing import Any

from frontlab.metrics import METRICS
from frontlab.metrics.yardstick import DEFAULT_REF, SCALINGS
from frontlab.ui.compare import summary
from frontlab.ui.compare.board import Board
from frontlab.ui.compare.live_plots import Marks
from frontlab.ui.compare.measuring import point_text
from frontlab.ui.compare.part import Part, Saver
from frontlab.ui.compare.run_list import file_stem
from frontlab.ui.state import AppState

POINTS = {"front": "The front", "list": "The solver's list"}
_SCALINGS = {"hypervolume": "Hypervolume only", "all": "Every metric", "none": "Nothing"}
_CHOICES: dict[str, Collection[str]] = {"points": POINTS, "scaling": SCALINGS, "metric": METRICS}
_TYPED = ("reference", "ideal", "nadir", "ref")


def settings_in(texts: dict[str, str]) -> dict[str, str]:
    """Those of a link's or a form's entries that are a board's settings."""
    chosen = {name: text for name, text in texts.items() if text in _CHOICES.get(name, ())}
    return chosen | {name: texts[name].strip()[:400] for name in _TYPED if name in texts}


class MetricTable(Part):
    template = "table.html"

    def __init__(
        self, state: AppState, board: Board, saver: Saver, mark_of: Marks | None = None
    ) -> None:
        super().__init__(state)
        self.board, self.mark_of, self._saver = board, mark_of, saver
        self.each_run = False
        self._references: dict[str, str] = {}
        self._offered_for: object = None
        board.param.watch(self.refresh, ["measured", "error", "behind", "settings"])
        self.refresh()

    def rows(self) -> Sequence[summary.Row]:
        if (measured := self.board.measured) is None:
            return []
        by_group = measured.snapshot.has_seeds and not self.each_run
        return (summary.rows_of_groups if by_group else summary.rows_of_runs)(measured)

    def facts(self) -> dict[str, Any]:
        board, rows = self.board, self.rows()
        if self._offered_for is not board.groups:
            self._references, self._offered_for = board.references(), board.groups
        yardstick = board.measured and board.measured.comparison.yardstick
        hints = {"ideal": "automatic", "nadir": "automatic", "ref": str(DEFAULT_REF)}
        if yardstick and len(yardstick.reference):
            hints |= {
                end: point_text(getattr(yardstick, end), yardstick)[1:-1]
                for end in ("ideal", "nadir")
            }
        return {
            "board": board,
            "measured": board.measured,
            "rows": rows,
            "excuses": summary.excuses(rows),
            "hints": hints,
            "points": POINTS,
            "scalings": _SCALINGS,
            "references": {board.settings.reference: "(not available)"} | self._references,
        }

    def on_set(self, name: str, text: str) -> None:
        self.board.change(**settings_in({name: text}))

    def on_metric(self, name: str, _: str) -> None:
        self.on_set("metric", name)

    def on_rows(self, kind: str, _: str) -> None:
        self.each_run = kind == "runs"

    def on_export(self, kind: str, _: str) -> None:
        if (measured := self.board.measured) is None:
            return
        stem = file_stem(f"{measured.snapshot.entrants[0].item.problem} metrics")
        if kind == "csv":
            self._saver.save(f"{stem}.csv", summary.as_csv(self.rows()))
        else:
            self._saver.save(f"{stem}.tex", summary.as_latex(self.rows(), measured))
