"""The form that describes a run, and its round trip through a link."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import panel as pn
import param

from frontlab.arrays import Floats
from frontlab.engine import Run, options
from frontlab.engine.record import DEFAULT_BUDGET
from frontlab.errors import FrontlabError, nearest
from frontlab.problem import Problem
from frontlab.solvers import registry
from frontlab.ui import widgets
from frontlab.ui.elements import Fields
from frontlab.ui.options_form import OptionsForm, option_field, show_fields
from frontlab.ui.pickers import ProblemPicker, SolverPicker
from frontlab.ui.state import AppState

# Two variables, so that contours can be drawn, and a front on which c_p makes a difference.
FIRST_PROBLEM, FIRST_SOLVER = "far1", "moif-front"


class _RunOptions(param.Parameterized):
    """Declared like a solver's options, to be checked and shown like them."""

    max_evals = options.integer(
        DEFAULT_BUDGET, "Budget (evaluations)", "The run never evaluates more points than this."
    )
    seed = options.integer(0, "Seed", "The same seed gives the same run.", bounds=(0, None))


_RUN_OPTIONS = {name: _RunOptions.param[name] for name in ("max_evals", "seed")}


@dataclass(frozen=True)
class Order:
    """A set-up without a wrong entry."""

    problem: Problem
    solver: str
    options: dict[str, Any]
    max_evals: int
    seed: int

    def continues(self, run: Run) -> bool:
        """Whether it describes this run, whatever the budget."""
        method = registry()[self.solver]
        return (
            (self.problem.name, self.problem.recipe) == (run.outline.name, run.setup.recipe)
            and (self.solver, self.seed) == (run.solver, run.seed)
            and method(**self.options).values == run.options
        )


