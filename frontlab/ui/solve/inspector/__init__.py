"""The step inspector: what a solver tried in one iteration, and why."""

from frontlab.ui.solve.inspector.inspector import Inspector
from frontlab.ui.solve.inspector.player import StepPlayer

__all__ = ["Inspector", "StepPlayer"]
