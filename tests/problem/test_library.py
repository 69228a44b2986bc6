import pickle
import random
from functools import cache

import moocore
import numpy as np
import pytest

from frontlab import FrontlabError, get_problem, problem_names
from frontlab.problem import Catalogue, Entry, collection, collection_names, from_text
from tests.problem.helpers import (
    assert_jacobian_matches_differences,
    assert_rows_do_not_depend_on_the_batch,
    inside,
)


@cache
def library():
    return [get_problem(name) for name in problem_names()]


def test_jacobians_match_central_differences():
    for problem in [*library(), get_problem("uf2-int-c1@10"), get_problem("wfg9@m=5")]:
        for x in inside(problem, 2):
            assert_jacobian_matches_differences(problem, x)


def test_a_row_has_the_same_bits_in_any_batch():
    for problem in [*library(), get_problem("uf3-int-c6@200"), get_problem("dtlz2@m=9")]:
        assert_rows_do_not_depend_on_the_batch(problem, inside(problem, 19))


def test_values_are_finite_at_the_corners():
    for problem in library():
        values = np.hstack(problem.evaluate([problem.lower, problem.upper]))
        assert np.isfinite(values).all(), problem.name


def test_entries_say_what_the_compiled_problems_do():
    for entry, problem in zip(Catalogue().entries(), library(), strict=True):
        assert entry == Entry.of(problem.name, "library", problem)
        assert entry.title and entry.description and entry.citation and len(entry.tags) > 1
        assert problem.about.benchmark == (entry.name not in collection("engineering"))


def test_an_editable_copy_has_the_same_values_and_no_true_front():
    for problem in library():
        copy = from_text(Catalogue().text(problem.name))
        points = inside(problem, 1)
        assert copy.outline.variables == problem.outline.variables
        np.testing.assert_array_equal(*(np.hstack(p.evaluate(points)) for p in (copy, problem)))
        assert copy.true_front() is None


def test_a_problem_survives_pickling_after_use():
    problem = get_problem("wfg4-int-c2@noise=0.1")
    points = inside(problem, 5)
    before = np.hstack(problem.evaluate(points))
    after = np.hstack(pickle.loads(pickle.dumps(problem)).evaluate(points))
    np.testing.assert_array_equal(after, before)


def test_collections_have_the_sizes_of_the_papers():
    sizes = {name: len(set(collection(name))) for name in collection_names()}
    assert sizes == {
        "dms": 100,
        "dms-constrained": 214,
        "uf-sizes": 100,
        "uf-integer": 50,
        "uf-integer-constrained": 300,
        "front-alamo": 96,
        "engineering": 11,
    }
    for name in collection_names():
        for member in collection(name)[::13]:
            assert get_problem(member).n_objectives >= 2
    with pytest.raises(FrontlabError, match="Did you mean 'engineering'"):
        collection("enginering")


def test_no_sampled_point_beats_a_true_front():
    known = [problem for problem in library() if problem.about.true_front]
    assert len(known) > 80
    for problem in known:
        front = problem.true_front(100)
        assert 20 < len(front) <= 100, problem.name
        assert moocore.is_nondominated(front).all()
        f, g = problem.evaluate(inside(problem, 3000))
        f = f[(g <= 0).all(axis=1)]
        margin = 1e-4 * np.ptp(front, axis=0)
        assert not (f[:, None] < front[::3] - margin).all(axis=2).any(), problem.name


def uf_set(name, head, n=30):
    """Points of the Pareto set, from the report of the competition."""
    j, x1 = np.arange(1, n + 1), head[:, :1]
    if head.shape[1] == 2:
        x = 2 * head[:, 1:] * np.sin(2 * np.pi * x1 + j * np.pi / n)
    elif name == "uf3":
        x = x1 ** (0.5 * (1 + 3 * (j - 2) / (n - 2)))
    else:
        x = np.sin(6 * np.pi * x1 + j * np.pi / n)
    x[:, : head.shape[1]] = head
    return x


@pytest.mark.parametrize("name", ["uf1", "uf3", "uf4", "uf5", "uf6", "uf7", "uf8", "uf9", "uf10"])
def test_uf_fronts_are_attained(name):
    problem = get_problem(name)
    if problem.n_objectives == 2:
        head = np.linspace(0, 1, 2001)[:, None] ** (5 if name == "uf7" else 1)
    else:
        head = np.mgrid[0:1:81j, 0:1:81j].reshape(2, -1).T
    f, _ = problem.evaluate(uf_set(name, head))
    assert moocore.igd(f, ref=problem.true_front(100)) < 0.01


@pytest.mark.parametrize("name", ["zdt1", "zdt2", "zdt3", "zdt4", "zdt6"])
def test_zdt_fronts_are_pymoos(name):
    from pymoo.problems import get_problem as pymoo_problem

    ours, theirs = get_problem(name).true_front(), pymoo_problem(name).pareto_front()
    assert moocore.igd(ours, ref=theirs) < 0.002
    assert moocore.igd(theirs, ref=ours) < 0.02


@pytest.mark.parametrize("name", ["dtlz1", "dtlz5", "dtlz7", "wfg1", "wfg3", "wfg6", "wfg9"])
@pytest.mark.parametrize("m", [2, 5])
def test_other_numbers_of_objectives_match_pymoo(name, m):
    from pymoo.problems import get_problem as pymoo_problem

    position = {"k": 8} if name.startswith("wfg") else {}
    ours = get_problem(name, n=14, m=m, **position)
    points = inside(ours, 5)
    theirs = pymoo_problem(name, n_var=14, n_obj=m, **position).evaluate(points)
    np.testing.assert_allclose(ours.evaluate(points)[0], theirs, rtol=1e-7)


def test_fronts_follow_the_number_of_objectives():
    np.testing.assert_allclose((get_problem("dtlz2@m=7").true_front(50) ** 2).sum(axis=1), 1)
    np.testing.assert_allclose(get_problem("dtlz1@m=4").true_front(50).sum(axis=1), 0.5)
    assert get_problem("wfg3@m=2").true_front() is not None
    assert get_problem("wfg3").true_front() is None


@pytest.mark.parametrize("name", ["lap1", "lap2@3"])
def test_the_lap_boxes_hold_the_feasible_set(name):
    problem = get_problem(name)
    x = 1.5 * inside(problem, 5000)
    feasible = x[(problem.evaluate(x)[1] <= 0).all(axis=1)]
    assert len(feasible) > 100 and (np.abs(feasible) <= problem.upper).all()
    assert not problem.start.any()


def test_linked_problems_mix_their_variables_with_fixed_data():
    a, x = np.arange(9.0).reshape(3, 3) / 10, np.array([0.1, 0.2, 0.3])
    y = a @ x**2
    g = 1 + 9 * (y[1:] ** 2).sum() / 2
    f, _ = get_problem("l3zdt2@3", A=a).evaluate(x)
    np.testing.assert_allclose(f, [y[0] ** 2, g * (1 - (y[0] ** 2 / g) ** 2)])
    first = get_problem("dpam1").evaluate(np.eye(10)[0])[0][0]
    assert first == 2 * random.Random(2006).random() - 1
