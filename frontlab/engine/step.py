"""What a solver reports about one iteration, and how that is put into words."""

import re
from dataclasses import dataclass, field
from string import Formatter
from typing import Any, Literal

from frontlab.arrays import Floats, Ints
from frontlab.engine.record import NO_POINT

#: The move of a step during which the run ended.
CUT_SHORT = "cut-short"


@dataclass(slots=True)
class Step:
    """What a solver yields. The engine adds the trials and the changes of the list."""

    #: A key of the solver's `moves`.
    move: str
    centre: int = NO_POINT
    scalars: dict[str, float] = field(default_factory=dict)
    #: The search direction and the gradients (one a row) at the centre, in solver coordinates.
    direction: Floats | None = None
    gradients: Floats | None = None


@dataclass(frozen=True)
class StepReport:
    """A step as read back from a run, with vectors in the user's coordinates."""

    number: int
    move: str
    centre: int
    scalars: dict[str, float]
    direction: Floats | None
    gradients: Floats
    trials: Ints
    entered: Ints
    evicted: Ints
    list_size: int
    evaluations: int


@dataclass(frozen=True)
class Move:
    """One kind of step: its line in the pseudocode, counted from 1, and its caption.

    The caption is a format string over the step's scalars and the counts `trials`, `kept`,
    `evicted` and `size` (of the list). `{trials:stencil point}` gives "4 stencil points", and
    `{kept:is|are}` the word that fits the number.
    """

    line: int
    caption: str
    #: What the inspector's "jump to the next …" buttons look for.
    event: Literal["line search", "penalty update"] | None = None

    def explain(self, step: StepReport) -> str:
        counts = {
            "trials": len(step.trials),
            "kept": len(step.entered),
            "evicted": len(step.evicted),
            "size": step.list_size,
        }
        return f"Step {step.number}: {_Wording().format(self.caption, **counts | step.scalars)}"


def number_text(value: float) -> str:
    whole = abs(value) < 1e7 and (value == int(value) or abs(value) >= 999.5)
    return (f"{round(value):,}" if whole else f"{value:.3g}").replace("-", "−")


def count_text(count: float, noun: str) -> str:
    return f"{number_text(count)} {noun}{'' if count == 1 else 's'}"


class _Wording(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if not format_spec:
            return number_text(value)
        if "|" in format_spec:
            return format_spec.split("|")[int(value != 1)]
        if re.fullmatch(r"[A-Za-z][A-Za-z -]+", format_spec):
            return count_text(value, format_spec)
        return format(value, format_spec)
