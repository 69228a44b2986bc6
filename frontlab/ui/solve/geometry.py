"""The shapes under a step: contours, the infeasible region and the dominated region."""

from dataclasses import dataclass, field
from typing import Any

import contourpy
import numpy as np

from frontlab.arrays import Floats
from frontlab.problem import Problem

_GRID, _LEVELS, _MOST_OBJECTIVES = 81, 11, 3


@dataclass
class Landscape:
    """Contour lines with the objective of each, and polygons as Bokeh's `multi_polygons` wants."""

    lines: list[Floats] = field(default_factory=list)
    objectives: list[int] = field(default_factory=list)
    equalities: list[Floats] = field(default_factory=list)
    infeasible: list[list[Floats]] = field(default_factory=list)


def has_landscape(problem: Problem | None) -> bool:
    """Only pure, quick problems are evaluated for a picture. It is never part of a run."""
    return problem is not None and problem.model.cheap and problem.n_variables == 2


def landscape(problem: Problem, box: Floats) -> Landscape:
    """Over the part of the box, lower corner then upper, that lies within the bounds."""
    lower, upper = np.clip(box, problem.lower, problem.upper)
    shapes = Landscape()
    if (lower >= upper).any():
        return shapes
    u, v = np.meshgrid(*np.linspace(lower, upper, _GRID).T)
    points = np.column_stack([u.ravel(), v.ravel()])
    with np.errstate(all="ignore"):
        f, c = problem.model.batch(np.where(problem.integer, np.rint(points), points))

    def contours(values: Floats) -> Any:
        heights = np.ma.masked_invalid(values.reshape(u.shape))
        return contourpy.contour_generator(u, v, heights, line_type="Separate")

    for objective, values in enumerate(f.T[:_MOST_OBJECTIVES]):
        if (finite := np.isfinite(values)).any():
            # Quantiles spread the lines evenly, however steep the function is.
            levels = np.quantile(values[finite], np.linspace(0.02, 0.95, _LEVELS))
            lines = [line for same in contours(values).multi_lines(levels) for line in same]
            shapes.lines += lines
            shapes.objectives += [objective] * len(lines)
    equality = problem.outline.equality
    for values in c.T[equality]:
        shapes.equalities += contours(values).lines(0.0)
    if not equality.all():
        polygons, offsets = contours(c[:, ~equality].max(axis=1)).filled(0.0, np.inf)
        shapes.infeasible = [
            np.split(polygon, ends[1:-1]) for polygon, ends in zip(polygons, offsets, strict=True)
        ]
    return shapes


def dominated_region(f: Floats, signs: Floats, box: Floats) -> Floats:
    """The corners of the staircase that two-objective points dominate, reaching past the box."""
    points = f[np.isfinite(f).all(axis=1)] * signs
    if not len(points):
        return points
    points = points[np.lexsort(points.T[::-1])]
    points[:, 1] = np.minimum.accumulate(points[:, 1])
    far = np.maximum(points.max(axis=0), (box * signs).max(axis=0)) + 30 * (box[1] - box[0])
    across = np.append(np.repeat(points[:, 0], 2), [far[0], far[0]])
    up = np.concatenate([[far[1]], np.repeat(points[:, 1], 2), [far[1]]])
    return np.column_stack([across, up]) * signs


def close_up(points: Floats, whole: Floats) -> Floats:
    """The whole box, or a smaller one of the same shape if the points would be lost in it."""
    points = points[np.isfinite(points).all(axis=1)]
    span = whole[1] - whole[0]
    if not len(points) or not (span > 0).all():
        return whole
    low, high = points.min(axis=0), points.max(axis=0)
    share = ((high - low) / span).max()
    if share == 0 or share > 1 / 3:
        return whole
    # In powers of √2, so that similar steps are seen at the same scale.
    half = 0.75 * span * 2.0 ** (np.ceil(2 * np.log2(share)) / 2)
    return np.array([(low + high) / 2 - half, (low + high) / 2 + half])
