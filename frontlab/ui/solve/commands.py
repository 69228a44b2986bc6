"""What each button means, given the form, the run on show and the place on its timeline."""

from frontlab.errors import FrontlabError
from frontlab.ui.solve.driver import Driver
from frontlab.ui.solve.playhead import Playhead
from frontlab.ui.solve.setup import SetupForm


class Commands:
    def __init__(self, form: SetupForm, driver: Driver, playhead: Playhead) -> None:
        self._form, self._driver, self._playhead = form, driver, playhead

    def form_describes_run(self) -> bool:
        run = self._driver.run
        try:
            return run is not None and self._form.order().continues(run)
        except FrontlabError:
            return False

    def available(self) -> dict[str, bool]:
        phase, replaying = self._driver.phase, self._playhead.replaying
        settled = phase not in ("waiting", "stopping")
        return {
            "Run": settled and not (phase == "running" and self.form_describes_run()),
            "Pause": phase == "running" or replaying,
            "Step": settled,
            "Stop": phase in ("waiting", "running", "paused"),
            "Continue": self._driver.can_continue,
        }

    def do(self, name: str) -> None:
        """A second click may arrive before the button is greyed out, and then does nothing."""
        actions = {
            "run": self._run,
            "pause": self._pause,
            "step": self._step,
            "stop": self._driver.stop,
            "continue": self._continue,
        }
        if self.available().get(name.capitalize()):
            self._form.complaints.show("")
            actions[name]()

    def _run(self) -> None:
        order, run = self._form.order(), self._driver.run
        is_same = run is not None and order.continues(run) and order.max_evals == run.max_evals
        if is_same and self._driver.phase == "paused":
            self._continue()
        else:
            self._driver.start(order)

    def _pause(self) -> None:
        if self._playhead.replaying:
            self._playhead.seek(self._playhead.step)
        if self._driver.phase == "running":
            self._driver.pause()

    def _step(self) -> None:
        driver, run = self._driver, self._driver.run
        if run is None or not self.form_describes_run():
            driver.start(self._form.order(), paused=True)
        elif not self._playhead.following:
            self._playhead.seek(self._playhead.step + 1)
        elif driver.phase != "ended":
            driver.step()
        elif run.status in ("stopped", "crashed") and run.evaluations < run.max_evals:
            driver.extend(run.max_evals, paused=True)
        else:
            driver.start(self._form.order(), paused=True)

    def _continue(self) -> None:
        self._playhead.seek(None)
        run = self._driver.run
        if self._driver.phase == "paused" or run is None:
            self._driver.play()
            return
        # A larger budget in the form wins. Else a spent budget doubles and an unspent one stays.
        is_spent = run.status == "budget" or run.evaluations >= run.max_evals
        total = self._form.budget()
        if total <= run.max_evals:
            total = self._form.doubled(run.max_evals) if is_spent else run.max_evals
        self._driver.extend(total)
        self._form.set_budget(total)
