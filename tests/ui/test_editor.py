import pytest

from frontlab import FrontlabError, problem_names
from frontlab.problem import Catalogue, from_text
from frontlab.problem.document import Document
from frontlab.ui.editor import EditorPage
from frontlab.ui.editor.statement import statement
from frontlab.ui.hosting.visitors import Host
from frontlab.ui.state import AppState


@pytest.fixture
def editor(tmp_path, monkeypatch):
    monkeypatch.setattr(Host, "current", Host(tmp_path / "workspace"))
    page = EditorPage(AppState())
    page.open({})
    return page


def type_in(editor, text):
    editor.source._handle_msg({"text": text, "version": editor.source.loaded["version"]})


def test_a_visit_writes_nothing(editor, tmp_path):
    editor.open({"copy": "zdt1@10"})
    assert "30 variables" in editor.status.markup
    assert not (tmp_path / "workspace").exists()


def test_saving_never_replaces_another_problem(editor):
    editor.save()
    editor.open({"copy": "my-problem"})
    assert editor.draft.name == "my-problem-copy" and '"Bookshelf (copy)"' in editor.draft.text
    for taken in ("my problem", "ZDT1", "zdt1-c3"):
        editor.name_input.value = taken
        with pytest.raises(FrontlabError, match="is taken"):
            editor.save()
    editor.name_input.value = "../can"
    editor.save()
    assert Host.current.owner().workspace.problem_names() == ["can", "my-problem"]


def test_a_deleted_problem_can_be_brought_back(editor):
    type_in(editor, "not finished")
    editor.save()
    editor.delete()
    assert not Host.current.owner().workspace.problem_names()
    editor.notice._handle_msg({"action": "back"})
    editor.save()
    assert Host.current.owner().workspace.problem_text("my-problem") == "not finished"


def test_a_trial_value_outside_the_bounds_is_named(editor):
    editor.trial.inputs._handle_msg({"action": "0", "value": "11"})
    assert "depth runs from 15 to 40" in editor.trial.values.markup


def test_a_command_is_refused_in_the_browser(editor):
    type_in(editor, editor.draft.text + '[command]\nrun = "python"\noutputs = ["a"]')
    assert "only from a file" in editor.status.markup and editor.statement.stale


def test_library_formulas_are_typeset():
    for name in problem_names()[::3]:
        text = Catalogue().text(name)
        markup = statement(Document.parse(text), from_text(text))
        assert markup.count("data-tex") == markup.count('role="math"') >= 2
