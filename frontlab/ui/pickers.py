"""Choosing a problem with its variants, and a solver that fits it."""

from collections.abc import Callable
from html import escape
from typing import Any

import panel as pn

from frontlab.engine import Solver
from frontlab.engine.step import count_text
from frontlab.errors import FrontlabError
from frontlab.problem import Entry, Problem, full_name
from frontlab.problem.outline import Outline
from frontlab.problem.variants import FAMILIES
from frontlab.solvers import DEFAULT_SOLVER, get_solver, refusal, registry
from frontlab.ui import widgets
from frontlab.ui.elements import Combobox, Fields, Markup
from frontlab.ui.links import link, link_text
from frontlab.ui.options_form import Field, show_fields
from frontlab.ui.state import AppState

_VARIANTS = (
    Field(
        "family",
        "Constraint family",
        "Adds one of the six families of nonlinear constraints of the DFMO paper.",
        kind="choice",
        choices=("none", *map(str, FAMILIES)),
        folded=True,
    ),
    Field(
        "integer",
        "Mixed-integer",
        "Each variable of the second half takes one of 101 levels.",
        kind="switch",
        folded=True,
    ),
    Field(
        "noise",
        "Noise",
        "Normal noise on each objective; its variance is this share of the objective's size.",
        placeholder="0",
        folded=True,
    ),
    Field("noise_seed", "Noise seed", placeholder="0", folded=True),
)
_WORDS = {"none": None, "": None, "false": None, "true": True}


def facts(entry: Entry) -> str:
    """Such as "4 variables · 2 objectives · 4 constraints"."""
    variables = count_text(entry.n_variables, "variable")
    parts = [f"{variables} ({entry.n_integer} integer)" if entry.n_integer else variables]
    if entry.n_objectives:
        parts.append(count_text(entry.n_objectives, "objective"))
    if entry.constrained:
        known = entry.n_constraints
        parts.append(count_text(known, "constraint") if known else "constrained")
    return "" if entry.error else " · ".join(parts)


class ProblemPicker(pn.viewable.Viewer):
    """A searchable list, a description, and the problem's parameters and variants.

    Call `choose` before showing it. `on_change` follows each choice or edit by the user.
    """

    problem: Problem

    def __init__(self, state: AppState, on_change: Callable[[], object] = lambda: None) -> None:
        super().__init__()
        self._state, self._on_change = state, on_change
        self._catalogue = state.visitor.catalogue
        self._box = Combobox(self._picked, label="Problem")
        self._about = Markup()
        self._settings = Fields(self._edited, fold="Size, parameters and variants")
        self._errors: dict[str, str] = {}

    def check(self) -> None:
        """Raise if a setting is marked as wrong, so that `problem` is not what the form says."""
        if self._errors:
            raise FrontlabError(next(iter(self._errors.values())))

    def choose(self, name: str) -> None:
        """Show the problem of this full name, or raise and leave everything as it is."""
        self.problem = self._catalogue.get(name)
        self._base, self._given = self._catalogue.split(self.problem.name)
        entry = Entry.of(self._base, "", self.problem)
        self._box.param.update(chosen=self._base, shown=entry.title)
        self._about.markup = self._description(entry)
        self._show_settings({}, {})

    def refresh(self) -> None:
        """List the problems anew, which takes a moment and so happens in the background."""
        self._state.background(self._catalogue.entries, self._list)

    def _list(self, entries: list[Entry]) -> None:
        self._box.items = [
            {
                "name": entry.name,
                "title": entry.title,
                "facts": facts(entry),
                "detail": entry.description,
                "keywords": " ".join([entry.origin, *entry.tags]),
                "refused": entry.error,
            }
            for entry in entries
        ]

    def _description(self, entry: Entry) -> str:
        edit = ""
        if self.problem.recipe is not None:
            edit = f' <a href="{escape(link("problems", copy=self._base))}">Edit a copy</a>'
        return (
            f'<div class="facts">{escape(facts(entry))}</div>'
            f'<div class="help" title="{escape(entry.citation)}">'
            f"{escape(entry.description)}{edit}</div>"
        )

    def _show_settings(self, typed: dict[str, str], errors: dict[str, str]) -> None:
        parameters = self.problem.about.parameters
        texts = {key: link_text(value) for key, value in self._given.items()}
        texts |= {item.name: link_text(item.value) for item in parameters}
        fields = [
            Field(
                item.name,
                f"{item.name} ({item.unit})" if item.unit else item.name,
                item.description,
                placeholder=link_text(item.default),
                folded=True,
            )
            for item in parameters
        ]
        taken = {item.name for item in parameters} | (set() if "noise" in texts else {"noise_seed"})
        fields += [field for field in _VARIANTS if field.name not in taken]
        self._errors = errors
        show_fields(self._settings, fields, {"family": "none"} | texts | typed, errors)

    def _picked(self, name: str) -> None:
        with self._state.reporting():
            self.choose(name)
            self._on_change()

    def _edited(self, name: str, text: str) -> None:
        try:
            self.choose(full_name(self._base, self._given | {name: _setting(name, text)}))
        except FrontlabError as error:
            self._show_settings({name: text}, {name: str(error)})
        self._on_change()

    def __panel__(self) -> pn.Column:
        return widgets.column(self._box, self._about, self._settings, gap=4)


def _setting(name: str, text: str) -> Any:
    if text.strip() in _WORDS:
        return _WORDS[text.strip()]
    try:
        return float(text)
    except ValueError:
        raise FrontlabError(f"{name} must be a number, not {text[:40]!r}.") from None


class SolverPicker(pn.viewable.Viewer):
    """The solvers, each with what it does, or with why it cannot take the problem."""

    def __init__(self, on_change: Callable[[], object] = lambda: None, label: str = "Solver"):
        super().__init__()
        self._on_change = on_change
        self._outline: Outline | None = None
        self._box = Combobox(self._picked, label=label)
        self._about = Markup()
        self.choose(DEFAULT_SOLVER)
        self.fit(None)

    @property
    def refusal(self) -> str | None:
        """Why the chosen solver cannot take the problem, if it cannot."""
        return None if self._outline is None else refusal(self.solver, self._outline)

    def choose(self, name: str) -> None:
        self.solver: type[Solver] = get_solver(name)
        self._box.param.update(chosen=name, shown=self.solver.title or name)
        self._describe()

    def fit(self, outline: Outline | None) -> None:
        """Judge the solvers by this problem."""
        self._outline = outline
        self._box.items = [self._item(solver) for solver in registry().values()]
        self._describe()

    def _item(self, solver: type[Solver]) -> dict[str, str]:
        reason = self._outline and solver.misfit(self._outline)
        return {
            "name": solver.key,
            "title": solver.title or solver.key,
            "facts": solver.family + ("" if solver.supports.front else " · one point"),
            "detail": solver.summary(),
            "refused": f"Not for this problem: {reason}." if reason else "",
        }

    def _describe(self) -> None:
        style = 'class="warning" role="alert"' if self.refusal else 'class="help"'
        text = escape(self.refusal or self.solver.summary())
        self._about.markup = f'<div {style} title="{escape(self.solver.citation)}">{text}</div>'

    def _picked(self, name: str) -> None:
        if name in registry():
            self.choose(name)
            self._on_change()

    def __panel__(self) -> pn.Column:
        return widgets.column(self._box, self._about, gap=4)
