"""The box in objective space that gives every objective the same scale."""

from dataclasses import dataclass

import numpy as np

from frontlab.arrays import Floats

# A point that gives up 1 to gain less than this is an outlier, and does not stretch the frame.
_FLATTEST_TRADE = 0.003
# A front of a few close points is probably incomplete, so the frame is never narrower than this
# share of the population's usual distance from it.
_NARROWEST = 0.3
_NOTICEABLE = 0.05
_FAR = 1e30


@dataclass(frozen=True)
class Frame:
    ideal: Floats
    extent: Floats

    @classmethod
    def around(cls, front: Floats, population: Floats) -> "Frame":
        usual = np.median(np.abs(population - front.min(axis=0)), axis=0)
        usual = np.where(usual > 0, usual, 1.0)
        kept = front
        # Outliers distort the scale by which they are judged, so all points are judged again.
        for _ in range(2):
            kept = _without_outliers(front, cls(kept.min(axis=0), _extent(kept, usual)))
            if len(kept) == len(front):
                break
        return cls(kept.min(axis=0), np.maximum(_extent(kept, usual), _NARROWEST * usual))

    def __call__(self, f: Floats) -> Floats:
        """The values scaled so that the front spans 0 to 1. They are always finite."""
        return bounded((f - self.ideal) / self.extent)

    def resembles(self, other: "Frame") -> bool:
        corners = self(np.array([other.ideal, other.ideal + other.extent]))
        return bool(np.abs(corners - [[0], [1]]).max() < _NOTICEABLE)


def bounded(z: Floats) -> Floats:
    return np.fmax(np.fmin(z, _FAR), -_FAR)


def _extent(front: Floats, usual: Floats) -> Floats:
    extent = np.ptp(front, axis=0)
    return np.where(extent > 1e-9 * usual, extent, usual)


def _without_outliers(front: Floats, frame: Frame) -> Floats:
    import moocore

    z = frame(front)
    return front[moocore.is_nondominated(z + _FLATTEST_TRADE * z.sum(axis=1, keepdims=True))]
