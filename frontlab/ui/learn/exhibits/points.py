"""Points to drag in objective space: who dominates whom, and what the metrics make of them."""

from string import ascii_uppercase

import numpy as np

from frontlab import metrics
from frontlab.arrays import Floats, Mask
from frontlab.decide import nondominated, words
from frontlab.ui import theme
from frontlab.ui.elements.section import item_at
from frontlab.ui.learn.exhibits.base import (
    Button,
    Drawing,
    Exhibit,
    Readings,
    numbers_in,
    pair,
)
from frontlab.ui.learn.settings import MOST_POINTS, Settings
from frontlab.ui.learn.sketch import Size, Sketch, around
from frontlab.ui.solve.geometry import dominated_region
from frontlab.ui.theme import Mark

_METRICS = ("purity", "gamma", "delta", "hypervolume")


class _Cloud(Exhibit):
    """Points that the student adds, moves and removes, of which one is chosen."""

    panes, height = 1, 380

    def __init__(self, settings: Settings, corner: list[float]) -> None:
        super().__init__(settings)
        largest = np.array([[1e-6] * 2, [1e9] * 2])
        self.box = np.array([[0, 0], settings.points("corner", largest, corner)[0]])
        self.labels = [settings.text("across", "f1"), settings.text("up", "f2")]
        self._given = settings.points("points", self.box)
        self.on_reset()

    def on_reset(self, *_: str) -> None:
        self.points, self.chosen = self._given.copy(), 0

    def on_move(self, index: str, value: str) -> None:
        self.chosen = item_at(range(len(self.points)), index)
        if value:
            self.points[self.chosen] = self._place(value)

    def on_add(self, _: str, value: str) -> None:
        if len(self.points) < MOST_POINTS:
            place = self._place(value) if value else self.box.mean(axis=0)
            self.points, self.chosen = np.vstack([self.points, place]), len(self.points)

    def on_remove(self, *_: str) -> None:
        if len(self.points) > 1:
            self.points, self.chosen = np.delete(self.points, self.chosen, axis=0), 0

    def _place(self, value: str) -> Floats:
        # On a grid, so that ties can be made by hand.
        grid = 10 ** np.floor(np.log10(self.box[1] / 100))
        return np.asarray((np.round(numbers_in(value, *self.box) / grid) * grid).round(9))

    def _sketch(self, size: Size) -> Sketch:
        return Sketch(
            "Objective space", self.labels, around(self.box, margin=0.03), size, tap="add"
        )

    def _buttons(self, chosen: str) -> list[Button]:
        return [
            Button("add", "Add a point", len(self.points) < MOST_POINTS),
            Button("remove", f"Remove {chosen}", len(self.points) > 1),
            Button("reset", "Reset"),
        ]


class Dominance(_Cloud):
    hint = "Drag a point, or click on empty space to add one."
    measures = {"points": "Points on the front"}

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings, corner=[10, 10])

    def measure(self, name: str) -> float:
        return int(nondominated(self.points).sum())

    def draw(self, size: Size) -> Drawing:
        sketch, on_front = self._sketch(size), nondominated(self.points)
        name, own = ascii_uppercase[self.chosen], self.points[[self.chosen]]
        sketch.legend |= {"On the front": Mark(theme.BLUE), "Dominated": Mark(theme.GREY)}
        sketch.shadow(own, theme.GREEN, f"Dominates {name}", sense=-1)
        sketch.shadow(own, theme.ORANGE, f"Dominated by {name}")
        stairs = dominated_region(self.points[on_front], np.ones(2), sketch.box)
        sketch.line(stairs, theme.BLUE)
        for i, (point, letter) in enumerate(zip(self.points, ascii_uppercase, strict=False)):
            color = theme.BLUE if on_front[i] else theme.GREY
            sketch.handle(point, i, f"Point {letter}", color, text=letter, chosen=i == self.chosen)
        return Drawing([sketch], self._remark(), self._buttons(name))

    def _remark(self) -> str:
        own = self.points[self.chosen]
        better, worse = (self.points < own).any(axis=1), (self.points > own).any(axis=1)
        standing = "is on the front"
        if (better & ~worse).any():
            standing = f"is dominated by {_letters(better & ~worse)}"
        return (
            f"{ascii_uppercase[self.chosen]} {pair(own)} {standing}. "
            f"It dominates {_letters(worse & ~better)}. "
            f"The front has {self.measure('points')} of the {len(self.points)} points."
        )


