"""The inspector with a timeline of its own, for a page that only wants to show a run."""

from typing import Any

import panel as pn

from frontlab.engine import Run
from frontlab.ui import widgets
from frontlab.ui.solve.focus import Focus
from frontlab.ui.solve.inspector.inspector import Inspector
from frontlab.ui.solve.playhead import Playhead
from frontlab.ui.state import AppState

_STEPS_A_SECOND = 1.5


class StepPlayer(pn.viewable.Viewer):
    """`params` go to the layout. Watch `focus.param.placed` for clicks in decision space."""

    def __init__(self, state: AppState, run: Run, step: int = 0, **params: Any) -> None:
        super().__init__()
        self._state, self.focus = state, Focus()
        self._stop_replay: Any = None
        self._playhead = Playhead(self._draw, lambda: _STEPS_A_SECOND)
        self._inspector = Inspector(state, self.focus, self._draw)
        self._layout = widgets.column(self._inspector, self._playhead, **{"height": 600} | params)
        self.show(run, step)
        self.focus.param.watch(lambda _: self._draw(), ["point", "start"])
        self.focus.param.watch(lambda event: self._playhead.seek(event.new), "wanted_step")

    def show(self, run: Run, step: int = 0) -> None:
        self._run, self._playhead.last = run, len(run.steps) - 1
        self.focus.point = None
        self._playhead.seek(step)

    def _draw(self) -> None:
        if self._playhead.replaying and self._stop_replay is None:
            self._stop_replay = self._state.every(100, self._playhead.advance)
        elif not self._playhead.replaying and self._stop_replay is not None:
            self._stop_replay()
            self._stop_replay = None
        with pn.io.unlocked():
            self._playhead.draw()
            self._inspector.show(self._run, self._playhead.step, self._run.problem)

    def __panel__(self) -> pn.Column:
        return self._layout
