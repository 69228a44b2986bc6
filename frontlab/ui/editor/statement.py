"""A problem file as a mathematical statement, in markup for a `Sheet`."""

import json
from collections.abc import Iterator
from html import escape
from itertools import islice
from typing import Any

from frontlab.problem import Problem
from frontlab.problem.document import Document
from frontlab.problem.formula import latex
from frontlab.problem.formula.syntax import is_name, parse, plain, tokens

# Past these a formula is no easier to read typeset, and the browser would be slow.
_MOST_LINES = 80
_MOST_CHARACTERS = 800

#: A word for the margin, the TeX in pieces, the same as typed, and a note.
Line = tuple[str, list[str], str, str]


def statement(document: Document, problem: Problem) -> str:
    """`document` is one that loaded as `problem`."""
    lines = list(islice(_lines(document), _MOST_LINES + 1))
    cells, last = [], ""
    for word, pieces, typed, note in lines[:_MOST_LINES]:
        short = len(typed) <= _MOST_CHARACTERS
        tex = f' data-tex="{escape(json.dumps(pieces))}"' if short else ""
        typed = escape(typed if short else typed[:_MOST_CHARACTERS] + " …")
        cells.append(
            f'<div class="muted">{word if word != last else ""}</div>'
            f'<div class="math" role="math" aria-label="{typed}"{tex}>{typed}</div>'
            f'<div class="muted note">{escape(str(note)[:200])}</div>'
        )
        last = word
    more = '<p class="muted">Further lines are not shown.</p>' if len(lines) > _MOST_LINES else ""
    return (
        f'<div class="intro"><div class="heading">{escape(problem.outline.title[:200])}</div>'
        f'<div class="muted">{escape(problem.about.description[:1000])}</div></div>'
        f'<div class="lines">{"".join(cells)}</div>{more}'
    )


def _lines(document: Document) -> Iterator[Line]:
    for key, table in _tables(document, "objectives", "minimize"):
        sense = "maximize" if "maximize" in table else "minimize"
        word = sense.replace("z", "s")
        if is_name(plain(key)):
            yield word, *_defined(key, table[sense]), table.get("unit", "")
        else:
            yield word, _pieces(table[sense]), _typed(table[sense]), _labelled(key, table)
    for key, table in _tables(document, "constraints", "require"):
        yield "subject to", _pieces(table["require"]), table["require"], _labelled(key, table)
    for key, table in _tables(document, "variables", ""):
        yield "over", *_bounds(key, table), table.get("unit", "")
    for section in ("let", "parameters"):
        for key, table in _tables(document, section, "value"):
            yield "where", *_defined(key, table["value"]), table.get("unit", "")


def _tables(document: Document, section: str, main: str) -> Iterator[tuple[str, dict[str, Any]]]:
    for key, written in document.section(section).items():
        yield key, written if isinstance(written, dict) else {main: written}


def _labelled(key: str, table: dict[str, Any]) -> str:
    return f"{key} ({table['unit']})" if table.get("unit") else key


def _typed(written: Any) -> str:
    if isinstance(written, list):
        return f"[{', '.join(map(_typed, written))}]"
    return f"{written:.12g}" if isinstance(written, float) else str(written)


def _pieces(written: Any) -> list[str]:
    text = _typed(written)
    return latex.pieces(parse(tokens(text))) if len(text) <= _MOST_CHARACTERS else []


def _defined(key: str, written: Any) -> tuple[list[str], str]:
    first, *rest = _pieces(written) or [""]
    return [*_pieces(key), f"{{}} = {first}", *rest], f"{key} = {_typed(written)}"


def _bounds(key: str, table: dict[str, Any]) -> tuple[list[str], str]:
    lower, upper = table.get("lower", "-inf"), table.get("upper", "inf")
    typed = f"{_typed(lower)} <= {key} <= {_typed(upper)}"
    integer, size = table.get("type") == "integer", table.get("size")
    pieces = _pieces(typed)
    if integer or size:
        power = f"^{{{' '.join(_pieces(size))}}}" if size else ""
        space = rf"\mathbb{{{'Z' if integer else 'R'}}}{power}"
        pieces.append(rf",\quad {latex.name(plain(key))} \in {space}")
    return pieces, typed + (", integer" if integer else "")
