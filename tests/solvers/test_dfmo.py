"""DFMO and DFMOINT: steps worked out by hand, the penalty, known fronts and enumeration."""

from itertools import product

import numpy as np
import pytest

from frontlab import FrontlabError, Problem, get_problem, solve
from frontlab.engine import NondominatedList
from frontlab.metrics import clean, hypervolume
from frontlab.solvers import get_solver
from frontlab.solvers.parts.directions import completed_basis
from frontlab.solvers.parts.gaps import crowding_distances, least_crowded_first

PAPER = {"scaling": "none", "directions": "coordinate", "sweep": "plain"}


def parabolas(a, b, upper=10, **more):
    return Problem(
        lambda x: [np.sum((x - a) ** 2), np.sum((x - b) ** 2)], 0 * np.r_[a], upper, **more
    )


def where(run, ids):
    return run.log["x"][ids].squeeze(axis=1).tolist()


def steps_of(run, *moves):
    words = run.record.progress.words
    return [run.step(i) for i, move in enumerate(run.steps["move"]) if words[move] in moves]


def test_expansion_keeps_the_points_that_the_next_does_not_outdo():
    # α = 1 from x = 1 gives F = (4, 36), (0, 16), (16, 0) at 3, 5, 9. Then 17 is clipped to 10.
    run = solve(parabolas(5, 9), "dfmo", start=[[1]], max_evals=20, **PAPER)
    step = run.step(1)
    assert where(run, step.trials) == [2, 3, 5, 9, 10]
    assert where(run, step.entered) == [5, 9]
    assert where(run, step.evicted) == [1]
    assert step.scalars["longest"] == 8
    # Each new point goes on with the step that found it.
    assert [run.step(i).scalars["alpha"] for i in (2, 3)] == [4, 8]


def test_the_negative_direction_is_tried_only_after_a_failure():
    run = solve(parabolas(2, 2), "dfmo", start=[[4]], max_evals=20, **PAPER)
    assert where(run, run.step(1).trials) == [5, 3, 2, 0]
    assert where(run, run.step(1).entered) == [2]


def test_expansion_stops_at_the_bound():
    run = solve(parabolas(20, 30), "dfmo", start=[[7]], max_evals=20, **PAPER)
    assert where(run, run.step(1).trials) == [8, 9, 10]
    assert where(run, run.list.ids) == [10]


def test_failures_shrink_the_step_down_to_the_tolerance():
    run = solve(parabolas(5, 5), "dfmo", theta=0.25, alpha_min=0.01, **PAPER)
    assert run.trace("alpha")[1].tolist() == [1, 1 / 4, 1 / 16, 1 / 64]
    assert (run.status, run.evaluations) == ("converged", 9)


@pytest.mark.parametrize(("gamma", "move"), [(0.024, "axes"), (0.026, "axes-fail")])
def test_a_trial_needs_a_gain_of_gamma_alpha_squared(gamma, move):
    # α = 2 gains 0.1 in the first objective.
    problem = Problem(lambda x: [-0.05 * x[0], abs(x[0] - 10)], [0], [20])
    assert solve(problem, "dfmo", gamma=gamma, max_evals=9, **PAPER).step(1).move == move


def test_only_the_selective_sweep_follows_an_improvement():
    problem, settings = parabolas([3, 3], [3, 3], [10, 10]), PAPER | {"start": [[1, 1]]}
    plain = solve(problem, "dfmo", max_evals=20, **settings)
    assert plain.log["x"][plain.list_ids(1)].tolist() == [[3, 1]]
    selective = solve(problem, "dfmo", max_evals=20, **settings | {"sweep": "selective"})
    assert selective.log["x"][selective.list_ids(1)].tolist() == [[3, 3]]


def test_a_plain_sweep_visits_every_point_and_a_selective_one_the_least_crowded():
    start = np.linspace(0, 10, 41)[:, None] ** 2 / 10
    problem, settings = parabolas(0, 10), PAPER | {"start": start, "max_evals": 400}
    assert set(solve(problem, "dfmo", **settings).steps["centre"][1:42]) == set(range(41))
    centres = solve(problem, "dfmo", **settings | {"sweep": "selective"}).steps["centre"]
    assert centres[1:3].tolist() == [0, 40]
    assert 1 not in centres[:42]


