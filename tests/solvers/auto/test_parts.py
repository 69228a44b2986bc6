"""The pieces of `auto` that can be checked against a formula."""

import moocore
import numpy as np
import pytest

from frontlab.solvers.auto.chart import spline
from frontlab.solvers.auto.frame import Frame
from frontlab.solvers.auto.geometry import distances, spaced_rows, spread_on_simplex
from frontlab.solvers.auto.profiles import Profiles
from frontlab.solvers.auto.rays import REFERENCE, Rays
from frontlab.solvers.auto.schedule import EVEN, Schedule


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def on_sphere(rng, count, m):
    z = np.abs(rng.standard_normal((count, m)))
    return z / np.linalg.norm(z, axis=1, keepdims=True)


@pytest.mark.parametrize(("m", "orthant"), [(2, np.pi / 4), (3, np.pi / 6)])
def test_the_gains_of_rays_add_up_to_the_hypervolume(rng, m, orthant):
    z, ids, rays = on_sphere(rng, 300, m), np.arange(300), Rays(m, rng)
    gain = rays.add(ids[:5], z[:5]) + rays.add(ids[5:], z[5:])
    assert gain * orthant == pytest.approx(moocore.hypervolume(z, ref=REFERENCE), rel=0.03)
    assert rays.add(ids + 300, z + 0.01) == 0
    assert rays.owners.max() < 300


def test_an_outlier_does_not_stretch_the_frame():
    front = np.array([[0, 500], [1e-6, 1], [0.5, 0.5], [1, 0]])
    assert Frame.around(front, front[1:]).extent == pytest.approx([1, 1], rel=1e-5)


def test_a_single_point_borrows_its_frame_from_the_population():
    population = np.array([[1.0, 1], [3, 201], [5, 401]])
    assert Frame.around(population[:1], population).extent.tolist() == [2, 200]


def turns_given(schedule, gains, costs, turns=2000):
    spent = np.zeros(len(gains))
    for _ in range(turns):
        move = schedule.choose()
        schedule.record(move, gains[move], costs[move])
        spent[move] += costs[move]
    return spent / spent.sum()


def test_evaluations_go_by_gain_per_evaluation_and_no_move_starves():
    # The second move gains most in a turn, but the first most for what it spends.
    first, second, useless = turns_given(Schedule([0, 0, 0]), [0.01, 0.02, 0], [10, 100, 10])
    assert first > 3 * second > 3 * useless
    assert useless >= 0.9 * EVEN / 3


def test_the_schedule_follows_a_change():
    schedule = Schedule([0, 0])
    turns_given(schedule, [0.01, 0], [10, 10])
    assert turns_given(schedule, [0, 0.001], [10, 10], turns=200)[1] > 0.8


def sampled(function, places):
    places = np.array(places, float)[:, None]
    return Profiles(places, function(places))


def test_a_parabola_finds_the_bottom_or_the_bound():
    seen = sampled(lambda t: 3 * (t - 0.37) ** 2 + 1, [0.1, 0.9, 0.5, 0.5])
    assert np.ravel(seen.parabola(0, 1)) == pytest.approx([0.37, 1])
    assert seen.parabola(0.4, 1)[0] == pytest.approx(0.4)
    assert not seen.rippled()


@pytest.mark.parametrize("tip", [0.37, 0.58])
def test_a_kink_finds_the_tip(tip):
    assert sampled(lambda t: np.abs(t - tip), [0.1, 0.9, 0.5]).kink() == pytest.approx(tip)


def test_the_trend_sees_through_ripples_and_failures():
    seen = sampled(lambda t: (t - 0.3) ** 2 + 0.02 * np.cos(90 * t), np.linspace(0, 1, 60))
    seen.merits[7] = np.inf
    assert seen.trend() == pytest.approx(0.3, abs=0.01)
    assert seen.rippled()


def test_the_spline_passes_through_its_knots_and_bends_between_them():
    knots, between = np.linspace(0, 1, 12)[:, None], np.linspace(0, 1, 100)[:, None]
    values = np.sin(2 * np.pi * knots)
    assert spline(knots, values, knots) == pytest.approx(values, abs=1e-5)
    assert spline(knots, values, between) == pytest.approx(np.sin(2 * np.pi * between), abs=2e-3)


def test_thinning_keeps_the_lonely_rows(rng):
    z = np.vstack([0.5 + 0.05 * rng.random((2000, 3)), np.eye(3)])
    rows = spaced_rows(z, 100)
    assert 25 < len(rows) <= 100
    assert {2000, 2001, 2002} <= set(rows)


def test_directions_cover_the_simplex(rng):
    directions = spread_on_simplex(3, 80, rng)
    assert np.array_equal(directions[:3], np.eye(3))
    assert distances(rng.dirichlet([1, 1, 1], 500), directions).min(axis=1).max() < 0.13
