"""`solve` and `resume`: from names and options to a finished run."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from math import inf
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import numpy as np

from frontlab.engine import Run, Session, Solver, load
from frontlab.engine.record import DEFAULT_BUDGET, FEASIBILITY_TOLERANCE, Setup
from frontlab.engine.runfile import run_path
from frontlab.errors import FrontlabError, nearest
from frontlab.problem import Problem, as_problem, narrowed, rebuild
from frontlab.solvers import DEFAULT_SOLVER, check_fit, get_solver
from frontlab.version import __version__

_RUN_ARGUMENTS = ("max_evals", "max_seconds", "seed", "feasibility_tolerance", "workers")
_POINTS_COMPARED = 20


def solve(
    problem: Any,
    solver: str | type[Solver] = DEFAULT_SOLVER,
    *,
    max_evals: int = DEFAULT_BUDGET,
    seed: int = 0,
    max_seconds: float | None = None,
    feasibility_tolerance: float = FEASIBILITY_TOLERANCE,
    workers: int | None = None,
    executor: Executor | None = None,
    save_to: str | Path | None = None,
    callback: Callable[[Run], object] | None = None,
    **options: Any,
) -> Run:
    """Approximate the Pareto front of a `Problem`, a library name, a file or a pymoo problem.

    `max_evals` is a hard cap. A point counts as feasible while every g ≤ `feasibility_tolerance`.
    `workers` threads, or any `executor`, evaluate a black box's batches in parallel and give the
    same run. With `save_to`, the run is saved as it goes. `callback(run)` follows each step.
    Other keywords are the solver's options. Ctrl-C ends the run and returns it.
    """
    with parallel(workers, executor) as pool:
        session = begin(
            problem,
            solver,
            options,
            max_evals=max_evals,
            seed=seed,
            feasibility_tolerance=feasibility_tolerance,
            max_seconds=max_seconds,
            executor=pool,
            save_to=save_to,
        )
        return session.complete(callback)


def resume(
    run: Run | str | Path,
    max_evals: int | None = None,
    *,
    problem: Any = None,
    max_seconds: float | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    save_to: str | Path | None = None,
    callback: Callable[[Run], object] | None = None,
) -> Run:
    """Continue a run, or a run file, up to `max_evals` in all. Gives a new run.

    The result equals a run that went straight through, and nothing is evaluated twice. A run
    file holds no code, so a Python function or an external program is passed again as `problem`.
    """
    with parallel(workers, executor) as pool:
        session = begin_again(
            run,
            max_evals,
            problem=problem,
            max_seconds=max_seconds,
            executor=pool,
            save_to=save_to,
        )
        return session.complete(callback)


def begin(
    problem: Any,
    solver: str | type[Solver] = DEFAULT_SOLVER,
    options: dict[str, Any] | None = None,
    *,
    max_evals: int = DEFAULT_BUDGET,
    seed: int = 0,
    feasibility_tolerance: float = FEASIBILITY_TOLERANCE,
    max_seconds: float | None = None,
    executor: Executor | None = None,
    save_to: str | Path | None = None,
) -> Session:
    """Check everything and give a session that has not evaluated anything yet."""
    problem = as_problem(problem)
    method = _configured(solver, options or {})
    setup = Setup(
        outline=problem.outline,
        solver=method.key,
        options=method.values,
        seed=_whole("seed", seed, least=0),
        max_evals=_whole("max_evals", max_evals, least=1),
        feasibility_tolerance=_nonnegative("feasibility_tolerance", feasibility_tolerance),
        recipe=problem.recipe,
        region=problem.region,
        noisy=problem.noise is not None,
    )
    return _session(problem, method, setup, None, max_seconds, executor, save_to)


def begin_again(
    run: Run | str | Path,
    max_evals: int | None = None,
    *,
    problem: Any = None,
    max_seconds: float | None = None,
    executor: Executor | None = None,
    save_to: str | Path | None = None,
) -> Session:
    """A session that replays `run` against its stored values and then goes on."""
    run = run if isinstance(run, Run) else load(run)
    budget = run.max_evals if max_evals is None else _whole("max_evals", max_evals, least=1)
    if budget < run.evaluations:
        raise FrontlabError(
            f"max_evals is the total budget, and this run has already used {run.evaluations:,}."
        )
    problem = problem_of(run) if problem is None else as_problem(problem)
    if run.setup.region and problem.region is None:
        problem = narrowed(problem, run.setup.region)
    _check_same_problem(run, problem)
    setup = replace(
        run.setup,
        outline=run.outline if run.outline.objectives else problem.outline,
        max_evals=budget,
        version=__version__,
    )
    method = (run.method or get_solver(run.solver))(**run.options)
    return _session(problem, method, setup, run, max_seconds, executor, save_to)


def problem_of(run: Run) -> Problem:
    if run.problem is not None:
        return run.problem
    if run.setup.recipe is None:
        raise FrontlabError(
            f"A run file holds no code, so {run.outline.name} has to be given again: "
            "pass problem=..., or --problem FILE on the command line."
        )
    return rebuild(run.setup.recipe)


@contextmanager
def parallel(workers: int | None, executor: Any) -> Iterator[Executor | None]:
    """The executor for evaluations: the caller's (or a Dask client's), new threads, or none."""
    if executor is not None:
        if workers is not None:
            raise FrontlabError("Give workers or executor, not both.")
        executor = executor.get_executor() if hasattr(executor, "get_executor") else executor
        if not isinstance(executor, Executor):
            raise FrontlabError("executor must be a concurrent.futures.Executor or a Dask client.")
        yield executor
    elif workers is None or _whole("workers", workers, least=1) == 1:
        yield None
    else:
        threads = ThreadPoolExecutor(int(workers))
        try:
            yield threads
        finally:
            threads.shutdown(wait=False, cancel_futures=True)


def _session(
    problem: Problem,
    solver: Solver,
    setup: Setup,
    previous: Run | None,
    max_seconds: float | None,
    executor: Executor | None,
    save_to: str | Path | None,
) -> Session:
    unlimited = max_seconds is None or max_seconds == inf
    return Session(
        problem,
        solver,
        setup,
        check=partial(check_fit, solver),
        previous=previous,
        executor=executor,
        max_seconds=None if unlimited else _nonnegative("max_seconds", max_seconds),
        save_to=None if save_to is None else run_path(save_to, writing=True),
    )


def _configured(solver: str | type[Solver], options: dict[str, Any]) -> Solver:
    method = solver if isinstance(solver, type) else get_solver(solver)
    declared = method.declared()
    for name in options.keys() - declared.keys():
        if name in _RUN_ARGUMENTS:
            raise FrontlabError(f"{name} is a setting of the run, not an option of {method.key}.")
        if (match := nearest(name, [*declared, *_RUN_ARGUMENTS])) in _RUN_ARGUMENTS:
            raise FrontlabError(f"Unknown {method.key} option {name!r}. Did you mean {match!r}?")
    return method(**options)


def _check_same_problem(run: Run, problem: Problem) -> None:
    stored, given = run.outline, problem.outline
    aspects = {"lower": "bounds", "upper": "bounds", "integer": "integer variables"}
    if stored.objectives and given.objectives:
        aspects |= {"maximize": "objectives", "equality": "constraints"}
    differences = [
        what
        for name, what in aspects.items()
        if not np.array_equal(getattr(stored, name), getattr(given, name))
    ]
    if run.setup.noisy != (problem.noise is not None):
        differences.append("noise settings")
    # A replay never calls the problem, so it would not notice that two are being mixed.
    if not differences and problem.model.cheap and not _gives_stored_values(run, problem):
        differences.append("values")
    if differences:
        raise FrontlabError(
            f"{given.name} is not the problem of this run: their {differences[0]} differ."
        )


def _gives_stored_values(run: Run, problem: Problem) -> bool:
    """Whether most of a sample of the log agrees: another machine may round a few differently."""
    ids = np.flatnonzero(~run.log["failed"])
    if not len(ids):
        return True
    rows = run.log.rows[ids[:: len(ids) // _POINTS_COMPARED + 1]]
    with np.errstate(all="ignore"):
        now = list(problem.model.batch(np.ascontiguousarray(rows["x"])))
    then = [rows["f"], rows["c"]]
    if problem.noise is not None:
        now.append(problem.noise.at(rows["x"], run.seed))
        then.append(rows["noise"])
    return bool(np.isclose(np.hstack(now), np.hstack(then), rtol=1e-6).all(axis=1).mean() >= 0.8)


def _is_number(value: Any) -> bool:
    if isinstance(value, bool):
        return False
    return isinstance(value, Integral) or (isinstance(value, Real) and abs(float(value)) < 2**63)


def _whole(name: str, value: Any, least: int) -> int:
    if not _is_number(value) or value != int(value) or value < least:
        raise FrontlabError(f"{name} must be a whole number ≥ {least}, not {value!r}.")
    return int(value)


def _nonnegative(name: str, value: Any) -> float:
    if not _is_number(value) or value < 0:
        raise FrontlabError(f"{name} must be a number ≥ 0, not {value!r}.")
    return float(min(value, 2**63))
