import subprocess
import sys
from types import SimpleNamespace

import psutil
import pytest

from frontlab import FrontlabError, get_problem, resume, solve
from frontlab.problem import narrowed
from frontlab.ui.hosting import Host, Limits, Pace, pool
from frontlab.ui.hosting.visitors import is_from_this_machine
from tests.engine.helpers import assert_same_run, wait_until

BK1 = get_problem("bk1")
SLOWLY = Pace(steps_per_second=50)
HANGING = """
import time, frontlab
calls = []
def objectives(x):
    print("chatter on standard output")
    calls.append(time.sleep(0.002 if len(calls) < 10 else 600))
    return [x[0], -x[0]]
problem = frontlab.Problem(objectives, [0], [1])
"""


@pytest.fixture
def hosts(tmp_path):
    made = []

    def make(**settings):
        made.append(Host(tmp_path / "workspace", **settings))
        return made[-1]

    yield make
    for host in made:
        host.pool.close()


def until(watch, condition):
    wait_until(lambda: (watch.poll(), watch.run is not None and condition(watch.run))[1])


def to_the_end(watch):
    wait_until(lambda: (watch.poll(), not watch.active)[1])
    return watch.run


def test_pausing_stepping_stopping_and_continuing_equal_one_straight_run(hosts):
    jobs = hosts().owner().jobs
    run_id = jobs.submit(BK1, "dms", max_evals=5000, paused=True, pace=SLOWLY)
    watch = jobs.watch(run_id)
    until(watch, lambda run: run.status == "paused")
    assert len(watch.run.steps) == 1
    jobs.step(run_id)
    jobs.step(run_id)
    until(watch, lambda run: len(run.steps) == 3)
    jobs.play(run_id)
    until(watch, lambda run: len(run.steps) > 6)
    jobs.stop(run_id)
    assert to_the_end(watch).status == "stopped"
    jobs.extend(run_id, budget := watch.run.evaluations + 300)
    assert_same_run(to_the_end(watch), solve(BK1, "dms", max_evals=budget))


def test_a_killed_worker_gives_a_message_keeps_the_run_and_is_replaced(hosts):
    host = hosts()
    visitor = host.owner()
    watch = visitor.jobs.watch(visitor.jobs.submit(BK1, "dms", pace=SLOWLY))
    until(watch, lambda run: run.evaluations > 10)
    host.pool.workers[0].process.kill()
    run = to_the_end(watch)
    assert "worker process died" in watch.error and run.evaluations > 10
    assert "worker process died" in visitor.workspace.runs()[0].progress.stop_reason
    visitor.jobs.extend(watch.id, run.evaluations + 50)
    assert (to_the_end(watch).status, watch.error) == ("budget", "")


def test_a_killed_server_leaves_its_run_saved_and_no_worker(hosts):
    visitor = hosts().owner()
    code = (
        "import sys, time, pathlib, frontlab; from frontlab.ui.hosting import Host, Pace;"
        "jobs = Host(pathlib.Path(sys.argv[1])).owner().jobs;"
        "print(jobs.submit(frontlab.get_problem('bk1'), 'dms', pace=Pace(50)), flush=True);"
        "time.sleep(600)"
    )
    command = [sys.executable, "-c", code, visitor.workspace.root]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            run_id = server.stdout.readline().strip()
            wait_until(visitor.workspace.run_ids)
            # A second server on the same workspace sees the run live, and cannot disturb it.
            watch = visitor.jobs.watch(run_id)
            until(watch, lambda run: run.evaluations > 10)
            assert watch.active and visitor.workspace.runs()[0].live
            with pytest.raises(FrontlabError, match="still going"):
                visitor.workspace.delete(run_id)
            (worker,) = psutil.Process(server.pid).children()
        finally:
            server.kill()
    assert "server was shut down" in to_the_end(watch).stop_reason
    wait_until(lambda: has_ended(worker))


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_stop_ends_a_hanging_evaluation(hosts, tmp_path, monkeypatch):
    monkeypatch.setattr(pool, "STOP_GRACE_SECONDS", 0.2)
    (tmp_path / "hanging.py").write_text(HANGING)
    visitor = hosts(problem_folders=(tmp_path,)).owner()
    watch = visitor.jobs.watch(visitor.jobs.submit(visitor.catalogue.get("hanging"), "dms"))
    until(watch, lambda run: run.evaluations >= 9)
    visitor.jobs.stop(watch.id)
    assert "Stopped on request" in to_the_end(watch).stop_reason


