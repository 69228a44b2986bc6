"""frontlab: find, compare and choose from Pareto fronts.

Start with `solve(get_problem("zdt1"))`, whose `front.to_frame()` is a table of the result.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from frontlab.errors import FrontlabError
from frontlab.version import __version__

if TYPE_CHECKING:
    from frontlab import decide, metrics
    from frontlab.engine import Run, load
    from frontlab.problem import Problem, get_problem, problem_names
    from frontlab.solvers import solver_names
    from frontlab.solving import resume, solve

__all__ = [
    "FrontlabError",
    "Problem",
    "Run",
    "__version__",
    "decide",
    "get_problem",
    "load",
    "metrics",
    "problem_names",
    "resume",
    "solve",
    "solver_names",
]

# Names load on first use, so that the command line answers before NumPy is imported.
_HOMES = {
    "Problem": "problem",
    "get_problem": "problem",
    "problem_names": "problem",
    "Run": "engine",
    "load": "engine",
    "solver_names": "solvers",
    "solve": "solving",
    "resume": "solving",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"frontlab.{_HOMES[name]}"), name)
    if name in ("decide", "metrics"):
        return import_module(f"frontlab.{name}")
    raise AttributeError(f"module 'frontlab' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
