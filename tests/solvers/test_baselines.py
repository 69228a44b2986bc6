"""BiMADS and the genetic algorithms from pymoo."""

import subprocess
import sys
import warnings

import numpy as np
import pytest

from frontlab import Problem, get_problem, solve
from frontlab.metrics import hypervolume
from frontlab.solvers.evolutionary import reference_lines

GENETIC = ["nsga2", "nsga3", "sms-emoa"]


def steps_of(run, *moves):
    steps = (run.step(number) for number in range(len(run.steps)))
    return [step for step in steps if step.move in moves]


@pytest.mark.parametrize("solver", ["bimads", *GENETIC])
@pytest.mark.parametrize("name", ["fonseca", "bnh"])
def test_reaches_known_fronts(solver, name):
    problem = get_problem(name)
    true = problem.true_front(500)
    ref = true.max(axis=0) + 0.1 * np.ptp(true, axis=0)
    found = solve(problem, solver, max_evals=2000).front.f
    assert hypervolume(found, ref) > 0.95 * hypervolume(true, ref)


@pytest.fixture(scope="module")
def bimads_run():
    problem = Problem(lambda x: [np.sum((x - 0.1) ** 2), np.sum((x - 0.7) ** 2)], [0, 0], [1, 1])
    return solve(problem, "bimads", max_evals=700)


def test_bimads_first_minimises_each_objective(bimads_run):
    before_gaps = bimads_run.front_at(steps_of(bimads_run, "gap")[0].evaluations)
    assert before_gaps.f.min(axis=0) == pytest.approx([0, 0], abs=1e-5)


def test_bimads_aims_at_the_roomiest_point_weighted_by_its_searches(bimads_run):
    searches = np.zeros(len(bimads_run.log))
    gaps = steps_of(bimads_run, "gap")
    for step in gaps:
        ids = bimads_run.list_ids(step.number)
        ids = ids[np.argsort(bimads_run.log["f"][ids, 0])]
        f = bimads_run.log["f"][ids]
        room = ((f[1:-1] - f[:-2]) ** 2 + (f[1:-1] - f[2:]) ** 2).sum(axis=1)
        j = 1 + np.argmax(room / (searches[ids[1:-1]] + 1))
        assert step.centre == ids[j]
        assert (step.scalars["r1"], step.scalars["r2"]) == (f[j + 1, 0], f[j - 1, 1])
        searches[step.centre] += 1
    assert len(gaps) > 10


def test_bimads_moves_only_to_a_lower_phi(bimads_run):
    def phi(point):
        return -np.prod(np.maximum(r - bimads_run.log["f"][point], 0) ** 2)

    polls = 0
    for step in steps_of(bimads_run, "gap", "gap-better", "gap-shrink"):
        if step.move == "gap":
            r = np.array([step.scalars["r1"], step.scalars["r2"]])
            continue
        better = [phi(trial) < phi(step.centre) for trial in step.trials]
        assert better == [False] * (len(better) - 1) + [step.move == "gap-better"]
        polls += 1
    assert polls > 50


def test_bimads_polls_on_a_mesh_inside_its_frame(bimads_run):
    for step in steps_of(bimads_run, "end-shrink")[:12]:
        x, frame = bimads_run.log["x"], step.scalars["frame"]
        offsets = x[step.trials] - x[step.centre]
        offsets = offsets[((x[step.trials] > 0) & (x[step.trials] < 1)).all(axis=1)]
        assert np.abs(offsets).max(axis=1) == pytest.approx(frame)
        assert offsets / frame**2 == pytest.approx(np.rint(offsets / frame**2))


def test_bimads_takes_the_nadir_of_two_points():
    problem = Problem(lambda x: [x[0], 3 * x[0]], [0], [1], integer=[0], maximize=[1])
    step = steps_of(solve(problem, "bimads"), "gap")[0]
    assert (step.scalars["r1"], step.scalars["r2"]) == (1, 0)


@pytest.mark.parametrize("solver", GENETIC)
def test_a_generation_is_one_step_of_the_population_size(solver):
    run = solve("zdt1@5", solver, population=20, max_evals=100, start=[[0.25] * 5])
    assert run.steps["cost"].tolist() == [20, 40, 60, 80, 100]
    assert len(run.step(0).trials) == 20
    assert run.log["x"][0].tolist() == [0.25] * 5
    other = solve("zdt1@5", solver, population=20, max_evals=100, start=[[0.25] * 5], seed=1)
    assert not np.array_equal(run.log["x"], other.log["x"])


def test_nsga2_is_pymoos_point_for_point():
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.optimize import minimize
    from pymoo.problems import get_problem as pymoo_problem

    problem, first = pymoo_problem("zdt1", n_var=5), np.random.default_rng(1).random((20, 5))
    run = solve(problem, "nsga2", population=20, start=first, max_evals=200, seed=4)
    seed = np.random.default_rng(4).integers(2**32)
    theirs = minimize(problem, NSGA2(pop_size=20, sampling=first), ("n_gen", 10), seed=int(seed))
    assert np.allclose(np.sort(run.list.f, axis=0), np.sort(theirs.F, axis=0))


def test_says_that_it_boxes_an_unbounded_problem():
    problem = Problem(lambda x: [x[0] ** 2, (x[0] - 1) ** 2], [None], [None])
    assert "needs a box" in solve(problem, "nsga2", max_evals=150).notes[0]


@pytest.mark.parametrize(
    ("m", "most", "count"), [(2, 100, 100), (3, 100, 91), (5, 100, 70), (5, 2, 5)]
)
def test_reference_lines_fit_the_population(m, most, count):
    lines = reference_lines(m, most)
    assert lines.shape == (count, m)
    assert lines.sum(axis=1) == pytest.approx(1)


def test_nsga3_leaves_warnings_switched_on():
    solve("dtlz2", "nsga3", max_evals=1)
    before = list(warnings.filters)
    solve("dtlz2", "nsga3", max_evals=300)
    assert warnings.filters == before


def test_listing_the_solvers_does_not_import_pymoo():
    code = "import sys, frontlab; frontlab.solver_names(); sys.exit('pymoo' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
