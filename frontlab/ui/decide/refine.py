"""Refine here: more evaluations inside the limits, from the points that are there."""

from collections.abc import Callable
from typing import Any

import numpy as np

from frontlab.decide import words
from frontlab.decide.picks import Candidates
from frontlab.engine import Run
from frontlab.errors import FrontlabError
from frontlab.problem import Problem, narrowed
from frontlab.solvers import registry
from frontlab.ui.decide.decision import Decision
from frontlab.ui.decide.sections import DecisionSection
from frontlab.ui.decide.sources import Source, saved_for_runs
from frontlab.ui.elements.section import item_at
from frontlab.ui.hosting import Watch
from frontlab.ui.state import AppState

_START_POINTS = 40
_BUDGETS = (200, 1_000, 5_000, 20_000)


def region_of(candidates: Candidates) -> dict[str, list[float | None]]:
    """The limits that a solver can keep to: those on objectives and on variables."""
    region = {}
    for limit in candidates.limits:
        column = candidates.options.column(limit.column)
        if column.role in ("objective", "variable"):
            ends = (limit.lower, limit.upper)
            region[column.name] = [float(end) if np.isfinite(end) else None for end in ends]
    return region


def start_points(candidates: Candidates) -> list[list[float]]:
    """A spread of the options that are left. The others would only eat into the budget."""
    rows = candidates.chooser.different(_START_POINTS)
    variables = candidates.options.having("variable")
    return [[float(column.values[row]) for column in variables] for row in rows]


def solver_for(problem: Problem, run: Run) -> str:
    """The run's own solver, if it can start from a set of points and keep to the region."""
    solvers = registry()
    # A population needs thousands of evaluations to do what a local search does in hundreds.
    is_local = run.solver in solvers and solvers[run.solver].family != "Evolutionary"
    for name in (*[run.solver] * is_local, "moif-front", "dfmoint", *solvers):
        solver = solvers.get(name)
        suits = solver and solver.supports.front and "start" in solver.declared()
        if solver and suits and solver.misfit(problem.outline) is None:
            return name
    raise FrontlabError("No solver can start from these points and keep to these limits.")


class RefineSection(DecisionSection):
    template = "refine.html"
    watch: Watch | None = None

    def __init__(self, state: AppState, decision: Decision, source: Source) -> None:
        self.source, self.run = source, next(iter(source.runs.values()))
        most = state.limits.evaluations
        self.budgets = [budget for budget in _BUDGETS if budget <= most] or [most]
        self.budget = min(self.budgets, key=lambda b: abs(b - self.run.evaluations))
        self._stop_timer: Callable[[], None] = lambda: None
        self._catalogue = state.visitor.catalogue
        self.has_problem = self.run.setup.recipe is not None or self._is_in_a_folder()
        super().__init__(state, decision)

    def _problem(self) -> Problem:
        setup = self.run.setup
        return self._catalogue.recall(setup.outline.name, setup.recipe, setup.region)

    def _is_in_a_folder(self) -> bool:
        """An uploaded run of some other function may bear the name of a problem that is here."""
        try:
            problem = self._problem()
        except FrontlabError:
            return False
        return problem.recipe is None and problem.outline.variables == self.run.outline.variables

    def context(self) -> dict[str, Any]:
        run = self.watch.run if self.watch else None
        return {"spent": run.evaluations if run else 0}

    def on_budget(self, _: str, index: str) -> None:
        self.budget = item_at(self.budgets, index)

    def on_refine(self, *_: str) -> None:
        if self.watch is not None:
            return
        with self.refusing():
            candidates, problem = self.decision.candidates, self._problem()
            points = start_points(candidates)
            if region := region_of(candidates):
                problem = narrowed(problem, region)
            solver, count = solver_for(problem, self.run), len(self.source.runs)
            own = self.run.options if solver == self.run.solver else {}
            run_id = self.state.jobs.submit(
                problem,
                solver,
                own | {"start": points},
                max_evals=self.budget,
                seed=self.run.seed + count,
                label=f"refinement {count}",
            )
            self.watch = self.state.jobs.watch(run_id)
            self._stop_timer = self.state.every(300, self.poll)

    def on_stop(self, *_: str) -> None:
        if self.watch:
            self.state.jobs.stop(self.watch.id)

    def poll(self) -> None:
        if (watch := self.watch) is None:
            return
        watch.poll()
        if not watch.active:
            self._stop_timer()
            self.watch, self.error = None, watch.error
            if watch.run is not None and len(watch.run.front):
                self._merge(watch.id, watch.run)
            elif not self.error:
                self.error = "The refinement ended before it found a point."
        self.refresh()

    def _merge(self, run_id: str, run: Run) -> None:
        """The decision is copied, shortlist and all, to the longer list of runs."""
        ids, before = [*self.source.runs, run_id], self.source.saved
        after = saved_for_runs(self.state.workspace, ids)
        after.update(
            **self.decision.settings() | {"selected": ""},
            shortlist=before.read().get("shortlist", {}),
            title=f"{before.about['title']}, refined",
        )
        spent = words.counted(run.evaluations, "evaluation")
        self.state.notify(f"The refinement is merged in, after {spent}.", "success")
        if self.state.page == "decide" and self.state.query == self.source.query:
            self.state.go("decide", runs=",".join(ids))
