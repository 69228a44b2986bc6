from dataclasses import replace

import numpy as np
import pytest

import frontlab
from frontlab.problem import from_text
from frontlab.solvers import registry
from frontlab.ui.plots.sparkline import Curve, sparkline
from frontlab.ui.solve import SolvePage, layers
from frontlab.ui.solve.geometry import close_up, dominated_region, has_landscape, landscape
from frontlab.ui.solve.inspector import StepPlayer
from frontlab.ui.solve.inspector.verdicts import judge, next_steps, verdicts
from frontlab.ui.solve.moment import Moment, framing
from frontlab.ui.solve.point_card import point_card
from frontlab.ui.solve.traces import hypervolumes

HOSTILE = """
title = "<img src=x>"
[variables]
x = { lower = 0, upper = 1, unit = "<img src=x>" }
[objectives]
a = { maximize = "x", unit = "<img src=x>" }
b = { minimize = "sqrt(x - 0.2)" }
[constraints]
never = "x >= 2"
"""


def opened(state, run, **query):
    run_id = state.workspace.new_run_id()
    run.save(state.workspace.run_path(run_id))
    page = SolvePage(state)
    page.open({"run": run_id, **query})
    page.animator.tick()
    return page


def test_axes_leave_out_a_far_point_but_not_the_true_front():
    front = np.column_stack([np.linspace(0, 1, 20), np.linspace(1, 0, 20)])
    assert framing(np.vstack([front, [-1e-9, 1e6], [np.inf, 0]])).tolist() == [[0, 0], [1, 1]]
    assert framing(front + 3, true_front=front).tolist() == [[0, 0], [4, 4]]


def test_a_moment_is_the_run_as_it_stood():
    run = frontlab.solve("far1", "moif-front", max_evals=300)
    moment = Moment(run, 20, 19)
    shorter = frontlab.solve("far1", "moif-front", max_evals=moment.evaluations)
    step = run.step(20)
    assert sorted(moment.front) == sorted(shorter.front.ids)
    assert moment.arrivals.tolist() == step.entered.tolist()
    assert moment.departures.tolist() == step.evicted.tolist()
    assert 20 <= len(Moment(run, len(run.steps) - 1, 0).past(50)) <= 50


def test_infeasible_points_have_layers_of_their_own():
    run = frontlab.solve("welded-beam", "dfmo", max_evals=300, epsilon=1e6)
    members = layers.members(Moment(run, len(run.steps) - 1, 0), 20_000, changes=False)
    for name, feasible in [("list", True), ("infeasible", False), ("listed infeasible", False)]:
        assert set(run.feasible(members[name]).tolist()) == {feasible}


def test_the_hypervolume_trace_by_hand():
    log = np.array([[np.nan, np.nan], [0, 1], [1, 0]])
    assert hypervolumes(log, np.array([1, 2, 3]), log[1:], None) == pytest.approx([0, 0.11, 0.21])


def test_a_trace_survives_values_that_cannot_be_drawn():
    curve = Curve("<h>", np.arange(4.0), np.array([0, np.nan, 1e-3, np.inf]), log=True)
    markup = sparkline(curve, 3, cursor=2)
    assert "<b>0.001</b>" in markup
    assert "nan" not in markup
    assert "<h>" not in markup


def test_trials_are_judged_as_by_hand():
    def objectives(x):
        return [x[0], np.nan if x[1] > 0.9 else 1 - x[0] + abs(x[1] - 0.5)]

    problem = frontlab.Problem(objectives, [0, 0], [1, 1], constraints=lambda x: [0.1 - x[0]])
    run = frontlab.solve(
        problem, "dms", start="centroid", h0=0.5, constraints="barrier", max_evals=5
    )
    step = run.step(1)
    fates = dict(zip(map(tuple, run.log["x"][step.trials]), verdicts(run, step), strict=True))
    assert fates == {
        (1, 0.5): "kept",
        (0.5, 1): "failed",
        (0, 0.5): "infeasible",
        (0.5, 0): "rejected",
    }
    judgement = judge(run, step, step.trials[verdicts(run, step).index("rejected")])
    assert judgement.rivals.tolist() == [step.centre]
    assert "point 1 with f = (0.5, 0.5) dominates it" in judgement.text


def test_jumps_go_to_the_next_step_of_their_kind():
    run = frontlab.solve("far1", "moif-front", max_evals=400)
    searches = [i for i in range(len(run.steps)) if run.method.move(run.step(i).move).event]
    assert next_steps(run, searches[0])["line search"] == searches[1]
    assert next_steps(run, len(run.steps)) == {"line search": None, "change of the list": None}
    run = frontlab.solve("bnh", "front-alamo", max_evals=400)
    update = run.step(next_steps(run, 0)["penalty update"])
    assert run.method.move(update.move).event == "penalty update"


