"""The Solve page."""

from frontlab.ui.state import AppState
from frontlab.ui.widgets import Text


class SolvePage(Text):
    def __init__(self, state: AppState) -> None:
        super().__init__("Solve", "title", margin=12)

    def open(self, query: dict[str, str]) -> None:
        pass
