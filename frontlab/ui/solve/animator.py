"""When to draw: only if something changed, the browser has caught up and the server has time."""

from collections.abc import Callable
from time import monotonic
from weakref import WeakSet

from frontlab.ui.plots import FrameGate
from frontlab.ui.state import AppState

_TICK_MS = 25
_SHORTEST_FRAME_SECONDS = 1 / 20
#: The share of the server's time that all tabs together may spend on drawing live runs.
_SHARE_OF_ONE, _SHARE_OF_MANY = 0.6, 0.3


class Animator:
    """`poll` says whether more is to come by itself. When none is, the timer stops."""

    _busy: "WeakSet[Animator]" = WeakSet()

    def __init__(self, state: AppState, poll: Callable[[], bool], draw: Callable[[], object]):
        self.gate = FrameGate()
        self._state, self._poll, self._draw = state, poll, draw
        self._stop_timer: Callable[[], None] | None = None
        self._stale = False
        self._due = 0.0

    def invalidate(self) -> None:
        """Something has changed by itself."""
        self._stale = True
        if self._stop_timer is None:
            self._stop_timer = self._state.every(_TICK_MS, self.tick)
            self._busy.add(self)

    def hurry(self) -> None:
        """The user has done something, and should not wait for a turn."""
        self._due = 0.0
        self.invalidate()

    def tick(self) -> None:
        if monotonic() < self._due:
            return
        began = monotonic()
        more = self._poll()
        if self._stale and self.gate.ready:
            self._stale = False
            self._draw()
            self.gate.sent()
            self._due = began + _SHORTEST_FRAME_SECONDS
        # By the clock, not the CPU: on a busy machine it is the wait that holds up a click.
        share = _SHARE_OF_ONE if len(self._busy) == 1 else _SHARE_OF_MANY
        fair = began + (monotonic() - began) * len(self._busy) / share
        self._due = max(self._due, fair)
        if not (more or self._stale) and self._stop_timer is not None:
            self._stop_timer()
            self._stop_timer = None
            self._busy.discard(self)
