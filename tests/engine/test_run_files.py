import errno
import io
import json
import os
import random
import zipfile
from pathlib import Path

import numpy as np
import pytest

from frontlab import FrontlabError, load, resume, solve
from frontlab.engine import Follower
from frontlab.engine.journal import journal_path
from frontlab.solving import begin
from tests.engine.helpers import assert_same_run

SAMPLE = Path(__file__).parents[1] / "samples" / "run-1.frontlab"


@pytest.fixture
def saved(tmp_path):
    solve("bnh", "moif-front", max_evals=60).save(tmp_path / "a.frontlab")
    return tmp_path / "a.frontlab"


def rewrite(path, name, change):
    with zipfile.ZipFile(path) as archive:
        members = {each: archive.read(each) for each in archive.namelist()}
    members[name] = change(members[name])
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for each, data in members.items():
            archive.writestr(each, data)


def as_npy(array):
    np.save(buffer := io.BytesIO(), array)
    return buffer.getvalue()


def test_a_run_file_holds_the_whole_run(saved):
    run, loaded = solve("bnh", "moif-front", max_evals=60), load(saved)
    assert_same_run(loaded, run)
    assert (loaded.outline, loaded.options) == (run.outline, run.options)
    assert loaded.stop_reason == run.stop_reason


def test_the_sample_of_format_1_opens_and_resumes():
    run = load(SAMPLE)
    assert (run.solver, run.evaluations, run.options["c_p"]) == ("moif-front", 60, 0.5)
    f, _ = resume(run).problem.evaluate(run.front.x)
    np.testing.assert_allclose(run.front.f, f)
    assert len(resume(run, 90).front) > len(run.front) > 0


def test_a_truncated_or_missing_file_is_named(saved):
    saved.write_bytes(saved.read_bytes()[:-200])
    with pytest.raises(FrontlabError, match=r"a\.frontlab is truncated"):
        load(saved)
    with pytest.raises(FrontlabError, match=r"b\.frontlab: No such file"):
        load(saved.with_name("b.frontlab"))


def test_a_newer_format_is_refused(saved):
    rewrite(saved, "run.json", lambda data: json.dumps(json.loads(data) | {"format": 99}))
    with pytest.raises(FrontlabError, match="newer frontlab"):
        load(saved)


def test_a_file_that_unpacks_to_something_huge_is_refused(saved):
    rewrite(saved, "spare.npy", lambda data: data + bytes(9 * 2**20))
    with pytest.raises(FrontlabError, match="unpacks to 9 MB"):
        Follower(saved, max_bytes=2**20)


def test_an_array_that_lies_about_its_length_is_refused(saved):
    rewrite(saved, "trials.npy", lambda data: data.replace(b",), }" + b" " * 9, b"000000000,), }"))
    with pytest.raises(FrontlabError, match="damaged"):
        load(saved)


def test_a_pickle_is_never_loaded(saved):
    rewrite(saved, "steps.npy", lambda _: as_npy(np.array([{}], dtype=object)))
    with pytest.raises(FrontlabError, match="wrong columns"):
        load(saved)


def test_a_point_that_is_its_own_parent_is_refused(saved):
    rows = load(saved).log.rows.copy()
    rows["parent"][5] = 5
    rewrite(saved, "evaluations.npy", lambda _: as_npy(rows))
    with pytest.raises(FrontlabError, match="parent"):
        load(saved)


def test_random_damage_gives_the_run_or_a_message(saved):
    whole, intact, chance = saved.read_bytes(), load(saved), random.Random(0)
    for _ in range(150):
        damaged = bytearray(whole)
        damaged[chance.randrange(len(whole))] ^= 1 << chance.randrange(8)
        saved.write_bytes(damaged)
        try:
            assert_same_run(load(saved), intact)
        except FrontlabError as error:
            assert "a.frontlab" in str(error)


def test_a_full_disk_leaves_the_earlier_file(saved, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    longer = resume(saved, 100)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(FrontlabError, match="No space left"):
        longer.save(saved)
    assert load(saved).evaluations == 60
    assert list(saved.parent.iterdir()) == [saved]


def test_a_disk_that_fills_during_a_run_keeps_the_journal(tmp_path, monkeypatch):
    resource = pytest.importorskip("resource")
    path, before = tmp_path / "a.frontlab", resource.getrlimit(resource.RLIMIT_FSIZE)
    session = begin("zdt1", "dms", {"directions": "dense", "start": "centroid"}, save_to=path)
    session.save_interval = 0
    try:
        resource.setrlimit(resource.RLIMIT_FSIZE, (60_000, before[1]))
        with pytest.raises(FrontlabError, match=r"Cannot save a\.frontlab"):
            session.complete()
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    kept = load(path)
    assert kept.finished and kept.evaluations > 100
    np.testing.assert_array_equal(kept.log["x"], session.run.log["x"][: kept.evaluations])


def test_a_follower_sees_a_run_grow_and_ignores_a_torn_frame(tmp_path):
    path = tmp_path / "a.frontlab"
    session = begin("bnh", "dms", max_evals=200, save_to=path)
    session.step()
    follower = Follower(path)
    for _ in range(20):
        session.step()
        session.save()
    assert follower.poll() and not follower.run.finished
    assert_same_run(follower.run, session.run)
    with pytest.raises(FrontlabError, match="still running"):
        resume(path, save_to=path)

    copy = tmp_path / "b.frontlab"
    copy.write_bytes(path.read_bytes())
    journal_path(copy).write_bytes(journal_path(path).read_bytes()[:-5])
    assert (load(copy).status, len(load(copy).steps)) == ("crashed", 20)

    session.complete()
    assert follower.poll() and follower.run.status == "budget"
    assert not journal_path(path).exists()


def test_a_run_is_saved_under_any_name_but_a_tables(tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    run = solve("bk1", "dms", max_evals=5)
    run.save("~/plain")
    assert_same_run(load("~/plain"), run)
    with pytest.raises(FrontlabError, match=r"front\.frontlab.*to_csv"):
        run.save(tmp_path / "front.csv")
    with pytest.raises(FrontlabError, match="path of a run file, not None"):
        resume(None)
    assert [path.name for path in tmp_path.iterdir()] == ["plain"]
