"""Polling x ± h·d, and the derivatives that come free with it."""

from dataclasses import dataclass

import numpy as np

from frontlab.arrays import Floats, Ints, Mask
from frontlab.engine import Evaluator

# Rounding must not push a point that lies on a bound out of the stencil.
_SLACK = 1e-12


@dataclass(frozen=True)
class Stencil:
    centre: int
    h: float
    #: Which of the 2n points, first all x + h·d and then all x − h·d, are in the box.
    inside: Mask
    ids: Ints
    scores: Floats


def in_box(ev: Evaluator, points: Floats) -> Mask:
    return np.asarray(((points >= ev.lower - _SLACK) & (points <= ev.upper + _SLACK)).all(axis=-1))


def random_basis(ev: Evaluator) -> Floats:
    """Orthonormal rows, uniformly distributed."""
    return np.linalg.qr(ev.rng.standard_normal((ev.n, ev.n)))[0].T


def poll(ev: Evaluator, centre: int, h: float, basis: Floats) -> Stencil:
    """Evaluate, as one batch, the stencil points that lie in the box."""
    points = ev.x[centre] + h * np.concatenate([basis, -basis])
    inside = in_box(ev, points)
    ids = ev.evaluate(points[inside], centre)
    return Stencil(centre, h, inside, ids, ev.scores(ids))


def stencil_jacobian(ev: Evaluator, stencil: Stencil) -> Floats | None:
    """Central differences of a coordinate stencil; one-sided where a side is outside or failed.

    None if both sides of some coordinate are.
    """
    sides = np.full((2 * ev.n, ev.m), np.inf)
    sides[stencil.inside] = stencil.scores
    usable = np.isfinite(sides).all(axis=1)
    spans = usable[: ev.n].astype(int) + usable[ev.n :]
    if not spans.all():
        return None
    sides[~usable] = ev.scores(stencil.centre)
    jacobian: Floats = (sides[: ev.n] - sides[ev.n :]).T / (spans * stencil.h)
    return jacobian if np.isfinite(jacobian).all() else None
