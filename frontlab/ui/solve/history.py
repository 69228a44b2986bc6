"""The workspace's latest runs, to open again or to draw as ghosts."""

from collections.abc import Callable
from contextlib import suppress
from html import escape

from frontlab.arrays import Floats
from frontlab.engine.options import as_text
from frontlab.engine.record import Setup
from frontlab.engine.step import count_text
from frontlab.errors import FrontlabError
from frontlab.problem.outline import Outline
from frontlab.solvers import registry
from frontlab.ui import widgets
from frontlab.ui.elements import Markup, controls
from frontlab.ui.hosting import RunEntry
from frontlab.ui.links import link
from frontlab.ui.state import AppState

_LISTED, _GHOSTS, _GHOST_POINTS = 6, 3, 1500


class History:
    """`changed` follows whenever the list or the ghosts have been read."""

    def __init__(self, state: AppState, changed: Callable[[], object]) -> None:
        self._state, self._changed = state, changed
        self._entries: list[RunEntry] = []
        self._fronts: dict[tuple[str, int], Floats | None] = {}
        self._markup = Markup()
        self.card = widgets.card(self._markup, visible=False, styles={"padding": "8px"})

    def refresh(self) -> None:
        def done(entries: list[RunEntry]) -> None:
            self._entries = entries
            self._changed()

        self._state.background(self._state.workspace.runs, done)

    def draw(self, current: str) -> None:
        rows = "".join(_row(entry, entry.id == current) for entry in self._entries[:_LISTED])
        every = f'<a href="{link("compare")}">All {len(self._entries):,}</a>'
        heading = controls.bar("Saved runs", every * (len(self._entries) > _LISTED))
        self._markup.markup = f'<div style="padding: 0 6px">{heading}</div>{rows}'
        self.card.visible = bool(rows)

    def others(self, outline: Outline, current: str) -> list[RunEntry]:
        """The latest ended runs on the same problem."""
        same = [entry for entry in self._entries if entry.setup.outline == outline]
        return [entry for entry in same if entry.id != current and not entry.live][:_GHOSTS]

    def fronts(self, entries: list[RunEntry]) -> list[Floats]:
        """Those that have been read. The rest are read in the background."""
        keys = [(entry.id, entry.progress.evaluations) for entry in entries]
        missing = [key for key in keys if key not in self._fronts]
        self._fronts = {key: self._fronts.get(key) for key in keys}
        for key in missing:
            self._load(key)
        return [front for front in self._fronts.values() if front is not None]

    def _load(self, key: tuple[str, int]) -> None:
        def read() -> Floats | None:
            # A ghost whose file has gone is simply not drawn.
            with suppress(FrontlabError):
                front = self._state.workspace.load(key[0]).front.f
                return front[:: len(front) // _GHOST_POINTS + 1]
            return None

        def done(front: Floats | None) -> None:
            self._fronts[key] = front
            self._changed()

        self._state.background(read, done)


def _row(entry: RunEntry, current: bool) -> str:
    title = entry.label or f"{entry.setup.solver} on {entry.problem}"
    size = "not finished" if entry.live else count_text(entry.progress.evaluations, "evaluation")
    detail = " · ".join([*_changes(entry.setup), size])
    return (
        f'<div class="saved" {"aria-current=true" * current}>'
        f'<a href="{escape(link("solve", run=entry.id))}" title="{escape(detail)}">'
        f'<div>{escape(title)}</div><div class="muted">{escape(detail)}</div></a></div>'
    )


def _changes(setup: Setup) -> list[str]:
    """What sets the run apart from one with the defaults."""
    declared = registry()[setup.solver].declared() if setup.solver in registry() else {}
    changes = [
        count_text(len(value), "start point")
        if name == "start" and isinstance(value, list) and len(value) > 1
        else f"{name} = {as_text(value)[:24]}"
        for name, value in setup.options.items()
        if name in declared and value != declared[name].default
    ]
    return changes + [f"seed {setup.seed}"] * bool(setup.seed)
