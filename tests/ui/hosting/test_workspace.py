import shutil
from pathlib import Path

import pytest

from frontlab import FrontlabError
from frontlab.ui.hosting import Limits, Workspace

SAMPLES = Path(__file__).parents[2] / "samples"
RUN = SAMPLES / "run-1.frontlab"


def test_the_sample_of_format_1_opens_whole(tmp_path):
    workspace = Workspace(shutil.copytree(SAMPLES / "workspace-1", tmp_path / "copy"))
    crashed, finished = workspace.runs()
    assert (finished.label, finished.problem, finished.progress.evaluations) == ("First", "bnh", 60)
    # This one's evaluations are all in its journal.
    assert (crashed.progress.status, len(workspace.load(crashed.id).steps)) == ("crashed", 8)
    assert "[objectives]" in workspace.problem_text("can")
    assert workspace.document("notes") == {"kept": True}


def test_upload_rename_delete_undo_and_download(tmp_path):
    workspace = Workspace(tmp_path)
    run_id = workspace.add_run("../mine.frontlab", RUN.read_bytes())
    workspace.rename(run_id, " <b>best</b>\n so far ")
    workspace.delete(run_id)
    assert workspace.runs() == []
    workspace.restore(run_id)
    assert workspace.entry(run_id).label == "<b>best</b> so far"
    assert workspace.load(workspace.add_run("copy", workspace.run_bytes(run_id))).evaluations == 60


def test_a_damaged_file_is_reported_and_hides_no_other(tmp_path):
    workspace = Workspace(tmp_path)
    with pytest.raises(FrontlabError, match=r"cut\.frontlab is truncated"):
        workspace.add_run("cut.frontlab", RUN.read_bytes()[:900])
    good = workspace.add_run("good.frontlab", RUN.read_bytes())
    workspace.run_path("bad").write_text("not a zip")
    assert [entry.id for entry in workspace.runs()] == [good]
    assert "bad.frontlab" in workspace.unreadable[0]


@pytest.mark.parametrize("name", ["../x", "/etc/x", "a/b", "a\\b", "", ".hidden", "x" * 200])
def test_a_name_never_becomes_a_path(tmp_path, name):
    workspace = Workspace(tmp_path)
    for use in (workspace.load, workspace.problem_text, workspace.document, workspace.folder):
        with pytest.raises(FrontlabError, match="cannot be a name"):
            use(name)


def test_a_newer_workspace_is_refused(tmp_path):
    (tmp_path / "workspace.json").write_text('{"format": 2}')
    with pytest.raises(FrontlabError, match="newer frontlab"):
        Workspace(tmp_path)


def test_stored_files_are_limited_but_may_be_replaced(tmp_path):
    workspace = Workspace(tmp_path, Limits(stored_files=1))
    workspace.save_problem("one", "a")
    workspace.save_problem("one", "b")
    with pytest.raises(FrontlabError, match="at most 1 problems"):
        workspace.save_problem("two", "c")
