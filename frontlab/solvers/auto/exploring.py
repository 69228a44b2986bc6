"""Finding new points: at the start, when the other moves run dry, and to finish a lattice."""

from itertools import product
from math import inf, prod

import numpy as np

from frontlab.arrays import Floats
from frontlab.engine import Evaluator, Step
from frontlab.solvers.auto.scene import Scene, Steps
from frontlab.solvers.parts.starts import centroid, latin_hypercube, window

_SAMPLE = 40
# The shortest stride of a continuous variable.
_STRIDE = 0.01


def first_points(ev: Evaluator) -> Floats:
    """The centre (or the problem's own start), two opposite corners and a Latin hypercube."""
    return np.vstack([centroid(ev), *window(ev), latin_hypercube(ev, _SAMPLE)])


class Wander:
    """Step from members in a few variables: in more, and farther, while the points are known.

    On a lattice the other moves soon repeat themselves. This one finds the nearest new points.
    """

    def __init__(self) -> None:
        self._level = 0.0

    def __call__(self, scene: Scene) -> Steps:
        rng, parents, known = scene.rng, scene.leaders(scene.batch), len(scene.ev)
        u = scene.u(parents)
        counts = rng.integers(1, 4 + int(self._level), (len(u), 1))
        changed = rng.random(u.shape).argsort(axis=1) < counts
        strides = 1 + np.floor(rng.random(u.shape) * 1.5 ** min(self._level, 100))
        strides *= rng.choice([-1, 1], u.shape) * np.where(scene.grain > 0, scene.grain, _STRIDE)
        scene.evaluate(_wrapped(scene, u + strides * changed), parents)
        mostly_new = 2 * (len(scene.ev) - known) > len(u)
        self._level = max(self._level - 0.5, 0) if mostly_new else self._level + 1
        yield Step("wander")


def _wrapped(scene: Scene, u: Floats) -> Floats:
    """Past one bound, come back in at the other: a step from a bound must not be lost."""
    around = np.mod(u + scene.grain / 2, 1 + scene.grain) - scene.grain / 2
    return np.where(np.isfinite(scene.upper - scene.lower), around, u)


def lattice_size(ev: Evaluator) -> float:
    """How many points there are: infinitely many unless all variables are bounded integers."""
    counts = ev.upper - ev.lower + 1
    return prod(counts.tolist()) if ev.integer.all() else inf


def exhaust(scene: Scene) -> Steps:
    """Evaluate every point of the lattice that is still unknown."""
    ev = scene.ev
    known = set(map(tuple, ev.x[: len(ev)].tolist()))
    axes = [np.arange(low, high + 1).tolist() for low, high in zip(ev.lower, ev.upper, strict=True)]
    rest = scene.rng.permutation([point for point in product(*axes) if point not in known])
    batch = scene.batch
    for start in range(0, len(rest), batch):
        scene.evaluate(scene.scaled(rest[start : start + batch]))
        yield Step("exhaust")
