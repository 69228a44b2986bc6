"""Problems: the class, the formula language, files, variants and the library."""

from frontlab.errors import FrontlabError
from frontlab.problem.foreign import from_pymoo, is_pymoo
from frontlab.problem.problem import Problem

__all__ = ["Problem", "as_problem"]


def as_problem(thing: object) -> Problem:
    if isinstance(thing, Problem):
        return thing
    if is_pymoo(thing):
        return from_pymoo(thing)
    raise FrontlabError(f"Expected a problem, not a {type(thing).__name__}.")
