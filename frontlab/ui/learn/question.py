"""A prediction, and its verdict. No answer is stored: the measured values pick it."""

import operator
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from string import ascii_uppercase

from frontlab.errors import FrontlabError
from frontlab.problem.document import check_keys, text_of
from frontlab.ui.learn.settings import Settings

_COMPARISONS: dict[str, Callable[[float, float], bool]] = {
    "<=": operator.le,
    ">=": operator.ge,
    "==": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
}
_SIGN = re.compile(f"({'|'.join(_COMPARISONS)})")
_NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?"
_TERM = re.compile(rf"(?P<number>{_NUMBER})|(?:(?P<factor>{_NUMBER})\s*\*\s*)?(?P<case>[A-Z])")


@dataclass(frozen=True)
class Choice:
    text: str
    #: When it is the right one, as in "A > 2*B". Empty means whenever no other is.
    when: str
    #: Shown if it comes true, and only then.
    because: str


@dataclass(frozen=True)
class Question:
    ask: str
    measure: str
    choices: Sequence[Choice]

    @classmethod
    def read(cls, settings: Settings, cases: int) -> "Question":
        ask, measure, tables = (
            settings.text("ask"),
            settings.text("measure"),
            settings.value("choices"),
        )
        is_list = isinstance(tables, list) and all(isinstance(table, dict) for table in tables)
        settings.require(
            "choices", is_list and len(tables) > 1, "Write two or more, each under [[choices]]."
        )
        with settings.at("choices"):
            choices = [_choice(number, table, cases) for number, table in enumerate(tables, 1)]
            if sum(not choice.when for choice in choices) > 1:
                raise FrontlabError("Only one choice may go without `when`.")
        return cls(ask, measure, choices)

    def answer(self, values: Sequence[float]) -> int | None:
        """The first choice that these values, one for each case, make true."""
        order = sorted(range(len(self.choices)), key=lambda i: not self.choices[i].when)
        return next((i for i in order if holds(self.choices[i].when, values)), None)


def _choice(number: int, table: dict[str, object], cases: int) -> Choice:
    keys = ("text", "when", "because")
    try:
        check_keys(table, keys)
        choice = Choice(*(text_of(table, key).strip() for key in keys))
        if not choice.text:
            raise FrontlabError("It needs a text.")
        holds(choice.when, [0.0] * cases)
    except FrontlabError as error:
        raise FrontlabError(f"Choice {number}: {error}") from None
    return choice


def holds(condition: str, values: Sequence[float]) -> bool:
    """Comparisons joined by "and", over numbers and the cases A, B, … or multiples of them."""
    verdicts = []
    for chain in re.split(r"\band\b", condition) if condition else []:
        parts = _SIGN.split(chain.replace("≤", "<=").replace("≥", ">="))
        if len(parts) < 3:
            raise FrontlabError(f"{chain.strip()[:60]!r} compares nothing. Use <, <=, ==, >= or >.")
        sides = pairwise(_value(term.strip(), values) for term in parts[::2])
        verdicts += [_COMPARISONS[s](*pair) for s, pair in zip(parts[1::2], sides, strict=True)]
    return all(verdicts)


def _value(term: str, values: Sequence[float]) -> float:
    letters = ascii_uppercase[: len(values)]
    match = _TERM.fullmatch(term)
    if match and match["number"]:
        return float(term)
    if match and match["case"] in letters:
        return float(match["factor"] or 1) * values[letters.index(match["case"])]
    raise FrontlabError(
        f"{term[:60]!r} is neither a number, nor a case ({', '.join(letters)}), "
        "nor a multiple of one such as 2*A."
    )
