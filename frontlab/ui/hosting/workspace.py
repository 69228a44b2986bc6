"""One person's folder of runs, problems and notes. docs/formats.md describes the layout."""

import json
import re
import secrets
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from frontlab.engine import Follower, Run
from frontlab.engine.journal import is_being_written, journal_path, recover
from frontlab.engine.record import LIVE, Progress, Setup
from frontlab.engine.runfile import MAX_UNPACKED_BYTES, SUFFIX, read_header
from frontlab.errors import FrontlabError
from frontlab.files import cannot, replacing
from frontlab.text import read_text
from frontlab.ui.hosting.limits import MEGABYTE, Limits

FORMAT = 1
_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,79}")
_LABEL_LENGTH = 120
_DOCUMENT_BYTES = 5 * MEGABYTE
_UNDO_DEPTH = 50


@dataclass(frozen=True)
class RunEntry:
    """A run as a list shows it. The progress of a live one is as of its start: watch it."""

    id: str
    #: The user's name for it, or "".
    label: str
    setup: Setup
    progress: Progress

    @property
    def problem(self) -> str:
        return self.setup.outline.name

    @property
    def live(self) -> bool:
        return self.progress.status in LIVE


class Workspace:
    """Every write is one atomic rename, so several tabs and servers can share the folder."""

    def __init__(self, root: Path, limits: Limits | None = None) -> None:
        self.root, self.limits = Path(root), limits or Limits()
        #: Why each file that the last listing had to leave out cannot be read.
        self.unreadable: list[str] = []
        memory = self.limits.memory_mb
        self._max_run_bytes = MAX_UNPACKED_BYTES if memory is None else memory * MEGABYTE // 4
        version = self._read_json(self.root / "workspace.json").get("format", FORMAT)
        if not isinstance(version, int) or version > FORMAT:
            raise FrontlabError(
                f"This workspace comes from a newer frontlab: its format is {version} and this "
                f"version reads up to {FORMAT}. Upgrade frontlab, or choose another --workspace."
            )

    def folder(self, name: str) -> Path:
        """A folder of the workspace, made on first use so that a mere visit leaves nothing."""
        path = self.root / _checked(name)
        try:
            path.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise cannot("write to", self.root, error) from error
        if not (marker := self.root / "workspace.json").exists():
            self._write_json(marker, {"format": FORMAT})
        return path

    def new_run_id(self) -> str:
        """Sorts by time."""
        self.folder("runs")
        return f"{time.time_ns() // 1000:x}{secrets.token_hex(2)}"

    def run_path(self, run_id: str) -> Path:
        return self.root / "runs" / f"{_checked(run_id)}{SUFFIX}"

    def run_ids(self) -> list[str]:
        """Newest first."""
        paths = (self.root / "runs").glob(f"*{SUFFIX}")
        return sorted((path.stem for path in paths if _NAME.fullmatch(path.stem)), reverse=True)

    def runs(self) -> list[RunEntry]:
        entries, unreadable = [], []
        for run_id in self.run_ids():
            try:
                entries.append(self.entry(run_id))
            except FrontlabError as error:
                unreadable.append(str(error))
        self.unreadable = unreadable
        return entries

    def entry(self, run_id: str) -> RunEntry:
        path = self._existing(run_id)
        setup, progress = _header(path, _identity(path))
        if progress.status in LIVE and not is_being_written(path):
            progress = recover(path).record.progress
        label = self._read_json(path.with_suffix(".json")).get("label", "")
        return RunEntry(run_id, str(label), setup, progress)

    def load(self, run_id: str) -> Run:
        """The run as it stands now."""
        return Follower(self._existing(run_id)).run

    def rename(self, run_id: str, label: str) -> None:
        label = " ".join(label.split())[:_LABEL_LENGTH]
        self._write_json(self.run_path(run_id).with_suffix(".json"), {"label": label})

    def delete(self, run_id: str) -> None:
        """Move a run to the trash, which keeps the latest for `restore`."""
        path = self._existing(run_id)
        if is_being_written(path):
            raise FrontlabError("This run is still going. Stop it before you delete it.")
        trash = self.folder("trash")
        _move_run(path, trash)
        (trash / path.name).touch()
        by_age = sorted(trash.glob(f"*{SUFFIX}"), key=_identity, reverse=True)
        for old in by_age[_UNDO_DEPTH:]:
            for file in _files_of(old):
                file.unlink(missing_ok=True)

    def restore(self, run_id: str) -> None:
        path = self.root / "trash" / self.run_path(run_id).name
        if not path.exists():
            raise FrontlabError("That run is no longer in the trash.")
        self.limits.check_stored_runs(len(self.run_ids()) + 1)
        _move_run(path, self.folder("runs"))

    def add_run(self, filename: str, data: bytes) -> str:
        """Keep an uploaded run file, once it has been read whole. Gives its id."""
        self.limits.check_stored_runs(len(self.run_ids()) + 1)
        with tempfile.TemporaryDirectory() as scratch:
            # Under its own name, so that an error names the user's file.
            stem = re.sub(r"[^\w -]", "_", filename.removesuffix(SUFFIX))[:60]
            upload = Path(scratch, f"{stem}{SUFFIX}")
            with replacing(upload) as file:
                file.write(data)
            run = Follower(upload, self._max_run_bytes).run
        run_id = self.new_run_id()
        run.save(self.run_path(run_id))
        self.rename(run_id, filename.removesuffix(SUFFIX))
        return run_id

    def run_bytes(self, run_id: str) -> bytes:
        """A run file for download, whole even while the run goes on."""
        with tempfile.TemporaryDirectory() as scratch:
            self.load(run_id).save(copy := Path(scratch, f"run{SUFFIX}"))
            return copy.read_bytes()

    def problem_names(self) -> list[str]:
        return sorted(path.stem for path in (self.root / "problems").glob("*.toml"))

    def problem_text(self, name: str) -> str:
        return read_text(self.root / "problems" / f"{_checked(name)}.toml")

    def save_problem(self, name: str, text: str) -> None:
        self._store("problems", f"{_checked(name)}.toml", text)

    def delete_problem(self, name: str) -> None:
        (self.root / "problems" / f"{_checked(name)}.toml").unlink(missing_ok=True)

    def document(self, name: str) -> dict[str, Any]:
        """A page's own stored JSON object, or an empty one."""
        return self._read_json(self.root / "documents" / f"{_checked(name)}.json")

    def save_document(self, name: str, data: dict[str, Any]) -> None:
        self._store("documents", f"{_checked(name)}.json", json.dumps(data))

    def _store(self, folder: str, filename: str, text: str) -> None:
        path, most = self.folder(folder) / filename, self.limits.stored_files
        if most is not None and not path.exists() and len(list(path.parent.iterdir())) >= most:
            raise FrontlabError(f"This server keeps at most {most} {folder} for each visitor.")
        if len(data := text.encode()) > _DOCUMENT_BYTES:
            raise FrontlabError(f"{filename} is larger than {_DOCUMENT_BYTES // MEGABYTE} MB.")
        with replacing(path) as file:
            file.write(data)

    def _existing(self, run_id: str) -> Path:
        if not (path := self.run_path(run_id)).exists():
            raise FrontlabError(f"This workspace has no run {run_id}.")
        return path

    def _read_json(self, path: Path) -> dict[str, Any]:
        if not path.exists():
            return {}
        with suppress(ValueError):
            if isinstance(data := json.loads(read_text(path, _DOCUMENT_BYTES)), dict):
                return data
        raise FrontlabError(f"The workspace's file {path.name} is damaged.")

    def _write_json(self, path: Path, data: dict[str, Any]) -> None:
        with replacing(path) as file:
            file.write(json.dumps(data).encode())


