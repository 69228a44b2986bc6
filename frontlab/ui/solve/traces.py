"""Hypervolume, list size and the solver's own scalars, step by step."""

import time
from collections.abc import Callable

import numpy as np

from frontlab import metrics
from frontlab.arrays import Floats, Ints
from frontlab.engine import Run
from frontlab.ui import theme, widgets
from frontlab.ui.elements import Markup
from frontlab.ui.plots.sparkline import Curve, sparkline
from frontlab.ui.solve.moment import Moment, framing, method_of
from frontlab.ui.state import AppState

_SAMPLES = 48
_HYPERVOLUME = (
    "The volume that the front dominates, with each objective scaled from 0 to 1 over the "
    "latest front (and the true one, if known) and the reference point at 1.1. Larger is better."
)
_NOTHING = np.zeros(0)


def hypervolumes(log: Floats, rows: Ints, front: Floats, true_front: Floats | None) -> Floats:
    """The hypervolume after each number of rows. All is minimised; infeasible rows are NaN."""
    if not len(front):
        return np.zeros(len(rows))
    ideal, nadir = framing(front, true_front)
    yardstick = metrics.Yardstick.of([front], ideal=ideal, nadir=nadir)
    return metrics.convergence(log, rows, yardstick)


class Traces:
    def __init__(self, state: AppState, changed: Callable[[], object]) -> None:
        self._state, self._changed = state, changed
        self._markup = Markup(sizing_mode="stretch_both", styles={"min-height": "0"})
        self.card = widgets.card(
            self._markup, sizing_mode="stretch_both", styles={"padding": "8px 6px 8px 14px"}
        )
        self._volume = _NOTHING, _NOTHING
        #: Which run and how many of its steps the hypervolume was last asked for.
        self._measured: tuple[str, int] = ("", 0)
        self._measuring, self._rest_until = False, 0.0

    def draw(self, moment: Moment | None, run_id: str, true_front: Floats | None) -> None:
        if run_id != self._measured[0]:
            self._volume, self._measured, self._rest_until = (_NOTHING, _NOTHING), (run_id, 0), 0
        curves = [Curve("Hypervolume", *self._volume, color=theme.GREEN, remark=_HYPERVOLUME)]
        if moment is None:
            curves, end, step = [*curves, Curve("List size", _NOTHING, _NOTHING)], 0, 0
        else:
            self._measure(moment.run, true_front)
            curves, end, step = (
                curves + _reported(moment.run),
                len(moment.run.steps) - 1,
                moment.step,
            )
        lines = "".join(sparkline(curve, end, step) for curve in curves)
        self._markup.markup = f'<div class="traces" aria-label="Traces">{lines}</div>'

    def _measure(self, run: Run, true_front: Floats | None) -> None:
        resting = time.monotonic() < self._rest_until and run.status == "running"
        if self._measuring or resting or len(run.steps) == self._measured[1]:
            return
        run_id, signs = self._measured[0], run.outline.signs
        self._measured, self._measuring = (run_id, len(run.steps)), True
        steps = np.unique(np.linspace(0, len(run.steps) - 1, _SAMPLES).astype(int))
        # Copies, because the run grows while the thread works.
        log = np.where(run.feasible()[:, None], run.log["f"] * signs, np.nan)
        rows, front = run.steps["rows"][steps].astype(np.int64), log[run.front_ids()]
        known = None if true_front is None else true_front * signs
        began = time.monotonic()

        def done(volumes: Floats) -> None:
            self._measuring = False
            if run_id == self._measured[0]:
                # With many objectives this is costly, so it gets a sixth of the time at most.
                self._rest_until = time.monotonic() + max(0.25, 5 * (time.monotonic() - began))
                self._volume = steps.astype(float), volumes
            self._changed()

        self._state.background(
            lambda: hypervolumes(log, rows, front, known), done, lambda _: done(steps * np.nan)
        )


def _reported(run: Run) -> list[Curve]:
    sizes = run.steps["list_size"].astype(float)
    curves = [Curve("List size", np.arange(len(sizes), dtype=float), sizes)]
    for name, trace in method_of(run).traces.items():
        steps, values = run.trace(name)
        if len(steps):
            curves.append(Curve(trace.label, steps.astype(float), values, trace.log, theme.PURPLE))
    return curves
