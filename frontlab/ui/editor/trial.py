"""Trying a problem before solving it: at one point, and on a random sample."""

from html import escape

import numpy as np
import panel as pn

from frontlab.arrays import Floats
from frontlab.errors import FrontlabError
from frontlab.problem import Problem
from frontlab.problem.formula.syntax import plain
from frontlab.problem.outline import Constraint, Objective, Variable
from frontlab.ui import widgets
from frontlab.ui.editor.elements import Sheet
from frontlab.ui.state import AppState

_MOST_ROWS = 40
_SAMPLE = 1000
_SAMPLE_WORK = 10_000_000
_HOLDS = '<span class="muted">holds by</span>'
_BROKEN = '<span class="broken">broken by</span>'
_UNDEFINED = '<span class="broken">undefined</span>'


def random_points(problem: Problem, count: int, rng: np.random.Generator) -> Floats:
    """Uniform in the box. An unbounded variable stays within 1 of its typical value."""
    centre = problem.typical_point()
    lower = np.where(np.isfinite(problem.lower), problem.lower, centre - 1)
    upper = np.where(np.isfinite(problem.upper), problem.upper, centre + 1)
    share = rng.random((count, len(centre)))
    x = np.clip(lower * (1 - share) + upper * share, lower, upper)
    return np.where(problem.integer, np.rint(x), x)


def sample_remark(problem: Problem) -> tuple[str, bool]:
    """What random points show about the problem, and whether that calls for a warning."""
    count = max(2, min(_SAMPLE, _SAMPLE_WORK // problem.model.work))
    f, g = problem.evaluate(random_points(problem, count, np.random.default_rng(0)))
    undefined = ~np.isfinite(np.hstack([f, g]))
    if undefined.any():
        items = problem.outline.objectives + problem.outline.constraints
        worst = int(undefined.sum(axis=0).argmax())
        times = undefined[:, worst].sum()
        return f"{items[worst].name} is undefined at {times:,} of {count:,} random points.", True
    if not g.size:
        return "", False
    feasible = int((g <= 0).all(axis=1).sum())
    return f"{feasible:,} of {count:,} random points are feasible.", False


class Trial(pn.viewable.Viewer):
    """Inputs for x beside the values there."""

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state, self._rng = state, np.random.default_rng(0)
        self._problem: Problem | None = None
        self._x = np.empty(0)
        self._asked = 0
        self.inputs, self.values = Sheet(self._acted), Sheet()

    def show(self, problem: Problem) -> None:
        """The point stays for as long as the variables do."""
        same = self._problem and self._problem.outline.variables == problem.outline.variables
        self._problem = problem
        self._move_to(self._x if same else problem.typical_point())

    def dim(self, stale: bool) -> None:
        self.inputs.stale = self.values.stale = stale

    def _acted(self, action: str, value: str = "") -> None:
        if self._problem is None:
            return
        variables = self._problem.outline.variables
        if action == "random":
            self._move_to(random_points(self._problem, 1, self._rng)[0])
        elif action == "reset":
            self._move_to(self._problem.typical_point())
        elif action.isdecimal() and int(action) < len(variables):
            x = self._x.copy()
            try:
                x[int(action)] = _typed_value(variables[int(action)], value)
            except FrontlabError as error:
                self._asked += 1
                self.values.markup = f'<div class="error" role="alert">{escape(str(error))}</div>'
            else:
                self._move_to(x, redraw=False)

    def _move_to(self, x: Floats, redraw: bool = True) -> None:
        problem = self._problem
        assert problem is not None
        self._x = x
        asked = self._asked = self._asked + 1
        if redraw:  # With the count, or the same markup would leave typed text in place.
            self.inputs.markup = f"{_inputs(problem, x)}<!-- {asked} -->"

        def done(markup: str) -> None:
            if asked == self._asked:
                self.values.markup = markup

        self._state.background(lambda: _values(problem, x), done)

    def __panel__(self) -> pn.Row:
        return widgets.row(self.inputs, self.values, gap=24)


def _typed_value(variable: Variable, text: str) -> float:
    try:
        value = float(plain(text))
    except ValueError:
        raise FrontlabError(f"{variable.name} must be a number, not {text[:40]!r}.") from None
    if not variable.lower <= value <= variable.upper:
        raise FrontlabError(f"{variable.name} runs from {variable.lower:g} to {variable.upper:g}.")
    if variable.integer and not value.is_integer():
        raise FrontlabError(f"{variable.name} must be a whole number.")
    return value


def _more(count: int) -> str:
    return f'<div class="muted">and {count - _MOST_ROWS:,} more</div>' if count > _MOST_ROWS else ""


def _inputs(problem: Problem, x: Floats) -> str:
    rows = "".join(
        f'<label for="v{index}">{escape(variable.name)}</label>'
        f'<input id="v{index}" data-action="{index}" value="{x[index]:.6g}" inputmode="decimal">'
        f'<span class="muted">{escape(variable.unit[:40])}</span>'
        for index, variable in enumerate(problem.outline.variables[:_MOST_ROWS])
    )
    return (
        '<div class="bar"><span class="heading">Try a point</span>'
        '<button class="link" data-action="random">Random</button>'
        '<button class="link" data-action="reset">Reset</button></div>'
        f'<div class="inputs">{rows}</div>{_more(len(x))}'
    )


def _values(problem: Problem, x: Floats) -> str:
    f, g = problem.evaluate(x)
    outline = problem.outline
    rows = [_row(item, value) for item, value in zip(outline.objectives, f, strict=True)]
    rows += [
        _row(item, abs(value), _HOLDS if value <= 0 else _BROKEN)
        for item, value in zip(outline.constraints[:_MOST_ROWS], g, strict=False)
    ]
    if not np.isfinite([*f, *g]).all():
        summary = "The evaluation fails"
    else:
        summary = "Values" if not len(g) else "Feasible" if (g <= 0).all() else "Not feasible"
    return (
        f'<div class="bar"><span class="heading" role="status">{summary}</span></div>'
        f"<table>{''.join(rows[:_MOST_ROWS])}</table>{_more(len(f) + len(g))}"
    )


def _row(item: Objective | Constraint, value: float, verdict: str = "") -> str:
    shown = f"{verdict} {value:.6g}" if np.isfinite(value) else _UNDEFINED
    return (
        f'<tr><th>{escape(item.name)}</th><td class="number">{shown}</td>'
        f'<td class="muted">{escape(item.unit[:40])}</td></tr>'
    )
