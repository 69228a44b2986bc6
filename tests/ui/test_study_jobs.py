import time
from dataclasses import replace

import pytest

from frontlab import FrontlabError
from frontlab.study import parse_study
from frontlab.study.running import Stopped, stored_results
from frontlab.ui.hosting import Host, Limits
from frontlab.ui.studies import job as jobs

STUDY = 'problems = ["bk1"]\nsolvers = ["dms"]\nmax_evals = 20\nseeds = 2\n'
LIMITS = Limits(evaluations=100, study_runs=2)


def finished(job):
    deadline = time.monotonic() + 90
    while job.active and time.monotonic() < deadline:
        time.sleep(0.02)
    return job


@pytest.mark.parametrize(
    ("limits", "message"),
    [(replace(LIMITS, study_runs=1), "this one has 2"), (replace(LIMITS, evaluations=9), "not 20")],
)
def test_a_guest_is_held_to_the_limits(tmp_path, limits, message):
    with pytest.raises(FrontlabError, match=message):
        jobs.start(Host(tmp_path, guest_limits=limits).guest("a"), parse_study(STUDY))


def test_studies_wait_for_shared_workers_and_leave_few_results(tmp_path, monkeypatch):
    monkeypatch.setattr(jobs, "_SLOTS", slots := jobs.Semaphore(0))
    host, study = Host(tmp_path, guest_limits=LIMITS), parse_study(STUDY)
    first, second = host.guest("a"), host.guest("b")
    folder = first.workspace.folder("studies")
    (folder / "runs").mkdir()
    for number in range(5):
        (folder / "runs" / f"old{number}.npz").touch()

    waiting, other = jobs.start(first, study), jobs.start(second, study)
    with pytest.raises(FrontlabError, match="A study is running"):
        jobs.start(first, study)
    other.stop()
    assert isinstance(finished(other).error, Stopped)
    assert (waiting.active, waiting.progress) == (True, None)

    slots.release()
    assert finished(waiting).outcome.failures == []
    assert jobs.latest(host.guest("a")) is waiting
    assert len(stored_results(folder)) == 2 + 2
    assert slots.acquire(blocking=False)
