"""Run files: a zip of one JSON document and one `.npy` array a table. Nothing is pickled."""

import json
import secrets
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, fields
from os import PathLike
from os.path import expanduser
from pathlib import Path
from tokenize import TokenError
from typing import IO, Any, get_args

import numpy as np
from numpy.lib import format as npy

from frontlab.engine.record import NO_POINT, Progress, Record, Setup, Status
from frontlab.errors import FrontlabError
from frontlab.files import cannot, replacing
from frontlab.problem.outline import Outline

FORMAT = 1
SUFFIX = ".frontlab"
MAX_UNPACKED_BYTES = 2 * 2**30
_HEADER = "run.json"
_MAX_HEADER_BYTES = 32 * 2**20
_CHUNK_BYTES = 2**22
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    ValueError,
    KeyError,
    TypeError,
    AttributeError,
    OverflowError,
    RuntimeError,
    SyntaxError,
    TokenError,
)


def run_path(name: object, writing: bool = False) -> Path:
    """A run file's path as a user gave it. Any suffix will do that does not promise a table."""
    if not isinstance(name, str | PathLike):
        raise FrontlabError(f"Expected the path of a run file, not {repr(name)[:60]}.")
    path = Path(expanduser(name))  # noqa: PTH111 (Path.expanduser raises for a name like ~a)
    if writing and (suffix := path.suffix.lower()) in (".csv", ".json"):
        raise FrontlabError(
            f"{path.name} would not hold {suffix[1:].upper()}: save the run as "
            f"{path.stem}{SUFFIX}, or write the text of run.front.to_{suffix[1:]}()."
        )
    return path


def write_run(record: Record, path: Path) -> str:
    """Write the whole run. Gives the token that ties a journal to this very file."""
    token = secrets.token_hex(8)
    setup = {item.name: getattr(record.setup, item.name) for item in fields(Setup)}
    header = {
        "format": FORMAT,
        "token": token,
        "setup": setup | {"outline": record.setup.outline.to_json()},
        "progress": asdict(record.progress),
    }
    with (
        replacing(path) as file,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        archive.writestr(_HEADER, json.dumps(header, indent=1))
        for name, table in record.tables.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                _write_array(member, table.rows)
    return token


def read_header(path: Path) -> tuple[Setup, Progress]:
    """The set-up and progress alone, for listing runs without reading their logs."""
    with reading(path), zipfile.ZipFile(path) as archive:
        return _header(archive, path)[:2]


def read_run(path: Path, max_bytes: int = MAX_UNPACKED_BYTES) -> tuple[Record, str]:
    with reading(path), zipfile.ZipFile(path) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > max_bytes:
            raise FrontlabError(
                f"{path.name} unpacks to {unpacked / 2**20:,.0f} MB, "
                f"more than the limit of {max_bytes / 2**20:,.0f} MB."
            )
        setup, progress, token = _header(archive, path)
        record = Record(setup, progress)
        for name, table in record.tables.items():
            with archive.open(f"{name}.npy") as member:
                for rows in _chunks(member, table.dtype, name):
                    table.extend(rows)
        check_references(record)
    return record, token


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turns whatever a bad file provokes into an error that names it."""
    try:
        yield
    except OSError as error:
        raise cannot("read", path, error) from error
    except _DAMAGE as error:
        cause = f"it has no {error}" if isinstance(error, KeyError) else str(error)
        raise FrontlabError(
            f"{path.name} is truncated, damaged or not a frontlab run ({cause[:200]})."
        ) from error


def parse_progress(data: dict[str, Any]) -> Progress:
    if data["status"] not in get_args(Status):
        raise ValueError("its status is unknown")
    return Progress(
        status=data["status"],
        stop_reason=str(data["stop_reason"]),
        evaluations=int(data["evaluations"]),
        seconds=float(data["seconds"]),
        first_failure=str(data["first_failure"]),
        notes=[str(note) for note in data["notes"]],
        words=[str(word) for word in data["words"]],
    )


def check_references(record: Record) -> None:
    """Everything that is used as an index must be one, and no point its own ancestor."""
    points, words = len(record["evaluations"]), len(record.progress.words)
    ranges: list[tuple[str, str, int, Any]] = [
        ("evaluations", "parent", NO_POINT, np.arange(points)),
        ("steps", "centre", NO_POINT, points),
        ("steps", "rows", 0, points + 1),
        ("steps", "move", 0, words),
        ("scalars", "name", 0, words),
        ("scalars", "step", 0, len(record["steps"])),
        *((table, "id", 0, points) for table in ("trials", "changes", "jacobians")),
    ]
    for table, column, low, end in ranges:
        values = record[table][column]
        if ((values < low) | (values >= end)).any():
            raise ValueError(f"its column {table}.{column} is out of range")


def _header(archive: zipfile.ZipFile, path: Path) -> tuple[Setup, Progress, str]:
    with archive.open(_HEADER) as member:
        header = json.loads(member.read(_MAX_HEADER_BYTES))
    if header["format"] > FORMAT:
        raise FrontlabError(
            f"{path.name} comes from a newer frontlab: its format is {header['format']} and this "
            f"version reads up to {FORMAT}. Upgrade frontlab to open it."
        )
    data = header["setup"]
    setup = Setup(
        outline=Outline.from_json(data["outline"]),
        solver=str(data["solver"]),
        options=dict(data["options"]),
        seed=int(data["seed"]),
        max_evals=int(data["max_evals"]),
        feasibility_tolerance=float(data["feasibility_tolerance"]),
        recipe=None if data["recipe"] is None else dict(data["recipe"]),
        region=None if data.get("region") is None else dict(data["region"]),
        noisy=bool(data["noisy"]),
        version=str(data["version"]),
        created=str(data["created"]),
    )
    return setup, parse_progress(header["progress"]), str(header["token"])


def _write_array(member: IO[bytes], rows: Any) -> None:
    """As `numpy.save`, without its two 16 MB copies."""
    npy.write_array_header_1_0(member, npy.header_data_from_array_1_0(rows))
    rows_at_once = max(1, _CHUNK_BYTES // rows.itemsize)
    for first in range(0, len(rows), rows_at_once):
        member.write(rows[first : first + rows_at_once].tobytes())


def _chunks(member: IO[bytes], dtype: np.dtype[Any], name: str) -> Iterator[Any]:
    """An array's rows, piece by piece: a header that lies about its length allocates nothing."""
    old_style = npy.read_magic(member) == (1, 0)
    shape, _, found = (npy.read_array_header_1_0 if old_style else npy.read_array_header_2_0)(
        member
    )
    if found != dtype or len(shape) != 1:
        raise ValueError(f"its table {name} has the wrong columns")
    rows_at_once = max(1, _CHUNK_BYTES // dtype.itemsize)
    for first in range(0, shape[0], rows_at_once):
        count = min(rows_at_once, shape[0] - first)
        yield np.frombuffer(member.read(count * dtype.itemsize), dtype, count)
