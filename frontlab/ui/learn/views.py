"""The parts of a lesson on the page. Whatever an exhibit computes, it computes in a thread."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from markupsafe import Markup

from frontlab.engine import Run
from frontlab.errors import FrontlabError
from frontlab.ui import widgets
from frontlab.ui.elements import TYPESET, controls
from frontlab.ui.elements.section import Controls, Section, item_at
from frontlab.ui.learn import prose
from frontlab.ui.learn.exhibits import Drawing, Exhibit, Steps, TradeOff
from frontlab.ui.learn.exhibits.base import short
from frontlab.ui.learn.exhibits.runs import race_link
from frontlab.ui.learn.question import Question
from frontlab.ui.learn.sketch import Sketch
from frontlab.ui.solve.inspector import StepPlayer
from frontlab.ui.state import AppState

_FOLDER = Path(__file__).parent
#: The width of the pictures in a 1366-pixel window, where they are drawn unscaled.
_WIDTH = 780


class Canvas(Controls):
    """Controls, with handles to drag and formulas to typeset."""

    _esm = "\n".join(
        [
            TYPESET,
            Controls._esm.replace("export function render(", "function renderControls("),
            (_FOLDER / "canvas.js").read_text(encoding="utf-8"),
        ]
    )
    _stylesheets = [*Controls._stylesheets, (_FOLDER / "learn.css").read_text(encoding="utf-8")]


def _legend(sketches: Sequence[Sketch]) -> list[tuple[str, Markup]]:
    marks = {key: mark for sketch in sketches for key, mark in sketch.legend.items()}
    return [(key, Markup(controls.swatch(mark))) for key, mark in marks.items()]


class View(Section):
    element = Canvas

    def context(self) -> dict[str, Any]:
        return {"paragraphs": prose.paragraphs, "phrase": prose.phrase, "legend": _legend}


class Fixed(View):
    """A template without controls."""

    def __init__(self, state: AppState, template: str, **values: Any) -> None:
        super().__init__(state)
        self.template, self._values = template, values
        self.refresh()

    def context(self) -> dict[str, Any]:
        return super().context() | self._values


class ExhibitView(View):
    template = "exhibit.html"

    def __init__(self, state: AppState, cases: Sequence[Exhibit]) -> None:
        super().__init__(state)
        self.cases, self.case = cases, cases[0]
        self.drawing: Drawing | None = None
        self.busy = False
        self._pending: list[tuple[Exhibit, str, str]] = []
        self.act("draw")

    @property
    def leads_to_decide(self) -> bool:
        return isinstance(self.case, TradeOff)

    def act(self, action: str, value: str = "") -> None:
        name, _, argument = action.partition(":")
        if name == "case":
            self.case = item_at(self.cases, argument)
        elif name == "decide" and isinstance(case := self.case, TradeOff):
            self.state.background(
                lambda: self._keep(case.run), lambda run_id: self.state.go("decide", runs=run_id)
            )
        self._pending.append((self.case, action, value))
        self._work()

    def _work(self) -> None:
        """One drawing at a time, so that a drag never queues up behind old ones."""
        if self.busy or not self._pending:
            return
        actions, self._pending, self.busy, shown = self._pending, [], True, self.case
        if self.drawing is None:
            self.refresh()

        def work() -> Drawing:
            for case, action, value in actions:
                case.act(action, value)
            return shown.draw((_WIDTH // shown.panes, shown.height))

        self.state.background(work, self._drawn, self._drawn)

    def _drawn(self, result: Drawing | FrontlabError) -> None:
        self.busy, self.error = False, ""
        if isinstance(result, FrontlabError):
            self.error = str(result)
        else:
            self.drawing = result
        self.refresh()
        self._work()

    def _keep(self, run: Run) -> str:
        """The run's id in the workspace, where it is put only once."""
        workspace = self.state.workspace
        for entry in workspace.runs():
            same_setup = replace(entry.setup, created=run.setup.created) == run.setup
            if same_setup and entry.progress.evaluations == run.evaluations:
                return entry.id
        workspace.limits.check_stored_runs(len(workspace.run_ids()) + 1)
        run.save(workspace.run_path(run_id := workspace.new_run_id()))
        return run_id


@dataclass(frozen=True)
class Outcome:
    """One entry for each case, and the choice that came true."""

    values: list[str]
    drawings: list[Drawing]
    answer: int | None


class QuestionView(View):
    template = "question.html"

    def __init__(
        self,
        state: AppState,
        cases: Sequence[Exhibit],
        question: Question,
        answered: Callable[[], object],
    ) -> None:
        super().__init__(state)
        self.cases, self.question, self._answered = cases, question, answered
        self.links = race_link(cases)
        self.columns = len(cases) if len(cases) < 4 else (len(cases) + 1) // 2
        self.prediction: int | None = None
        self.outcome: Outcome | None = None
        self.running = False
        self.refresh()

    def on_predict(self, index: str, _: str) -> None:
        if not (self.running or self.outcome):
            self.prediction = item_at(range(len(self.question.choices)), index)

    def on_run(self, *_: str) -> None:
        if self.prediction is not None and not (self.running or self.outcome):
            self.running, self.error = True, ""
            self.state.background(self._run, self._ran, self._ran)

    def on_again(self, *_: str) -> None:
        self.prediction = self.outcome = None

    def _run(self) -> Outcome:
        values = [case.measure(self.question.measure) for case in self.cases]
        size = _WIDTH // self.columns, 300 if self.columns < 3 else 260
        drawings = [case.draw(size) for case in self.cases]
        return Outcome([short(value) for value in values], drawings, self.question.answer(values))

    def _ran(self, result: Outcome | FrontlabError) -> None:
        self.running = False
        if isinstance(result, FrontlabError):
            self.error = str(result)
        else:
            self.outcome = result
            self._answered()
        self.refresh()


class StepsView(View):
    """The step inspector, built on request: it is slow to draw, and takes the wheel and keys."""

    template = "steps.html"

    def __init__(self, state: AppState, cases: Sequence[Steps], intro: str) -> None:
        super().__init__(state)
        self.cases, self.case, self.intro = cases, cases[0], intro
        self.player: StepPlayer | None = None
        self.loading = False
        self._layout = widgets.column(self.controls)
        self.refresh()

    def on_case(self, index: str, _: str) -> None:
        self.case = case = item_at(self.cases, index)
        self.loading, self.error = True, ""
        self.state.background(case.first_step, lambda step: self._show(case, step), self._failed)

    def _show(self, case: Steps, step: int) -> None:
        if case is not self.case:
            return
        if self.player is None:
            # At first without its problem: contours that arrive while the plots are still on
            # their way to the browser are lost.
            self.player = StepPlayer(self.state, Run(case.run.record, method=case.solver), step)
            self._layout.append(self.player)
        self.state.soon(partial(self.player.show, case.run, step))
        self.loading = False
        self.refresh()

    def _failed(self, error: FrontlabError) -> None:
        self.loading, self.error = False, str(error)
        self.refresh()

    def __panel__(self) -> Any:
        return self._layout
