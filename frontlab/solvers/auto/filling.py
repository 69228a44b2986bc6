"""Filling the holes of the list with points on lines through its members."""

from collections import Counter

import numpy as np

from frontlab.arrays import Floats, Ints
from frontlab.engine import Step
from frontlab.solvers.auto.frame import bounded
from frontlab.solvers.auto.geometry import distances
from frontlab.solvers.auto.rays import REFERENCE
from frontlab.solvers.auto.scene import Scene, Steps

#: How many places are considered for each one that is evaluated.
CANDIDATES = 5


class Bisection:
    """With two objectives, halve the gaps between neighbours that leave the most area open."""

    def __init__(self) -> None:
        self._tries: Counter[tuple[int, int]] = Counter()

    def __call__(self, scene: Scene) -> Steps:
        ids = scene.ev.list.ids
        if len(ids) < 2:
            return
        sides = np.diff(np.minimum(scene.frame(scene.ev.list.values), REFERENCE + 0.2), axis=0)
        areas = -sides.prod(axis=1)
        gaps = np.argsort(-areas)[: 3 * scene.batch]
        pairs = list(zip(ids[gaps].tolist(), ids[gaps + 1].tolist(), strict=True))
        # A gap that survives its tries is probably a gap of the true front.
        failures = np.array([self._tries[pair] for pair in pairs])
        chosen = np.argsort(-areas[gaps] / 8.0**failures)[: scene.batch]
        self._tries.update(pairs[row] for row in chosen)
        shares = np.where(failures[chosen], scene.rng.random(len(chosen)), 0.5)
        _evaluate_on_lines(scene, ids[gaps[chosen]], ids[gaps[chosen] + 1], shares)
        yield Step("fill")


def interpolation(scene: Scene, by_variables: bool) -> Steps:
    """Draw lines through near members, and try the places whose predicted values are loneliest."""
    rng, ids, drawn = scene.rng, scene.ev.list.ids, CANDIDATES * scene.batch
    if len(ids) < 2:
        return
    starts = np.where(rng.random(drawn) < 0.5, scene.leaders(drawn), rng.choice(ids, drawn))
    ends = _partners(scene, starts, by_variables)
    shares = rng.uniform(0.2, 0.8, drawn)
    # A fifth go the other way, past the start, which extends the front.
    shares = np.where(rng.random(drawn) < 0.2, -shares, shares)
    z = scene.z(starts) + shares[:, None] * (scene.z(ends) - scene.z(starts))
    chosen = most_promising(scene, z)
    _evaluate_on_lines(scene, starts[chosen], ends[chosen], shares[chosen])
    yield Step("interpolate" if by_variables else "fill")


def most_promising(scene: Scene, z: Floats) -> Ints:
    """A batch of the rows whose values could worsen most before a member dominated them."""
    from scipy.spatial import KDTree

    z, members = bounded(z), scene.frame(scene.ev.list.values)
    tree = KDTree(members, balanced_tree=False, compact_nodes=False)
    near = members[tree.query(z, np.arange(min(4, len(members))) + 1, eps=0.5)[1]]
    margin = (near - np.maximum(z, -0.02)[:, None]).max(axis=2).min(axis=1)
    return np.argsort(-margin * (z.max(axis=1) < REFERENCE))[: scene.batch]


def _partners(scene: Scene, starts: Ints, by_variables: bool) -> Ints:
    """For each start, a near member of a small random sample of the list."""
    ids = scene.ev.list.ids
    size = int(np.exp(scene.rng.uniform(np.log(20), np.log(300))))
    sample = np.concatenate([scene.leaders(size // 2), scene.rng.choice(ids, size // 2)])
    sample = np.unique(sample)
    place = scene.u if by_variables else scene.z
    apart = distances(place(starts), place(sample))
    apart *= scene.rng.uniform(0.35, 1, apart.shape)
    apart[starts[:, None] == sample] = np.inf
    return sample[apart.argmin(axis=1)]


def _evaluate_on_lines(scene: Scene, starts: Ints, ends: Ints, shares: Floats) -> None:
    first = scene.u(starts)
    scene.evaluate(first + shares[:, None] * (scene.u(ends) - first), starts)
