import copy
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

import numpy as np
import pytest

import frontlab
from frontlab import FrontlabError, Problem, load, resume, solve
from frontlab.solving import begin
from tests.engine.helpers import Counted, assert_same_run, bowls, two_bowls

DENSE = {"solver": "dms", "directions": "dense", "seed": 3}


def test_a_fresh_process_gives_the_same_run_and_another_seed_does_not(tmp_path):
    path = tmp_path / "a.frontlab"
    code = (
        f"import frontlab, sys; frontlab.solve('mop3', max_evals=200, **{DENSE}).save(sys.argv[1])"
    )
    subprocess.run([sys.executable, "-c", code, path], check=True)
    assert_same_run(load(path), solve("mop3", max_evals=200, **DENSE))
    other = solve("mop3", max_evals=200, **DENSE | {"seed": 4})
    assert not np.array_equal(other.log["x"], load(path).log["x"])


@pytest.mark.parametrize("problem", ["bnh", "zdt1@5", frontlab.get_problem("bk1", noise=1e-3)])
def test_resuming_from_a_file_equals_running_straight_through(tmp_path, problem):
    solve(problem, max_evals=101, **DENSE).save(tmp_path / "a.frontlab")
    resumed = resume(load(tmp_path / "a.frontlab"), max_evals=300)
    assert_same_run(resumed, solve(problem, max_evals=300, **DENSE))


def test_stepping_and_stopping_equal_running_straight_through():
    session = begin(bowls(), "moif-front", max_evals=200)
    for _ in range(9):
        session.step()
    session.stop()
    assert (session.run.status, len(session.run.steps)) == ("stopped", 9)
    assert_same_run(resume(session.run), solve(bowls(), "moif-front", max_evals=200))


def test_a_function_is_given_again_and_not_paid_twice(tmp_path):
    def patchy(x):
        return two_bowls(x) if x[0] < 0.5 else 1 / 0

    function, path = Counted(patchy), tmp_path / "a.frontlab"
    solve(bowls(function), "moif-front", max_evals=50, save_to=path)
    with pytest.raises(FrontlabError, match="problem="):
        resume(path, 120)
    with pytest.raises(FrontlabError, match="bounds differ"):
        resume(path, 120, problem=Problem(function, [0] * 3, [1] * 3))
    with pytest.raises(FrontlabError, match="already used 50"):
        resume(path, 10, problem=bowls(function))
    run = resume(path, 120, problem=bowls(function))
    assert len(function.calls) == len(set(function.calls)) == 120
    assert_same_run(run, solve(bowls(patchy), "moif-front", max_evals=120))


def test_a_replay_that_diverges_keeps_the_evaluations_and_says_so():
    function = Counted()
    first = solve(bowls(function), max_evals=80, **DENSE)
    first.record.setup = replace(first.setup, seed=4)
    run = resume(first, 150)
    assert "left the stored path" in run.notes[0]
    np.testing.assert_array_equal(run.log["x"][:80], first.log["x"])
    assert run.evaluations == len(function.calls) == len(set(function.calls)) == 150


def test_ctrl_c_keeps_what_was_evaluated():
    function = Counted(raises=KeyboardInterrupt, at_call=42)
    run = solve(bowls(function), "dms", max_evals=100)
    assert (run.status, run.evaluations) == ("stopped", 41)
    assert_same_run(resume(run), solve(bowls(), "dms", max_evals=100))
    assert len(function.calls) == 100


def test_a_real_ctrl_c_never_leaves_a_step_half_logged(tmp_path):
    def interrupt(run):
        if len(run.steps) == 5:
            signal.raise_signal(signal.SIGINT)

    signal.signal(signal.SIGINT, handler := signal.default_int_handler)
    run = solve("bnh", "dms", callback=interrupt, save_to=tmp_path / "a.frontlab")
    assert (run.stop_reason, len(run.steps)) == ("Interrupted.", 5)
    assert_same_run(load(tmp_path / "a.frontlab"), run)
    assert signal.getsignal(signal.SIGINT) is handler


