"""`auto`: a portfolio of moves that share one list of points."""

from frontlab.solvers.auto.solver import Auto

__all__ = ["Auto"]
