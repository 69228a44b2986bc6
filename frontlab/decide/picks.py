"""A pick with its reasons: what the page, the report and `frontlab pick` have in common."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from frontlab.arrays import Floats
from frontlab.decide import words
from frontlab.decide.choose import SCORES, Chooser
from frontlab.decide.limits import Limit, best_within, relaxation, within
from frontlab.decide.options import Options
from frontlab.errors import FrontlabError, unknown


@dataclass(frozen=True)
class Method:
    title: str
    sentence: str


METHODS = {
    "knee": Method(
        "Knee point",
        "The bend in the trade-off: past it, a small gain in one objective costs a lot in another.",
    ),
    "weights": Method(
        "Importance weights",
        "Keeps every objective near its best, the important ones nearest. It can reach any option.",
    ),
    "weighted-sum": Method(
        "Weighted sum",
        "Adds up weighted scores. It skips the hollow parts of a trade-off, whatever the weights.",
    ),
    "topsis": Method(
        "TOPSIS",
        "Closest to the best of everything and furthest from the worst, by weighted distance.",
    ),
    "target": Method(
        "Target values",
        "Meets your targets with the most to spare, or misses the worst of them by the least.",
    ),
    "different": Method(
        "Different options",
        "Options as unlike each other as can be, starting from the most even compromise.",
    ),
}
#: The score behind each method that takes weights.
WEIGHTED = dict(zip(("weights", "weighted-sum", "topsis"), SCORES, strict=True))


@dataclass(frozen=True)
class Preference:
    """Weights and targets by objective name. An objective that is not named has the weight 1."""

    method: str = "knee"
    weights: Mapping[str, float] = field(default_factory=dict)
    targets: Mapping[str, float] = field(default_factory=dict)
    count: int = 5


@dataclass(frozen=True)
class Pick:
    """`ranges` says how far each of the weights' `shares` can move, for a weighted method."""

    rows: list[int]
    reasons: list[str]
    shares: Floats | None = None
    ranges: Floats | None = None


class Candidates:
    """The options that are `allowed` by some limits, and the `best` of those."""

    def __init__(self, options: Options, limits: Sequence[Limit] = ()) -> None:
        self.options, self.limits = options, tuple(limits)
        self.allowed = within(options, limits)
        self.best = best_within(options, limits)

    @cached_property
    def chooser(self) -> Chooser:
        if not self.best.any():
            raise FrontlabError(relaxation(self.options, self.limits))
        return Chooser(self.options.f, self.options.maximize, front=self.best)

    def pick(self, preference: Preference) -> Pick:
        method, options = preference.method, self.options
        if method not in METHODS:
            raise unknown("method", method, METHODS)
        front = self.chooser
        if method in WEIGHTED:
            shares = front.shares(self._for_each_objective(preference.weights, 1.0))
            ranges = front.weight_ranges(shares, WEIGHTED[method])
            row = front.by_weights(shares, WEIGHTED[method])
            return Pick([row], words.stability(options, shares, ranges), shares, ranges)
        if method == "target":
            targets = self._for_each_objective(preference.targets, np.nan)
            row = front.by_targets(targets)
            reasons = words.against_targets(options, row, targets)
            return Pick([row], reasons or ["With no target set, this is the most even compromise."])
        if method == "different":
            return Pick(front.different(preference.count), [])
        if front.bend is None and front.varies.any():
            no_bend = "This trade-off has no clear bend, so this is the most even compromise."
            return Pick([front.balanced()], [no_bend])
        return Pick([front.knee()], [])

    def ties(self, row: int) -> list[int]:
        """The other allowed options that equal this one in every objective."""
        same = self.allowed & (self.options.f == self.options.f[row]).all(axis=1)
        return [other for other in np.flatnonzero(same).tolist() if other != row]

    def _for_each_objective(self, by_name: Mapping[str, float], default: float) -> Floats:
        objectives = self.options.objectives
        values = np.full(len(objectives), default)
        for name, value in by_name.items():
            column = self.options.column(name)
            if column not in objectives:
                names = ", ".join(objective.name for objective in objectives)
                raise FrontlabError(f"{name!r} is not an objective. These are: {names}.")
            values[objectives.index(column)] = value
        return values
