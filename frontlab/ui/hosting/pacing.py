"""Running a session at a speed that can be watched, under remote control."""

from dataclasses import dataclass
from threading import Condition
from time import monotonic

from frontlab.engine import Session

SAVE_INTERVAL = 0.04


@dataclass(frozen=True)
class Pace:
    """Upper limits on a run's speed. With neither, it runs flat out."""

    steps_per_second: float | None = None
    evaluations_per_second: float | None = None

    def duration(self, evaluations: int) -> float:
        """How long a step with that many evaluations should last."""
        return max(
            1 / self.steps_per_second if self.steps_per_second else 0.0,
            evaluations / self.evaluations_per_second if self.evaluations_per_second else 0.0,
        )


class Control:
    """Orders arrive from one thread while another drives the session."""

    def __init__(self) -> None:
        self._changed = Condition()
        self._session: Session | None = None
        self._pace = Pace()
        self._paused = False
        self._single_steps = 0
        self._stop_reason: str | None = None

    def order(
        self,
        paused: bool | None = None,
        pace: dict[str, float | None] | None = None,
        steps: int = 0,
        stop: str | None = None,
    ) -> None:
        with self._changed:
            self._paused = self._paused if paused is None else paused
            self._pace = self._pace if pace is None else Pace(**pace)
            self._single_steps = self._single_steps + steps if self._paused else 0
            self._stop_reason = self._stop_reason or stop
            if self._stop_reason and self._session is not None:
                self._session.request_stop(self._stop_reason)
            self._changed.notify()

    def drive(self, session: Session) -> None:
        self._session, session.save_interval = session, SAVE_INTERVAL
        self.order()
        due = monotonic()
        while True:
            spent, replaying = session.run.evaluations, session.replaying
            if not replaying and self._wait_while_paused(session):
                due = monotonic()
            if not session.step():
                return
            if not replaying:
                due = self._rest(session, due, session.run.evaluations - spent)

    def _held(self) -> bool:
        return self._paused and not self._single_steps and not self._stop_reason

    def _wait_while_paused(self, session: Session) -> bool:
        with self._changed:
            if waited := self._held():
                session.set_paused(True)
                self._changed.wait_for(lambda: not self._held())
                session.set_paused(self._paused)
            self._single_steps = max(self._single_steps - 1, 0)
        return waited

    def _rest(self, session: Session, began: float, evaluations: int) -> float:
        """Wait out the step's share of time, and give the moment at which that ended."""
        with self._changed:
            while not self._paused and not self._stop_reason:
                due = began + self._pace.duration(evaluations)
                if (left := due - monotonic()) <= 0:
                    # Short sleeps overshoot, so a little lateness is made up for.
                    return max(due, monotonic() - SAVE_INTERVAL)
                if left > SAVE_INTERVAL:
                    session.save()
                self._changed.wait(left)
        return monotonic()
