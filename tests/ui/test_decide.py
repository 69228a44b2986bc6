import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from frontlab import FrontlabError
from frontlab.ui.decide import DecidePage, sections
from frontlab.ui.decide.saved import Saved
from frontlab.ui.hosting import Host, Limits, Workspace
from frontlab.ui.state import AppState

SAMPLE = Path(__file__).parents[1] / "samples" / "decisions-1"
TABLE = b"name,cost,range,mass\nA,1,100,5\nB,2,400,\nC,3,300,1\nD,9,500,2\n"


@pytest.fixture
def state(tmp_path):
    state = AppState()
    state.visitor = Host(root=tmp_path).owner()
    return state


def uploaded(state, data=TABLE, marks=("1:min", "2:max")):
    page = DecidePage(state)
    page.upload.receive("t.csv", data)
    for mark in marks:
        page.upload.act(f"mark:{mark}")
    page.upload.act("accept")
    return page


def opened(state, **query):
    page = DecidePage(state)
    page.open(query)
    return page


def test_a_decision_outlasts_its_tab_and_two_tabs_share_the_shortlist(state):
    first = uploaded(state).bench
    second = opened(state, **first.source.query).bench
    first.decision.note(0, "cheap")
    second.decision.note(3, "far")
    sections.LimitsSection(state, first.decision).act("add", "cost at least 2")
    first.decision.prefer(method="target", targets={"range": 450})

    later = opened(state, **first.source.query).bench.decision
    assert later.shortlisted == {0: "cheap", 3: "far"}
    assert later.candidates.best.tolist() == [False, True, False, True]
    assert later.selected == 3


def test_the_stored_sample_opens(state):
    shutil.copytree(SAMPLE, state.workspace.folder("decisions"), dirs_exist_ok=True)
    ((_, data),) = Saved.recent(state.workspace)
    decision = opened(state, **data["query"]).bench.decision
    assert decision.shortlisted == {1: "a fair price"}
    assert decision.limits["cost"].upper == 5
    assert decision.preference.weights == {"cost": 80, "range": 20}


def test_a_newer_format_is_refused(state):
    source = uploaded(state).bench.source
    source.saved.path.write_text(json.dumps({"format": 2}))
    page = opened(state, **source.query)
    assert "newer frontlab" in page.message.text
    assert page.start.layout.visible


@pytest.mark.parametrize(
    "query", [{"table": "../workspace"}, {"table": "0" * 16}, {"runs": "gone"}]
)
def test_a_dead_link_falls_back_to_the_start(state, query):
    page = opened(state, **query)
    assert page.message.kind == "error"
    assert page.start.layout.visible


def test_a_guest_keeps_few_tables(tmp_path):
    workspace = Workspace(tmp_path, Limits(stored_files=10))
    Saved.of(workspace, b"a").keep_table(b"a")
    with pytest.raises(FrontlabError, match="at most 1 tables"):
        Saved.of(workspace, b"b").keep_table(b"b")


def test_brushes_and_typed_limits_are_one_thing(state):
    bench = uploaded(state).bench
    parallel = bench.plots.charts.parallel
    parallel.brushes = {"a0": (0.9, 2.50123)}
    assert (bench.decision.limits["cost"].lower, bench.decision.limits["cost"].upper) == (
        -np.inf,
        2.5,
    )
    sections.LimitsSection(state, bench.decision).act("add", "cost at least 1.5")
    assert parallel.brushes == {"a0": (1.5, 2.5)}
    parallel.brushes = {}
    assert not bench.decision.limits


def test_the_table_sorts_with_gaps_last(state):
    bench = uploaded(state).bench
    bench.listing.act("sort:2")
    assert bench.listing.rows.tolist() == [3, 0, 1]
    bench.listing.act("sort:2")
    assert bench.listing.rows.tolist() == [0, 3, 1]


@pytest.mark.parametrize(
    ("data", "marks"),
    [
        (b"a,b\n1,2\n", ("0:min", "1:max")),
        (b"a,b\n1,2\n1,2\n", ("0:min", "1:max")),
        (b"a,b\n1,x\n3,y\n", ("0:max",)),
        (b"a,b,c\n0,1e-30,1e30\n0,2e-30,0\n", ("0:min", "1:min", "2:min")),
    ],
    ids=["one row", "a tie", "one objective", "extreme scales"],
)
def test_odd_tables_work_with_every_method(state, data, marks):
    bench = uploaded(state, data, marks).bench
    for method in sections.METHODS:
        bench.decision.prefer(method=method)
        assert bench.decision.options.front[bench.decision.selected]
    assert "The alternatives" in bench.report()[1]


def test_the_example_is_a_real_trade_off(state):
    decision = opened(state, example="bikes").bench.decision
    assert 5 < decision.options.front.sum() < len(decision.options) == 40
