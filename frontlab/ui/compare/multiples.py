"""A sweep's small multiples, as SVG: dozens of Bokeh figures would take seconds to draw."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from frontlab.arrays import Floats
from frontlab.metrics import Metric
from frontlab.ui.compare.plans import are_numbers
from frontlab.ui.compare.shelf import option_text
from frontlab.ui.plots.view import ticks

#: The plotting area in the picture's own units, which are about a pixel each.
WIDTH, HEIGHT = 170, 124
_LETTER = 6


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


class OptionAxis:
    """Places from 0 to 1: to scale for numbers, by logarithm if they span much, else evenly."""

    def __init__(self, values: Sequence[Any]) -> None:
        self.numeric = are_numbers(values) and len(values) > 1
        x = np.array(values if self.numeric else range(len(values)), dtype=float)
        if self.numeric and x.min() > 0 and x.max() > 30 * x.min():
            x = np.log(x)
        self.places = (x - x.min()) / np.ptp(x) if len(x) > 1 else np.array([0.5])
        if np.diff(self.places).min(initial=1) < 0.02:  # Such as 0, 0.001, 0.01, 0.1, 1.
            self.places = np.linspace(0, 1, len(x))


def trend(values: Sequence[Any], metric: Metric, quartiles: Floats) -> dict[str, Any]:
    """A metric against an option, in a picture's units. `quartiles` has a row for each value."""
    axis, known = OptionAxis(values), quartiles[np.isfinite(quartiles)]
    frame = Frame.around(np.column_stack([known, known]), [0, 1])
    across = WIDTH * (0.08 + 0.84 * axis.places)
    heights = HEIGHT * (frame.upper[1] - quartiles) / (frame.upper[1] - frame.lower[1])
    dots = [
        {
            "x": f"{x:.1f}",
            "y": f"{middle:.1f}",
            "bar": f"M{x:.1f} {low:.1f}V{high:.1f}" if np.isfinite(low + high) else "",
            "best": bool(best),
            "title": f"{option_text(value)}: {metric.format(median)}",
        }
        for value, x, (low, middle, high), median, best in zip(
            values, across, heights, quartiles[:, 1], metric.best(quartiles[:, 1]), strict=True
        )
        if np.isfinite(middle)
    ]
    return {
        "dots": dots,
        "line": " ".join(f"{dot['x']},{dot['y']}" for dot in dots) if axis.numeric else "",
        "across": _spaced(across, [option_text(value) for value in values]),
        "up": frame.ticks(1) if len(known) else [],
    }


def _spaced(places: Floats, texts: Sequence[str]) -> list[tuple[float, str]]:
    """The labels that fit without touching, from the left."""
    labels, free_from = [], -np.inf
    for place, text in zip(places, texts, strict=True):
        if place - (half := _LETTER * len(text) / 2 + 2) >= free_from:
            labels.append((round(place, 1), text))
            free_from = place + half
    return labels
