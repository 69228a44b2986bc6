"""Running a study on any executor, and carrying on where it stopped."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Executor, Future
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from queue import Empty, SimpleQueue
from statistics import fmean
from threading import Event
from typing import Any, TypeVar

from frontlab.errors import FrontlabError
from frontlab.files import cannot
from frontlab.study.model import Part, Source, Study, Task
from frontlab.study.performing import perform
from frontlab.study.results import Result
from frontlab.study.scoring import Row, Standing, score_problem

Key = TypeVar("Key")

_RUNS = "runs"
#: Calls handed to the executor ahead of time. Those that score a problem carry its results.
_RUNS_AHEAD, _SCORES_AHEAD = 2000, 16


class Stopped(FrontlabError):
    """The study was stopped. Its finished runs are kept."""


@dataclass(frozen=True)
class Progress:
    #: "Solving" counts runs, then "Measuring" counts problems.
    stage: str
    done: int
    total: int
    failed: int = 0
    seconds_left: float | None = None

    @property
    def outlook(self) -> str:
        """Such as "about 3 min left, 1 failed"."""
        words = []
        if (left := self.seconds_left) is not None and self.done < self.total:
            size, unit = (1, "s") if left < 90 else (60, "min") if left < 5400 else (3600, "h")
            words.append(f"about {max(1, round(left / size))} {unit} left")
        return ", ".join([*words, f"{self.failed:,} failed"] if self.failed else words)

    def __str__(self) -> str:
        noun = "runs" if self.stage == "Solving" else "problems"
        counted = f"{self.stage}: {self.done:,} of {self.total:,} {noun}"
        return ", ".join(filter(None, [counted, self.outlook]))


@dataclass(frozen=True, eq=False)
class Outcome:
    study: Study
    standings: list[Standing]
    #: Each failed run, with the reason.
    failures: list[tuple[Task, str]]
    #: How many runs an earlier start had finished.
    reused: int


def run_study(
    study: Study,
    folder: str | Path,
    executor: Executor,
    *,
    progress: Callable[[Progress], object] = lambda _: None,
    stop: Event | None = None,
) -> Outcome:
    """Make the runs that `folder` lacks, then measure all. A failed run does not end the study."""
    return _Session(study, Path(folder), executor, progress, stop or Event()).run()


def result_path(folder: Path, task: Task) -> Path:
    return folder / _RUNS / f"{task.key}.npz"


def stored_results(folder: Path) -> list[Path]:
    """Newest first."""
    return sorted((folder / _RUNS).glob("*.npz"), key=lambda path: -path.stat().st_mtime)


class _Session:
    def __init__(
        self,
        study: Study,
        folder: Path,
        executor: Executor,
        progress: Callable[[Progress], object],
        stop: Event,
    ) -> None:
        self.study, self.folder, self.executor = study, folder, executor
        self.progress, self.stop = progress, stop
        self.errors: dict[str, str] = {}

    def run(self) -> Outcome:
        try:
            (self.folder / _RUNS).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise cannot("create", self.folder, error) from error
        tasks = self.study.tasks
        missing = [task for task in tasks if Result.load(self._path(task)) is None]
        self._solve(missing)
        failures = [(task, self.errors[task.key]) for task in tasks if task.key in self.errors]
        return Outcome(self.study, self._measure(), failures, len(tasks) - len(missing))

    def _solve(self, tasks: list[Task]) -> None:
        total = len(self.study.tasks)
        done, forecast = total - len(tasks), _Forecast(tasks)
        self.progress(Progress("Solving", done, total))
        calls = ((task, perform, (task,)) for task in tasks)
        for task, future in self._completed(calls, _RUNS_AHEAD):
            try:
                result = future.result()
            except (Exception, CancelledError) as error:  # The executor's own, as for a crash.
                result = Result(error=str(error) or type(error).__name__)
            if result.error:
                self.errors[task.key] = result.error
            else:
                result.save(self._path(task), task.to_json())
            done += 1
            left = forecast.after(task, result.seconds)
            self.progress(Progress("Solving", done, total, len(self.errors), left))

    def _measure(self) -> list[Standing]:
        parts = self.study.parts
        total = sum(len(part.problems) for part in parts)
        calls = (
            ((index, problem.name), score_problem, self._to_score(part, problem))
            for index, part in enumerate(parts)
            for problem in part.problems
        )
        rows: dict[tuple[int, str], Row] = {}
        began = time.monotonic()
        self.progress(Progress("Measuring", 0, total, len(self.errors)))
        for place, future in self._completed(calls, _SCORES_AHEAD):
            try:
                rows[place] = future.result()
            except (CancelledError, OSError) as error:
                raise Stopped("The workers are gone. The finished runs are kept.") from error
            left = (time.monotonic() - began) * (total / len(rows) - 1)
            self.progress(Progress("Measuring", len(rows), total, len(self.errors), left))
        return [
            Standing(part, [rows[index, problem.name] for problem in part.problems])
            for index, part in enumerate(parts)
        ]

    def _to_score(self, part: Part, problem: Source) -> tuple[Part, list[list[Result]]]:
        results = [list(map(self._result, seeds)) for seeds in part.tasks(problem)]
        return replace(part, problems=(problem,)), results

    def _result(self, task: Task) -> Result:
        error = self.errors.get(task.key, "Its result was deleted.")
        return Result.load(self._path(task)) or Result(error=error)

    def _path(self, task: Task) -> Path:
        return result_path(self.folder, task)

    def _completed(
        self, calls: Iterable[tuple[Key, Callable[..., Any], tuple[Any, ...]]], ahead: int
    ) -> Iterator[tuple[Key, Future[Any]]]:
        """Each call's key and future as it ends. Those that are left over get cancelled."""
        calls = iter(calls)
        pending: dict[Future[Any], Key] = {}
        ended: SimpleQueue[Future[Any]] = SimpleQueue()
        try:
            while not self.stop.is_set():
                for key, function, arguments in islice(calls, ahead - len(pending)):
                    future = self.executor.submit(function, *arguments)
                    pending[future] = key
                    future.add_done_callback(ended.put)
                if not pending:
                    return
                try:
                    future = ended.get(timeout=0.1)
                except Empty:
                    continue
                yield pending.pop(future), future
            raise Stopped("The study was stopped. Its finished runs are kept.")
        finally:
            for future in pending:
                future.cancel()


class _Forecast:
    """The time left. Solvers differ a hundredfold in cost, so each is timed on its own."""

    def __init__(self, tasks: list[Task]) -> None:
        self._began = time.monotonic()
        self._waiting: dict[str, int] = defaultdict(int)
        self._seconds: dict[str, list[float]] = defaultdict(list)
        for task in tasks:
            self._waiting[task.solver] += 1

    def after(self, task: Task, seconds: float) -> float | None:
        self._waiting[task.solver] -= 1
        self._seconds[task.solver].append(seconds)
        # A solver's first run pays for its imports.
        means = {solver: fmean(times[1:] or times) for solver, times in self._seconds.items()}
        worked = sum(map(sum, self._seconds.values()))
        if not worked:
            return None
        typical = fmean(means.values())
        work_left = sum(n * means.get(solver, typical) for solver, n in self._waiting.items())
        # The pace so far tells how many runs go on at once, whatever the executor.
        return work_left * (time.monotonic() - self._began) / worked
