"""Small pieces that every page uses. Whatever takes text here shows it as text, never as markup."""

from base64 import b64encode
from collections.abc import Callable
from html import escape
from typing import Any

import panel as pn
import panel_material_ui as pmui

from frontlab.errors import FrontlabError
from frontlab.text import size_in_words
from frontlab.ui import theme
from frontlab.ui.state import AppState, Kind

STYLE = f"""
:host {{ font-size: 13.5px; line-height: 1.45; color: {theme.TEXT}; overflow-wrap: anywhere }}
a {{ color: {theme.ACCENT}; text-decoration: none }}
a:hover {{ text-decoration: underline }}
.muted {{ color: {theme.MUTED}; font-size: 12.5px }}
.heading {{ font-size: 14px; font-weight: 600 }}
.title {{ font-size: 20px; font-weight: 600 }}
.info, .success, .warning, .error {{
  padding: 7px 10px; border-radius: 6px; font-size: 13px; border-left: 3px solid var(--tone);
  background: color-mix(in srgb, var(--tone) 11%, transparent);
}}
.info {{ --tone: {theme.BLUE} }} .success {{ --tone: {theme.GREEN} }}
.warning {{ --tone: {theme.ORANGE} }} .error {{ --tone: {theme.RED} }}
table {{ border-collapse: collapse; font-variant-numeric: tabular-nums }}
th {{ color: {theme.MUTED}; font-weight: 400; text-align: left }}
th, td {{ padding: 2px 12px 2px 0 }}
"""


def html(markup: str = "", **params: Any) -> pn.pane.HTML:
    """Markup of our own, in the house style. Escape whatever a user wrote before it goes in."""
    defaults = {"sizing_mode": None if "width" in params else "stretch_width", "margin": 0}
    return pn.pane.HTML(markup, stylesheets=[STYLE], disable_math=True, **defaults | params)


class Text(pn.viewable.Viewer):
    """Plain text that hides when empty. `kind` is body, muted, heading, title or a `Kind`."""

    def __init__(self, text: str = "", kind: Kind | str = "body", **params: Any) -> None:
        super().__init__()
        self.pane, self.kind = html(**params), kind
        self.show(text)

    def show(self, text: str, kind: Kind | str | None = None) -> None:
        self.text, self.kind = text, kind or self.kind
        role = {"error": "alert", "warning": "alert", "heading": "heading", "title": "heading"}
        attribute = f' role="{role[self.kind]}"' if self.kind in role else ""
        body = escape(text).replace("\n", "<br>")
        markup = f'<div class="{self.kind}"{attribute}>{body}</div>'
        self.pane.param.update(object=markup, visible=bool(text))

    def __panel__(self) -> pn.pane.HTML:
        return self.pane


def row(*objects: Any, gap: int = 8, **params: Any) -> pn.Row:
    return pn.Row(*objects, **_spaced(gap, params))


def column(*objects: Any, gap: int = 8, **params: Any) -> pn.Column:
    return pn.Column(*objects, **_spaced(gap, params))


def _spaced(gap: int, params: dict[str, Any]) -> dict[str, Any]:
    # Without the zero minimums a flex child never gets smaller than its content once was.
    styles = {"gap": f"{gap}px", "min-width": "0"} | params.pop("styles", {})
    sizing_mode = params.get("sizing_mode", None if "width" in params else "stretch_width")
    if sizing_mode in ("stretch_both", "stretch_height") and "min_height" not in params:
        styles = {"min-height": "0"} | styles
    if sizing_mode == "stretch_width" and "max_height" not in params:
        # Bokeh would cap it at its scrolling parent's height, and what follows would cover it.
        styles = {"max-height": "none"} | styles
    # A column ends in an unseen scroll button, which would get a gap of its own.
    sheets = [".scroll-button:not(.visible) { display: none }", *params.pop("stylesheets", [])]
    defaults = {"margin": 0, "sizing_mode": sizing_mode, "styles": styles, "stylesheets": sheets}
    return defaults | params


def card(*objects: Any, title: str = "", **params: Any) -> pn.Column:
    """A column on a raised surface. It takes `column`'s keywords."""
    styles = {
        "background": theme.SURFACE,
        "border": f"1px solid {theme.LINE}",
        "border-radius": "10px",
        "padding": "12px 14px",
    } | params.pop("styles", {})
    heading = [Text(title, "heading")] if title else []
    return column(*heading, *objects, styles=styles, **params)


def button(label: str, on_click: Callable[[], object], **params: Any) -> pmui.Button:
    widget = pmui.Button(label=label, **{"variant": "outlined", "margin": 0} | params)
    widget.on_click(lambda _: on_click())
    return widget


class Fold(pn.viewable.Viewer):
    """A section that is built the first time it is unfolded."""

    def __init__(self, title: str, build: Callable[[], Any]) -> None:
        super().__init__()
        self._build = build
        self.body = column(visible=False, margin=(8, 0, 0, 0))
        self.toggle = button(
            title,
            lambda: self.unfold(not self.body.visible),
            variant="text",
            size="small",
            icon="chevron_right",
            sx={"justifyContent": "flex-start"},
        )
        self.layout = column(self.toggle, self.body, gap=0)

    def unfold(self, shown: bool = True) -> None:
        if shown and not self.body.objects:
            self.body.append(self._build())
        self.body.visible = shown
        self.toggle.icon = "expand_more" if shown else "chevron_right"

    def __panel__(self) -> pn.Column:
        return self.layout


class CappedUpload(pmui.FileInput):
    """Material's own raises on the server when the browser refuses a file."""

    refused: Callable[[str], object]

    def _handle_msg(self, message: dict[str, Any]) -> None:
        if message["status"] == "error":
            self.refused(str(message.get("error", "That file cannot be uploaded."))[:300])
        else:
            super()._handle_msg(message)


def upload(
    state: AppState,
    label: str,
    received: Callable[[str, bytes], object],
    *,
    max_bytes: int,
    **params: Any,
) -> pmui.FileInput:
    """A button that hands `received` a file's name and content. Mistakes become messages."""
    defaults = {"variant": "outlined", "margin": 0, "icon": "upload", "uploaded_label": label}
    widget = CappedUpload(label=label, max_file_size=max_bytes, **defaults | params)
    too_large = f"That file is over the limit of {size_in_words(max_bytes)}."
    widget.refused = lambda why: state.notify(too_large if "size" in why else why, "error")

    def take(name: str, content: bytes) -> None:
        # The browser checks the size too, but the server cannot rely on that.
        if len(content) > max_bytes:
            raise FrontlabError(too_large)
        received(name, content)

    def arrived(event: Any) -> None:
        if event.new is not None:
            name, content = widget.filename, event.new
            state.soon(widget.clear)  # or the same file could not be sent twice
            state.soon(lambda: take(name, content))

    widget.param.watch(arrived, "value")
    return widget


def download(
    state: AppState, label: str, make: Callable[[], tuple[str, bytes | str]], **params: Any
) -> pmui.FileDownload:
    """A button that saves what `make` returns at the click: a file's name and its content."""

    widget = pmui.FileDownload(label=label, filename="download", icon="download", margin=0)
    widget.param.update({"variant": "outlined"} | params)  # the constructor warns about a variant

    # The widget's own callback can neither refuse nor send the same content twice.
    def send(click: Any) -> None:
        with state.reporting():
            widget.filename, content = make()
            data = b64encode(content.encode() if isinstance(content, str) else content).decode()
            widget.data = f"data:application/octet-stream;click={click.new};base64,{data}"

    widget.param.watch(send, "_clicks")
    return widget
