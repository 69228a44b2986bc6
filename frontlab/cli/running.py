"""What `run` and `resume` share: options, the progress bar, and writing the result."""

import os
import shlex
import sys
from collections.abc import Callable
from pathlib import Path
from subprocess import list2cmdline
from typing import Any, TypeVar

import click
from tqdm import tqdm

from frontlab.engine import Run, Session
from frontlab.engine.runfile import SUFFIX
from frontlab.errors import FrontlabError, unknown
from frontlab.files import replacing

Command = TypeVar("Command", bound=Callable[..., Any])
OUTPUT_SUFFIXES = (".csv", ".json", SUFFIX)


def running_options(out_help: str) -> Callable[[Command], Command]:
    options = [
        click.option("--out", "outputs", type=Path, multiple=True, metavar="FILE", help=out_help),
        click.option("--max-seconds", type=float, help="Stop after this much time."),
        click.option("--workers", type=int, help="Evaluate a black box's batches in parallel."),
        click.option("--quiet", "-q", is_flag=True, help="Show no progress bar."),
    ]

    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def check_outputs(outputs: tuple[Path, ...]) -> Path | None:
    """Refuse now what could not be written after the run. Gives the run file, if any is one."""
    for path in outputs:
        if path.suffix.lower() not in OUTPUT_SUFFIXES:
            raise unknown(f"file type of {path.name}:", path.suffix, OUTPUT_SUFFIXES)
        if not path.parent.is_dir():
            raise FrontlabError(f"Cannot write {path}: its folder does not exist.")
        if path.is_dir() or not os.access(path.parent, os.W_OK):
            raise FrontlabError(f"Cannot write {path}: it is a folder, or in a read-only one.")
    return next((path for path in outputs if path.suffix.lower() == SUFFIX), None)


def complete(session: Session, quiet: bool) -> Run:
    # Without a terminal (a batch job's log) the bar is redrawn rarely.
    interval = 0.1 if sys.stderr.isatty() else 10
    total = session.run.max_evals
    with tqdm(total=total, unit=" evals", disable=quiet, mininterval=interval, leave=False) as bar:

        def show(*_: Run) -> None:
            bar.update(session.run.evaluations - bar.n)

        session.on_slow = show
        return session.complete(show)


def deliver(run: Run, outputs: tuple[Path, ...], saved: Path | None) -> int:
    """Write the files, or else print the front; report; and give the exit status."""
    interrupted = run.status == "stopped"
    if interrupted and saved is None:
        run.save(saved := _unused(outputs[0] if outputs else Path("interrupted")))
    for path in outputs:
        if path != saved:
            _write_or_rescue(run, path, saved)
    if not outputs and saved is None:
        click.echo(run.front.to_csv().encode(), nl=False)

    lines = [f"{run.solver} on {run.outline.name}: {run.headline}", run.stop_reason, *run.notes]
    lines += _least_violating(run) if not len(run.front) else []
    if interrupted:
        problem = "" if run.setup.recipe else " --problem FILE"
        lines.append(f"To go on: frontlab resume {_as_argument(saved)}{problem}")
    if run.status == "failed":
        raise FrontlabError(run.stop_reason)
    click.echo("\n".join(lines), err=not outputs and saved is None)
    return 130 if interrupted else 0


def _as_argument(path: Path | None) -> str:
    return list2cmdline([str(path)]) if os.name == "nt" else shlex.quote(str(path))


def _write_or_rescue(run: Run, path: Path, saved: Path | None) -> None:
    """A file that cannot be replaced, being open in a spreadsheet, must not cost the run."""
    try:
        _write(run, path)
    except FrontlabError as error:
        if saved is None:
            run.save(saved := _unused(path))
        raise FrontlabError(f"{error} The run is in {saved}.") from error


def _write(run: Run, path: Path) -> None:
    suffix = path.suffix.lower()
    if suffix == SUFFIX:
        run.save(path)
        return
    about = ("solver", "options", "seed", "evaluations", "stop_reason")
    text = (
        run.front.to_csv()
        if suffix == ".csv"
        else run.front.to_json(**{name: getattr(run, name) for name in about})
    )
    with replacing(path) as file:
        file.write(text.encode())


def _unused(path: Path) -> Path:
    candidate, number = path.with_suffix(SUFFIX), 1
    while candidate.exists():
        number += 1
        candidate = path.with_name(f"{path.stem}-{number}{SUFFIX}")
    return candidate


def _least_violating(run: Run) -> list[str]:
    nearest, names = run.least_violating(3), [item.name for item in run.outline.variables]
    lines = ["The least violating points:"] if len(nearest) else []
    for x, broken, violation in zip(nearest.x, nearest.broken, nearest.violation, strict=True):
        values = ", ".join(f"{name} = {value:.6g}" for name, value in zip(names, x, strict=True))
        lines.append(f"  {values}: breaks {', '.join(broken)}, by up to {violation:.3g}")
    return lines
