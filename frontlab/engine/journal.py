"""Saving a run as it goes, and reading it while it is written.

Rewriting the run file every few seconds would cost time quadratic in the run's length. So new
rows are appended to `NAME.frontlab.journal`, which is folded into the file when the run ends.
"""

import json
import struct
import zlib
from contextlib import suppress
from pathlib import Path
from time import monotonic
from typing import BinaryIO

import numpy as np
from filelock import FileLock, Timeout

from frontlab.engine.record import LIVE, Record, Setup
from frontlab.engine.run import Run
from frontlab.engine.runfile import (
    MAX_UNPACKED_BYTES,
    check_references,
    parse_progress,
    read_run,
    reading,
    run_path,
    write_run,
)
from frontlab.errors import FrontlabError
from frontlab.files import cannot

CRASHED = "The process that ran it ended abruptly. What it had evaluated is kept."
# The lengths of a frame's JSON and of its rows, and the CRC-32 of both.
_FRAME = struct.Struct("<IQI")
_LIVENESS_SECONDS = 0.5


def journal_path(path: Path) -> Path:
    return path.with_name(f"{path.name}.journal")


def lock_path(path: Path) -> Path:
    return path.with_name(f".{path.name}.lock")


def is_being_written(path: Path) -> bool:
    """Whether a live process, here or in another server, holds this run."""
    if not lock_path(path).exists():
        return False
    try:
        with FileLock(lock_path(path), timeout=0):
            return False
    except Timeout:
        return True
    except OSError:
        return False


class Recorder:
    """The only writer of one run file, until it is closed."""

    def __init__(self, path: Path) -> None:
        self.path = path
        if not path.parent.is_dir():
            raise FrontlabError(f"Cannot save {path.name}: its folder does not exist.")
        self._lock = FileLock(lock_path(path), timeout=1, thread_local=False)
        try:
            self._lock.acquire()
        except Timeout:
            raise FrontlabError(f"Another process is still running {path.name}.") from None
        except OSError as error:
            raise cannot("save", path, error) from error
        self._journal: BinaryIO | None = None
        self._setup: Setup | None = None
        self._token = ""
        self._saved: dict[str, int] = {}

    def save(self, record: Record) -> None:
        """Append what is new. A change of the set-up, and so the first save, writes it all."""
        if record.setup is not self._setup:
            self._rewrite(record)
            return
        sizes = {name: len(table) for name, table in record.tables.items()}
        new = {name: size - self._saved[name] for name, size in sizes.items()}
        head = json.dumps({"token": self._token, "progress": vars(record.progress), "rows": new})
        rows = [record[name].rows[self._saved[name] :].view(np.uint8) for name in new if new[name]]
        checksum = zlib.crc32(head.encode())
        for piece in rows:
            checksum = zlib.crc32(piece.data, checksum)
        try:
            self._journal = self._journal or journal_path(self.path).open("ab")
            self._journal.write(_FRAME.pack(len(head), sum(map(len, rows)), checksum))
            self._journal.writelines([head.encode(), *(piece.data for piece in rows)])
            self._journal.flush()
        except OSError as error:
            raise cannot("save", self.path, error) from error
        self._saved = sizes

    def close(self, record: Record | None) -> None:
        """Fold the journal into the file. If that fails, both stay as they are, and readable."""
        try:
            if record is not None:
                self._rewrite(record)
        finally:
            self._close_journal()
            self._lock.release()
            with suppress(OSError):
                lock_path(self.path).unlink()

    def _rewrite(self, record: Record) -> None:
        self._token = write_run(record, self.path)
        self._setup = record.setup
        self._saved = {name: len(table) for name, table in record.tables.items()}
        self._close_journal()
        journal_path(self.path).unlink(missing_ok=True)

    def _close_journal(self) -> None:
        if self._journal is not None:
            with suppress(OSError):
                self._journal.close()
            self._journal = None


class Follower:
    """Keeps `run` up to date with a file that another process may be writing.

    `run` grows in place, and is replaced whenever the file is rewritten.
    """

    run: Run

    def __init__(self, path: str | Path, max_bytes: int = MAX_UNPACKED_BYTES) -> None:
        self.path, self._max_bytes = run_path(path), max_bytes
        self._identity: tuple[int, ...] = ()
        self._token, self._offset = "", 0
        self._next_liveness_check = 0.0
        self.poll()
        with reading(self.path):
            check_references(self.run.record)

    def poll(self) -> bool:
        """Read what is new, and say whether anything was."""
        changed = self._read()
        return self._mark_if_abandoned() or changed

    def _read(self) -> bool:
        with reading(self.path):
            stat = self.path.stat()
            identity = stat.st_ino, stat.st_mtime_ns, stat.st_size
            if rewritten := identity != self._identity:
                record, self._token = read_run(self.path, self._max_bytes)
                self.run, self._identity, self._offset = Run(record), identity, 0
            try:
                with journal_path(self.path).open("rb") as journal:
                    journal.seek(self._offset)
                    data = memoryview(journal.read())
            except FileNotFoundError:
                return rewritten
            used = self._apply_frames(data)
        self._offset += used
        return rewritten or used > 0

    def _apply_frames(self, data: memoryview) -> int:
        """Stops at a frame that is torn or still being written, and gives the bytes used."""
        record, used = self.run.record, 0
        while len(data) - used >= _FRAME.size:
            head_size, rows_size, checksum = _FRAME.unpack_from(data, used)
            body = data[used + _FRAME.size :][: head_size + rows_size]
            if not head_size or len(body) < head_size + rows_size or zlib.crc32(body) != checksum:
                break
            head = json.loads(bytes(body[:head_size]))
            if head["token"] != self._token:
                break
            position = head_size
            for name, count in head["rows"].items():
                if count:
                    record[name].extend(np.frombuffer(body, record[name].dtype, count, position))
                    position += count * record[name].dtype.itemsize
            record.progress = parse_progress(head["progress"])
            used += _FRAME.size + len(body)
        return used

    def _mark_if_abandoned(self) -> bool:
        if self.run.finished or monotonic() < self._next_liveness_check:
            return False
        self._next_liveness_check = monotonic() + _LIVENESS_SECONDS
        if is_being_written(self.path):
            return False
        # The writer may have finished between the last read and the look at its lock.
        self._read()
        if (progress := self.run.record.progress).status in LIVE:
            progress.status, progress.stop_reason = "crashed", CRASHED
        return True


def load(path: str | Path) -> Run:
    """Open a run file, with whatever its journal adds."""
    return Follower(path).run


def recover(path: Path, reason: str = CRASHED) -> Run:
    """Fold the journal of a run whose process died into its file, with the reason."""
    recorder = Recorder(path)
    try:
        run = load(path)
    except FrontlabError:
        recorder.close(None)
        raise
    if not run.finished:
        run.record.progress.status, run.record.progress.stop_reason = "crashed", reason
    # On a full disk the run still opens, from its journal.
    with suppress(FrontlabError):
        recorder.close(run.record)
    return run
