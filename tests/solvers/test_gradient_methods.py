import numpy as np
import pytest

from frontlab import FrontlabError, Problem, get_problem, solve
from frontlab.metrics import hypervolume
from frontlab.problem import from_text
from frontlab.solvers import get_solver


def formulas(objectives, constraints=(), n=1, bounds=", lower = -10, upper = 10"):
    lines = ["[variables]", f"x = {{ size = {n}{bounds} }}", "[objectives]"]
    lines += [f'f{i} = {{ minimize = "{f}" }}' for i, f in enumerate(objectives, 1)]
    lines += ["[constraints]", *(f'g{i} = "{g}"' for i, g in enumerate(constraints, 1))]
    return from_text("\n".join(lines), "example")


def run_from(start, problem, solver, max_evals=400, **options):
    return solve(problem, solver, max_evals=max_evals, start=start, scaling="none", **options)


def steps(run, *moves):
    return [step for step in map(run.step, range(len(run.steps))) if step.move in moves]


def x1(run, ids):
    return run.log["x"][ids, 0].tolist()


def share_of_true_hypervolume(run, problem):
    true = problem.true_front(200)
    corner = true.max(axis=0) + 0.1 * np.ptp(true, axis=0)
    return hypervolume(run.front.f, ref=corner) / hypervolume(true, ref=corner)


PARABOLAS = formulas(["x1^2", "(x1 - 2)^2"])
# The Pareto set is x2 = 0 with 0 ≤ x1 ≤ 2; under the constraint it is x2 = 1.
BOWLS = ["x1^2 + 3*x2^2", "(x1 - 2)^2 + x2^2"]
ABOVE_ONE = formulas(BOWLS, ["x2 >= 1"], n=2)


def test_steepest_descent_by_hand():
    # At 5 the slopes are 10 and 6, so v = −6 and θ = −18. At −1, f2 is no lower; at 2 both are.
    run = run_from([5], PARABOLAS, "steepest-descent")
    step = run.step(1)
    assert step.scalars == pytest.approx({"theta": -18, "alpha": 0.5})
    assert (*step.gradients.ravel(), *step.direction) == pytest.approx((10, 6, -6))
    assert x1(run, step.trials) == pytest.approx([-1, 2])
    assert run.evaluations == 3 + 2, "three points and two Jacobians"
    assert "Pareto-stationary" in run.stop_reason


@pytest.mark.parametrize(("direction", "v", "theta"), [("linf", -1, -6), ("box", -15, -90)])
def test_linear_directions_by_hand(direction, v, theta):
    step = run_from([5], PARABOLAS, "steepest-descent", direction=direction).step(1)
    assert (*step.direction, step.scalars["theta"]) == pytest.approx((v, theta))


@pytest.mark.parametrize("direction", ["l2", "linf", "box"])
def test_steepest_descent_ends_on_the_pareto_set(direction):
    run = run_from([7, 4], formulas(BOWLS, n=2), "steepest-descent", 3000, direction=direction)
    ((first, second),) = run.list.x
    assert run.status == "converged"
    assert -1e-3 < first < 2 + 1e-3
    assert abs(second) < 1e-3


def test_a_bound_can_make_a_point_stationary():
    run = run_from([5], formulas(["x1", "2*x1"]), "steepest-descent")
    assert run.list.x.tolist() == [[-10]]
    assert "Pareto-stationary" in run.stop_reason


def test_multistart_reaches_the_pareto_set_from_many_starts():
    run = solve(formulas(BOWLS, n=2), "multistart-sd", max_evals=3000)
    ends = run.log["x"][[step.centre for step in steps(run, "stationary")]]
    assert len(ends) > 10
    assert np.abs(ends[:, 1]).max() < 1e-3
    assert np.ptp(ends[:, 0]) > 1


def test_extrapolation_by_hand():
    # v = 1. α = 1, 2, 4, 8 beat the start and 16 does not. 1 and 2 give way to their doubles.
    problem = formulas(["(x1 - 5)^2/10"] * 2, bounds=", lower = -20, upper = 20")
    run = run_from([0], problem, "front-sd")
    step = run.step(1)
    assert x1(run, step.trials) == pytest.approx([1, 2, 4, 8, 16])
    assert x1(run, step.entered) == pytest.approx([4])
    standard = run_from([0], problem, "front-sd", line_search="standard")
    assert x1(standard, standard.step(1).trials) == pytest.approx([1])


def test_extrapolation_keeps_its_last_step():
    run = run_from([0], formulas(["(x1 - 1)^2/2"] * 2), "front-sd")
    assert x1(run, run.step(1).entered) == pytest.approx([1])


