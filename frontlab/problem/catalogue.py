"""The problems that a visitor may choose from, by name and never by path."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from frontlab.errors import FrontlabError
from frontlab.problem import library, sources
from frontlab.problem.definitions import Definitions
from frontlab.problem.document import Document
from frontlab.problem.limits import MAX_FILE_BYTES
from frontlab.problem.names import split_name
from frontlab.problem.problem import Parameter, Problem
from frontlab.problem.regions import narrowed
from frontlab.text import read_text


@dataclass(frozen=True)
class Entry:
    """What a list shows of a problem."""

    name: str
    #: "library", "folder" or "own".
    origin: str
    title: str = ""
    description: str = ""
    citation: str = ""
    tags: tuple[str, ...] = ()
    n_variables: int = 0
    n_integer: int = 0
    #: Both are 0 for a Python function that has no names and has not been called.
    n_objectives: int = 0
    n_constraints: int = 0
    constrained: bool = False
    has_true_front: bool = False
    parameters: tuple[Parameter, ...] = ()
    #: Why the problem cannot be loaded, if it cannot.
    error: str = ""

    @classmethod
    def of(cls, name: str, origin: str, problem: Problem) -> "Entry":
        outline, about = problem.outline, problem.about
        return cls(
            name=name,
            origin=origin,
            title=outline.title or name,
            description=about.description,
            citation=about.citation,
            tags=about.tags,
            n_variables=len(outline.variables),
            n_integer=int(outline.integer.sum()),
            n_objectives=len(outline.objectives),
            n_constraints=len(outline.constraints),
            constrained=problem.model.constrained,
            has_true_front=about.true_front is not None,
            parameters=about.parameters,
        )


class Catalogue:
    """The library, the files in `folders`, and `texts`: TOML by name, from anyone.

    The folders are trusted: they may hold Python files and commands. Where two problems have
    one name, the library's wins, and then a folder's.
    """

    def __init__(
        self, folders: Iterable[str | Path] = (), texts: Mapping[str, str] | None = None
    ) -> None:
        self.folders = [Path(folder).absolute() for folder in folders]
        self.texts = {} if texts is None else texts
        for folder in self.folders:
            if not folder.is_dir():
                raise FrontlabError(f"The problems folder {folder} does not exist.")

    def _files(self) -> dict[str, Path]:
        paths = [path for folder in self.folders for path in sorted(folder.glob("[!._]*"))]
        return {path.stem: path for path in paths if _holds_problem(path)}

    def names(self) -> list[str]:
        """One's own first, then the folders', then the library's."""
        return list(self._origins())

    def _origins(self) -> dict[str, str]:
        return (
            dict.fromkeys(self.texts, "own")
            | dict.fromkeys(self._files(), "folder")
            | dict.fromkeys(library.problem_names(), "library")
        )

    def split(self, name: str) -> tuple[str, dict[str, Any]]:
        """A full name as the name of an entry, and its settings."""
        names = self._origins()
        base, settings = split_name(name.strip()[:1000], names.__contains__)
        for candidate in (base, base.lower()):
            if candidate in names:
                return candidate, settings
        raise sources.unknown_problem(base, names)

    def get(self, name: str, /, **settings: Any) -> Problem:
        """As `get_problem`, but only what is in the catalogue."""
        base, named = self.split(name)
        if library.has(base):
            return sources.from_library(base, named | settings)
        if path := self._files().get(base):
            return sources.from_file(path, named | settings)
        return sources.from_text(self.texts[base], base, named | settings)

    def recall(
        self, name: str, recipe: dict[str, Any] | None, region: dict[str, Any] | None
    ) -> Problem:
        """A run's problem. The run carries it, unless it is code: then a folder must have it."""
        if recipe is not None:
            return sources.rebuild(recipe)
        return narrowed(self.get(name), region) if region else self.get(name)

    def entries(self) -> list[Entry]:
        return [self._entry(name, origin) for name, origin in self._origins().items()]

    def entry(self, name: str) -> Entry:
        """The entry that a full name is a variant of."""
        base = self.split(name)[0]
        return self._entry(base, self._origins()[base])

    def _entry(self, name: str, origin: str) -> Entry:
        if origin == "library":
            return _library_entry(name)
        try:
            return Entry.of(name, origin, self.get(name))
        except FrontlabError as error:
            return Entry(name, origin, title=name, error=str(error))

    def text(self, name: str) -> str | None:
        """The TOML to edit, or None for a Python file or a command."""
        base = self.split(name)[0]
        if library.has(base):
            return library.editable_text(base)
        if base not in self._files():
            return self.texts[base]
        return (self.get(base).recipe or {}).get("toml")


@cache
def _library_entry(name: str) -> Entry:
    """Without compiling the formulas: in the library, only m objectives come as a vector."""
    data = library.data_of(name)
    constants = {key: value for key, value in data.get("let", {}).items() if "(" not in key}
    definitions = Definitions(Document(data | {"let": constants}), {})
    variables, _ = definitions.variables([])
    parameters = definitions.settable()
    counts = {parameter.name: int(parameter.value) for parameter in parameters}
    when = data["front"].get("when", 1) if "front" in data else 0
    return Entry(
        name=name,
        origin="library",
        title=data["title"],
        description=data["description"],
        citation=data["citation"],
        tags=library.tags_of(name),
        n_variables=len(variables),
        n_integer=sum(variable.integer for variable in variables),
        n_objectives=counts.get("m", len(data["objectives"])),
        n_constraints=len(data.get("constraints", ())),
        constrained="constraints" in data,
        has_true_front=bool(definitions.number(when, "when")),
        parameters=parameters,
    )


def _holds_problem(path: Path) -> bool:
    """A folder may also hold a simulator's scripts, which must not be run just to list them."""
    if path.suffix.lower() not in sources.SUFFIXES or not path.is_file():
        return False
    try:
        text = read_text(path, 20 * MAX_FILE_BYTES)
    except FrontlabError:
        return True  # Its entry will say what is wrong.
    if path.suffix.lower() == ".toml":
        return "variables" in text or "objectives" in text
    return _DEFINES_PROBLEM.search(text) is not None


_DEFINES_PROBLEM = re.compile(r"^(?:def problem\(|problem\b *[:=]|\w+ *= *[\w.]*Problem\()", re.M)
