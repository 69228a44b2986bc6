"""The Benchmarks tab: choose or write a study, run it, and see its results."""

from collections.abc import Callable

import panel as pn
import panel_material_ui as pmui

from frontlab.engine.step import count_text
from frontlab.errors import FrontlabError
from frontlab.study import Study, parse_study, study_names
from frontlab.study.running import Stopped
from frontlab.study.shipped import study_text
from frontlab.text import decode
from frontlab.ui import theme, widgets
from frontlab.ui.state import AppState
from frontlab.ui.studies import job as jobs
from frontlab.ui.studies.results import Results, wrapping_row

OWN, FIRST = "your own", "tour"
_DOCUMENT, _DOCUMENT_VERSION = "study", 1
_MAX_BYTES = 200_000
_POLL_MS = 300
_WELCOME = (
    "A study runs several solvers on many problems. It gives each solver's wins, performance and "
    "data profiles, and the fronts problem by problem, with a report and LaTeX tables to save.\n"
    "Press Run study, or Edit the study to choose your own problems and solvers. "
    "Turn off Quick subset for the full budget and all the seeds."
)


class StudiesPanel(pn.viewable.Viewer):
    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        self._job: jobs.StudyJob | None = None
        self._stop_polling: Callable[[], None] = lambda: None
        self._shipped = {study_text(name): name for name in study_names()}
        self._own = study_text(FIRST)
        with state.reporting():
            self._own = str(state.workspace.document(_DOCUMENT).get("text", self._own))
        self._build()
        self._choice.param.watch(lambda event: self._chosen(event.new), "value")
        self._editor.param.watch(lambda event: self._edited(event.new), "value")
        self._quick.param.watch(lambda _: self._preview(), "value")
        self._dress()
        state.param.watch(lambda _: self._dress(), "dark")
        if (job := jobs.latest(state.visitor)) is not None:
            self._quick.value = bool(str(job.study.subset))
            self._editor.value = job.study.text
            self._follow(job)
        self._preview()

    def open(self, query: dict[str, str]) -> None:
        if name := query.get("study"):
            self._editor.value = study_text(name)

    def _build(self) -> None:
        state, names = self._state, [FIRST, *(name for name in study_names() if name != FIRST)]
        self._choice = pmui.Select(
            label="Study", options=[*names, OWN], value=FIRST, size="small", width=190, margin=0
        )
        self._quick = pmui.Switch(label="Quick subset", value=True, margin=0)
        self._run = widgets.button("Run study", self._start, icon="play_arrow", variant="contained")
        self._halt = widgets.button("Stop", self._stop, icon="stop", visible=False)
        self._editor = pn.widgets.CodeEditor(
            value=study_text(FIRST), language="toml", height=320, sizing_mode="stretch_width",
            margin=0, print_margin=False, styles={"border": f"1px solid {theme.LINE}"},
        )  # fmt: skip
        self._fold = widgets.Fold("Edit the study", self._editing)
        self._about, self._size = widgets.Text(), widgets.Text(kind="muted")
        self._bar = pmui.LinearProgress(
            value=0, sizing_mode="stretch_width", margin=0, visible=False
        )
        self._status = widgets.Text()
        self._results = widgets.column(widgets.card(widgets.Text(_WELCOME), title="Benchmarks"))
        upload = widgets.upload(state, "Upload a study", self._uploaded, max_bytes=_MAX_BYTES)
        self._layout = widgets.column(
            widgets.card(
                wrapping_row(self._choice, self._quick, self._run, self._halt, upload),
                self._about,
                self._size,
                self._bar,
                self._status,
                self._fold,
            ),
            self._results,
            gap=12,
        )

    def _editing(self) -> pn.Column:
        def file() -> tuple[str, str]:
            return "study.toml", self._editor.value

        save = widgets.download(self._state, "Download the study", file, size="small")
        hint = widgets.Text(
            "On the command line: frontlab bench study.toml", "muted", align="center"
        )
        return widgets.column(self._editor, widgets.row(save, hint))

    def _dress(self) -> None:
        self._editor.theme = "github_dark" if self._state.dark else "github_light_default"

    def _chosen(self, name: str) -> None:
        self._editor.value = self._own if name == OWN else study_text(name)
        if name == OWN:
            self._fold.unfold()

    def _edited(self, text: str) -> None:
        if text not in self._shipped:
            self._own = text
        if not (self._choice.value == OWN and text == self._own):
            self._choice.value = self._shipped.get(text, OWN)
        self._preview()

    def _uploaded(self, name: str, content: bytes) -> None:
        self._editor.value = decode(content)
        self._fold.unfold()

    def _read(self, then: Callable[[Study], object]) -> None:
        """Check the study off the page's thread, since that compiles its problems."""
        asked = self._editor.value, self._quick.value
        catalogue, limits = self._state.visitor.catalogue, self._state.limits

        def work() -> Study:
            text, quick = asked
            if len(text) > _MAX_BYTES:
                raise FrontlabError(f"A study may have at most {_MAX_BYTES:,} characters.")
            study = parse_study(text, catalogue=catalogue)
            study = study.cut(study.quick) if quick else study
            jobs.check_limits(study, limits)
            return study

        def still_asked() -> bool:
            return asked == (self._editor.value, self._quick.value)

        def failed(error: FrontlabError) -> None:
            if still_asked():
                self._about.show("")
                self._size.show(str(error), "error")

        self._state.background(work, lambda study: still_asked() and then(study), failed)

    def _preview(self) -> None:
        self._read(self._describe)

    def _describe(self, study: Study) -> None:
        self._about.show(f"{study.title}. {study.description}")
        problems = {problem.name for part in study.parts for problem in part.problems}
        subset = f" ({study.subset})" if str(study.subset) else ""
        runs, named = count_text(len(study.tasks), "run"), count_text(len(problems), "problem")
        self._size.show(f"{runs} on {named}{subset}.", "muted")

    def _start(self) -> None:
        def begin(study: Study) -> None:
            if study.text not in self._shipped:
                document = {"version": _DOCUMENT_VERSION, "text": study.text}
                self._state.workspace.save_document(_DOCUMENT, document)
            running = jobs.latest(self._state.visitor)
            if running is not None and running.active:  # Another tab's.
                self._follow(running)
            self._follow(jobs.start(self._state.visitor, study))
            self._fold.unfold(False)  # The editor would push the results off the screen.

        self._read(begin)

    def _stop(self) -> None:
        if self._job is not None:
            self._job.stop()

    def _follow(self, job: jobs.StudyJob) -> None:
        self._job = job
        self._stop_polling()
        self._stop_polling = self._state.every(_POLL_MS, self.poll)
        self._results.clear()
        self.poll()

    def poll(self) -> None:
        if (job := self._job) is None:
            return
        active, progress = job.active, job.progress
        self._run.visible, self._halt.visible, self._bar.visible = not active, active, active
        if active:
            self._bar.value = 100 * progress.done // progress.total if progress else 0
            self._status.show(str(progress or "Waiting for a free worker…"), "body")
            return
        self._stop_polling()
        self._job = None
        if isinstance(job.error, Stopped):
            self._status.show(f"{job.error} Run it again to carry on.", "info")
        else:
            self._status.show(str(job.error or ""), "error")
        if job.outcome is not None:
            self._results.objects = [Results(self._state, job.outcome)]

    def __panel__(self) -> pn.Column:
        return self._layout
