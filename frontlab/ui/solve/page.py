"""The Solve page: joins the form, the run, the timeline and the views."""

from contextlib import suppress

import panel as pn

from frontlab.errors import FrontlabError
from frontlab.problem import Problem
from frontlab.solving import problem_of
from frontlab.ui import widgets
from frontlab.ui.elements import Markup
from frontlab.ui.solve.animator import Animator
from frontlab.ui.solve.commands import Commands
from frontlab.ui.solve.driver import Driver
from frontlab.ui.solve.focus import Focus
from frontlab.ui.solve.history import History
from frontlab.ui.solve.moment import Moment
from frontlab.ui.solve.playhead import Playhead
from frontlab.ui.solve.setup import SetupForm
from frontlab.ui.solve.stage import Stage
from frontlab.ui.solve.status import status
from frontlab.ui.solve.toolbar import Toolbar, onward
from frontlab.ui.state import AppState


class SolvePage(pn.viewable.Viewer):
    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        self.animator = Animator(state, self._poll, self._draw)
        redraw = self.animator.hurry
        self.focus, self.driver = Focus(), Driver(state.jobs)
        self.form = SetupForm(state, self._form_changed)
        self.playhead = Playhead(redraw, self._replay_speed, self._go_beyond)
        self.commands = Commands(self.form, self.driver, self.playhead)
        self.history = History(state, self.animator.invalidate)
        self.stage = Stage(state, self.focus, self.history, redraw)
        self.toolbar = Toolbar(self.act)
        self._onward = Markup(width=176, height=30)
        self._export = widgets.download(
            state, "CSV", self._front_file, variant="text", size="small", height=30
        )
        self.focus.param.watch(lambda _: redraw(), ["point", "penalized", "start"])
        self.focus.param.watch(self._place_start, "placed")
        self.focus.param.watch(self._inspect, "wanted_step")

        self._query: dict[str, str] | None = None
        #: The run on show, with its problem if that can be had here.
        self._run_id = ""
        self._problem: Problem | None = None
        self._seen = self._situation()
        self._drawn, self._since = -1, -1

    def open(self, query: dict[str, str]) -> None:
        is_first = self._query is None
        if is_first or (query and query != self._query):
            self._follow_link(dict(query))
        elif self.form.reread_problem():
            self._form_changed()
        self._settle()
        if is_first:
            # The plots follow in the first frame, so the controls need not wait for them.
            self._draw_controls(self._moment())
            self._state.when_shown(self._look_around)
        else:
            self._look_around()

    def act(self, action: str, value: str = "") -> None:
        """Do what a control of the toolbar asks."""
        with self._state.reporting():
            if action == "view":
                self.stage.inspecting = value == "step"
            elif action == "pick":
                self.focus.point = int(value)
            elif action == "pace":
                self.driver.set_pace(value)
            else:
                self.commands.do(action)
        self._settle()

    def _look_around(self) -> None:
        self._state.jobs.warm()
        self.form.problems.refresh()
        self.history.refresh()

    def _follow_link(self, query: dict[str, str]) -> None:
        run_id, step = query.pop("run", None), query.pop("step", "")
        self.stage.inspecting = query.pop("view", "") == "step"
        try:
            self.driver.attach(run_id)
        except FrontlabError as error:
            self.driver.attach(None)
            # Someone else's link: its set-up makes the same run here.
            if "problem" not in query:
                self._state.notify(str(error), "warning")
        if self.driver.run is None or "problem" in query:
            self.form.apply(query)
        else:
            self.form.describe(self.driver.run)
        self._notice_run()
        if step.isdecimal() and len(step) < 12:
            self.playhead.seek(int(step))

    def _form_changed(self) -> None:
        """A run stays on show beside an edited form, but not beside another problem."""
        shown, chosen = self._problem, self.form.problem
        if shown is None or (shown.name, shown.recipe) != (chosen.name, chosen.recipe):
            self.driver.attach(None)
        self._settle()

    def _settle(self) -> None:
        """Bring everything up to date after the user has done something."""
        self._notice_run()
        self.focus.start = self.form.start
        query = self.form.query() | ({"run": self._run_id} if self._run_id else {})
        self._query = query | ({"view": "step"} if self.stage.inspecting else {})
        if self._state.page == "solve":
            self._state.remember(**self._query)
        self.toolbar.enable(**self.commands.available())
        self.toolbar.show_view(self.stage.inspecting)
        self.animator.hurry()

    def _notice_run(self) -> None:
        watch, run = self.driver.watch, self.driver.run
        run_id = watch.id if watch else ""
        self.playhead.last = len(run.steps) - 1 if run else -1
        if run_id != self._run_id or not run_id:
            self._run_id, self._problem = run_id, self._problem_on_show()
            self._drawn, self._since, self.focus.point = -1, -1, None
            self.playhead.seek(None)

    def _problem_on_show(self) -> Problem | None:
        run, chosen = self.driver.run, self.form.problem
        if run is None or (chosen.name, chosen.recipe) == (run.outline.name, run.setup.recipe):
            return chosen
        with suppress(FrontlabError):
            return problem_of(run)
        return None

    def _poll(self) -> bool:
        if self.driver.poll():
            self.animator.invalidate()
        run = self.driver.run
        self.playhead.last = len(run.steps) - 1 if run else -1
        self.playhead.advance()
        if (seen := self._situation()) != self._seen:
            if seen[0] == "ended" or self._seen[0] in ("idle", "waiting", "ended"):
                self.history.refresh()
            self._seen = seen
            # Not held back by a frame in flight, so that Stop shows at once.
            self._draw_controls(self._moment())
            self.animator.invalidate()
        return self.driver.phase not in ("idle", "ended") or self.playhead.replaying

    def _situation(self) -> tuple[str, bool, bool]:
        run = self.driver.run
        return self.driver.phase, self.playhead.replaying, bool(run and run.finished)

    def _moment(self) -> Moment | None:
        run, step = self.driver.run, self.playhead.step
        if step != self._drawn:
            flowing = self.playhead.replaying or self.driver.phase == "running"
            self._since = self._drawn if flowing and 0 <= self._drawn < step else step - 1
            self._drawn = step
        return None if run is None else Moment(run, step, self._since)

    def _draw(self) -> None:
        if self._state.page != "solve":
            return
        moment = self._moment()
        moving = self.playhead.replaying or self.driver.phase == "running"
        self._draw_controls(moment)
        self.stage.draw(moment, self._problem, self._run_id, moving)
        self.history.draw(self._run_id)

    def _draw_controls(self, moment: Moment | None) -> None:
        self.toolbar.enable(**self.commands.available())
        self.toolbar.status.markup = status(self.driver, moment, not self.stage.inspecting)
        self.playhead.draw(running=self.driver.phase == "running")
        run = self.driver.run if self.driver.phase == "ended" else None
        others = self.history.others(run.outline, self._run_id) if run else []
        self._onward.markup = onward(self._run_id if run else "", [entry.id for entry in others])
        self._export.disabled = run is None

    def _replay_speed(self) -> float:
        return self.driver.replay_speed(
            self.playhead.step, self.playhead.last, self.stage.inspecting
        )

    def _go_beyond(self, wish: str) -> bool:
        """The timeline's keys also steer a run that is still going."""
        action = {"running": "pause", "paused": "continue"}.get(self.driver.phase)
        if action is not None:
            self.act("step" if wish == "step" else action)
        return action is not None

    def _place_start(self, _: object) -> None:
        with self._state.reporting():
            self.form.place_start(self.focus.placed)
            self._state.notify("The next run starts at the star. Start is under More options.")

    def _inspect(self, _: object) -> None:
        self.playhead.seek(self.focus.wanted_step)
        self.act("view", "step")

    def _front_file(self) -> tuple[str, str]:
        if (run := self.driver.run) is None:
            raise FrontlabError("There is no run to save yet.")
        return f"{run.outline.name}-{run.solver}.csv", run.front.to_csv()

    def __panel__(self) -> pn.Row:
        sidebar = widgets.column(
            self.form,
            self.history.card,
            width=304,
            sizing_mode="stretch_height",
            styles={"overflow": "hidden auto", "scrollbar-width": "thin"},
        )
        transport = widgets.row(self.playhead, self._export, self._onward, self.animator.gate)
        main = widgets.column(
            self.toolbar.card,
            self.stage,
            widgets.card(transport, styles={"padding": "4px 10px"}),
            sizing_mode="stretch_both",
            styles={"min-width": "680px"},
        )
        return widgets.row(sidebar, main, sizing_mode="stretch_both", margin=10)
