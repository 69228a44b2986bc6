"""What every registered solver promises, on every problem that it says it can take."""

import random

import numpy as np
import pytest

import frontlab
from frontlab import FrontlabError, Problem
from frontlab.engine import options
from frontlab.engine.step import CUT_SHORT
from frontlab.solvers import get_solver, registry

BUDGET = 400


def solvers(where=lambda supports: True):
    keys = [key for key, solver in registry().items() if where(solver.supports)]
    return pytest.mark.parametrize("key", keys)


every_solver = solvers()
with_constraints = solvers(lambda can: can.constraints)
with_integers = solvers(lambda can: can.integers)


def bowls(x):
    """Its Pareto set is the segment from (0.2, …, 0.2) to (0.4, …, 0.4)."""
    return [np.sum((x - 0.2) ** 2), np.sum((x - 0.4) ** 2)]


def distance_to_segment(x):
    return np.linalg.norm(x - np.clip(x.mean(axis=1), 0.2, 0.4)[:, None], axis=1)


class Spy:
    """A function that remembers where it was called."""

    def __init__(self, function):
        self.function, self.calls = function, []

    def __call__(self, x):
        self.calls.append(tuple(x))
        return self.function(x)


def solve(key, function=bowls, lower=(0, 0), upper=(1, 2), budget=BUDGET, settings=None, **more):
    """A run, checked for everything that has to hold on any problem."""
    spy = Spy(function)
    problem = Problem(spy, list(lower), list(upper), **more)
    run = frontlab.solve(problem, key, max_evals=budget, **settings or {})
    check_calls(spy.calls, problem, run)
    check_front(run)
    check_steps(run)
    return run


def check_calls(calls, problem, run):
    assert len(calls) == run.evaluations <= run.max_evals
    assert len(set(calls)) == len(calls), "a point was paid for twice"
    points = np.array(calls)
    assert ((problem.lower <= points) & (points <= problem.upper)).all()
    assert (points[:, problem.integer] % 1 == 0).all()


def check_front(run):
    assert run.finished
    assert run.stop_reason
    assert "stopped proposing" not in run.stop_reason, "the engine had to end an idle loop"
    front = run.front
    assert np.isfinite(front.f).all()
    assert (front.g <= front.tolerance).all()
    f = front.minimized
    assert (f[:, None] <= f[None]).all(axis=2).sum() == len(f)
    assert not run.log["failed"][run.list.ids].any()


def check_steps(run):
    """One step of each kind, with each set of scalars, has a caption and a line of its own."""
    solver, scalars = run.method, run.record["scalars"]
    reported = np.bincount(scalars["step"], 2.0 ** scalars["name"], len(run.steps))
    kinds = np.column_stack([run.steps["move"], reported])
    for number in np.unique(kinds, axis=0, return_index=True)[1]:
        step = run.step(int(number))
        if step.move == CUT_SHORT:
            continue
        move = solver.moves[step.move]
        assert 1 <= move.line <= len(solver.pseudocode)
        caption = move.explain(step)
        assert caption == solver.explain(step)
        assert "nan" not in caption.replace(",", " ").replace(".", " ").split()
        assert step.centre < len(run.log)


def same_log(a, b):
    return all(np.array_equal(a.log[name], b.log[name], equal_nan=True) for name in "xfc")


@every_solver
def test_declaration_is_complete(key):
    solver = get_solver(key)
    assert solver.title
    assert solver.summary().endswith(".")
    assert solver.pseudocode
    assert all(1 <= move.line <= len(solver.pseudocode) for move in solver.moves.values())
    declared = solver.declared()
    for name, option in declared.items():
        assert option.label
        assert option.doc.endswith(".")
        assert solver.parse(name, options.as_text(option.default)) == option.default
        assert option.metadata["when"].keys() <= declared.keys()
    if preview := solver().preview():
        assert np.isfinite(preview.values).all()


@every_solver
def test_reaches_the_pareto_set(key):
    run = solve(key, budget=1000)
    assert np.median(distance_to_segment(run.front.x)) < 0.02
    assert len(run.list)
    if run.method.supports.front:
        assert len(run.front) >= 5


