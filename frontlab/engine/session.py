"""Driving a solver, one step at a time."""

import signal
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import current_thread, main_thread
from time import perf_counter

import numpy as np

from frontlab.engine.ending import budget_spent, conclude
from frontlab.engine.evaluator import Evaluator
from frontlab.engine.journal import Recorder
from frontlab.engine.ledger import Halt, Ledger
from frontlab.engine.record import Record, Setup, Status
from frontlab.engine.run import Run
from frontlab.engine.solver import Search, Solver
from frontlab.engine.space import Space
from frontlab.engine.step import CUT_SHORT, Step
from frontlab.errors import FrontlabError
from frontlab.problem import Problem
from frontlab.problem.outline import Outline

# Known points are free, so a faulty solver could loop for ever within its budget.
_IDLE_STEPS = 100_000


class Session:
    """A run in progress. `frontlab.solving.begin` and `begin_again` make one."""

    def __init__(
        self,
        problem: Problem,
        solver: Solver,
        setup: Setup,
        *,
        check: Callable[[Outline], None],
        previous: Run | None = None,
        executor: Executor | None = None,
        max_seconds: float | None = None,
        save_to: Path | None = None,
    ) -> None:
        check(setup.outline)
        self.run = Run(Record(setup), problem, type(solver))
        #: Seconds between saves. Every slow evaluation is saved besides.
        self.save_interval = 2.0
        #: Is called after each slow evaluation, for progress within a long step.
        self.on_slow: Callable[[], None] = lambda: None
        self._check, self._previous, self._max_seconds = check, previous, max_seconds
        self._stop_request: Halt | None = None
        self._idle_steps = 0

        scaled = solver.scaling == "box" or (
            solver.scaling == "auto" and not problem.about.benchmark
        )
        self._ledger = ledger = Ledger(
            problem,
            self.run.record,
            Space(setup.outline, scaled),
            executor,
            previous.record if previous else None,
        )
        self._ev = Evaluator(ledger)
        ledger.on_shape, ledger.on_slow = self._take_shape, self._after_slow_evaluation
        self._search = solver.search(self._ev) if self._ev.n else _only_point(self._ev)
        if previous is not None:
            self.run.record.progress.first_failure = previous.first_failure
            self.run.notes.extend(previous.notes)
            ledger.keep_spares()

        self._recorder = None if save_to is None else Recorder(save_to)
        self._last_save = -np.inf

    @property
    def replaying(self) -> bool:
        """Whether a resumed run is still catching up with its stored evaluations."""
        return self._ledger.replaying

    def step(self) -> bool:
        """Take one step, and say whether there are more. An error ends the run, then is raised."""
        if self.run.finished:
            return False
        ledger, progress = self._ledger, self.run.record.progress
        ledger.epoch = perf_counter() - progress.seconds
        spent = progress.evaluations
        try:
            self._raise_if_told_to_stop()
            if perf_counter() - self._last_save > self.save_interval:
                self.save()
            with np.errstate(all="ignore"):
                self._log_step(next(self._search))
            progress.seconds = perf_counter() - ledger.epoch
            self._idle_steps = self._idle_steps + 1 if progress.evaluations == spent else 0
            if self._idle_steps > _IDLE_STEPS:
                raise Halt("converged", "The solver has stopped proposing new points.")
        except StopIteration as end:
            self._finish("converged", end.value or "The solver has finished.")
        except Halt as halt:
            self._finish(halt.status, halt.reason)
        except KeyboardInterrupt:
            self._finish("stopped", "Interrupted.")
        except Exception as error:
            mistake = isinstance(error, FrontlabError)
            self.abandon(str(error) if mistake else f"The solver failed: {error!r}.")
            raise
        return not self.run.finished

    def complete(self, callback: Callable[[Run], object] | None = None) -> Run:
        """Step to the end. Ctrl-C ends the run and keeps it."""
        try:
            with self._orderly_interrupts():
                while self.step():
                    if callback is not None and not self.replaying:
                        callback(self.run)
        except KeyboardInterrupt:
            pass
        finally:
            self.stop("Interrupted.")
        return self.run

    def request_stop(self, reason: str = "Stopped on request.", status: Status = "stopped") -> None:
        """End the run at the next step or slow evaluation. Safe from any thread."""
        self._stop_request = Halt(status, reason)

    def stop(self, reason: str = "Stopped on request.") -> None:
        """End the run now, between steps."""
        if not self.run.finished:
            self._finish("stopped", reason)

    def abandon(self, reason: str) -> None:
        """End the run after an error, saving what can still be saved."""
        if not self.run.finished:
            with suppress(FrontlabError):
                self._finish("error", reason)

    def set_paused(self, paused: bool) -> None:
        """Tell the run's readers whether more steps are coming soon."""
        if not self.run.finished:
            self.run.record.progress.status = "paused" if paused else "running"
            self.save()

    def save(self) -> None:
        # Until a replay has caught up, the file holds more than the record does.
        if self._recorder is not None and not self.replaying:
            self._recorder.save(self.run.record)
        self._last_save = perf_counter()

    @contextmanager
    def _orderly_interrupts(self) -> Iterator[None]:
        """Ctrl-C cuts into an evaluation, but lets bookkeeping end, unless it is pressed again."""

        def interrupt(*_: object) -> None:
            if self._ledger.waiting or self._stop_request is not None:
                self._ledger.interrupted = True
                raise KeyboardInterrupt
            self.request_stop("Interrupted.")

        usual = signal.default_int_handler
        if current_thread() is not main_thread() or signal.getsignal(signal.SIGINT) is not usual:
            yield
            return
        signal.signal(signal.SIGINT, interrupt)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, usual)

    def _raise_if_told_to_stop(self) -> None:
        if self._stop_request is not None:
            raise self._stop_request
        limit = self._max_seconds
        if limit is not None and not self.replaying and perf_counter() - self._ledger.epoch > limit:
            raise Halt("time", f"The time limit of {limit:g} s is reached.")

    def _after_slow_evaluation(self) -> None:
        self.run.record.progress.seconds = perf_counter() - self._ledger.epoch
        self.save()
        self.on_slow()
        self._raise_if_told_to_stop()

    def _take_shape(self) -> None:
        self._ev.take_shape()
        self._check(self.run.outline)

    def _log_step(self, step: Step) -> None:
        record, ledger, ev = self.run.record, self._ledger, self._ev
        tables, number = record.tables, ledger.step
        for point in ev.trials:
            tables["trials"].append((number, point))
        ev.trials.clear()
        for name, value in step.scalars.items():
            tables["scalars"].append((number, record.word(name), value))
        if step.direction is not None:
            tables["vectors"].append((number, False, ev.space.vector_to_user(step.direction)))
        if step.gradients is not None:
            for gradient in ev.space.vector_to_user(step.gradients):
                tables["vectors"].append((number, True, gradient))
        cost = record.progress.evaluations
        tables["steps"].append((record.word(step.move), step.centre, cost, len(ev), len(ev.list)))
        ledger.step += 1

    def _finish(self, status: Status, reason: str) -> None:
        if self._previous is not None and self.replaying and status not in ("budget", "converged"):
            # Nothing new has happened, so the stored run stands.
            self.run = Run(self._previous.record, self.run.problem, self.run.method)
            if self._recorder is not None:
                self._recorder.close(self.run.record)
            if not self.run.finished:
                conclude(self.run, status, reason)
            return
        self._log_unfinished_step()
        self._ledger.close()
        self._ev.release()
        conclude(self.run, status, budget_spent(self.run) if status == "budget" else reason)
        if self._recorder is not None:
            # The journal shows the end at once; folding it in takes longer.
            with suppress(FrontlabError):
                self.save()
            self._recorder.close(self.run.record)

    def _log_unfinished_step(self) -> None:
        ledger, steps = self._ledger, self.run.steps
        first = int(steps["rows"][-1]) if len(steps) else 0
        asked = set(self._ev.trials)
        self._ev.trials += [point for point in range(first, ledger.size) if point not in asked]
        if self._ev.trials:
            self._log_step(Step(CUT_SHORT))
            self.run.record.progress.seconds = perf_counter() - ledger.epoch


def _only_point(ev: Evaluator) -> Search:
    ids = ev.evaluate(np.zeros((1, 0)))
    if not ev.failed[ids[0]]:
        ev.list.insert_many(ids, ev.scores(ids))
    yield Step("only-point")
    return "Every variable is fixed, so there is only one point."
