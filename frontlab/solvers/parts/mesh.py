"""The poll sets of mesh adaptive direct search."""

import numpy as np

from frontlab.arrays import Floats, Ints
from frontlab.engine import Evaluator
from frontlab.solvers.parts.directions import completed_basis
from frontlab.solvers.parts.starts import window


class Mesh:
    """Frames are shares of each variable's range. Under a frame Δ the mesh has the size Δ²."""

    first_frame = 1 / 8

    def __init__(self, ev: Evaluator, tolerance: float) -> None:
        self._ev = ev
        lower, upper = window(ev)
        self._widths = upper - lower
        self.largest_frame = 1.0 if np.isfinite(ev.upper - ev.lower).all() else 2.0**20
        # Below a unit step, every poll of whole numbers is a draw from the same neighbours.
        all_integer = ev.integer.all()
        self._finest = self.first_frame / self._widths.max() / 4 if all_integer else tolerance

    def too_fine(self, frame: float) -> bool:
        return frame < self._finest

    def frame_between(self, centre: int, neighbours: Ints) -> float:
        """The power of two that reaches about half way to the furthest neighbour."""
        distance = (np.abs(self._ev.x[neighbours] - self._ev.x[centre]) / self._widths).max()
        return float(2 ** np.round(np.log2(distance / 2))) if distance else self.first_frame

    def poll(self, centre: int, frame: float, lucky: Floats) -> Floats:
        """Points along a random orthogonal basis and its negative, those nearest `lucky` first."""
        ev = self._ev
        normal = ev.rng.standard_normal(ev.n)
        basis = ev.rng.permutation(completed_basis(normal / np.linalg.norm(normal)))
        basis /= np.abs(basis).max(axis=1, keepdims=True)
        size = min(frame, frame**2)
        steps = np.rint(basis * frame / size) * size * self._widths
        whole = np.rint(basis * np.maximum(frame * self._widths, 1.0))
        steps = np.where(ev.integer, whole, steps)
        steps = np.concatenate([steps, -steps])
        order = np.argsort(-(steps / self._widths) @ (lucky / self._widths), kind="stable")
        points = ev.space.confine(ev.x[centre] + steps[order])
        return np.asarray(points[(points != ev.x[centre]).any(axis=1)])
