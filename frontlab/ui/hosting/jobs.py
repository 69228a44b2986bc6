"""Starting, steering and watching the runs of one workspace."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from time import monotonic
from typing import Any

from frontlab.engine import Follower, Run
from frontlab.engine.record import DEFAULT_BUDGET
from frontlab.errors import FrontlabError
from frontlab.problem import Problem
from frontlab.solving import begin
from frontlab.ui.hosting.pacing import Pace
from frontlab.ui.hosting.pool import Job, Pool
from frontlab.ui.hosting.workspace import Workspace

FLAT_OUT = Pace()


class Jobs:
    """A job has its run's id. Orders to one that has ended are ignored."""

    def __init__(self, workspace: Workspace, pool: Pool, folders: Sequence[Path] = ()) -> None:
        self._workspace, self._pool = workspace, pool
        self._folders = [str(folder) for folder in folders]

    def warm(self) -> None:
        self._pool.warm()

    def submit(
        self,
        problem: Problem,
        solver: str,
        options: dict[str, Any] | None = None,
        *,
        max_evals: int = DEFAULT_BUDGET,
        seed: int = 0,
        pace: Pace = FLAT_OUT,
        paused: bool = False,
        label: str = "",
    ) -> str:
        """Check a set-up and queue it. A run that starts paused takes its first step."""
        setup = begin(problem, solver, options, max_evals=max_evals, seed=seed).run.setup
        self._workspace.limits.check_budget(setup.max_evals)
        self.check_room(1)
        run_id = self._workspace.new_run_id()
        if label:
            self._workspace.rename(run_id, label)
        fields = ("recipe", "region", "solver", "options", "max_evals", "seed")
        spec = {name: getattr(setup, name) for name in fields}
        self._queue(run_id, spec | {"problem": problem.name}, pace, paused)
        return run_id

    def check_room(self, runs: int) -> None:
        """Refuse, before any of them starts, more new runs than the workspace may keep."""
        present = {*self._workspace.run_ids(), *self.active()}
        self._workspace.limits.check_stored_runs(len(present) + runs)

    def extend(
        self, run_id: str, max_evals: int, pace: Pace = FLAT_OUT, paused: bool = False
    ) -> None:
        """Continue an ended run, in place, up to `max_evals` in all."""
        self._workspace.limits.check_budget(max_evals)
        self._workspace.entry(run_id)
        self._queue(run_id, {"max_evals": max_evals}, pace, paused)

    def pause(self, run_id: str) -> None:
        self._order(run_id, paused=True)

    def play(self, run_id: str) -> None:
        self._order(run_id, paused=False)

    def step(self, run_id: str) -> None:
        self._order(run_id, paused=True, steps=1)

    def set_pace(self, run_id: str, pace: Pace) -> None:
        self._order(run_id, pace=asdict(pace))

    def stop(self, run_id: str) -> None:
        self._order(run_id, stop="Stopped on request.")

    def active(self) -> list[str]:
        """The ids of this workspace's waiting and running jobs."""
        folder = self._workspace.root / "runs"
        return [path.stem for path in list(self._pool.jobs) if path.parent == folder]

    def watch(self, run_id: str) -> "Watch":
        """Follow any run of the workspace: waiting, running (in another server too) or ended."""
        path = self._workspace.run_path(run_id)
        if not (path in self._pool.jobs or path in self._pool.errors or path.exists()):
            raise FrontlabError(f"This workspace has no run {run_id}.")
        return Watch(path, self._pool)

    def _order(self, run_id: str, **order: Any) -> None:
        self._pool.order(self._workspace.run_path(run_id), **order)

    def _queue(self, run_id: str, spec: dict[str, Any], pace: Pace, paused: bool) -> None:
        orders = {"pace": asdict(pace), "paused": paused, "steps": int(paused)}
        path, limits = self._workspace.run_path(run_id), self._workspace.limits
        self._pool.submit(Job(path, spec | {"folders": self._folders}, limits, orders))


class Watch:
    """Call `poll` on a timer, then read the attributes."""

    def __init__(self, path: Path, pool: Pool) -> None:
        self.id, self._path, self._pool = path.stem, path, pool
        self._follower: Follower | None = None
        #: Whether more is to come: the job waits, runs or is paused.
        self.active = False
        #: Its place in the queue, from 1; 0 once it has a worker.
        self.place = 0
        #: Why the job was refused or ended badly, if it did.
        self.error = ""
        self.poll()

    @property
    def run(self) -> Run | None:
        """None until a worker has begun. Grows in place, and is replaced when the run ends."""
        return self._follower.run if self._follower else None

    def poll(self) -> bool:
        """Say whether anything has changed."""
        before = self.active, self.place, self.error
        # The job before its file: once the job is gone, the file is complete.
        job = self._pool.jobs.get(self._path)
        self.error = self._pool.errors.get(self._path, "")
        waiting = [each.path for each in self._pool.queue()] if job and not job.worker else []
        self.place = waiting.index(self._path) + 1 if self._path in waiting else 0
        if job is not None:
            job.seen = monotonic()
        try:
            grew = self._follow()
        except FrontlabError as error:
            grew, self.error, self.active = False, str(error), False
        else:
            self.active = job is not None or (self.run is not None and not self.run.finished)
        return grew or before != (self.active, self.place, self.error)

    def _follow(self) -> bool:
        if self._follower is not None:
            return self._follower.poll()
        if self._path.exists():
            self._follower = Follower(self._path)
        return self._follower is not None
