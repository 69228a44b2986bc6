"""What every exhibit has: settings from a lesson, a drawing, actions and measures."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import ClassVar

import numpy as np

from frontlab.arrays import Floats
from frontlab.decide import words
from frontlab.errors import FrontlabError
from frontlab.problem import Problem
from frontlab.problem.outline import label
from frontlab.ui import theme
from frontlab.ui.learn.settings import Settings
from frontlab.ui.learn.sketch import Size, Sketch, around, bounds_of
from frontlab.ui.solve.geometry import Landscape, landscape
from frontlab.ui.theme import Mark

TRUE_FRONT = Mark(theme.GREY, size=2.4, alpha=0.6)
FAINT = Mark(theme.GREY, size=4, alpha=0.3)
FOUND = Mark(theme.BLUE, size=6)
PICKED = Mark(theme.ORANGE, size=13, alpha=1)


@dataclass(frozen=True)
class Slider:
    action: str
    label: str
    value: float
    #: The value in words.
    text: str
    low: float = 0
    high: float = 1
    step: float = 0.01


@dataclass(frozen=True)
class Switch:
    """One of several values, each with its label."""

    action: str
    label: str
    value: str
    choices: Mapping[str, str]


@dataclass(frozen=True)
class Button:
    action: str
    label: str
    enabled: bool = True


@dataclass(frozen=True)
class Readings:
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    #: The cells to set off, by row and column.
    strong: frozenset[tuple[int, int]] = frozenset()


@dataclass(frozen=True)
class Drawing:
    #: A question shows only the first.
    sketches: Sequence[Sketch]
    #: What the picture shows just now, with its numbers.
    remark: str
    controls: Sequence[Slider | Switch | Button] = ()
    readings: Readings | None = None
    #: Links to the same set-up on other pages, by their text.
    links: Mapping[str, str] = field(default_factory=dict)


class Exhibit:
    """Building one only checks its settings. All else may be slow, and happens in a thread."""

    #: What a question may ask about, by name, with a title for each.
    measures: Mapping[str, str] = {}
    #: How to use it, in a few words.
    hint: ClassVar[str] = ""
    #: How many sketches stand side by side.
    panes = 2
    height = 320

    def __init__(self, settings: Settings) -> None:
        self.label = settings.case
        #: All the cases of its block, which share axes and are measured against each other.
        self.peers: Sequence[Exhibit] = [self]

    def draw(self, size: Size) -> Drawing:
        raise NotImplementedError

    def measure(self, name: str) -> float:
        raise NotImplementedError

    def act(self, action: str, value: str = "") -> None:
        """`move:2` calls `on_move("2", value)`."""
        name, _, argument = action.partition(":")
        # A late message may be for a control of the case that was on show before.
        if handler := getattr(self, f"on_{name}", None):
            handler(argument, value)


class OnProblem(Exhibit):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.problem = settings.problem()
        outline = self.problem.outline
        self.names = [objective.name for objective in outline.objectives]
        self.objective_labels = [label(objective) for objective in outline.objectives[:2]]
        settings.require("problem", len(self.names) > 1, "It needs at least two objectives.")

    @property
    def has_plane(self) -> bool:
        return self.problem.n_variables == 2 and bool(np.isfinite(bounds_of(self.problem)).all())

    def require_plain(self, settings: Settings, *, plane: bool = True) -> None:
        two_minimised = self.problem.maximize.tolist() == [False, False]
        settings.require("problem", two_minimised, "It needs two objectives, both minimised.")
        if plane:
            settings.require("problem", self.has_plane, "It needs two variables with bounds.")
            free = not self.problem.model.constrained
            settings.require("problem", free, "It needs a problem without constraints.")

    def decision_space(self, size: Size, *, contours: bool = True, equal: bool = False) -> Sketch:
        labels = [label(variable) for variable in self.problem.outline.variables]
        box = around(bounds_of(self.problem), margin=0.04)
        sketch = Sketch("Decision space", labels, box, size, equal=equal)
        if contours:
            sketch.landscape(_landscape(self.problem), self.names)
        return sketch

    def objective_space(self, size: Size, box: Floats) -> Sketch:
        sketch = Sketch("Objective space", self.objective_labels, box, size)
        if len(self.names) == 2:
            sketch.dots(true_front(self.problem), TRUE_FRONT, "True front")
        return sketch


@lru_cache(64)
def _landscape(problem: Problem) -> Landscape:
    return landscape(problem, bounds_of(problem))


@lru_cache(64)
def true_front(problem: Problem) -> Floats:
    """No rows where it is not known."""
    front = problem.true_front(600)
    return np.empty((0, problem.n_objectives)) if front is None else front


def numbers_in(text: str, low: Floats | float, high: Floats | float) -> Floats:
    """What a control sent, as many numbers as `low` has, brought within the limits."""
    try:
        values = np.array(text.split(","), dtype=float).reshape(np.shape(low))
    except ValueError:
        values = np.array(np.nan)
    if not np.isfinite(values).all():
        raise FrontlabError("That is not a number.")
    return np.asarray(np.clip(values, low, high))


def short(value: float, digits: int = 3) -> str:
    return words.number(float(value), digits).replace("-", "−")


def pair(point: Floats) -> str:
    return f"({', '.join(short(round(value, 3)) for value in point)})"
