"""Distances, and choosing points that lie apart."""

import numpy as np

from frontlab.arrays import Floats, Ints


def distances(a: Floats, b: Floats) -> Floats:
    """From each row of a to each row of b."""
    a, b = a - b[0], b - b[0]
    squares = (a**2).sum(axis=1)[:, None] + (b**2).sum(axis=1) - 2 * a @ b.T
    return np.sqrt(np.maximum(squares, 0.0))


def spread_on_simplex(m: int, count: int, rng: np.random.Generator) -> Floats:
    """The corners of the simplex, then each point as far as possible from those before it."""
    pool = np.vstack([np.eye(m), rng.dirichlet(np.full(m, 0.7), 10 * count)])
    nearest = np.full(len(pool), np.inf)
    chosen: list[int] = []
    for number in range(max(count, m)):
        chosen.append(number if number < m else int(nearest.argmax()))
        np.minimum(nearest, ((pool - pool[chosen[-1]]) ** 2).sum(axis=1), out=nearest)
    return pool[chosen]


def spaced_rows(z: Floats, most: int) -> Ints:
    """The first row in each cell of the finest grid that leaves no more than `most`."""
    # Irrational weights turn a cell's indices into one number of its own.
    weights, cell = np.sqrt(np.arange(z.shape[1]) + np.pi), 0.002
    while len(rows := np.unique(np.trunc(z / cell) @ weights, return_index=True)[1]) > most:
        cell *= 1.25
    return rows
