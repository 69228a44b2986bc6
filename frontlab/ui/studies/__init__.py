"""Studies in the app, and their report."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from frontlab.ui.studies.panel import StudiesPanel

__all__ = ["StudiesPanel"]


def __getattr__(name: str) -> Any:
    # On first use, because `frontlab bench` needs the report but not the seconds that Panel takes.
    if name == "StudiesPanel":
        from frontlab.ui.studies.panel import StudiesPanel

        return StudiesPanel
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
