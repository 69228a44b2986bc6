"""The box in objective space that gives every objective the same scale."""

from dataclasses import dataclass

import numpy as np

from frontlab.arrays import Floats, Ints
from frontlab.engine.nondominated import nondominated_rows

# A point that gives up 1 to gain less than this is an outlier, and does not stretch the frame.
FLATTEST_TRADE = 0.003
_NOTICEABLE = 0.05


@dataclass(frozen=True)
class Frame:
    ideal: Floats
    extent: Floats

    def __call__(self, f: Floats) -> Floats:
        """The values scaled so that the front spans 0 to 1."""
        return (f - self.ideal) / self.extent

    def resembles(self, other: "Frame") -> bool:
        corners = self(np.array([other.ideal, other.ideal + other.extent]))
        return bool(np.abs(corners - [[0], [1]]).max() < _NOTICEABLE)


def frame_of(front: Floats, others: Floats) -> Frame:
    """The frame of a front. Where the front has no width, `others` lend theirs."""
    fallback = np.median(np.abs(others - front.min(axis=0)), axis=0)
    fallback = np.where(fallback > 0, fallback, 1.0)
    for _ in range(2):
        kept = front[_reasonable(front / _extent(front, fallback))]
        if len(kept) == len(front):
            break
        front = kept
    return Frame(front.min(axis=0), _extent(front, fallback))


def _extent(front: Floats, fallback: Floats) -> Floats:
    extent = np.ptp(front, axis=0)
    return np.where(extent > 1e-9 * fallback, extent, fallback)


def _reasonable(z: Floats) -> Ints:
    z = z - z.min(axis=0)
    return nondominated_rows(z + FLATTEST_TRADE * z.sum(axis=1, keepdims=True))
