"""Forms of text fields, and the one that a solver's declaration generates."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
import panel as pn
import param

from frontlab.engine import Solver, options
from frontlab.errors import FrontlabError
from frontlab.problem.outline import Outline
from frontlab.ui import theme, widgets
from frontlab.ui.elements import Fields, Markup
from frontlab.ui.plots.sparkline import Curve, sparkline

#: Longer than any value that someone types or pastes, such as a start point of 1,000 variables.
MAX_TEXT = 30_000


@dataclass(frozen=True)
class Field:
    name: str
    label: str
    help: str = ""
    #: "text", "choice" or "switch".
    kind: str = "text"
    choices: tuple[str, ...] = ()
    slider: tuple[float, float] | None = None
    placeholder: str = ""
    folded: bool = False
    #: Half as wide, with its help shown on hover and focus.
    narrow: bool = False


def option_field(name: str, option: param.Parameter, **overrides: Any) -> Field:
    """The field for an option that `frontlab.engine.options` declared."""
    about = option.metadata
    is_closed = about["kind"] == "number" and all(option.inclusive_bounds)
    described = {
        "label": f"{option.label} {about['symbol']}".strip(),
        "help": option.doc,
        "kind": {"choice": "choice", "flag": "switch"}.get(about["kind"], "text"),
        "choices": tuple(option.objects) if about["kind"] == "choice" else (),
        "slider": option.bounds if is_closed and None not in option.bounds else None,
        "placeholder": options.as_text(option.default),
        "folded": not about["essential"],
    }
    return Field(name, **described | overrides)


class OptionsForm(pn.viewable.Viewer):
    """The options of a solver: essentials first, the rest folded, and only those that matter.

    `on_change` follows each edit by the user. A wrong entry is marked where it stands.
    """

    def __init__(self, on_change: Callable[[], object] = lambda: None) -> None:
        super().__init__()
        self.solver: type[Solver] = Solver
        self._outline: Outline | None = None
        self._hidden: Collection[str] = ()
        self._on_change = on_change
        # Each solver keeps its own entries while the user tries another.
        self._typed: dict[str, dict[str, str]] = {}
        self._fields = Fields(self._edited)
        self._preview = Markup()
        self._folded = Fields(self._edited)

    def show(
        self, solver: type[Solver], outline: Outline | None = None, hidden: Collection[str] = ()
    ) -> None:
        """Without an outline, the options for constraints and integers are all shown."""
        self.solver, self._outline, self._hidden = solver, outline, hidden
        self._refresh()

    def fill(self, values: dict[str, Any]) -> list[str]:
        """Replace the entries by these values or texts. Gives a message for each one left out."""
        self._typed[self.solver.key], complaints = {}, []
        for name, value in values.items():
            try:
                self._entries[name] = options.as_text(self._parse(name, value))
            except FrontlabError as error:
                complaints.append(str(error))
        self._refresh()
        return complaints

    def enter(self, name: str, text: str) -> None:
        """As if the user had typed it."""
        self._edited(name, text)

    @property
    def values(self) -> dict[str, Any]:
        """The options that differ from their defaults. Raises if an entry is wrong."""
        values, errors = self.read()
        if errors:
            raise FrontlabError(next(iter(errors.values())))
        return values

    def read(self) -> tuple[dict[str, Any], dict[str, str]]:
        """The right entries that differ from their defaults, and the wrong ones' messages."""
        declared, values, errors = self.solver.declared(), {}, {}
        for name, text in self._entries.items():
            try:
                if name not in self._hidden and (
                    (value := self._parse(name, text)) != declared[name].default
                ):
                    values[name] = value
            except FrontlabError as error:
                errors[name] = str(error)
        shown = self._shown(values)
        return values, {name: error for name, error in errors.items() if name in shown}

    @property
    def _entries(self) -> dict[str, str]:
        return self._typed.setdefault(self.solver.key, {})

    def _parse(self, name: str, value: Any) -> Any:
        parsed = self.solver.parse(name, value)
        if name == "start" and self._outline is not None:
            self.solver(start=parsed).check(self._outline)
        return parsed

    def _shown(self, values: dict[str, Any]) -> dict[str, param.Parameter]:
        declared, outline = self.solver.declared(), self._outline
        has = {
            "constraints": outline is None or bool(outline.constraints) or not outline.objectives,
            "integers": outline is None or bool(outline.integer.any()),
        }

        def matters(about: dict[str, Any]) -> bool:
            return has.get(about["needs"], True) and all(
                values.get(other, declared[other].default) in wanted
                for other, wanted in about["when"].items()
            )

        return {
            name: option
            for name, option in declared.items()
            if name not in self._hidden and matters(option.metadata)
        }

    def _edited(self, name: str, text: str) -> None:
        if name not in self.solver.declared():
            return
        self._entries[name] = text[:MAX_TEXT]
        if not text.strip():
            del self._entries[name]
        self._refresh()
        self._on_change()

    def _refresh(self) -> None:
        values, errors = self.read()
        shown = self._shown(values)
        fields = [option_field(name, option) for name, option in shown.items()]
        texts = {name: options.as_text(option.default) for name, option in shown.items()}
        fields = _compacted(fields)
        changed = sum(field.folded and field.name in values for field in fields)
        self._folded.fold = f"More options ({changed} changed)" if changed else "More options"
        for element, folded in ((self._fields, False), (self._folded, True)):
            own = [field for field in fields if field.folded == folded]
            show_fields(element, own, texts | self._entries, errors)
        self._preview.markup = self._preview_markup(values)

    def _preview_markup(self, values: dict[str, Any]) -> str:
        if (preview := self.solver(**values).preview()) is None:
            return ""
        k = np.arange(len(preview.values), dtype=float)
        curve = Curve(preview.label, k, preview.values, log=True, color=theme.PURPLE)
        return (
            f'<div class="preview">{sparkline(curve, k[-1])}'
            f'<div class="help">Iterations 0 to {k[-1]:.0f}, on a log scale.</div></div>'
        )

    def __panel__(self) -> pn.Column:
        return widgets.column(self._fields, self._preview, self._folded, gap=3)


def _compacted(fields: list[Field]) -> list[Field]:
    """Many essentials go two to a row, so that the preview and the budget stay in sight."""
    if sum(not field.folded for field in fields) <= 2:
        return fields
    return [
        replace(field, narrow=not (field.folded or field.slider) and len(field.label) <= 20)
        for field in fields
    ]


def show_fields(
    element: Fields, fields: Iterable[Field], texts: dict[str, str], errors: dict[str, str]
) -> None:
    element.param.update(fields=[asdict(field) for field in fields], texts=texts, errors=errors)
