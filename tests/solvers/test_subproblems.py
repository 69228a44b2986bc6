import numpy as np
import pytest
from scipy.optimize import linprog, minimize

from frontlab.solvers.parts import subproblems
from frontlab.solvers.parts.sqp import damped_bfgs, sqp_step
from frontlab.solvers.parts.subproblems import linear_descent, quadratic_step, steepest_descent

SHAPES = [(1, 4), (2, 1), (2, 9), (3, 2), (3, 9), (5, 9)]
BOX = -np.ones(2), np.ones(2)


def cases(m, n, count=12):
    """Random Jacobians, every third with ties and zeros, at points that are often on a bound."""
    rng = np.random.default_rng(100 * m + n)
    for case in range(count):
        jacobian = rng.normal(size=(m, n))
        x = np.clip(rng.uniform(-0.2, 1.2, n), 0, 1)
        yield np.round(jacobian) if case % 3 == 0 else jacobian, -x, 1 - x


def by_linprog(jacobian, lower, upper):
    m, n = jacobian.shape
    bounds = [*zip(lower, upper, strict=True), (None, None)]
    return linprog(np.eye(n + 1)[n], np.c_[jacobian, -np.ones(m)], np.zeros(m), bounds=bounds).fun


def by_slsqp(objective, slack, lower, upper):
    return minimize(
        objective,
        np.zeros(len(lower)),
        method="SLSQP",
        bounds=list(zip(lower, upper, strict=True)),
        constraints={"type": "ineq", "fun": slack},
        tol=1e-13,
    )


def steepest_by_slsqp(jacobian, lower, upper):
    return by_slsqp(
        lambda z: z[-1] + z[:-1] @ z[:-1] / 2,
        lambda z: z[-1] - jacobian @ z[:-1],
        [*lower, None],
        [*upper, None],
    )


def test_by_hand():
    jacobian = np.array([[2.0, 0.0], [-1.0, 1.0]])
    theta, v = linear_descent(jacobian, *BOX)
    assert (theta, *v) == pytest.approx((-2 / 3, -1 / 3, -1))
    # The segment between the gradients is nearest to 0 at (0.2, 0.6).
    theta, v = steepest_descent(jacobian, *BOX)
    assert (theta, *v) == pytest.approx((-0.2, -0.2, -0.6))


@pytest.mark.parametrize(("m", "n"), [*SHAPES, (3, 200)])
def test_linear_descent_equals_linprog(m, n):
    for jacobian, lower, upper in cases(m, n):
        theta, v = linear_descent(jacobian, lower, upper)
        assert ((lower <= v) & (v <= upper)).all()
        assert theta == (jacobian @ v).max()
        assert theta == pytest.approx(by_linprog(jacobian, lower, upper), abs=1e-7)


@pytest.mark.parametrize("bounded", [True, False])
@pytest.mark.parametrize(("m", "n"), SHAPES)
def test_steepest_descent_equals_a_general_solver(m, n, bounded):
    for jacobian, *box in cases(m, n, 9):
        lower, upper = box if bounded else (np.full(n, -np.inf), np.full(n, np.inf))
        theta, v = steepest_descent(jacobian, lower, upper)
        expected = steepest_by_slsqp(jacobian, lower, upper)
        assert theta == pytest.approx(expected.fun, abs=1e-7)
        assert v == pytest.approx(expected.x[:-1], abs=1e-4)


@pytest.mark.parametrize("m", [2, 3])
@pytest.mark.parametrize("size", [1e-12, 1e12])
def test_units_do_not_matter(m, size):
    units = 10.0 ** np.arange(-8, 10, 2)
    for jacobian, lower, upper in cases(m, 9):
        theta, _ = linear_descent(size * jacobian / units, lower * units, upper * units)
        assert theta / size == pytest.approx(linear_descent(jacobian, lower, upper)[0], abs=1e-7)
        theta, _ = steepest_descent(size * jacobian, size * lower, size * upper)
        expected, _ = steepest_descent(jacobian, lower, upper)
        assert theta / size**2 == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("solve", [linear_descent, steepest_descent])
@pytest.mark.parametrize("m", [2, 3])
def test_a_descent_is_found_however_unequal_the_gradients(solve, m):
    for jacobian, lower, upper in cases(m, 9):
        uneven = jacobian * np.array([1e20, 1e-3, 1e6])[:m, None]
        theta, v = solve(uneven, lower, upper)
        assert (theta < 0) == (by_linprog(jacobian, lower, upper) < -1e-9)
        assert theta == 0 or (uneven @ v < 0).all()


def test_there_is_an_answer_when_daqp_has_none(monkeypatch):
    monkeypatch.setattr(subproblems, "_minimax", lambda *problem: None)
    for jacobian, lower, upper in cases(3, 9, 5):
        expected = by_linprog(jacobian, lower, upper)
        assert linear_descent(jacobian, lower, upper)[0] == pytest.approx(expected, abs=1e-7)
        assert (steepest_descent(jacobian, lower, upper)[0] < 0) == (expected < -1e-9)


@pytest.mark.parametrize("solve", [linear_descent, steepest_descent])
@pytest.mark.parametrize("rows", [[[0, 0]], [[1, 2], [-2, -4]], [[1, 0], [0, 1], [-1, -1]]])
def test_a_stationary_point_has_no_direction(solve, rows):
    theta, v = solve(np.array(rows, float), *BOX)
    assert (theta, *v) == pytest.approx((0, 0, 0), abs=1e-9)


def test_quadratic_step_equals_a_general_solver():
    rng = np.random.default_rng(0)
    for rows, lower, upper in cases(3, 5):
        root, gradient, limits = rng.normal(size=(5, 5)), rng.normal(size=5), rng.random(3) / 9
        hessian, scales = root @ root.T + np.eye(5), np.array([1e-9, 1, 1e9])
        v, _ = quadratic_step(
            gradient, rows * scales[:, None], limits * scales, lower, upper, hessian
        )
        expected = by_slsqp(
            lambda z, g=gradient, h=hessian: g @ z + z @ h @ z / 2,
            lambda z, a=rows, b=limits: b - a @ z,
            lower,
            upper,
        )
        assert v == pytest.approx(expected.x, abs=1e-5)


def test_quadratic_step_gives_multipliers_and_sees_contradictions():
    gradient, rows = np.array([-1.0, 0.0]), np.array([[4.0, 0.0]])
    v, multipliers = quadratic_step(gradient, rows, np.array([1.0]), *BOX)
    assert (*v, *multipliers) == pytest.approx((0.25, 0, 0.75 / 4))
    assert quadratic_step(gradient, rows, np.array([-5.0]), *BOX) is None


def test_a_violation_beyond_reach_is_removed_in_part():
    step = sqp_step(np.zeros(2), np.array([1.6]), np.array([[1.0, 0.0]]), *BOX)
    assert step.v == pytest.approx([-0.8, 0])
    assert step.slope < 0


def test_bfgs_meets_the_secant_equation_and_stays_definite():
    step = np.array([1.0, 2.0])
    assert damped_bfgs(np.eye(2), step, np.array([3.0, 1.0])) @ step == pytest.approx([3, 1])
    assert np.linalg.eigvalsh(damped_bfgs(np.eye(2), step, -step)).min() > 0
