"""The base class of solvers: one declaration and one generator."""

from collections.abc import Generator
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import param

from frontlab.arrays import Floats
from frontlab.engine import options
from frontlab.engine.evaluator import Evaluator
from frontlab.engine.step import CUT_SHORT, Move, Step, StepReport
from frontlab.errors import FrontlabError, unknown
from frontlab.problem.outline import Outline

#: A solver's generator. If it ends, it returns the reason as a sentence.
Search = Generator[Step, None, str]

_ENGINE_MOVES = {
    CUT_SHORT: Move(0, "the run ended during this step, after {trials:trial}."),
    "only-point": Move(0, "every variable is fixed, so there is one point to evaluate."),
}


@dataclass(frozen=True)
class Supports:
    constraints: bool = True
    integers: bool = False
    unbounded: bool = False
    max_objectives: int | None = None
    #: It uses derivatives: the problem's own, or finite differences.
    gradients: bool = False
    #: It approximates the whole front, not one point of it.
    front: bool = True


@dataclass(frozen=True)
class Trace:
    """How to plot one of the scalars that a solver reports."""

    label: str
    log: bool = False


@dataclass(frozen=True)
class Preview:
    """A curve over iterations 0, 1, … that the options imply, shown in the form."""

    label: str
    values: Floats


class Solver(param.Parameterized):
    """Subclass, fill in the declarations below, add options, and write `search`.

    The first line of the class's docstring is its summary in lists and forms.
    """

    #: The name in `solve`, on the command line and in links. A shared base class has none.
    key: ClassVar[str] = ""
    title: ClassVar[str] = ""
    family: ClassVar[str] = "Other"
    citation: ClassVar[str] = ""
    supports: ClassVar[Supports] = Supports()
    pseudocode: ClassVar[tuple[str, ...]] = ()
    moves: ClassVar[dict[str, Move]] = {}
    traces: ClassVar[dict[str, Trace]] = {}

    scaling = options.choice(
        "auto",
        ["auto", "none", "box"],
        "Scaling",
        "Work in the problem's units (none) or in the unit cube (box); auto keeps the units "
        "of benchmark problems, as the papers do, and scales all others.",
    )

    def __init__(self, /, **values: Any) -> None:
        super().__init__(**{name: self.parse(name, value) for name, value in values.items()})

    def search(self, ev: Evaluator) -> Search:
        """The method. Its path may depend on `ev.rng`, but not on the budget or the clock."""
        raise NotImplementedError

    def preview(self) -> Preview | None:
        return None

    def check(self, outline: Outline) -> None:
        """Raise a `FrontlabError` if the options do not suit each other or this problem."""
        if not isinstance(start := getattr(self, "start", None), list):
            return
        points = np.array(start)
        if points.shape[1] != len(outline.variables):
            raise FrontlabError(
                f"start has {points.shape[1]} values a point, "
                f"but {outline.name} has {len(outline.variables)} variables."
            )
        for row, column in np.argwhere((points < outline.lower) | (points > outline.upper))[:1]:
            variable = outline.variables[column]
            raise FrontlabError(
                f"start has {variable.name} = {points[row, column]:g}, outside its bounds "
                f"{variable.lower:g} to {variable.upper:g}."
            )

    @property
    def values(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.declared()}

    @classmethod
    def summary(cls) -> str:
        lines = (cls.__doc__ or "").strip().splitlines()
        return lines[0] if lines else cls.title

    @classmethod
    def declared(cls) -> dict[str, param.Parameter]:
        """The options, essentials first."""
        found = {name: option for name, option in cls.param.objects().items() if option.metadata}
        return dict(sorted(found.items(), key=lambda item: not item[1].metadata["essential"]))

    @classmethod
    def parse(cls, name: str, value: Any) -> Any:
        declared = cls.declared()
        if name not in declared:
            raise unknown(f"{cls.key} option", name, declared)
        return options.parse(declared[name], value)

    @classmethod
    def misfit(cls, outline: Outline) -> str | None:
        """Why this solver cannot take the problem, or None if it can."""
        free = outline.lower < outline.upper
        supports, m = cls.supports, len(outline.objectives)
        if not supports.integers and (outline.integer & free).any():
            return "it does not handle integer variables"
        if not supports.unbounded and not np.isfinite(outline.upper - outline.lower).all():
            return "it needs finite bounds on every variable"
        if not supports.constraints and outline.constraints:
            return "it does not handle constraints"
        if supports.max_objectives is not None and m > supports.max_objectives:
            return f"it handles at most {supports.max_objectives} objectives, not {m}"
        return None

    @classmethod
    def move(cls, name: str) -> Move:
        fallback = Move(0, "{trials:trial}, of which the list keeps {kept}.")
        return cls.moves.get(name) or _ENGINE_MOVES.get(name, fallback)

    @classmethod
    def explain(cls, step: StepReport) -> str:
        try:
            return cls.move(step.move).explain(step)
        except KeyError:
            # A run from another version may lack a number that today's caption quotes.
            return cls.move("").explain(step)
