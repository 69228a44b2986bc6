"""Decisions in the workspace: `decisions/KEY.json`, and `KEY.table` for an uploaded file."""

import hashlib
import json
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from frontlab.decide.reading import MAX_BYTES
from frontlab.errors import FrontlabError
from frontlab.files import replacing
from frontlab.text import read_bytes, read_text
from frontlab.ui.hosting import Workspace

FORMAT = 1
_FOLDER = "decisions"
_KEY = re.compile(r"[0-9a-f]{16}")
_TABLES_PER_FILE_ALLOWED = 0.1  # A table may be a thousand times as large as other stored files.


class Saved:
    """One decision's file. `about` (its title and link) goes in whenever it is written."""

    def __init__(self, workspace: Workspace, key: str, **about: Any) -> None:
        if not _KEY.fullmatch(key):
            raise FrontlabError(f"This workspace has no table {key[:40]!r}.")
        self.workspace, self.key, self.about = workspace, key, about
        self.path = workspace.root / _FOLDER / f"{key}.json"

    @classmethod
    def of(cls, workspace: Workspace, identity: bytes, **about: Any) -> "Saved":
        return cls(workspace, hashlib.sha256(identity).hexdigest()[:16], **about)

    @classmethod
    def recent(cls, workspace: Workspace) -> list[tuple["Saved", dict[str, Any]]]:
        """The readable decisions with their content, the latest first."""
        found = []
        for path in (workspace.root / _FOLDER).glob("*.json"):
            with suppress(FrontlabError, OSError):
                saved = cls(workspace, path.stem)
                found.append((path.stat().st_mtime, saved, saved.read()))
        found.sort(key=lambda item: -item[0])
        return [(saved, data) for _, saved, data in found if "title" in data and "query" in data]

    def read(self) -> dict[str, Any]:
        if not self.path.exists():
            return {}
        try:
            data: dict[str, Any] = json.loads(read_text(self.path))
            is_newer = data["format"] > FORMAT
        except (ValueError, LookupError, TypeError):
            raise FrontlabError(f"The workspace's file {self.path.name} is damaged.") from None
        if is_newer:
            raise FrontlabError("This decision was saved by a newer frontlab. Upgrade to open it.")
        return data

    def update(self, **parts: Any) -> None:
        data = {"format": FORMAT} | self.read() | self.about | parts
        self._write(self.path, json.dumps(data).encode(), "decisions", 1)

    def table(self) -> bytes:
        if not (path := self.path.with_suffix(".table")).exists():
            raise FrontlabError("That table is no longer in the workspace. Upload it again.")
        return read_bytes(path, MAX_BYTES)

    def keep_table(self, data: bytes) -> None:
        self._write(self.path.with_suffix(".table"), data, "tables", _TABLES_PER_FILE_ALLOWED)

    def delete(self) -> None:
        self.path.unlink(missing_ok=True)
        self.path.with_suffix(".table").unlink(missing_ok=True)

    def _write(self, path: Path, data: bytes, what: str, share: float) -> None:
        folder, most = self.workspace.folder(_FOLDER), self.workspace.limits.stored_files
        if most is not None and not path.exists():
            most = max(1, round(most * share))
            if len(list(folder.glob(f"*{path.suffix}"))) >= most:
                raise FrontlabError(
                    f"This server keeps at most {most} {what} for each visitor. "
                    "Delete an earlier decision on the first screen of Decide."
                )
        with replacing(path) as file:
            file.write(data)
