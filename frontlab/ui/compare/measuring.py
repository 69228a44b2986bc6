"""The metrics of a snapshot, on a yardstick that the user can change."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from frontlab import metrics
from frontlab.arrays import Floats
from frontlab.errors import FrontlabError
from frontlab.metrics.yardstick import DEFAULT_REF, SCALINGS
from frontlab.ui.compare.reading import Snapshot

#: Stands for a blank while sorting: infinity would turn interpolated quartiles into NaN.
_WORST = 1e300


@dataclass(frozen=True)
class Settings:
    """As the user typed or chose them. Each is also a parameter of the page's link."""

    points: str = "front"
    #: "best", "true", or the id of an imported front.
    reference: str = "best"
    scaling: str = "hypervolume"
    ideal: str = ""
    nadir: str = ""
    ref: str = ""
    metric: str = "hypervolume"
    at: int | None = None


@dataclass(frozen=True, eq=False)
class Reference:
    """A reference front and what to call it. Without points, it is the best of the compared."""

    name: str = "the best of all compared fronts"
    f: Floats | None = None


@dataclass(frozen=True, eq=False)
class Measured:
    snapshot: Snapshot
    reference: Reference
    comparison: metrics.Comparison

    def values(self, metric: str, group: int) -> Floats:
        return self.comparison.values[metric][self.snapshot.members(group)]

    def quartiles(self, metric: str, group: int) -> Floats:
        return self._quartiles[metric][group]

    @cached_property
    def _quartiles(self) -> dict[str, list[Floats]]:
        groups = range(len(self.snapshot.groups))
        return {
            metric: [quartiles(self.values(metric, group), metric) for group in groups]
            for metric in self.comparison.values
        }

    @property
    def method(self) -> list[str]:
        """How the numbers were made, in sentences that a paper can quote."""
        yardstick = self.comparison.yardstick
        if not len(yardstick.reference):
            return []
        size = len(yardstick.reference)
        ends = " to ".join(point_text(end, yardstick) for end in (yardstick.ideal, yardstick.nadir))
        scaled = SCALINGS[yardstick.scaling].removesuffix(", as in the papers")
        cut = f" after {self.snapshot.at:,} evaluations" if self.snapshot.at else ""
        sets = "solver's list (its feasible part)" if self.snapshot.points == "list" else "front"
        return [
            f"Measured: each {sets}{cut}.",
            f"Reference front: {self.reference.name}, {size:,} point{'s' * (size != 1)}.",
            "Nothing is scaled."
            if yardstick.scaling == "none"
            else f"Scaled from {ends}: {scaled}.",
            f"Reference point of the hypervolume: {point_text(yardstick.ref_point, yardstick)}.",
        ]


def measure(snapshot: Snapshot, settings: Settings, reference: Reference) -> Measured:
    comparison = metrics.compare(
        [entrant.f for entrant in snapshot.entrants],
        maximize=snapshot.maximize,
        reference=reference.f,
        scaling=settings.scaling,
        ideal=_numbers(settings.ideal, "The ideal point"),
        nadir=_numbers(settings.nadir, "The nadir point"),
        ref=_numbers(settings.ref, "The reference point", DEFAULT_REF),
    )
    return Measured(snapshot, reference, comparison)


def quartiles(values: ArrayLike, metric: str) -> Floats:
    """The lower quartile, median and upper quartile along the first axis.

    A blank ranks below any value, as in the rank test: a failed seed must not flatter its solver.
    """
    worst = -_WORST if metrics.METRICS[metric].larger_is_better else _WORST
    found = np.quantile(np.nan_to_num(values, nan=worst), [0.25, 0.5, 0.75], axis=0)
    return np.where(np.abs(found) < _WORST / 8, found, np.nan)


def point_text(point: Floats, yardstick: metrics.Yardstick) -> str:
    """Rounding noise such as 4e-33, on a scale from 0 to 1, is written as 0."""
    noise = np.abs(point) < np.abs(1e-14 * yardstick.nadir - 1e-14 * yardstick.ideal)
    return f"({', '.join(f'{value + 0.0:.5g}' for value in np.where(noise, 0, point))})"


def _numbers(text: str, what: str, default: float | None = None) -> Any:
    try:
        numbers = [float(word) for word in re.findall(r"[^\s,;()\[\]]+", text.replace("−", "-"))]
    except ValueError:
        raise FrontlabError(f"{what} takes numbers, such as 1, 2.5, not {text[:40]!r}.") from None
    return numbers[0] if len(numbers) == 1 else numbers or default
