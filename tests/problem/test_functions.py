import pickle
import subprocess
import sys

import numpy as np
import pytest

from frontlab import FrontlabError, Problem, get_problem
from frontlab.problem import as_problem
from frontlab.problem.model import DefinitionError
from tests.problem.helpers import inside


def line(x):
    return x[0], 1 - x[0] + x[1]


def test_nothing_is_evaluated_until_it_must_be():
    calls = []
    problem = Problem(lambda x: calls.append(x) or line(x), [0, 2], [1, 5], maximize=[1])
    assert repr(problem) == "<Problem problem: 2 variables>" and not problem.outline.objectives
    assert not calls
    assert problem.maximize.tolist() == [False, True] and problem.n_objectives == 2
    assert len(calls) == 1


def test_names_units_constraints_and_equalities():
    problem = Problem(
        line,
        0,
        [None, 5.5],
        constraints=lambda x: x[0] - 1,
        equalities=lambda x: [x[1] - 3],
        equality_tolerance=0.5,
        integer=["teeth"],
        maximize="gain",
        variable_names=["width", "teeth"],
        objective_names=["cost", "gain"],
        units={"width": "m", "cost": "€"},
    )
    f, g = problem.evaluate([[3, 1], [0, 3]])
    assert f.tolist() == [[3, -1], [0, 4]] and g.tolist() == [[2, 1.5], [-1, -0.5]]
    assert problem.upper.tolist() == [np.inf, 5] and problem.maximize.tolist() == [False, True]
    assert [item.name for item in problem.outline.constraints] == ["g1", "h1"]
    assert problem.outline.objectives[0].unit == "€"


@pytest.mark.parametrize("shape", [np.column_stack, tuple, list, np.array])
@pytest.mark.parametrize("count", [0, 1, 2, 3, 5])
def test_vectorized_functions(shape, count):
    problem = Problem(
        lambda x: shape(line(x.T)), [0, 0], 1, constraints=lambda x: x[:, 1], vectorized=True
    )
    points = inside(problem, count)
    f, g = problem.evaluate(points)
    np.testing.assert_array_equal(f, np.column_stack(line(points.T)))
    np.testing.assert_array_equal(g, points[:, 1:])


@pytest.mark.parametrize("by_row", [True, False])
def test_as_many_points_as_values_are_not_transposed(by_row):
    seen = []

    def three(x):
        seen.extend(x.tolist())
        columns = [x[:, 0], 2 * x[:, 1], x[:, 0] + 10]
        return tuple(zip(*columns, strict=True)) if by_row else columns

    problem = Problem(three, [0, 0], 9, constraints=lambda x: (x - 1).T, vectorized=True)
    points = [[1, 2], [3, 4], [5, 6]]
    for _ in ("before the counts are known", "after"):
        f, g = problem.evaluate(points)
        assert f.tolist() == [[1, 4, 11], [3, 8, 13], [5, 12, 15]]
        assert g.tolist() == [[0, 1], [2, 3], [4, 5]]
    assert seen == points * 2


def test_values_may_come_as_a_generator_or_as_numbers_and_vectors():
    problem = Problem(lambda x: (v for v in x), [0, 0], 9, constraints=lambda x: [x[0], x - 1])
    f, g = problem.evaluate([3, 5])
    assert f.tolist() == [3, 5] and g.tolist() == [3, 2, 4]


def test_a_jacobian_may_be_sparse_or_flat():
    from scipy.sparse import csr_array

    for jacobian in (lambda x: [1, -1], lambda x: csr_array([[1], [-1]])):
        problem = Problem(lambda x: [x[0], -x[0]], [0], [1], jacobian=jacobian)
        assert problem.model.jacobian(np.zeros(1))[0].tolist() == [[1], [-1]]


def test_the_largest_float_is_no_bound():
    problem = Problem(line, [-sys.float_info.max, 0], [sys.float_info.max, 1e308])
    assert problem.lower.tolist() == [-np.inf, 0] and problem.upper.tolist() == [np.inf] * 2


def test_a_function_cannot_change_the_point_or_earlier_values():
    buffer = np.zeros(2)

    def careless(x):
        buffer[:] = x
        x[:] = 0
        return buffer

    points = np.array([[1.0, 2], [3, 4]])
    f, g = Problem(careless, [0, 0], 5, constraints=lambda x: x).model.batch(points)
    assert f.tolist() == g.tolist() == points.tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"lower": [0, 2]}, "x2 are reversed"),
        ({"lower": [0, 0, 0]}, "lower has 3 values and upper has 2"),
        ({"lower": 0, "upper": 1}, "one value for each variable"),
        ({"lower": ["a", 0]}, "lower must be numbers"),
        ({"lower": [np.nan, 0]}, "allow no number"),
        ({"lower": [0.2, 0], "upper": [0.8, 1], "integer": [0]}, "No integer"),
        ({"integer": [2]}, "numbered from 0 to 1"),
        ({"integer": ["X1"]}, "Did you mean 'x1'"),
        ({"objectives": [line, line]}, "one function"),
        ({"start": [0, 7]}, "start of x2"),
        ({"variable_names": ["a", "a"]}, "used twice"),
        ({"objective_names": ["cost", "mass"], "units": {"mas": "kg"}}, "Did you mean 'mass'"),
        ({"equality_tolerance": -1}, "from 0 up"),
    ],
)
def test_a_bad_declaration_is_named(changes, message):
    with pytest.raises(FrontlabError, match=message):
        Problem(**{"objectives": line, "lower": [0, 0], "upper": [1, 1]} | changes)


