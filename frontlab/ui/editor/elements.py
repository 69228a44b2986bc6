"""The editor's own components in the browser."""

from pathlib import Path

import param

from frontlab.ui.elements import TYPESET, Element


def _read(name: str) -> str:
    return (Path(__file__).parent / name).read_text(encoding="utf-8")


_STYLES = [*Element._stylesheets, _read("editor.css")]


class Source(Element):
    """Ace, with what Panel's wrapper lacks: a pause before it reports, and a way out by keyboard.

    Sends `text` with the `version` that was edited, and `save` on Ctrl-S.
    """

    loaded = param.Dict({}, doc="The `text` to show, and a `version` that is new for each load.")
    mistake = param.Dict({}, doc="The `line` to mark, from 1, and its `message`.")
    dark = param.Boolean(False)

    _esm = _read("source.js")
    _stylesheets = _STYLES

    def go_to_mistake(self) -> None:
        if self.mistake:
            self._send_msg({"line": self.mistake["line"]})


class Sheet(Element):
    """Our markup, with each `data-tex` typeset.

    A click on `data-action` sends `action`, and a changed input sends its `value` too.
    """

    markup = param.String()
    stale = param.Boolean(False, doc="Dims what no longer matches the text.")

    _esm = TYPESET + _read("sheet.js")
    _stylesheets = _STYLES
