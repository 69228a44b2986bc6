import pytest

import frontlab
from frontlab.ui.compare import ComparePage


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
        state.page = "compare"
        page = ComparePage(state)
        page.saved = []
        page._saver.save = lambda *file: page.saved.append(file)
        page.open(query)
        return page

    return opened
