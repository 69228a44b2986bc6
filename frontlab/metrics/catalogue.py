"""Each metric, declared once for tables, plots, the command line and the docs."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from frontlab.arrays import Mask
from frontlab.errors import unknown


@dataclass(frozen=True)
class Metric:
    name: str
    title: str
    larger_is_better: bool
    sentence: str

    @property
    def arrow(self) -> str:
        return "↑" if self.larger_is_better else "↓"

    def best(self, values: ArrayLike) -> Mask:
        """Which values are the best. Ties share the mark, and a blank never has it.

        >>> METRICS["gamma"].best([0.2, np.nan, 0.1, 0.1]).tolist()
        [False, False, True, True]
        """
        costs = np.asarray(values, dtype=float) * (-1 if self.larger_is_better else 1)
        least = np.min(costs, initial=np.inf, where=~np.isnan(costs))
        return np.isclose(costs, least, rtol=1e-12, atol=0)

    def format(self, value: float) -> str:
        """Four significant digits, or a dash for a blank."""
        if np.isnan(value):
            return "–"
        return f"{value:.0f}" if 1000 <= abs(value) < 1e6 else f"{value + 0.0:.4g}"


METRICS = {
    metric.name: metric
    for metric in (
        Metric(
            "hypervolume",
            "Hypervolume",
            True,
            "The volume that the front dominates, up to the reference point; "
            "it rewards both closeness and coverage.",
        ),
        Metric(
            "purity",
            "Purity",
            True,
            "The share of the front's points that the reference front does not dominate.",
        ),
        Metric(
            "nd_points",
            "ND-points",
            True,
            "How many of the front's points the reference front does not dominate.",
        ),
        Metric(
            "gamma",
            "Γ spread",
            False,
            "The largest hole in the front along any objective, "
            "counting the way to the reference front's ends.",
        ),
        Metric(
            "delta",
            "Δ spread",
            False,
            "How unevenly the points are spaced; 0 is even spacing from end to end.",
        ),
        Metric(
            "gd",
            "GD",
            False,
            "How far the front's dominated points lie from the reference front; "
            "blind to what the front misses.",
        ),
        Metric(
            "igd",
            "IGD",
            False,
            "The mean distance from the reference front to the front; it grows with holes.",
        ),
        Metric(
            "igd_plus",
            "IGD+",
            False,
            "IGD that counts only the objectives in which the front is worse, "
            "so a dominating front never scores worse.",
        ),
        Metric(
            "epsilon",
            "Additive ε",
            False,
            "How far the front must move, in all objectives at once, to cover the reference front.",
        ),
    )
}


def get_metric(name: str) -> Metric:
    if name not in METRICS:
        raise unknown("metric", name, METRICS)
    return METRICS[name]
