"""The one formula behind exact penalties, augmented Lagrangians and the barrier."""

from dataclasses import dataclass

import numpy as np

from frontlab.arrays import Floats


@dataclass(frozen=True)
class Penalty:
    """Adds Σ weight · max(0, g + shift)^power to every objective. Power 0 is the barrier."""

    weights: Floats
    shifts: Floats
    power: int

    @classmethod
    def exact(cls, epsilon: Floats) -> "Penalty":
        return cls(1 / epsilon, np.zeros(len(epsilon)), 1)

    @classmethod
    def augmented(cls, tau: float, multipliers: Floats) -> "Penalty":
        return cls(np.full(len(multipliers), tau / 2), multipliers / tau, 2)

    @classmethod
    def barrier(cls, constraints: int, tolerance: float) -> "Penalty":
        return cls(np.ones(constraints), np.full(constraints, -tolerance), 0)

    def __call__(self, g: Floats) -> Floats:
        """The amount for one point, or for each row."""
        excess = np.maximum(g + self.shifts, 0.0)
        if self.power == 0:
            return np.where(excess.any(axis=-1), np.inf, 0.0)
        amount: Floats = np.add.reduce(self.weights * excess**self.power, axis=-1)
        return amount
