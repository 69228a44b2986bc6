"""Worker processes, for the app's runs and for studies: plain modules behind two pipes."""

import os
import subprocess
import sys
from contextlib import suppress
from typing import Any

import psutil

# The workers are the parallelism; threads inside each would only fight over the cores.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def start_worker(module: str, *arguments: str, **popen: Any) -> "subprocess.Popen[Any]":
    """Run a module at a lower priority than this process, so that clicks come first."""
    process = subprocess.Popen(
        # -P: a stray numpy.py in the current folder must not be imported.
        [sys.executable, "-P", "-m", module, *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=_ONE_THREAD | dict(os.environ),
        **popen,
    )
    with suppress(psutil.Error):
        child = psutil.Process(process.pid)
        child.nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 0) or child.nice() + 5)
    return process


def private_pipes() -> tuple[int, int]:
    """In a worker: take standard input and output from where a user's code may read or print."""
    incoming, outgoing = os.dup(0), os.dup(1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return incoming, outgoing
