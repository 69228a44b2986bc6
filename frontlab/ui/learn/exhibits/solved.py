"""The set-up of a real run, which several kinds of exhibit show."""

import json
from functools import cached_property, lru_cache
from typing import Any

from frontlab.engine import Run
from frontlab.engine.options import as_text
from frontlab.errors import FrontlabError
from frontlab.problem import rebuild
from frontlab.solvers import DEFAULT_SOLVER, get_solver
from frontlab.solving import begin
from frontlab.ui.learn.exhibits.base import (
    OnProblem,
)
from frontlab.ui.learn.settings import Settings
from frontlab.ui.links import link

MOST_EVALUATIONS, _MOST_SECONDS = 5000, 30


@lru_cache(64)
def _solved(order: str) -> Run:
    """A whole class opens the same lesson at once, and the same seed gives the same run."""
    recipe, solver, options, numbers = json.loads(order)
    run = begin(rebuild(recipe), solver, options, max_seconds=_MOST_SECONDS, **numbers).complete()
    if run.seconds >= _MOST_SECONDS:
        raise FrontlabError(f"The run takes over {_MOST_SECONDS} s. Lower max_evals.")
    return run


class Solved(OnProblem):
    """Keys that it does not know are options of the solver, so subclasses read theirs first."""

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        name = settings.text("solver", DEFAULT_SOLVER)
        with settings.at("solver"):
            self.solver = get_solver(name)
        self.numbers = {
            "max_evals": settings.number("max_evals", 1000, 1, MOST_EVALUATIONS),
            "seed": settings.number("seed", 0, 0, 2**31),
        }
        self.read(settings)
        self.options: dict[str, Any] = {}
        for name, value in settings.claim_rest(self.solver.declared()).items():
            with settings.at(name):
                self.options[name] = self.solver.parse(name, value)
        with settings.at("solver"):
            begin(self.problem, self.solver, self.options, **self.numbers)

    def read(self, settings: Settings) -> None:
        """Take the keys of this kind of exhibit."""

    @cached_property
    def run(self) -> Run:
        return _solved(
            json.dumps([self.problem.recipe, self.solver.key, self.options, self.numbers])
        )

    @property
    def option_texts(self) -> dict[str, str]:
        return {name: as_text(value) for name, value in self.options.items()}

    def solve_link(self, **more: str) -> str:
        names = {"problem": self.problem.name, "solver": self.solver.key}
        return link("solve", **names, **self.option_texts, **self.numbers, **more)


class Steps(Solved):
    """Shown by the step inspector, which opens on `step`: a number, or the first such move."""

    def read(self, settings: Settings) -> None:
        self.step = settings.value("step", 1)
        if type(self.step) is not int or self.step < 0:
            settings.choice("step", self.solver.moves)

    def first_step(self) -> int:
        numbers = range(len(self.run.steps))
        if isinstance(self.step, int):
            return min(self.step, numbers[-1])
        return next((n for n in numbers if self.run.step(n).move == self.step), 0)
