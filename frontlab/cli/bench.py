"""`frontlab bench`: run a study, and write its tables and its report."""

import sys
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import click
from tqdm import tqdm

from frontlab.cli.front import say
from frontlab.errors import FrontlabError
from frontlab.files import replacing
from frontlab.study import Outcome, Progress, Subset, Workers, load_study, run_study, summary
from frontlab.study.workers import cluster, cores

_POSITIVE = click.IntRange(1)
_FAILURES_SHOWN = 5


@click.command("bench")
@click.argument("name", metavar="STUDY")
@click.option("--out", type=click.Path(path_type=Path), help="By default STUDY-results.")
@click.option("--jobs", type=click.IntRange(1, 512), help="Processes; by default one a core.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead.")
@click.option("--quick", is_flag=True, help="Run the study's small subset.")
@click.option(
    "--comparison", "numbers", type=_POSITIVE, multiple=True, metavar="N", help="Only the N-th."
)
@click.option("--every", type=_POSITIVE, metavar="K", help="Only every K-th problem.")
@click.option("--seeds", type=_POSITIVE, metavar="N", help="At most N seeds.")
@click.option("--max-evals", type=_POSITIVE, metavar="N", help="At most N evaluations a run.")
def command(
    name: str,
    out: Path | None,
    jobs: int | None,
    scheduler: str | None,
    quick: bool,
    numbers: tuple[int, ...],
    **cuts: Any,
) -> None:
    """Run STUDY: a TOML file, or a name from `frontlab list studies`.

    The same command again carries on where it stopped.
    """
    if jobs and scheduler:
        raise FrontlabError("Give --jobs or --scheduler, not both: a cluster has its own workers.")
    study = load_study(name)
    if (last := max(numbers, default=0)) > len(study.parts):
        raise FrontlabError(f"There is no comparison {last}: the study has {len(study.parts)}.")
    if numbers:
        study = replace(study, parts=tuple(study.parts[n - 1] for n in sorted(set(numbers))))
    given = {key: value for key, value in cuts.items() if value}
    study = study.cut(replace(study.quick if quick else Subset(), **given))
    folder = out or Path(f"{Path(name).stem}-results")
    say(f"{study.title}: {len(study.tasks):,} runs" + _in_brackets(study.subset))
    try:
        with _executor(jobs, scheduler) as executor, _Bar() as bar:
            outcome = run_study(study, folder, executor, progress=bar.show)
    except KeyboardInterrupt:
        say(f"Stopped. The finished runs are in {folder}; the same command carries on.")
        raise click.Abort from None
    _print(outcome)
    _write(outcome, folder)


def _in_brackets(subset: Subset) -> str:
    return f" ({subset})" if str(subset) else ""


@contextmanager
def _executor(jobs: int | None, scheduler: str | None) -> Iterator[Executor]:
    with cluster(scheduler) if scheduler else Workers(jobs or cores()) as executor:
        yield executor


class _Bar(tqdm):
    """A bar on a terminal, and a line now and then in a log."""

    def __init__(self) -> None:
        self._live = sys.stderr.isatty()
        layout = "{desc} {n}/{total} |{bar}| {elapsed}{postfix}"
        super().__init__(total=1, bar_format=layout, leave=False, disable=not self._live)
        self._tenth = 0

    def show(self, progress: Progress) -> None:
        if self._live:
            self.total, self.n, self.desc = progress.total, progress.done, progress.stage
            self.set_postfix_str(progress.outlook)
        elif progress.stage == "Solving" and 10 * progress.done // progress.total > self._tenth:
            self._tenth = 10 * progress.done // progress.total
            say(str(progress))


def _print(outcome: Outcome) -> None:
    for standing in outcome.standings:
        grid = summary.wins_grid(standing)
        lines = [grid.caption, grid.text(), summary.method(standing.part)]
        click.echo("\n".join([*lines, *summary.caveats(standing), ""]))
    if outcome.reused:
        say(f"{outcome.reused:,} of the runs were finished before.")
    for line in summary.failure_lines(outcome, _FAILURES_SHOWN):
        say(line)


def _write(outcome: Outcome, folder: Path) -> None:
    from frontlab.ui.studies.report import study_report

    for name, make in (summary.FILES | {"report.html": study_report}).items():
        with replacing(folder / name) as file:
            file.write(make(outcome).encode())
    click.echo(f"Open {folder / 'report.html'}. Beside it: {', '.join(summary.FILES)}.")
    if len(outcome.failures) == len(outcome.study.tasks):
        raise FrontlabError(f"Every run failed. {outcome.failures[0][1]}")
