"""The page's behaviour, driven through its controls' actions but without a browser."""

import shutil
import time
from pathlib import Path

import numpy as np
import pytest

import frontlab
from frontlab import FrontlabError
from frontlab.ui.compare import imported
from frontlab.ui.compare.board import Errand
from frontlab.ui.hosting.limits import Limits

SAMPLE = Path(__file__).parents[2] / "samples" / "imported-fronts-1.json"


def names(page):
    return [group.name for group in page.board.snapshot.groups]


def upload(page, name, data):
    page.importer.receive(name, data)
    page.importer.table.act("accept")


def finish(state):
    deadline = time.monotonic() + 90
    while state.jobs.active() and time.monotonic() < deadline:
        time.sleep(0.02)


def test_it_opens_on_the_latest_problem_and_takes_in_new_runs(state, store, opened):
    store(problem="zdt2@3"), store("dms"), store("dms", seed=1), store("dms", seed=1)
    page = opened()
    assert names(page) == ["dms", "dms #2"]  # A repeated seed is no further sample.
    store("moif-front")
    page.open(state.query)
    assert names(page) == ["dms", "dms #2", "moif-front"]


def test_a_link_restores_runs_and_settings_and_names_what_it_cannot(state, store, opened):
    (first, _), _, (other, _) = store(), store("moif-front"), store(problem="zdt2@3")
    query = {"reference": "true", "at": "50", "runs": first}
    page = opened(**query)
    assert state.query == query and page.board.measured.reference.name == "the true front"
    page.open({"runs": f"{first},{other}"})
    page.open({"runs": f"{first},gone"})
    assert "one problem" in state.said[0] and "not in this workspace" in state.said[1]
    assert names(page) == ["dms"]


def test_marks_stay_when_other_runs_come_and_go(store, opened):
    ids = [store(h0=h0, max_evals=20)[0] for h0 in (0.1, 0.2, 0.3)]
    page = opened()
    marks = list(map(page.selection.mark, page.selection.groups))
    page.runs.act(f"tick:all-{ids[0]}", "")
    assert list(map(page.selection.mark, page.selection.groups)) == marks[1:]
    page.runs.act(f"tick:all-{ids[0]}", "on")
    assert list(map(page.selection.mark, page.selection.groups)) == marks
    assert len({mark.color for mark in marks}) == 3


def test_rename_delete_undo_download_and_clone(state, store, opened, tmp_path):
    run_id, run = store("moif-front", c_p=0.5, seed=3)
    page = opened()
    page.runs.act(f"rename:all-{run_id}", "<b>mine</b>")
    page.runs.act(f"delete:all-{run_id}")
    assert state.workspace.run_ids() == [] and "Deleted &lt;b&gt;" in page.runs.controls.markup
    page.runs.act("undo")
    assert names(page) == ["<b>mine</b>"]
    page.runs.act(f"download:one-{run_id}")
    ((name, content),) = page.saved
    (tmp_path / name).write_bytes(content)
    assert np.array_equal(frontlab.load(tmp_path / name).front.f, run.front.f)
    page.runs.act(f"clone:all-{run_id}")
    assert state.page == "solve"
    assert state.query.items() >= {"c_p": "0.5", "seed": "3", "max_evals": "120"}.items()


def test_a_bad_setting_is_explained_and_can_be_put_right(store, opened):
    store()
    table = opened().dashboard.table
    for text, message in (("1, 2, 3", "reference point"), ("far", "takes numbers")):
        table.act("set:ref", text)
        assert message in table.board.error and message in table.controls.markup
    table.act("set:ref", "(2; 12)")
    assert table.board.measured.comparison.yardstick.ref_point.tolist() == [2, 12]


