import pytest

from frontlab import FrontlabError, solve, solver_names
from frontlab.solvers import registry

PLUG_IN = """
from frontlab.solvers.dms import Dms

class Mine(Dms):
    key = "mine"
"""


@pytest.fixture
def installed(tmp_path, monkeypatch):
    (tmp_path / "my_solvers.py").write_text(PLUG_IN)
    (info := tmp_path / "my_solvers-1.0.dist-info").mkdir()
    (info / "METADATA").write_text("Name: my-solvers\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text(
        "[frontlab.solvers]\nmine = my_solvers:Mine\nbroken = my_solvers:Missing\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    registry.cache_clear()
    yield
    registry.cache_clear()


def test_an_entry_point_adds_a_solver_and_a_broken_one_only_warns(installed):
    with pytest.warns(UserWarning, match="broken"):
        assert "mine" in solver_names()
    assert solve("bk1", "mine", max_evals=20).solver == "mine"


def test_auto_is_the_default_and_comes_first():
    assert solver_names()[0] == solve("bk1", max_evals=5).solver == "auto"


def test_a_refusal_gives_the_reason_and_a_solver_that_fits():
    with pytest.raises(FrontlabError, match=r"moif cannot take .* integer variables\. Try auto"):
        solve("uf1-int@10", "moif")
