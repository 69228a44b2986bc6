"""Every metric of several fronts on one yardstick, with a reason for each blank."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from frontlab.arrays import Floats, Ints, Mask
from frontlab.metrics.catalogue import METRICS, get_metric
from frontlab.metrics.fronts import as_points, nondominated
from frontlab.metrics.yardstick import Yardstick


@dataclass(frozen=True, eq=False)
class Comparison:
    yardstick: Yardstick
    #: How many points of each front count.
    sizes: Ints
    #: For each metric's name, one value for each front; NaN is a blank.
    values: dict[str, Floats]
    #: Why a value is blank, or a hypervolume 0, by the metric's name and the front's position.
    notes: dict[tuple[str, int], str]

    def best(self, metric: str) -> Mask:
        """Which fronts lead in this metric. A value that needs an excuse never does."""
        values = self.values[get_metric(metric).name]
        excused = [(metric, index) in self.notes for index in range(len(values))]
        return METRICS[metric].best(np.where(excused, np.nan, values))


def compare(
    fronts: Iterable[ArrayLike], *, metrics: Iterable[str] = METRICS, **yardstick: Any
) -> Comparison:
    """Measure fronts of one problem. Further keywords are those of `Yardstick.of`.

    >>> result = compare([[[0, 1], [1, 0]], [[2, 2]]])
    >>> result.values["purity"].tolist(), result.values["hypervolume"].round(2).tolist()
    ([1.0, 0.0], [0.21, 0.0])
    >>> result.notes["delta", 1]
    'Spacing needs at least two points, and this front has one.'
    """
    names = [get_metric(name).name for name in metrics]
    points = as_points(fronts)
    shared = Yardstick.of(points, **yardstick)
    cleaned = [nondominated(shared.minimised(f)) for f in points]
    values = {name: np.array([shared.score(front, name) for front in cleaned]) for name in names}
    notes = {
        (name, index): note
        for name in names
        for index, front in enumerate(cleaned)
        if (note := _excuse(name, values[name][index], len(front)))
    }
    return Comparison(shared, np.array([len(front) for front in cleaned]), values, notes)


def _excuse(metric: str, value: float, size: int) -> str:
    if size == 0:
        return "This front has no feasible, finite point."
    if metric == "delta" and size == 1:
        return "Spacing needs at least two points, and this front has one."
    if metric == "hypervolume" and value == 0:
        return (
            "No point of this front is better than the reference point in every objective. "
            "Move the reference point further out to measure it."
        )
    return "" if np.isfinite(value) else "The objective values are too large to compute this."
