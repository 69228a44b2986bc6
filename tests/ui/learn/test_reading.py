from dataclasses import replace
from html import unescape
from pathlib import Path

import pytest

from frontlab.errors import FrontlabError
from frontlab.problem import Catalogue
from frontlab.ui.learn.exhibits import EXHIBITS
from frontlab.ui.learn.prose import paragraphs
from frontlab.ui.learn.question import holds
from frontlab.ui.learn.reading import read_folders, read_lesson
from frontlab.ui.learn.views import ExhibitView, QuestionView
from tests.ui.learn.test_page import opened, shown, view_of

ROOT = Path(__file__).parents[3]
SAMPLE = (ROOT / "tests/samples/lesson-1.md").read_text(encoding="utf-8")


@pytest.fixture
def folder(state, tmp_path):
    (folder := tmp_path / "course").mkdir()
    state.visitor = replace(state.visitor, lesson_folders=(folder,))
    return folder


def write(folder, name, text, **how):
    (folder / name).write_text(text, **{"encoding": "utf-8"} | how)
    return folder / name


def test_the_sample_of_format_1_runs_and_is_the_manuals_example(state, folder):
    write(folder, "03-budget.md", SAMPLE)
    page = opened(state, "budget")
    question = view_of(page, QuestionView)
    question.act("predict:1")
    question.act("run")
    assert "You predicted it." in shown(page) and "Lesson 1 of 1" in shown(page)
    assert not view_of(page, ExhibitView).error
    assert [row[0] for row in view_of(page, ExhibitView).drawing.readings.rows] == [
        "Small",
        "Large",
    ]
    manual = (ROOT / "docs/learn.md").read_text(encoding="utf-8")
    assert SAMPLE in manual and all(f"| `{name}` |" in manual for name in EXHIBITS)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("+++\ntitle", "title", "begins with a header"),
        ('title = "Does', 'title: "Does', "TOML, not YAML"),
        ("title =", "titel =", "Line 2, titel: Did you mean 'title'"),
        ("summary", "version = 2\nsummary", "format version 2"),
        ("summary", 'icon = "nee"\nsummary', "Did you mean 'knee'"),
        ("```exhibit", "```exibit", "Line 8: Open the block with"),
        ("500 }\n```", "500 }", "Line 8: This block is not closed"),
        ('"run"', '"runs"', "Line 9, show: Unknown value 'runs'. Did you mean 'run'?"),
        ('"run"', '"lattice"', "Line 10, problem: It needs two integer variables"),
        ('"bk1"', "bk1", "Line 10: Formulas and text go in quotes"),
        ('"bk1"', '"bk2"', "Line 10, problem: Unknown problem 'bk2'"),
        ('"bk1"', '"../lesson.py"', "Unknown problem"),
        ('"bk1"', '"gear-train"', "integer variables"),
        ("h0 = 2", "h00 = 2", "Line 12, h00: Unknown key 'h00'. Did you mean 'h0'?"),
        ("h0 = 2", "h0 = -2", "Line 12, h0: h0 must be"),
        ("h0 = 2", "start = [1, 99]", "outside its bounds"),
        ('"points"', '"pionts"', "Did you mean 'points'"),
        ("max_evals = 500", "max_evals = 1e9", "Line 17, cases.Large.max_evals: Write a number"),
        ("[cases]", "[cases]\nseed = 1", "other keys above [cases]"),
        ('"infeasible"', '"feasible"', "Line 26, measure: Unknown value"),
        ("A == 0", "B == 0", "Choice 1: 'B' is neither a number, nor a case (A)"),
        ("A == 0", "A = 0", "compares nothing"),
        ("A == 0", "len('ab') > 0", "is neither a number"),
        ('when = "A == 0"', "", "Only one choice may go without"),
        ("because", "becuase", "Choice 2: Unknown key 'becuase'"),
    ],
)
def test_a_mistake_is_named_with_its_file_and_line(tmp_path, old, new, message):
    assert old in SAMPLE
    with pytest.raises(FrontlabError) as refusal:
        read_lesson(write(tmp_path, "mine.md", SAMPLE.replace(old, new, 1)), Catalogue())
    assert str(refusal.value).startswith("mine.md: ") and message in str(refusal.value)