class SetupForm(pn.viewable.Viewer):
    """`on_change` follows each edit by the user."""

    def __init__(self, state: AppState, on_change: Callable[[], object]) -> None:
        super().__init__()
        self._state, self._on_change = state, on_change
        self.problems = ProblemPicker(state, self._edited)
        self._solvers = SolverPicker(self._edited)
        self._options = OptionsForm(self._edited)
        self._numbers = Fields(self._number_edited)
        self._typed: dict[str, str] = {}
        self.complaints = widgets.Text(kind="warning")

    @property
    def problem(self) -> Problem:
        return self.problems.problem

    @property
    def start(self) -> Floats | None:
        """The start point, if a single one is given."""
        points = self._options.read()[0].get("start")
        return np.array(points[0]) if isinstance(points, list) and len(points) == 1 else None

    def order(self) -> Order:
        """Raises with the first thing that is wrong."""
        self.problems.check()
        if self._solvers.refusal:
            raise FrontlabError(self._solvers.refusal)
        numbers = {name: self._number(name, text) for name, text in self._texts.items()}
        return Order(self.problem, self._solvers.solver.key, self._options.values, **numbers)

    def query(self) -> dict[str, str]:
        chosen = {name: options.as_text(value) for name, value in self._options.read()[0].items()}
        names = {"problem": self.problem.name, "solver": self._solvers.solver.key}
        return names | chosen | self._texts

    def apply(self, query: dict[str, Any]) -> None:
        """Fill the form from a link. Each bad value is named, and the rest still apply."""
        rest, complaints = dict(query), []

        def attempt(action: Callable[..., object], *arguments: str) -> bool:
            try:
                action(*arguments)
            except FrontlabError as error:
                complaints.append(str(error))
                return False
            return True

        if not attempt(self.problems.choose, rest.pop("problem", FIRST_PROBLEM)):
            self.problems.choose(FIRST_PROBLEM)
        if "solver" not in rest or not attempt(self._solvers.choose, rest.pop("solver")):
            self._solvers.choose(self._usual_solver())
        texts = {name: str(rest.pop(name)) for name in _RUN_OPTIONS if name in rest}
        self._typed = {
            name: texts[name] for name in texts if attempt(self._number, name, texts[name])
        }
        self._refresh()
        declared = self._solvers.solver.declared()
        for name in sorted(rest.keys() - declared.keys()):
            if (meant := nearest(name, [*declared, *self.query()])) and meant not in declared:
                complaints.append(f"Unknown setting {name[:40]!r}. Did you mean {meant!r}?")
                del rest[name]
        complaints += self._options.fill(rest)
        self.complaints.show(
            "\n".join(["Left out of the set-up:", *complaints[:8]]) if complaints else ""
        )

    def describe(self, run: Run) -> None:
        """Fill the form with what made this run."""
        names = {"problem": run.outline.name, "solver": run.solver}
        self.apply(names | run.options | {"max_evals": run.max_evals, "seed": run.seed})
        if self.problem.name != run.outline.name:
            self.apply({})
            self.complaints.show(
                f"This run's problem, {run.outline.name}, is not among those here. "
                "You can look at the run, but the form cannot repeat it."
            )

    def reread_problem(self) -> bool:
        """Say whether the user has changed it on another page."""
        before = self.problem.recipe
        with suppress(FrontlabError):
            self.problems.choose(self.problem.name)
            self._refresh()
        return self.problem.recipe != before

    def budget(self) -> int:
        return self._number("max_evals", self._texts["max_evals"])

    def doubled(self, budget: int) -> int:
        """Twice the budget, or as much more as the server allows."""
        self._state.limits.check_budget(budget + 1)
        return min(2 * budget, self._state.limits.evaluations)

    def set_budget(self, max_evals: int) -> None:
        self._typed["max_evals"] = str(max_evals)
        self._refresh()

    def place_start(self, values: dict[int, float]) -> Floats:
        """Start from one point: the present start, with these variables changed."""
        problem, solver = self.problem, self._solvers.solver
        if "start" not in solver.declared():
            raise FrontlabError(f"{solver.key} chooses its own start points.")
        point = np.array(problem.typical_point() if self.start is None else self.start)
        point[list(values)] = [float(f"{value:.4g}") for value in values.values()]
        point = np.clip(
            np.where(problem.integer, np.rint(point), point), problem.lower, problem.upper
        )
        self._options.enter("start", options.as_text(point.tolist()))
        return point

    @property
    def _texts(self) -> dict[str, str]:
        """Until the user sets a budget, it grows with the problem, up to the papers' own."""
        usual = min(max(1000 * self.problem.n_variables, 2000), DEFAULT_BUDGET)
        return {
            "max_evals": str(min(usual, self._state.limits.evaluations)),
            "seed": "0",
        } | self._typed

    def _usual_solver(self) -> str:
        names = [FIRST_SOLVER, *registry()]
        fitting = (name for name in names if not registry()[name].misfit(self.problem.outline))
        return next(fitting, FIRST_SOLVER)

    def _number(self, name: str, text: str) -> int:
        value: int = options.parse(_RUN_OPTIONS[name], re.sub(r"[, ](?=\d{3}\b)", "", text))
        if name == "max_evals":
            self._state.limits.check_budget(value)
        return value

    def _number_edited(self, name: str, text: str) -> None:
        self._typed.pop(name, None)
        if text.strip() and name in _RUN_OPTIONS:
            self._typed[name] = text[:40]
        self._edited()

    def _edited(self) -> None:
        self.complaints.show("")
        self._refresh()
        self._on_change()

    def _refresh(self) -> None:
        self._solvers.fit(self.problem.outline)
        self._options.show(self._solvers.solver, self.problem.outline)
        errors = {}
        for name, text in self._texts.items():
            try:
                self._number(name, text)
            except FrontlabError as error:
                errors[name] = str(error)
        fields = [
            option_field(name, option, folded=False, narrow=True, placeholder="")
            for name, option in _RUN_OPTIONS.items()
        ]
        show_fields(self._numbers, fields, self._texts, errors)

    def __panel__(self) -> pn.Column:
        return widgets.column(
            self.complaints,
            widgets.card(self.problems),
            widgets.card(self._solvers, self._options, self._numbers),
        )
