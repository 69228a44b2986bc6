import moocore
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from frontlab import metrics
from frontlab.metrics.curves import improvements
from tests.metrics.test_indicators import sphere


def closing_in(points, objectives):
    log = sphere(points, objectives) * np.linspace(1.5, 1, points)[:, None]
    log[::7] = np.nan
    log[5::4] += 1
    return log


@pytest.mark.parametrize("metric", metrics.METRICS)
def test_a_curve_passes_through_the_value_of_each_prefix(metric):
    log, counts = closing_in(300, 3) * [1, -1, 1], [0, 1, 2, 50, 50, 300, 999]
    yardstick = metrics.Yardstick.of([log], maximize=[1])
    expected = [yardstick.measure(log[:count], metric) for count in counts]
    found = metrics.convergence(log, counts, yardstick, metric)
    assert found == pytest.approx(expected, nan_ok=True)


def test_an_estimated_curve_rises_and_stays_near_the_exact_one():
    log, counts = closing_in(120, 6), [0, 60, 90, 120]
    yardstick = metrics.Yardstick.of([log], scaling="none", ref=[2] * 6)
    found = metrics.convergence(log, counts, yardstick)
    exact = [moocore.hypervolume(metrics.clean(log[:count]), ref=2) for count in counts[1:]]
    assert found == pytest.approx([0, *exact], rel=0.03)
    assert (np.diff(found) > 0).all()


def test_the_improvements_alone_give_the_same_time_to_a_target():
    log = closing_in(400, 2)
    yardstick = metrics.Yardstick.of([log])
    curve = metrics.convergence(log, np.arange(1, 401), yardstick)
    kept = np.flatnonzero(improvements(log))
    assert len(kept) < 300
    for tolerance in (0.5, 0.1, 0):
        first = 1 + np.argmax(curve >= (1 - tolerance) * curve[-1])
        assert metrics.evaluations_to_reach(log, yardstick, tolerance) == first
        assert metrics.evaluations_to_reach(log[kept], yardstick, tolerance, kept + 1) == first
    assert metrics.evaluations_to_reach(log[:100], yardstick, 0.01) == np.inf


def test_profiles_of_zeros_and_blanks():
    smaller = metrics.performance_profile([[0, 0, 1], [np.nan, 2, 4], [np.nan] * 3])
    assert smaller.costs.tolist() == [[1, 1, np.inf], [np.inf, 1, 2]]
    assert smaller.left_out == 1
    assert [values.tolist() for values in smaller.steps(2)] == [[2], [0.5]]
    larger = metrics.performance_profile([[0, 0]], larger_is_better=True)
    assert larger.at(np.inf).tolist() == [0, 0]


@given(
    arrays(float, st.tuples(st.integers(1, 7), st.just(3), st.just(2)), elements=st.integers(0, 5))
)
def test_surfaces_and_differences_agree_with_counting(fronts):
    runs, grid = [*fronts, []], np.arange(6)
    attained = np.array(
        [[sum((f <= [x, y]).all(axis=1).any() for f in fronts) for x in grid] for y in grid]
    )
    difference = metrics.attainment_difference(runs, [[]], grid, grid)
    assert difference == pytest.approx(attained / len(runs))
    for needed in range(1, len(runs) + 1):
        surface = metrics.attainment_surface(runs, needed / len(runs))
        inside = [[(surface <= [x, y]).all(axis=1).any() for x in grid] for y in grid]
        assert (inside == (attained >= needed)).all()


def test_attainment_keeps_the_signs_of_maximised_objectives():
    runs = [[[1, -3]], [[2, -2]]]
    assert metrics.attainment_surface(runs, 1, maximize=[1]).tolist() == [[2, -3]]
    assert metrics.attainment_difference(runs, [[]], [2], [-4, -2, 0], maximize=[1]).tolist() == [
        [1],
        [0.5],
        [0],
    ]


def test_the_correction_withdraws_a_finding_that_one_test_alone_would_make():
    samples = {"a": [1, 2, 3, 4], "b": [5, 6, 7, 8]}
    assert metrics.rank_tests(samples, larger_is_better=True)[0].winner == "b"
    first = metrics.rank_tests({**samples, "c": [4.5] * 4})[0]
    assert first.p == pytest.approx(2 / 70)
    assert first.winner is None
    assert "too few" in first.note


def test_identical_samples_do_not_differ():
    (test,) = metrics.rank_tests({"a": [1] * 9, "b": [1] * 9})
    assert (test.adjusted_p, test.superiority, test.winner) == (1, 0.5, None)
