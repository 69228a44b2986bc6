"""`frontlab resume`."""

from pathlib import Path

import click

from frontlab.cli.running import check_outputs, complete, deliver, running_options
from frontlab.solving import begin_again, parallel


@click.command("resume")
@click.argument("file", type=Path)
@click.option("--max-evals", type=int, help="The new total budget. By default, the run's own.")
@click.option(
    "--problem",
    metavar="FILE",
    help="The problem's file, if it is Python or an external program: a run file holds no code.",
)
@running_options(
    "Also write the front as .csv or .json; a .frontlab takes the continued run in FILE's place."
)
def command(
    file: Path,
    max_evals: int | None,
    problem: str | None,
    outputs: tuple[Path, ...],
    max_seconds: float | None,
    workers: int | None,
    quiet: bool,
) -> int:
    """Continue the run in FILE, paying for nothing twice, and save it there as it goes."""
    run_file = check_outputs(outputs) or file
    with parallel(workers, None) as executor:
        session = begin_again(
            file,
            max_evals,
            problem=problem,
            max_seconds=max_seconds,
            executor=executor,
            save_to=run_file,
        )
        return deliver(complete(session, quiet), outputs, run_file)
