import numpy as np
import pytest

from frontlab import FrontlabError, Problem, get_problem
from frontlab.problem import narrowed, rebuild
from tests.problem.helpers import assert_jacobian_matches_differences, inside


@pytest.mark.parametrize(
    ("name", "settings", "canonical"),
    [
        ("uf1", {"n": 10, "integer": True, "family": 3}, "uf1-int-c3@10"),
        ("UF1-c3-int@10", {}, "uf1-int-c3@10"),
        ("zdt1@30", {"noise_seed": 4, "family": None}, "zdt1"),
        ("zdt1@5", {"n": np.int64(7)}, "zdt1@7"),
        ("dtlz2@14,m=5", {}, "dtlz2@m=5"),
        ("dtlz2", {"m": 5, "n": 12}, "dtlz2@12,m=5"),
        ("kursawe-dms-c2@3", {"noise": 1e-5}, "kursawe-dms-c2@noise=1e-05"),
    ],
)
def test_a_name_says_everything(name, settings, canonical):
    problem = get_problem(name, **settings)
    assert problem.name == canonical
    assert get_problem(canonical).recipe == problem.recipe
    assert rebuild(problem.recipe).outline == problem.outline


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("welded_beam", "Did you mean 'welded-beam'"),
        ("m-bnh1", "left out"),
        ("nowhere.toml", "Cannot read nowhere.toml"),
        ("zdt1@ten", "neither a size"),
        ("zdt1@1", "zdt1: n must be at least 2"),
        ("zdt1@2.5", "whole number"),
        ("zdt1@1000000000", "limit of 10,000"),
        ("zdt1@nois=1", "Did you mean 'noise'"),
        ("zdt1@noise=-1", "from 0 up"),
        ("zdt1-c7", "1 to 6"),
        ("zdt1-c1-c2", "twice"),
        ("bk1@3", "fixed at n = 2"),
        ("bk1-c1", "three or more variables"),
        ("wfg2@9", "one of 6, 8, 10"),
        ("wfg4@k=3", "one of 2, 4, 6"),
        ("dtlz2@3,m=4", "at least 4"),
    ],
)
def test_a_bad_name_is_explained(name, message):
    with pytest.raises(FrontlabError, match=message):
        get_problem(name)


def test_integers_stand_for_levels_of_the_box():
    mixed, plain = get_problem("zdt4-int-c4@5"), get_problem("zdt4-c4@5")
    assert mixed.integer.tolist() == [False, False, True, True, True]
    assert mixed.upper.tolist() == [1, 5, 100, 100, 100]
    coded, decoded = mixed.evaluate([0.5, 1, 0, 60, 100]), plain.evaluate([0.5, 1, -5, 1, 5])
    np.testing.assert_allclose(np.hstack(coded), np.hstack(decoded))
    assert mixed.true_front() is None and plain.true_front() is None


def test_a_family_follows_a_problems_own_constraints():
    x = np.ones(4)
    own, both = get_problem("welded-beam").evaluate(x)[1], get_problem("welded-beam-c4").evaluate(x)
    assert both[1].tolist() == [*own, 2, 2, 2]


def test_noise_has_the_papers_variance():
    clean, noisy = get_problem("bk1"), get_problem("bk1", noise=0.02)
    points = inside(clean, 4000)
    noise = noisy.evaluate(points)[0] - clean.evaluate(points)[0]
    np.testing.assert_allclose(np.cov(noise.T), 0.02 * 50 * np.eye(2), atol=0.07)
    assert np.abs(noise.mean(axis=0)).max() < 0.05
    np.testing.assert_array_equal(noisy.true_front(), clean.true_front())


def test_noise_depends_on_the_point_and_the_seeds_alone():
    noise = get_problem("mop3@noise=0.1").noise
    points = inside(noise.clean, 9)
    np.testing.assert_array_equal(noise.at(points)[4:5], noise.at(points[4:5]))
    assert (noise.at(points, seed=1) != noise.at(points)).all()
    assert (get_problem("mop3@noise=0.1,noise_seed=1").noise.at(points) != noise.at(points)).all()


def test_narrowing_tightens_bounds_and_limits_objectives():
    whole = get_problem("pressure-vessel-volume")
    narrow = narrowed(whole, {"shell": [10.5, None], "volume": [2e6, 3e6], "cost": [None, 9e4]})
    x = np.array([50.0, 40, 60, 100])
    (cost, volume), own = whole.evaluate(x)
    assert narrow.evaluate(x)[1].tolist() == [*own, cost - 9e4, 2e6 - volume, volume - 3e6]
    assert narrow.lower[0] == 11 and narrow.whole is whole
    assert rebuild(narrow.recipe).outline == narrow.outline
    assert narrowed(narrow, {}).outline == whole.outline
    assert_jacobian_matches_differences(narrow, x)
    with pytest.raises(FrontlabError, match="Did you mean 'cost'"):
        narrowed(whole, {"costs": [0, 1]})


def test_a_function_can_be_narrowed_before_it_has_been_called():
    narrow = narrowed(Problem(lambda x: [x[0], -x[0]], [0], [9]), {"f2": [None, -5]})
    assert narrow.model.constrained and narrow.evaluate([3])[1].tolist() == [2]
    assert narrow.outline.constraints[0].name == "f2 ≤ -5"
