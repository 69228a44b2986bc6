import gc
import weakref

import numpy as np
import pytest

import frontlab
from frontlab import FrontlabError, Problem, solve
from frontlab.engine import Solver, Step
from tests.engine.helpers import Counted, assert_same_run, bowls, two_bowls


@pytest.mark.parametrize("budget", [1, 2, 7, 100])
def test_the_budget_is_a_hard_cap_even_within_a_stencil(budget):
    function = Counted()
    run = solve(bowls(function), "dms", max_evals=budget)
    assert run.evaluations == len(function.calls) == len(set(function.calls)) == budget
    assert run.status == "budget"
    assert len(run.front) >= 1


def test_rounding_does_not_make_a_known_point_new():
    function = Counted()
    solve(Problem(function, [-0.3, -0.7], [1.1, 2.3]), "dms", max_evals=600, scaling="none", h0=0.1)
    assert len(np.unique(np.round(function.calls, 9), axis=0)) == 600


@pytest.mark.parametrize(
    ("outcome", "message"),
    [(lambda: 1 / 0, "ZeroDivisionError"), (lambda: np.nan, "NaN"), (lambda: -np.inf, "inf")],
)
@pytest.mark.parametrize("where", ["objectives", "constraints"])
def test_a_failure_is_counted_explained_and_kept_off_the_front(outcome, message, where):
    def objectives(x):
        return [x @ x, outcome()] if where == "objectives" and x[0] > 0.4 else two_bowls(x)

    def constraints(x):
        return [outcome() if where == "constraints" and x[0] > 0.4 else -1]

    run = solve(bowls(objectives, constraints=constraints), "moif-front", max_evals=300)
    assert run.evaluations == 300
    assert run.failures == (run.log["x"][:, 0] > 0.4).sum() > 0
    assert message in run.first_failure
    assert len(run.front) and (run.front.x[:, 0] <= 0.4).all()


def test_one_bad_row_does_not_fail_a_vectorised_batch():
    def objectives(x):
        if (x[:, 0] > 0.9).any():
            raise ValueError("too far")
        return np.c_[(x**2).sum(axis=1), ((x - 1) ** 2).sum(axis=1)]

    run = solve(bowls(objectives, vectorized=True), "dms", max_evals=200)
    np.testing.assert_array_equal(run.log["failed"], run.log["x"][:, 0] > 0.9)


def test_when_everything_fails_the_run_says_so():
    def broken(x):
        raise OSError("no licence")

    run = solve(bowls(broken), "dms", max_evals=50)
    assert run.status == "failed"
    assert "Every evaluation failed" in run.stop_reason and "no licence" in run.stop_reason
    assert run.front.x.shape == (0, 3)
    assert run.front.to_frame().empty


def test_a_function_that_does_not_fit_its_declaration_is_an_error():
    with pytest.raises(FrontlabError, match="3"):
        solve(bowls(objective_names=["a", "b", "c"]), "dms")


def test_maximised_objectives_keep_their_signs():
    flipped = solve(
        bowls(lambda x: two_bowls(x) * np.array([1, -1]), maximize=[1]), "dms", max_evals=200
    )
    plain = solve(bowls(), "dms", max_evals=200)
    np.testing.assert_array_equal(flipped.front.f * [1, -1], plain.front.f)
    np.testing.assert_array_equal(flipped.front.minimized, plain.front.f)


def test_equal_bounds_fix_a_variable_or_all_of_them():
    run = solve(Problem(two_bowls, [0, 0.25], [1, 0.25]), "moif-front", max_evals=50)
    assert (run.log["x"][:, 1] == 0.25).all() and len(run.front) > 10
    run = solve(Problem(two_bowls, [2, 3], [2, 3]), "moif-front")
    assert run.front.f.tolist() == [[13, 5]]


def test_equalities_hold_to_their_tolerance():
    problem = bowls(n=2, equalities=lambda x: [x[0] + x[1] - 1.2], equality_tolerance=0.01)
    front = solve(problem, "dms", max_evals=1500).front
    residual = np.abs(front.x.sum(axis=1) - 1.2)
    assert len(front) and residual.max() <= 0.01 + 1e-6
    np.testing.assert_allclose(front.g[:, 0], residual - 0.01, atol=1e-12)


