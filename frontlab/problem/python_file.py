"""A problem in a Python file. Only whoever starts frontlab can name one."""

import hashlib
import importlib.util
import inspect
import sys
import threading
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from types import ModuleType
from typing import Any

from frontlab.errors import FrontlabError
from frontlab.problem.checks import is_number
from frontlab.problem.foreign import from_pymoo, is_pymoo
from frontlab.problem.model import Model, Wrapper
from frontlab.problem.problem import Parameter, Problem
from frontlab.text import read_text

_modules: dict[Path, tuple[str, ModuleType]] = {}
_loading = threading.RLock()


class PythonFile:
    """The file sets `problem` to a problem, or to a function of parameters that returns one."""

    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        self._module = _module(self.path)
        self._found = self._find()
        self.defaults: dict[str, Any] = {}
        if not _is_problem(self._found):
            arguments = inspect.signature(self._found).parameters.values()
            self.defaults = {a.name: a.default for a in arguments if a.default is not a.empty}

    def _find(self) -> Any:
        named = getattr(self._module, "problem", None)
        if _is_problem(named) or callable(named):
            return named
        found = {id(item): item for item in vars(self._module).values() if _is_problem(item)}
        if len(found) != 1:
            raise FrontlabError(
                f"{self.path.name} must say which problem it holds: problem = frontlab.Problem(…)."
            )
        return found.popitem()[1]

    def load(self, given: Mapping[str, Any]) -> tuple[Problem, dict[str, Any]]:
        """The problem, and those of the `given` parameters that differ from the file's."""
        changed = {k: v for k, v in given.items() if not _same(v, self.defaults[k])}
        inner = self.build(changed)
        parameters = tuple(
            Parameter(name, given.get(name, default), default, integer=isinstance(default, int))
            for name, default in self.defaults.items()
            if is_number(default)
        )
        title, _, description = inspect.cleandoc(self._module.__doc__ or "").partition("\n")
        problem = Problem.of(
            _FileModel(inner.model, self.path, changed),
            replace(inner.outline, name=self.path.stem, title=title.rstrip(".") or self.path.stem),
            replace(inner.about, description=" ".join(description.split()), parameters=parameters),
        )
        problem.start, problem.noise = inner.start, inner.noise
        return problem, changed

    def build(self, parameters: Mapping[str, Any]) -> Problem:
        with _blaming(self.path):
            made = self._found if _is_problem(self._found) else self._found(**parameters)
        if not _is_problem(made):
            raise FrontlabError(f"problem() in {self.path.name} did not return a Problem.")
        return made if isinstance(made, Problem) else from_pymoo(made)


def _same(value: Any, default: Any) -> bool:
    return is_number(value) and is_number(default) and value == default


def _is_problem(thing: Any) -> bool:
    return isinstance(thing, Problem) or is_pymoo(thing)


def _module(path: Path) -> ModuleType:
    """Runs the file, once for as long as its text stays the same."""
    source = read_text(path, max_bytes=10_000_000)
    with _loading:
        if path not in _modules or _modules[path][0] != source:
            name = f"_frontlab_problem_{hashlib.sha256(bytes(path)).hexdigest()[:12]}"
            spec = importlib.util.spec_from_file_location(name, path)
            assert spec is not None
            module = sys.modules[name] = importlib.util.module_from_spec(spec)
            if str(path.parent) not in sys.path:  # It may import its neighbours, now or later.
                sys.path.append(str(path.parent))
            with _blaming(path):
                exec(compile(source, str(path), "exec"), vars(module))
            _modules[path] = source, module
        return _modules[path][1]


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    """Turns whatever the file raises into one line that says where."""
    try:
        yield
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(path)]
        line, said = (lines[-1] if lines else None), str(error)
        if isinstance(error, SyntaxError) and error.filename == str(path):
            line, said = error.lineno, error.msg
        kind = "" if isinstance(error, FrontlabError) else f"{type(error).__name__}: "
        place = f"{path.name}, line {line}" if line else path.name
        raise FrontlabError(f"{place}: {kind}{said}") from error


class _FileModel(Wrapper):
    """Travels to another process as its path, because the file's functions cannot be pickled."""

    def __init__(self, inner: Model, path: Path, parameters: dict[str, Any]) -> None:
        super().__init__(inner)
        self._origin = path, parameters

    def __reduce__(self) -> tuple[Any, ...]:
        known = {"objectives": self.objectives, "constraints": self.constraints}
        return _reloaded, self._origin, known if self.objectives else None


def _reloaded(path: Path, parameters: dict[str, Any]) -> Model:
    return _FileModel(PythonFile(path).build(parameters).model, path, parameters)
