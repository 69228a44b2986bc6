"""Every outcome that a built-in lesson states, checked by running the lesson's own set-up."""

from itertools import pairwise, product
from math import gcd

import numpy as np
import pytest

import frontlab
from frontlab.decide import nondominated
from frontlab.problem import Catalogue
from frontlab.ui.learn.reading import shipped

LESSONS = {lesson.name: lesson for lesson in shipped()}
SIZE = 390, 330


def blocks(name):
    """The cases of each block of the lesson."""
    return [part.block.build(Catalogue())[0] for part in LESSONS[name].parts if part.block]


def measured(cases, name):
    return [case.measure(name) for case in cases]


def rising(values):
    return all(a < b for a, b in pairwise(values))


def rerun(case, problem=None, **changes):
    keywords = case.options | case.numbers | changes
    return frontlab.solve(problem or case.problem, case.solver, **keywords)


def opening(steps):
    return steps.run.step(steps.first_step())


@pytest.mark.parametrize("name", LESSONS)
def test_the_choice_that_comes_true_is_the_one_that_is_explained(name):
    built = [part.block.build(Catalogue()) for part in LESSONS[name].parts if part.block]
    ((cases, question),) = [(cases, question) for cases, question in built if question]
    explained = [i for i, choice in enumerate(question.choices) if choice.because]
    assert [question.answer(measured(cases, question.measure))] == explained


def test_dominance():
    (cloud,), samples = blocks("dominance")
    assert len(cloud.points) == 8
    cloud.act("move:4", "3,4")
    assert cloud.draw(SIZE).remark.startswith("E (3, 4) is on the front. It dominates A, G and H.")
    cloud.act("move:4", "0.5,0.5")
    assert cloud.measure("points") == 1

    assert {case.run.evaluations for case in samples} == {200}
    assert len(samples[0].run.steps) <= 2  # Nothing was bred: these are the random designs.
    assert samples[0].measure("points") < 25 and rising(measured(samples, "points"))
    assert not nondominated(samples[2].run.front.f[:, :2]).all()


def test_weighted_sums():
    (convex, dented), (summed, largest) = blocks("weighted-sums")
    assert convex.measure("gap") < 0.15 < 0.5 < dented.measure("gap")
    dented.act("method:achievement")
    assert dented.measure("gap") < 0.15

    assert np.allclose(np.unique(summed.found(), axis=0), [[0, 1], [1, 0]])
    assert np.allclose(np.linalg.norm(largest.found(), axis=1), 1)
    assert largest.measure("points") > 95
    by_dominance = frontlab.solve("dtlz2n2", "dms", max_evals=400).front.f
    assert np.diff(by_dominance[:, 0]).max() < 0.1


def test_descent():
    exhibits, (wide, narrow), (steps,) = blocks("descent")
    bowls = exhibits[0]
    bowls.act("move", "4,1")  # From here the step stays clear of the bounds.
    first, second = -bowls.gradients
    nearest = min(
        (t * first + (1 - t) * second for t in np.linspace(0, 1, 101)), key=np.linalg.norm
    )
    assert np.allclose(bowls.direction, nearest)
    for case in exhibits:
        assert case.theta < 0 < case.measure("cone")
        assert (case.values(case.point + 1e-4 * case.direction) < case.values(case.point)).all()

    bowls.act("move", "2,2")
    assert bowls.measure("cone") == pytest.approx(0, abs=1e-6)
    assert "oppose each other, so θ = 0" in bowls.draw(SIZE).remark
    ends = []
    for start in ("6,0", "0,2"):
        bowls.act("move", start)
        bowls.act("descend")
        assert "Pareto-stationary" in bowls.draw(SIZE).remark
        ends.append(bowls.point)
    assert np.linalg.norm(ends[0] - ends[1]) > 1

    assert all("stationary" in case.run.stop_reason for case in (wide, narrow))
    assert narrow.measure("distance") < 0.01 < wide.measure("distance")
    assert (wide.problem.true_front() < wide.run.list.f).all(axis=1).any()
    captions = " ".join(steps.solver.explain(steps.run.step(n)) for n in range(8))
    assert "all objectives" in captions and "alone" in captions


def test_direct_search():
    cases, (searching, skipping), easy = blocks("direct-search")
    plain, *_, pure = cases
    assert plain.measure("line_searches") == 0 < pure.measure("line_searches")
    direct = frontlab.solve(plain.problem, "dms", start="centroid", **plain.numbers)
    assert np.array_equal(direct.evaluated.x, plain.run.evaluated.x)
    assert pure.measure("points") < plain.measure("points")
    assert pure.measure("purity") > plain.measure("purity") + 0.1
    assert (opening(searching).move, opening(skipping).move) == ("descent", "skip")

    assert measured(easy, "evaluations") == [300, 300]
    assert easy[1].measure("points") < easy[0].measure("points")
    assert easy[0].measure("distance") <= easy[1].measure("distance") < 0.01


def test_noise():
    (much, little, none), (coarse, fine, clean) = blocks("noise")
    small = np.array([0.002, 0.02])
    assert np.divide(*much.errors(small)) == pytest.approx(10, rel=0.3)
    assert np.divide(*none.errors(small)) == pytest.approx(1 / 100, rel=0.05)
    assert rising(measured([none, little, much], "best_h"))
    assert much.h < much.measure("best_h") < much.reach
    assert much.measure("error") > abs(much.slope)

    assert all(case.run.stop_reason.startswith("Converged") for case in (coarse, fine, clean))
    assert clean.measure("distance") < 0.01 < 0.1 < fine.measure("distance")
    change = np.abs(fine.problem.model.jacobian(np.array([8.0, -3]))[0]).max() * 0.02
    assert change < fine.problem.noise.deviation.min()
    assert (fine.run.list.f < fine.run.list.f_clean).any()
    # With other draws it mostly ends so, but not always. The Pareto set lies on the diagonal.
    draws = [frontlab.get_problem(fine.problem.name, noise_seed=seed) for seed in range(1, 21)]
    off = [[np.ptp(rerun(case, noisy).list.x) for case in (coarse, fine)] for noisy in draws]
    assert 10 < sum(2 * near < far for near, far in off) < 20


