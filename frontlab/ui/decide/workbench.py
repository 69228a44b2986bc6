"""The page with a decision open: its views laid out, and its exports."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn

from frontlab.decide import beaten_by
from frontlab.decide.export import to_csv, to_xlsx
from frontlab.errors import FrontlabError
from frontlab.ui import widgets
from frontlab.ui.decide import sections
from frontlab.ui.decide.decision import Decision
from frontlab.ui.decide.listing import Listing
from frontlab.ui.decide.plots import Plots
from frontlab.ui.decide.refine import RefineSection
from frontlab.ui.decide.sources import Source
from frontlab.ui.decide.summary import decision_report
from frontlab.ui.state import AppState

Export = tuple[str, Any, dict[str, list[str]]]  # A name, the rows, and further columns.

_SCROLLING = {"overflow": "hidden auto", "scrollbar-width": "thin", "min-height": "0"}
_FIXED = {"flex": "none"}


class TopBar(sections.DecisionSection):
    template = "topbar.html"
    view = "explore"

    def __init__(self, bench: "Workbench") -> None:
        self.bench = bench
        super().__init__(bench.state, bench.decision)

    def on_view(self, view: str, _: str) -> None:
        self.view = view
        self.bench.show_shortlist(view == "shortlist")

    def on_columns(self, *_: str) -> None:
        self.bench.mark_columns()

    def on_leave(self, *_: str) -> None:
        self.state.go("decide")


class Remarks(sections.DecisionSection):
    template = "remarks.html"


class Workbench:
    def __init__(self, state: AppState, source: Source, mark_columns: Callable[[], object]) -> None:
        self.state, self.source, self.mark_columns = state, source, mark_columns
        self.decision = decision = Decision(source.options, source.saved)
        self.plots = Plots(state, decision)
        self._settings = decision.settings()
        decision.listeners.append(lambda: state.soon(self._save))

        card = partial(widgets.card, styles=_FIXED)
        left = [
            card(sections.LimitsSection(state, decision)),
            card(sections.ChooseSection(state, decision)),
        ]
        if source.runs:
            left.append(card(RefineSection(state, decision, source)))
        if source.options.notes or source.options.set_aside:
            left.insert(0, card(Remarks(state, decision)))
        self.listing = Listing(state, decision)
        table = card(self.listing, self._exports("these options", self._left_over))
        tall: dict[str, Any] = {"sizing_mode": "stretch_both", "styles": _SCROLLING, "gap": 10}
        self.explore = widgets.column(*self.plots.cards, table, **tall)
        self.shortlist = widgets.column(visible=False, **tall)
        side: dict[str, Any] = tall | {
            "sizing_mode": "stretch_height",
            "styles": _SCROLLING | _FIXED,
        }
        report = widgets.download(
            state, "Decision report", self.report, variant="contained", size="small"
        )
        self.layout = widgets.column(
            widgets.row(TopBar(self), report, styles=_FIXED | {"align-items": "center"}),
            widgets.row(
                widgets.column(*left, width=280, **side),
                self.explore,
                self.shortlist,
                widgets.column(card(sections.SelectedSection(state, decision)), width=300, **side),
                gap=10,
                sizing_mode="stretch_both",
            ),
            sizing_mode="stretch_both",
            margin=(8, 12, 10, 12),
        )

    def show_shortlist(self, shown: bool) -> None:
        if shown and not self.shortlist.objects:
            section = sections.ShortlistSection(self.state, self.decision)
            exports = self._exports("the shortlist", self._shortlisted)
            self.shortlist.append(widgets.card(section, exports, styles=_FIXED))
        self.explore.visible, self.shortlist.visible = not shown, shown

    def _save(self) -> None:
        if (settings := self.decision.settings()) != self._settings:
            self._settings = settings
            self.source.saved.update(**settings)

    def _filename(self, ending: str) -> str:
        title = re.sub(r"\.\w{2,4}$", "", self.source.options.source)
        stem = re.sub(r"\W+", "-", title).strip("-").lower()[:60]
        return f"{stem or 'frontlab'}-{ending}"

    def report(self) -> tuple[str, str]:
        return self._filename("decision.html"), decision_report(self.decision, self.plots.axes)

    def _left_over(self) -> Export:
        rows, options, extra = self.listing.rows, self.source.options, {}
        if self.decision.show_beaten:
            winners = beaten_by(options.f[rows], options.maximize)
            extra["beaten by"] = ["" if i < 0 else options.name(rows[i]) for i in winners]
        return "options", rows, extra

    def _shortlisted(self) -> Export:
        notes = self.decision.shortlisted
        return "shortlist", list(notes), {"note": list(notes.values())}

    def _exports(self, what: str, content: Callable[[], Export]) -> pn.Row:
        options = self.source.options

        def make(suffix: str) -> tuple[str, bytes]:
            name, rows, extra = content()
            if not len(rows):
                raise FrontlabError("There is nothing to save yet.")
            if options.naming_column is None:
                extra = {"option": [options.name(row) for row in rows]} | extra
            if suffix == "xlsx":
                return self._filename(f"{name}.xlsx"), to_xlsx(options, rows, extra)
            # Without the byte-order mark, Excel garbles every accent.
            return self._filename(f"{name}.csv"), to_csv(options, rows, extra).encode("utf-8-sig")

        return widgets.row(
            *(
                widgets.download(
                    self.state,
                    f"Save {what} as {suffix.upper()}",
                    partial(make, suffix),
                    size="small",
                    variant="text",
                )
                for suffix in ("csv", "xlsx")
            )
        )
