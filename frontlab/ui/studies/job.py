"""A study that runs for a workspace, whether or not a tab still shows it."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Event, Lock, Semaphore, Thread

from frontlab.errors import FrontlabError
from frontlab.study import Outcome, Progress, Study, Workers, run_study
from frontlab.study.running import Stopped, result_path, stored_results
from frontlab.study.workers import cores
from frontlab.ui.hosting import Limits, Visitor

#: One for each worker process that the studies of all visitors together may have.
_SLOTS = Semaphore(cores())
_LATEST: dict[Path, "StudyJob"] = {}
_LOCK = Lock()
#: An outcome that is forgotten takes seconds to measure again from the stored results.
_REMEMBERED = 40


def latest(visitor: Visitor) -> "StudyJob | None":
    return _LATEST.get(visitor.workspace.root)


def start(visitor: Visitor, study: Study) -> "StudyJob":
    check_limits(study, visitor.limits)
    root = visitor.workspace.root
    with _LOCK:
        if root in _LATEST and _LATEST[root].active:
            raise FrontlabError("A study is running in this workspace. Stop it, or let it finish.")
        _LATEST.pop(root, None)
        for old in [key for key, job in _LATEST.items() if not job.active][:-_REMEMBERED]:
            del _LATEST[old]
        _LATEST[root] = StudyJob(visitor, study)
        return _LATEST[root]


def check_limits(study: Study, limits: Limits) -> None:
    limits.check_budget(max(part.max_evals for part in study.parts))
    if limits.study_runs is not None and len(study.tasks) > limits.study_runs:
        raise FrontlabError(
            f"This server allows {limits.study_runs:,} runs in a study, and this one has "
            f"{len(study.tasks):,}. Choose the quick subset, or fewer problems or seeds."
        )


class StudyJob:
    def __init__(self, visitor: Visitor, study: Study) -> None:
        self.study = study
        #: None while other studies have all the workers.
        self.progress: Progress | None = None
        self.outcome: Outcome | None = None
        self.error: FrontlabError | None = None
        self._visitor, self._stop = visitor, Event()
        self._folder = visitor.workspace.folder("studies")
        self._thread = Thread(target=self._run, daemon=True)
        self._thread.start()

    @property
    def active(self) -> bool:
        return self.outcome is None and self.error is None

    def stop(self) -> None:
        self._stop.set()

    def _run(self) -> None:
        limits = self._visitor.limits
        try:
            self._make_room(limits.study_runs)
            with (
                self._slots(1 if self._visitor.guest else len(self.study.tasks)) as jobs,
                Workers(jobs, seconds=limits.seconds, memory_mb=limits.memory_mb) as workers,
            ):
                outcome = run_study(
                    self.study, self._folder, workers, progress=self._note, stop=self._stop
                )
            self.outcome = outcome
        except FrontlabError as error:
            self.error = error
        except Exception as error:
            logging.getLogger(__name__).exception("A study failed")
            self.error = FrontlabError(f"The study failed: {type(error).__name__}.")

    def _note(self, progress: Progress) -> None:
        self.progress = progress

    @contextmanager
    def _slots(self, wanted: int) -> Iterator[int]:
        """At least one, after a wait if need be, and then as many as are free."""
        while not _SLOTS.acquire(timeout=0.2):
            if self._stop.is_set():
                raise Stopped("The study was stopped before it began.")
        held = 1
        while held < wanted and _SLOTS.acquire(blocking=False):
            held += 1
        try:
            yield held
        finally:
            _SLOTS.release(held)

    def _make_room(self, most: int | None) -> None:
        """Where runs are limited, so are the results that earlier studies leave on the disk."""
        if most is not None:
            needed = {result_path(self._folder, task) for task in self.study.tasks}
            for path in [path for path in stored_results(self._folder) if path not in needed][
                most:
            ]:
                path.unlink(missing_ok=True)
