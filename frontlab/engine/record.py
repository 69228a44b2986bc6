"""What a run consists of: its set-up, its progress and append-only tables.

An evaluation's id is its row in `evaluations`. All values are in the user's units and signs.
docs/formats.md describes each column.
"""

from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from typing import Any, Literal

import numpy as np

from frontlab.engine.table import Table
from frontlab.problem.outline import Outline
from frontlab.version import __version__

Status = Literal[
    "running", "paused", "budget", "time", "converged", "stopped", "crashed", "failed", "error"
]
LIVE = ("running", "paused")
NO_POINT = -1
DEFAULT_BUDGET = 20_000
FEASIBILITY_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Setup:
    outline: Outline
    solver: str
    options: dict[str, Any]
    seed: int = 0
    max_evals: int = DEFAULT_BUDGET
    feasibility_tolerance: float = FEASIBILITY_TOLERANCE
    recipe: dict[str, Any] | None = None
    #: The limits that the problem was narrowed to. A recipe has them too, but code has no recipe.
    region: dict[str, Any] | None = None
    noisy: bool = False
    version: str = __version__
    created: str = field(default_factory=lambda: datetime.now(UTC).isoformat(timespec="seconds"))


@dataclass
class Progress:
    status: Status = "running"
    stop_reason: str = ""
    evaluations: int = 0
    seconds: float = 0.0
    first_failure: str = ""
    notes: list[str] = field(default_factory=list)
    #: The names of moves and scalars. The tables refer to them by position.
    words: list[str] = field(default_factory=list)


def layout(setup: Setup) -> dict[str, np.dtype[Any]]:
    outline = setup.outline
    n, m, p = len(outline.variables), len(outline.objectives), len(outline.constraints)
    inequalities = p + int(outline.equality.sum())
    step, point = ("step", "<i4"), ("id", "<i4")
    values = [("x", "<f8", (n,)), ("f", "<f8", (m,)), ("c", "<f8", (p,)), ("failed", "?")]
    columns: dict[str, Any] = {
        "evaluations": [
            *values,
            ("noise", "<f8", (m if setup.noisy else 0,)),
            ("parent", "<i4"),
            step,
            ("cost", "<i8"),
            ("seconds", "<f8"),
        ],
        "steps": [
            ("move", "<i4"),
            ("centre", "<i4"),
            ("cost", "<i8"),
            ("rows", "<i4"),
            ("list_size", "<i4"),
        ],
        "trials": [step, point],
        "changes": [step, point, ("entered", "?")],
        "scalars": [step, ("name", "<i4"), ("value", "<f8")],
        "vectors": [step, ("gradient", "?"), ("value", "<f4", (n,))],
        "penalties": [
            step,
            ("weights", "<f8", (inequalities,)),
            ("shifts", "<f8", (inequalities,)),
            ("power", "<i4"),
        ],
        "jacobians": [point, ("f", "<f8", (m, n)), ("c", "<f8", (p, n))],
        "spare": values,
    }
    return {name: np.dtype(fields) for name, fields in columns.items()}


class Record:
    def __init__(self, setup: Setup, progress: Progress | None = None) -> None:
        self.setup = setup
        self.progress = progress or Progress()
        self.tables = {name: Table(dtype) for name, dtype in layout(setup).items()}

    def __getitem__(self, table: str) -> Table:
        return self.tables[table]

    def word(self, name: str) -> int:
        words = self.progress.words
        if name not in words:
            words.append(name)
        return words.index(name)

    def widen(self, outline: Outline) -> None:
        """Add the columns of a function that has just returned its first values."""
        self.setup = replace(self.setup, outline=outline)
        for name, dtype in layout(self.setup).items():
            old = self.tables[name].rows
            if old.dtype == dtype:
                continue
            rows = np.zeros(len(old), dtype)
            for column in dtype.names or ():
                rows[column] = old[column] if old.dtype[column] == dtype[column] else np.nan
            self.tables[name] = Table(dtype)
            self.tables[name].extend(rows)