@pytest.mark.parametrize("junk", ["[]", "[[1], 2]", "{ a = 1 }", "true", "nan", "1979-05-27", '""'])
def test_no_value_of_any_key_crashes_the_reader(tmp_path, junk):
    lines, refused = SAMPLE.split("\n"), 0
    for number, line in enumerate(lines):
        if " = " in line:
            changed = [
                *lines[:number],
                f"{line.partition(' = ')[0]} = {junk}",
                *lines[number + 1 :],
            ]
            try:
                read_lesson(write(tmp_path, "junk.md", "\n".join(changed)), Catalogue())
            except FrontlabError:
                refused += 1
    assert refused > 10


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_lesson_saved_on_windows_reads_the_same(tmp_path, encoding):
    plain = read_lesson(write(tmp_path, "a.md", SAMPLE))
    assert read_lesson(write(tmp_path, "a.md", SAMPLE, encoding=encoding, newline="\r\n")) == plain


def test_a_code_page_is_refused_and_not_guessed(tmp_path):
    with pytest.raises(FrontlabError, match=r"a\.md: The file is not in UTF-8"):
        read_lesson(write(tmp_path, "a.md", SAMPLE, encoding="cp1253"))


def test_broken_files_hide_no_other_lesson_and_an_edit_shows_without_a_restart(state, folder):
    for name in ("10-last.md", "2-noise.md", "_draft.md", "README.md"):
        write(folder, name, SAMPLE)
    write(folder, "broken.md", SAMPLE.replace("bk1", "bk7"))
    (folder / "picture.md").write_bytes(b"\x89PNG\x00\x01\x02\x03")
    (folder / "nested.md").mkdir()
    page = opened(state)
    assert [lesson.name for lesson in page.shelf.lessons] == ["noise-2", "last"]
    markup = unescape(shown(page))
    for words in ("broken.md: Line 10", "picture.md", "nested.md", "Choosing a trade-off"):
        assert words in markup
    assert str(folder) not in markup

    write(folder, "broken.md", SAMPLE.replace("Does a bigger", "Mended"))
    page.open({"lesson": "broken"})
    assert "Mended budget help?" in shown(page)
    assert "gone" in read_folders([folder / "gone"], Catalogue()).complaints[0]


def test_a_lessons_text_stays_text(state, folder):
    tag = "<img src=x onerror=alert(1)>"
    text = SAMPLE
    for words in ("bigger", "two bowls", "polls", "Small", "constrained run", "Yes", "violation"):
        text = text.replace(words, tag)
    write(folder, "tags.md", text)
    page = opened(state)
    markup = shown(page)
    page.open({"lesson": "tags"})
    for action in ("predict:0", "run"):
        view_of(page, QuestionView).act(action)
    markup += shown(page)
    assert "<img" not in markup and markup.count("&lt;img") >= 7
    html = paragraphs('![a](https://example.org/a.png) [b](javascript:c) $"><i>$ $5 or $6')
    assert "<img" not in html and 'href="javascript' not in html and "<i>" not in html
    assert "$5 or $6" in html and 'target="_blank"' in html


def test_a_run_that_cannot_start_or_fits_no_choice_is_said_so(state, folder):
    stuck = SAMPLE.replace('"bk1"', '"constr"\nconstraints = "barrier"\nstart = [0.1, 0]')
    write(folder, "odd.md", stuck.replace('text = "No"', 'text = "No"\nwhen = "A < 0"'))
    page = opened(state, "odd")
    assert "feasible start" in view_of(page, ExhibitView).controls.markup
    for action in ("predict:1", "run"):
        view_of(page, QuestionView).act(action)
    assert "None of these came true" in shown(page) and "costs only" not in shown(page)


def test_a_lesson_takes_a_teachers_formulas_but_no_python_problem(tmp_path):
    can = (ROOT / "tests/samples/problem-v1.toml").read_text(encoding="utf-8")
    write(tmp_path, "can.toml", can)
    code = "import frontlab\nproblem = frontlab.Problem(lambda x: x, [0, 0], [1, 1])"
    write(tmp_path, "code.py", code)
    catalogue, mixed = Catalogue([tmp_path]), SAMPLE.replace('"dms"\nh0 = 2', '"dfmoint"')
    lesson = read_lesson(write(tmp_path, "a.md", mixed.replace("bk1", "can")), catalogue)
    assert lesson.parts[0].block.build(catalogue)[0][0].draw((390, 330)).readings
    with pytest.raises(FrontlabError, match="only formulas"):
        read_lesson(write(tmp_path, "a.md", SAMPLE.replace("bk1", "code")), catalogue)


def test_conditions():
    true = ["A < B", "1 <= A < 2", "B > 2.5*A and B == 3", "B ≥ 3e0", "A > -1"]
    false = ["A > B", "0 < A < 1", "A < B and B < A", "C < 1", "C >= 1"]
    verdicts = [holds(condition, [1, 3, float("nan")]) for condition in true + false]
    assert verdicts == [True] * 5 + [False] * 5
