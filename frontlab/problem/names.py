"""Full names, which carry a problem's settings: `uf1-int-c3@10`, `dtlz2@m=5,noise=0.01`."""

import hashlib
import re
from collections.abc import Callable, Mapping
from typing import Any

from frontlab.errors import FrontlabError
from frontlab.problem.checks import is_number

_SUFFIX = re.compile(r"-(?:int|c([0-9]{1,3}))\Z")


def split_name(name: str, exists: Callable[[str], bool]) -> tuple[str, dict[str, Any]]:
    """The base name and the settings. A base that `exists` is never taken apart."""
    if exists(name):
        return name, {}
    base, at, tail = name.rpartition("@")
    if not at or re.search(r"[/\\]|\.(toml|py)\b", tail):
        base, tail = name, ""
    settings = dict(_setting(item.strip(), name) for item in tail.split(",") if tail)
    while not exists(base) and (suffix := _SUFFIX.search(base)):
        key, value = ("family", int(suffix[1])) if suffix[1] else ("integer", True)
        if key in settings:
            raise FrontlabError(f"The name {name[:100]!r} sets {key} twice.")
        base, settings[key] = base[: suffix.start()], value
    return base, settings


def _setting(item: str, name: str) -> tuple[str, float]:
    key, _, written = item.rpartition("=")
    try:
        value = float(written)
    except ValueError:
        raise FrontlabError(
            f"In the name {name[:100]!r}, {item[:40]!r} is neither a size, as in zdt1@10, "
            "nor a setting, as in dtlz2@m=5."
        ) from None
    return key.strip() or "n", int(value) if written.strip().isdecimal() and value < 1e15 else value


def full_name(base: str, settings: Mapping[str, Any]) -> str:
    """The inverse of `split_name`. Data too long for a name appears as its digest."""
    rest = {key: value for key, value in settings.items() if value is not None}
    base += "-int" if rest.pop("integer", False) else ""
    base += f"-c{_written(family)}" if (family := rest.pop("family", 0)) else ""
    items = [_written(rest.pop("n"))] if "n" in rest else []
    items += [f"{key}={_written(rest[key])}" for key in sorted(rest)]
    return f"{base}@{','.join(items)}" if items else base


def _written(value: Any) -> str:
    if is_number(value) or isinstance(value, bool):
        return repr(float(value)).removesuffix(".0").replace("e+", "e")
    return "data-" + hashlib.sha256(repr(value).encode()).hexdigest()[:8]
