"""The evolutionary moves: each draws one batch of children from the list and the population."""

import numpy as np

from frontlab.arrays import Floats, Ints
from frontlab.engine import Step
from frontlab.solvers.auto.geometry import distances
from frontlab.solvers.auto.scene import Scene, Steps


def crossover(scene: Scene) -> Steps:
    """Simulated binary crossover and polynomial mutation, as in NSGA-II."""
    rng, parents = scene.rng, _parents(scene)
    first, second = scene.u(parents), scene.u(_parents(scene))
    draw = rng.random(first.shape)
    spread = np.where(draw < 0.5, 2 * draw, 0.5 / (1 - draw)) ** (1 / 16)
    blend = (first + second + spread * _signs(scene, first) * (first - second)) / 2
    children = np.where(rng.random(first.shape) < 0.5, blend, first)
    jumps = np.maximum(1 - rng.random(first.shape) ** (1 / 21), scene.grain) * _signs(scene, first)
    children += jumps * (rng.random(first.shape) < min(0.5, 1 / scene.n))
    scene.evaluate(children, parents)
    yield Step("crossover")


def differential(scene: Scene) -> Steps:
    """Add to a point the difference of two members of the population, often its neighbours."""
    rng, parents = scene.rng, _parents(scene)
    base, pool = scene.u(parents), scene.u(scene.population.members)
    count, rows = len(parents), np.arange(len(parents))
    by_distance = np.argsort(distances(base, pool), axis=1)
    reach = np.where(rng.random(count) < 0.7, min(8, len(pool)), len(pool))
    first = rng.integers(reach)
    second = (first + 1 + rng.integers(np.maximum(reach - 1, 1))) % reach
    steps = pool[by_distance[rows, first]] - pool[by_distance[rows, second]]
    steps *= rng.uniform(0.2, 1.0, (count, 1))
    changed = rng.random(base.shape) < rng.choice([0.3, 1.0, 1.0], (count, 1))
    changed[rows, rng.integers(scene.n, size=count)] = True
    scene.evaluate(base + steps * changed, parents)
    yield Step("differential")


class Mutation:
    """Change one variable, more often one whose changes have been entering the list."""

    def __init__(self, scene: Scene) -> None:
        self._tried, self._entered = np.ones(scene.n), np.ones(scene.n)

    def __call__(self, scene: Scene) -> Steps:
        ev, parents = scene.ev, scene.leaders(scene.batch)
        rates = self._entered / self._tried
        chances = rates + 0.3 * rates.mean()
        columns = scene.rng.choice(scene.n, len(parents), p=chances / chances.sum())
        children, rows = scene.u(parents), np.arange(len(parents))
        children[rows, columns] = _changed(scene, children[rows, columns], scene.grain[columns])
        known = len(ev)
        ids = scene.evaluate(children, parents)
        yield Step("mutation")
        kept = [point >= known and point in ev.list for point in ids.tolist()]
        self._tried = 0.95 * self._tried + np.bincount(columns, minlength=scene.n) + 0.05
        self._entered = 0.95 * self._entered + np.bincount(columns, kept, scene.n) + 0.01


def _changed(scene: Scene, values: Floats, grain: Floats) -> Floats:
    rng, count = scene.rng, len(values)
    # Steps of every scale, and now and then a value from anywhere.
    steps = np.maximum(10 ** rng.uniform(-2.5, 0, count), grain) * _signs(scene, values)
    # From a bound, only inwards.
    steps = np.where((values == 0) | (values == 1), np.abs(steps) * (1 - 2 * values), steps)
    return np.where(rng.random(count) < 0.3, rng.random(count), values + steps)


def _parents(scene: Scene) -> Ints:
    count = scene.batch
    from_list = scene.rng.random(count) < 0.5
    return np.where(from_list, scene.leaders(count), scene.population.draw(count))


def _signs(scene: Scene, like: Floats) -> Floats:
    return np.where(scene.rng.random(like.shape) < 0.5, -1.0, 1.0)
