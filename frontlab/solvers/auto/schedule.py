"""Sharing evaluations among moves by what each has lately gained for them."""

import numpy as np

from frontlab.arrays import Floats

#: This part of the evaluations is shared evenly, so that no move is given up for good.
EVEN = 0.15
# The rest goes by gain per evaluation, to this power.
_GREED = 1.5
# A turn is remembered for about _MEMORY evaluations plus this share of the run so far,
_MEMORY, _MEMORY_GROWTH = 100, 0.15
# and counts half as much after each later turn of the same move.
_OWN_MEMORY = 0.5
# A move whose turns are all but forgotten is taken to be average again.
_DOUBT = 0.03
# The first gains of a run, or of a new frame, are huge and say little about the next.
_HIGHEST_RATE = 0.004
# Credit fades too, or one long turn would keep a good move out for most of a short run.
_FADE = 0.5


class Schedule:
    """Each move earns credit at the rate of its share, and the richest goes next."""

    def __init__(self, debts: list[float]) -> None:
        moves = len(debts)
        self.shares: Floats = np.full(moves, 1 / moves)
        self._gains, self._costs = np.zeros(moves), np.zeros(moves)
        self._last_costs = np.ones(moves)
        self._credit = -np.array(debts, float)
        self._spent = 0

    def choose(self) -> int:
        return int(self._credit.argmax())

    def charge(self, move: int, cost: int) -> None:
        """Make the move wait until it has earned this many evaluations again."""
        self._credit += cost * self.shares
        self._credit[move] -= cost

    def record(self, move: int, gain: float, cost: int) -> None:
        self._spent += cost
        kept = np.full(len(self.shares), np.exp(-cost / (_MEMORY + _MEMORY_GROWTH * self._spent)))
        self._credit *= kept**_FADE
        kept[move] *= _OWN_MEMORY
        self._gains *= kept
        self._costs *= kept
        self._gains[move] += min(gain, _HIGHEST_RATE * cost)
        self._costs[move] += cost
        self._last_costs[move] = cost

        average = self._gains.sum() / self._costs.sum() + 1e-300
        doubt = _DOUBT * self._last_costs
        merits = ((self._gains / average + doubt) / (self._costs + doubt)) ** _GREED
        self.shares = EVEN / len(merits) + (1 - EVEN) * merits / merits.sum()
        self.charge(move, cost)