def test_front_sd_compares_a_step_with_the_whole_list():
    # From 5 the step to −1.2 raises f2, which Armijo's test refuses, but nothing beats it in f1.
    run = run_from([5], PARABOLAS, "front-sd", first_step=6.2 / 6, line_search="standard")
    assert x1(run, run.step(1).entered) == pytest.approx([-1.2])


def test_only_subsets_lead_away_from_a_stationary_point():
    assert len(run_from([1], PARABOLAS, "front-sd", subsets="full").list) == 1
    run = run_from([1], PARABOLAS, "front-sd")
    assert sorted(run.list.x[:, 0]) == pytest.approx([0, 1, 2])
    first, second = (run.method.explain(step) for step in steps(run, "backtrack"))
    assert "for f1 alone has θ = −2." in first
    assert "for f2 alone" in second


def test_front_descent_fills_the_holes():
    run = run_from([1], PARABOLAS, "front-descent", 600)
    assert np.diff(np.sort([0, *run.list.x[:, 0], 2])).max() < 0.05


@pytest.mark.parametrize("solver", ["front-descent", "front-alamo", "mosqp"])
@pytest.mark.parametrize(("name", "least"), [("zdt1@5", 0.98), ("dtlz2@5", 0.9)])
def test_known_fronts_are_reached(solver, name, least):
    problem = get_problem(name)
    # MOSQP visits a point once, and from dtlz2's centre its three steps all land on edges.
    run = solve(
        problem, solver, max_evals=2500, start="random" if solver == "mosqp" else "centroid"
    )
    assert share_of_true_hypervolume(run, problem) > least


@pytest.mark.parametrize("solver", ["front-sd", "front-descent", "front-alamo", "mosqp"])
def test_an_infinite_derivative_does_not_end_the_run(solver):
    corner = {"max_evals": 200, "start": [0] * 5}
    assert solve("zdt1@5", solver, **corner).list.f[:, 0].max() == pytest.approx(1)
    left_alone = solve("zdt1@5", solver, nudge=False, **corner)
    assert left_alone.list.f.tolist() == [[0, 1]]
    assert steps(left_alone, "no-gradient")


def test_a_longer_difference_step_sees_through_rounded_output():
    problem = Problem(lambda x: np.round([x[0] ** 2, (x[0] - 2) ** 2], 4), [-10], [10])
    assert run_from([5], problem, "steepest-descent").list.x[0, 0] == 5
    assert run_from([5], problem, "steepest-descent", difference_step=1e-3).list.x[0, 0] < 2.1


@pytest.mark.parametrize("solver", ["front-sd", "front-descent", "front-alamo"])
def test_many_objectives_get_fewer_subsets_and_a_note(solver):
    run = solve("dtlz2@m=6", solver, max_evals=300)
    assert "6 objectives have 63 subsets. Only 7" in run.notes[0]
    assert set(run.trace("subset")[1]) <= {1, 2, 4, 8, 16, 32}


def test_alamo_updates_by_hand():
    # 𝓛 = x²/2 + ½·max(0, 1 − x + μ)² is least at (1 + μ)/2, so 1 − μ halves each time.
    problem = formulas(["x1^2/2"] * 2, ["x1 >= 1"])
    run = run_from([0], problem, "alamo", epsilon0=1e-6, direction="l2")
    assert run.trace("mu")[1][:4] == pytest.approx([0, 0.5, 0.75, 0.875])
    assert run.trace("violation")[1][:4] == pytest.approx([1, 0.5, 0.25, 0.125])
    assert set(run.trace("tau")[1][:9]) == {1}
    assert run.front.x[0, 0] == pytest.approx(1, abs=1e-3)
    impatient = run_from([0], problem, "alamo", epsilon0=1e-6, direction="l2", sigma=0.1, rho=3)
    assert impatient.trace("tau")[1][:4].tolist() == [1, 1, 3, 9]


def test_tau_grows_when_a_feasible_point_is_pushed():
    run = run_from([3], formulas(["x1^2/2"] * 2, ["x1 >= 1"]), "alamo", mu0=5)
    (first, *_) = steps(run, "hold", "slow", "pushed")
    assert (first.move, first.scalars["tau"], first.scalars["mu"]) == ("pushed", 2, 3)


