"""The Solve page: set up a run, watch it, and look inside its steps."""

from frontlab.ui.solve.page import SolvePage

__all__ = ["SolvePage"]
