"""How good is a front? Pure functions on arrays with one row a point.

Objectives are minimised unless `maximize` says otherwise. Rows that are not finite, repeated or
dominated within their own front never count. A value that is undefined is NaN; `compare` says why.
"""

from frontlab.metrics.attainment import attainment_difference, attainment_surface
from frontlab.metrics.catalogue import METRICS, Metric, get_metric
from frontlab.metrics.comparison import Comparison, compare
from frontlab.metrics.curves import convergence, evaluations_to_reach
from frontlab.metrics.fronts import clean, dominated, reference_front
from frontlab.metrics.indicators import (
    additive_epsilon,
    delta_spread,
    gamma_spread,
    generational_distance,
    hypervolume,
    igd,
    igd_plus,
    nd_points,
    purity,
)
from frontlab.metrics.profiles import Profile, data_profile, performance_profile
from frontlab.metrics.seeds import RankTest, best_median_worst, rank_tests
from frontlab.metrics.yardstick import Yardstick

__all__ = [
    "METRICS",
    "Comparison",
    "Metric",
    "Profile",
    "RankTest",
    "Yardstick",
    "additive_epsilon",
    "attainment_difference",
    "attainment_surface",
    "best_median_worst",
    "clean",
    "compare",
    "convergence",
    "data_profile",
    "delta_spread",
    "dominated",
    "evaluations_to_reach",
    "gamma_spread",
    "generational_distance",
    "get_metric",
    "hypervolume",
    "igd",
    "igd_plus",
    "nd_points",
    "performance_profile",
    "purity",
    "rank_tests",
    "reference_front",
]
