"""`frontlab serve`."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from frontlab.errors import FrontlabError
from frontlab.ui.hosting import Host
from frontlab.ui.hosting.limits import CLASSROOM

_FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)
_LIMITS = {
    "--max-evals": ("evaluations", "The largest budget of a guest's run."),
    "--max-seconds": ("seconds", "How long a guest's run may hold a worker."),
    "--max-memory-mb": ("memory_mb", "The memory of a guest's run."),
    "--max-upload-mb": ("upload_mb", "The size of a guest's upload."),
    "--max-runs": ("stored_runs", "How many runs a guest may keep."),
}


def _limit_options(command: Any) -> Any:
    for flag, (name, text) in reversed(_LIMITS.items()):
        default = int(getattr(CLASSROOM, name))
        kind = click.IntRange(min=1)
        option = click.option(flag, name, type=kind, default=default, show_default=True, help=text)
        command = option(command)
    return command


@click.command("serve")
@click.option(
    "--port", type=click.IntRange(0, 65535), help="By default 5006, or the next free one."
)
@click.option(
    "--address", default="127.0.0.1", show_default=True, help="The interface to serve on."
)
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
@click.option("--workspace", type=Path, metavar="DIR", help="Where runs and problems are kept.")
@click.option("--problems", type=_FOLDER, multiple=True, help="A folder of problem files to offer.")
@click.option("--lessons", type=_FOLDER, multiple=True, help="A folder of lessons to offer.")
@click.option("--classroom", is_flag=True, help="Give each browser its own workspace, with limits.")
@click.option(
    "--password",
    prompt=True,
    prompt_required=False,
    hide_input=True,
    help="Ask visitors for this. Without a value it is prompted for; or set FRONTLAB_PASSWORD.",
)
@click.option("--workers", type=click.IntRange(min=1), help="How many runs may go at once.")
@_limit_options
def command(
    port: int | None,
    address: str,
    no_browser: bool,
    workspace: Path | None,
    problems: tuple[Path, ...],
    lessons: tuple[Path, ...],
    classroom: bool,
    password: str | None,
    workers: int | None,
    **limits: Any,
) -> None:
    """Serve the explorer. Visitors from other machines are guests, each with its own workspace."""
    host = Host(classroom=classroom, guest_limits=replace(CLASSROOM, **limits))
    host.root = workspace or host.root
    host.workers = workers or host.workers
    host.problem_folders += problems
    host.lesson_folders += lessons
    if password == "":
        raise FrontlabError("The password is empty.")
    # A workspace that cannot be used should fail here, not in the browser.
    host.owner().workspace.folder("runs")

    from frontlab.ui.hosting.server import serve

    password = password or os.environ.get("FRONTLAB_PASSWORD")
    serve(host, address, port, password, browser=not (no_browser or classroom), say=click.echo)
