"""The forms in which a race and a sweep are set up."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import panel as pn

from frontlab.errors import FrontlabError
from frontlab.solvers import get_solver, refusal, registry
from frontlab.ui import theme, widgets
from frontlab.ui.compare import plans
from frontlab.ui.compare.launching import WATCH_SECONDS
from frontlab.ui.compare.part import Part
from frontlab.ui.compare.plans import Configuration, Plan
from frontlab.ui.elements import Fields
from frontlab.ui.elements.section import item_at
from frontlab.ui.options_form import Field, OptionsForm, show_fields
from frontlab.ui.pickers import ProblemPicker, SolverPicker
from frontlab.ui.state import AppState

SIDE_WIDTH = 300
_NONE = "none"
_EFFORT = [
    Field("max_evals", "Budget", "Evaluations for each run.", narrow=True),
    Field("seeds", "Seeds", "A count such as 5, or a list such as 3, 4.", narrow=True),
]


class _PlanForm:
    """A problem, a budget, seeds, and a solver with its options."""

    def __init__(self, state: AppState, on_change: Callable[[], object]) -> None:
        self._state, self._on_change = state, on_change
        self.problems = ProblemPicker(state, self._edited)
        self.solvers = SolverPicker(self._edited)
        self.options = OptionsForm(self._edited)
        self.fields = Fields(self._typed)
        self.texts: dict[str, str] = {}
        self._errors: dict[str, str] = {}

    def fill(self, plan: Plan) -> None:
        self.problems.choose(plan.problem.name)
        self.texts |= {"max_evals": str(plan.max_evals), "seeds": plans.seeds_text(plan.seeds)}
        self.edit(plan.configurations[0])

    def edit(self, configuration: Configuration) -> None:
        self.solvers.choose(configuration.solver)
        self.options.show(self.solvers.solver, self.problems.problem.outline)
        self.options.fill(configuration.options)
        self._show()

    def reread(self) -> None:
        """The user may have edited or added problems on another page."""
        with suppress(FrontlabError):
            self.problems.choose(self.problems.problem.name)
        self._state.when_shown(self.problems.refresh)
        self._edited()

    def effort(self) -> tuple[list[int], int]:
        """The seeds and the budget. Raises if any entry is wrong."""
        self.problems.check()
        for error in self._errors.values():
            raise FrontlabError(error)
        return plans.parse_seeds(self.texts["seeds"]), self._budget(self.texts["max_evals"])

    def _budget(self, text: str) -> int:
        self._state.limits.check_budget(budget := plans.parse_budget(text))
        return budget

    def _own_fields(self) -> dict[Field, Callable[[str], object]]:
        """Each with the function that reads it."""
        return dict(zip(_EFFORT, [self._budget, plans.parse_seeds], strict=True))

    def _hidden_options(self) -> list[str]:
        return []

    def _typed(self, name: str, text: str) -> None:
        self.texts[name] = text[:1000]
        self._edited()

    def _edited(self) -> None:
        self._show()
        self._on_change()

    def _show(self) -> None:
        outline, fields, self._errors = self.problems.problem.outline, self._own_fields(), {}
        self.solvers.fit(outline)
        self.options.show(self.solvers.solver, outline, self._hidden_options())
        for field, read in fields.items():
            try:
                read(self.texts[field.name])
            except FrontlabError as error:
                self._errors[field.name] = str(error)
        show_fields(self.fields, fields, dict(self.texts), self._errors)


class SweepForm(_PlanForm):
    _solver = ""

    def fill(self, plan: Plan) -> None:
        self._solver = plan.configurations[0].solver
        self.texts |= {"sweep": _NONE, "sweep2": _NONE, "values": "", "values2": ""}
        for suffix, (name, values) in zip(("", "2"), plan.swept.items(), strict=False):
            self.texts[f"sweep{suffix}"] = name
            self.texts[f"values{suffix}"] = plans.values_text(values, ", ")
        super().fill(plan)

    def plan(self) -> Plan:
        seeds, budget = self.effort()
        solver, swept = self.solvers.solver, {}
        for suffix in ("", "2"):
            if (name := self.texts[f"sweep{suffix}"]) != _NONE:
                swept[name] = plans.parse_values(solver, name, self.texts[f"values{suffix}"])
        base = Configuration(solver.key, self.options.values)
        return plans.sweep(self.problems.problem, base, swept, seeds, budget)

    def _hidden_options(self) -> list[str]:
        return [self.texts["sweep"], self.texts["sweep2"]]

    def _typed(self, name: str, text: str) -> None:
        if name in ("sweep", "sweep2"):
            self._vary(name.removeprefix("sweep"), text)
        super()._typed(name, self.texts[name] if name in ("sweep", "sweep2") else text)

    def _vary(self, suffix: str, option: str) -> None:
        solver = self.solvers.solver
        if option not in solver.declared():
            option = _NONE if suffix else plans.first_option(solver, self.problems.problem)
        values = [] if option == _NONE else plans.suggested_values(solver, option)
        self.texts[f"sweep{suffix}"] = option
        self.texts[f"values{suffix}"] = plans.values_text(values, ", ")
        if self.texts["sweep2"] == self.texts["sweep"]:
            self.texts["sweep2"] = _NONE

    def _own_fields(self) -> dict[Field, Callable[[str], object]]:
        solver = self.solvers.solver
        declared = solver.declared()
        if solver.key != self._solver:
            self._solver = solver.key
            for suffix in ("", "2"):
                self._vary(suffix, self.texts[f"sweep{suffix}"])
        fields: dict[Field, Callable[[str], object]] = {}
        others = (_NONE, *(name for name in declared if name != self.texts["sweep"]))
        for suffix, label, choices in (
            ("", "Option to vary", tuple(declared)),
            ("2", "Second option", others),
        ):
            name = self.texts[f"sweep{suffix}"]
            about = declared[name].doc if name in declared else "Two options give a heat map."
            fields[Field(f"sweep{suffix}", label, about, "choice", choices)] = str
            if name in declared:
                fields[Field(f"values{suffix}", f"Values of {name}")] = partial(
                    plans.parse_values, solver, name
                )
        return fields | super()._own_fields()

    def layout(self) -> pn.Column:
        fixed = widgets.card(self.options, title="Fixed options")
        cards = widgets.card(self.problems), widgets.card(self.solvers, self.fields), fixed
        return widgets.column(*cards, gap=10, width=SIDE_WIDTH)


class RaceForm(_PlanForm):
    def _own_fields(self) -> dict[Field, Callable[[str], object]]:
        about = f"Paces quick runs to last {WATCH_SECONDS} s. Their clocks leave the pauses out."
        return super()._own_fields() | {
            Field("watch", "Slow enough to watch", about, "switch"): str
        }


class RaceTab(Part):
    """The line-up. The form beside it edits the chosen entrant."""

    template = "race.html"

    def __init__(self, state: AppState, start: Callable[[Plan, bool], object]) -> None:
        super().__init__(state)
        self._start = start
        self.form = RaceForm(state, self._edited)
        self.form.texts["watch"] = "true"
        self.entrants: list[Configuration] = []
        self.chosen = 0

    def fill(self, plan: Plan) -> None:
        self.entrants, self.chosen = list(plan.configurations), 0
        self.form.fill(plan)
        self.refresh()

    def plan(self) -> Plan:
        seeds, budget = self.form.effort()
        _ = self.form.options.values
        return Plan(self.form.problems.problem, list(self.entrants), seeds, budget)

    def facts(self) -> dict[str, Any]:
        plan = None
        with self.refusing():
            plan = self.plan()
        outline = self.form.problems.problem.outline
        solvers = [get_solver(entrant.solver) for entrant in self.entrants]
        refusals = [refusal(solver, outline) for solver in solvers]
        return {"plan": plan, "solvers": solvers, "refusals": refusals, "series": theme.series}

    def on_choose(self, index: str, _: str) -> None:
        self.form.edit(item_at(self.entrants, index))
        self.chosen = int(index)

    def on_add(self, copy: str, _: str) -> None:
        outline, taken = self.form.problems.problem.outline, {e.solver for e in self.entrants}
        fresh = [
            Configuration(key)
            for key, solver in registry().items()
            if key not in taken and solver.supports.front and not solver.misfit(outline)
        ]
        self.entrants.append(fresh[0] if fresh and not copy else self.entrants[self.chosen])
        self.on_choose(str(len(self.entrants) - 1), "")

    def on_remove(self, index: str, _: str) -> None:
        item_at(self.entrants, index)
        if len(self.entrants) > 1:
            del self.entrants[int(index)]
            self.on_choose(str(max(0, self.chosen - (int(index) <= self.chosen))), "")

    def on_start(self, *_: str) -> None:
        self._start(self.plan(), self.form.texts["watch"] == "true")

    def _edited(self) -> None:
        form = self.form
        self.entrants[self.chosen] = Configuration(form.solvers.solver.key, form.options.read()[0])
        self.refresh()

    def __panel__(self) -> pn.Row:
        form = self.form
        return widgets.row(
            widgets.card(form.problems, form.fields, width=SIDE_WIDTH),
            widgets.card(self.controls),
            widgets.card(form.solvers, form.options, title="The chosen entrant", width=360),
            gap=10,
        )
