"""An external program as a function of x: no shell, a time limit, and nothing left running."""

import contextlib
import math
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import numpy as np

from frontlab.arrays import Floats
from frontlab.errors import FrontlabError, nearest, unknown
from frontlab.problem.checks import is_number
from frontlab.problem.document import Document, check_keys
from frontlab.problem.model import Model
from frontlab.problem.outline import Variable

_PLACEHOLDER = re.compile(r"\{(\w+)\}")
_MAX_OUTPUT = 100_000_000
_TAIL = 1_000_000


class CommandError(RuntimeError):
    """The program crashed, hung or printed no values: a failed evaluation."""


def read_outputs(document: Document, folder: Path | None) -> list[str]:
    if "command" not in document.data:
        return []
    if folder is None:
        raise FrontlabError(
            "A command runs only from a file that is named on the command line, "
            "or that lies in a folder given with --problems."
        )
    table = document.section("command")
    check_keys(table, ("run", "outputs", "timeout", "input"))
    outputs = table.get("outputs")
    if not (outputs and isinstance(outputs, list) and all(isinstance(n, str) for n in outputs)):
        raise FrontlabError('Name what the program prints, as in outputs = ["mass", "stress"].')
    return outputs


def read_command(table: dict[str, Any], folder: Path, variables: Sequence[Variable]) -> "Command":
    words, timeout = _words(table.get("run")), table.get("timeout", 60)
    if not is_number(timeout) or not 0 < timeout < math.inf:
        raise FrontlabError(f"timeout must be a positive number of seconds, not {timeout!r}.")
    if (channel := table.get("input", "arguments")) not in ("arguments", "stdin"):
        raise unknown("input", channel, ["arguments", "stdin"])
    names = [variable.name for variable in variables]
    mentioned = set(_PLACEHOLDER.findall(" ".join(words[1:])))
    for name in mentioned.difference(names):
        if nearest(name, names):
            raise unknown("variable in run:", name, names)
    if channel == "arguments" and mentioned.isdisjoint(names):
        words += [f"{{{name}}}" for name in names]
    words[0] = _program(words[0], folder)
    return Command(tuple(words), folder, float(timeout), tuple(variables))


def _words(run: Any) -> list[str]:
    if isinstance(run, str):
        try:
            run = shlex.split(run.replace("\\", "\\\\") if os.name == "nt" else run)
        except ValueError as error:
            raise FrontlabError(f"run cannot be split into words: {error}.") from None
    if not (run and isinstance(run, list) and all(isinstance(word, str) for word in run)):
        raise FrontlabError('Give the program and its arguments, as in run = ["./sim", "--fast"].')
    return list(run)


def _program(word: str, folder: Path) -> str:
    if word == "python":  # The one that runs frontlab, which has NumPy and surely exists.
        return sys.executable
    found = shutil.which(str(folder / word)) or shutil.which(word)
    if found is None:
        raise FrontlabError(f"The program {word!r} was not found, or is not executable.")
    return str(Path(found).absolute())


@dataclass(frozen=True)
class Command:
    words: tuple[str, ...]
    folder: Path
    timeout: float
    variables: tuple[Variable, ...]

    def __call__(self, x: Floats) -> str:
        """The end of what the program prints for this point."""
        values = {
            variable.name: str(round(value)) if variable.integer else repr(value)
            for variable, value in zip(self.variables, x.tolist(), strict=True)
        }
        words = [_PLACEHOLDER.sub(lambda m: values.get(m[1], m[0]), word) for word in self.words]
        # Files, not pipes: a child that the program leaves behind would hold a pipe open.
        with (
            tempfile.TemporaryFile() as given,
            tempfile.TemporaryFile() as printed,
            tempfile.TemporaryFile() as errors,
        ):
            given.write(f"{' '.join(values.values())}\n".encode())
            given.seek(0)
            process = subprocess.Popen(
                words,
                cwd=self.folder,
                stdin=given,
                stdout=printed,
                stderr=errors,
                start_new_session=True,
            )
            try:
                status = self._wait(process, [printed, errors])
            finally:
                _end(process)
            if status:
                reason = f"exited with status {status}" if status > 0 else f"got signal {-status}"
                said = _last_line(_tail(errors)) or _last_line(_tail(printed))
                raise CommandError(f"the program {reason}" + (f": {said[:200]}" if said else ""))
            return _tail(printed)

    def _wait(self, process: "subprocess.Popen[bytes]", files: list[IO[bytes]]) -> int:
        deadline = time.monotonic() + self.timeout
        while (left := deadline - time.monotonic()) > 0:
            with contextlib.suppress(subprocess.TimeoutExpired):
                return process.wait(min(left, 0.02))
            if sum(os.fstat(file.fileno()).st_size for file in files) > _MAX_OUTPUT:
                raise CommandError(f"the program printed more than {_MAX_OUTPUT // 10**6} MB")
        raise CommandError(f"the program passed its time limit of {self.timeout:g} s")


def _end(process: "subprocess.Popen[bytes]") -> None:
    """End the program and whatever it started."""
    if process.poll() is None:
        import psutil

        # By descent as well as by group: Windows has no groups, and a child can leave one.
        with contextlib.suppress(psutil.Error):
            for child in psutil.Process(process.pid).children(recursive=True):
                with contextlib.suppress(psutil.Error):
                    child.kill()
        process.kill()
    if hasattr(os, "killpg"):
        with contextlib.suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
    process.wait()


def _tail(file: IO[bytes]) -> str:
    file.seek(max(0, file.seek(0, os.SEEK_END) - _TAIL))
    return file.read(_TAIL).decode("utf-8-sig", errors="replace")


def _last_line(text: str) -> str:
    return text.strip().rpartition("\n")[2].strip()


def printed_values(text: str, names: Sequence[str]) -> list[float]:
    """The numbers on the last line, or one on each of the last lines. A log may come first."""
    lines = [line for line in text.splitlines() if line.strip()]
    words = re.findall(r"[^\s,;\[\]()]+", lines[-1]) if lines else []
    if len(words) == 1:
        words = [line.strip() for line in lines[-len(names) :]]
    with contextlib.suppress(ValueError):
        if len(words) == len(names):
            return [float(re.sub(r"(?<=[\d.])[dD]", "e", word)) for word in words]  # Fortran: 1D3
    said = repr(lines[-1].strip()[:200]) if lines else "nothing"
    raise CommandError(f"the program printed {said}, not numbers for {', '.join(names)}")


class CommandModel(Model):
    """Objectives and constraints are formulas of x and of what the command prints."""

    def __init__(self, command: Command, outputs: Sequence[str], formulas: Model) -> None:
        self._command, self._outputs, self._formulas = command, outputs, formulas
        self.objectives, self.constraints = formulas.objectives, formulas.constraints
        self.constrained = formulas.constrained

    def point(self, x: Floats) -> tuple[Floats, Floats]:
        printed = printed_values(self._command(x), self._outputs)
        for name, value in zip(self._outputs, printed, strict=True):
            if not math.isfinite(value):
                raise CommandError(f"the program printed {value} for {name}")
        with np.errstate(all="ignore"):
            return self._formulas.point(np.concatenate([x, printed]))
