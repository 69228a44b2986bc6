import itertools
import json

import moocore
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from frontlab import FrontlabError, metrics

LINE = np.array([[0.0, 4], [1, 3], [2, 2], [4, 0]])


def sphere(points, objectives, seed=0):
    f = np.abs(np.random.default_rng(seed).normal(size=(points, objectives)))
    return f / np.linalg.norm(f, axis=1, keepdims=True)


def test_values_agree_with_outside_implementations(shared):
    for case in json.loads((shared / "metric-values.json").read_text())["cases"]:
        fronts = case["fronts"]
        reference = metrics.reference_front(fronts)
        alone = {
            "purity": metrics.purity(fronts),
            "gamma": [metrics.gamma_spread(f, reference) for f in fronts],
            "delta": [metrics.delta_spread(f, reference) for f in fronts],
            "hypervolume": [metrics.hypervolume(f, ref=case["ref"]) for f in fronts],
        }
        together = metrics.compare(fronts, scaling="none", ref=case["ref"]).values
        for name, values in alone.items():
            assert values == pytest.approx(case[name], rel=1e-9)
            assert together[name] == pytest.approx(case[name], rel=1e-9)


@given(arrays(float, (6, 3), elements=st.integers(0, 4)))
def test_hypervolume_counts_the_dominated_cells_of_a_grid(f):
    cells = itertools.product(range(4), repeat=3)
    assert metrics.hypervolume(f, 4) == sum((f <= cell).all(axis=1).any() for cell in cells)


@given(arrays(float, (3, 5, 2), elements=st.integers(0, 6)))
def test_purity_is_the_share_that_nobody_dominates(fronts):
    def beaten(point, rivals):
        return ((rivals <= point).all(axis=1) & (rivals < point).any(axis=1)).any()

    for f, value in zip(fronts, metrics.purity(fronts), strict=True):
        own = [point for point in np.unique(f, axis=0) if not beaten(point, f)]
        assert value == np.mean([not beaten(point, np.vstack(fronts)) for point in own])


@pytest.mark.parametrize("objectives", [2, 3, 6])
def test_the_quick_distances_equal_the_plain_ones(objectives):
    f, reference = sphere(700, objectives) * 1.01, sphere(1500, objectives, seed=1)
    assert metrics.igd_plus(f, reference) == pytest.approx(moocore.igd_plus(f, reference))
    assert metrics.igd(f, reference) == pytest.approx(moocore.igd(f, reference))


@given(arrays(float, (2, 12), elements=st.integers(0, 20)), st.integers(-5, 5))
def test_the_shortcuts_for_two_objectives_equal_moocore(columns, shift):
    f, reference = (metrics.clean(np.column_stack([x, 20 - x + x % 3])) for x in columns)
    f += [shift, 0]
    assert metrics.igd_plus(f, reference) == pytest.approx(moocore.igd_plus(f, reference))
    assert metrics.additive_epsilon(f, reference) == moocore.epsilon_additive(f, reference)


@pytest.mark.parametrize("scaling", ["hypervolume", "all", "none"])
def test_junk_rows_and_maximised_objectives_change_no_value(scaling):
    fronts = [sphere(30, 3), sphere(20, 3, seed=1) * 1.05]
    junk = [[np.nan, 0, 0], [-np.inf, 0, 0], [9, 9, 9]]
    flipped = [np.vstack([junk, f, f]) * [1, -1, 1] for f in fronts]
    expected = metrics.compare(fronts, scaling=scaling)
    for maximize in ([1], [False, True, False]):
        found = metrics.compare(flipped, scaling=scaling, maximize=maximize)
        assert found.sizes.tolist() == [30, 20]
        for name in metrics.METRICS:
            assert found.values[name] == pytest.approx(expected.values[name])


def test_scaled_metrics_do_not_depend_on_units():
    fronts = [sphere(30, 2), sphere(20, 2, seed=1) * 1.05]
    expected = metrics.compare(fronts, scaling="all").values
    found = metrics.compare([f * [1e6, 1e-3] + [5, 7] for f in fronts], scaling="all").values
    for name in metrics.METRICS:
        assert found[name] == pytest.approx(expected[name])


@pytest.mark.parametrize(
    "fronts",
    [
        [[], []],
        [np.empty((0, 2)), LINE],
        [[[np.nan, 1]], [[1, 1]]],
        [[[1, 1]], [[1, 1]], [[9, 9]]],
        [[[0, 1, 5], [1, 0, 5]], [[0.5, 0.5, 5]]],
        [[[1], [2]], [[3]]],
        [[[-1e308, 1e308], [1e308, -1e308]], [[0, 0]]],
    ],
)
@pytest.mark.filterwarnings("error")
def test_every_blank_and_every_zero_hypervolume_is_explained(fronts):
    result = metrics.compare(fronts)
    for name, values in result.values.items():
        for index, value in enumerate(values):
            if not np.isfinite(value) or (name == "hypervolume" and value == 0):
                assert result.notes[name, index]
                assert not result.best(name)[index]


def test_a_constant_objective_leaves_the_other_values_alone():
    flat = metrics.compare([np.column_stack([LINE, np.full(4, 7)])])
    plain = metrics.compare([LINE])
    assert flat.values["delta"] == plain.values["delta"] == pytest.approx(1 / 3)
    assert flat.values["hypervolume"] == pytest.approx(1.1 * plain.values["hypervolume"])
    assert "objective 3" in flat.yardstick.remarks[0]


def test_the_yardstick_can_be_changed():
    front = [[2, 3]]
    assert metrics.compare([front]).values["purity"] == 1
    chosen = metrics.compare([front], reference=LINE, ideal=[0, 0], nadir=[10, 10], ref=1)
    assert chosen.values["purity"] == 0
    assert chosen.values["hypervolume"] == pytest.approx(0.8 * 0.7)
    assert chosen.values["gd"] == 1


def test_many_objectives_get_a_close_estimate_that_says_so():
    f = sphere(25, 7) * np.logspace(0, 6, 7)
    corner = 1.1 * f.max(axis=0)
    exact = moocore.hypervolume(f, ref=corner)
    assert metrics.hypervolume(f, corner) == pytest.approx(exact, rel=0.02)
    assert "approximate" in metrics.compare([f]).yardstick.remarks[0]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: metrics.purity([LINE, [[1, 2, 3]]]), "2 and 3 objectives"),
        (lambda: metrics.purity(LINE), "one row a point"),
        (lambda: metrics.hypervolume([["a", "b"]], 1), "table of numbers"),
        (lambda: metrics.hypervolume(LINE, [1, 2, 3]), "2 finite numbers"),
        (lambda: metrics.hypervolume(LINE, [1, np.nan]), "2 finite numbers"),
        (lambda: metrics.clean(LINE, maximize=[2]), "indices from 0 to 1"),
        (lambda: metrics.compare([LINE], metrics=["purety"]), "Did you mean 'purity'"),
        (lambda: metrics.compare([LINE], ideal=[5, 5]), "better than the ideal"),
        (lambda: metrics.compare([LINE], reference=[]), "no finite point"),
    ],
)
def test_mistakes_are_named(call, message):
    with pytest.raises(FrontlabError, match=message):
        call()
