import pytest

import frontlab
from frontlab.errors import FrontlabError
from frontlab.solvers import get_solver, registry
from frontlab.ui import links
from frontlab.ui.options_form import OptionsForm
from frontlab.ui.solve.setup import SetupForm


def filled(state, search):
    form = SetupForm(state, lambda: None)
    form.apply(links.parse(search))
    return form


def shown(form):
    return [field["name"] for part in (form._fields, form._folded) for field in part.fields]


def test_a_link_recreates_the_set_up(state):
    first = filled(
        state, "problem=zdt1-c3@4,noise=0.01&solver=dms&start=0,1,0,1;1,1,1,1&single=yes&seed=7"
    )
    again = filled(state, links.link("solve", **first.query()).replace("page=solve&", ""))
    order = again.order()
    assert (order.problem.name, order.solver, order.seed) == ("zdt1-c3@4,noise=0.01", "dms", 7)
    assert order.options == {"single": True, "start": [[0, 1, 0, 1], [1, 1, 1, 1]]}
    assert not again.complaints.text


def test_bad_values_in_a_link_are_named_and_the_rest_apply(state):
    form = filled(state, "problem=bk1&c_p=7&h0=0.5&deta=1&sed=1&seed=x&max_evals=1,500&start=1,2,3")
    order = form.order()
    assert (order.problem.name, order.options, order.max_evals) == ("bk1", {"h0": 0.5}, 1500)
    for words in ("c_p must be", "mean 'delta'", "mean 'seed'", "seed must be", "start has 3"):
        assert words in form.complaints.text


def test_a_link_cannot_name_a_file(state, tmp_path):
    (tmp_path / "mine.py").write_text("raise SystemExit")
    form = filled(state, f"problem={tmp_path / 'mine.py'}&solver=dmss")
    assert "Unknown problem" in form.complaints.text
    assert "Did you mean 'dms'" in form.complaints.text
    assert form.order().problem.name == "far1"


def test_a_solver_that_does_not_fit_says_why_and_is_not_the_default(state):
    with pytest.raises(FrontlabError, match="integer variables"):
        filled(state, "problem=zdt1-int&solver=dms").order()
    order = filled(state, "problem=zdt1-int").order()
    assert get_solver(order.solver).supports.integers


def test_variants_compose_from_the_form_and_a_wrong_one_blocks_the_run(state):
    form = filled(state, "problem=uf1&solver=dfmoint")
    for name, text in [("n", "10"), ("integer", "true"), ("family", "3")]:
        form.problems._edited(name, text)
    assert form.order().problem.name == "uf1-int-c3@10"
    form.problems._edited("n", "ten")
    with pytest.raises(FrontlabError, match="n must be a number"):
        form.order()
    form.problems._edited("n", "")
    assert form.order().problem.name == "uf1-int-c3"


def test_a_click_sets_the_start_within_the_bounds(state):
    form = filled(state, "problem=zdt1@3")
    form.place_start({0: 0.123456, 2: 1.4})
    assert form.order().options == {"start": [[0.1235, 0.5, 1.0]]}


def test_the_form_describes_the_run_that_it_was_filled_from(state):
    run = frontlab.solve("bnh", "dfmo", max_evals=20, seed=3, directions="dense")
    form = filled(state, "")
    form.describe(run)
    assert form.order().continues(run)
    assert not filled(state, "problem=bnh&solver=dfmo&seed=3").order().continues(run)


@pytest.mark.parametrize("name", registry())
def test_every_solver_has_a_form_whose_defaults_read_back(name):
    form, solver = OptionsForm(), get_solver(name)
    form.show(solver)
    assert form.fill(solver().values) == []
    assert form.values == {}
    assert set(shown(form)) <= set(solver.declared())


def test_options_appear_only_where_they_matter():
    form, solver = OptionsForm(), get_solver("dms")
    form.show(solver, frontlab.get_problem("bk1").outline)
    assert "constraints" not in shown(form)
    form.show(solver, frontlab.get_problem("bnh").outline)
    assert "constraints" in shown(form)


def test_the_schedule_preview_follows_the_options():
    form = OptionsForm()
    form.show(get_solver("front-alamo"))
    form.fill({"schedule": "geometric"})
    falling = form._preview.markup
    assert "rate" in shown(form)
    form.enter("schedule", "constant")
    assert "<svg" in falling
    assert form._preview.markup != falling
    assert "rate" not in shown(form)
