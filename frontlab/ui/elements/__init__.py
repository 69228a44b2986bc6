"""Plain DOM components, for where Panel's own would be slow.

A form of twenty Material widgets takes a second to draw, and each update of an HTML pane lays
out the whole page again. These draw at once and lay out nothing. They talk to Python by
messages, which keep their order: an edit always arrives before the click that follows it.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import panel as pn
import param
from bokeh.core.serialization import Serializable, Serializer
from panel.custom import JSComponent

from frontlab.ui.widgets import STYLE

_FOLDER = Path(__file__).parent


def _read(*names: str) -> str:
    return "\n".join((_FOLDER / name).read_text(encoding="utf-8") for name in names)


#: Defines `typesetIn(box)`, which typesets each `data-tex`: a JSON list of formulas.
TYPESET = _read("typeset.js")


class _Definition(Serializable):
    """As a model's tag, it teaches the browser a kind of element.

    By itself a browser learns only those that exist when it loads the app, and pages are
    imported later than that.
    """

    def __init__(self, kind: type) -> None:
        self._kind = kind

    def to_serializable(self, serializer: Serializer) -> Any:
        # Decoding the first entry defines the kind. The second drops it from the tag again,
        # because the browser may send the model back and cannot serialise a class.
        entries = [["kind", Serializer().encode(self._kind)], ["kind", None]]
        return {"type": "map", "entries": entries}


class Element(JSComponent):
    """Calls `on_message(**message)` for each message of its script."""

    _stylesheets = [STYLE + _read("elements.css", "run.css")]

    def __init__(self, on_message: Callable[..., object] | None = None, **params: Any) -> None:
        sizing_mode = None if "width" in params else "stretch_width"
        super().__init__(**{"margin": 0, "sizing_mode": sizing_mode} | params)
        self._on_message = on_message

    def _get_model(self, doc: Any, *args: Any, **keywords: Any) -> Any:
        model = super()._get_model(doc, *args, **keywords)
        # This module's own kinds are always known, as the app imports it.
        if pn.state.loaded and type(self).__module__ != __name__:
            model.tags = [*model.tags, _Definition(type(model.data))]
        return model

    def _handle_msg(self, message: dict[str, Any]) -> None:
        if self._on_message is not None:
            with pn.io.unlocked():
                self._on_message(**message)


class Markup(Element):
    """HTML of our own that changes often. Its `controls` send `action` and `value`."""

    markup = param.String()

    _esm = _read("markup.js")


class Fields(Element):
    """Labelled inputs. An edit sends `name` and `text`."""

    fields = param.List(doc="Dictionaries, as `options_form.Field` makes them.")
    texts = param.Dict({})
    errors = param.Dict({})
    fold = param.String("More options", doc="The title over the fields that are folded away.")

    _esm = _read("dom.js", "fields.js")


class Combobox(Element):
    """A list to search and choose from. A choice sends `name`."""

    label = param.String()
    items = param.List(doc="Dictionaries of name, title, facts, detail, keywords and refused.")
    shown = param.String(doc="The text of the closed box.")
    chosen = param.String()

    _esm = _read("dom.js", "combobox.js")


class Timeline(Element):
    """A slider over a run's steps, with the arrow keys and space. Sends `seek`, `move`, `play`."""

    last = param.Integer(0)
    position = param.Integer(0)
    playing = param.Boolean(False)

    _esm = _read("dom.js", "timeline.js")
