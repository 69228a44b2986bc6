"""What a study keeps of a run: its objective values, and only those that were ever on the front."""

import json
import zipfile
import zlib
from dataclasses import dataclass, field, fields
from pathlib import Path

import numpy as np

from frontlab.arrays import Floats, Ints, Mask
from frontlab.errors import FrontlabError
from frontlab.files import replacing

FORMAT_VERSION = 1
_ARRAYS = ("f", "spent", "in_front", "in_list")


@dataclass(frozen=True, eq=False)
class Result:
    #: Feasible points in the order of evaluation, free of noise and in the user's signs.
    f: Floats = field(default_factory=lambda: np.empty((0, 0)))
    #: How much of the budget was used when each was found.
    spent: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    in_front: Mask = field(default_factory=lambda: np.empty(0, bool))
    in_list: Mask = field(default_factory=lambda: np.empty(0, bool))
    objectives: list[str] = field(default_factory=list)
    maximize: list[bool] = field(default_factory=list)
    variables: int = 0
    evaluations: int = 0
    seconds: float = 0.0
    stop_reason: str = ""
    #: How many of the solver's steps were of each kind.
    moves: dict[str, int] = field(default_factory=dict)
    #: Why there is no result. Such a result is never stored, so the next start tries again.
    error: str = ""

    def points(self, which: str) -> Floats:
        """The final "front", or the feasible part of the solver's final "list"."""
        return self.f[self.in_list if which == "list" else self.in_front]

    def save(self, path: Path, task: dict[str, object]) -> None:
        """`task` is kept so that the file tells what it is."""
        facts = {name: getattr(self, name) for name in _facts()}
        header = json.dumps({"version": FORMAT_VERSION, "task": task, **facts})
        arrays = {name: getattr(self, name) for name in _ARRAYS}
        with replacing(path) as file:
            np.savez(file, header=np.frombuffer(header.encode(), np.uint8), **arrays)

    @classmethod
    def load(cls, path: Path) -> "Result | None":
        """None if the file is missing or damaged: running again mends both."""
        try:
            with path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
                header = json.loads(stored["header"].tobytes())
                if header["version"] > FORMAT_VERSION:
                    raise FrontlabError(
                        f"{path.name} is a result of format {header['version']}, from a newer "
                        "frontlab. Upgrade, or choose another folder."
                    )
                arrays = {name: stored[name] for name in _ARRAYS}
            return cls(**arrays, **{name: header[name] for name in _facts()})
        except (OSError, ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile, zlib.error):
            return None


def _facts() -> list[str]:
    return [item.name for item in fields(Result) if item.name not in (*_ARRAYS, "error")]
