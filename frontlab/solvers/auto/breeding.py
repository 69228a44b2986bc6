"""The evolutionary moves: each draws one batch of children from the list and the population."""

import numpy as np

from frontlab.arrays import Floats, Ints
from frontlab.engine import Step
from frontlab.solvers.auto.scene import Scene, Steps


def crossover(scene: Scene) -> Steps:
    """Simulated binary crossover and polynomial mutation, as in NSGA-II."""
    rng = scene.rng
    while True:
        count = scene.batch
        parents = _parents(scene, count)
        first, second = scene.u(parents), scene.u(_parents(scene, count))
        draw = rng.random(first.shape)
        spread = np.where(draw < 0.5, 2 * draw, 0.5 / (1 - draw)) ** (1 / 16)
        spread *= rng.choice([-1, 1], first.shape)
        blend = (first + second + spread * (first - second)) / 2
        children = np.where(rng.random(first.shape) < 0.5, blend, first)
        jumps = (1 - rng.random(first.shape) ** (1 / 21)) * rng.choice([-1, 1], first.shape)
        children += jumps * (rng.random(first.shape) < min(0.5, 1 / scene.n))
        scene.evaluate(children, parents)
        yield Step("crossover")


def differential(scene: Scene) -> Steps:
    """Add to a point the difference of two members of the population, often its neighbours."""
    rng = scene.rng
    while True:
        count, members = scene.batch, scene.population.members
        parents = _parents(scene, count)
        base, pool = scene.u(parents), scene.u(members)
        by_distance = np.argsort((pool**2).sum(axis=1) - 2 * base @ pool.T, axis=1)
        reach = np.where(rng.random(count) < 0.7, min(8, len(pool)), len(pool))
        first = rng.integers(reach)
        second = (first + 1 + rng.integers(np.maximum(reach - 1, 1))) % reach
        rows = np.arange(count)
        steps = pool[by_distance[rows, first]] - pool[by_distance[rows, second]]
        steps *= rng.uniform(0.2, 1.0, (count, 1))
        changed = rng.random(base.shape) < rng.choice([0.3, 1.0, 1.0], (count, 1))
        changed[rows, rng.integers(scene.n, size=count)] = True
        scene.evaluate(base + steps * changed, parents)
        yield Step("differential")


def mutation(scene: Scene) -> Steps:
    """Change one variable, more often one whose changes have been entering the list."""
    rng, ev = scene.rng, scene.ev
    tried, entered = np.ones(scene.n), np.ones(scene.n)
    while True:
        count = scene.batch
        parents = scene.leaders(count)
        chances = entered / tried + 0.3 * (entered / tried).mean() + 1e-9
        columns = rng.choice(scene.n, count, p=chances / chances.sum())
        children, rows = scene.u(parents), np.arange(count)
        children[rows, columns] = _changed(scene, children[rows, columns], scene.grain[columns])
        known = len(ev)
        ids = scene.evaluate(children, parents)
        yield Step("mutation")
        kept = [point >= known and point in ev.list for point in ids.tolist()]
        tried = 0.95 * tried + np.bincount(columns, minlength=scene.n) + 0.05
        entered = 0.95 * entered + np.bincount(columns, kept, scene.n) + 0.01


def _changed(scene: Scene, values: Floats, grain: Floats) -> Floats:
    rng, count = scene.rng, len(values)
    steps = np.maximum(10 ** rng.uniform(-2.5, 0, count), grain) * rng.choice([-1, 1], count)
    return np.where(rng.random(count) < 0.3, rng.random(count), values + steps)


def _parents(scene: Scene, count: int) -> Ints:
    from_list = scene.rng.random(count) < 0.5
    return np.where(from_list, scene.leaders(count), scene.population.draw(count))
