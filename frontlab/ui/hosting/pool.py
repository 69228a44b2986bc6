"""A bounded pool of worker processes with a fair queue, shared by every tab of a server."""

import atexit
import json
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from threading import Event, RLock, Thread
from time import monotonic
from typing import Any

import psutil

from frontlab.engine.journal import recover
from frontlab.errors import FrontlabError
from frontlab.processes import start_worker
from frontlab.ui.hosting.limits import MEGABYTE, Limits

PATROL_SECONDS = 0.25
#: How long a worker may take to obey Stop, and to sit idle beside another idle one.
STOP_GRACE_SECONDS, IDLE_SECONDS = 3.0, 20.0
#: How long a paused run keeps its worker once others wait for it, or once no tab shows it.
PAUSE_GRACE_SECONDS = 60.0
_REMEMBERED_ERRORS = 200


@dataclass
class Job:
    path: Path
    spec: dict[str, Any]
    limits: Limits
    #: The orders so far, for the worker that takes the job.
    orders: dict[str, Any]
    worker: "Worker | None" = None
    started: float = 0.0
    ordered: float = field(default_factory=monotonic)
    seen: float = field(default_factory=monotonic)

    @property
    def owner(self) -> Path:
        return self.path.parent


class Worker:
    def __init__(self, pool: "Pool") -> None:
        self.job: Job | None = None
        self.idle_since = monotonic()
        self.killed_because = ""
        self.process = start_worker("frontlab.ui.hosting.worker", text=True)
        Thread(target=self._listen, args=(pool,), daemon=True).start()

    def send(self, order: dict[str, Any]) -> None:
        assert self.process.stdin is not None
        # A dead worker is noticed where its replies end.
        with suppress(OSError, ValueError):
            print(json.dumps(order), file=self.process.stdin, flush=True)

    def dismiss(self) -> None:
        assert self.process.stdin is not None
        with suppress(OSError):
            self.process.stdin.close()

    def memory_mb(self) -> float:
        with suppress(psutil.Error):
            return float(psutil.Process(self.process.pid).memory_info().rss / MEGABYTE)
        return 0.0

    def kill(self, reason: str) -> None:
        self.killed_because = reason
        with suppress(psutil.Error):
            for child in psutil.Process(self.process.pid).children(recursive=True):
                child.kill()
        self.process.kill()

    def _listen(self, pool: "Pool") -> None:
        assert self.process.stdout is not None
        with self.process.stdout as replies:
            for line in replies:
                pool.job_ended(self, json.loads(line)["error"])
        self.process.wait()
        self.dismiss()
        pool.worker_ended(self)


class Pool:
    def __init__(self, size: int, share: int | None = None) -> None:
        """`share` is the most workers that one workspace may hold."""
        self.size, self.share = size, share or size
        self.workers: list[Worker] = []
        #: Waiting and running jobs, oldest first.
        self.jobs: dict[Path, Job] = {}
        self.errors: dict[Path, str] = {}
        self._lock, self._closed = RLock(), Event()
        Thread(target=self._patrol, daemon=True).start()
        atexit.register(self.close)

    def warm(self) -> None:
        """Have a worker ready for the next job."""
        with self._lock:
            self._free_worker()

    def submit(self, job: Job) -> None:
        with self._lock:
            if job.path in self.jobs:
                raise FrontlabError("This run is still going.")
            self.errors.pop(job.path, None)
            self.jobs[job.path] = job
            self._dispatch()

    def order(self, path: Path, **order: Any) -> None:
        with self._lock:
            if (job := self.jobs.get(path)) is None or "stop" in job.orders:
                return
            job.ordered = monotonic()
            job.orders |= order
            if job.worker is not None:
                job.worker.send(order)
            elif "stop" in order:
                self._forget(job, "Stopped before it began.")

    def queue(self) -> list[Job]:
        """The waiting jobs in the order of their turns: one from each workspace, then the next."""
        with self._lock:
            held = Counter(job.owner for job in self.jobs.values() if job.worker)
            turns: list[tuple[int, int, Job]] = []
            for job in self.jobs.values():
                if job.worker is None:
                    turns.append((held[job.owner], len(turns), job))
                    held[job.owner] += 1
        return [job for *_, job in sorted(turns)]

    def close(self) -> None:
        """Each worker saves its run and exits."""
        with self._lock:
            self._closed.set()
            for worker in self.workers:
                worker.dismiss()

    def job_ended(self, worker: Worker, error: str) -> None:
        with self._lock:
            if worker.job is not None:
                self._forget(worker.job, error)
            worker.job, worker.idle_since = None, monotonic()
            self._dispatch()

    def worker_ended(self, worker: Worker) -> None:
        with self._lock:
            if worker in self.workers:
                self.workers.remove(worker)
        message = worker.killed_because or (
            f"The worker process died (exit status {worker.process.returncode})."
        )
        if worker.job is not None and worker.job.path.exists():
            message += " What it had evaluated is kept."
            with suppress(FrontlabError):
                recover(worker.job.path, message)
        self.job_ended(worker, message)

    def _forget(self, job: Job, error: str) -> None:
        if error:
            self.errors[job.path] = error
        if len(self.errors) > _REMEMBERED_ERRORS:
            del self.errors[next(iter(self.errors))]
        del self.jobs[job.path]

    def _free_worker(self) -> Worker | None:
        if self._closed.is_set():
            return None
        for worker in self.workers:
            if worker.job is None and worker.process.poll() is None:
                return worker
        if len(self.workers) >= self.size:
            return None
        self.workers.append(Worker(self))
        return self.workers[-1]

    def _dispatch(self) -> None:
        for job in self.queue():
            held = sum(bool(each.worker) for each in self.jobs.values() if each.owner == job.owner)
            if held < self.share and (worker := self._free_worker()):
                worker.job, job.worker, job.started = job, worker, monotonic()
                worker.send(job.orders | {"job": job.spec | {"path": str(job.path)}})

    def _patrol(self) -> None:
        while not self._closed.wait(PATROL_SECONDS):
            with self._lock:
                for worker in self.workers:
                    if worker.job is not None:
                        self._enforce_limits(worker, worker.job)
                for worker in [worker for worker in self.workers if worker.job is None][1:]:
                    if monotonic() - worker.idle_since > IDLE_SECONDS:
                        self.workers.remove(worker)
                        worker.dismiss()

    def _enforce_limits(self, worker: Worker, job: Job) -> None:
        now, limits = monotonic(), job.limits
        if limits.memory_mb is not None and worker.memory_mb() > limits.memory_mb:
            worker.kill(f"The run passed this server's memory limit of {limits.memory_mb:,} MB.")
        elif "stop" in job.orders:
            if now - job.ordered > STOP_GRACE_SECONDS:
                worker.kill(job.orders["stop"])
        elif limits.seconds is not None and now - job.started > limits.seconds:
            reason = f"The run reached this server's time limit of {limits.seconds:g} s."
            self.order(job.path, stop=reason)
        elif job.orders.get("paused"):
            others_wait = any(waiting.owner != job.owner for waiting in self.queue())
            if now - (job.ordered if others_wait else job.seen) > PAUSE_GRACE_SECONDS:
                reason = "It was paused for long, so its worker was freed. Continue picks it up."
                self.order(job.path, stop=reason)
