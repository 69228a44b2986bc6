"""`Run`: the result of solving, and any earlier moment of it."""

import pickle
from copy import deepcopy
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from frontlab.arrays import Floats, Ints, Mask
from frontlab.engine.nondominated import nondominated_rows
from frontlab.engine.penalty import Penalty
from frontlab.engine.points import Points
from frontlab.engine.record import LIVE, NO_POINT, Record, Setup, Status
from frontlab.engine.runfile import run_path, write_run
from frontlab.engine.step import StepReport, count_text
from frontlab.engine.table import Table
from frontlab.problem.outline import Outline

if TYPE_CHECKING:
    from frontlab.engine.solver import Solver
    from frontlab.problem import Problem

_Ids = list[int]
_Notes = list[str]


class Run:
    """A view of a record, which may still be growing.

    The *front* holds each feasible point that no other feasible one dominates. The *list* is
    what the solver works with, and may hold infeasible points.
    """

    def __init__(
        self, record: Record, problem: "Problem | None" = None, method: "type[Solver] | None" = None
    ) -> None:
        self.record = record
        #: The problem and the solver's class, for a run made in this process.
        self.problem, self.method = problem, method
        self._front = (0, np.zeros(0, np.int64))

    def __repr__(self) -> str:
        return f"<Run of {self.solver} on {self.outline.name}: {self.headline}>"

    def __getstate__(self) -> dict[str, Any]:
        """A lambda cannot be pickled, but its run can: `resume` then asks for the problem."""
        code = {"problem": self.problem, "method": self.method}
        return vars(self) | {name: None for name, item in code.items() if not _pickles(item)}

    def __copy__(self) -> "Run":
        return Run(self.record, self.problem, self.method)

    def __deepcopy__(self, memo: dict[int, Any]) -> "Run":
        # The problem is shared: it may hold a simulator that cannot be copied.
        return Run(deepcopy(self.record, memo), self.problem, self.method)

    def _repr_html_(self) -> str:
        from frontlab.engine.notebook import run_as_html

        return run_as_html(self)

    @property
    def setup(self) -> Setup:
        return self.record.setup

    @property
    def outline(self) -> Outline:
        return self.setup.outline

    @property
    def solver(self) -> str:
        return self.setup.solver

    @property
    def options(self) -> dict[str, Any]:
        return dict(self.setup.options)

    @property
    def seed(self) -> int:
        return self.setup.seed

    @property
    def max_evals(self) -> int:
        return self.setup.max_evals

    @property
    def evaluations(self) -> int:
        """The budget spent: one for each point and n for each Jacobian."""
        return self.record.progress.evaluations

    @property
    def seconds(self) -> float:
        return self.record.progress.seconds

    @property
    def status(self) -> Status:
        return self.record.progress.status

    @property
    def finished(self) -> bool:
        return self.status not in LIVE

    @property
    def stop_reason(self) -> str:
        """Why the run ended, in words, with the reason for an empty front."""
        return self.record.progress.stop_reason

    @property
    def notes(self) -> _Notes:
        return self.record.progress.notes

    @property
    def failures(self) -> int:
        return int(self.log["failed"].sum())

    @property
    def first_failure(self) -> str:
        return self.record.progress.first_failure

    @property
    def headline(self) -> str:
        points = len(self.front_ids())
        return f"{count_text(self.evaluations, 'evaluation')} · {count_text(points, 'point')}"

    @property
    def log(self) -> Table:
        """Every evaluation, in order: see docs/formats.md for the columns."""
        return self.record["evaluations"]

    @property
    def steps(self) -> Table:
        """One row a step. Step 0 is the start."""
        return self.record["steps"]

    @property
    def front(self) -> Points:
        """Sorted by the first objective."""
        return self.front_at(self.evaluations)

    @property
    def list(self) -> Points:
        return self.points(self.list_ids(len(self.steps)))

    @property
    def evaluated(self) -> Points:
        """Every point, in order. A failed one has NaN values."""
        return self.points(np.arange(len(self.log)))

    def save(self, path: str | Path) -> None:
        write_run(self.record, run_path(path, writing=True))

    def points(self, ids: Ints) -> Points:
        clean = self.log["f"][ids]
        f = clean + self.log["noise"][ids] if self.setup.noisy else clean
        g = self.outline.g(self.log["c"][ids])
        tolerance = self.setup.feasibility_tolerance
        return Points(self.outline, ids, self.log["x"][ids], f, g, clean, tolerance)

    def feasible(self, ids: Ints | slice = slice(None)) -> Mask:
        g = self.outline.g(self.log["c"][ids])
        holds: Mask = np.asarray((g <= self.setup.feasibility_tolerance).all(axis=1))
        return holds & ~self.log["failed"][ids]

    def observed(self, ids: Ints | slice = slice(None)) -> Floats:
        """The objectives as the solver was given them, but in the user's signs."""
        f: Floats = self.log["f"][ids]
        return f + self.log["noise"][ids] if self.setup.noisy else f

    def front_at(self, evaluations: int) -> Points:
        """The front as it stood when that much of the budget had been spent."""
        ids = self.front_ids(int(np.searchsorted(self.log["cost"], evaluations, "right")))
        return self.points(
            ids[np.argsort(self.log["f"][ids, 0], kind="stable")] if len(ids) else ids
        )

    def front_ids(self, rows: int | None = None) -> Ints:
        """The front of the first `rows` evaluations. Asking for ever more rows is cheap."""
        rows = len(self.log) if rows is None else min(rows, len(self.log))
        known_rows, ids = self._front if self._front[0] <= rows else (0, self._front[1][:0])
        if known_rows < rows:
            fresh = known_rows + np.flatnonzero(self.feasible(slice(known_rows, rows)))
            ids = np.concatenate([ids, fresh])
            ids = ids[nondominated_rows(self.observed(ids) * self.outline.signs)]
            self._front = rows, ids
        return ids

    def list_ids(self, step: int) -> Ints:
        """The solver's list after that step."""
        changes = self.record["changes"].up_to_step(step)
        return np.flatnonzero(np.bincount(changes["id"], np.where(changes["entered"], 1, -1)) > 0)

    def least_violating(self, count: int = 5) -> Points:
        """The infeasible points that come closest; `.broken` names what each breaks."""
        ids = np.flatnonzero(~self.feasible() & ~self.log["failed"])
        excess = np.maximum(self.outline.g(self.log["c"][ids]), 0).sum(axis=1)
        return self.points(ids[np.argsort(excess, kind="stable")[:count]])

    def step(self, number: int) -> StepReport:
        number = range(len(self.steps))[number]
        row, words = self.steps.rows[number], self.record.progress.words
        changes, vectors, scalars = (
            self.record[table].of_step(number) for table in ("changes", "vectors", "scalars")
        )
        ids, position = np.unique(changes["id"], return_inverse=True)
        net = np.bincount(position, np.where(changes["entered"], 1, -1), len(ids))
        directions = vectors["value"][~vectors["gradient"]].astype(float)
        return StepReport(
            number=number,
            move=words[row["move"]],
            centre=int(row["centre"]),
            scalars={words[item["name"]]: float(item["value"]) for item in scalars},
            direction=directions[0] if len(directions) else None,
            gradients=vectors["value"][vectors["gradient"]].astype(float),
            trials=self.record["trials"].of_step(number)["id"].astype(np.int64),
            entered=ids[net > 0].astype(np.int64),
            evicted=ids[net < 0].astype(np.int64),
            list_size=int(row["list_size"]),
            evaluations=int(row["cost"]),
        )

    def trace(self, scalar: str) -> tuple[Ints, Floats]:
        """The steps that reported this scalar, and its values."""
        words, rows = self.record.progress.words, self.record["scalars"].rows
        rows = rows[rows["name"] == (words.index(scalar) if scalar in words else -1)]
        return rows["step"].astype(np.int64), rows["value"]

    def ancestry(self, point: int) -> _Ids:
        """The linked sequence from a start point to this one."""
        parents, chain = self.log["parent"], [int(point)]
        while (parent := int(parents[chain[-1]])) != NO_POINT:
            chain.append(parent)
        return chain[::-1]

    def penalty_at(self, step: int) -> Penalty | None:
        rows = self.record["penalties"].up_to_step(step)
        if not len(rows):
            return None
        return Penalty(rows[-1]["weights"], rows[-1]["shifts"], int(rows[-1]["power"]))

    def penalized(self, ids: Ints, step: int) -> Floats:
        """The values that the solver compared at that step, in the user's signs."""
        if (penalty := self.penalty_at(step)) is None:
            return self.observed(ids)
        amount = penalty(self.outline.inequalities(self.log["c"][ids]))
        return self.observed(ids) + amount[:, None] * self.outline.signs


def _pickles(thing: object) -> bool:
    try:
        pickle.dumps(thing)
    except Exception:
        return False
    return True
