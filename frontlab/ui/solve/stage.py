"""The two ways to look at a run: its front as a whole, and the inside of one step."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import panel as pn

from frontlab.arrays import Floats
from frontlab.problem import Problem
from frontlab.problem.outline import Outline
from frontlab.ui import widgets
from frontlab.ui.elements import Markup
from frontlab.ui.solve.focus import Focus
from frontlab.ui.solve.history import History
from frontlab.ui.solve.moment import Moment
from frontlab.ui.solve.spaces import Spaces
from frontlab.ui.solve.traces import Traces
from frontlab.ui.state import AppState

if TYPE_CHECKING:
    from frontlab.ui.solve.inspector import Inspector

_TRUE_POINTS = 700
_UNNAMED = "Press <b>Run</b>. This problem's objectives are known once it has returned values."


def _notice(markup: str) -> pn.Column:
    hint = Markup(markup=f'<div class="hint" style="margin-top: 200px">{markup}</div>')
    return widgets.card(hint, sizing_mode="stretch_both")


class Stage(pn.viewable.Viewer):
    def __init__(
        self, state: AppState, focus: Focus, history: History, changed: Callable[[], object]
    ) -> None:
        super().__init__()
        self._state, self._focus, self._history, self._changed = state, focus, history, changed
        self.inspecting = False
        self.traces = Traces(state, changed)
        self._spaces: Spaces | None = None
        self._inspector: Inspector | None = None
        self._subject: tuple[Outline, object] | None = None
        self._true_front: Floats | None = None
        self._hidden_layers = {"ghosts"}
        self._left = widgets.column(
            _notice("Drawing the plots…"), sizing_mode="stretch_both", styles={"flex": "3 0 0"}
        )
        self._top_right = widgets.column(sizing_mode="stretch_both", styles={"flex": "1.35 0 0"})
        right = widgets.column(
            self._top_right, self.traces.card, sizing_mode="stretch_both", styles={"flex": "2 0 0"}
        )
        self._overview = widgets.row(self._left, right, sizing_mode="stretch_both")
        self._layout = widgets.column(self._overview, sizing_mode="stretch_both", min_height=430)

    def draw(
        self, moment: Moment | None, problem: Problem | None, run_id: str, moving: bool
    ) -> None:
        """Without a moment, it shows the problem waiting for a run."""
        if self.inspecting:
            self._draw_step(moment, problem)
        else:
            self._draw_overview(moment, problem, run_id, moving)
        self._overview.visible = not self.inspecting
        if self._inspector is not None:
            self._inspector.card.visible = self.inspecting

    def _draw_step(self, moment: Moment | None, problem: Problem | None) -> None:
        from frontlab.ui.solve.inspector import Inspector

        inspector = self._inspector or Inspector(self._state, self._focus, self._changed)
        inspector.show(*((moment.run, moment.step, problem) if moment else (None,)))
        if self._inspector is None:
            self._inspector = inspector
            self._layout.append(inspector)

    def _draw_overview(
        self, moment: Moment | None, problem: Problem | None, run_id: str, moving: bool
    ) -> None:
        outline = moment.run.outline if moment else problem and problem.outline
        if not outline:
            return
        subject = outline, problem and problem.recipe
        if is_new := subject != self._subject:
            self._subject, self._spaces = subject, self._spaces_for(outline, problem)
        if self._spaces is not None:
            others = self._history.others(outline, run_id)
            shown = "ghosts" not in self._hidden_layers
            self._spaces.show_ghosts(self._history.fronts(others) if shown else [], bool(others))
            self._spaces.draw(moment, moving)
            self._spaces.plane.survey(self._state, problem)
        self.traces.draw(moment if outline.objectives else None, run_id, self._true_front)
        # Attached once they are filled, so that the browser lays them out once.
        if is_new and self._spaces is not None:
            self._left[:] = [self._spaces.objective_card]
            self._top_right[:] = [self._spaces.decision_card]
        elif is_new:
            self._left[:] = [_notice(_UNNAMED)]
            self._top_right[:] = []
        self._top_right.visible = self._spaces is not None

    def _spaces_for(self, outline: Outline, problem: Problem | None) -> Spaces | None:
        self._true_front = problem.true_front(_TRUE_POINTS) if problem else None
        if not outline.objectives:
            return None
        return Spaces(outline, self._true_front, self._focus, self._hidden_layers, self._changed)

    def __panel__(self) -> pn.Column:
        return self._layout
