"""The process behind `Workers`: calls come in on standard input, answers go out."""

import os
import pickle
import signal
import sys
import time
from math import inf
from queue import SimpleQueue
from threading import Thread
from typing import BinaryIO

import psutil

from frontlab.processes import private_pipes
from frontlab.study.workers import OVER_MEMORY, OVER_TIME


class _Worker:
    def __init__(self, seconds: float, memory_mb: float) -> None:
        self.seconds, self.memory_mb = seconds, memory_mb
        self.deadline = inf
        self.waiting: SimpleQueue[bytes] = SimpleQueue()

    def serve(self) -> None:
        # Ctrl+C reaches every process of the terminal; the parent decides what happens.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        incoming, outgoing = private_pipes()
        calls, answers = os.fdopen(incoming, "rb"), os.fdopen(outgoing, "wb")
        Thread(target=self._listen, args=(calls,), daemon=True).start()
        if min(self.seconds, self.memory_mb) < inf:
            Thread(target=self._keep_limits, daemon=True).start()
        while True:
            request = self.waiting.get()
            self.deadline = time.monotonic() + self.seconds
            answer = _answer(request)
            self.deadline = inf
            answers.write(answer)
            answers.flush()

    def _listen(self, calls: BinaryIO) -> None:
        try:
            while True:
                self.waiting.put(pickle.load(calls))
        finally:
            os._exit(0)  # The parent is gone, so nobody wants the run under way.

    def _keep_limits(self) -> None:
        while time.monotonic() < self.deadline:
            if psutil.Process().memory_info().rss > self.memory_mb * 2**20:
                os._exit(OVER_MEMORY)
            time.sleep(0.2)
        os._exit(OVER_TIME)


def _answer(request: bytes) -> bytes:
    try:
        function, args, kwargs = pickle.loads(request)
        return pickle.dumps((True, function(*args, **kwargs)))
    except Exception as error:
        return pickle.dumps((False, error))


if __name__ == "__main__":
    _Worker(*map(float, sys.argv[1:])).serve()