def test_dense_directions_pass_a_kink_that_stops_the_axes():
    def valley(x):
        return 3 * abs(x[0] - x[1]) + x.sum() + np.array([0, 1])

    problem = Problem(valley, [0, 0], [1, 1], start=[0.5, 0.5])
    best = {
        directions: solve(
            problem, "dfmo", start="centroid", directions=directions, max_evals=400
        ).front.f.min()
        for directions in ("coordinate", "dense", "both")
    }
    assert best["coordinate"] == 1
    assert max(best["dense"], best["both"]) < 0.99


def test_automatic_epsilon_depends_on_the_violation_at_the_start():
    problem = parabolas(1, 2, constraints=lambda x: [x[0] - 9, x[0] - 4.5, x[0] - 3])
    run = solve(problem, "dfmo", max_evals=9)
    assert run.penalty_at(0).weights.tolist() == [1000, 1000, 10]
    assert run.penalized(np.array([0]), 0).tolist() == [[16 + 500 + 20, 9 + 500 + 20]]
    given = solve(problem, "dfmo", epsilon=[1, 0.5, 0.25], max_evals=9)
    assert given.penalty_at(0).weights.tolist() == [1, 2, 4]
    with pytest.raises(FrontlabError, match="2 values"):
        solve(problem, "dfmo", epsilon=[1, 2])


@pytest.mark.parametrize("solver", ["dfmo", "dfmoint"])
@pytest.mark.parametrize(
    ("schedule", "second"), [("geometric", 10 * 0.5**2), ("harmonic", 10 / 3**2)]
)
def test_a_schedule_rescues_a_penalty_that_is_too_weak(solver, schedule, second):
    # The penalty is exact only once 1/ε exceeds the slope at x = 6, which is 8 or more.
    problem = parabolas(1, 2, constraints=lambda x: [6 - x[0]])
    weak = solve(problem, solver, epsilon=10, max_evals=300)
    assert weak.trace("feasible_share")[1][-1] == 0

    run = solve(problem, solver, epsilon=10, epsilon_schedule=schedule, max_evals=300)
    assert run.list.x.max() == pytest.approx(6, abs=1e-3)
    assert run.trace("feasible_share")[1][-1] > 0
    updates = steps_of(run, "tighten")
    epsilons = [step.scalars["epsilon"] for step in updates]
    assert epsilons[1] == pytest.approx(second)
    assert not any(len(step.trials) for step in updates)
    preview = get_solver(solver)(epsilon=10, epsilon_schedule=schedule).preview()
    assert epsilons == pytest.approx(preview.values[1 : len(epsilons) + 1])


@pytest.mark.parametrize("name", ["zdt1@10", "zdt3@10", "fonseca", "bnh"])
def test_reaches_known_fronts(name):
    problem = get_problem(name)
    true = problem.true_front(500)
    ref = true.max(axis=0) + 0.1 * np.ptp(true, axis=0)
    found = solve(problem, "dfmo", max_evals=3000).front.f
    assert hypervolume(found, ref) > 0.98 * hypervolume(true, ref)


def test_dfmoint_without_integers_is_dfmo():
    a, b = (solve("zdt1@4", solver, max_evals=400) for solver in ("dfmo", "dfmoint"))
    assert np.array_equal(a.log["x"], b.log["x"])


def test_whole_steps_double_up_to_the_bound_and_halve_on_failure():
    run = solve(parabolas(27, 40, 30, integer=[0]), "dfmoint", start=[[10]], **PAPER)
    assert where(run, run.step(1).trials) == [13, 16, 22, 30]
    assert where(run, run.step(1).entered) == [30]
    # From the bound only −e₁ is left, with the first step 3: 27 is new, and 24 is dominated.
    assert where(run, run.step(2).trials) == [27, 24]
    assert sorted(where(run, run.list.ids)) == [27, 28, 29, 30]

    stuck = solve(parabolas(25, 25, 50, integer=[0]), "dfmoint", **PAPER)
    assert stuck.trace("whole_step")[1].tolist() == [5, 2, 1]
    assert [stuck.step(i).move for i in (1, 2, 3)] == ["halve", "halve", "settle"]


