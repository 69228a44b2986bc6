"""Sharing evaluations among moves by what each has lately gained for them."""

import numpy as np

from frontlab.arrays import Floats

EVEN = 0.25
MEMORY = 0.1
SHORTEST = 100
POWER = 1.0


class Schedule:
    """Each move earns credit at the rate of its share, and the richest goes next."""

    def __init__(self, moves: int) -> None:
        self.shares: Floats = np.full(moves, 1 / moves)
        self._gains, self._costs = np.zeros(moves), np.zeros(moves)
        self._credit = np.zeros(moves)
        self._spent = 0

    def choose(self) -> int:
        return int(self._credit.argmax())

    def charge(self, move: int, cost: int) -> None:
        """Make the move wait until it has earned this many evaluations again."""
        self._credit += cost * self.shares
        self._credit[move] -= cost

    def record(self, move: int, gain: float, cost: int) -> None:
        self.charge(move, cost)
        self._spent += cost
        kept = np.exp(-cost / (SHORTEST + MEMORY * self._spent))
        self._gains *= kept
        self._costs *= kept
        self._gains[move] += gain
        self._costs[move] += cost
        rates = (self._gains / (self._costs + 1)) ** POWER
        earned = rates / rates.sum() if rates.sum() > 0 else np.full(len(rates), 1 / len(rates))
        self.shares = EVEN / len(rates) + (1 - EVEN) * earned
