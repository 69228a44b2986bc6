"""One run of a study, as it happens in a worker."""

import time

import numpy as np

from frontlab.engine import Run
from frontlab.errors import FrontlabError
from frontlab.metrics.curves import improvements
from frontlab.problem.outline import label
from frontlab.solving import begin
from frontlab.study.model import Task
from frontlab.study.results import Result
from frontlab.study.sources import build


def perform(task: Task) -> Result:
    """Never raises: whatever goes wrong is this run's result."""
    began = time.perf_counter()
    try:
        run = begin(
            build(task.problem, task.noise),
            task.solver,
            task.options,
            max_evals=task.max_evals,
            seed=task.seed,
            max_seconds=task.max_seconds,
        ).complete(None)
        if run.status not in ("budget", "time", "converged"):
            raise FrontlabError(run.stop_reason)
        return _condensed(run, time.perf_counter() - began)
    except Exception as error:
        kind = "" if isinstance(error, FrontlabError) else f"{type(error).__name__}: "
        return Result(error=f"{kind}{error}"[:500], seconds=time.perf_counter() - began)


def _condensed(run: Run, seconds: float) -> Result:
    feasible, ids = run.feasible(), np.arange(len(run.log))
    in_front = np.isin(ids, run.front_ids())
    in_list = np.isin(ids, run.list_ids(len(run.steps))) & feasible
    seen = np.where(feasible[:, None], run.observed() * run.outline.signs, np.nan)
    kept = improvements(seen) | in_front | in_list
    words = run.record.progress.words
    moves, counts = np.unique(run.steps["move"], return_counts=True)
    return Result(
        f=run.log["f"][kept],
        spent=run.log["cost"][kept],
        in_front=in_front[kept],
        in_list=in_list[kept],
        objectives=[label(objective) for objective in run.outline.objectives],
        maximize=run.outline.maximize.tolist(),
        variables=len(run.outline.variables),
        evaluations=run.evaluations,
        seconds=seconds,
        stop_reason=run.stop_reason,
        moves={words[move]: int(count) for move, count in zip(moves, counts, strict=True)},
    )
