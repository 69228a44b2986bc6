"""The page: the text on the left, and on the right what it means."""

from dataclasses import dataclass, replace
from html import escape
from typing import Any

import panel as pn
import panel_material_ui as pmui

from frontlab.errors import FrontlabError
from frontlab.problem import Entry, Problem, from_text
from frontlab.problem.document import Document
from frontlab.problem.limits import MAX_FILE_BYTES
from frontlab.ui import widgets
from frontlab.ui.editor.drafts import Draft, Drafts
from frontlab.ui.editor.elements import Sheet, Source
from frontlab.ui.editor.reference import reference
from frontlab.ui.editor.statement import statement
from frontlab.ui.editor.trial import Trial, sample_remark
from frontlab.ui.elements import Combobox
from frontlab.ui.pickers import facts
from frontlab.ui.state import AppState


@dataclass(frozen=True)
class Checked:
    problem: Problem
    statement: str
    summary: str
    doubtful: bool


def check(draft: Draft) -> Checked:
    """Slow for a large problem, so never called on the server's loop."""
    problem = from_text(draft.text, draft.name)
    remark, doubtful = sample_remark(problem)
    summary = f"{facts(Entry.of(draft.name, 'own', problem))}. {remark}"
    return Checked(problem, statement(Document.parse(draft.text), problem), summary, doubtful)


