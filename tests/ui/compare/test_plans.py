import pytest

from frontlab import FrontlabError
from frontlab.problem import Catalogue
from frontlab.solvers import registry
from frontlab.ui.compare import plans


def plan(**query):
    return plans.plan_of({"problem": "zdt1@3"} | query, Catalogue())


def test_a_race_link_gives_each_entrant_its_options():
    race = plan(race="moif-front:c_p=0:start=0.1,0.2,0.3, dms", seeds="3", max_evals="2,000")
    first, second = race.configurations
    assert first.options == {"c_p": 0, "start": [[0.1, 0.2, 0.3]]}
    assert (second.solver, race.size, race.max_evals) == ("dms", 6, 2000)


def test_a_sweep_survives_its_own_link():
    sweep = plan(
        sweep="c_p", values="1, 0, 0.5, 1", sweep2="h0", values2="1,2", seeds="7,", tau="0.5"
    )
    assert sweep.swept == {"c_p": [0, 0.5, 1], "h0": [1, 2]}
    assert sweep.labels[1] == "c_p = 0, h0 = 2"
    assert sweep.setups[1][0].options.items() >= {"c_p": 0, "h0": 2, "tau": 0.5}.items()
    again = plans.plan_of(sweep.query, Catalogue())
    assert (again.configurations, again.seeds) == (sweep.configurations, [7])


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ({"race": "dms,nsga"}, "Did you mean 'nsga"),
        ({"race": ""}, "Add a solver"),
        ({"race": "dms:h0=-1"}, "h0 must be"),
        ({"race": "dms", "problem": "zdt1-int@4"}, "integer variables"),
        ({"sweep": "cp"}, "Did you mean 'c_p'"),
        ({"sweep": "c_p", "values": "0,2"}, "c_p must be"),
        ({"sweep": "c_p", "sweep2": "c_p"}, "twice"),
        ({"sweep": "h0", "values": ",".join(map(str, range(1, 30)))}, "at most 16"),
        ({"sweep": "c_p", "sweep2": "h0", "seeds": "100"}, "Benchmarks tab"),
        ({"sweep": "c_p", "seeds": "0"}, "from 1 to 100"),
        ({"sweep": "c_p", "seeds": "-1"}, "Seeds are"),
        ({"sweep": "c_p", "max_evals": "nan"}, "whole number"),
    ],
)
def test_a_bad_link_names_its_mistake(query, message):
    with pytest.raises(FrontlabError, match=message):
        plan(**query)


def test_every_option_of_every_solver_suggests_several_valid_values():
    for solver in registry().values():
        for name in solver.declared():
            values = plans.suggested_values(solver, name)
            assert len(values) > 1, (solver.key, name)
            assert plans.parse_values(solver, name, plans.values_text(values)) == values


def test_an_option_that_cannot_matter_is_pointed_out():
    assert "constraints" in plan(sweep="epsilon").idle_options[0]
    assert plan(sweep="epsilon", problem="zdt1-c3@4").idle_options == []
    barrier = plan(sweep="epsilon", problem="zdt1-c3@4", constraints="barrier")
    assert barrier.idle_options == ["epsilon only matters while constraints is penalty."]


def test_an_option_may_share_its_name_with_a_parameter_of_the_link():
    sweep = plan(solver="dfmo", sweep="directions", **{"option.sweep": "plain"})
    assert plans.plan_of(sweep.query, Catalogue()).configurations[0].options["sweep"] == "plain"
