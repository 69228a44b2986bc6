"""What the parts of the page share: templates, their style, and saving a file."""

from base64 import b64encode
from pathlib import Path
from typing import Any

import panel as pn

from frontlab.engine.step import count_text
from frontlab.metrics import METRICS
from frontlab.ui import widgets
from frontlab.ui.elements import Element
from frontlab.ui.elements.controls import swatch
from frontlab.ui.elements.section import Section
from frontlab.ui.state import AppState

_STYLE = Path(__file__).with_name("compare.css").read_text(encoding="utf-8")


class Part(Section):
    shared = {"metrics": METRICS, "count_text": count_text, "swatch": swatch}

    def __init__(self, state: AppState, **params: Any) -> None:
        super().__init__(state, stylesheets=[_STYLE], **params)

    def context(self) -> dict[str, Any]:
        return self.shared | self.facts()

    def facts(self) -> dict[str, Any]:
        """What the template needs besides `this` and what all templates share."""
        return {}


class Saver(Element):
    """Hands the browser a file. One of these serves any number of buttons."""

    _esm = """
    export function render({model}) {
      model.on("msg:custom", ({name, data}) => {
        const bytes = Uint8Array.from(atob(data), (character) => character.charCodeAt(0))
        const href = URL.createObjectURL(new Blob([bytes]))
        Object.assign(document.createElement("a"), {href, download: name}).click()
        setTimeout(() => URL.revokeObjectURL(href), 60000)
      })
    }
    """

    def save(self, name: str, content: bytes | str) -> None:
        data = content.encode() if isinstance(content, str) else content
        self._send_msg({"name": name, "data": b64encode(data).decode()})


def plot_card(*objects: Any) -> pn.Column:
    """A card that shares a row equally, and wastes no room around its plot."""
    styles = {"padding": "8px 8px 4px 14px", "flex": "1 1 0"}
    return widgets.card(*objects, gap=2, styles=styles)


def figure_pane(**params: Any) -> pn.pane.Bokeh:
    return pn.pane.Bokeh(sizing_mode="stretch_width", margin=0, **params)
