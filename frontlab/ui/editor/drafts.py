"""The text being edited, and its way into and out of the workspace."""

import re
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import PurePath
from typing import TYPE_CHECKING

from frontlab.errors import FrontlabError
from frontlab.problem import library
from frontlab.problem.names import split_name
from frontlab.text import decode

if TYPE_CHECKING:
    from frontlab.ui.hosting import Visitor

EXAMPLE = """\
title = "Bookshelf"
description = "A cheap shelf that carries much. More brackets let the board be thinner."

[variables]
depth = { lower = 15, upper = 40, unit = "cm" }
thickness = { lower = 1, upper = 4, unit = "cm" }
brackets = { lower = 2, upper = 6, type = "integer" }

# Names for the steps on the way
[let]
span = "180/(brackets - 1)"

# Two or more, each with minimize or maximize
[objectives]
cost = { minimize = "0.25*depth*thickness + 4*brackets", unit = "€" }
load = { maximize = "60*depth*thickness^2/span", unit = "kg" }

# Any number, each with <=, >= or ==
[constraints]
sag = "span <= 45*thickness"
"""
_DOCUMENT = "problem-draft"


@dataclass(frozen=True)
class Draft:
    name: str
    text: str
    #: The name that it has in the workspace, if it is there.
    stored: str = ""
    #: Whether it holds work that exists nowhere else.
    unsaved: bool = False


class Drafts:
    def __init__(self, visitor: "Visitor") -> None:
        self._workspace, self._catalogue = visitor.workspace, visitor.catalogue

    def new(self) -> Draft:
        return Draft(self._free("my-problem"), EXAMPLE)

    def of(self, name: str, copy: bool = False) -> Draft:
        """One's own problem itself, unless a copy is asked for, and a copy of any other."""
        base = self._catalogue.split(name)[0]
        text = self._catalogue.text(base)
        if text is None:
            raise FrontlabError(f"{base} is a program, not formulas, so it cannot be edited here.")
        own = base in self._workspace.problem_names()
        if own and not copy:
            return Draft(base, text, stored=base)
        text = re.sub(r'(?m)^(title *= *"[^"\\\n]+)"', r'\1 (copy)"', text, count=1)
        return Draft(self._free(f"{base}-copy" if own else f"my-{base}"), text)

    def uploaded(self, filename: str, content: bytes) -> Draft:
        path = PurePath(filename)
        if path.suffix.lower() == ".py":
            raise FrontlabError(
                "A Python file cannot be uploaded. Put it in a folder, and start the explorer "
                "with: frontlab serve --problems FOLDER"
            )
        return Draft(self._free(path.stem), decode(content), unsaved=True)

    def _free(self, wish: str) -> str:
        stem = _as_name(wish) or "my-problem"
        taken = {name.lower() for name in self._catalogue.names()}
        name, number = stem, 1
        while name.lower() in taken or _names_a_library_problem(name):
            number += 1
            name = f"{stem}-{number}"
        return name

    def save(self, draft: Draft) -> Draft:
        name = _as_name(draft.name)
        if not name:
            raise FrontlabError("Give the problem a name, in letters and digits.")
        if name != draft.stored and (free := self._free(name)) != name:
            raise FrontlabError(f"The name {name!r} is taken. Choose another, such as {free!r}.")
        self._workspace.save_problem(name, draft.text)
        return Draft(name, draft.text, stored=name)

    def delete(self, draft: Draft) -> Draft:
        self._workspace.delete_problem(draft.stored)
        return replace(draft, stored="", unsaved=True)

    def keep(self, draft: Draft) -> None:
        """So that a reload loses nothing. A mere visit writes nothing."""
        if draft.unsaved or draft.stored:
            self._workspace.save_document(_DOCUMENT, {"format": 1, **asdict(draft)})

    def kept(self) -> Draft | None:
        with suppress(FrontlabError):
            match self._workspace.document(_DOCUMENT):
                case {"name": str(name), "text": str(text), "stored": str(stored), "unsaved": True}:
                    return Draft(name, text, stored, unsaved=True)
                case {"stored": str(stored)} if stored:
                    return self.of(stored)
        return None


def _as_name(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9_]+", "-", text).strip("-_")[:70]


def _names_a_library_problem(name: str) -> bool:
    """Also a variant's name, such as zdt1-c3."""
    return library.has(split_name(name.lower(), library.has)[0])
