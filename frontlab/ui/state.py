"""What one browser tab knows. Pages read this, and never each other."""

from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any, Literal, TypeVar

import panel as pn
import param
from panel.io.state import set_curdoc

from frontlab.errors import FrontlabError
from frontlab.ui.hosting import Jobs, Limits, Workspace, for_visitor
from frontlab.ui.links import as_query

Result = TypeVar("Result")
Kind = Literal["info", "success", "warning", "error"]

_SECONDS_SHOWN = {"info": 5, "success": 4, "warning": 12, "error": 15}
_THREADS = ThreadPoolExecutor(4, thread_name_prefix="frontlab-page")


class AppState(param.Parameterized):
    page = param.String("solve")
    query = param.Dict({}, doc="The parameters of the page's link, as text.")
    dark = param.Boolean(False)
    arrived = param.Event(doc="Fires when `go` has set the page and its query.")

    def __init__(self, **params: Any) -> None:
        super().__init__(**params)
        self._document = pn.state.curdoc
        self.visitor = for_visitor()
        # Panel drops changes made while the browser is still loading, so callbacks wait here.
        self._waiting: list[Callable[[], object]] | None = [] if self._served else None
        if self._served:
            pn.state.onload(self._shown)

    @property
    def workspace(self) -> Workspace:
        return self.visitor.workspace

    @property
    def jobs(self) -> Jobs:
        return self.visitor.jobs

    @property
    def limits(self) -> Limits:
        return self.visitor.limits

    def go(self, page: str, /, **query: object) -> None:
        """Show a page and open it on these parameters."""
        self.param.update(page=page, query=as_query(query))
        self.param.trigger("arrived")

    def remember(self, /, **query: object) -> None:
        """Put the current page's set-up in the address bar, without opening the page again."""
        self.query = as_query(query)

    def notify(self, text: str, kind: Kind = "info") -> None:
        """Show a passing message, as plain text."""
        with set_curdoc(self._document):
            if pn.state.notifications is not None:
                getattr(pn.state.notifications, kind)(text, duration=1000 * _SECONDS_SHOWN[kind])

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Turn a user's mistake inside the block into a message."""
        try:
            yield
        except FrontlabError as error:
            self.notify(str(error), "error")

    def every(self, ms: int, callback: Callable[[], object]) -> Callable[[], None]:
        """Call back until the tab closes, or until the returned function is called."""
        if not self._served:
            return lambda: None

        def tick() -> None:
            if self._waiting is None:
                self._call(callback)

        timer = self._document.add_periodic_callback(tick, ms)

        def stop() -> None:
            with suppress(ValueError):
                self._document.remove_periodic_callback(timer)

        return stop

    def soon(self, callback: Callable[[], object]) -> None:
        """Call back where Bokeh models may be written. Safe from any thread."""
        if self._document is None:
            self._call(callback)
        elif (session := self._document.session_context) is not None:
            # By way of the loop, as another thread must not touch a document that is on hold.
            loop = session.server_context.application_context.io_loop
            loop.add_callback(self._schedule, callback)

    def when_shown(self, callback: Callable[[], object]) -> None:
        """Call back once a browser has drawn the app, or now if there is no server."""
        if self._served:
            self.soon(callback)
        else:
            self._call(callback)

    def background(
        self,
        work: Callable[[], Result],
        done: Callable[[Result], object],
        failed: Callable[[FrontlabError], object] | None = None,
    ) -> None:
        """Do `work` in a thread, then hand its result to `done` on the document.

        A `FrontlabError` goes to `failed`, or else becomes a message.
        """

        def finish(result: Callable[[], Result]) -> None:
            try:
                value = result()
            except FrontlabError as error:
                if failed is None:
                    raise
                failed(error)
            else:
                done(value)

        def hand_over(future: Future[Result]) -> None:
            self.soon(lambda: finish(future.result))

        if self._served:
            _THREADS.submit(work).add_done_callback(hand_over)
        else:
            self._call(lambda: finish(work))

    @property
    def _served(self) -> bool:
        return self._document is not None and self._document.session_context is not None

    def _schedule(self, callback: Callable[[], object]) -> None:
        if self._waiting is not None:
            self._waiting.append(callback)
        elif self._served:
            self._document.add_next_tick_callback(lambda: self._call(callback))

    def _shown(self) -> None:
        waiting, self._waiting = self._waiting or [], None
        for callback in waiting:
            self._schedule(callback)

    def _call(self, callback: Callable[[], object]) -> None:
        # Panel and Bokeh each keep a queue to the browser. Sending all changes by Panel's keeps
        # them in order, and makes them one message, which the browser paints once.
        with set_curdoc(self._document), pn.io.unlocked(), self.reporting():
            callback()
