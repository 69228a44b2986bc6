"""A problem file as TOML: reading it forgivingly, pointing at its lines, and writing it."""

import json
import re
import tomllib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

from frontlab.errors import FrontlabError, unknown
from frontlab.problem.limits import MAX_FILE_BYTES
from frontlab.text import size_in_words

FORMAT_VERSION = 1

# Strings and comments match first and stay as they are. Closing marks are optional, so that
# nothing is scanned twice.
_KEPT = r"""\"\"\"(?:[^\\]|\\.)*?(?:"{3,5}|\Z)|'''.*?(?:'{3,5}|\Z)"""
_KEPT += r"""|"(?:[^"\\\n]|\\.)*"?|'[^'\n]*'?|\#[^\n]*"""
_PIECES = re.compile(
    rf"(?P<kept>{_KEPT})|(?P<curly>[“„][^“”\"\n]*[“”\"]?|‘[^’\n]*’?)"
    r"|(?P<word>\w+)(?P<assigned>[ \t]*=)?|(?P<minus>[−–])|(?P<space>[^\S\n\t ]|\u200b)",
    re.DOTALL,
)
_LONG_DOTTED_KEY = re.compile(r"(?:\.[^.,=\n]*+){20}")
_TOML_PLACE = re.compile(r" \(at (?:line (\d+), column \d+|end of document)\)")


class ProblemFileError(FrontlabError):
    """A mistake in a problem file. `line` counts from 1, and is None if it is not known."""

    line: int | None = None
    #: The message without the place.
    reason = ""


def _error(message: str, line: int | None, where: str = "") -> ProblemFileError:
    place = ", ".join(filter(None, [f"Line {line}" if line else "", where[:100]]))
    error = ProblemFileError(f"{place}: {message}" if place else message)
    error.line, error.reason = line, message
    return error


class Document:
    def __init__(self, data: dict[str, Any], text: str = "") -> None:
        self.data, self.text = data, text
        with self.at("version"):
            version = data.get("version", FORMAT_VERSION)
            if type(version) is not int or version < 1:
                raise FrontlabError(f"Write the format's number, as in version = {FORMAT_VERSION}.")
            if version > FORMAT_VERSION:
                raise FrontlabError(
                    f"The file has format version {version}, and this frontlab reads up to "
                    f"{FORMAT_VERSION}. Upgrade frontlab to open it."
                )

    @classmethod
    def parse(cls, text: str) -> "Document":
        if len(text) > MAX_FILE_BYTES:
            raise _error(f"The text is past the limit of {size_in_words(MAX_FILE_BYTES)}.", None)
        text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
        if text.lstrip().startswith("```"):  # Copied from Markdown, with its fence.
            text = re.sub(r"(?m)^```\w*$", "", text)
        if text.count(".") > 20 and _LONG_DOTTED_KEY.search(re.sub(_KEPT, "", text, flags=re.S)):
            raise _error("A key has too many dots.", None)  # tomllib would take quadratic time.
        if not text.isascii():
            text = _PIECES.sub(_as_typed, text)
        try:
            return cls(tomllib.loads(text), text)
        except tomllib.TOMLDecodeError as error:
            raise _syntax_error(str(error), text) from None
        except (RecursionError, ValueError):
            raise _error("The file has a number too long or a list too deep.", None) from None

    def section(self, name: str) -> dict[str, Any]:
        table = self.data.get(name, {})
        if not isinstance(table, dict):
            raise _error(f"Write [{name}] on a line of its own.", self.line_of(name), name)
        return table

    @contextmanager
    def at(self, *keys: str) -> Iterator[None]:
        """Marks a mistake found inside with the place of these keys, unless it has a place."""
        try:
            yield
        except ProblemFileError:
            raise
        except FrontlabError as error:
            raise _error(str(error), self.line_of(*keys), ".".join(keys)) from None

    def line_of(self, *keys: str) -> int | None:
        """The line of the innermost key that can be found, since tomllib keeps no positions."""
        found, depth = None, 0
        table: list[str] = []
        for number, line in enumerate(self.text.split("\n"), 1):
            line = line.strip()
            if line.startswith("[") and "," not in line:
                path = table = _dotted(line.partition("]")[0].lstrip("["))
            elif "=" in line:
                path = table + _dotted(line.partition("=")[0])
            else:
                continue
            shared = min(len(path), len(keys))
            if shared > depth and path[:shared] == list(keys[:shared]):
                found, depth = number, shared
                if depth == len(keys):
                    break
        return found


def _dotted(key: str) -> list[str]:
    return [part.strip().strip("\"'") for part in key.split(".")]


def _as_typed(piece: re.Match[str]) -> str:
    """Undo what a word processor does to quotes, minus signs and spaces; quote Greek keys."""
    if piece["curly"]:
        return '"' + piece["curly"][1:].rstrip('“”"’') + '"'
    if piece["assigned"] and not piece["word"].isascii():
        return f'"{piece["word"]}"{piece["assigned"]}'
    return "-" if piece["minus"] else " " if piece["space"] else piece[0]


def _syntax_error(message: str, text: str) -> ProblemFileError:
    place, lines = _TOML_PLACE.search(message), text.split("\n")
    number = int(place[1]) if place and place[1] else len(lines)
    message = _TOML_PLACE.sub("", message)[:200]
    if message.startswith(("Cannot overwrite", "Cannot declare", "Duplicate")):
        advice = "This name is defined twice."
    elif message.startswith(("Illegal character '\\n'", "Unterminated")):
        advice = "A closing quote is missing."
    elif re.search(r"= *-?\d+,\d", lines[number - 1]):
        advice = "Write decimals with a point."
    elif message.startswith(("Invalid value", "Expected newline", "Unclosed inline")):
        advice = "Formulas and text go in quotes, and { … } stays on one line, with commas."
    else:
        advice = "This is not valid TOML."
    return _error(f"{advice} ({message}: {lines[number - 1].strip()[:60]})", number)


def check_keys(table: dict[str, Any], valid: Collection[str]) -> None:
    for key in table:
        if key not in valid:
            raise unknown("key", key, valid)


def text_of(table: dict[str, Any], key: str) -> str:
    value = table.get(key, "")
    if not isinstance(value, str):
        raise FrontlabError(f"{key} must be text in quotes.")
    return value


def dumps(data: dict[str, Any]) -> str:
    """TOML in the layout of a problem file: sections, with one line for each item."""
    sections = {key: value for key, value in data.items() if isinstance(value, dict)}
    lines = [_assignment(key, value) for key, value in data.items() if key not in sections]
    for name, table in sections.items():
        if table:
            lines += ["", f"[{name}]", *(_assignment(*item) for item in table.items())]
    return "\n".join(lines) + "\n"


def _assignment(key: str, value: Any) -> str:
    if isinstance(value, dict):
        written = f"{{ {', '.join(_assignment(*item) for item in value.items())} }}"
    else:
        written = json.dumps(value, ensure_ascii=False).replace("\x7f", "")
        written = written if isinstance(value, str) else written.replace("Infinity", "inf")
    bare = re.fullmatch(r"[\w-]+", key, re.ASCII)
    return f"{key if bare else json.dumps(key, ensure_ascii=False)} = {written}"
