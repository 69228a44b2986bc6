"""Calling the user's code: the one gate for exceptions, NaN and inf."""

from collections.abc import Iterator
from concurrent.futures import Executor, as_completed
from math import isfinite
from typing import NamedTuple

from frontlab.arrays import Floats
from frontlab.errors import FrontlabError
from frontlab.problem.model import DefinitionError, Model
from frontlab.problem.outline import Constraint, Objective

_MESSAGE_LENGTH = 500


class Values(NamedTuple):
    f: Floats
    c: Floats


class Failure(NamedTuple):
    message: str
    #: The function does not fit its declaration.
    misdeclared: bool = False


Outcome = Values | Failure


def failure(error: BaseException) -> Failure:
    text = str(error) if isinstance(error, FrontlabError) else f"{type(error).__name__}: {error}"
    return Failure(text[:_MESSAGE_LENGTH], isinstance(error, DefinitionError))


def checked(f: Floats, c: Floats) -> Outcome:
    if all(map(isfinite, f.tolist() + c.tolist())):
        return Values(f, c)
    kind, position, value = next(
        (kind, position, value)
        for kind, values in (("Objective", f), ("Constraint", c))
        for position, value in enumerate(values, 1)
        if not isfinite(value)
    )
    return Failure(f"{kind} {position} is {'NaN' if value != value else value}.")


def call_one(model: Model, x: Floats) -> Outcome:
    try:
        return checked(*model.point(x))
    except (Exception, SystemExit) as error:
        return failure(error)


def call_batch(model: Model, points: Floats) -> list[Outcome]:
    try:
        f, c = model.batch(points)
    except (Exception, SystemExit) as error:
        if len(points) == 1:
            return [failure(error)]
        # One bad point must not fail its neighbours, so find it.
        return [call_batch(model, point[None])[0] for point in points]
    return list(map(checked, f, c))


def call_each(
    model: Model, points: Floats, executor: Executor | None, alone: bool
) -> Iterator[tuple[int, Outcome]]:
    """Each row's position and outcome, as soon as it is known. `alone` is for a lone trial."""
    if executor is not None and not model.cheap:
        yield from _call_in_parallel(model, points, executor)
    elif model.vectorized and not alone:
        yield from enumerate(call_batch(model, points))
    else:
        for row, x in enumerate(points):
            yield row, call_one(model, x)


def _call_in_parallel(
    model: Model, points: Floats, executor: Executor
) -> Iterator[tuple[int, Outcome]]:
    rows = {}
    try:
        for row, x in enumerate(points):
            rows[executor.submit(_call_elsewhere, model, x)] = row
        for future in as_completed(rows):
            outcome, objectives, constraints = future.result()
            if objectives and not model.objectives:
                model.objectives, model.constraints = objectives, constraints
            yield rows[future], outcome
    except Exception as error:
        raise FrontlabError(
            f"The executor could not evaluate the problem. {failure(error).message}"
        ) from error
    finally:
        for future in rows:
            future.cancel()


def _call_elsewhere(
    model: Model, x: Floats
) -> tuple[Outcome, tuple[Objective, ...], tuple[Constraint, ...]]:
    """In another process the model is a copy, so what it learns has to be sent back."""
    return call_one(model, x), model.objectives, model.constraints
