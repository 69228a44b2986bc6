"""An evolution strategy (CMA-ES) for goals that neither gradients nor the axes can follow."""

import numpy as np

from frontlab.arrays import Floats
from frontlab.engine import Step
from frontlab.solvers.auto.goals import Itinerary, precision
from frontlab.solvers.auto.scene import Scene, Steps

_GENERATIONS_A_TURN = 4
_STALLED_GENERATIONS = 12


class Strategy:
    """Follows one goal over many turns, and takes another when it stalls."""

    def __init__(self, scene: Scene) -> None:
        self._steps = _pursue_goals(scene)

    def __call__(self, scene: Scene) -> Steps:
        yield next(self._steps)


def _pursue_goals(scene: Scene) -> Steps:
    itinerary = Itinerary(scene)
    while True:
        goal, best = itinerary.next_goal()
        sigma = 10 ** scene.rng.uniform(-2, -0.7)
        cloud = Cloud(scene.u(best), sigma, scene.batch // _GENERATIONS_A_TURN)
        record, stalled = np.inf, 0
        while stalled <= _STALLED_GENERATIONS and 1e-9 < cloud.sigma < 1e6:
            centre = best
            for _ in range(_GENERATIONS_A_TURN):
                points = cloud.draw(scene.rng)
                merits = goal.merit(scene, ids := scene.evaluate(points, centre))
                outside = points - np.clip(points, scene.lower, scene.upper)
                cloud.learn(points[np.argsort(merits + (outside**2).sum(axis=1))])
                stalled += 1
                if merits.min() < record - precision(scene):
                    record, best, stalled = merits.min(), int(ids[merits.argmin()]), 0
            yield Step("strategy", centre, {"sigma": cloud.sigma})
        itinerary.visited.append(best)


class Cloud:
    """A normal distribution that learns its mean, size and shape from ranked samples."""

    def __init__(self, mean: Floats, sigma: float, count: int) -> None:
        self.mean, self.sigma, n = mean, sigma, len(mean)
        self._count = max(4 + int(3 * np.log(n)), count)
        weights = np.log((self._count + 1) / 2) - np.log(np.arange(self._count // 2) + 1)
        self._weights = weights / weights.sum()
        self._mass = mass = 1 / (self._weights**2).sum()
        self._size_rate = (mass + 2) / (n + mass + 5)
        self._path_rate = (4 + mass / n) / (n + 4 + 2 * mass / n)
        self._rank_one = 2 / ((n + 1.3) ** 2 + mass)
        self._rank_mu = min(0.9 - self._rank_one, 2 * (mass - 2 + 1 / mass) / ((n + 2) ** 2 + mass))
        self._size_path, self._path = np.zeros(n), np.zeros(n)
        self._covariance, self._root = np.eye(n), np.eye(n)

    def draw(self, rng: np.random.Generator) -> Floats:
        normal = rng.standard_normal((self._count, len(self.mean)))
        return self.mean + self.sigma * normal @ self._root.T

    def learn(self, ranked: Floats) -> None:
        steps = (ranked[: len(self._weights)] - self.mean) / self.sigma
        step, n = self._weights @ steps, len(self.mean)
        self.mean = self.mean + self.sigma * step
        whitened = np.linalg.solve(self._root, step)
        self._size_path = self._followed(self._size_path, whitened, self._size_rate)
        excess = self._size_path @ self._size_path / n - 1
        self.sigma *= float(np.exp(min(self._size_rate / (1 + self._size_rate) * excess / 2, 1)))

        self._path = self._followed(self._path, step, self._path_rate)
        self._covariance *= 1 - self._rank_one - self._rank_mu
        self._covariance += self._rank_one * np.outer(self._path, self._path)
        self._covariance += self._rank_mu * (steps.T * self._weights) @ steps
        ridge = 1e-12 * self._covariance.max() * np.eye(n)
        self._root = np.linalg.cholesky(self._covariance + ridge)

    def _followed(self, path: Floats, step: Floats, rate: float) -> Floats:
        return (1 - rate) * path + np.sqrt(rate * (2 - rate) * self._mass) * step
