"""How results vary over seeds: rank tests and attainment surfaces, ready to be drawn."""

from dataclasses import dataclass

import numpy as np

from frontlab import metrics
from frontlab.arrays import Floats
from frontlab.ui.compare.measuring import Measured
from frontlab.ui.compare.reading import Snapshot

_PIXELS = 300


@dataclass(frozen=True, eq=False)
class Attainment:
    #: For each group, the staircases that its best, median and worst seed reach.
    stairs: list[tuple[Floats, ...]]
    #: The best and the worst corner of the picture.
    near: Floats
    far: Floats


@dataclass(frozen=True, eq=False)
class Difference:
    pair: tuple[int, int]
    x: Floats
    y: Floats
    image: Floats


def fronts_of(snapshot: Snapshot, group: int) -> list[Floats]:
    return [snapshot.entrants[index].f for index in snapshot.members(group)]


def repeats_itself(snapshot: Snapshot, group: int) -> bool:
    """Whether several seeds all gave one front, as they do for a deterministic solver."""
    first, *others = fronts_of(snapshot, group)
    return bool(others and len(first)) and all(np.array_equal(first, other) for other in others)


def rank_tests(measured: Measured, metric: str) -> list[metrics.RankTest]:
    """Between all groups of several runs."""
    groups = measured.snapshot.groups
    samples = {group.name: measured.values(metric, index) for index, group in enumerate(groups)}
    return metrics.rank_tests(
        {name: values for name, values in samples.items() if len(values) > 1},
        larger_is_better=metrics.METRICS[metric].larger_is_better,
    )


def attainment(snapshot: Snapshot) -> Attainment | None:
    """None unless there are two objectives and some point."""
    points = np.vstack([entrant.f for entrant in snapshot.entrants])
    if len(snapshot.objectives) != 2 or not len(points) or np.abs(points).max() > 1e150:
        return None
    low, high = points.min(axis=0), points.max(axis=0)
    margin = 0.05 * np.where(high > low, high - low, np.maximum(np.abs(high), 1))
    near, far = np.where(
        snapshot.maximize, [high + margin, low - margin], [low - margin, high + margin]
    )

    def stairs(group: int, share: float) -> Floats:
        fronts = fronts_of(snapshot, group)
        return _staircase(
            metrics.attainment_surface(fronts, share, maximize=snapshot.maximize), far
        )

    groups = range(len(snapshot.groups))
    return Attainment([tuple(stairs(g, share) for share in (0, 0.5, 1)) for g in groups], near, far)


def difference(snapshot: Snapshot, found: Attainment, pair: tuple[int, int]) -> Difference:
    x, y = np.sort(np.linspace(found.near, found.far, _PIXELS), axis=0).T
    first, second = (fronts_of(snapshot, group) for group in pair)
    image = metrics.attainment_difference(first, second, x, y, maximize=snapshot.maximize)
    return Difference(pair, x, y, image)


def _staircase(corners: Floats, far: Floats) -> Floats:
    """Through the corners, from one far edge of the picture to the other."""
    x, y = np.repeat(corners, 2, axis=0).T
    return np.column_stack([np.append(x, far[0]), np.append(far[1], y)])
