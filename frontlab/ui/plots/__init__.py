"""Bokeh views of points. Views that are given the same source share its data and selection."""

from collections.abc import Sequence

from frontlab.ui.plots.cube import Cube
from frontlab.ui.plots.frames import FrameGate
from frontlab.ui.plots.parallel import Parallel
from frontlab.ui.plots.scatter import Scatter
from frontlab.ui.plots.view import Dimension, View, columns, dimensions

__all__ = [
    "Cube",
    "Dimension",
    "FrameGate",
    "Parallel",
    "Scatter",
    "View",
    "columns",
    "dimensions",
    "view_for",
]


def view_for(axes: Sequence[Dimension], **options: object) -> View:
    """A scatter for two dimensions, a cube for three, parallel coordinates otherwise."""
    kinds: dict[int, type[View]] = {2: Scatter, 3: Cube}
    return kinds.get(len(axes), Parallel)(axes, **options)
