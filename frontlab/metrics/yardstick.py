"""The reference front, scaling and reference point that compared fronts share."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from frontlab.arrays import Floats, Mask
from frontlab.errors import FrontlabError, unknown
from frontlab.metrics import formulas
from frontlab.metrics.catalogue import get_metric
from frontlab.metrics.fronts import as_points, nondominated, signs_of, union
from frontlab.metrics.indicators import one_point

#: What is measured in units of the way from the ideal to the nadir point.
SCALINGS = {
    "hypervolume": "the hypervolume only, as in the papers",
    "all": "every metric",
    "none": "nothing",
}
DEFAULT_REF = 1.1

# Some programs write 1e308 for a failure. What overflows becomes a blank, which `compare` explains.
_quietly = np.errstate(over="ignore", invalid="ignore")

_COUNTS = {"nd_points": formulas.nd_points, "purity": formulas.purity}
_LENGTHS = {
    "gamma": formulas.gamma,
    "delta": formulas.delta,
    "gd": formulas.gd,
    "igd": formulas.igd,
    "igd_plus": formulas.igd_plus,
    "epsilon": formulas.epsilon,
}


@dataclass(frozen=True, eq=False)
class Yardstick:
    """All points are in the objectives' own units and signs. Build one with `of`."""

    reference: Floats
    ideal: Floats
    nadir: Floats
    ref_point: Floats
    signs: Floats
    scaling: str

    @classmethod
    @_quietly
    def of(
        cls,
        fronts: Iterable[ArrayLike],
        *,
        maximize: ArrayLike = False,
        reference: ArrayLike | None = None,
        scaling: str = "hypervolume",
        ideal: ArrayLike | None = None,
        nadir: ArrayLike | None = None,
        ref: ArrayLike = DEFAULT_REF,
    ) -> "Yardstick":
        """By default the best of `fronts`, scaled by its own ideal and nadir points.

        `ref` places the hypervolume's reference point: one number on the scale where the ideal
        is 0 and the nadir 1, or a whole point in the objectives' own units.

        >>> Yardstick.of([[[0, 30], [10, 10]]]).ref_point.tolist()
        [11.0, 32.0]
        """
        if scaling not in SCALINGS:
            raise unknown("scaling", scaling, SCALINGS)
        *compared, given = as_points([*fronts, [] if reference is None else reference])
        width = given.shape[1]
        signs = signs_of(maximize, width)
        best = nondominated((union([*compared, given]) if reference is None else given) * signs)
        if reference is not None and not len(best):
            raise FrontlabError("The reference front has no finite point.")
        extent = best if len(best) else np.full((1, width), np.nan)
        low, high = extent.min(axis=0), extent.max(axis=0)
        if ideal is not None:
            low = one_point(ideal, width, "The ideal point") * signs
        if nadir is not None:
            high = one_point(nadir, width, "The nadir point") * signs
        if (high < low).any():
            raise FrontlabError("The nadir point is better than the ideal point in an objective.")
        corner = one_point(ref, width, "The hypervolume's reference point")
        corner = low + corner * _span(low, high) if np.ndim(ref) == 0 else corner * signs
        return cls(best * signs, low * signs, high * signs, corner * signs, signs, scaling)

    @property
    def exact(self) -> bool:
        """Whether hypervolumes are exact, rather than estimated."""
        return len(self.signs) <= formulas.EXACT_OBJECTIVES

    @property
    @_quietly
    def remarks(self) -> list[str]:
        """What a reader of the numbers must know."""
        remarks = []
        if not len(self.reference):
            remarks.append("No front has a feasible, finite point, so there is nothing to measure.")
        elif (flat := _flat(self.ideal, self.nadir)).any():
            which = ", ".join(str(index + 1) for index in np.flatnonzero(flat))
            remarks.append(
                f"The ideal and nadir points agree in objective {which}, "
                "so one unit of it stands for the way between them."
            )
        if not self.exact:
            remarks.append(
                f"With more than {formulas.EXACT_OBJECTIVES} objectives the hypervolume is "
                f"approximate: an estimate from {formulas.ESTIMATE_SAMPLES:,} fixed directions."
            )
        return remarks

    def measure(self, f: ArrayLike, metric: str = "hypervolume") -> float:
        """One metric of any front, on this yardstick."""
        return self.score(nondominated(self.minimised(f)), get_metric(metric).name)

    def minimised(self, f: ArrayLike) -> Floats:
        """All rows of `f`, turned so that smaller is better."""
        points, _ = as_points([f, self.reference])
        return points * self.signs if points.shape[1] == len(self.signs) else points

    @_quietly
    def score(self, front: Floats, metric: str) -> float:
        """`measure` for a front that is already minimised and clean."""
        if not len(front) or not len(self.reference):
            return 0.0 if metric in ("hypervolume", "nd_points") else np.nan
        if metric == "hypervolume":
            placed = np.isfinite(self.corner).all()
            return formulas.hypervolume(self.scaled(front), self.corner) if placed else np.nan
        if metric in _COUNTS:
            return _COUNTS[metric](front, self._best)
        pair = [self.scaled(f) if self.scaling == "all" else f for f in (front, self._best)]
        value = _LENGTHS[metric](*pair) if all(np.isfinite(f).all() for f in pair) else np.nan
        return value if np.isfinite(value) else np.nan

    @_quietly
    def scaled(self, minimised: Floats) -> Floats:
        if self.scaling == "none":
            return minimised
        low, high = self.ideal * self.signs, self.nadir * self.signs
        return (minimised - low) / _span(low, high)

    @cached_property
    def corner(self) -> Floats:
        """The reference point, minimised and scaled."""
        return self.scaled(self.ref_point * self.signs)

    @cached_property
    def reference_volume(self) -> float:
        """The reference front's own hypervolume."""
        return self.score(self._best, "hypervolume")

    @cached_property
    def _best(self) -> Floats:
        return self.reference * self.signs


def _flat(low: Floats, high: Floats) -> Mask:
    # Rounding noise in a constant objective must not be blown up to the full scale.
    return np.isclose(low, high, rtol=1e-13, atol=0)


def _span(low: Floats, high: Floats) -> Floats:
    return np.where(_flat(low, high), 1.0, high - low)