@every_solver
def test_every_choice_and_flag_runs(key):
    solver = get_solver(key)
    constraints = (lambda x: [x[0] - 0.6]) if solver.supports.constraints else None
    for name, option in solver.declared().items():
        values = {
            "choice": getattr(option, "objects", ()),
            "flag": (True, False),
            "start": (*options.STARTS, "0.1,0.9"),
        }.get(option.metadata["kind"], ())
        for value in set(values) - {option.default}:
            run = solve(key, budget=120, settings={name: value}, constraints=constraints)
            assert len(run.front), (name, value)


@every_solver
@pytest.mark.parametrize("failure", ["raises", "nan", "inf"])
def test_goes_on_after_failures_even_at_the_start(key, failure):
    def fragile(x):
        if x[0] < 0.45:
            return bowls(x)
        if failure == "raises":
            raise RuntimeError("the mesh broke")
        return [float(failure), -1.0]

    run = solve(key, fragile)
    assert run.failures
    assert "failed" in run.stop_reason
    assert (run.front.x[:, 0] < 0.45).all()
    assert distance_to_segment(run.front.x).min() < 0.1


@every_solver
def test_says_so_when_every_evaluation_fails(key):
    def broken(x):
        raise RuntimeError("no licence")

    run = solve(key, broken, budget=2000)
    assert run.status == "failed"
    assert len(run.front) == 0
    assert "no licence" in run.stop_reason


@with_constraints
def test_a_nan_constraint_is_not_satisfied(key):
    run = solve(key, constraints=lambda x: [np.nan if x[0] < 0.3 else -1.0])
    assert len(run.front)
    assert (run.front.x[:, 0] >= 0.3).all()


@with_constraints
def test_finds_the_feasible_region_from_outside(key):
    run = solve(key, budget=1500, constraints=lambda x: [x[0] + x[1] - 0.6])
    assert distance_to_segment(run.front.x).min() < 0.05


@with_constraints
def test_explains_an_empty_front(key):
    run = solve(key, constraints=lambda x: [1 + x[0]], constraint_names=["stress"])
    assert run.front.f.shape == (0, 2)
    assert "No feasible point" in run.stop_reason
    assert "stress" in run.stop_reason


@with_constraints
def test_meets_an_equality(key):
    run = solve(
        key, budget=1500, equalities=lambda x: [x[0] - x[1] - 0.13], equality_tolerance=0.01
    )
    assert len(run.front)
    assert np.abs(run.front.x @ [1, -1] - 0.13).max() <= 0.01 + 1e-6


@every_solver
def test_a_fixed_variable_changes_nothing(key):
    run = solve(key, lambda x: bowls(x[[0, 2]]), (0, 7, 0), (1, 7, 2), budget=250)
    assert np.array_equal(run.log["f"], solve(key, budget=250).log["f"])


@every_solver
def test_maximising_is_minimising_the_negative(key):
    run = solve(key, lambda x: np.multiply(bowls(x), [1, -1]), budget=250, maximize=[1])
    assert np.array_equal(run.front.f * [1, -1], solve(key, budget=250).front.f)


@every_solver
def test_constant_objectives_give_one_point(key):
    run = solve(key, lambda x: [1.0, 2.0])
    assert run.front.f.tolist() == [[1.0, 2.0]]


@every_solver
def test_one_variable(key):
    run = solve(key, lower=[-1], upper=[4])
    assert np.median(distance_to_segment(run.front.x)) < 1e-3


def five_bowls(x):
    return [np.sum((x - corner) ** 2) for corner in 0.2 + 0.2 * np.eye(5)[:, :3]]


@solvers(lambda can: (can.max_objectives or 5) >= 5)
def test_five_objectives(key):
    run = solve(key, five_bowls, (0, 0, 0), (1, 1, 2))
    assert run.front.f.shape[1] == 5
    assert run.front.f.sum(axis=1).min() < 0.5 < sum(five_bowls(np.array([0.5, 0.5, 1])))


@every_solver
def test_badly_scaled_variables(key):
    units = np.array([1e-7, 1e9])
    run = solve(key, lambda x: bowls(x / units), upper=units * [1, 2], budget=1000)
    assert np.median(distance_to_segment(run.front.x / units)) < 0.02


@solvers(lambda can: can.unbounded)
def test_unbounded_variables(key):
    run = solve(key, lower=(None, -1), upper=(None, None), budget=1500)
    assert distance_to_segment(run.front.x).min() < 0.05


@with_integers
def test_mixed_integers(key):
    run = solve(key, lambda x: bowls(x / [20, 1]), upper=(20, 2), budget=1000, integer=[0])
    assert set(run.front.x[:, 0]) >= {5, 6, 7} or not run.method.supports.front
    assert np.median(distance_to_segment(run.front.x / [20, 1])) < 0.05


