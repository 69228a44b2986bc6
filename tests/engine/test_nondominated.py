import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from frontlab.engine import NondominatedList
from frontlab.engine.nondominated import nondominated_rows

# Few distinct values, so that ties are common.
VALUES = st.sampled_from([0.0, -0.0, 1.0, 2.0, 3.0, 4.0, 5.0, np.inf, np.nan])
TABLES = (
    st.integers(2, 5)
    .flatmap(lambda m: st.lists(st.lists(VALUES, min_size=m, max_size=m), min_size=1, max_size=40))
    .map(np.array)
)


def brute_force(values):
    finite = [i for i, z in enumerate(values) if np.isfinite(z).all()]
    return [
        i
        for i in finite
        if not any(
            (values[j] <= values[i]).all() and (j < i or (values[j] < values[i]).any())
            for j in finite
        )
    ]


@given(TABLES)
def test_one_by_one_equals_brute_force_and_reports_each_change(values):
    shadow = set()
    members = NondominatedList(
        values.shape[1], lambda i, entered: shadow.add(i) if entered else shadow.remove(i)
    )
    for i, z in enumerate(values):
        assert members.insert(i, z) == (i in brute_force(values[: i + 1]))
    assert sorted(members.ids) == sorted(shadow) == brute_force(values)
    np.testing.assert_array_equal(members.values, values[members.ids])


@given(TABLES, st.integers(1, 9))
def test_batches_equal_brute_force(values, size):
    members = NondominatedList(values.shape[1])
    for first in range(0, len(values), size):
        ids = np.arange(first, min(first + size, len(values)))
        newcomers = members.insert_many(ids, values[ids])
        assert sorted(newcomers) == [i for i in brute_force(values[: ids[-1] + 1]) if i >= first]
    assert sorted(members.ids) == brute_force(values)


@given(st.integers(0, 1000))
def test_large_batches_of_two_objectives_are_merged_like_brute_force(seed):
    chance, shadow = np.random.default_rng(seed), set()
    first = chance.integers(0, 60, 160)
    values = np.c_[first, chance.integers(0, 4, 160) - first - np.arange(160) // 40].astype(float)
    values[chance.integers(0, 160, 4), [0, 1, 0, 1]] = np.nan, np.nan, -np.inf, np.inf
    members = NondominatedList(2, lambda i, entered: (shadow.add if entered else shadow.remove)(i))
    for ids in np.arange(160).reshape(2, 80):
        newcomers = members.insert_many(ids, values[ids])
        assert sorted(newcomers) == [i for i in sorted(members.ids) if i >= ids[0]]
    assert sorted(members.ids) == sorted(shadow) == list(nondominated_rows(values))
    assert (np.diff(members.values[:, 0]) > 0).all()
    np.testing.assert_array_equal(members.values, values[members.ids])


@given(TABLES)
def test_reset_and_queries_equal_brute_force(values):
    assert list(nondominated_rows(values)) == brute_force(values)
    members = NondominatedList(values.shape[1])
    members.reset(np.arange(len(values)), values)
    kept = values[brute_force(values)]
    for z in values[np.isfinite(values).all(axis=1)]:
        assert members.covers(z) == (kept <= z).all(axis=1).any()
        assert members.beats(z + 0.5) == (kept < z + 0.5).all(axis=1).any()
        assert members.beats(z, [1]) == (kept[:, 1] < z[1]).any()


def test_a_long_list_grows_and_one_point_can_empty_it():
    members = NondominatedList(2)
    for i in np.random.default_rng(0).permutation(500):
        members.insert(i, np.array([i, -i], float))
    assert list(members.ids) == list(range(500))
    members.insert(500, np.array([-1.0, -1000.0]))
    assert list(members.ids) == [500]
