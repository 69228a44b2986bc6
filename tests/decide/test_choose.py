import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from frontlab import FrontlabError, decide

CONVEX = [[0, 10], [1, 4], [3, 2], [10, 0], [5, 5]]
tables = arrays(
    float, st.tuples(st.integers(1, 12), st.integers(1, 4)), elements=st.integers(0, 5).map(float)
)


def sphere(count, objectives):
    points = np.abs(np.random.default_rng(0).normal(size=(count, objectives)))
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def every_pick(f, maximize=None, targets=None):
    weights = np.arange(1, f.shape[1] + 1)
    return [
        decide.knee(f, maximize),
        *(
            decide.by_weights(f, weights, maximize, m)
            for m in ("achievement", "weighted-sum", "topsis")
        ),
        decide.by_targets(f, f.mean(axis=0) if targets is None else targets, maximize),
        *decide.different(f, 3, maximize),
    ]


def test_knee():
    # Both inner points are 0.5 from the chord, and (0.3, 0.2) is the more even.
    assert decide.knee(CONVEX) == 2
    assert decide.knee([[0, 0], [2, 8], [5, 9], [10, 10]], maximize=[1]) == 1


@pytest.mark.parametrize("objectives", [2, 3])
def test_a_concave_front_has_no_knee_and_gives_its_middle(objectives):
    f = sphere(800, objectives)
    assert f[decide.knee(f)] == pytest.approx(objectives**-0.5, abs=0.05)


def test_weights_by_hand():
    # Shares 0.8 and 0.2: the largest weighted shortfalls are 0.2, 0.08, 0.24 and 0.8.
    assert decide.by_weights(CONVEX, [4, 1]) == 1
    assert decide.by_weights(CONVEX, [0, 1]) == 3
    # Equal weights: distances to the best over the sum of both are 0.5, 0.276, 0.253 and 0.5.
    assert decide.by_weights(CONVEX, method="topsis") == 2


def test_weight_ranges_by_hand():
    # Row 1 holds while 0.4 (1 - w) < 0.3 w and 0.1 w < 1 - w.
    ranges = decide.weight_ranges(CONVEX, [4, 1])
    assert ranges == pytest.approx(np.array([[4 / 7, 10 / 11], [1 / 11, 3 / 7]]), abs=1e-3)


def test_targets_by_hand():
    assert decide.by_targets(CONVEX, [0, 5]) == 1
    assert decide.by_targets(CONVEX, [3.5, None]) == 2
    assert decide.by_targets([[1, 10], [2, 20], [3, 30]], [None, 15], maximize=[1]) == 1


def test_different_options_spread_out():
    t = np.linspace(0, 1, 9)
    assert sorted(decide.different(np.column_stack([t, 1 - t]))) == [0, 2, 4, 6, 8]
    assert len(decide.different([[0, 1], [0, 1], [1, 0]])) == 2


def test_against_pymoo():
    from pymoo.decomposition.asf import ASF
    from pymoo.decomposition.weighted_sum import WeightedSum
    from pymoo.mcdm.high_tradeoff import HighTradeoffPoints

    f = (1 - sphere(200, 3)) * [1, 50, 0.01]
    z = (f - f.min(axis=0)) / np.ptp(f, axis=0)
    for weights in np.random.default_rng(1).dirichlet([1, 1, 1], 25):
        assert decide.by_weights(f, weights) == ASF().do(z, 1 / weights).argmin()
        summed = WeightedSum().do(z, weights).argmin()
        assert decide.by_weights(f, weights, method="weighted-sum") == summed
    t = np.linspace(0, 1, 41)
    bent = np.column_stack([t, np.interp(t, [0, 0.2, 1], [1, 0.2, 0])])
    bent = np.vstack([bent[:1], bent[4:12:4], bent[16::8]])
    assert decide.knee(bent) in HighTradeoffPoints(epsilon=2).do(bent)


@given(tables)
def test_picks_are_nondominated_and_ignore_units_and_senses(f):
    picks = every_pick(f)
    assert decide.nondominated(f)[picks].all()
    scale = np.array([0.1, -1e6, 1.8, -1 / 3])[: f.shape[1]]
    assert every_pick(f * scale + 32, scale < 0) == picks


@given(tables)
def test_the_order_of_rows_does_not_matter(f):
    targets = f.mean(axis=0)
    assert (f[every_pick(f, None, targets)] == f[::-1][every_pick(f[::-1], None, targets)]).all()


@given(tables)
def test_dominance_against_the_definition(f):
    beats = (f[:, None] <= f).all(axis=2) & (f[:, None] < f).any(axis=2)
    front = ~beats.any(axis=0)
    assert (decide.nondominated(f) == front).all()
    for row, winner in enumerate(decide.beaten_by(f)):
        assert winner == -1 if front[row] else beats[winner, row] and front[winner]


def test_one_point_and_a_constant_column():
    assert set(every_pick(np.array([[1.0, 2.0]]))) == {0}
    assert decide.exchange_rates([[1, 2]], 0) == []
    assert decide.knee(np.column_stack([CONVEX, np.full(5, 7)])) == decide.knee(CONVEX)


def test_exchange_rates_on_a_plane_are_its_slopes():
    f = np.random.default_rng(0).dirichlet([1, 1, 1], 300) / [1, 2, 10]  # a + 2b + 10c = 1
    rates = {(r.gain, r.pay): r.price for r in decide.exchange_rates(f, decide.knee(f))}
    assert [rates[0, 1], rates[2, 0], rates[1, 2]] == pytest.approx([0.5, 10, 0.2])


def test_steps_end_at_the_best():
    assert [decide.step(CONVEX, row, 0) for row in (3, 2, 1, 0)] == [2, 1, 0, None]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: decide.knee(np.empty((0, 2))), "no options"),
        (lambda: decide.knee([[1, np.nan]]), "missing"),
        (lambda: decide.knee(CONVEX, maximize=[2]), "indices"),
        (lambda: decide.by_weights(CONVEX, [0, 0]), "above zero"),
        (lambda: decide.by_weights(CONVEX, [1]), "each of the 2"),
        (lambda: decide.by_weights(CONVEX, method="topsys"), "topsis"),
        (lambda: decide.step(CONVEX, 4, 0), "not on the front"),
        (lambda: decide.step(CONVEX, 0, 2), "objective"),
    ],
)
def test_mistakes(call, message):
    with pytest.raises(FrontlabError, match=message):
        call()