class EditorPage(pn.viewable.Viewer):
    """`?copy=NAME` opens a copy of any formula problem, and `?edit=NAME` one's own."""

    draft: Draft

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state, self._drafts = state, Drafts(state.visitor)
        #: Unsaved work that something else has taken the place of.
        self._set_aside: Draft | None = None
        self._version = 0
        self._checking = False
        self.source = Source(self._typed, dark=state.dark, sizing_mode="stretch_both")
        state.param.watch(lambda event: self.source.param.update(dark=event.new), "dark")
        self.status, self.notice = Sheet(self._acted), Sheet(self._acted, visible=False)
        self.status.markup = _note("info", "Checking…")
        self.statement, self.trial = Sheet(), Trial(state)
        self.picker = Combobox(self._picked, label="Open or copy a problem", width=300)
        self.name_input = pmui.TextInput(label="Name", size="small", margin=0, width=220)
        self.name_input.param.watch(self._renamed, "value")
        self.save_button = self._button("Save", self.save, "save")
        self.delete_button = self._button("Delete", self.delete, "delete")

    def open(self, query: dict[str, str]) -> None:
        if not self._version:
            self._load(self._drafts.kept() or self._drafts.new())
        self._state.when_shown(self._settle)
        if name := query.get("copy") or query.get("edit"):
            self._replace(self._drafts.of(name, copy="copy" in query))

    def _settle(self) -> None:
        self._list_problems()
        if self._state.page == "problems":
            self._state.remember()  # Or a reload would make another copy.

    def save(self) -> None:
        """Even a text with a mistake: it is the user's work."""
        self._update(self._drafts.save(self.draft))
        self._list_problems()

    def solve(self) -> None:
        draft = self.draft

        def go(_: object) -> None:
            if self.draft is draft:
                self.save()
                self._state.go("solve", problem=self.draft.stored)

        self._state.background(lambda: from_text(draft.text), go)

    def delete(self) -> None:
        deleted = self._drafts.delete(self.draft)
        self._load(self._drafts.new())
        self._offer_back(deleted, f"{deleted.name} is deleted.")
        self._list_problems()

    def _replace(self, draft: Draft) -> None:
        previous = self.draft
        self._load(draft)
        if previous.unsaved:
            self._offer_back(previous, f"{previous.name} was not saved.")

    def _offer_back(self, draft: Draft, news: str) -> None:
        self._set_aside = draft
        self.notice.param.update(markup=_note("info", news, back="Bring it back"), visible=True)

    def _load(self, draft: Draft) -> None:
        self._version += 1
        self.source.loaded = {"text": draft.text, "version": self._version}
        self._update(draft)
        # A change made while the browser is still drawing the app may never reach it.
        self._state.when_shown(self._check)

    def _update(self, draft: Draft) -> None:
        self.draft = draft
        self.name_input.value = draft.name
        saved = bool(draft.stored) and not draft.unsaved and draft.name == draft.stored
        self.save_button.param.update(label="Saved" if saved else "Save")
        self.delete_button.disabled = not draft.stored
        self.picker.param.update(chosen=draft.stored, shown=draft.stored)
        with self._state.reporting():
            self._drafts.keep(draft)

    def _typed(self, text: str, version: int, save: bool = False) -> None:
        if version != self._version:
            return
        if text != self.draft.text:
            self._update(replace(self.draft, text=str(text), unsaved=True))
            self._check()
        if save:
            with self._state.reporting():
                self.save()

    def _renamed(self, event: Any) -> None:
        if event.new != self.draft.name:
            self._update(replace(self.draft, name=event.new))

    def _picked(self, name: str) -> None:
        with self._state.reporting():
            self._replace(self._drafts.of(name))

    def _acted(self, action: str) -> None:
        if action == "line":
            self.source.go_to_mistake()
        elif action == "back" and (draft := self._set_aside):
            self._set_aside, self.notice.visible = None, False
            self._replace(draft)

    def _check(self) -> None:
        """One check at a time, so that quick typing cannot fill the server's threads."""
        if self._checking:
            return
        self._checking, draft = True, self.draft

        def finish(outcome: Checked | FrontlabError) -> None:
            self._checking = False
            if draft.text != self.draft.text:
                self._check()
            elif isinstance(outcome, Checked):
                self._show(outcome)
            else:
                self._show_mistake(outcome)

        self._state.background(lambda: check(draft), finish, finish)

    def _show(self, checked: Checked) -> None:
        self.source.mistake = {}
        self.status.markup = _note("warning" if checked.doubtful else "success", checked.summary)
        self.statement.param.update(markup=checked.statement, stale=False)
        self.trial.dim(False)
        self.trial.show(checked.problem)

    def _show_mistake(self, error: FrontlabError) -> None:
        line = getattr(error, "line", None)
        self.source.mistake = {"line": line, "message": str(error)} if line else {}
        self.status.markup = _note("error", str(error), **{"line": "Go there"} if line else {})
        self.statement.stale = True
        self.trial.dim(True)

    def _list_problems(self) -> None:
        def show(entries: list[Entry]) -> None:
            self.picker.items = [
                {
                    "name": entry.name,
                    "title": entry.title,
                    "facts": "yours" if entry.origin == "own" else facts(entry),
                    "detail": entry.error or entry.description,
                    "keywords": " ".join([entry.origin, *entry.tags]),
                }
                for entry in entries
            ]

        self._state.background(self._state.visitor.catalogue.entries, show)

    def _button(self, label: str, act: Any, icon: str, **params: Any) -> pmui.Button:
        def clicked() -> None:
            with self._state.reporting():
                act()

        return widgets.button(label, clicked, icon=icon, **params)

    def _toolbar(self) -> pn.Row:
        state = self._state
        controls = [
            self.picker,
            self._button("New", lambda: self._replace(self._drafts.new()), "add"),
            widgets.upload(
                state,
                "Upload",
                lambda name, content: self._replace(self._drafts.uploaded(name, content)),
                max_bytes=MAX_FILE_BYTES,
            ),
            pn.Spacer(sizing_mode="stretch_width"),
            self.name_input,
            self.save_button,
            widgets.download(
                state, "Download", lambda: (f"{self.draft.name}.toml", self.draft.text)
            ),
            self.delete_button,
            self._button("Save and solve", self.solve, "play_arrow", variant="contained"),
        ]
        for control in controls:
            control.align = "end"
        return widgets.card(widgets.row(*controls, styles={"flex-wrap": "wrap"}))

    def __panel__(self) -> pn.Column:
        scrolls = {"overflow-y": "auto"}
        writing = widgets.card(
            self.notice,
            self.source,
            self.status,
            widgets.Fold("Formula reference", lambda: Sheet(markup=reference())),
            sizing_mode="stretch_both",
        )
        reading = widgets.column(
            widgets.card(self.statement, sizing_mode="stretch_both", styles=scrolls),
            widgets.card(self.trial, height=210, styles=scrolls),
            gap=12,
            sizing_mode="stretch_both",
        )
        halves = widgets.row(writing, reading, gap=12, sizing_mode="stretch_both")
        return widgets.column(
            self._toolbar(), halves, gap=12, margin=12, sizing_mode="stretch_both"
        )


def _note(kind: str, text: str, **actions: str) -> str:
    buttons = "".join(
        f'<button class="link" data-action="{action}">{label}</button>'
        for action, label in actions.items()
    )
    role = "alert" if kind == "error" else "status"
    return f'<div class="{kind}" role="{role}">{escape(text)}{buttons}</div>'