class OwnProblems(Mapping[str, str]):
    """A workspace's problem texts by name, as they are at each look."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def __getitem__(self, name: str) -> str:
        if name not in self._workspace.problem_names():
            raise KeyError(name)
        return self._workspace.problem_text(name)

    def __iter__(self) -> Iterator[str]:
        return iter(self._workspace.problem_names())

    def __len__(self) -> int:
        return len(self._workspace.problem_names())


def _checked(name: str) -> str:
    """Names come from browsers, and must not become paths."""
    if not _NAME.fullmatch(name):
        raise FrontlabError(
            f"{name[:80]!r} cannot be a name here: use up to 80 letters, digits, - and _."
        )
    return name


def _identity(path: Path) -> tuple[int, int]:
    try:
        stat = path.stat()
    except OSError as error:
        raise cannot("read", path, error) from error
    return stat.st_mtime_ns, stat.st_ino


@lru_cache(maxsize=2048)
def _header(path: Path, identity: tuple[int, int]) -> tuple[Setup, Progress]:
    return read_header(path)


def _files_of(path: Path) -> list[Path]:
    return [journal_path(path), path.with_suffix(".json"), path]


def _move_run(path: Path, folder: Path) -> None:
    try:
        for file in filter(Path.exists, _files_of(path)):
            file.replace(folder / file.name)
    except OSError as error:
        raise cannot("move", path, error) from error
