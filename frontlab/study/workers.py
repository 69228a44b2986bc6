"""Where a study's runs happen: worker processes on this machine, or a Dask cluster.

`ProcessPoolExecutor` does not serve. One crash breaks its whole pool, it cannot stop a run, and
each child imports the main script again, which under `panel serve` is all of Panel.
"""

import os
import pickle
import subprocess
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any

from frontlab.errors import FrontlabError
from frontlab.processes import start_worker

CONNECT_SECONDS = 10
#: Exit statuses of a worker that ends itself.
OVER_TIME, OVER_MEMORY = 75, 76


class WorkerLost(FrontlabError):
    """A worker process ended in the middle of a call."""


class Workers(Executor):
    """Each of `jobs` threads feeds a process of its own, and replaces it if it dies.

    A call that passes `seconds` or `memory_mb` loses its process.
    """

    def __init__(
        self, jobs: int, *, seconds: float | None = None, memory_mb: int | None = None
    ) -> None:
        self._seconds, self._memory_mb = seconds, memory_mb
        self._threads = ThreadPoolExecutor(jobs, thread_name_prefix="frontlab-study")
        self._processes: dict[int, subprocess.Popen[bytes]] = {}
        self._lock = threading.Lock()
        self._closed = False

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return self._threads.submit(self._call, pickle.dumps((fn, args, kwargs)))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """With `cancel_futures`, the calls under way are abandoned too."""
        self._threads.shutdown(wait and not cancel_futures, cancel_futures=cancel_futures)
        with self._lock:
            self._closed = True
            processes, self._processes = list(self._processes.values()), {}
        for process in processes:
            _end(process)

    def __exit__(self, *exception: object) -> None:
        self.shutdown(cancel_futures=True)

    def _call(self, request: bytes, last_try: bool = False) -> Any:
        process = self._own_process()
        assert process.stdin and process.stdout
        try:
            pickle.dump(request, process.stdin)
            process.stdin.flush()
            succeeded, value = pickle.load(process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            with suppress(subprocess.TimeoutExpired):
                process.wait(1)  # Or the status would be that of the kill below.
            _end(process)
            if last_try or process.returncode in (OVER_TIME, OVER_MEMORY):
                raise WorkerLost(self._cause(process.returncode)) from None
            # It may have been killed from outside, through no fault of the call's.
            return self._call(request, last_try=True)
        if succeeded:
            return value
        raise value

    def _cause(self, status: int) -> str:
        if status == OVER_TIME and self._seconds:
            return f"It passed the time limit of {self._seconds:g} s."
        if status == OVER_MEMORY and self._memory_mb:
            return f"It passed the memory limit of {self._memory_mb:,} MB."
        return f"The worker process died (exit status {status})."

    def _own_process(self) -> "subprocess.Popen[bytes]":
        with self._lock:
            if self._closed:
                raise WorkerLost("The study was stopped.")
            process = self._processes.get(threading.get_ident())
            if process is None or process.poll() is not None:
                limits = [str(limit or "inf") for limit in (self._seconds, self._memory_mb)]
                process = start_worker("frontlab.study.worker", *limits)
                self._processes[threading.get_ident()] = process
            return process


def cores() -> int:
    """How many this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _end(process: "subprocess.Popen[bytes]") -> None:
    process.kill()
    process.wait()
    for pipe in filter(None, (process.stdin, process.stdout)):
        with suppress(OSError):
            pipe.close()


@contextmanager
def cluster(scheduler: str) -> Iterator[Executor]:
    """The executor of a running Dask scheduler."""
    try:
        from distributed import Client
    except ImportError:
        raise FrontlabError("A scheduler needs Dask: pip install 'frontlab[dask]'.") from None
    try:
        client = Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise FrontlabError(f"Cannot reach a Dask scheduler at {scheduler}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=6 * CONNECT_SECONDS)
        except TimeoutError:
            raise FrontlabError(f"The Dask scheduler at {scheduler} has no workers.") from None
        yield client.get_executor(pure=False)
