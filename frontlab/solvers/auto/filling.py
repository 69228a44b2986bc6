"""Filling the holes of the list with points on lines through its members."""

from collections import Counter

import numpy as np

from frontlab.arrays import Floats, Ints
from frontlab.engine import Step
from frontlab.solvers.auto.rays import REFERENCE
from frontlab.solvers.auto.scene import Scene, Steps

CANDIDATES = 5


def bisection(scene: Scene) -> Steps:
    """With two objectives, halve the gaps between neighbours that leave the most area open."""
    tries: Counter[tuple[int, int]] = Counter()
    while True:
        ids = scene.ev.list.ids
        if len(ids) < 2:
            yield None
            continue
        sides = np.diff(np.minimum(scene.frame(scene.ev.list.values), REFERENCE + 0.2), axis=0)
        areas = -sides.prod(axis=1)
        gaps = np.argsort(-areas)[: 3 * scene.batch]
        pairs = list(zip(ids[gaps].tolist(), ids[gaps + 1].tolist(), strict=True))
        # A gap that survives its tries is probably a gap of the true front.
        failures = np.array([tries[pair] for pair in pairs])
        chosen = np.argsort(-areas[gaps] / 8.0**failures)[: scene.batch]
        tries.update(pairs[row] for row in chosen)
        shares = np.where(failures[chosen], scene.rng.random(len(chosen)), 0.5)
        _evaluate_on_lines(scene, ids[gaps[chosen]], ids[gaps[chosen] + 1], shares)
        yield Step("fill")


def interpolation(scene: Scene, by_variables: bool) -> Steps:
    """Draw lines through near members, and try the places whose predicted values are loneliest."""
    from scipy.spatial import KDTree

    rng = scene.rng
    while True:
        ids = scene.ev.list.ids
        if len(ids) < 2:
            yield None
            continue
        count = scene.batch
        tree = KDTree(scene.z(ids), balanced_tree=False, compact_nodes=False)
        drawn = CANDIDATES * count
        starts = np.where(rng.random(drawn) < 0.5, scene.leaders(drawn), rng.choice(ids, drawn))
        ends = _partners(scene, starts, by_variables)
        shares = rng.uniform(0.2, 0.8, drawn)
        shares = np.where(rng.random(drawn) < 0.2, -shares, shares)
        z = scene.z(starts) + shares[:, None] * (scene.z(ends) - scene.z(starts))
        near = tree.data[tree.query(z, min(4, len(ids)), eps=0.5)[1]]
        # How far each prediction could worsen before a member dominated it.
        margin = (near - np.maximum(z, -0.02)[:, None]).max(axis=2).min(axis=1)
        chosen = np.argsort(-margin * (z.max(axis=1) < REFERENCE))[:count]
        _evaluate_on_lines(scene, starts[chosen], ends[chosen], shares[chosen])
        yield Step("interpolate" if by_variables else "fill")


def _partners(scene: Scene, starts: Ints, by_variables: bool) -> Ints:
    """For each start, the nearest member of a small random sample of the list."""
    ids = scene.ev.list.ids
    size = int(np.exp(scene.rng.uniform(np.log(20), np.log(300))))
    sample = np.concatenate([scene.leaders(size // 2), scene.rng.choice(ids, size // 2)])
    sample = np.unique(sample)
    place = scene.u if by_variables else scene.z
    here, there = place(starts), place(sample)
    distances = (here**2).sum(axis=1)[:, None] + (there**2).sum(axis=1) - 2 * here @ there.T
    distances *= scene.rng.random(distances.shape) + 0.1
    distances[starts[:, None] == sample] = np.inf
    return sample[distances.argmin(axis=1)]


def _evaluate_on_lines(scene: Scene, starts: Ints, ends: Ints, shares: Floats) -> None:
    first = scene.u(starts)
    scene.evaluate(first + shares[:, None] * (scene.u(ends) - first), starts)