def test_a_table_is_matched_by_name_kept_and_usable_as_the_reference(state, store, opened):
    store()
    upload(opened(), "theirs.csv", b"f2;f1\n1,0;0,0\n0,5;0,25\n0,9;0,9\n")
    page = opened()
    entrant = page.board.snapshot.entrants[1]
    assert (entrant.name, entrant.f.tolist()) == ("theirs", [[0, 1], [0.25, 0.5]])
    page.dashboard.table.act("set:reference", entrant.item.id)
    assert page.board.measured.comparison.values["igd"][1] == 0
    page.runs.act(f"delete:all-{entrant.item.id}")
    assert "not in this workspace" in page.board.error
    page.runs.act("undo")
    assert names(page) == ["dms", "theirs"] and not page.board.error


@pytest.mark.parametrize("rows", [b"1,2,3\n3,2,1\n", b"1e308,-1e308,0\n-1e308,1e308,0\n"])
def test_a_table_that_does_not_fit_is_listed_on_its_own(state, store, opened, rows):
    store()
    page = opened()
    upload(page, "three.csv", b"f1,f2,f3\n" + rows)
    assert "3" in state.said[0] and page.selection.problem == "Tables of f1, f2, f3"
    assert page.board.measured.comparison.sizes.tolist() == [2]


def test_stored_fronts_open_and_a_newer_format_is_left_alone(state, store, opened):
    shutil.copy(SAMPLE, state.workspace.folder("documents") / "imported-fronts.json")
    assert opened().board.snapshot.entrants[0].f.tolist() == [[0, 1], [0.25, 0.5], [1, 0]]
    state.workspace.save_document(imported.DOCUMENT, {"format": 2})
    store()
    page = opened()
    upload(page, "more.csv", b"f1,f2\n0,1\n")
    assert "newer frontlab" in page.runs.controls.markup and names(page) == ["dms"]
    assert state.workspace.document(imported.DOCUMENT) == {"format": 2}


def test_runs_without_a_feasible_point_give_blanks_on_every_tab(store, opened):
    problem = frontlab.Problem(lambda x: x, [0, 0], [1, 1], constraints=lambda x: [1.0])
    for solver in ("dms", "moif-front"):
        store(solver, problem, seed=0), store(solver, problem, seed=1)
    page = opened(tab="seeds")
    assert "no feasible" in page.dashboard.table.controls.markup
    assert list(page.seeds.findings.charts) == ["boxes"]


def test_a_sweep_starts_only_the_runs_that_it_lacks(state, store, opened):
    _, run = store("moif-front", c_p=0.0)
    page = opened(problem="zdt1@3", sweep="c_p", values="0,1", max_evals="120")
    assert "1 of 2 runs done" in page.sweep.controls.markup
    page.sweep.act("start")
    page.sweep.act("start")
    finish(state)
    page._look_around()
    assert len(state.workspace.run_ids()) == 2 and "2 of 2" in page.sweep.controls.markup
    assert np.array_equal(page.sweep.board.snapshot.entrants[0].f, run.front.f)


def test_nothing_starts_when_a_limit_would_be_passed(state, store, opened):
    store()
    page = opened(tab="seeds")
    for limits in (Limits(stored_runs=3), Limits(study_runs=3)):
        state.workspace.limits = limits
        with pytest.raises(FrontlabError, match="at most 3"):
            page.seeds.run_seeds(list(range(5)))
    assert state.jobs.active() == []


def test_an_errand_skips_to_the_latest_request_and_survives_a_failure(state):
    queue, results = [], []
    state.background = lambda work, done: queue.append(lambda: done(work()))
    errand = Errand(state, results.append)
    for work in (lambda: 1 / 0, lambda: "skipped", lambda: "latest"):
        errand.ask(work)
    with pytest.raises(ZeroDivisionError):
        queue.pop()()
    queue.pop()()
    assert results == ["latest"] and not queue and not errand.busy


def test_further_seeds_join_their_configuration_under_its_name(state, store, opened):
    state.workspace.rename(store(start="random")[0], "mine")
    page = opened()
    page.seeds.run_seeds([0, 1])
    finish(state)
    page._look_around()
    assert [each.name for each in page.board.snapshot.entrants] == ["mine, seed 0", "mine, seed 1"]
