import json
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from frontlab import FrontlabError, get_problem
from frontlab.problem import Catalogue, from_text, rebuild
from frontlab.problem.document import Document, dumps

SAMPLE = Path(__file__).parents[1] / "samples" / "problem-v1.toml"
TEXT = SAMPLE.read_text(encoding="utf-8")


def assert_is_the_sample(problem):
    f, g = problem.evaluate(problem.start)
    np.testing.assert_allclose(f, [24, 100])
    np.testing.assert_allclose(g, [-10, 1.499])
    assert problem.lower.tolist() == [1, 15, 2, -1, -1]
    assert problem.integer.tolist() == [False, False, True, False, False]
    assert problem.maximize.tolist() == [False, True]
    assert [item.unit for item in problem.outline.objectives] == ["€", "N/cm²"]


def test_the_sample_of_format_1():
    problem = get_problem(SAMPLE)
    assert_is_the_sample(problem)
    assert [item.name for item in problem.outline.variables][-2:] == ["shim1", "shim2"]
    assert [item.equality for item in problem.outline.constraints] == [False, True]
    assert (problem.name, problem.outline.title) == ("problem-v1", "Bookshelves")
    assert not problem.about.benchmark and len(problem.true_front(10)) == 10


TYPESET = TEXT.replace("<=", "≤").replace("*", " × ").replace("^2", "²").replace(" -", " −")
SAVED = {
    "mark": TEXT.encode("utf-8-sig"),
    "utf-16": TEXT.encode("utf-16"),
    "windows": TEXT.replace("\n", "\r\n").encode("cp1252"),
    "typeset": TYPESET.encode(),
    "word processor": TEXT.replace('"cm"', "“cm”").replace(" = ", "\u00a0= ").encode(),
    "fenced": f"```toml\n{TEXT}```\n".encode(),
    "greek": TEXT.replace("span", "σ").encode(),
}


@pytest.mark.parametrize("form", SAVED)
def test_files_as_people_save_them(form, tmp_path):
    (tmp_path / "can.toml").write_bytes(SAVED[form])
    assert_is_the_sample(get_problem(tmp_path / "can.toml"))


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("version = 1", "version = 2", 1, "format version 2.*Upgrade"),
        ("lower = 1, upper = 4", "lower = 4, upper = 1", 13, "thickness are reversed"),
        ("lower = 15, upper = 30", "lower = 15, uper = 30", 14, "Did you mean 'upper'"),
        ("upper = 30", 'upper = "thickness"', 14, "depends on thickness.*constraint"),
        ("upper = 30", "upper = 30,5", 14, "decimals with a point"),
        ("start = 20", "start = 50", 14, "outside its bounds"),
        (", start = 20", "", 14, "start for every variable"),
        ('"integer"', '"int"', 15, "Did you mean 'integer'"),
        ('size = "n"', "size = 1000000000", 16, "limit of 10,000"),
        ("t^2/8", "tt^2/8", 19, "Unknown name 'tt'"),
        ("(brackets - 1)", "(brakets - 1)", 20, "Did you mean 'brackets'"),
        ("(brackets - 1)", "cost", 23, "circular: span → cost → span"),
        ("span =", "thickness =", 13, "defined twice"),
        ("[objectives]", "[objective]", 22, "Did you mean 'objectives'"),
        ("maximize", "maximise", 24, "Did you mean 'maximize'"),
        ("load =", "# load =", 22, "at least two objectives"),
        ("load =", "depth =", None, "'depth' is used twice"),
        ("span <= 50", "span - 50", 27, "compares with"),
        ('"sum(shim) == -0.5"', "sum(shim) == -0.5", 28, "in quotes"),
        ('== -0.5"', "== -0.5", 28, "closing quote"),
        ('"[t, t]"', '"t"', 30, "2 entries"),
        ("[front]", '[command]\nrun = "sim"\n[front]', 30, "only from a file"),
    ],
)
def test_mistakes_are_named_with_their_line(old, new, line, message):
    assert old in TEXT
    with pytest.raises(FrontlabError, match=message) as raised:
        from_text(TEXT.replace(old, new))
    assert raised.value.line == line


