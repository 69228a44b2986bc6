"""A chart of the Pareto set, drawn from the points that the axis searches have finished.

Often a few *position* variables move a point along the front, and the rest only towards it.
Then the rest are a function of the position, which can be interpolated.
"""

from contextlib import suppress

import numpy as np

from frontlab.arrays import Floats, Ints, Mask
from frontlab.engine import Step
from frontlab.solvers.auto.filling import CANDIDATES, most_promising
from frontlab.solvers.auto.geometry import distances
from frontlab.solvers.auto.scene import Scene, Steps

# A variable is a position if more than this share of its changes trade one objective for another.
_TRADES = 0.1
_MOST_ANCHORS = 80
_RIDGE = 1e-9


class Chart:
    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._trades, self._changes = np.zeros(scene.n), np.zeros(scene.n)
        #: The finished points, oldest first.
        self.anchors: list[int] = []

    def learn(self, axes: Ints, ids: Ints) -> None:
        """Count trade-offs among points that differ in one variable: one column of ids each."""
        z = self._scene.z(ids)
        change = z[:, None] - z
        worse, better = change.max(axis=3) > 1e-9, change.min(axis=3) < -1e-9
        self._trades[axes] += (worse & better).sum(axis=(0, 1))
        self._changes[axes] += (worse | better).sum(axis=(0, 1))

    @property
    def position(self) -> Mask:
        return self._trades > _TRADES * self._changes

    @property
    def separates(self) -> bool:
        """Whether there are variables of both kinds, and few enough positions to chart."""
        return 0 < self.position.sum() < min(self._scene.n, 2 * self._scene.m + 1)

    @property
    def drawn(self) -> bool:
        return self.separates and bool(self.anchors)

    def unvisited(self) -> Floats:
        """A guess at the Pareto-optimal point for a position far from all finished ones."""
        places = self._random_places(30)
        visited = self._scene.u(np.array(self.anchors[-2 * _MOST_ANCHORS :]))[:, self.position]
        farthest = distances(places, visited).min(axis=1).argmax()
        return self._predict(places[[farthest]])[0][0]

    def sample(self, scene: Scene) -> Steps:
        """Try the interpolated points whose interpolated values lie in holes of the list."""
        if not self.drawn or not len(scene.ev.list):
            return
        points, z = self._predict(self._random_places(CANDIDATES * scene.batch))
        chosen = most_promising(scene, z)
        # The spline misses pieces of front that lie between its anchors, so a third are random.
        chosen[::3] = np.arange(len(chosen[::3]))
        scene.evaluate(points[chosen])
        yield Step("chart", scalars={"positions": int(self.position.sum())})

    def _random_places(self, count: int) -> Floats:
        """Some lie exactly on a bound, where the edges of the front often are."""
        scene, position = self._scene, self.position
        places = scene.rng.uniform(-0.05, 1.05, (count, position.sum()))
        return np.clip(places, scene.lower[position], scene.upper[position])

    def _predict(self, places: Floats) -> tuple[Floats, Floats]:
        """The variables and the scaled objectives at each of these positions."""
        scene, anchors = self._scene, self._best_anchors()
        u = scene.u(anchors)
        rows = spline(u[:, self.position], np.hstack([u, scene.z(anchors)]), places)
        points = rows[:, : scene.n]
        points[:, self.position] = places
        return points, rows[:, scene.n :]

    def _best_anchors(self) -> Ints:
        """The recent anchors, less those that a better one stands close to."""
        scene, anchors = self._scene, np.unique(self.anchors[-_MOST_ANCHORS:])
        rank = np.argsort(np.lexsort((scene.z(anchors).sum(axis=1), scene.violation(anchors))))
        knots = scene.u(anchors)[:, self.position]
        close = distances(knots, knots) < 0.3 / len(anchors) ** (1 / knots.shape[1])
        return anchors[~(close & (rank < rank[:, None])).any(axis=1)]


def spline(knots: Floats, values: Floats, places: Floats) -> Floats:
    """The natural cubic spline through the knots, or the nearest one's values if they are few."""

    def basis(at: Floats) -> Floats:
        return np.hstack([distances(at, knots) ** 3, np.ones((len(at), 1)), at])

    count, linear = len(knots), 1 + knots.shape[1]
    if count > linear + 1:
        system = np.diag(np.repeat([_RIDGE, -_RIDGE], [count, linear]))
        system[:count] += basis(knots)
        system[count:, :count] = system[:count, count:].T
        with suppress(np.linalg.LinAlgError):
            return basis(places) @ np.linalg.solve(system, np.pad(values, ((0, linear), (0, 0))))
    return values[distances(places, knots).argmin(axis=1)]
