"""Looking at the whole box: at the start, when the moves run dry, and to finish a lattice."""

from collections.abc import Iterator
from itertools import product
from math import inf, prod

import numpy as np

from frontlab.arrays import Floats
from frontlab.engine import Evaluator, Step
from frontlab.solvers.auto.scene import Scene
from frontlab.solvers.parts.starts import centroid, latin_hypercube, window

_SAMPLE = 40


def first_points(ev: Evaluator) -> Floats:
    """The centre (or the problem's own start), two opposite corners and a Latin hypercube."""
    return np.vstack([centroid(ev), *window(ev), latin_hypercube(ev, _SAMPLE)])


def explore(scene: Scene) -> Step:
    scene.evaluate(scene.scaled(latin_hypercube(scene.ev, scene.batch)))
    scene.absorb()
    return Step("explore")


def lattice_size(ev: Evaluator) -> float:
    """How many points there are: infinitely many unless all variables are bounded integers."""
    counts = ev.upper - ev.lower + 1
    return prod(counts.tolist()) if ev.integer.all() else inf


def exhaust(scene: Scene) -> Iterator[Step]:
    """Evaluate every point of the lattice that is still unknown."""
    ev = scene.ev
    known = set(map(tuple, ev.x[: len(ev)].tolist()))
    axes = [np.arange(low, high + 1).tolist() for low, high in zip(ev.lower, ev.upper, strict=True)]
    rest = scene.rng.permutation([point for point in product(*axes) if point not in known])
    batch = scene.batch
    for start in range(0, len(rest), batch):
        scene.evaluate(scene.scaled(rest[start : start + batch]))
        scene.absorb()
        yield Step("exhaust")
