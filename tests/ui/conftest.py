import pytest

from frontlab.ui.hosting import Host
from frontlab.ui.state import AppState


@pytest.fixture
def state(tmp_path, monkeypatch):
    """A tab without a server, on an empty workspace. Its messages collect in `state.said`."""
    host = Host(root=tmp_path, problem_folders=(), lesson_folders=())
    monkeypatch.setattr(Host, "current", host)
    state = AppState()
    state.said = []
    monkeypatch.setattr(state, "notify", lambda text, kind="info": state.said.append(text))
    yield state
    host.pool.close()
