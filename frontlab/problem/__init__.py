"""Problems: the class, the formula language, files, variants and the library."""

from frontlab.problem.problem import Problem

__all__ = ["Problem"]
