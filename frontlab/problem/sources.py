"""Where problems come from: the library, text, files and recipes."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from frontlab.errors import FrontlabError, unknown
from frontlab.problem import library
from frontlab.problem.document import Document
from frontlab.problem.foreign import from_pymoo, is_pymoo
from frontlab.problem.limits import MAX_FILE_BYTES
from frontlab.problem.loader import load
from frontlab.problem.names import full_name, split_name
from frontlab.problem.problem import Problem
from frontlab.problem.python_file import PythonFile
from frontlab.problem.regions import narrowed
from frontlab.problem.variants import VARIANTS, checked_variants, vary
from frontlab.text import read_text

SUFFIXES = (".toml", ".py")
Settings = Mapping[str, Any]
Loaded = tuple[Problem, dict[str, Any]]


def get_problem(name: str | PathLike[str], /, **settings: Any) -> Problem:
    """A problem of the library, or the one in a .toml or .py file.

    `settings` are the problem's parameters, such as `n` and `m`, and the variants `integer`,
    `family`, `noise` and `noise_seed`. The name can carry them too, so these are the same:

        get_problem("uf1", n=10, integer=True, family=3, noise=0.01)
        get_problem("uf1-int-c3@10,noise=0.01")

    A Python file is run, and so is a command in a TOML file. For names that come from someone
    else, use a `Catalogue`.
    """
    if not isinstance(name, str | PathLike):
        raise FrontlabError(f"Expected a problem's name or path, not a {type(name).__name__}.")
    base, named = split_name(fspath(name).strip(), lambda b: library.has(b) or _is_file(b))
    if library.has(base.lower()):
        return from_library(base.lower(), named | settings)
    if _is_file(base) or Path(base).suffix.lower() in SUFFIXES:
        return from_file(Path(base), named | settings)
    raise unknown_problem(base, library.problem_names())


def unknown_problem(name: str, valid: Collection[str]) -> FrontlabError:
    if name.lower() in ("m-bnh1", "m-bnh2"):
        return FrontlabError(f"{name} is left out for want of a definition. The nearest is 'bnh'.")
    return unknown("problem", name, valid)


def _is_file(name: str) -> bool:
    try:
        return Path(name).is_file()
    except (OSError, ValueError):
        return False


def as_problem(thing: object) -> Problem:
    """From a `Problem`, a name, a path or a pymoo problem."""
    if isinstance(thing, Problem):
        return thing
    if isinstance(thing, str | PathLike):
        return get_problem(thing)
    if is_pymoo(thing):
        return from_pymoo(thing)
    hint = " Wrap it: frontlab.Problem(function, lower, upper)." if callable(thing) else ""
    raise FrontlabError(f"Expected a problem or its name, not a {type(thing).__name__}.{hint}")


def from_library(name: str, settings: Settings) -> Problem:
    try:
        problem = _from_document(Document(library.data_of(name)), name, settings, {"library": name})
    except FrontlabError as error:
        # The place in a file that the user did not write would only confuse.
        raise FrontlabError(f"{name}: {getattr(error, 'reason', error)}") from None
    tags = tuple(dict.fromkeys([*library.tags_of(name), *problem.about.tags]))
    problem.about = replace(problem.about, benchmark="engineering" not in tags, tags=tags)
    return problem


def from_text(text: str, name: str = "problem", settings: Settings | None = None) -> Problem:
    """The problem in TOML text from anyone: it can run no code and read no file."""
    return _from_document(Document.parse(text), name, settings or {}, {"toml": text, "name": name})


def from_file(path: Path, settings: Settings) -> Problem:
    if path.suffix.lower() == ".py":
        file = PythonFile(path)
        return _settled(file.load, file.defaults, settings, None)
    text = read_text(path, MAX_FILE_BYTES)
    try:
        document = Document.parse(text)
        recipe = None if "command" in document.data else {"toml": text, "name": path.stem}
        return _from_document(document, path.stem, settings, recipe, path.absolute().parent)
    except FrontlabError as error:
        error.args = (f"{path.name}: {error}",)
        raise


def rebuild(recipe: object) -> Problem:
    """The problem that `Problem.recipe` describes. Safe for a recipe from anyone's run file."""
    match recipe:
        case {"region": region, **rest}:
            return narrowed(rebuild(rest), region)
        case {"library": str(name), "settings": dict(settings)}:
            if not library.has(name):
                raise unknown_problem(name, library.problem_names())
            return from_library(name, settings)
        case {"toml": str(text), "name": str(name), "settings": dict(settings)}:
            return from_text(text, name, settings)
    raise FrontlabError("The stored description of the problem is damaged.")


def _from_document(
    document: Document,
    name: str,
    settings: Settings,
    recipe: dict[str, Any] | None,
    folder: Path | None = None,
) -> Problem:
    def build(given: Settings) -> Loaded:
        return load(document, name, given, folder)

    return _settled(build, document.section("parameters"), settings, recipe)


def _settled(
    build: Callable[[Settings], Loaded],
    parameters: Collection[str],
    settings: Settings,
    recipe: dict[str, Any] | None,
) -> Problem:
    """Builds the problem with its parameters, adds the variants and names the result."""
    settings = {key: value for key, value in settings.items() if value is not None}
    for key in settings.keys() - {*parameters, *VARIANTS, "n"}:
        raise unknown("parameter", key, [*parameters, *VARIANTS])
    asked = (settings.keys() & VARIANTS.keys()) - {*parameters}
    variants = checked_variants({key: settings[key] for key in asked})
    problem, changed = build({key: settings[key] for key in settings if key in parameters})
    if "n" in settings and "n" not in parameters and str(settings["n"]) != str(problem.n_variables):
        raise FrontlabError(f"Its size is fixed at n = {problem.n_variables}.")
    problem = vary(problem, **variants)
    problem.rename(full_name(problem.name, changed | variants))
    problem.recipe = recipe and recipe | {"settings": changed | variants}
    return problem
