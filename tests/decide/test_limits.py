import numpy as np
import pytest

from frontlab import FrontlabError
from frontlab.decide import parse_table, words
from frontlab.decide.limits import parse_limit, relaxation
from frontlab.decide.picks import Candidates

BEAMS = parse_table(
    "name,price (€),max deflection (mm),width\nA,10,9,1\nB,12,5,2\nC,28,0,3\nD,13,6,0.5\n".encode()
).options(["price", "max deflection"])


def limits(*texts):
    return [parse_limit(text, BEAMS) for text in texts]


@pytest.mark.parametrize(
    ("text", "rows", "described"),
    [
        ("Price at most 12", [0, 1], "price at most 12 €"),
        ("price<12", [0], "price below 12 €"),
        ("price is at least €13", [2, 3], "price at least 13 €"),
        ("max deflection over 0 mm", [0, 1, 3], "max deflection above 0 mm"),
        ("width between 2 and 0,5", [0, 1, 3], "width at least 0.5 and at most 2"),
        ("width = 3", [2], "width exactly 3"),
    ],
)
def test_typed_limits(text, rows, described):
    (limit,) = limits(text)
    assert np.flatnonzero(limit.allows(BEAMS)).tolist() == rows
    assert limit.describe(BEAMS) == described


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("cheap", "Write it like"),
        ("prise <= 3", "Did you mean"),
        ("max deflection <= 3 cm", "not a number in mm"),
        ("name <= 3", "cannot be limited"),
        ("width <= 1,250", "ambiguous"),
    ],
)
def test_limits_that_cannot_be_read(text, message):
    with pytest.raises(FrontlabError, match=message):
        limits(text)


def test_a_beaten_option_returns_when_its_better_is_shut_out():
    assert Candidates(BEAMS).best.tolist() == [True, True, True, False]
    assert Candidates(BEAMS, limits("width <= 1")).best.tolist() == [True, False, False, True]


def test_the_hint_names_the_smallest_relaxation():
    hint = relaxation(BEAMS, limits("price <= 11", "max deflection <= 5"))
    assert hint.endswith("Relax “price at most 11 €” to allow 12 €.")


def test_a_rate_between_few_options_tells_the_whole_step_and_no_more():
    options = parse_table(b"f1,f2,f3\n5,5,5\n4.9,8,4.8\n0,90,90\n").options()
    assert words.rates(options, Candidates(options).chooser, 0)[0] == (
        "0.1 less f1 means about 3 more f2 and 0.2 less f3."
    )


def test_trade_offs_in_words():
    assert words.rates(BEAMS, Candidates(BEAMS).chooser, 1) == [
        "1 € less price costs about 2 mm more max deflection.",
        "1 mm less max deflection costs about 3.2 € more price.",
    ]
    assert words.difference(BEAMS, 1, 2) == (
        "Gained: 5 mm less max deflection. Given up: 16 € more price."
    )