def test_without_a_feasible_point_the_least_violating_are_offered():
    problem = bowls(constraints=lambda x: [-1, 4 - x[0]], constraint_names=["easy", "reach"])
    run = solve(problem, "moif-front", max_evals=200)
    assert run.front.f.shape == (0, 2) and run.front.g.shape == (0, 2)
    assert "No feasible point" in run.stop_reason and "reach" in run.stop_reason
    nearest = run.least_violating(2)
    assert nearest.broken == [["reach"], ["reach"]]
    assert nearest.violation.tolist() == [1, 1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"cp": 0.5}, "Did you mean 'c_p'"),
        ({"max_eval": 5}, "Did you mean 'max_evals'"),
        ({"c_p": 1.5}, "c_p must be a number ≥ 0 and ≤ 1"),
        ({"c_p": float("nan")}, "c_p must be"),
        ({"c_p": True}, "c_p must be"),
        ({"start": "centriod"}, "Did you mean 'centroid'"),
        ({"start": [0, 0]}, "start has 2 values a point"),
        ({"start": [0, 0, 9]}, "x3 = 9, outside its bounds"),
        ({"epsilon": -1}, "epsilon must be"),
        ({"max_evals": 0}, "max_evals must be"),
        ({"max_evals": 2.5}, "max_evals must be"),
        ({"seed": -1}, "seed must be"),
        ({"workers": 0}, "workers must be"),
        ({"solver": "moif_front"}, "Did you mean 'moif-front'"),
    ],
)
def test_a_bad_setting_is_refused_by_name_before_any_evaluation(arguments, message):
    function = Counted()
    with pytest.raises(FrontlabError, match=message):
        solve(bowls(function), **{"solver": "moif-front"} | arguments)
    assert not function.calls


def test_options_may_be_text_as_in_links():
    typed = solve(bowls(), "dms", max_evals=30, start="0,0,0; 1 1 1", single="false", h0="0.25")
    plain = solve(bowls(), "dms", max_evals=30, start=np.array([[0] * 3, [1] * 3]), h0=0.25)
    assert_same_run(typed, plain)


def test_any_moment_of_a_run_can_be_read_back():
    lists = []
    run = solve(bowls(), "moif-front", max_evals=300, callback=lambda r: lists.append(r.list.ids))
    for number, ids in enumerate(lists):
        np.testing.assert_array_equal(run.list_ids(number), ids)
        assert run.step(number).list_size == len(ids)
    np.testing.assert_array_equal(
        run.front_at(120).x, solve(bowls(), "moif-front", max_evals=120).front.x
    )
    chain = run.ancestry(run.front.ids[5])
    assert chain[0] == 0 and list(run.log["parent"][chain[1:]]) == chain[:-1]


def test_noise_reaches_the_solver_but_not_the_metrics():
    run = solve(frontlab.get_problem("bk1", noise=1e-2), "dms", max_evals=100)
    exact, _ = frontlab.get_problem("bk1").evaluate(run.front.x)
    np.testing.assert_allclose(run.front.minimized, exact)
    assert (run.front.f != exact).all()


def test_a_time_limit_ends_the_run():
    assert solve(bowls(), "dms", max_seconds=0).status == "time"


def test_a_solver_that_spins_on_known_points_is_ended(monkeypatch):
    class Spinner(Solver):
        key = "spinner"

        def search(self, ev):
            while True:
                ev.evaluate_one(ev.lower)
                yield Step("again")

    monkeypatch.setattr("frontlab.engine.session._IDLE_STEPS", 50)
    run = solve(bowls(), Spinner)
    assert (run.evaluations, run.status) == (1, "converged")


@pytest.mark.parametrize("name", ["bk1", "dtlz2"])
def test_a_notebook_shows_a_summary_and_a_plot(name):
    run = solve(name, "dms", max_evals=100)
    page = run._repr_html_()
    assert "100 evaluations" in page
    assert page.count("<circle") + page.count("<polyline") > len(run.front)


def test_names_stay_text_in_notebooks_and_spreadsheets():
    run = solve(bowls(objective_names=["<b>", "=1+1"]), "dms", max_evals=20)
    assert "&lt;b&gt;" in run._repr_html_()
    assert ",=1+1" not in run.front.to_csv()


def test_a_failing_jacobian_is_named_in_the_stop_reason():
    run = solve(bowls(jacobian=lambda x: 1 / 0), "front-sd", max_evals=50)
    assert "In the Jacobian, ZeroDivisionError" in run.stop_reason


def test_a_bound_beyond_the_stand_in_for_infinity_holds():
    function = Counted(lambda x: x)
    solve(Problem(function, [1e150, None], [None, -1e150]), "dms", max_evals=10)
    assert function.calls and all(a >= 1e150 and b <= -1e150 for a, b in function.calls)


def test_a_seed_may_be_long_and_a_time_limit_infinite(tmp_path):
    seed = np.random.SeedSequence(2**127).entropy
    solve(bowls(), "dms", max_evals=5, seed=seed, max_seconds=np.inf, save_to=tmp_path / "a")
    run = frontlab.load(tmp_path / "a")
    assert (run.seed, run.status) == (seed, "budget")


def test_a_dropped_run_is_freed_without_the_cycle_collector():
    gc.disable()
    try:
        record = weakref.ref(solve(bowls(), "dms", max_evals=30).record)
        assert record() is None
    finally:
        gc.enable()


def test_a_long_run_outgrows_its_arrays_many_times():
    run = solve("zdt1@200", "dms", max_evals=6000)
    np.testing.assert_array_equal(run.problem.evaluate(run.evaluated.x)[0], run.evaluated.f)
    assert run.evaluations == 6000