@with_integers
def test_ends_by_itself_on_a_tiny_lattice(key):
    run = solve(key, lambda x: bowls(x / 5), upper=(3, 2), budget=20_000, integer=[0, 1])
    assert run.status == "converged"
    assert np.allclose(run.front.f, [[0, 0.08], [0.04, 0.04], [0.08, 0]])


@solvers(lambda can: not can.integers)
def test_does_not_idle_when_the_front_is_one_corner(key):
    run = solve(key, lambda x: [x[0] + x[1], 2 * x[0] + x[1]], budget=1500)
    assert run.status in ("converged", "budget")
    assert run.front.f.min() < 0.01


@every_solver
def test_a_budget_of_one(key):
    run = solve(key, budget=1)
    assert (run.evaluations, len(run.front), run.status) == (1, 1, "budget")


def awkward_problem(key):
    """With failures, and with a constraint and an integer for the solvers that take them."""
    supports = get_solver(key).supports
    spy = Spy(lambda x: [np.nan, 0] if 0.6 < x[0] < 0.7 else bowls(x / [1, 1, 10]))
    return spy, Problem(
        spy,
        [0, 0, 0],
        [1, 2, 10],
        constraints=(lambda x: [round(x[0] + x[1] - 0.7, 12)]) if supports.constraints else None,
        integer=[2] if supports.integers else [],
    )


@every_solver
def test_repeats_itself_and_leaves_global_random_state_alone(key):
    def state():
        return random.getstate(), np.random.get_state()[1].tolist()  # noqa: NPY002

    before = state()
    first, second = (
        frontlab.solve(awkward_problem(key)[1], key, max_evals=BUDGET, seed=3) for _ in range(2)
    )
    assert same_log(first, second)
    assert state() == before


@every_solver
def test_ties_in_violation_are_settled_by_the_seed(key):
    def once():
        flat = (lambda x: [float(x[0] > 0.1)]) if get_solver(key).supports.constraints else None
        return frontlab.solve(Problem(bowls, [0, 0], [1, 2], constraints=flat), key, max_evals=250)

    assert same_log(once(), once())


@every_solver
@pytest.mark.parametrize("cut", [1, 137])
def test_resuming_equals_running_straight_through(key, cut, tmp_path):
    straight = frontlab.solve(awkward_problem(key)[1], key, max_evals=BUDGET, seed=3)
    spy, problem = awkward_problem(key)
    frontlab.solve(problem, key, max_evals=cut, seed=3).save(tmp_path / "cut.frontlab")
    resumed = frontlab.resume(tmp_path / "cut.frontlab", BUDGET, problem=problem)
    assert same_log(resumed, straight)
    assert np.array_equal(resumed.list.ids, straight.list.ids)
    assert resumed.notes == straight.notes
    assert len(spy.calls) == straight.evaluations


NAMES = [f"f{i}" for i in range(5)]
MISFITS = {
    "integer": (lambda can: not can.integers, {"integer": [0]}),
    "bounds": (lambda can: not can.unbounded, {"upper": [1, 1, None]}),
    "constraints": (
        lambda can: not can.constraints,
        {"constraints": lambda x: [x[0]], "constraint_names": ["g"]},
    ),
    "objectives": (
        lambda can: (can.max_objectives or 5) < 5,
        {"objectives": five_bowls, "objective_names": NAMES},
    ),
}


@pytest.mark.parametrize(
    ("key", "cause"),
    [
        (key, cause)
        for key, solver in registry().items()
        for cause, (refuses, _) in MISFITS.items()
        if refuses(solver.supports)
    ],
)
def test_refuses_up_front_and_names_a_solver_that_fits(key, cause):
    plain = {"objectives": bowls, "lower": [0] * 3, "upper": [1] * 3, "objective_names": NAMES[:2]}
    definition = plain | MISFITS[cause][1]
    spy = Spy(definition.pop("objectives"))
    problem = Problem(spy, **definition)
    with pytest.raises(FrontlabError, match=f"{cause}.*Try") as refusal:
        frontlab.solve(problem, key)
    assert not spy.calls
    advised = str(refusal.value).split("Try ")[1].split()[0].rstrip(".")
    assert frontlab.solve(problem, advised, max_evals=5).evaluations