def test_penalties():
    cases, (dear, cheap), (steps, _) = blocks("penalties")
    too_low, _, exact, smaller, barrier = cases
    counts = measured(cases, "infeasible")
    assert counts[0] > counts[1] > 0 and counts[2:] == [0, 0, 0]
    assert too_low.measure("infeasible") > too_low.measure("list") / 2
    assert too_low.measure("points") < exact.measure("points") / 2
    assert smaller.measure("points") == pytest.approx(exact.measure("points"), rel=0.05)
    assert barrier.measure("points") == pytest.approx(exact.measure("points"), rel=0.05)
    cheats = too_low.run.list.f[too_low.run.list.violation > 0]
    assert (cheats[:, None] < too_low.problem.true_front()).all(axis=2).any()

    assert not dear.run.feasible()[0]
    with pytest.raises(frontlab.FrontlabError, match="feasible start"):
        rerun(dear, constraints="barrier")
    assert cheap.measure("infeasible") > cheap.measure("list") / 2
    # Without constraints the front has x2 = 0, of a range from 0 to 5.
    assert np.median(cheap.run.list.x[:, 1]) < 0.05
    assert steps.run.penalty_at(steps.first_step()) is not None


def test_lagrangians():
    (geometric, harmonic, tight, loose), (shifted, plain), (steps,) = blocks("lagrangians")
    for falling in (geometric, harmonic):
        assert tight.measure("list") < falling.measure("list") / 3
        assert tight.measure("hypervolume") < falling.measure("hypervolume")
        assert falling.measure("distance") < loose.measure("distance") / 2
        assert len(tight.run.trace("tau")[1]) < len(falling.run.trace("tau")[1])
    assert loose.measure("list") > 3 * tight.measure("list")

    for case in (shifted, plain):
        assert case.measure("infeasible") == 0 and abs(case.run.list.g.max()) < 1e-3
    assert plain.run.list.g.max() > 0
    assert shifted.measure("evaluations") < plain.measure("evaluations") / 3
    assert opening(steps).move == "descent"


def test_integers():
    (lattice,), (early, late), (steps,) = blocks("integers")
    useful = []
    for level in range(3):
        lattice.act("length", str(level))
        useful.append((lattice.measure("directions"), lattice.measure("useful")))
    assert useful == [(4, 0), (8, 0), (16, 2)]
    assert "objective: (−2, −1) and (2, 1)." in lattice.draw(SIZE).remark
    assert all(gcd(*direction) == 1 for direction in lattice.directions())

    grid = np.array(list(product(range(17), range(13))))
    optimal = grid[nondominated(lattice.values(grid))]
    assert len(grid) == 221 and len(optimal) == 9 and optimal[4].tolist() == [8, 6]
    assert measured([early, late], "points") == [1, 9]
    assert np.array_equal(late.run.front.x, optimal)
    moves = [late.run.step(n) for n in range(len(late.run.steps))]
    success = next(step for step in moves if step.move == "whole")
    assert [step.move for step in moves[: success.number]].count("enrich") == 2
    assert np.abs(success.direction).tolist() == [2, 1] and success.scalars["longest"] > 1
    assert (len(opening(steps).trials), len(opening(steps).entered)) == (4, 0)


def test_metrics():
    (lucky, even, ends, middle), (single, population) = blocks("metrics")

    def leads(case):
        result = case.comparison()
        return {name for name in result.values if result.best(name).tolist() == [True, False]}

    assert lucky.measure("purity") == 1 and leads(lucky) == {"purity"}
    assert even.measure("purity") == 0 and leads(even) == {"gamma", "delta"}
    assert ends.measure("delta") == 0
    assert "hypervolume" in leads(middle)
    middle.act("move:reference", "1.4,1.4")
    assert "hypervolume" not in leads(middle)
    even.points = np.column_stack([np.linspace(0, 0.6, 8), np.linspace(0.6, 0, 8)])
    assert len(leads(even)) == 4

    assert single.measure("distance") < 0.01 and single.measure("purity") == 1
    assert population.measure("gamma") < single.measure("gamma")
    assert population.measure("hypervolume") > single.measure("hypervolume")


def test_choosing():
    (brake,), (beam,) = blocks("choosing")
    scaled = (brake.f - brake.f.min(axis=0)) / np.ptp(brake.f, axis=0)
    assert brake.chosen() == scaled.sum(axis=1).argmin()
    brake.act("rule:limit")
    assert brake.draw(SIZE).controls[1].text.startswith("1")
    prices = []
    for limit in ("0.05", "0.3", "0.7"):
        brake.act("limit", limit)
        assert brake.measure("paid") <= float(limit)
        (mass, time), (next_mass, next_time) = brake.f[[brake.chosen(), brake.chosen() + 20]]
        prices.append((next_mass - mass) / (time - next_time))
    assert rising(prices)

    assert beam.measure("gained") > 0.75
    assert beam.f[:, 0].max() > 3 * beam.f[beam.chosen(), 0]