@pytest.mark.parametrize("solver", ["alamo", "front-alamo"])
def test_tau_and_mu_stop_at_their_limits(solver):
    problem = formulas(["x1", "-x1"], ["x1^2 <= -1"])
    run = run_from([0], problem, solver, 3000, tau_max=4, mu_max=5)
    assert (run.trace("tau")[1].max(), run.trace("mu")[1].max()) == (4, 5)
    assert not len(run.front)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"schedule": "geometric", "rate": 0.1}, [6, 0.6, 0.06]),
        ({"schedule": "harmonic", "power": 1}, [6, 3, 2]),
        ({"schedule": "constant"}, [6, 6, 6]),
    ],
)
def test_the_run_follows_the_previewed_schedule(options, expected):
    preview = get_solver("front-alamo")(epsilon0=6, **options).preview()
    run = run_from([1, 3], ABOVE_ONE, "front-alamo", 600, epsilon0=6, **options)
    assert preview.values[:3] == pytest.approx(expected)
    assert run.trace("epsilon")[1][:3] == pytest.approx(expected)


def test_epsilon_trades_points_for_accuracy():
    problem = formulas(["x1^2 + (x2 - 1)^2", "(x1 - 2)^2 + 9*x2^2"], n=2)
    coarse, fine = (
        run_from([1, 3], problem, "front-alamo", 2000, schedule="constant", epsilon0=epsilon)
        for epsilon in (100, 1e-6)
    )
    assert not steps(coarse, "descent")
    assert len(coarse.list) > 2 * len(fine.list)


def test_the_exploring_step_alone_finds_only_the_ends():
    run = solve("zdt1@5", "front-alamo", max_evals=1000, exploration="once")
    assert run.status == "converged"
    assert len(run.list) <= 3


@pytest.mark.parametrize(("solver", "error"), [("alamo", 1e-3), ("front-alamo", 0.05)])
def test_an_active_constraint_is_met_from_outside(solver, error):
    run = run_from([1, -3], ABOVE_ONE, solver, 4000)
    assert np.median(np.abs(run.front.x[:, 1] - 1)) < error


def test_a_list_stuck_outside_the_feasible_set_is_not_called_converged():
    run = run_from([0], formulas(["x1^2"] * 2, ["x1^2 >= 1"]), "front-alamo")
    assert run.stop_reason.startswith("Stuck: the list is infeasible")


def test_mosqp_by_hand():
    # −∇f1 = (−2, −12) is cut to (−2, −1) by x2 ≥ 1, and −∇f2 = (2, −4) to (2, −1).
    run = run_from([1, 2], ABOVE_ONE, "mosqp")
    assert run.step(1).direction == pytest.approx([-2, -1])
    assert run.step(2).direction == pytest.approx([2, -1])


@pytest.mark.parametrize("hessian", ["bfgs", "identity"])
def test_mosqp_refines_every_point_onto_a_curved_constraint(hessian):
    problem = formulas(["x1", "x2"], ["x1^2 + x2^2 <= 1"], n=2)
    run = run_from([0, 0], problem, "mosqp", 5000, max_points=12, hessian=hessian)
    assert run.status == "converged"
    assert len(run.list) == 12
    assert np.hypot(*run.list.x.T) == pytest.approx(1, abs=1e-5)
    assert run.list.f.min(axis=0) == pytest.approx(-1, abs=0.01)


def test_mosqp_refines_without_worsening_any_objective():
    run = run_from([0.5, 3], ABOVE_ONE, "mosqp", sweeps=0)
    assert (run.list.f <= run.evaluated.f[0] + 1e-6).all()
    assert run.list.x[0] == pytest.approx([1, 1], abs=1e-4)


@pytest.mark.parametrize("solver", ["front-alamo", "mosqp"])
@pytest.mark.parametrize("name", ["bnh", "srn", "constr"])
def test_constrained_classics_match_a_fine_grid(solver, name):
    problem = get_problem(name)
    axes = np.linspace(problem.lower, problem.upper, 200).T
    f, g = problem.evaluate(np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2))
    f = f[(g <= 0).all(axis=1)]
    corner = f[f.argmin(axis=0)].max(axis=0)
    run = solve(problem, solver, max_evals=2500)
    assert hypervolume(run.front.f, ref=corner) > 0.96 * hypervolume(f, ref=corner)


@pytest.mark.parametrize(
    ("solver", "options", "message"),
    [
        ("steepest-descent", {"direction": "box"}, "needs finite bounds"),
        ("front-sd", {"first_step": 1e-12}, "must be at least min_step"),
        ("alamo", {"tau0": 1e9}, "must be at most tau_max"),
        ("front-alamo", {"mu0": 1e5}, "must be at most mu_max"),
    ],
)
def test_options_that_cannot_work_are_refused(solver, options, message):
    with pytest.raises(FrontlabError, match=message):
        solve(Problem(lambda x: [x[0], -x[0]], [-np.inf], [np.inf]), solver, **options)
