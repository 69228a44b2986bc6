"""From the text of a formula to its tree."""

import re
import unicodedata
from typing import Any, NamedTuple

from frontlab.errors import FrontlabError
from frontlab.problem.limits import MAX_NESTING, MAX_STEPS


class Node(NamedTuple):
    """`kind` is number, name, call, list, loop, index, slice, if, sign, not, power or a chain.

    A chain (or, and, compare, sum, product) has its operators in `value`, so that a long sum
    is not a deep tree.
    """

    kind: str
    value: Any = None
    parts: tuple["Node", ...] = ()


#: Stands for a part of a slice that is left out.
OMITTED = Node("omitted")
KEYWORDS = frozenset({"and", "else", "for", "if", "in", "not", "or"})
NAME = re.compile(r"[^\W\d]\w*")

# From the loosest to the tightest.
_CHAINS = (
    ("or", {"or"}),
    ("and", {"and"}),
    ("compare", {"<=", ">=", "==", "!=", "<", ">"}),
    ("sum", {"+", "-"}),
    ("product", {"*", "/", "//", "%", "@"}),
)
_LEVELS = {sign: level for level, (_, signs) in enumerate(_CHAINS) for sign in signs}
_TOKEN = re.compile(
    rf"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|{NAME.pattern}|\*\*|//|[<>=!]=|\S"
)
_SYNONYMS = {"**": "^", "=": "==", "π": "pi", "Σ": "sum", "∑": "sum", "∏": "prod", "∞": "inf"}
_SUPERSCRIPT = re.compile("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_TYPOGRAPHY = str.maketrans(
    {"≠": "!=", "\u200b": "", "\ufeff": "", "\u00ad": ""}
    | dict.fromkeys("≤⩽≦", "<=")
    | dict.fromkeys("≥⩾≧", ">=")
    | dict.fromkeys("×·⋅∗∙", "*")
    | dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("÷∕⁄", "/")
)
_FRACTION = re.compile("(?<![0-9])[¼½¾⅓⅔⅛]")


def plain(text: str) -> str:
    """Typeset mathematics as it would be typed on a keyboard."""
    if text.isascii():
        return text
    text = _FRACTION.sub(r"(\g<0>)", _SUPERSCRIPT.sub(r"^(\g<0>)", text))
    if mixed := re.search("[0-9][¼-¾⅐-⅞]", text):
        raise FrontlabError(f"Write {mixed[0]} as a decimal number.")
    return unicodedata.normalize("NFKC", text).translate(_TYPOGRAPHY)


def tokens(text: str) -> list[str]:
    return [_SYNONYMS.get(token, token) for token in _TOKEN.findall(plain(text))]


def parse(words: list[str]) -> Node:
    if not words:
        raise FrontlabError("The formula is empty.")
    if len(words) > MAX_STEPS:
        raise FrontlabError(f"The formula is longer than the limit of {MAX_STEPS:,} symbols.")
    parser = _Parser(words)
    tree = parser.expression()
    parser.expect("")
    return tree


def is_name(word: str) -> bool:
    return bool(NAME.fullmatch(word)) and word not in KEYWORDS


def _is_number(word: str) -> bool:
    return word.lstrip(".")[:1] in tuple("0123456789")


class _Parser:
    def __init__(self, words: list[str]) -> None:
        self._words = [*words, ""]
        self._at = 0
        self._depth = 0

    @property
    def _next(self) -> str:
        return self._words[self._at]

    def _take(self) -> str:
        self._at += 1
        return self._words[self._at - 1]

    def _accept(self, word: str) -> bool:
        found = self._next == word
        self._at += found
        return found

    def expect(self, word: str) -> None:
        if not self._accept(word):
            raise self._unexpected(word)

    def _unexpected(self, wanted: str | None = None) -> FrontlabError:
        word = self._next[:40]
        before = "".join(self._words[max(0, self._at - 6) : self._at])[-40:]
        if not word:
            lack = f"{wanted!r} is missing" if wanted else "a value is missing"
            return FrontlabError(f"The formula ends too early: {lack} after {before!r}.")
        message = f"Unexpected {word!r} " + (f"after {before!r}." if before else "at the start.")
        if wanted is not None and (is_name(word) or _is_number(word) or word in "(√"):
            message += " Write * to multiply."
        elif word == "," and _is_number(self._words[self._at + 1]):
            message += " Write decimals with a point."
        elif word == "|":
            message += " Write abs(x) for |x|."
        return FrontlabError(message)

    def _enter(self) -> None:
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise FrontlabError(f"The formula is nested deeper than the limit of {MAX_NESTING}.")

    def expression(self) -> Node:
        tree = self._chain(0)
        if self._accept("if"):
            self._enter()
            condition = self._chain(0)
            self.expect("else")
            tree = Node("if", None, (condition, tree, self.expression()))
            self._depth -= 1
        return tree

    def _chain(self, loosest: int) -> Node:
        tree = self._signed()
        while (level := _LEVELS.get(self._next, -1)) >= loosest:
            signs, parts = [], [tree]
            while _LEVELS.get(self._next) == level:
                signs.append(self._take())
                parts.append(self._chain(level + 1))
            tree = Node(_CHAINS[level][0], tuple(signs), tuple(parts))
        return tree

    def _signed(self) -> Node:
        self._enter()
        if self._accept("not"):
            tree = Node("not", None, (self._chain(_LEVELS["=="]),))
        elif self._next in ("-", "+"):
            tree = Node("sign", self._take(), (self._signed(),))
        elif self._accept("√"):
            tree = Node("call", "sqrt", (self._signed(),))
        else:
            tree = self._indexed()
            if self._accept("^"):
                tree = Node("power", None, (tree, self._signed()))
        self._depth -= 1
        return tree

    def _indexed(self) -> Node:
        tree, depth = self._atom(), self._depth
        while self._accept("["):
            self._enter()
            tree = Node("index", None, (tree, self._subscript()))
            self.expect("]")
        self._depth = depth
        return tree

    def _subscript(self) -> Node:
        parts = [OMITTED if self._next == ":" else self.expression()]
        while len(parts) < 3 and self._accept(":"):
            parts.append(OMITTED if self._next in (":", "]") else self.expression())
        return Node("slice", None, tuple(parts)) if len(parts) > 1 else parts[0]

    def _atom(self) -> Node:
        if _is_number(self._next):
            return Node("number", self._take())
        if is_name(self._next):
            name = self._take()
            if self._accept("("):
                return Node("call", name, self._items(")"))
            return Node("name", name)
        if self._accept("["):
            return Node("list", None, self._items("]"))
        if not self._accept("("):
            raise self._unexpected()
        tree = self.expression()
        self.expect(")")
        return tree

    def _items(self, closing: str) -> tuple[Node, ...]:
        items = []
        while not self._accept(closing):
            items.append(self._item())
            if not self._accept(","):
                self.expect(closing)
                break
        return tuple(items)

    def _item(self) -> Node:
        body = self.expression()
        if not self._accept("for"):
            return body
        if not is_name(self._next):
            raise self._unexpected()
        name = self._take()
        self.expect("in")
        return Node("loop", name, (body, self._chain(0)))