@pytest.mark.parametrize(
    ("function", "options", "message"),
    [
        (lambda x: x[0], {}, "at least two objectives"),
        (lambda x: [0] * int(2 + x[0]), {}, "returned 3 values where 2"),
        (line, {"objective_names": ["a", "b", "c"]}, "returned 2 values where 3"),
        (line, {"maximize": [2]}, "numbered from 0 to 1"),
        (lambda x: [1, 2, 3], {"vectorized": True}, r"shape \(3,\) for 2 points"),
        (line, {"constraints": lambda x: x[0] <= 0.5}, "True or False"),
    ],
)
def test_the_wrong_number_of_values_is_named(function, options, message):
    with pytest.raises(DefinitionError, match=message):
        Problem(function, [0, 0], [1, 1], **options).evaluate([[0, 0], [1, 1], [0, 1]])


@pytest.mark.parametrize("returned", [np.nan, None, "error", [1j, 2]])
def test_a_failure_teaches_nothing_about_the_counts(returned):
    problem = Problem(lambda x: line(x) if x[0] else returned, [0, 0], [1, 1])
    with pytest.raises(ValueError, match="returned"):
        problem.evaluate([0, 0])
    assert problem.evaluate([1, 1])[0].tolist() == [1, 1]


def test_jacobians_are_used_only_when_complete():
    options = {"jacobian": lambda x: [[1, 0], [-1, 1]], "constraints": lambda x: x[0]}
    assert not Problem(line, [0, 0], 1, **options).model.has_jacobian
    model = Problem(line, [0, 0], 1, constraint_jacobian=lambda x: [1, 0], **options).model
    assert model.has_jacobian
    assert np.vstack(model.jacobian(np.zeros(2))).tolist() == [[1, 0], [-1, 1], [1, 0]]


def test_pymoo_problems_as_they_are():
    from pymoo.core.problem import ElementwiseProblem
    from pymoo.core.variable import Integer, Real
    from pymoo.problems import get_problem as pymoo_problem

    theirs = pymoo_problem("osy")
    points = inside(as_problem(theirs), 4)
    ours = as_problem(theirs).evaluate(points)
    np.testing.assert_array_equal(np.hstack(ours), np.hstack(theirs.evaluate(points)))

    class Mixed(ElementwiseProblem):
        def _evaluate(self, x, out):
            out["F"], out["H"] = [x["size"], [5, 6, 7][x["kind"]]], [x["size"] - 2]

    kinds = {"size": Real(bounds=(0, 1)), "kind": Integer(bounds=(0, 2))}
    mixed = as_problem(Mixed(vars=kinds, n_obj=2, n_eq_constr=1))
    assert mixed.integer.tolist() == [False, True]
    np.testing.assert_allclose(np.hstack(mixed.evaluate([0.5, 2])), [0.5, 7, 1.4999])
    with pytest.raises(DefinitionError):
        as_problem(Mixed(vars=kinds, n_obj=3, n_eq_constr=1)).evaluate([0.5, 2])


FILE = '''"""Beam.

Bends."""
import frontlab
from beam_constants import SHIFT

def problem(n=3, load=1.5):
    return frontlab.Problem(lambda x: [load * x.sum(), SHIFT - x[0]], [0] * n, 1)
'''


def test_a_python_file_takes_parameters_and_variants_and_travels(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "beam.py").write_text(FILE, encoding="utf-16")
    (tmp_path / "beam_constants.py").write_text("SHIFT = 10")
    problem = get_problem(f"{tmp_path / 'beam.py'}-c6@4", load=2)
    assert (problem.name, problem.outline.title) == ("beam-c6@4,load=2", "Beam")
    assert problem.recipe is None and not problem.outline.objectives
    script = "import pickle, sys; print(pickle.load(sys.stdin.buffer).evaluate([1] * 4))"
    printed = subprocess.check_output([sys.executable, "-c", script], input=pickle.dumps(problem))
    assert printed.decode().strip() == "(array([8., 9.]), array([1.]))"
    assert problem.n_objectives == 2 and len(problem.outline.constraints) == 1


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("a = 1\nb = 1/0", "sim.py, line 2: ZeroDivisionError"),
        ("a = 1\nb = (", "sim.py, line 2: SyntaxError"),
        ("raise SystemExit(3)", "sim.py, line 1: SystemExit"),
        ("a = 1", "must say which problem"),
        ("def problem(): pass", "did not return a Problem"),
    ],
)
def test_a_faulty_python_file_is_one_line(source, message, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "sim.py").write_text(source)
    with pytest.raises(FrontlabError, match=message):
        get_problem(tmp_path / "sim.py")
