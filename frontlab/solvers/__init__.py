"""The registry: every solver declared in a module here, or through an entry point."""

import pkgutil
import warnings
from functools import cache
from importlib import import_module
from importlib.metadata import entry_points

from frontlab.engine import Solver
from frontlab.errors import FrontlabError, unknown
from frontlab.problem.outline import Outline

DEFAULT_SOLVER = "auto"
ENTRY_POINT_GROUP = "frontlab.solvers"
FAMILIES = (
    "Automatic",
    "Direct search",
    "Derivative-free line search",
    "Steepest descent",
    "Constrained descent",
    "Evolutionary",
)


@cache
def registry() -> dict[str, type[Solver]]:
    """The solvers by name, family by family."""
    found = {solver.key: solver for solver in [*_from_other_packages(), *_built_in()]}

    def place(solver: type[Solver]) -> tuple[int, bool, str]:
        family = FAMILIES.index(solver.family) if solver.family in FAMILIES else len(FAMILIES)
        return family, not solver.supports.front, solver.key

    return {solver.key: solver for solver in sorted(found.values(), key=place)}


def solver_names() -> list[str]:
    return list(registry())


def get_solver(name: str) -> type[Solver]:
    if not isinstance(name, str) or name not in registry():
        raise unknown("solver", name, registry())
    return registry()[name]


def refusal(solver: type[Solver], outline: Outline) -> str | None:
    """Why the solver cannot take the problem and which can, or None if it fits."""
    if (reason := solver.misfit(outline)) is None:
        return None
    able = [name for name, other in registry().items() if other.misfit(outline) is None]
    advice = f" Try {' or '.join(able[:2])}." if able else ""
    return f"{solver.key} cannot take {outline.name}: {reason}.{advice}"


def check_fit(solver: Solver, outline: Outline) -> None:
    if message := refusal(type(solver), outline):
        raise FrontlabError(message)
    solver.check(outline)


def _built_in() -> list[type[Solver]]:
    modules = [import_module(f"{__name__}.{info.name}") for info in pkgutil.iter_modules(__path__)]
    return [
        item
        for module in modules
        for item in vars(module).values()
        if isinstance(item, type) and issubclass(item, Solver) and item.key
    ]


def _from_other_packages() -> list[type[Solver]]:
    solvers = []
    for entry in entry_points(group=ENTRY_POINT_GROUP):
        try:
            solver = entry.load()
            if not (issubclass(solver, Solver) and solver.key):
                raise TypeError("it is not a frontlab Solver with a key")
        except Exception as error:
            warnings.warn(f"The solver plug-in {entry.name} was left out: {error}", stacklevel=2)
        else:
            solvers.append(solver)
    return solvers
