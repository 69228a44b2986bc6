"""Derivative-free line searches against a list: the acceptance test and the expansion."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

from frontlab.arrays import Floats
from frontlab.engine import Evaluator


class Found(NamedTuple):
    point: int
    alpha: float


class StepRule(Protocol):
    def longer(self, alpha: float) -> float:
        """The step β to try after α."""

    def level(self, alpha: float) -> float:
        """By how much a trial at this step has to escape every list point."""

    def margin(self, alpha: float, beta: float) -> float:
        """By how much the point at β has to beat the one at α to replace it."""


@dataclass(frozen=True)
class ContinuousRule:
    gamma: float
    delta: float

    def longer(self, alpha: float) -> float:
        return alpha / self.delta

    def level(self, alpha: float) -> float:
        return self.gamma * alpha * alpha

    def margin(self, alpha: float, beta: float) -> float:
        return self.level(beta) - self.level(alpha)


@dataclass(frozen=True)
class IntegerRule:
    xi: float
    #: The largest whole step that stays in the box.
    reach: float

    def longer(self, alpha: float) -> float:
        return min(self.reach, 2 * alpha)

    def level(self, alpha: float) -> float:
        return self.xi

    def margin(self, alpha: float, beta: float) -> float:
        return self.xi


def acceptable(ev: Evaluator, point: int, level: float) -> bool:
    """Whether no list point comes within `level` of being as good in every objective.

    The paper's test is strict. Ours is not, since a tiny level is lost in rounding, and a copy
    of a list point would then pass.
    """
    return not ev.failed[point] and not ev.list.covers(ev.scores(point) + level)


def line_search(
    ev: Evaluator, centre: int, direction: Floats, alpha: float, rule: StepRule
) -> list[Found]:
    """Expand along the direction if its trial is acceptable, or else along its negative."""
    for way in (direction, -direction):
        trial = _trial(ev, centre, alpha * way, centre)
        if trial != centre and acceptable(ev, trial, rule.level(alpha)):
            return expand(ev, centre, way, Found(trial, alpha), rule)
    return []


def expand(
    ev: Evaluator, centre: int, direction: Floats, first: Found, rule: StepRule
) -> list[Found]:
    """Projected expansion: from an acceptable trial, go further while the trials stay so.

    Gives the points that it put into the list.
    """
    inserted = []
    (point, alpha), z = first, ev.scores(first.point)
    while True:
        beta = rule.longer(alpha)
        further = _trial(ev, centre, beta * direction, point)
        further_z = ev.scores(further)
        outdone = all((further_z < z - rule.margin(alpha, beta)).tolist())
        if not outdone and ev.list.insert(point, z):
            inserted.append(Found(point, alpha))
        if further == point or not acceptable(ev, further, rule.level(beta)):
            return inserted
        point, alpha, z = further, beta, further_z


def _trial(ev: Evaluator, centre: int, offset: Floats, last: int) -> int:
    point = ev.evaluate_one(ev.x[centre] + offset, centre)
    if point == last:
        # Clipping undid the step, so there is no new trial to show.
        ev.trials.pop()
    return point
