"""The Compare page: dashboards of ticked runs, races, sweeps and benchmarks."""

from frontlab.ui.compare.page import ComparePage

__all__ = ["ComparePage"]
