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
