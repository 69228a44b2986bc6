"""Many functions of one variable, minimised side by side from their samples."""

import numpy as np

from frontlab.arrays import Floats, Mask

_SAME = 1e-12


class Profiles:
    """One column a function, one row a round of samples."""

    def __init__(self, places: Floats, merits: Floats) -> None:
        self.places, self.merits = places, merits
        self._columns = np.arange(places.shape[1])

    def extend(self, more: "Profiles") -> None:
        self.places = np.vstack([self.places, more.places])
        self.merits = np.vstack([self.merits, more.merits])

    def best(self) -> "Profiles":
        rows = self.merits.argmin(axis=0)[None]
        return Profiles(self.places[rows, self._columns], self.merits[rows, self._columns])

    def lowest(self) -> Floats:
        return self.places[self.merits.argmin(axis=0), self._columns]

    def parabola(self, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
        """Place and value of the bottom of the parabola through the best sample and two more."""
        (a, b), (rise_a, rise_b) = self._neighbours()
        curvature = (rise_a / a - rise_b / b) / (a - b)
        shift = np.where(curvature > 0, (a - rise_a / a / curvature) / 2, -2 * a)
        place = np.clip(self.lowest() + np.where(np.isfinite(shift), shift, 0.0), lower, upper)
        shift = place - self.lowest()
        return place, self.merits.min(axis=0) + shift * (rise_a / a + curvature * (shift - a))

    def kink(self) -> Floats:
        """The tip of the symmetric V through the best sample and its neighbours."""
        (a, b), (rise_a, rise_b) = self._neighbours()
        slope_a, slope_b = rise_a / np.abs(a), rise_b / np.abs(b)
        shift = np.where(
            slope_a > slope_b, b * (1 - slope_b / slope_a), a * (1 - slope_a / slope_b)
        )
        # With both neighbours on one side there is no V yet, so go on away from them.
        shift = np.where(a * b < 0, shift / 2, -2 * a)
        return self.lowest() + np.where(np.isfinite(shift), shift, 0.0)

    def depth(self) -> Floats:
        """How far the lower neighbour lies above the best sample: a guess at what is left."""
        return np.nan_to_num(self._neighbours()[1].min(axis=0))

    def trend(self) -> Floats:
        """The bottom of the parabola fitted to all samples."""
        usable = np.isfinite(self.merits)
        merits = np.where(usable, self.merits, 0.0)

        def along(values: Floats, term: Floats) -> Floats:
            return (values * term).sum(axis=0) / (term * term).sum(axis=0)

        # Least squares in orthogonal polynomials: 1, t, and t² less its parts along those.
        middle = along(self.places, usable * 1.0)
        t = (self.places - middle) * usable
        skew = along(t**2, t)
        square = (t**2 - along(t**2, usable * 1.0) - skew * t) * usable
        curvature = along(merits, square)
        bottom = middle + (skew - along(merits, t) / curvature) / 2
        return np.where((curvature > 0) & np.isfinite(bottom), bottom, self.lowest())

    def rippled(self) -> Mask:
        """Where the samples rise and then fall again."""
        merits = np.take_along_axis(self.merits, self.places.argsort(axis=0), axis=0)
        changes = np.diff(merits, axis=0)
        return np.asarray((np.maximum.accumulate(changes > 0) & (changes < 0)).any(axis=0))

    def _neighbours(self) -> tuple[Floats, Floats]:
        """Offsets and rises of two samples beside the best, on both sides of it if possible."""
        offsets = self.places - self.lowest()
        distances = np.where(np.abs(offsets) > _SAME, np.abs(offsets), np.inf)
        first = distances.argmin(axis=0)
        a = offsets[first, self._columns]
        distances += np.where(np.abs(offsets - a) > _SAME, 1e9 * (offsets * a > 0), np.inf)
        rows = np.array([first, distances.argmin(axis=0)])
        rises = self.merits[rows, self._columns] - self.merits.min(axis=0)
        return offsets[rows, self._columns], rises
