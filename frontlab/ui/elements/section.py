"""A part of the page that is drawn from a template and answers its own controls."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from inspect import getfile
from pathlib import Path
from typing import Any, TypeVar

import panel as pn
import param
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from frontlab.decide import words
from frontlab.errors import FrontlabError
from frontlab.ui.elements import Element, _read
from frontlab.ui.state import AppState
from frontlab.ui.widgets import STYLE

Item = TypeVar("Item")


@cache
def _templates(section: type) -> Environment:
    """Those in `templates/` beside the module of the class, or of a class it derives from."""
    own = [each for each in section.__mro__ if issubclass(each, Section)]
    environment = Environment(
        loader=FileSystemLoader([Path(getfile(each)).with_name("templates") for each in own]),
        autoescape=True,  # A user's text stays text.
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals |= {"words": words, "zip": zip}
    # The core's messages name command-line options, for which a page has controls.
    environment.filters["without_flags"] = lambda text: re.sub(r" \(--[a-z -]+\)", "", text)
    return environment


class Controls(Element):
    """HTML that changes in place. A control with `data-action` sends `action` and `value`."""

    markup = param.String()

    _esm = _read("section.js")
    _stylesheets = [STYLE + _read("elements.css", "section.css")]


class Section(pn.viewable.Viewer):
    """`data-action="sort:2"` in the template calls `self.on_sort("2", value)`."""

    template = ""
    element: type[Controls] = Controls
    #: Why the last entry was refused.
    error = ""

    def __init__(self, state: AppState, **params: Any) -> None:
        super().__init__()
        self.state = state
        self.controls = self.element(self._received, **params)

    def context(self) -> dict[str, Any]:
        """What the template needs besides `this`, the section."""
        return {}

    def refresh(self, *_: object) -> None:
        kind: type = type(self)
        template = _templates(kind).get_template(self.template)
        self.controls.markup = template.render(this=self, **self.context())

    def act(self, action: str, value: str = "") -> None:
        name, _, argument = action.partition(":")
        getattr(self, f"on_{name}")(argument, value)
        self.refresh()

    @contextmanager
    def refusing(self) -> Iterator[None]:
        """Keep a user's mistake as `error`, to be shown beside the control."""
        self.error = ""
        try:
            yield
        except FrontlabError as error:
            self.error = str(error)

    def _received(self, action: str, value: str) -> None:
        self.state.soon(lambda: self.act(action, value))

    def __panel__(self) -> Any:
        return self.controls


def item_at(items: Sequence[Item], index: str) -> Item:
    """The item that a control stands for, unless the page has moved on since it was drawn."""
    if not (index.isdecimal() and int(index) < len(items)):
        raise FrontlabError("That is no longer on the page.")
    return items[int(index)]
