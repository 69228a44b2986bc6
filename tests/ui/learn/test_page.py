import re
from dataclasses import replace
from html import unescape

import numpy as np
import pytest

from frontlab.solving import begin
from frontlab.ui import links
from frontlab.ui.compare.plans import plan_of
from frontlab.ui.decide import DecidePage
from frontlab.ui.elements import Element
from frontlab.ui.learn import LearnPage
from frontlab.ui.learn.reading import shipped
from frontlab.ui.learn.views import ExhibitView, QuestionView, StepsView
from frontlab.ui.solve.setup import SetupForm

NAMES = [lesson.name for lesson in shipped()]


def opened(state, lesson=""):
    page = LearnPage(state)
    page.open({"lesson": lesson})
    return page


def shown(page):
    return "".join(getattr(part, "markup", "") for part in page.__panel__().select(Element))


def view_of(page, kind):
    return next(view for view in page.views if isinstance(view, kind))


def order_of(state, address):
    """The run that Solve sets up for this link."""
    query = links.parse(address)
    assert query.pop("page") == "solve" and query.pop("view", "step") == "step"
    form = SetupForm(state, lambda: None)
    form.apply(query)
    assert not form.complaints.text, address
    order = form.order()
    numbers = {"max_evals": order.max_evals, "seed": order.seed}
    return begin(order.problem, order.solver, order.options, **numbers).run.setup


def same(setup, case):
    return replace(setup, created=case.run.setup.created) == case.run.setup


def follow(state, address):
    """Resolve a link as its page would, and give the page's name."""
    query = links.parse(address)
    page = query.pop("page")
    if page == "solve":
        order_of(state, address)
    elif page == "compare":
        assert plan_of(query, state.visitor.catalogue).setups
    elif page == "decide":
        (decide := DecidePage(state)).open(query)
        assert decide.bench is not None
    else:
        assert page == "learn" and query.get("lesson", NAMES[0]) in NAMES
    return page


def test_the_index_lists_ten_lessons_and_names_an_unknown_one(state):
    markup = shown(opened(state, "noyse"))
    assert len(NAMES) == 10 and all(f"lesson={name}" in markup for name in NAMES)
    assert "Did you mean 'noise'?" in unescape(markup)


@pytest.mark.parametrize("name", NAMES)
def test_every_case_draws_and_every_link_resolves(state, name):
    page = opened(state, name)
    question, exhibit = view_of(page, QuestionView), view_of(page, ExhibitView)
    question.act("predict:0")
    question.act("run")
    markup = shown(page)
    for index in range(1, len(exhibit.cases)):
        exhibit.act(f"case:{index}")
        markup += exhibit.controls.markup
    assert not state.said and 'role="alert"' not in markup
    assert not re.search(r"\b(nan|inf)\b", markup)
    addresses = {unescape(address) for address in re.findall(r'href="([^"]*)"', markup)}
    pages = {follow(state, address) for address in addresses}
    assert pages & ({"decide"} if name == NAMES[-1] else {"solve", "compare"})


def test_links_open_the_very_runs_that_a_lesson_shows(state):
    page = opened(state, "penalties")
    for view in page.views:
        for case in view.cases:
            assert same(order_of(state, case.solve_link()), case)
    exhibit = view_of(page, ExhibitView)
    race = plan_of(links.parse(exhibit.drawing.links["Race them in Compare"]), page._catalogue)
    assert all(same(setup, case) for (setup,), case in zip(race.setups, exhibit.cases, strict=True))


def test_the_last_lesson_hands_its_front_to_decide_once(state):
    exhibit = view_of(opened(state, NAMES[-1]), ExhibitView)
    exhibit.act("decide")
    exhibit.act("decide")
    (run_id,) = state.workspace.run_ids()
    assert (state.page, state.query) == ("decide", {"runs": run_id})
    assert np.array_equal(state.workspace.load(run_id).front.f, exhibit.case.f)
    assert follow(state, links.link("decide", runs=run_id)) == "decide"


def test_a_question_wants_a_prediction_and_keeps_the_answer_until_it_has_run(state):
    page = opened(state, "weighted-sums")
    question = view_of(page, QuestionView)
    question.act("run")
    assert question.outcome is None and "one dent" not in shown(page)
    for choice, verdict in ((0, "It turned out otherwise."), (2, "You predicted it.")):
        for action in ("again", f"predict:{choice}", "run", "predict:1"):
            question.act(action)
        assert verdict in shown(page) and "one dent" in shown(page)
    page.open({"lesson": "weighted-sums"})
    assert question in page.views
    page.open({})
    assert shown(page).count("✓ answered") == 1


def test_the_inspector_is_built_on_request_and_follows_the_case(state):
    steps = view_of(opened(state, "direct-search"), StepsView)
    assert steps.player is None
    steps.act("case:0")
    assert "The line search goes" in shown(steps)
    steps.act("case:1")
    assert "the line search is skipped" in shown(steps)


def test_the_slider_rewinds_every_case_and_the_end_stays_the_end(state):
    exhibit = view_of(opened(state, "direct-search"), ExhibitView)
    assert exhibit.drawing.remark.startswith("Step 1: the stencil")
    assert "Tried in this step" in shown(exhibit) and "Beaten" not in shown(exhibit)
    exhibit.act("step", "16")
    exhibit.act("case:2")
    assert exhibit.drawing.remark.startswith("Step 16: the stencil finds nothing")
    exhibit.act("step", str(exhibit.drawing.controls[0].high))
    exhibit.act("case:0")
    assert "is spent" in exhibit.drawing.remark and "Beaten by another case" in shown(exhibit)


def test_a_drag_is_drawn_once_for_all_the_moves_that_arrived_meanwhile(state, monkeypatch):
    exhibit, jobs = view_of(opened(state, "dominance"), ExhibitView), []
    monkeypatch.setattr(state, "background", lambda work, done, _: jobs.append((work, done)))
    for place in range(1, 6):
        exhibit.act("move:0", f"{place},1")
    for work, done in jobs:
        done(work())
    assert len(jobs) == 2 and exhibit.drawing.remark.startswith("A (5, 1)")


@pytest.mark.parametrize("name", ["dominance", "descent", "integers", "metrics"])
def test_points_stay_in_their_box_and_junk_changes_nothing(state, name):
    exhibit = view_of(opened(state, name), ExhibitView)
    for corner in ("-1e9,-1e9", "1e9,-1e9", "1e9,1e9"):
        exhibit.act("move:0", corner)
        assert not exhibit.error and not re.search(r"\b(nan|inf)\b", exhibit.controls.markup)
    before = exhibit.drawing.remark
    for junk in ("nan,1", "1", "a,b"):
        exhibit.act("move:0", junk)
        assert exhibit.error
    exhibit.act("draw")
    assert not exhibit.error and exhibit.drawing.remark == before


def test_points_can_be_added_up_to_the_alphabet_and_removed_down_to_one(state):
    cloud = view_of(opened(state, "dominance"), ExhibitView).case
    for action, count in (("add", 26), ("remove", 1), ("reset", 8)):
        for _ in range(30):
            cloud.act(action)
        assert f"of the {count} points" in cloud.draw((780, 380)).remark
