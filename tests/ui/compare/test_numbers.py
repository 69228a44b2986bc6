"""The page's numbers, against the metrics of runs that are solved separately."""

import csv
import io

import numpy as np
import pytest

import frontlab
from frontlab import metrics
from frontlab.ui.compare import spread, summary
from frontlab.ui.compare.curves import curves
from frontlab.ui.compare.measuring import Reference, Settings, measure, quartiles
from frontlab.ui.compare.reading import Reader
from frontlab.ui.compare.shelf import Shelf

HILL = frontlab.Problem(lambda x: [x[0], x[0] - (x[0] - x[1]) ** 2], [0, 0], [1, 1], maximize=[1])


def measured(state, **settings):
    shelf, settings = Shelf(state.workspace, state.jobs), Settings(**settings)
    shelf.reload()
    groups = shelf.groups(next(iter(shelf.problems())))
    snapshot = Reader(state.jobs).read(groups, settings.points, settings.at)
    return measure(snapshot, settings, Reference())


def test_cutting_at_a_count_equals_runs_that_had_that_budget(state, store):
    for solver in ("dms", "moif-front"):
        store(solver, max_evals=200)
    short = [frontlab.solve("zdt1@3", s, max_evals=70).front.f for s in ("dms", "moif-front")]
    result = measured(state, at=70)
    for name, values in metrics.compare(short).values.items():
        assert result.comparison.values[name] == pytest.approx(values, nan_ok=True)
    assert "after 70 evaluations" in result.method[0]


def test_only_points_that_another_run_dominates_are_dimmed(state, store):
    runs = [store(problem=HILL, start="random", seed=seed)[1] for seed in (0, 1)]
    first, second = (run.front.f for run in runs)
    expected = [any(b[0] <= a[0] and b[1] >= a[1] and any(a != b) for b in second) for a in first]
    assert measured(state).snapshot.entrants[0].beaten.tolist() == expected
    assert any(expected) and not all(expected)


@pytest.mark.parametrize("axis", ["evaluations", "seconds"])
@pytest.mark.parametrize(
    ("problem", "points"),
    [({}, "front"), ({}, "list"), ({"noise": 0.05}, "front"), ({"family": 3}, "front")],
)
def test_a_curve_ends_at_the_tables_value(state, store, problem, points, axis):
    for seed in range(3):
        store(problem=frontlab.get_problem("zdt1", n=3, **problem), start="random", seed=seed)
    result = measured(state, points=points)
    (curve,) = curves(result, "igd_plus", axis)
    ends = [curve.lower[-1], curve.median[-1], curve.upper[-1]]
    assert ends == pytest.approx(
        np.quantile(result.comparison.values["igd_plus"], [0.25, 0.5, 0.75])
    )


def test_the_list_is_measured_on_request(state, store):
    _, run = store("nsga2", max_evals=400, population=8)
    assert measured(state, points="list").comparison.sizes[0] <= 8 < len(run.front)


def test_a_failed_seed_ranks_last_instead_of_vanishing():
    assert quartiles([1, 2, 3, np.nan, np.nan], "igd")[1] == 3
    assert quartiles([1, 2, 3, np.nan, np.nan], "purity")[1] == 1
    assert np.isnan(quartiles([1, np.nan], "igd")[1])


def test_exports_hold_medians_ranges_and_the_method(state, store):
    for solver in ("dms", "moif-front"):
        ids = [store(solver, start="random", seed=seed)[0] for seed in range(3)]
    for run_id in ids:
        state.workspace.rename(run_id, "=50% of_it")
    result = measured(state)
    rows = summary.rows_of_groups(result)
    _, second = csv.DictReader(io.StringIO(summary.as_csv(rows)))
    low, middle, high = np.quantile(result.comparison.values["gamma"][3:], [0.25, 0.5, 0.75])
    assert (float(second["Γ spread"]), float(second["Γ spread IQR"])) == (middle, high - low)
    assert not second["Front"].startswith("=")
    latex = summary.as_latex(rows, result)
    assert r"=50\% of\_it" in latex and "Reference point of the hypervolume" in latex
    assert {line.count("&") for line in latex.splitlines() if "&" in line} == {11}


def test_a_zero_hypervolume_says_why_and_never_wins(state, store):
    store("dms"), store("moif-front")
    rows = summary.rows_of_groups(measured(state, ref="-1, -1"))
    assert not any(row.cells[0].best for row in rows)
    ((note, names),) = summary.excuses(rows).items()
    assert "reference point" in note and names == ["dms", "moif-front"]


def test_differences_and_unequal_budgets(state, store):
    store("moif-front", c_p=0.5, max_evals=60), store("moif-front", max_evals=90)
    snapshot = measured(state).snapshot
    assert summary.differences(snapshot) == {"c_p": ["0.5", "1"], "budget": ["60", "90"]}
    assert summary.unequal_budgets(snapshot) == (60, 90)
    assert summary.unequal_budgets(measured(state, at=60).snapshot) is None


def test_attainment_follows_a_maximised_objective(state, store):
    for budget in (6, 150):
        for seed in range(4):
            store(problem=HILL, start="random", seed=seed, max_evals=budget)
    result = measured(state)
    found = spread.attainment(result.snapshot)
    assert found.far[0] > found.near[0] and found.far[1] < found.near[1]
    for stairs in found.stairs[1]:
        assert (np.diff(stairs, axis=0) >= 0).all()
    image = spread.difference(result.snapshot, found, (1, 0)).image
    assert image.min() >= 0 and image.max() > 0.5  # The longer runs continue the short ones.
    (test,) = spread.rank_tests(result, "hypervolume")
    assert test.winner == result.snapshot.groups[1].name
    assert not spread.repeats_itself(result.snapshot, 0)
