"""Start points."""

import numpy as np

from frontlab.arrays import Floats, Ints
from frontlab.engine import Evaluator, Move
from frontlab.engine.ledger import Halt

START_MOVE = Move(1, "the run begins with {trials:point}, and the list keeps {size}.")

# How far from its one bound, or from 0, an unbounded variable is sampled.
_REACH = 10.0
_RESCUE_POINTS = 500


def window(ev: Evaluator) -> tuple[Floats, Floats]:
    """The box, with a finite stand-in for each missing bound."""
    anchor = np.clip(np.zeros(ev.n) if ev.start is None else ev.start[0], ev.lower, ev.upper)
    return (
        np.where(np.isfinite(ev.lower), ev.lower, anchor - _REACH),
        np.where(np.isfinite(ev.upper), ev.upper, anchor + _REACH),
    )


def centroid(ev: Evaluator) -> Floats:
    """The centre of the box, or the problem's own start, as rows."""
    return np.mean(window(ev), axis=0)[None] if ev.start is None else ev.start


def line(ev: Evaluator) -> Floats:
    """n points on the diagonal of the box."""
    lower, upper = window(ev)
    shares = np.arange(ev.n) / (ev.n - 1) if ev.n > 1 else np.array([0.5])
    return lower + shares[:, None] * (upper - lower)


def latin_hypercube(ev: Evaluator, count: int) -> Floats:
    lower, upper = window(ev)
    # Half a unit more on each side gives an integer's end values their full share.
    lower, upper = lower - ev.integer / 2, upper + ev.integer / 2
    strata = ev.rng.permuted(np.tile(np.arange(count), (ev.n, 1)), axis=1).T
    return lower + (strata + ev.rng.random((count, ev.n))) / count * (upper - lower)


def start_points(ev: Evaluator, start: str | list[list[float]]) -> Floats:
    """The rows that a `start` option stands for."""
    if not isinstance(start, str):
        return ev.space.from_user(np.array(start))
    if start == "random":
        return latin_hypercube(ev, ev.n)
    rules = {"centroid": centroid, "line": line}
    return np.vstack([rules[rule](ev) for rule in start.split("+")])


def evaluate_start(ev: Evaluator, points: Floats) -> Ints:
    """The distinct ids of the points that have values. If none has, random ones are tried."""
    ids = ev.evaluate(points)
    while ev.failed[ids].all():
        if len(ev.trials) >= len(points) + _RESCUE_POINTS:
            raise Halt("failed", "No start point could be evaluated.")
        ids = ev.evaluate(latin_hypercube(ev, 10))
    return np.array(list(dict.fromkeys(ids[~ev.failed[ids]].tolist())))
