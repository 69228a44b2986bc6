"""The buttons above the plots, and the ways onward below them."""

from collections.abc import Callable
from html import escape

import panel_material_ui as pmui

from frontlab.ui import widgets
from frontlab.ui.elements import Fields, Markup
from frontlab.ui.links import link
from frontlab.ui.options_form import Field, show_fields
from frontlab.ui.solve.driver import PACES, WATCHABLE

_ICONS = {
    "Run": "play_arrow",
    "Pause": "pause",
    "Step": "skip_next",
    "Stop": "stop",
    "Continue": "fast_forward",
}
_PACE = Field("pace", "Pace", "How fast a run or a replay goes.", "choice", PACES, narrow=True)


class Toolbar:
    """Calls `act(action, value)`: a button's name in lower case, or pace, view or pick."""

    def __init__(self, act: Callable[[str, str], object]) -> None:
        self._buttons = {name: self._button(name, act) for name in _ICONS}
        pace = Fields(lambda name, text: act(name, text), width=166, css_classes=["single"])
        show_fields(pace, [_PACE], {"pace": WATCHABLE}, {})
        self._views = Markup(lambda action, value: act(action, value), min_width=190)
        self.status = Markup(lambda action, value: act(action, value))
        self.card = widgets.card(
            widgets.row(
                *self._buttons.values(),
                pace,
                self._views,
                gap=6,
                styles={"flex-wrap": "wrap", "row-gap": "10px"},
            ),
            self.status,
            gap=6,
            styles={"padding": "11px 14px 10px"},
        )

    @staticmethod
    def _button(name: str, act: Callable[[str, str], object]) -> pmui.Button:
        return widgets.button(
            name,
            lambda: act(name.lower(), ""),
            icon=_ICONS[name],
            icon_size="18px",
            variant="contained" if name == "Run" else "outlined",
            height=36,
            sx={"height": 36, "padding": "0 14px 0 12px"},
        )

    def enable(self, **enabled: bool) -> None:
        for name, button in self._buttons.items():
            button.disabled = not enabled[name]

    def show_view(self, inspecting: bool) -> None:
        tabs = "".join(
            f'<button role="tab" data-action="view" value="{value}" '
            f'aria-selected="{str(chosen).lower()}">{title}</button>'
            for value, title, chosen in [
                ("front", "Front", not inspecting),
                ("step", "Step inspector", inspecting),
            ]
        )
        self._views.markup = f'<div class="tabs" role="tablist" aria-label="View">{tabs}</div>'


def onward(run_id: str, others: list[str]) -> str:
    """Links that take an ended run to the next pages. Without one they are greyed out."""
    targets = {
        "Compare": link("compare", runs=[run_id, *others]),
        "Decide": link("decide", runs=run_id),
    }
    anchors = [
        f'<a href="{escape(href)}">{title} →</a>' if run_id else f"<a>{title} →</a>"
        for title, href in targets.items()
    ]
    return f'<div class="onward">{"".join(anchors)}</div>'
