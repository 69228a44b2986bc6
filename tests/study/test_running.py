import csv
import io
import json
import sys
import time
from pathlib import Path
from threading import Event

import numpy as np
import pytest

import frontlab
from frontlab import FrontlabError, metrics
from frontlab.study import Workers, summary
from frontlab.study.results import Result
from frontlab.study.running import Stopped
from frontlab.study.workers import WorkerLost, cluster

SAMPLE = Path(__file__).parents[1] / "samples" / "study-result-1.npz"
STUDY = """
problems = ["zdt1@4", "bnh", "mine.py"]
max_evals = 150
[[solvers]]
solver = "moif-front"
[[solvers]]
solver = "dms"
options = { directions = "dense" }
seeds = 3
"""
# It talks on standard output, and takes its process down once if a file tells it to.
MINE = """
import os, pathlib, frontlab

def objectives(x):
    print("evaluating")
    try:
        pathlib.Path(__file__).with_name("crash").unlink()
    except FileNotFoundError:
        return x[0], x[0] ** 2 - x[1]
    os.kill(os.getpid(), 9)

problem = frontlab.Problem(objectives, [0, 0], [1, 1], maximize=[1])
"""


@pytest.fixture(autouse=True)
def mine(tmp_path):
    (tmp_path / "mine.py").write_text(MINE)


def rows(outcome):
    table = csv.DictReader(io.StringIO(summary.runs_grid(outcome).csv()))
    return [row | {"seconds": ""} for row in table]


def test_a_study_reports_the_metrics_of_the_runs_themselves(run, tmp_path):
    (standing,) = run(STUDY).standings
    problem = frontlab.get_problem(tmp_path / "mine.py")
    single = frontlab.solve(problem, "moif-front", max_evals=150)
    seeded = [
        frontlab.solve(problem, "dms", max_evals=150, seed=seed, directions="dense")
        for seed in range(3)
    ]
    median = metrics.best_median_worst([one.front.f for one in seeded], maximize=[1])[1]
    expected = metrics.compare([single.front.f, seeded[median].front.f], maximize=[1])
    for name in standing.part.metrics:
        assert standing.values(name)[2] == pytest.approx(expected.values[name])
    reached = metrics.evaluations_to_reach(single.evaluated.f, expected.yardstick, 0.1)
    assert standing.data_profile().costs[2, 0] == reached / 3 < np.inf


def test_noisy_runs_are_measured_free_of_noise(run):
    (standing,) = run(
        'problems = "zdt1@2"\nsolvers = ["dms"]\nmax_evals = 200\nnoise = 1'
    ).standings
    f1, f2 = standing.rows[0].scores[0].sketch.T
    assert (f2 >= 1 - np.sqrt(f1) - 1e-12).all()
    assert 0 < len(f1) < 20


def test_a_stopped_study_carries_on_and_mends_a_damaged_result(run, tmp_path):
    stop, seen = Event(), []
    with pytest.raises(Stopped):
        run(STUDY, stop=stop, progress=lambda progress: progress.done == 5 and stop.set())
    damaged = next((tmp_path / "out" / "runs").iterdir())
    damaged.write_bytes(damaged.read_bytes()[:100])
    outcome = run(STUDY, progress=seen.append)
    assert outcome.reused == 4
    assert [step.done for step in seen if step.stage == "Solving"] == list(range(4, 13))
    assert "left" in str(seen[1])
    assert rows(outcome) == rows(run(STUDY, out="straight"))
    assert run(STUDY.replace("seeds = 3", "seeds = 4")).reused == 12


def test_failed_runs_and_empty_fronts_are_counted_and_end_nothing(run, tmp_path):
    (tmp_path / "mine.py").write_text(MINE.replace("return x[0],", "return 1 // 0,"))
    (tmp_path / "never.toml").write_text(
        "[variables]\nx = { lower = 0, upper = 1 }\n[objectives]\n"
        'a = { minimize = "x" }\nb = { maximize = "x" }\n[constraints]\nc = "x >= 2"'
    )
    text = 'problems = ["mine.py", "never.toml", "uf1-int@4"]\nsolvers = ["dms", "dfmoint"]\n'
    outcome = run(text + "max_evals = 30")
    (standing,) = outcome.standings
    reasons = [reason for _, reason in outcome.failures]
    assert ["ZeroDivisionError" in reason for reason in reasons] == [True, True, False]
    assert "integer" in reasons[2]
    profile = standing.performance_profile("hypervolume")
    assert (profile.left_out, profile.costs.tolist()) == (2, [[np.inf, 1]])
    assert standing.data_profile().left_out == 2
    assert "On 2 of 3 problems" in summary.caveats(standing)[0]
    assert run(text + "max_evals = 30").reused == 3


def test_worker_processes_give_the_same_results_though_one_is_killed(run, tmp_path):
    expected = rows(run(STUDY))
    (tmp_path / "crash").touch()
    with Workers(1) as workers:
        assert rows(run(STUDY, "processes", workers)) == expected
        assert workers.submit(eval, "'panel' in __import__('sys').modules").result() is False
    assert not (tmp_path / "crash").exists()


def test_a_dask_cluster_gives_the_same_results_though_a_worker_is_killed(run, tmp_path):
    distributed = pytest.importorskip("distributed")
    expected = rows(run(STUDY))
    (tmp_path / "crash").touch()
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            local_directory=tmp_path,
        ) as local,
        cluster(local.scheduler_address) as executor,
    ):
        assert rows(run(STUDY, "dask", executor)) == expected
    assert not (tmp_path / "crash").exists()


def test_a_call_past_its_time_limit_loses_its_process_and_is_not_repeated():
    with Workers(1, seconds=0.1) as workers, pytest.raises(WorkerLost, match="time limit"):
        workers.submit(time.sleep, 600).result()


def test_a_scheduler_without_dask_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(FrontlabError, match=r"frontlab\[dask\]"), cluster("unused"):
        pass


def test_a_stored_result_opens_and_a_newer_one_is_refused(tmp_path):
    result = Result.load(SAMPLE)
    assert (result.evaluations, result.variables, result.objectives) == (40, 2, ["f1", "f2"])
    assert np.array_equal(result.points("front"), metrics.clean(result.f))
    newer = tmp_path / "newer.npz"
    np.savez(newer, header=np.frombuffer(json.dumps({"version": 2}).encode(), np.uint8))
    with pytest.raises(FrontlabError, match="newer"):
        Result.load(newer)
