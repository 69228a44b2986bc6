"""Where on its timeline a run is shown, and the replay that moves it."""

import time
from collections.abc import Callable

import panel as pn

from frontlab.ui.elements import Timeline


class Playhead(pn.viewable.Viewer):
    """At the last step it stays with a growing run.

    `speed` gives a replay's steps a second. `beyond("step")` and `beyond("play")` are asked
    first when the user wants to go on from the last step, and say whether they have acted.
    """

    def __init__(
        self,
        changed: Callable[[], object],
        speed: Callable[[], float],
        beyond: Callable[[str], bool] = lambda wish: False,
    ) -> None:
        super().__init__()
        self._changed, self._speed, self._beyond = changed, speed, beyond
        self._timeline = Timeline(self._command, height=30)
        self.last = -1
        self._place: float | None = None
        self._played_at: float | None = None

    @property
    def step(self) -> int:
        return self.last if self._place is None else min(int(self._place), self.last)

    @property
    def following(self) -> bool:
        return self._place is None

    @property
    def replaying(self) -> bool:
        return self._played_at is not None

    def seek(self, step: int | None) -> None:
        """None is the last step, however many more there will be."""
        self._place = None if step is None or step >= self.last else max(step, 0)
        self._played_at = None
        self._changed()

    def advance(self) -> None:
        """Move a replay on by the time since the last call."""
        if self._played_at is None or self._place is None:
            return
        before, now = self.step, time.monotonic()
        self._place += (now - self._played_at) * self._speed()
        self._played_at = now
        if self._place >= self.last:
            self.seek(None)
        elif self.step != before:
            self._changed()

    def draw(self, running: bool = False) -> None:
        playing = self.replaying or (running and self.following)
        self._timeline.param.update(
            last=max(self.last, 0), position=max(self.step, 0), playing=playing
        )

    def _command(self, seek: int | None = None, move: int = 0, play: bool = False) -> None:
        if seek is not None:
            self.seek(int(seek))
        elif play and self.replaying:
            self.seek(self.step)
        elif play and not (self.following and self._beyond("play")) and self.last > 0:
            self._place, self._played_at = self._place or 0, time.monotonic()
            self._changed()
        elif move and not (move > 0 and self.following and self._beyond("step")):
            self.seek(self.step + int(move))

    def __panel__(self) -> Timeline:
        return self._timeline
