"""The frame of the explorer: the header, and pages that are built when first opened."""

import logging
import warnings
from importlib import import_module
from typing import Any

import panel as pn
import panel_material_ui as pmui
from bokeh.settings import settings
from panel.util import edit_readonly
from tornado.websocket import WebSocketClosedError

from frontlab.errors import unknown
from frontlab.ui import links, theme
from frontlab.ui.elements import Markup
from frontlab.ui.state import AppState

#: A page's name in links, its title, its module and its class.
PAGES = {
    "solve": ("Solve", "frontlab.ui.solve", "SolvePage"),
    "compare": ("Compare", "frontlab.ui.compare", "ComparePage"),
    "decide": ("Decide", "frontlab.ui.decide", "DecidePage"),
    "learn": ("Learn", "frontlab.ui.learn", "LearnPage"),
    "problems": ("Problems", "frontlab.ui.editor", "EditorPage"),
}

_BRAND = f"""
<div style="display: flex; align-items: center; gap: 9px; font-size: 19px; font-weight: 600;
            letter-spacing: -0.3px; color: {theme.TEXT}">
  <svg width="26" height="26" viewBox="0 0 26 26" aria-hidden="true" fill="{theme.BLUE}">
    <circle cx="4" cy="4" r="2.7"/><circle cx="5.8" cy="11.6" r="2.7"/>
    <circle cx="13.8" cy="20.2" r="2.7" fill="{theme.ORANGE}"/><circle cx="22" cy="22" r="2.7"/>
    <circle cx="15" cy="10" r="1.7" opacity=".35"/><circle cx="21" cy="13" r="1.7" opacity=".35"/>
  </svg>frontlab
</div>"""

_FRAME = {
    "& .header": {
        "background": theme.SURFACE,
        "color": theme.MUTED,
        "boxShadow": "none",
        "borderBottom": f"1px solid {theme.LINE}",
    },
    "& .header .MuiLinearProgress-root": {"position": "absolute", "bottom": 0, "height": 2},
    "& .MuiToolbar-root": {"minHeight": "48px", "height": "48px", "margin": 0},
    "& .main": {"backgroundColor": "background.default"},
}


class Shell:
    """Shows the page that the state names, and keeps the menu and the address in step."""

    def __init__(self, state: AppState) -> None:
        self.state = state
        self.frame: pmui.Page | None = None
        self.pages: dict[str, Any] = {}
        self.frames: dict[str, pn.Column] = {}
        self.last_query: dict[str, dict[str, str]] = {}
        self.body = pn.Column(sizing_mode="stretch_both", margin=0)
        self.address = links.AddressBar(width=0, height=0, margin=0)
        self.menu = pmui.TabMenu(
            items=[{"label": title} for title, _, _ in PAGES.values()],
            active=0,
            margin=(0, 0, 0, 28),
            theme_config=theme.MATERIAL,
            sx={"& .MuiTab-root": {"fontSize": "14.5px"}},
        )
        self.menu.param.watch(self._chosen, "active")
        self.address.param.watch(lambda event: self.follow(event.new["search"]), "visited")
        state.param.watch(self._arrive, "arrived")
        state.param.watch(self._write_address, ["page", "query", "dark"])

    def follow(self, search: str) -> None:
        query = links.parse(search)
        page = query.pop("page", "solve")
        query.pop("theme", None)
        if page not in PAGES:
            self.state.notify(str(unknown("page", page, PAGES)), "warning")
            page = "solve"
        self.state.go(page, **query)

    def show_busy(self, busy: bool) -> None:
        if self.frame is not None:
            with edit_readonly(self.frame):
                self.frame.busy = busy

    def _chosen(self, event: Any) -> None:
        name = list(PAGES)[event.new]
        if name != self.state.page:
            self.state.go(name, **self.last_query.get(name, {}))

    def _write_address(self, *_: Any) -> None:
        self.last_query[self.state.page] = self.state.query
        look = {"theme": "dark"} if self.state.dark else {}
        self.address.search = links.link(self.state.page, **self.state.query | look)

    def _arrive(self, *_: Any) -> None:
        name = self.state.page
        self.menu.active = list(PAGES).index(name)
        if name not in self.pages:
            self.show_busy(True)
            self.state.soon(lambda: self.show_busy(False))
            module, page_class = PAGES[name][1:]
            self.pages[name] = getattr(import_module(module), page_class)(self.state)
        # Opened before it is attached, so that a new page is drawn only once.
        with self.state.reporting():
            self.pages[name].open(dict(self.state.query))
        for other, frame in self.frames.items():
            frame.visible = other == self.state.page
        if name not in self.frames:
            self.frames[name] = pn.Column(
                self.pages[name],
                sizing_mode="stretch_both",
                margin=0,
                styles={"overflow": "auto", "min-height": "0"},
                visible=name == self.state.page,
            )
            self.body.append(self.frames[name])


def _is_news(record: logging.LogRecord) -> bool:
    """Closing a tab while a frame is on its way is no error, though Panel logs it as one."""
    return not (record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError))


def create_app() -> pmui.Page:
    """The explorer for one browser tab."""
    logging.getLogger("asyncio").addFilter(_is_news)
    # A browser's first message from a newly built page repeats its model, which does no harm.
    warnings.filterwarnings("ignore", "reference already known")
    # A check for mistakes of ours, which took a tenth of the time to build a page.
    settings.perform_document_validation = False
    pn.extension("codeeditor", notifications=True)
    search = pn.state.location.search if pn.state.location else ""
    state = AppState(dark=links.parse(search).get("theme") == "dark")
    shell = Shell(state)
    shell.follow(search)
    page = pmui.Page(
        header=[Markup(markup=_BRAND, width=104, align="center"), shell.menu, shell.address],
        main=[shell.body],
        meta_title="frontlab",
        theme_config=theme.MATERIAL,
        dark_theme=state.dark,
        sx=_FRAME,
    )
    # Set by hand, the busy bar no longer redraws the page's frame at every event.
    shell.frame = page
    shell.show_busy(False)
    page.param.watch(lambda event: state.param.update(dark=event.new), "dark_theme")
    return page
