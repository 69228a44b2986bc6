"""Which screen Learn shows: the index, or one lesson."""

from functools import partial
from typing import Any

import panel as pn

from frontlab.errors import FrontlabError, unknown
from frontlab.problem import Catalogue
from frontlab.ui import widgets
from frontlab.ui.learn.exhibits import Steps
from frontlab.ui.learn.reading import Lesson, Part, Shelf, read_folders, shipped
from frontlab.ui.learn.views import ExhibitView, Fixed, QuestionView, StepsView, View
from frontlab.ui.links import link
from frontlab.ui.state import AppState

_CENTRED = {"width": "100%", "max-width": "1342px", "margin": "0 auto", "padding": "12px 12px 40px"}
_FULL_LENGTH = {"flex": "none", "height": "auto", "max-height": "none"}
_BESIDE = {"flex-wrap": "wrap", "align-items": "flex-start"}


class LearnPage(pn.viewable.Viewer):
    """Opens on the index, or on `lesson=NAME`."""

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self.state = state
        # Without the visitor's own problems, so that a lesson is the same for the whole class.
        self._catalogue = Catalogue(state.visitor.catalogue.folders)
        #: The teacher's lessons; None until their folders have been read.
        self.shelf: Shelf | None = None if state.visitor.lesson_folders else Shelf()
        self.lesson: Lesson | None = None
        self.views: list[View] = []
        self._wanted = ""
        self._answered: set[str] = set()
        self._layout = widgets.column(sizing_mode="stretch_both")

    def open(self, query: dict[str, str]) -> None:
        self._wanted = query.get("lesson", "")
        self._show()
        # On every arrival, so that a teacher's edit shows without a restart.
        if folders := self.state.visitor.lesson_folders:
            self.state.background(partial(read_folders, folders, self._catalogue), self._read)

    def _read(self, shelf: Shelf) -> None:
        if shelf != self.shelf:
            self.shelf = shelf
            self._show()

    def _show(self) -> None:
        own = self.shelf.lessons if self.shelf else []
        for course in (own, shipped()):
            for place, lesson in enumerate(course):
                if lesson.name == self._wanted:
                    if lesson != self.lesson:
                        self._show_lesson(lesson, place, [*course])
                    return
        missing = ""
        if self._wanted and self.shelf is not None:
            missing = str(unknown("lesson", self._wanted, [x.name for x in (*own, *shipped())]))
        self.lesson, self.views = None, []
        values = {"shipped": shipped(), "shelf": self.shelf, "answered": self._answered}
        self._fill(self._fixed("index.html", missing=missing, **values))

    def _show_lesson(self, lesson: Lesson, place: int, course: list[Lesson]) -> None:
        self.lesson, self.views = lesson, []
        rows = [row for part in lesson.parts for row in self._rows(lesson, part)]
        where = {"lesson": lesson, "place": place, "course": course}
        self._fill(self._fixed("top.html", **where), *rows, self._fixed("end.html", **where))

    def _rows(self, lesson: Lesson, part: Part) -> list[Any]:
        """Text stands beside an exhibit, within the card of the steps, and above a question."""
        text = [self._fixed("prose.html", text=part.prose)] if part.prose else []
        if part.block is None:
            return text
        try:
            cases, question = part.block.build(self._catalogue)
        except FrontlabError as error:  # A problem's file has changed since it was checked.
            return [*text, widgets.Text(str(error), "error")]
        if question:
            answered = partial(self._answered.add, lesson.name)
            self.views.append(QuestionView(self.state, cases, question, answered))
            return [*text, self.views[-1]]
        if steps := [case for case in cases if isinstance(case, Steps)]:
            self.views.append(StepsView(self.state, steps, part.prose))
            return [self.views[-1]]
        self.views.append(exhibit := ExhibitView(self.state, cases))
        # In a narrow window the exhibit wraps below its text.
        for view, flex in zip([exhibit, *text], ("2 1 700px", "1 1 400px"), strict=False):
            view.controls.styles = {"flex": flex, "min-width": "0"}
        return [widgets.row(*text, exhibit, gap=28, styles=_BESIDE)]

    def _fixed(self, template: str, **values: Any) -> Fixed:
        return Fixed(self.state, template, link=partial(link, "learn"), **values)

    def _fill(self, *rows: Any) -> None:
        # A new scrolling frame each time, so that a lesson begins at its top.
        content = widgets.column(*rows, gap=16, styles=_CENTRED | _FULL_LENGTH)
        frame = widgets.column(content, sizing_mode="stretch_both", styles={"overflow": "auto"})
        self._layout.objects = [frame]

    def __panel__(self) -> Any:
        return self._layout
