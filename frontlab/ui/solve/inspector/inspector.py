"""The inspector's layout, and what its controls do."""

from collections.abc import Callable
from typing import Any

import numpy as np
import panel as pn

from frontlab.arrays import Ints
from frontlab.engine import Run, StepReport
from frontlab.problem import Problem
from frontlab.ui import theme, widgets
from frontlab.ui.elements import Markup, controls
from frontlab.ui.solve.focus import Focus
from frontlab.ui.solve.geometry import has_landscape
from frontlab.ui.solve.inspector import words
from frontlab.ui.solve.inspector.pictures import MARKS, Pictures
from frontlab.ui.solve.inspector.verdicts import judge, next_steps, verdicts
from frontlab.ui.solve.moment import Moment, method_of
from frontlab.ui.solve.plane import CONTOUR_COLORS
from frontlab.ui.solve.spaces import values_menu
from frontlab.ui.state import AppState
from frontlab.ui.theme import Mark

_EMPTY = (
    '<div class="caption muted">Press Step to take a run one iteration at a time, or Run and '
    "then move along the timeline. Each step is drawn and explained here.</div>"
)
_LEGEND = ("centre", "kept", "rejected", "infeasible", "failed", "evicted", "list", "dominates it")


class Inspector(pn.viewable.Viewer):
    """Shows one step of a run. Its owner watches `focus` for jumps and for a new start point.

    `changed` asks the owner to call `show` again. `params` go to the card.
    """

    def __init__(
        self, state: AppState, focus: Focus, changed: Callable[[], object], **params: Any
    ) -> None:
        super().__init__()
        self._state, self._focus, self._changed = state, focus, changed
        self._pictures: Pictures | None = None
        self._zoom = True
        self._caption, self._tools = Markup(markup=_EMPTY, height=44), Markup(self._act)
        self._headings = [Markup(self._act, height=26) for _ in range(2)]
        self._legend, self._trials = Markup(min_height=40), Markup(self._act, height=70)
        self._code = Markup(sizing_mode="stretch_both", styles={"min-height": "0"})
        self._plots = widgets.row(sizing_mode="stretch_both", min_height=220, gap=12)
        pictures = self._plots, self._legend, self._trials
        self.card = widgets.card(
            self._caption,
            widgets.row(
                widgets.column(*pictures, gap=2, sizing_mode="stretch_both"),
                widgets.column(self._code, self._tools, width=270, sizing_mode="stretch_height"),
                gap=14,
                sizing_mode="stretch_both",
            ),
            gap=2,
            **{"sizing_mode": "stretch_both"} | params,
        )

    def show(self, run: Run | None, number: int = 0, problem: Problem | None = None) -> None:
        """With the run's `problem`, a quick one of two variables gets its contours."""
        if run is None or number < 0 or not run.outline.objectives:
            for part in (self._tools, self._legend, self._code, self._trials):
                part.markup = ""
            self._caption.markup, self._plots.visible = _EMPTY, False
            return
        pictures, step, method = self._pictures_for(run), run.step(number), method_of(run)
        picked, fates = self._focus.point, verdicts(run, step)
        judgement = None if picked is None else judge(run, step, picked)
        moment = Moment(run, number, number - 1)
        sets = _sets(moment, step, fates, picked)
        sets["dominates it"] = judgement.rivals if judgement else step.trials[:0]
        if len(sets["dominates it"]):
            sets["line"] = sets["line"][:0]
        penalizable = bool(run.outline.constraints) and run.penalty_at(number) is not None
        pictures.draw(moment, step, sets, penalizable and self._focus.penalized, self._zoom)
        pictures.plane.survey(self._state, problem)

        self._caption.markup = words.caption(method, step)
        self._code.markup = words.pseudocode(method, step)
        self._trials.markup = words.trials(step, fates, picked, judgement.text if judgement else "")
        self._legend.markup = words.legend(_legend(run, sets, has_landscape(problem)))
        self._tools.markup = (
            f'<div class="tools">{words.jumps(next_steps(run, number))}'
            f"{controls.checkbox('zoom', 'Zoom in on small steps', self._zoom)}"
            f"{values_menu(self._focus) if penalizable else ''}</div>"
        )
        self._headings[0].markup = controls.bar("Decision space", pictures.plane.pair.menus())
        self._headings[1].markup = controls.bar("Objective space", pictures.objectives.menus())

    def _pictures_for(self, run: Run) -> Pictures:
        if self._pictures is None or self._pictures.outline != run.outline:
            self._pictures = Pictures(run.outline, self._focus, self._pick)
            views = self._pictures.plane, self._pictures.image
            self._plots[:] = [
                widgets.column(heading, view, gap=0, sizing_mode="stretch_both")
                for heading, view in zip(self._headings, views, strict=True)
            ]
        self._plots.visible = True
        return self._pictures

    def _pick(self, point: int | None) -> None:
        self._focus.point = point

    def _act(self, action: str, value: str) -> None:
        if action == "jump":
            self._focus.ask(wanted_step=int(value))
        elif action == "pick":
            self._pick(None if int(value) == self._focus.point else int(value))
        elif action == "zoom":
            self._zoom = bool(value)
        elif action == "penalized":
            self._focus.penalized = bool(value)
        elif self._pictures is not None and not self._pictures.plane.take(action, value):
            self._pictures.objectives.take(action, value)
        self._changed()

    def __panel__(self) -> pn.Column:
        return self.card


def _sets(
    moment: Moment, step: StepReport, fates: list[str], picked: int | None
) -> dict[str, Ints]:
    line = np.array([] if picked is None else moment.run.ancestry(picked), np.int64)
    fate_of = np.array(fates, str)
    return {
        "list": np.setdiff1d(moment.listed, step.entered),
        "evicted": step.evicted,
        "centre": np.array([step.centre] if step.centre >= 0 else [], np.int64),
        "line": line,
        "picked": line[-1:],
    } | {
        fate: step.trials[fate_of == fate] for fate in ("kept", "rejected", "infeasible", "failed")
    }


def _legend(run: Run, sets: dict[str, Ints], contours: bool) -> list[tuple[str, Mark]]:
    usual = {"centre", "kept", "rejected", "evicted", "list"}
    entries = [(n.capitalize(), MARKS[n]) for n in _LEGEND if n in usual or len(sets[n])]
    if len(sets["line"]) > 1:
        entries.append(("Ancestry", MARKS["line"]))
    if len(run.outline.objectives) == 2:
        entries.append(("Dominated before the step", Mark(f"{theme.BLUE}66", "square")))
    if contours:
        entries += [
            (objective.name, Mark(color, "dash"))
            for objective, color in zip(run.outline.objectives, CONTOUR_COLORS, strict=False)
        ]
        if run.outline.constraints:
            entries.append(("Infeasible region", Mark(f"{theme.RED}66", "square")))
    return entries
