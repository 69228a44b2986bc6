"""`frontlab run`."""

from pathlib import Path

import click

from frontlab.cli.running import check_outputs, complete, deliver, running_options
from frontlab.engine.record import DEFAULT_BUDGET, FEASIBILITY_TOLERANCE
from frontlab.errors import FrontlabError
from frontlab.problem import get_problem
from frontlab.solvers import DEFAULT_SOLVER
from frontlab.solving import begin, parallel


@click.command("run")
@click.argument("problem")
@click.option("--solver", default=DEFAULT_SOLVER, show_default=True, help="See: list solvers.")
@click.option("--set", "options", multiple=True, metavar="NAME=VALUE", help="A solver option.")
@click.option(
    "--param",
    "parameters",
    multiple=True,
    metavar="NAME=VALUE",
    help="A parameter or variant of the problem, such as n=10 or noise=1e-4.",
)
@click.option(
    "--max-evals", type=int, default=DEFAULT_BUDGET, show_default=True, help="The budget."
)
@click.option("--seed", type=int, default=0, show_default=True)
@click.option(
    "--feasibility-tolerance",
    type=float,
    default=FEASIBILITY_TOLERANCE,
    show_default=True,
    help="The largest g that counts as feasible.",
)
@running_options(
    "The front as .csv or .json, or the whole run as .frontlab, saved as it goes. "
    "May be repeated. Without it, the front is printed as CSV."
)
def command(
    problem: str,
    solver: str,
    options: tuple[str, ...],
    parameters: tuple[str, ...],
    max_evals: int,
    seed: int,
    feasibility_tolerance: float,
    outputs: tuple[Path, ...],
    max_seconds: float | None,
    workers: int | None,
    quiet: bool,
) -> int:
    """Solve PROBLEM: a library name such as zdt1 or uf1-int-c3@10, or a .toml or .py file."""
    run_file = check_outputs(outputs)
    with parallel(workers, None) as executor:
        session = begin(
            get_problem(problem, **_assignments("--param", parameters)),
            solver,
            _assignments("--set", options),
            max_evals=max_evals,
            seed=seed,
            feasibility_tolerance=feasibility_tolerance,
            max_seconds=max_seconds,
            executor=executor,
            save_to=run_file,
        )
        return deliver(complete(session, quiet), outputs, run_file)


def _assignments(flag: str, words: tuple[str, ...]) -> dict[str, str]:
    for word in words:
        if "=" not in word:
            raise FrontlabError(f"{flag} takes NAME=VALUE, not {word!r}.")
    return {name.strip(): value for name, value in (word.split("=", 1) for word in words)}
