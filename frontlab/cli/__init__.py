"""The `frontlab` command."""

import sys
from collections.abc import Sequence
from importlib import import_module
from io import TextIOWrapper

import click

from frontlab.errors import FrontlabError, unknown
from frontlab.version import __version__

# Each command is the attribute `command` of the module with its name, imported when it is used.
COMMANDS = {
    "serve": "Open the explorer in a browser (the default).",
    "list": "List the problems, collections, solvers or studies.",
    "run": "Solve a problem.",
    "resume": "Continue a saved run.",
    "compare": "Compare runs and fronts by their metrics.",
    "bench": "Run a study of problems, solvers and seeds.",
    "front": "Print the nondominated rows of a table.",
    "pick": "Choose one trade-off from a table or a run.",
}


class LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in COMMANDS:
            raise unknown("command", cmd_name, COMMANDS)
        # A submodule called list would hide the built-in in this file.
        module = "listing" if cmd_name == "list" else cmd_name
        command: click.Command = import_module(f"frontlab.cli.{module}").command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))


@click.group(cls=LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="frontlab")
def frontlab() -> None:
    """Find, compare and choose from Pareto fronts."""


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line and give its exit status: 2, after one line, for a user's mistake."""
    words = list(sys.argv[1:] if arguments is None else arguments) or ["serve"]
    _tolerate_narrow_encodings()
    try:
        return frontlab.main(words, prog_name="frontlab", standalone_mode=False) or 0
    except (FrontlabError, click.ClickException) as error:
        message = error.format_message() if isinstance(error, click.ClickException) else str(error)
        click.echo(f"frontlab: {' '.join(message.split())}", err=True)
        return 2
    except click.Abort:
        return 130


def _tolerate_narrow_encodings() -> None:
    """Print ? for a sign such as ε where the stream lacks it, as a pipe on Windows does."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, TextIOWrapper) and stream.errors in ("strict", "surrogateescape"):
            stream.reconfigure(errors="replace")
