import pytest

import frontlab
from frontlab.ui.compare import ComparePage
from frontlab.ui.hosting.visitors import Host
from frontlab.ui.state import AppState


@pytest.fixture
def state(tmp_path):
    """Without a server, background work happens at once. Messages gather in `state.said`."""
    host, state = Host(tmp_path, (), (), workers=1), AppState(page="compare")
    state.visitor, state.said = host.owner(), []
    state.notify = lambda text, kind="info": state.said.append(text)
    yield state
    host.pool.close()


@pytest.fixture
def store(state):
    """Solve here and now, and put the run into the workspace. Gives its id and the run."""

    def store(solver="dms", problem="zdt1@3", max_evals=120, **options):
        run = frontlab.solve(problem, solver, max_evals=max_evals, **options)
        run_id = state.workspace.new_run_id()
        run.save(state.workspace.run_path(run_id))
        return run_id, run

    return store


@pytest.fixture
def opened(state):
    def opened(**query):
        page = ComparePage(state)
        page.saved = []
        page._saver.save = lambda *file: page.saved.append(file)
        page.open(query)
        return page

    return opened
