import base64

import numpy as np
import pytest

from frontlab.errors import FrontlabError
from frontlab.ui import links, widgets
from frontlab.ui.app import Shell
from frontlab.ui.plots import FrameGate
from frontlab.ui.plots.view import ticks


def test_links_keep_awkward_values():
    query = {"problem": "zdt1@10,noise=0.01", "label": "a&b =c", "runs": ["x", "y"], "c_p": 1.0}
    assert links.parse(links.link("solve", **query, seed=None)) == query | {
        "page": "solve",
        "runs": "x,y",
        "c_p": "1",
    }


def test_an_unknown_page_is_named_and_only_solve_is_built(state):
    shell = Shell(state)
    shell.follow("?page=compair&problem=bk1")
    assert state.said == ["Unknown page 'compair'. Did you mean 'compare'?"]
    assert list(shell.pages) == ["solve"]
    assert shell.address.search.startswith("?page=solve&problem=bk1&solver=")


def test_text_stays_text():
    assert "&lt;script&gt;" in widgets.Text("<script>").pane.object


def test_an_upload_over_the_limit_is_refused_with_a_message(state):
    received = []
    widget = widgets.upload(state, "Open", lambda *file: received.append(file), max_bytes=3)
    for content in (b"abc", b"abcd", b"abc"):
        widget.param.update(filename="a.csv", value=content)
    widget._handle_msg({"status": "error", "error": "File exceeds the maximum size"})
    assert received == [("a.csv", b"abc")] * 2
    assert ["over the limit" in text for text in state.said] == [True, True]


def test_a_download_can_repeat_itself_and_can_refuse(state):
    files = [("a.csv", "é")] * 2

    def make():
        if not files:
            raise FrontlabError("Nothing is chosen.")
        return files.pop()

    widget, sent = widgets.download(state, "Save", make), []
    widget.param.watch(lambda event: sent.append(event.new), "data")
    for _ in range(3):
        widget._handle_click()
    assert [base64.b64decode(data.split(",")[1]).decode() for data in sent] == ["é", "é"]
    assert state.said == ["Nothing is chosen."]


def test_one_frame_is_in_flight_at_a_time(monkeypatch):
    monkeypatch.setattr("frontlab.ui.plots.frames.PATIENCE_SECONDS", np.inf)
    gate = FrameGate()
    gate.sent()
    assert not gate.ready
    gate._receipt.tags = [1]
    assert gate.ready


def test_ticks_are_round():
    assert ticks(0.13, 0.97) == pytest.approx([0.2, 0.4, 0.6, 0.8])
    assert ticks(-1e6, 1e6).tolist() == [-1e6, -5e5, 0, 5e5, 1e6]