def test_the_queue_takes_turns_between_guests(hosts):
    host = hosts(classroom=True, workers=1)
    ann, bob = host.guest("a" * 32), host.guest("b" * 32)
    first, second, third = (
        ann.jobs.watch(ann.jobs.submit(BK1, "dms", max_evals=50, paused=paused))
        for paused in (True, False, False)
    )
    other = bob.jobs.watch(bob.jobs.submit(BK1, "dms", max_evals=50))
    second.poll()
    assert (first.place, other.place, second.place) == (0, 1, 2)
    ann.jobs.stop(third.id)
    assert to_the_end(third) is None
    ann.jobs.play(first.id)
    assert [to_the_end(watch).evaluations for watch in (first, second, other)] == [50] * 3
    assert bob.workspace.run_ids() == [other.id]
    with pytest.raises(FrontlabError, match="no run"):
        bob.jobs.watch(first.id)


def test_a_paused_run_that_no_tab_shows_frees_its_worker(hosts, monkeypatch):
    monkeypatch.setattr(pool, "PAUSE_GRACE_SECONDS", 0.3)
    monkeypatch.setattr(pool, "STOP_GRACE_SECONDS", 90)
    visitor = hosts().owner()
    run_id = visitor.jobs.submit(BK1, "dms", paused=True)
    wait_until(lambda: not visitor.jobs.active())
    assert "paused for long" in visitor.workspace.load(run_id).stop_reason


@pytest.mark.parametrize(
    ("limits", "message"),
    [(Limits(seconds=0.5), "time limit of 0.5 s"), (Limits(memory_mb=5), "memory limit of 5 MB")],
)
def test_a_run_that_passes_a_limit_is_ended_with_a_message(hosts, limits, message):
    jobs = hosts(guest_limits=limits).guest("a" * 32).jobs
    watch = jobs.watch(jobs.submit(BK1, "dms", pace=SLOWLY))
    run = to_the_end(watch)
    assert message in (watch.error or run.stop_reason)


def test_a_budget_or_a_run_too_many_is_refused_up_front(hosts):
    guest = hosts(guest_limits=Limits(evaluations=100, stored_runs=1)).guest("a" * 32)
    with pytest.raises(FrontlabError, match="at most 100 evaluations"):
        guest.jobs.submit(BK1, "dms", max_evals=101)
    solve(BK1, "dms", max_evals=5).save(guest.workspace.run_path(guest.workspace.new_run_id()))
    with pytest.raises(FrontlabError, match="at most 1 runs"):
        guest.jobs.submit(BK1, "dms", max_evals=100)


@pytest.mark.parametrize(
    ("address", "host_name", "headers", "owner"),
    [
        ("127.0.0.1", "localhost", {}, True),
        ("::1", "[::1]", {}, True),
        ("192.0.2.7", "localhost", {}, False),
        ("127.0.0.1", "rebound.example", {}, False),
        ("127.0.0.1", "localhost", {"X-Forwarded-For": "127.0.0.1"}, False),
    ],
)
def test_only_a_browser_on_this_machine_is_the_owner(address, host_name, headers, owner):
    request = SimpleNamespace(remote_ip=address, host_name=host_name, headers=headers)
    assert is_from_this_machine(request) == owner


def test_a_python_problem_keeps_its_region_when_it_is_continued(hosts, tmp_path):
    (tmp_path / "sim.py").write_text(
        "import frontlab\nproblem = frontlab.Problem(lambda x: [x[0], 1 - x[0]], [0], [1])"
    )
    visitor = hosts(problem_folders=(tmp_path,)).owner()
    problem = narrowed(visitor.catalogue.get("sim"), {"x1": [0.2, None], "f1": [None, 0.6]})
    run_id = visitor.jobs.submit(problem, "dms", max_evals=20)
    to_the_end(visitor.jobs.watch(run_id))
    visitor.jobs.extend(run_id, 40)
    run = to_the_end(visitor.jobs.watch(run_id))
    assert run.evaluations == 40
    assert 0.2 <= run.front.x.min() < run.front.x.max() <= 0.6 + 1e-6
    assert_same_run(run, solve(problem, "dms", max_evals=40))
    assert resume(run, 50, problem=tmp_path / "sim.py").outline == run.outline