@pytest.mark.parametrize(
    "text",
    ["", "#" * 600_000, "a = " + "[" * 5000, "a = " + "9" * 9000, "a" + ".a" * 100_000 + " = 1"],
    ids=["empty", "long", "deep", "digits", "dots"],
)
def test_outsized_files_are_refused(text):
    with pytest.raises(FrontlabError):
        from_text(text)


def test_a_two_sided_constraint_is_two():
    problem = from_text(TEXT.replace("span <= 50*thickness", "24 >= depth > 9*thickness"))
    assert [item.name for item in problem.outline.constraints] == ["sag1", "sag2", "level"]
    assert problem.evaluate(problem.start)[1][:2].tolist() == [-4, -2]


def places(data, path=()):
    for key, value in data.items():
        yield (*path, key)
        if isinstance(value, dict):
            yield from places(value, (*path, key))


ODD = [True, -1, 0, 2.5, 1e308, 10**30, "", "n", "shim", "0/0", "inf", "[]", [], [[1], [2, 3]]]
ODD += [[[1, 2]], ["n", ["n"]], {}, {"value": {}}]


@settings(max_examples=200)
@given(st.sampled_from(list(places(Document.parse(TEXT).data))), st.sampled_from(ODD))
def test_any_value_anywhere_is_refused_or_works(path, value):
    data = table = Document.parse(TEXT).data
    for key in path[:-1]:
        table = table[key]
    table[path[-1]] = value
    with suppress(FrontlabError):
        problem = from_text(dumps(data))
        assert len(problem.evaluate(problem.typical_point())[0]) == problem.n_objectives


def test_a_recipe_holds_the_text_and_no_path():
    problem = get_problem(f"{SAMPLE}-int-c4@3,price=2", noise=0.1)
    stored = json.dumps(problem.recipe)
    assert "samples" not in stored
    again = rebuild(json.loads(stored))
    assert again.name == "problem-v1-int-c4@3,noise=0.1,price=2"
    assert again.outline == problem.outline
    np.testing.assert_array_equal(*(p.evaluate(problem.start)[0] for p in (again, problem)))


@pytest.mark.parametrize(
    "recipe",
    [
        None,
        {"library": str(SAMPLE), "settings": {}},
        {"library": "_wfg", "settings": {}},
        {"library": "zdt1", "settings": {"n": [1]}},
        {"library": "zdt1", "settings": {"family": {}}},
        {"library": "zdt1", "settings": {}, "region": 3},
        {"toml": TEXT + '[command]\nrun = "sim"\noutputs = ["a"]', "name": "a", "settings": {}},
    ],
)
def test_a_doctored_recipe_is_refused(recipe):
    with pytest.raises(FrontlabError):
        rebuild(recipe)


def test_a_catalogue_lists_folders_and_texts_and_takes_no_path(tmp_path):
    (tmp_path / "can.toml").write_text(TEXT, encoding="utf-8")
    (tmp_path / "broken.toml").write_text("[variables]\nx = 1")
    (tmp_path / "simulator.py").write_text("raise AssertionError('a script, not a problem')")
    (tmp_path / "code.py").write_text(
        "import frontlab\nproblem = frontlab.Problem(lambda x: 1/0, [0, 0], [1, 1])"
    )
    catalogue = Catalogue([tmp_path], {"mine": TEXT, "zdt1": TEXT})
    entries = {entry.name: entry for entry in catalogue.entries() if entry.origin != "library"}
    assert list(entries) == ["mine", "broken", "can", "code"]
    assert "Line 2" in entries["broken"].error and entries["code"].n_variables == 2
    assert catalogue.get("can-c3@4").n_variables == 7
    assert catalogue.get("zdt1").n_variables == 30
    assert catalogue.text("can") == catalogue.text("mine") == TEXT
    assert catalogue.text("code") is None
    for name in (str(SAMPLE), str(tmp_path / "code.py"), "code.py", "../can"):
        with pytest.raises(FrontlabError, match="Unknown problem"):
            catalogue.get(name)