def _letters(which: Mask) -> str:
    letters = [ascii_uppercase[i] for i in np.flatnonzero(which)]
    return words.listed(letters) if letters else "no other point"


class Metrics(_Cloud):
    hint = "Drag the blue points or the reference point R. Click to add a point."
    height = 320
    measures = {name: metrics.METRICS[name].title for name in _METRICS}

    def __init__(self, settings: Settings) -> None:
        self._first_reference = np.ones(2)
        super().__init__(settings, corner=[1.5, 1.5])
        self.rival = settings.points("rival", self.box)
        usual = (self.box[1] * 2 / 3).tolist()
        self._first_reference = settings.points("reference", self.box, usual)[0]
        self.on_reset()

    def on_reset(self, *_: str) -> None:
        super().on_reset()
        self.reference = self._first_reference

    def on_move(self, index: str, value: str) -> None:
        if index != "reference":
            super().on_move(index, value)
        elif value:
            self.reference = np.maximum(self._place(value), self.box[1] / 100)

    def comparison(self) -> metrics.Comparison:
        """The student's front, then the rival's."""
        fronts = [self.points, self.rival]
        return metrics.compare(fronts, metrics=_METRICS, scaling="none", ref=self.reference)

    def measure(self, name: str) -> float:
        return float(self.comparison().values[name][0])

    def draw(self, size: Size) -> Drawing:
        sketch, result = self._sketch(size), self.comparison()
        sketch.legend["Your front"] = Mark(theme.BLUE)
        yours, rivals = (self._volume(front, sketch) for front in (self.points, self.rival))
        sketch.area(yours, theme.BLUE, "Your hypervolume", alpha=0.16)
        sketch.line(rivals, theme.ORANGE, "The rival's hypervolume", width=1.2, dash=True)
        sketch.dots(self.rival, Mark(theme.ORANGE, size=10, alpha=1), "The rival's front")
        sketch.handle(self.reference, "reference", "Reference point", theme.GREY, text="R")
        for i, point in enumerate(self.points):
            sketch.handle(point, i, f"Point {i + 1}", theme.BLUE, chosen=i == self.chosen)
        buttons = self._buttons("point")
        return Drawing([sketch], _verdict(result), buttons, _readings(result))

    def _volume(self, front: Floats, sketch: Sketch) -> Floats:
        return np.minimum(dominated_region(front, np.ones(2), sketch.box), self.reference)


def _readings(result: metrics.Comparison) -> Readings:
    known = [metrics.METRICS[name] for name in _METRICS]
    rows = [
        [who, *(metric.format(round(result.values[metric.name][i], 3)) for metric in known)]
        for i, who in enumerate(("Your front", "The rival"))
    ]
    best = (
        (int(row), column)
        for column, name in enumerate(_METRICS, 1)
        for row in np.flatnonzero(result.best(name))
    )
    return Readings(["", *(f"{m.title} {m.arrow}" for m in known)], rows, frozenset(best))


def _verdict(result: metrics.Comparison) -> str:
    sentences = []
    for subject, alone in (("You lead", [True, False]), ("The rival leads", [False, True])):
        if led := [Metrics.measures[n] for n in _METRICS if result.best(n).tolist() == alone]:
            sentences.append(f"{subject} in {words.listed(led)}.")
    return " ".join(sentences) or "The two fronts tie in every metric."
