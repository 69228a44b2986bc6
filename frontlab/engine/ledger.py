"""Paying for evaluations: the budget, the cache, the log, and replay of a stored run."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from time import perf_counter
from typing import Any

import numpy as np

from frontlab.arrays import Floats
from frontlab.engine.calls import Failure, Outcome, Values, call_each, call_one, failure
from frontlab.engine.prepaid import Prepaid
from frontlab.engine.record import Record, Status
from frontlab.engine.space import Space
from frontlab.engine.table import Table
from frontlab.errors import FrontlabError
from frontlab.problem import Problem

# An evaluation that takes longer than this is worth more than the write that keeps it.
SLOW_SECONDS = 0.001
DIVERGED = (
    "The replay left the stored path, as it can with another version, machine or problem. "
    "The stored evaluations are kept and the run goes on from them."
)
_NO_NOISE = np.zeros(0)


class Halt(BaseException):
    """Ends a run from inside an iteration. Not an `Exception`, so no solver catches it."""

    def __init__(self, status: Status, reason: str = "") -> None:
        self.status, self.reason = status, reason


class Ledger:
    """Turns points into ids, buying values only for those that have none yet."""

    def __init__(
        self,
        problem: Problem,
        record: Record,
        space: Space,
        executor: Executor | None = None,
        previous: Record | None = None,
    ) -> None:
        self.problem, self.record, self.space, self.executor = problem, record, space, executor
        self.prepaid = Prepaid(space, previous)
        self.size = 0
        self.step = 0
        self.successes = 0
        #: Inside the user's code, where an interruption leaves nothing half written.
        self.waiting = False
        #: Ctrl-C has cut into the user's code.
        self.interrupted = False
        #: `perf_counter() - epoch` is the run's age without its pauses.
        self.epoch = perf_counter()
        self.on_shape: Callable[[], None] = lambda: None
        self.on_slow: Callable[[], None] = lambda: None
        #: Is told each new row: its id, solver coordinates, and values (None if it failed).
        self.on_row: Callable[[int, Floats, Values | None], None] = lambda *row: None
        self._ids: dict[int, int] = {}

    @property
    def replaying(self) -> bool:
        return self.size < len(self.prepaid.keys)

    @property
    def remaining(self) -> int:
        return self.record.setup.max_evals - self.record.progress.evaluations

    def buy_one(self, point: Floats, parent: int) -> int:
        x = self.space.to_user(point)
        key = self.space.key(x)
        if key in self._ids:
            return self._ids[key]
        if self.replaying or self.prepaid.spare or not self.problem.model.cheap:
            return self.buy(point[None], [parent], alone=True)[0]
        if self.remaining < 1:
            raise Halt("budget")
        self._log(key, point, x, self._vetted(call_one(self.problem.model, x)), parent)
        return self.size - 1

    def buy(self, points: Floats, parents: list[int], alone: bool = False) -> list[int]:
        xs = self.space.to_user(points)
        keys = self.space.keys(xs)
        new: dict[int, int] = {}
        for row, key in enumerate(keys):
            if key not in self._ids and self.replaying:
                self._replay(key, points[row], parents[row])
            if key not in self._ids:
                new.setdefault(key, row)
        rows = list(new.values())[: max(self.remaining, 0)]
        outcomes: dict[int, Outcome] = {
            row: self.prepaid.spare[keys[row]][1] for row in rows if keys[row] in self.prepaid.spare
        }
        try:
            self._compute(xs, keys, [row for row in rows if row not in outcomes], outcomes, alone)
        finally:
            # After an interruption too. The log keeps the batch's order, so that it replays.
            for row in rows:
                if row not in outcomes:
                    break
                self._log(keys[row], points[row], xs[row], outcomes[row], parents[row])
        if len(rows) < len(new):
            raise Halt("budget")
        return [self._ids[key] for key in keys]

    def buy_jacobian(self, point_id: int, point: Floats) -> tuple[Floats, Floats]:
        """The model's own derivatives, in the user's units, for n evaluations of the budget."""
        if self.remaining < len(point):
            raise Halt("budget")
        started = perf_counter()
        x = self.space.to_user(point)
        stored = self.prepaid.jacobians
        of_f, of_c = stored.pop(point_id) if point_id in stored else self._differentiate(x)
        self.record["jacobians"].append((point_id, of_f, of_c))
        self.record.progress.evaluations += len(point)
        if not self.problem.model.cheap and perf_counter() - started > SLOW_SECONDS:
            self.on_slow()
        return of_f, of_c

    def log_change(self, point: int, entered: bool) -> None:
        self.record.tables["changes"].append((self.step, point, entered))

    def close(self) -> None:
        """Keep every stored value that the run did not ask for, and no spare one that it did."""
        if self.replaying:
            self._adopt_stored()
        self.record.tables["spare"] = Table(self.record["spare"].dtype)
        self.keep_spares()
        # These close reference cycles, in which a finished run's arrays would wait to be collected.
        self.on_shape = self.on_slow = lambda: None
        self.on_row = lambda *row: None

    def keep_spares(self) -> None:
        for x, outcome in self.prepaid.spare.values():
            self.record["spare"].append(self._columns(x, outcome))

    def _compute(
        self, xs: Floats, keys: list[int], rows: list[int], into: dict[int, Outcome], alone: bool
    ) -> None:
        if not rows:
            return
        model = self.problem.model
        started = perf_counter()
        results = self._awaited(call_each(model, xs[rows], self.executor, alone))
        unsaved: list[int] = []
        for count, (position, outcome) in enumerate(results, 1):
            row = rows[position]
            into[row] = self._vetted(outcome)
            if model.cheap:
                continue
            self.prepaid.spare[keys[row]] = xs[row], into[row]
            unsaved.append(row)
            # Parallel results arrive in bursts, so there the wait says nothing about the cost.
            slow = self.executor is not None or perf_counter() - started > SLOW_SECONDS
            if slow and (count == len(rows) or self.executor or not model.vectorized):
                for done in unsaved:
                    self.record["spare"].append(self._columns(xs[done], into[done]))
                unsaved.clear()
                self.on_slow()
                started = perf_counter()

    def _awaited(self, results: Iterator[tuple[int, Outcome]]) -> Iterator[tuple[int, Outcome]]:
        try:
            self.waiting = True
            for result in results:
                self.waiting = False
                if self.interrupted:
                    # The function caught it, as a nested `solve` does, so its values are unsound.
                    raise KeyboardInterrupt
                yield result
                self.waiting = True
        finally:
            self.waiting = False

    def _vetted(self, outcome: Outcome) -> Outcome:
        outline = self.record.setup.outline
        if isinstance(outcome, Values):
            if not outline.objectives:
                self.record.widen(outline := self.problem.outline)
                self.on_shape()
            m, p = len(outline.objectives), len(outline.constraints)
            if len(outcome.f) == m and len(outcome.c) == p:
                return outcome
            outcome = Failure(
                f"The function returned {len(outcome.f)} objective and {len(outcome.c)} "
                f"constraint values; this run has {m} and {p}."
            )
            model = self.problem.model
            if (len(model.objectives), len(model.constraints)) != (m, p):
                # A resumed run was given another function, and every call would fail.
                raise FrontlabError(outcome.message)
        if outcome.misdeclared and not self.successes and not self._any_spare_success():
            raise FrontlabError(outcome.message)
        self._note_failure(outcome)
        return outcome

    def _any_spare_success(self) -> bool:
        return any(isinstance(outcome, Values) for _, outcome in self.prepaid.spare.values())

    def _note_failure(self, outcome: Failure) -> None:
        progress = self.record.progress
        progress.first_failure = progress.first_failure or outcome.message

    def _columns(self, x: Floats, outcome: Outcome) -> tuple[Any, ...]:
        if isinstance(outcome, Values):
            return x, outcome.f, outcome.c, False
        outline = self.record.setup.outline
        m, p = len(outline.objectives), len(outline.constraints)
        return x, np.full(m, np.nan), np.full(p, np.nan), True

    def _log(
        self,
        key: int,
        point: Floats,
        x: Floats,
        outcome: Outcome,
        parent: int,
        seconds: float | None = None,
    ) -> None:
        columns = self._columns(x, outcome)
        seen = outcome if isinstance(outcome, Values) else None
        noise = _NO_NOISE
        if self.problem.noise is not None:
            noise = np.zeros(len(columns[1]))
            if seen is not None:
                noise = self.problem.noise.at(x[None], self.record.setup.seed)[0]
                seen = Values(seen.f + noise, seen.c)
        progress = self.record.progress
        progress.evaluations += 1
        seconds = perf_counter() - self.epoch if seconds is None else seconds
        self.record.tables["evaluations"].append(
            (*columns, noise, parent, self.step, progress.evaluations, seconds)
        )
        self._ids[key] = self.size
        self.size += 1
        self.successes += seen is not None
        self.prepaid.spare.pop(key, None)
        self.on_row(self.size - 1, point, seen)

    def _replay(self, key: int, point: Floats, parent: int) -> None:
        if key == self.prepaid.keys[self.size]:
            self._log_stored(point, parent)
        else:
            self._adopt_stored()

    def _adopt_stored(self) -> None:
        progress = self.record.progress
        if DIVERGED not in progress.notes:
            progress.notes.append(DIVERGED)
        while self.replaying:
            row = self.prepaid.rows[self.size]
            self._log_stored(self.space.from_user(row["x"]), int(row["parent"]))
        progress.evaluations = max(progress.evaluations, self.prepaid.cost)

    def _log_stored(self, point: Floats, parent: int) -> None:
        row, key = self.prepaid.rows[self.size], self.prepaid.keys[self.size]
        self._log(key, point, row["x"], self.prepaid.outcome(row), parent, row["seconds"])
        self.epoch = perf_counter() - row["seconds"]

    def _differentiate(self, x: Floats) -> tuple[Floats, Floats]:
        try:
            return self.problem.model.jacobian(x)
        except (Exception, SystemExit) as error:
            outcome = failure(error)
        if outcome.misdeclared:
            raise FrontlabError(outcome.message)
        self._note_failure(Failure(f"In the Jacobian, {outcome.message}"))
        columns = self.record["jacobians"].dtype
        return np.full(columns["f"].shape, np.nan), np.full(columns["c"].shape, np.nan)
