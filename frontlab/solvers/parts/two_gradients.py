"""Descent directions for two gradients, exactly, through the one weight that the dual has."""

import numpy as np

from frontlab.arrays import Floats


def vertex(gradient: Floats, lower: Floats, upper: Floats) -> Floats:
    """The v in the box that minimises gradient·v, and stays at 0 where it makes no difference."""
    return np.where(gradient > 0, lower, upper) * (gradient != 0)


def linear_pair(a: Floats, b: Floats, lower: Floats, upper: Floats) -> Floats:
    """The v in the box that minimises max(a·v, b·v).

    From the best vertex for b, give up coordinates to a, cheapest first, until the slopes meet.
    """
    v = vertex(np.where(b != 0, b, a), lower, upper)
    gap = a - b
    if (excess := gap @ v) <= 0:
        return v
    disputed = (np.sign(a) * b < 0).nonzero()[0]
    disputed = disputed[(b[disputed] / -a[disputed]).argsort()]
    other = vertex(a, lower, upper)
    whole = int((gap * (v - other))[disputed].cumsum().searchsorted(excess))
    v[disputed[:whole]] = other[disputed[:whole]]
    if whole < len(disputed):
        last = disputed[whole]
        v[last] = 0.0
        v[last] = min(max(-(gap @ v) / gap[last], lower[last]), upper[last])
    return v


def quadratic_pair(a: Floats, b: Floats, lower: Floats, upper: Floats) -> Floats:
    """The v in the box that minimises max(a·v, b·v) + ½‖v‖².

    It is −(λa + (1 − λ)b) clipped to the box, and a·v − b·v falls piecewise linearly with λ.
    """
    if a @ a < b @ b:
        # The longer gradient gets the small weight, where floating point is dense.
        a, b = b, a
    gap = a - b

    def at(weight: float) -> Floats:
        return np.minimum(np.maximum(-b - weight * gap, lower), upper)

    if (above := gap @ (v := at(0.0))) <= 0:
        return v
    if (below := gap @ (v := at(1.0))) >= 0:
        return v
    with np.errstate(all="ignore"):
        kinks = np.concatenate([(-b - lower) / gap, (-b - upper) / gap])
    weights = [0.0, *sorted(kinks[(kinks > 0) & (kinks < 1)].tolist()), 1.0]
    left, right = 0, len(weights) - 1
    while right - left > 1:
        middle = (left + right) // 2
        if (excess := gap @ at(weights[middle])) > 0:
            left, above = middle, excess
        else:
            right, below = middle, excess
    share = float(above / (above - below))
    return at(weights[left] + share * (weights[right] - weights[left]))
