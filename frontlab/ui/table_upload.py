"""From a file, through a preview in which its columns are marked, to options."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from frontlab.decide import Options, Table, parse_table
from frontlab.decide.header import as_text
from frontlab.decide.reading import MAX_BYTES
from frontlab.errors import FrontlabError
from frontlab.text import size_in_words
from frontlab.ui import widgets
from frontlab.ui.elements.section import Section, item_at
from frontlab.ui.state import AppState

SENSES = {"min": "Minimise", "max": "Maximise", "": "Just show"}
ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
    "mac_roman": "Mac Western",
}
_PREVIEW_ROWS = 4


@dataclass
class Upload:
    """A file, how it is to be read, and "min" or "max" for each column that is an objective."""

    name: str
    data: bytes
    reading: dict[str, Any] = field(default_factory=dict)
    senses: dict[str, str] = field(default_factory=dict)

    def table(self) -> Table:
        table = parse_table(self.data, self.name, **self.reading)
        _ = table.readings  # The slow part, done here so that it is done off the page's thread.
        return table

    def options(self, table: Table) -> Options:
        def marked(sense: str) -> list[str]:
            return [name for name, way in self.senses.items() if way == sense]

        options = table.options(marked("min"), marked("max"))
        digest = f"The SHA-256 of the file is {hashlib.sha256(self.data).hexdigest()}."
        options = replace(options, origin=(*options.origin, digest))
        _ = options.front  # Also slow.
        return options


class TableUpload(Section):
    """Place it whole, or place its `button` and its preview, `controls`, apart.

    `on_ready(options)` follows the user's confirmation, and `on_preview(shown)` says when the
    preview opens and closes. `suggest(table)` may give the columns' first marks.
    """

    template = "upload.html"

    def __init__(
        self,
        state: AppState,
        on_ready: Callable[[Options], object],
        *,
        label: str = "Upload a table",
        on_preview: Callable[[bool], object] = lambda shown: None,
        suggest: Callable[[Table], dict[str, str]] = lambda table: table.suggested,
    ) -> None:
        super().__init__(state, visible=False)
        self._on_ready, self._on_preview, self._suggest = on_ready, on_preview, suggest
        self.upload = Upload("", b"")
        self.table: Table | None = None
        self.busy = False
        self._asked = 0
        max_bytes = min(MAX_BYTES, state.limits.upload_bytes)
        self.limit = size_in_words(max_bytes)
        self.button = widgets.upload(state, label, self.receive, max_bytes=max_bytes)

    def receive(self, name: str, data: bytes) -> None:
        self.preview(Upload(name, data))

    def preview(self, upload: Upload) -> None:
        self.upload, self.table = upload, None
        self._show(True)
        self._in_background(upload.table, self._parsed)

    def _show(self, shown: bool) -> None:
        self.controls.visible = shown
        self._on_preview(shown)

    def _in_background(self, work: Callable[[], Any], done: Callable[[Any], object]) -> None:
        self._asked += 1
        self.busy, self.error, asked = True, "", self._asked

        def finish(result: Any) -> None:
            if asked == self._asked:  # Otherwise the user has asked for something else since.
                self.busy = False
                with self.refusing():
                    if isinstance(result, FrontlabError):
                        raise result
                    done(result)
                self.refresh()

        self.refresh()
        self.state.background(work, finish, finish)

    def _parsed(self, table: Table) -> None:
        self.table = table
        kept = {name: way for name, way in self.upload.senses.items() if name in table.columns}
        self.upload.senses = kept or dict(self._suggest(table))

    def context(self) -> dict[str, Any]:
        table = self.table
        cells = (
            [[as_text(c) for c in column[:_PREVIEW_ROWS]] for column in table.cells]
            if table
            else []
        )
        return {"table": table, "cells": cells, "senses": SENSES, "encodings": ENCODINGS}

    def on_mark(self, argument: str, _: str) -> None:
        index, _, sense = argument.partition(":")
        name = item_at(self.table.columns if self.table else [], index)
        self.error = ""
        self.upload.senses.pop(name, None)
        if sense in ("min", "max"):
            self.upload.senses[name] = sense

    def on_reading(self, name: str, text: str) -> None:
        with self.refusing():
            if name == "header" and text.strip() and not text.strip().isdecimal():
                raise FrontlabError("Give the number of the line with the names, or 0 for none.")
            if name == "encoding" and text not in ("", *ENCODINGS):
                return
            if name in ("decimal", "encoding", "sheet", "header"):
                self.upload.reading.pop(name, None)
                if text.strip():
                    self.upload.reading[name] = int(text[:9]) if name == "header" else text
                self._in_background(self.upload.table, self._parsed)

    def on_accept(self, *_: str) -> None:
        if (table := self.table) is not None and self.upload.senses:
            self._in_background(lambda: self.upload.options(table), self._ready)

    def _ready(self, options: Options) -> None:
        self._on_ready(options)
        self.on_cancel()

    def on_cancel(self, *_: str) -> None:
        self._asked += 1
        self.upload, self.table = Upload("", b""), None
        self._show(False)

    def __panel__(self) -> Any:
        return widgets.column(self.button, self.controls)
