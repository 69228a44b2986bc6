"""The files of the problem library: one folder a collection, one TOML file a problem.

A file may start with `like = "name"` and state only how it differs from that one. Files whose
names start with _ are there only to be built on.
"""

import re
import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from frontlab.files import bundled
from frontlab.problem.document import dumps
from frontlab.problem.formula.syntax import NAME

_MERGED_SECTIONS = ("parameters", "variables", "let", "objectives", "constraints")


@cache
def _paths() -> dict[str, Path]:
    paths = sorted(bundled("problems").glob("*/*.toml"), key=lambda path: _natural(path.stem))
    return {path.stem: path for path in paths}


def _natural(name: str) -> list[Any]:
    """A sort key that puts uf2 before uf10."""
    return [int(part) if part.isdecimal() else part for part in re.split(r"(\d+)", name)]


def problem_names() -> list[str]:
    """The names of the library's problems, without variants."""
    return [name for name in _paths() if has(name)]


def has(name: str) -> bool:
    return name in _paths() and not name.startswith("_")


def folder_of(name: str) -> str:
    return _paths()[name].parent.name


def tags_of(name: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys([folder_of(name), *data_of(name)["tags"]]))


@cache
def _own_data(name: str) -> dict[str, Any]:
    return tomllib.loads(_paths()[name].read_text(encoding="utf-8"))


def data_of(name: str) -> dict[str, Any]:
    """The file's content, with all that it takes from others."""
    own = dict(_own_data(name))
    if "like" not in own:
        return own
    base = data_of(own.pop("like"))
    merged = {key: base.get(key, {}) | own[key] for key in _MERGED_SECTIONS if key in own}
    return base | own | merged


def editable_text(name: str) -> str:
    """The problem as one file of a user's, without the true front, which edits would falsify."""
    if "like" not in _own_data(name):
        return _paths()[name].read_text(encoding="utf-8").partition("\n[front]")[0]
    data = data_of(name)
    data.pop("front", None)
    about = {key: data.pop(key) for key in ("title", "description", "citation", "tags")}
    sections = {key: data[key] for key in _MERGED_SECTIONS if key in data}
    if "let" in sections:
        sections["let"] = _used(sections)
    return dumps(about | sections)


def _used(sections: dict[str, Any]) -> dict[str, Any]:
    """Those of the `let` definitions that the other sections need."""
    let = sections["let"]
    needed: dict[str, Any] = {}
    while True:
        texts = [list(table.values()) for table in (sections | {"let": needed}).values()]
        words = set(NAME.findall(str(texts)))
        words |= {word.rstrip("0123456789") for word in words}
        found = {key: let[key] for key in let if key.partition("(")[0] in words}
        if found == needed:
            return needed
        needed = found
