"""What lies next to one option: steps along the front, and exchange rates."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from frontlab.decide.choose import TIE, Chooser
from frontlab.decide.dominance import Senses
from frontlab.errors import FrontlabError

_DENSE = 50  # On a front with more rows, the very next one differs by little but noise.
_STRIDE = 0.02


@dataclass(frozen=True)
class Rate:
    """One unit better in the objective `gain` is `price` units worse in the objective `pay`.

    With `others_fixed` the other objectives stay as they are. Without it the rate is that of
    the step to the next better option, where they all move, and a negative price is a further
    gain. `reach` is about the largest gain that the rate can be trusted for.
    """

    gain: int
    pay: int
    price: float
    others_fixed: bool
    reach: float


def _place(front: Chooser, row: int) -> int:
    places = np.flatnonzero(front.rows == row)
    if not len(places):
        raise FrontlabError(f"Row {row} is not on the front.")
    return int(places[0])


def _next_better(front: Chooser, place: int, objective: int) -> int | None:
    change = front.z - front.z[place]
    better = change[:, objective] < -TIE
    clearly = change[:, objective] < -_STRIDE - TIE
    candidates = np.flatnonzero(clearly if len(change) > _DENSE and clearly.any() else better)
    if not len(candidates):
        return None
    distance = np.linalg.norm(change[candidates], axis=1)
    return int(candidates[np.argmax(distance <= distance.min() + TIE)])


def step_on(front: Chooser, row: int, objective: int) -> int | None:
    if objective not in range(front.count):
        raise FrontlabError(f"The objective must be an index from 0 to {front.count - 1}.")
    place = _next_better(front, _place(front, row), objective)
    return None if place is None else int(front.rows[place])


def _normal(front: Chooser, place: int) -> np.ndarray | None:
    """The normal of a plane through the nearest rows, if they lie on one that trades off."""
    z = front.z[:, front.varies]
    count = 5 * z.shape[1]
    if z.shape[1] < 3 or len(z) < count:
        return None
    near = z[np.argpartition(((z - z[place]) ** 2).sum(axis=1), count - 1)[:count]]
    _, widths, directions = np.linalg.svd(near - near.mean(axis=0), full_matrices=False)
    normal = directions[-1] * np.sign(directions[-1].sum())
    is_flat = widths[-1] < 0.3 * widths[-2] and widths[-2] > 0.1 * widths[0]
    if not is_flat or normal.min() < 0.02:
        return None
    full = np.zeros(front.count)
    full[front.varies] = normal
    return full


def rates_on(front: Chooser, row: int) -> list[Rate]:
    place = _place(front, row)
    normal = _normal(front, place)
    others_fixed = normal is not None or bool(front.varies.sum() == 2)
    rates = []
    for gain in np.flatnonzero(front.varies).tolist():
        better = _next_better(front, place, gain)
        if better is None:
            continue
        change = front.z[better] - front.z[place]
        # Between far-apart options there is nothing to interpolate, let alone beyond them.
        share = -change[gain] * (5 if len(front.z) > _DENSE else 1)
        reach = float(min(share, 0.25) * front.span[gain])
        for pay in np.flatnonzero(front.varies).tolist():
            slope = -change[pay] / change[gain] if normal is None else normal[gain] / normal[pay]
            if pay != gain and abs(slope) > TIE:
                price = float(slope * front.span[pay] / front.span[gain])
                rates.append(Rate(gain, pay, price, others_fixed, reach))
    return rates


def step(f: ArrayLike, row: int, objective: int, maximize: Senses = None) -> int | None:
    """The nearest nondominated row that is better in `objective`, if there is one.

    >>> step([[0, 10], [4, 4], [10, 0]], row=2, objective=0)
    1
    """
    return step_on(Chooser(f, maximize), row, objective)


def exchange_rates(f: ArrayLike, row: int, maximize: Senses = None) -> list[Rate]:
    """What improving each objective costs in the others, near this row of the front.

    >>> [(r.gain, r.pay, round(r.price, 3)) for r in exchange_rates([[0, 10], [4, 4], [10, 0]], 1)]
    [(0, 1, 1.5), (1, 0, 1.5)]
    """
    return rates_on(Chooser(f, maximize), row)
