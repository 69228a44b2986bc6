import json

import numpy as np

from frontlab.problem import from_text


def formula_problem(formula, let="", size=5):
    """The formula's value is the problem's objectives, but for the last two."""
    return from_text(
        f"[variables]\nx = {{ size = {size}, lower = -5, upper = 5 }}\n[let]\n{let}\n"
        f"[objectives]\nvalue = {json.dumps(formula, ensure_ascii=False)}\npad = '[0, 0]'"
    )


def inside(problem, count, seed=0):
    shares = np.random.default_rng(seed).uniform(0.02, 0.98, (count, problem.n_variables))
    return problem.lower + shares * (problem.upper - problem.lower)


def assert_jacobian_matches_differences(problem, x):
    exact = np.vstack(problem.model.jacobian(x))
    steps = np.diag(1e-7 * (problem.upper - problem.lower))
    up, down = (np.hstack(problem.model.batch(x + side * steps)) for side in (1, -1))
    central = ((up - down) / (2 * steps.diagonal()[:, None])).T
    rounding = 1e-14 * np.abs(up).max(axis=0)[:, None] / steps.diagonal()
    allowed = 1e-5 * np.abs(central) + rounding + 1e-7
    assert (np.abs(exact - central) <= allowed).all(), (problem.name, exact, central)


def assert_rows_do_not_depend_on_the_batch(problem, points):
    whole = np.hstack(problem.model.batch(points))
    singly = [np.concatenate(problem.model.point(x)) for x in points]
    np.testing.assert_array_equal(singly, whole, err_msg=problem.name)
    part = np.hstack(problem.model.batch(np.asfortranarray(points[3:10])))
    np.testing.assert_array_equal(part, whole[3:10], err_msg=problem.name)
