"""A worker process: runs one job after another, as JSON lines on its standard input say.

Results never pass through the pipes. They go to the run's file, where any tab can follow them.
"""

import json
import os
import signal
import traceback
from importlib import import_module
from pathlib import Path
from queue import SimpleQueue
from threading import Thread
from time import sleep
from typing import IO, Any

from frontlab.engine import Session, load
from frontlab.errors import FrontlabError
from frontlab.problem import Catalogue
from frontlab.processes import private_pipes
from frontlab.solvers import registry
from frontlab.solving import begin, begin_again
from frontlab.ui.hosting.pacing import Control

_Job = tuple[dict[str, Any], Control]
_GRACE_SECONDS = 5


def main() -> None:
    # Ctrl-C reaches every process of the terminal; the server decides what happens.
    signal.signal(signal.SIGINT, lambda *_: None)
    incoming, outgoing = private_pipes()
    orders, replies = os.fdopen(incoming), os.fdopen(outgoing, "w")
    jobs: SimpleQueue[_Job | None] = SimpleQueue()
    Thread(target=_listen, args=(orders, jobs), daemon=True).start()
    # Warm up: the first run should wait for no import.
    registry()
    import_module("moocore")
    while (job := jobs.get()) is not None:
        error = _attempt(*job)
        try:
            print(json.dumps({"error": error}), file=replies, flush=True)
        except OSError:
            return


def _listen(orders: IO[str], jobs: "SimpleQueue[_Job | None]") -> None:
    control = Control()
    for line in orders:
        order = json.loads(line)
        if (job := order.pop("job", None)) is not None:
            control = Control()
        control.order(**order)
        if job is not None:
            jobs.put((job, control))
    control.order(stop="The server was shut down.")
    jobs.put(None)
    sleep(_GRACE_SECONDS)
    # An evaluation hangs. The journal has everything before it.
    os._exit(1)


def _attempt(job: dict[str, Any], control: Control) -> str:
    session = None
    try:
        session = _session(job)
        control.drive(session)
    except FrontlabError as error:
        if session is not None:
            session.abandon(str(error))
        return str(error)
    except Exception as error:
        traceback.print_exc()
        return f"The run failed: {error!r}."
    return ""


def _session(job: dict[str, Any]) -> Session:
    # Code comes only from the folders of whoever started the server.
    path, catalogue = Path(job["path"]), Catalogue(job["folders"])
    if "solver" in job:
        return begin(
            catalogue.recall(job["problem"], job["recipe"], job["region"]),
            job["solver"],
            job["options"],
            max_evals=job["max_evals"],
            seed=job["seed"],
            save_to=path,
        )
    run = load(path)
    problem = catalogue.recall(run.outline.name, run.setup.recipe, run.setup.region)
    return begin_again(run, job["max_evals"], problem=problem, save_to=path)


if __name__ == "__main__":
    main()
