import numpy as np
import pytest

import frontlab
from frontlab.cli import main
from frontlab.decide import parse_table, words
from frontlab.decide.runs import options_of_runs


def solved(start):
    problem = frontlab.Problem(
        lambda x: [x[0], x[0] - x[1]],
        [0, 0],
        [1, 1],
        constraints=lambda x: [0.25 - x[1], x[0] - 5],
        maximize=[1],
    )
    return frontlab.solve(problem, "dms", max_evals=60, start=[start])


@pytest.fixture(scope="module")
def runs():
    return solved([0.5, 0.5]), solved([0.4, 0.25])


def test_merged_runs_keep_the_first_run_s_tags_and_no_point_twice(runs):
    alone, merged = options_of_runs(runs[:1], ["a"]), options_of_runs([*runs, runs[0]], "abc")
    for row in range(len(alone)):
        assert (merged.f[merged.row_of(alone.tag(row))] == alone.f[row]).all()
    assert set(merged.column("run").text) == {"a", "b"}


def test_a_kept_option_is_there_even_if_beaten(runs):
    options = options_of_runs(runs[:1], ["a"], keep=["1"])
    assert options.f[options.row_of("1")].tolist() == [0.5, 0]
    assert not options.front[options.row_of("1")]


def test_binding_constraints_and_bounds(runs):
    options = options_of_runs(runs[:1], ["a"])
    assert words.binding(options, int(np.argmax(options.f[:, 0]))) == [
        "g1 is at its limit.",
        "x1 is at its highest allowed value.",
    ]


def test_runs_of_different_problems_are_not_merged(runs):
    with pytest.raises(frontlab.FrontlabError, match="a and b cannot be merged"):
        options_of_runs([runs[0], frontlab.solve("zdt1@2", "dms", max_evals=5)], "ab")


def test_exports_read_back(runs):
    front = runs[0].front
    from_json = parse_table(front.to_json().encode()).options()
    from_csv = parse_table(front.to_csv().encode()).options(["f1"], ["f2"])
    for options in (from_json, from_csv):
        assert (options.f == front.f).all()
        assert options.front.all()


def test_the_commands_take_a_run(runs, tmp_path, capsys):
    runs[0].save(path := tmp_path / "a.frontlab")
    assert main(["front", str(path)]) == 0
    assert capsys.readouterr().out.count("\n") == len(runs[0].front) + 1
    assert main(["pick", str(path), "--weight", "f1=0"]) == 0
    assert capsys.readouterr().out.splitlines()[1].startswith("1,0.25,1,0.75,")


def test_failed_evaluations_are_mentioned(runs):
    problem = frontlab.Problem(lambda x: [x[0], np.nan if x[0] > 0.7 else -x[0]], [0], [1])
    run = frontlab.solve(problem, "dms", max_evals=30)
    (note,) = options_of_runs([run], ["a"]).notes
    assert note.startswith(f"{run.failures} of 30 evaluations failed")
    assert not options_of_runs(runs, "ab").notes