def test_the_dominated_region_follows_the_senses():
    box = np.array([[0.0, 0], [3, 3]])
    corners = dominated_region(np.array([[1.0, 1], [2, 2]]), np.array([1, -1]), box)
    assert corners[1:4].tolist() == [[1, 1], [2, 1], [2, 2]]
    assert corners[-1][0] > 3
    assert corners[-1][1] < 0


def test_only_small_steps_are_magnified():
    whole = np.array([[0.0, 0], [8, 16]])
    assert close_up(np.array([[1.0, 1], [5, 1]]), whole).tolist() == whole.tolist()
    assert close_up(np.array([[1.0, 4], [1.5, 4]]), whole).tolist() == [
        [0.875, 3.25],
        [1.625, 4.75],
    ]


def test_contours_are_level_sets_and_black_boxes_get_none():
    problem = frontlab.get_problem("bnh")
    shapes = landscape(problem, np.array([problem.lower, problem.upper]))
    for line, objective in zip(shapes.lines, shapes.objectives, strict=True):
        assert np.ptp(problem.evaluate(line)[0][:, objective]) < 0.05
    edge = np.vstack([ring for polygon in shapes.infeasible for ring in polygon])
    assert problem.evaluate(edge)[1].max(axis=1).min() > -0.01
    assert not has_landscape(frontlab.Problem(lambda x: x, [0, 0], [1, 1]))


@pytest.fixture(scope="module")
def player():
    """One inspector for all the solvers, as building its figures takes the longest."""
    return {}


@pytest.mark.parametrize("name", registry())
def test_every_kind_of_step_of_every_solver_can_be_inspected(state, player, name):
    problem = "bnh" if registry()[name].supports.constraints else "bk1"
    run = frontlab.solve(problem, name, max_evals=250)
    if problem not in player:
        player[problem] = StepPlayer(state, run)
    shown = player[problem]
    for number in np.unique(run.steps["move"], return_index=True)[1].tolist():
        shown.show(run, number)
        shown.focus.point = next(iter(run.step(number).trials.tolist()), 0)
        assert f"<b>Step {number}:</b>" in shown._inspector._caption.markup
        is_lit = "aria-current" in shown._inspector._code.markup
        assert is_lit or run.step(number).move == "cut-short"


def test_the_inspector_turns_to_the_variable_that_moves(state):
    run = frontlab.solve("zdt1@6", "dms", start="centroid", max_evals=90)
    shown, turned = StepPlayer(state, run), set()
    for step in map(run.step, range(1, len(run.steps) - 1)):
        shown.show(run, step.number)
        moved = np.flatnonzero(
            (run.log["x"][step.entered] != run.log["x"][step.centre]).any(axis=0)
        )
        chosen = shown._inspector._pictures.plane.pair.chosen
        assert not len(moved) or set(moved) & set(chosen)
        turned |= set(chosen)
    assert len(turned) > 2


def test_a_run_without_a_feasible_point_offers_the_closest_as_plain_text(state):
    run = frontlab.solve(from_text(HOSTILE, "hostile"), "dms", max_evals=40)
    page = opened(state, run)
    assert "No feasible point" in page.toolbar.status.markup
    assert "Closest to feasible" in page.toolbar.status.markup
    card = point_card(page._moment(), int(run.least_violating(1).ids[0]))
    assert "(broken)" in card
    assert "&lt;img" in card
    assert "<img" not in card


def test_a_run_opens_without_its_problem_or_its_solver(state):
    def broken(x):
        raise ValueError("no licence")

    run = frontlab.solve(frontlab.Problem(broken, [0], [1]), "dms", max_evals=3)
    assert "no licence" in opened(state, run).toolbar.status.markup
    run = frontlab.solve(frontlab.Problem(lambda x: [x[0], -x[0]], [0], [1]), "dms", max_evals=9)
    run.record.setup = replace(run.setup, solver="someone-elses")
    page = opened(state, run, view="step", step="1")
    assert "Step 1:" in page.stage._inspector._caption.markup
    assert state.query["run"] == page.driver.watch.id


def test_failed_evaluations_have_a_layer_and_a_card():
    problem = frontlab.Problem(lambda x: [x[0], np.nan if x[0] > 0.7 else -x[0]], [0], [1])
    run = frontlab.solve(problem, "dms", max_evals=30)
    moment = Moment(run, len(run.steps) - 1, 0)
    failed = layers.members(moment, 20_000, changes=False)["failed"]
    assert failed.tolist() == np.flatnonzero(run.log["x"][:, 0] > 0.7).tolist()
    card = point_card(moment, failed[0])
    assert "The evaluation failed." in card
    assert "nan" not in card
