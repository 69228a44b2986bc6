"""Studies in the app, and their report."""

from frontlab.ui.studies.panel import StudiesPanel

__all__ = ["StudiesPanel"]
