import numpy as np
import pytest

from frontlab import FrontlabError, Problem, get_problem, solve
from frontlab.solvers import get_solver
from tests.engine.helpers import Counted


def moves(run, count):
    return [run.step(number).move for number in range(1, count + 1)]


def ridge(x):
    """Both objectives fall along the diagonal, and rise along each axis."""
    height = 10 * (x[0] - x[1]) ** 2 - x[0] - x[1]
    return [height, height + 1]


def test_moif_walks_the_stencil_then_finds_itself_stationary():
    problem = Problem(lambda x: [(x[0] - c) ** 2 + x[1] ** 2 for c in (2, 3)], [-4, -4], [4, 4])
    run = solve(problem, "moif", scaling="none")
    assert run.log["x"][:11].tolist() == [
        [0, 0],
        *([1, 0], [0, 1], [-1, 0], [0, -1]),
        *([2, 0], [1, 1], [1, -1]),
        *([3, 0], [2, 1], [2, -1]),
    ]
    assert moves(run, 3) == ["move", "move", "stationary"]
    assert run.step(3).gradients.tolist() == [[0, 0], [-2, 0]]
    assert run.list.x.tolist() == [[2, 0]]
    assert run.trace("h")[1][-1] == 2**-9


def test_moif_doubles_its_step_until_it_would_leave_the_box():
    problem = Problem(lambda x: [x[0] - 2 * x[1], x[1] - 2 * x[0]], [-4, -4], [4, 4])
    run = solve(problem, "moif", scaling="none", h0=0.25)
    step = run.step(1)
    assert (step.scalars["theta"], step.scalars["alpha"]) == pytest.approx((-4, 1))
    np.testing.assert_allclose(run.log["x"][step.trials[4:]], [[1, 1], [2, 2], [4, 4]])


def test_the_stencil_gradient_is_one_sided_at_a_bound_and_beside_a_failure():
    def objectives(x):
        return [np.nan] * 2 if x[1] > 0 else [x[0] ** 2 + 3 * x[1] ** 2, -x[0] + x[1] ** 2]

    run = solve(Problem(objectives, [0, -1], [1, 1]), "moif", scaling="none", start=[0, 0], h0=0.5)
    assert run.step(1).gradients.tolist() == [[0.5, -1.5], [-1, -0.5]]


def test_moif_front_searches_a_line_where_the_stencil_fails():
    run = solve(Problem(ridge, [-1, -1], [1, 1]), "moif-front", scaling="none", h0=0.5)
    step = run.step(1)
    assert (step.move, step.scalars["theta"], step.scalars["alpha"]) == ("descent", -2, 1)
    assert run.log["x"][step.entered].tolist() == [[1, 1]]
    assert step.evicted.tolist() == [0]
    assert run.step(2).scalars["h"] == 1


def test_c_p_holds_the_line_search_back_and_the_caption_says_so():
    run = solve(Problem(ridge, [-1, -1], [1, 1]), "moif-front", scaling="none", h0=0.5, c_p=0.2)
    assert get_solver("moif-front").explain(run.step(1)) == (
        "Step 1: none of the 4 stencil points is new to the list. h = 0.5 is above "
        "c_p·h_max = 0.1, so the line search is skipped and h shrinks to 0.25."
    )


def test_dms_polls_beside_the_widest_gap_and_prefers_the_larger_step():
    problem = Problem(lambda x: [x[0], -x[0]], [0], [8])
    run = solve(problem, "dms", scaling="none", start=[[0], [1], [8]], max_evals=6, h0=2)
    # The gap from 1 to 8 is the widest; then that from 3 to 8; then that from 5 to 8.
    assert [run.log["x"][run.step(n).centre, 0] for n in (1, 2, 3)] == [1, 3, 5]
    assert run.log["x"][3:, 0].tolist() == [3, 5, 7]

    run = solve(problem, "dms", scaling="none", start=[[0], [8]], max_evals=3, h0=16)
    assert [(run.step(n).centre, run.step(n).scalars["h"]) for n in (1, 2)] == [(0, 16), (1, 16)]


def test_dms_starts_on_the_diagonal_and_dense_directions_are_orthonormal():
    run = solve(get_problem("zdt1", n=3), "dms", max_evals=3)
    assert run.log["x"].tolist() == [[0] * 3, [0.5] * 3, [1] * 3]
    run = solve("zdt1@3", "dms", start="centroid", directions="dense", h0=0.25, max_evals=7)
    basis = (run.log["x"][1:4] - 0.5) / 0.25
    np.testing.assert_allclose(basis @ basis.T, np.eye(3), atol=1e-12)
    np.testing.assert_allclose(run.log["x"][4:], 0.5 - 0.25 * basis)


def test_single_dms_moves_only_to_a_dominating_point():
    run = solve("bk1", "dms", single=True, start=[4, -4])
    path = np.array([run.log["f"][run.list_ids(n)][0] for n in range(len(run.steps))])
    assert run.steps["list_size"].max() == 1
    assert (np.diff(path, axis=0) <= 0).all() and (path[-1] < path[0]).any()


@pytest.mark.parametrize("name", ["zdt1@8", "mop3", "dtlz2", "bnh", "welded-beam"])
@pytest.mark.parametrize("start", ["centroid", "line", "random"])
def test_moif_front_with_c_p_0_makes_the_evaluations_of_dms(name, start):
    settings = {"start": start, "max_evals": 500, "seed": 2}
    np.testing.assert_array_equal(
        solve(name, "moif-front", c_p=0, **settings).log["x"],
        solve(name, "dms", **settings).log["x"],
    )


def test_the_penalty_follows_the_violation_at_the_start():
    problem = Problem(ridge, [-1, -1], [1, 1], constraints=lambda x: [x[0] + 0.5, x[1] + 2])
    run = solve(problem, "moif-front", max_evals=5)
    assert run.penalized(np.array([0]), 0).tolist() == [[0.5 / 1e-3 + 2 / 0.1, 521]]
    run = solve(problem, "moif-front", max_evals=5, epsilon=[1, 0.5])
    assert run.penalized(np.array([0]), 0).tolist() == [[4.5, 5.5]]


def test_the_barrier_keeps_the_list_feasible_and_needs_a_feasible_start():
    run = solve("bnh", "dms", constraints="barrier", max_evals=300)
    assert not run.feasible().all()
    assert run.feasible(run.record["changes"]["id"]).all()
    with pytest.raises(FrontlabError, match="feasible start"):
        solve("bnh", "dms", constraints="barrier", start=[0, 3])


def test_own_problems_are_scaled_to_the_unit_box():
    function = Counted()
    solve(Problem(function, [0, 0], [1e-3, 1e6]), "dms", start="centroid", h0=0.25, max_evals=3)
    np.testing.assert_allclose(function.calls, [[5e-4, 5e5], [7.5e-4, 5e5], [5e-4, 7.5e5]])


@pytest.mark.parametrize("solver", ["moif-front", "dms"])
def test_the_front_of_zdt1_is_reached(solver):
    f = solve("zdt1@6", solver, max_evals=2500).front.f
    assert np.median(f[:, 1] - (1 - np.sqrt(f[:, 0]))) < 1e-6
    assert np.diff(f[:, 0]).max() < 0.05 and np.ptp(f[:, 0]) == 1
