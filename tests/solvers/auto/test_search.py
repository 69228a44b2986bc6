"""`auto` on problems that each need one of its moves, and on awkward ones."""

import moocore
import numpy as np
import pytest

import frontlab
from frontlab import Problem
from frontlab.solvers.auto import Auto, scene


def solve(function, lower, upper, budget=2000, seed=0, **more):
    problem = Problem(function, list(lower), list(upper), vectorized=True, **more)
    return frontlab.solve(problem, max_evals=budget, seed=seed)


def volume(run, ref=1.1):
    return moocore.hypervolume(run.front.f, ref=ref)


def bowls(x, first=0.2, second=0.4):
    return np.c_[((x - first) ** 2).sum(axis=1), ((x - second) ** 2).sum(axis=1)]


def line_plus(distance):
    """Objectives with the front f₁ + f₂ = 1, reached where the distance is 0."""
    return lambda x: np.c_[x[:, 0], 1 - x[:, 0]] + distance(x)[:, None]


LINE = 1.1**2 - 0.5


def median_share(function, n, budget):
    return (
        np.median([volume(solve(function, [0] * n, [1] * n, budget, s)) for s in range(3)]) / LINE
    )


def test_is_the_default_and_first_in_the_list():
    assert solve(bowls, [0], [1], budget=5).solver == "auto" == frontlab.solver_names()[0]


def test_follows_a_winding_pareto_set():
    def distance(x):
        return ((x[:, 1:] - 0.5 - 0.3 * np.sin(7 * x[:, :1] + np.arange(11))) ** 2).sum(axis=1)

    assert median_share(line_plus(distance), 12, 1500) > 0.97


def test_crosses_ripples_to_an_optimum_off_the_centre():
    def distance(x):
        y = x[:, 1:] - [0.23, 0.71, 0.36, 0.87, 0.62]
        return (20 * y**2 + 1 - np.cos(50 * y)).sum(axis=1)

    assert median_share(line_plus(distance), 6, 3000) > 0.97


def test_descends_a_narrow_slanted_valley():
    shape = np.linalg.qr(np.random.default_rng(1).standard_normal((8, 8)))[0] * np.geomspace(
        1, 30, 8
    )
    run = solve(lambda x: bowls((x - 0.37) @ shape, 0, np.eye(8)[0] / 4), [0] * 8, [1] * 8)
    # On the front, the distances to the two centres add up to the distance between them.
    assert np.median(np.sqrt(run.front.f).sum(axis=1)) < 0.25 * 1.02


def test_fills_a_front_on_curved_equalities():
    def equalities(x):
        return np.c_[(x**2).sum(axis=1) - 1, x[:, 2] - x[:, 3] ** 2]

    run = solve(lambda x: x[:, :2], [-2] * 5, [2] * 5, equalities=equalities)
    assert len(run.front) > 100
    assert volume(run, ref=0) > 0.98 * np.pi / 4


@pytest.mark.parametrize(
    ("lower", "upper", "units", "offset"),
    [(None, None, 1, 3000), (0, 1e8, 1, 0), (0, 1, [1e-200, 1e200], 0)],
    ids=["far outside the first sample", "a speck in the box", "objectives of unlike sizes"],
)
def test_awkward_scales(lower, upper, units, offset):
    run = solve(lambda x: bowls(x - offset) * units, [lower] * 4, [upper] * 4, 1500)
    f = run.front.f / units
    assert f.min(axis=0).max() < 1e-3
    assert f.sum(axis=1).min() == pytest.approx(0.08, rel=0.01)


def test_an_enormous_penalty_value_is_just_a_bad_value():
    run = solve(lambda x: np.where(x[:, :1] > 0.45, 1e308, bowls(x)), [0] * 4, [1] * 4, 1000)
    assert run.front.f.sum(axis=1).min() == pytest.approx(0.08, rel=0.01)


def test_objectives_without_a_floor_use_up_the_budget():
    run = solve(lambda x: np.c_[x[:, 0], x[:, 1] ** 3, x[:, 2] - x[:, 0]], [None] * 3, [None] * 3)
    assert run.status == "budget"


def test_hundreds_of_variables():
    run = solve(bowls, [0] * 200, [1] * 200, 3000)
    assert run.front.f.sum(axis=1).min() == pytest.approx(4, rel=0.01)


def test_ten_objectives_keep_the_list_short_and_the_front_whole(monkeypatch):
    monkeypatch.setattr(scene, "LONGEST_LIST", 600)
    centres = 0.2 + np.eye(10) / 2
    run = solve(lambda x: ((x[:, None] - centres) ** 2).sum(axis=2), [0] * 10, [1] * 10, 2500)
    assert len(run.list) <= 600 < len(run.front)
    assert run.front.f.sum(axis=1).min() == pytest.approx(2.25, rel=0.05)


def test_a_small_lattice_gives_the_exact_front():
    def objectives(x):
        return np.c_[x @ np.arange(1, 9), -x @ np.sqrt(np.arange(2, 10))]

    run = solve(objectives, [0] * 8, [1] * 8, integer=range(8))
    everything = objectives((np.arange(256)[:, None] >> np.arange(8)) % 2)
    assert (run.status, run.evaluations) == ("converged", 256)
    assert len(run.front) == len(moocore.filter_dominated(everything))


def test_unbounded_integers_never_run_out():
    run = solve(lambda x: bowls(x, 42, 44), [None], [None], 200, integer=[0])
    assert run.status == "budget"
    assert sorted(run.front.x[:, 0]) == [42, 43, 44]


def test_a_knapsack_comes_close_to_its_exact_front():
    worth_a, worth_b, weight = np.random.default_rng(2).uniform(1, 10, (3, 16))
    choices = (np.arange(2**16)[:, None] >> np.arange(16)) % 2
    worth = -np.c_[worth_a, worth_b]
    run = solve(
        lambda x: x @ worth,
        [0] * 16,
        [1] * 16,
        integer=range(16),
        constraints=lambda x: (x @ weight - 40)[:, None],
    )
    exact = moocore.hypervolume(choices[choices @ weight <= 40] @ worth, ref=0)
    assert volume(run, ref=0) > 0.99 * exact


def test_never_asks_for_the_problems_own_derivatives():
    assert not len(frontlab.solve("zdt1@5", max_evals=500).record["jacobians"])


def test_every_move_takes_steps_and_explains_them():
    runs = [
        frontlab.solve("zdt1-c4@5", max_evals=2500),
        frontlab.solve("zdt4@5", max_evals=1000),
        solve(bowls, [0, 0], [9, 9], integer=[0, 1]),
    ]
    steps = [run.step(number) for run in runs for number in range(len(run.steps))]
    captions = {
        step.move: Auto.moves[step.move].explain(step) for step in steps if step.move in Auto.moves
    }
    assert captions.keys() == Auto.moves.keys()
