"""Small multiples of fronts, as SVG: sixty-four Bokeh figures would take seconds to draw."""

from dataclasses import dataclass

import numpy as np

from frontlab.arrays import Floats
from frontlab.ui.plots.view import ticks

#: The plotting area in the picture's own units, which are about a pixel each.
WIDTH, HEIGHT = 170, 124


@dataclass(frozen=True, eq=False)
class Frame:
    """The axes that all pictures share."""

    columns: list[int]
    lower: Floats
    upper: Floats

    @classmethod
    def around(cls, f: Floats, columns: list[int]) -> "Frame":
        points = f[:, columns] if len(f) else np.array([[0.0, 0.0], [1.0, 1.0]])
        low, high = points.min(axis=0), points.max(axis=0)
        size = np.maximum(np.abs(low), np.abs(high))
        margin = np.where(high - low > 1e-12 * size, 0.05 * (high - low), 0.1 * size + (size == 0))
        return cls(columns, low - margin, high + margin)

    def dots(self, f: Floats) -> str:
        """A path whose round caps are the points, with one for each pixel that is hit."""
        shares = (f[:, self.columns] - self.lower) / (self.upper - self.lower)
        pixels = np.rint(shares * [WIDTH, -HEIGHT] + [0, HEIGHT]).astype(int)
        inside = ((shares >= 0) & (shares <= 1)).all(axis=1)
        return "".join(f"M{x} {y}h0" for x, y in np.unique(pixels[inside], axis=0).tolist())

    def ticks(self, axis: int) -> list[tuple[float, str]]:
        """Each tick's place and text."""
        low, high = self.lower[axis], self.upper[axis]
        values = ticks(low, high, 3)
        shares = (values - low) / (high - low)
        places = HEIGHT * (1 - shares) if axis else WIDTH * shares
        return [(round(place, 1), f"{v:.5g}") for place, v in zip(places, values, strict=True)]
