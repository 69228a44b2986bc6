"""`Problem`: a model with its variables and what is known about it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from frontlab.arrays import Floats, Mask
from frontlab.problem.model import Model
from frontlab.problem.outline import EQUALITY_TOLERANCE, Outline


class Noise(Protocol):
    def at(self, points: Floats, seed: int = 0) -> Floats:
        """What to add to the objectives at each row: a pure function of the row and seeds."""


@dataclass(frozen=True)
class About:
    description: str = ""
    citation: str = ""
    tags: tuple[str, ...] = ()
    #: From a benchmark collection, where the papers' step sizes make sense without scaling.
    benchmark: bool = False
    #: Gives about that many points of the true front, in the user's signs.
    true_front: Callable[[int], Floats] | None = field(default=None, compare=False)


class Problem:
    model: Model
    about: About
    start: Floats | None = None
    noise: Noise | None = None
    #: JSON from which `rebuild` makes this problem again without running anyone's code.
    recipe: dict[str, Any] | None = None

    def __init__(
        self,
        objectives: Callable[..., ArrayLike],
        lower: ArrayLike,
        upper: ArrayLike,
        *,
        constraints: Callable[..., ArrayLike] | None = None,
        equalities: Callable[..., ArrayLike] | None = None,
        integer: Sequence[int] = (),
        maximize: Sequence[int] = (),
        jacobian: Callable[..., ArrayLike] | None = None,
        start: ArrayLike | None = None,
        vectorized: bool = False,
        name: str = "problem",
        equality_tolerance: float = EQUALITY_TOLERANCE,
    ) -> None:
        raise NotImplementedError

    @classmethod
    def of(cls, model: Model, outline: Outline, about: About | None = None) -> "Problem":
        problem = cls.__new__(cls)
        problem.model, problem._outline, problem.about = model, outline, about or About()
        return problem

    @property
    def outline(self) -> Outline:
        """What is known without evaluating anything."""
        if not self._outline.objectives and self.model.objectives:
            self._outline: Outline = replace(
                self._outline, objectives=self.model.objectives, constraints=self.model.constraints
            )
        return self._outline

    @property
    def name(self) -> str:
        return self._outline.name

    @property
    def lower(self) -> Floats:
        return self._outline.lower

    @property
    def upper(self) -> Floats:
        return self._outline.upper

    @property
    def integer(self) -> Mask:
        return self._outline.integer

    def evaluate(self, x: ArrayLike) -> tuple[Floats, Floats]:
        points = np.asarray(x, dtype=float)
        f, c = self.model.batch(np.atleast_2d(points))
        g = self.outline.g(c)
        return (f[0], g[0]) if points.ndim == 1 else (f, g)
