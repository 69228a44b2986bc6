"""The machinery under every solver: the evaluator, the list, the run log and run files."""

from frontlab.engine.evaluator import Evaluator
from frontlab.engine.journal import Follower, load
from frontlab.engine.nondominated import NondominatedList
from frontlab.engine.penalty import Penalty
from frontlab.engine.points import Points
from frontlab.engine.run import Run
from frontlab.engine.session import Session
from frontlab.engine.solver import Preview, Search, Solver, Supports, Trace
from frontlab.engine.step import Move, Step, StepReport

__all__ = [
    "Evaluator",
    "Follower",
    "Move",
    "NondominatedList",
    "Penalty",
    "Points",
    "Preview",
    "Run",
    "Search",
    "Session",
    "Solver",
    "Step",
    "StepReport",
    "Supports",
    "Trace",
    "load",
]