def test_workers_evaluate_together_and_give_the_serial_run():
    # The first three calls, the start, return only if they are all in flight at once.
    together, function = threading.Barrier(3, timeout=60), Counted()

    def objectives(x):
        if len(function.calls) < 3:
            together.wait()
        return function(x)

    run = solve(bowls(objectives), "dms", max_evals=100, workers=4)
    assert_same_run(run, solve(bowls(), "dms", max_evals=100))


def test_values_that_finish_out_of_turn_survive_an_interruption(tmp_path):
    function, path, release = Counted(), tmp_path / "a.frontlab", threading.Event()

    def objectives(x):
        if x[0] == -2:
            release.wait(60)
        return function(x)

    with ThreadPoolExecutor(3) as threads:
        session = begin(bowls(objectives), "dms", max_evals=40, executor=threads, save_to=path)
        session.on_slow = lambda: len(session.run.record["spare"]) == 2 and session.request_stop()
        session.complete()
        release.set()
    function.calls.clear()
    run = resume(path, problem=bowls(function))
    assert len(function.calls) == 38
    assert_same_run(run, solve(bowls(), "dms", max_evals=40))


def test_processes_give_the_serial_run_and_an_unpicklable_function_is_named():
    with ProcessPoolExecutor(1, get_context("spawn")) as processes:
        run = solve(bowls(), "dms", max_evals=40, executor=processes)
        with pytest.raises(FrontlabError, match="pickle"):
            solve(bowls(lambda x: two_bowls(x)), "dms", executor=processes)
    assert_same_run(run, solve(bowls(), "dms", max_evals=40))


def test_a_dask_client_gives_the_serial_run():
    distributed = pytest.importorskip("distributed")
    with distributed.Client(
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        n_workers=1,
        dashboard_address="127.0.0.1:0",
    ) as client:
        run = solve(bowls(), "dms", max_evals=30, executor=client)
    assert_same_run(run, solve(bowls(), "dms", max_evals=30))


@pytest.mark.parametrize("other", ["zdt2@4,noise=0.1", "zdt1@4,noise=0.2"])
def test_other_formulas_in_the_same_box_are_refused(other):
    run = solve("zdt1@4,noise=0.1", "dms", max_evals=50)
    assert resume(run, 60, problem="zdt1@4,noise=0.1").evaluations == 60
    with pytest.raises(FrontlabError, match="values differ"):
        resume(run, 60, problem=other)


def test_a_function_with_other_counts_does_not_burn_the_budget(tmp_path):
    path, function = tmp_path / "a.frontlab", Counted()
    solve(bowls(constraints=lambda x: x[0]), "dms", max_evals=30, save_to=path)
    with pytest.raises(FrontlabError, match="this run has 2 and 1"):
        resume(path, 100, problem=bowls(function), save_to=path)
    assert len(function.calls) == 1
    assert (load(path).evaluations, load(path).failures) == (30, 0)


def test_ctrl_c_in_a_nested_solve_ends_the_outer_run_and_drops_the_value():
    def inner(y):
        if len(outer.calls) == 3:
            signal.raise_signal(signal.SIGINT)
        return two_bowls(y)

    outer = Counted(lambda x: [solve(bowls(inner), "dms", max_evals=4).evaluations, x[0]])
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        run = solve(bowls(outer), "dms", max_evals=10)
    finally:
        signal.signal(signal.SIGINT, inherited)
    assert run.status == "stopped"
    assert run.evaluated.f[:, 0].tolist() == [4, 4]


def test_a_run_is_pickled_and_copied_whatever_its_function_holds():
    lock = threading.Lock()
    function = Counted(lambda x: two_bowls(x))
    function.lock = lock
    run, whole = (solve(bowls(function), "dms", max_evals=budget) for budget in (20, 40))
    for twin in (copy.copy(run), copy.deepcopy(run)):
        assert_same_run(resume(twin, 40), whole)
    assert_same_run(resume(pickle.loads(pickle.dumps(run)), 40, problem=bowls()), whole)
    assert pickle.loads(pickle.dumps(solve(bowls(), "dms", max_evals=2))).problem is not None