def test_xi_shrinks_until_a_small_gain_counts():
    problem = Problem(lambda x: [-3e-4 * x[0], x[0]], [0], [1], integer=[0])
    run = solve(problem, "dfmoint", start=[[0]])
    assert run.trace("xi")[1][:3].tolist() == [1e-3, 5e-4, 2.5e-4]
    assert where(run, run.step(3).entered) == [1]


def test_new_directions_are_primitive_and_pass_where_the_axes_cannot():
    def ridge(x):
        return 50 * abs(x[0] - 2 * x[1]) + x[0] + np.array([0, 1])

    problem = Problem(ridge, [0, 0], [8, 8], integer=[0, 1])
    run = solve(problem, "dfmoint", start=[[8, 4]])
    assert run.front.x.tolist() == [[0, 0]]
    first = steps_of(run, "whole")[0]
    assert first.number > steps_of(run, "enrich")[0].number
    assert first.direction.tolist() == [-2, -1]


@pytest.mark.parametrize("sweep", ["selective", "plain"])
@pytest.mark.parametrize("seed", range(3))
def test_dfmoint_finds_the_enumerated_front(seed, sweep):
    rng = np.random.default_rng(seed)
    mixing, targets = rng.normal(size=(2, 3, 3)), rng.uniform(0, 6, (2, 3))

    def objectives(x):
        return [np.sum((a @ (x - target)) ** 2) for a, target in zip(mixing, targets, strict=True)]

    problem = Problem(
        objectives, [0] * 3, [6] * 3, integer=[0, 1, 2], constraints=lambda x: [x.sum() - 9]
    )
    lattice = np.array([x for x in product(range(7), repeat=3) if sum(x) <= 9])
    expected = clean(problem.evaluate(lattice)[0])
    run = solve(problem, "dfmoint", sweep=sweep)
    assert run.status == "converged"
    assert sorted(run.list.f.tolist()) == sorted(expected.tolist())


@pytest.mark.parametrize("direction", [[1, 0, 0], [-1, 0, 0], [0, 0.6, -0.8], [-0.48, 0.6, 0.64]])
def test_completed_basis_is_orthonormal_and_begins_with_the_direction(direction):
    basis = completed_basis(np.array(direction, float))
    assert basis @ basis.T == pytest.approx(np.eye(3))
    assert abs(basis[0] @ direction) == pytest.approx(1)


def test_crowding_by_hand():
    values = np.array([[0, 20], [1, 12], [4, 10], [10, 0]], float)
    assert crowding_distances(values) == pytest.approx([np.inf, 0.4 + 0.5, 0.9 + 0.6, np.inf])
    members = NondominatedList(2)
    members.reset(np.arange(4), values)
    assert least_crowded_first(members).tolist() == [0, 3, 2, 1]


def test_dfmoint_ends_on_binary_variables_without_trying_every_direction():
    weights = np.arange(1.0, 13)
    problem = Problem(lambda x: weights @ x + np.arange(2), [0] * 12, [1] * 12, integer=range(12))
    run = solve(problem, "dfmoint")
    assert (run.status, run.front.x.sum()) == ("converged", 0)
    assert run.trace("total")[1][-1] < 5000


def test_a_schedule_ends_when_no_point_is_feasible():
    problem = parabolas(1, 1, 2, integer=[0], constraints=lambda x: [1.0])
    run = solve(problem, "dfmoint", epsilon_schedule="harmonic")
    assert run.stop_reason.startswith("Converged: no step")
    assert run.trace("epsilon")[1][-1] == pytest.approx(0.1 / 1001**2)


def test_refuses_a_first_step_below_the_tolerance():
    with pytest.raises(FrontlabError, match="larger than alpha_min"):
        solve("zdt1", "dfmo", first_step=1e-10)


def test_the_lists_kept_orders_equal_fresh_sorts():
    rng, members = np.random.default_rng(0), NondominatedList(3)
    for point in rng.permutation(300).tolist():
        a, b, slack = rng.integers(0, [8, 8, 4])
        members.insert(point, np.array([a, b, slack - a - b], float))
        if point % 3 == 0:
            fresh = np.argsort(members.values.T, kind="stable")
            assert np.array_equal(members.orders(), fresh)
