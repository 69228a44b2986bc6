"""Which point of a known front each weight finds."""

from functools import cached_property

import numpy as np

from frontlab.arrays import Floats
from frontlab.decide.choose import Chooser
from frontlab.ui import theme
from frontlab.ui.learn.exhibits.base import (
    FOUND,
    PICKED,
    Drawing,
    OnProblem,
    Slider,
    Switch,
    numbers_in,
    pair,
    true_front,
)
from frontlab.ui.learn.settings import Settings
from frontlab.ui.learn.sketch import Size, Sketch, around
from frontlab.ui.links import link
from frontlab.ui.theme import Mark

METHODS = {"weighted-sum": "Weighted sum", "achievement": "Weighted maximum"}
WEIGHTS = np.linspace(0, 1, 101)


class Weights(OnProblem):
    hint = "Move the weight, and watch where the line touches."
    measures = {"points": "Different points found", "gap": "Widest gap, as a share of the front"}

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.require_plain(settings, plane=False)
        known = self.problem.about.true_front is not None
        settings.require("problem", known, "It needs a problem whose true front is known.")
        self.weight = settings.number("weight", 0.5, 0, 1)
        self.method = settings.choice("method", METHODS, "weighted-sum")

    @cached_property
    def _chooser(self) -> Chooser:
        return Chooser(true_front(self.problem))

    def best(self, weight: float) -> Floats:
        row = self._chooser.by_weights([weight, 1 - weight], self.method)
        return np.asarray(true_front(self.problem)[row])

    def found(self) -> Floats:
        """One row for each of the weights."""
        return np.array([self.best(weight) for weight in WEIGHTS])

    def on_weight(self, _: str, value: str) -> None:
        self.weight = float(numbers_in(value, 0, 1))

    def on_method(self, method: str, _: str) -> None:
        self.method = method if method in METHODS else self.method

    def measure(self, name: str) -> float:
        points = np.unique(self.found(), axis=0)
        if name == "points":
            return len(points)
        return float(np.diff(points[:, 0]).max(initial=0) / self._chooser.span[0])

    def draw(self, size: Size) -> Drawing:
        front, found, best = true_front(self.problem), self.found(), self.best(self.weight)
        image = self.objective_space(size, around(front, margin=0.1))
        image.shadow(front, theme.GREY, "Dominated")
        image.dots(found, FOUND, f"Found by one of {len(WEIGHTS)} weights")
        image.line(self._level(best), theme.ORANGE, "Equal score")
        image.dots(best, PICKED, "Best for this weight")

        labels = [f"weight w on {self.names[0]}", f"{self.names[0]} of the best point"]
        curve = np.column_stack([WEIGHTS, found[:, 0]])
        answers = Sketch("What each weight finds", labels, around(curve), size)
        answers.dots(curve, Mark(theme.BLUE, size=4))
        answers.dots([self.weight, best[0]], PICKED)
        return Drawing(
            [image, answers],
            f"With w = {self.weight:.2f} the best point is {pair(best)}. The {len(WEIGHTS)} "
            f"weights find {len(np.unique(found, axis=0))} different points.",
            [
                Switch("method", "Score", self.method, METHODS),
                Slider("weight", "Weight w", self.weight, f"{self.weight:.2f}"),
            ],
            links={"Find this front in Solve": link("solve", problem=self.problem.name)},
        )

    def _level(self, point: Floats) -> Floats:
        """The points that score the same, which is done on objectives scaled from 0 to 1."""
        low, span = self._chooser.best, self._chooser.span
        z, shares = (point - low) / span, np.array([self.weight, 1 - self.weight])
        if self.method == "weighted-sum":
            return np.asarray(low + span * (z + np.outer([-3, 3], shares[::-1] * [1, -1])))
        corner = np.where(shares > 0, (shares * z).max() / np.maximum(shares, 1e-9), 3)
        return np.asarray(low + span * np.array([[-3, corner[1]], corner, [corner[0], -3]]))
