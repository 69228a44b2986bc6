"""What Run, Pause, Step, Stop and Continue do to the run on show."""

from typing import Literal

from frontlab.engine import Run
from frontlab.errors import FrontlabError
from frontlab.ui.hosting import Jobs, Pace, Watch
from frontlab.ui.solve.setup import Order

Phase = Literal["idle", "waiting", "running", "paused", "stopping", "ended"]

WATCHABLE, FLAT_OUT = "Easy to watch", "Flat out"
STEP_RATES = {"1 step a second": 1} | {f"{rate} steps a second": rate for rate in (3, 10, 30, 100)}
PACES = (*STEP_RATES, WATCHABLE, FLAT_OUT)


def watchable_rate(done: float, total: float) -> float:
    """A speed that covers `total` in about seven seconds, slowly at first, where most happens."""
    return max(total / 30, done / 2)


class Driver:
    def __init__(self, jobs: Jobs) -> None:
        self._jobs = jobs
        self.watch: Watch | None = None
        self.pace = WATCHABLE
        self._rate = 0.0
        #: The last order, which the worker may not have obeyed yet.
        self._wish: Phase | None = None

    @property
    def run(self) -> Run | None:
        return self.watch.run if self.watch else None

    @property
    def phase(self) -> Phase:
        watch, run = self.watch, self.run
        if watch is None:
            return "idle"
        if not watch.active:
            return "ended"
        if self._wish == "stopping":
            return "stopping"
        if run is None or run.finished:
            return "waiting"
        return self._wish or ("paused" if run.status == "paused" else "running")

    @property
    def can_continue(self) -> bool:
        if self.phase == "ended" and self.run is not None:
            return self.run.status not in ("converged", "failed")
        return self.phase == "paused"

    def attach(self, run_id: str | None) -> None:
        """Show another run, or none. One that was being watched finishes by itself."""
        watch = None if run_id is None else self._jobs.watch(run_id)
        if self.watch is not None and self.watch.active and self.watch.id != run_id:
            self._jobs.set_pace(self.watch.id, Pace())
        self.watch, self._wish, self._rate = watch, None, 0.0

    def poll(self) -> bool:
        """Say whether the run has changed."""
        if self.watch is None or not self.watch.active or not self.watch.poll():
            return False
        run = self.run
        easing_in = self.pace == WATCHABLE and self._wish == "running"
        if run and easing_in and watchable_rate(run.evaluations, run.max_evals) > 1.1 * self._rate:
            self.set_pace(self.pace)
        return True

    def start(self, order: Order, paused: bool = False) -> None:
        run_id = self._jobs.submit(
            order.problem,
            order.solver,
            order.options,
            max_evals=order.max_evals,
            seed=order.seed,
            pace=self._pace(0, order.max_evals),
            paused=paused,
        )
        if self.phase == "paused":
            self.stop()
        rate = self._rate
        self.attach(run_id)
        self._wish, self._rate = "paused" if paused else "running", rate

    def play(self) -> None:
        self._jobs.play(self._id)
        self._wish = "running"
        self.set_pace(self.pace)

    def pause(self) -> None:
        self._jobs.pause(self._id)
        self._wish = "paused"

    def step(self) -> None:
        self._jobs.step(self._id)
        self._wish = "paused"

    def stop(self) -> None:
        self._jobs.stop(self._id)
        self._wish = "stopping"

    def extend(self, max_evals: int, paused: bool = False) -> None:
        assert self.watch is not None and self.run is not None
        pace = self._pace(self.run.evaluations, max_evals)
        self._jobs.extend(self._id, max_evals, pace, paused)
        self._wish = "paused" if paused else "running"
        self.watch.poll()

    def set_pace(self, pace: str) -> None:
        self.pace = pace if pace in PACES else self.pace
        if self.run is not None:
            self._jobs.set_pace(self._id, self._pace(self.run.evaluations, self.run.max_evals))

    def replay_speed(self, step: int, steps: int, inspecting: bool) -> float:
        """Steps a second. In the inspector there must be time to read each caption."""
        if self.pace == WATCHABLE:
            return 1 if inspecting else max(watchable_rate(step, steps), 2)
        return STEP_RATES.get(self.pace, steps)

    @property
    def _id(self) -> str:
        if self.watch is None:
            raise FrontlabError("There is no run yet. Press Run to start one.")
        return self.watch.id

    def _pace(self, spent: int, budget: int) -> Pace:
        self._rate = watchable_rate(spent, budget) if self.pace == WATCHABLE else 0.0
        return Pace(STEP_RATES.get(self.pace), self._rate or None)
