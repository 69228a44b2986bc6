from pathlib import Path

import pytest

from frontlab import FrontlabError
from frontlab.problem import Catalogue
from frontlab.study import Subset, load_study, parse_study, study_names

SAMPLE = Path(__file__).parents[1] / "samples" / "study-1.toml"
PLAIN = 'problems = ["bk1"]\nsolvers = ["dms"]\n'
SOLVER = 'problems = ["bk1"]\n[[solvers]]\nsolver = "moif-front"\n'


def test_the_stored_format_expands_sweeps_and_shares_runs_between_comparisons():
    study = load_study(SAMPLE)
    first, second = study.parts
    assert [setup.label for setup in first.setups] == [
        "MOIF (c_p=0.5, h0=1)",
        "MOIF (c_p=0.5, h0=2)",
        "MOIF (c_p=1, h0=1)",
        "MOIF (c_p=1, h0=2)",
        "dms (directions=dense)",
    ]
    assert first.setups[1].options.items() >= {"c_p": 0.5, "h0": 2, "tau": 0.1}.items()
    assert [problem.name for problem in second.problems] == ["zdt1@5"]
    assert (first.size, second.size, len(study.tasks)) == (2 * 10, 4, 20)
    assert len(study.cut(study.quick).tasks) == 5 + 2


@pytest.mark.parametrize("name", study_names())
def test_shipped_studies_are_valid_and_their_quick_subsets_small(name):
    study = load_study(name)
    quick = study.cut(study.quick)
    assert sum(task.max_evals for task in quick.tasks) <= 200_000
    assert all(part.problems for part in quick.parts)


def test_a_subset_takes_every_kth_problem_and_never_raises_a_budget():
    study = parse_study('collections = "uf-sizes"\nsolvers = ["dms"]\nmax_evals = 5e2')
    (part,) = study.cut(Subset(every=45, max_evals=900)).parts
    assert [problem.name for problem in part.problems] == ["uf1@5", "uf5@30", "uf10@5"]
    assert part.max_evals == 500


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("version = 2\n" + PLAIN, "Upgrade"),
        (PLAIN + "max_eval = 5", "Line 3.*Did you mean 'max_evals'"),
        (PLAIN + "seeds = 0", "seeds must be"),
        (PLAIN + "seeds = 1e12", "1000 seeds"),
        (PLAIN + "seeds = [1, true]", "A seed must be"),
        (PLAIN + "noise = nan", "noise must be"),
        (PLAIN + 'metrics = ["purety"]', "Did you mean 'purity'"),
        (PLAIN + 'run = "mean"', "Did you mean 'median'"),
        (PLAIN + '[[comparisons]]\nsolvers = ["dns"]', "Comparison 1.*Did you mean 'dms'"),
        (PLAIN.replace("bk1", "zdt11"), "Did you mean 'zdt1'"),
        (PLAIN.replace("bk1", "dms"), "is a collection"),
        (PLAIN.replace('"dms"', '"dms", "dms"'), "Two solvers are called 'dms'"),
        ('solvers = ["dms"]', "no problems"),
        ("", "no solvers"),
        (SOLVER + "c_p = 0.5", "options = { c_p"),
        (SOLVER + "max_evals = 50", "above the first"),
        (SOLVER + "options = { cp = 0.5 }", "Solver 1.*Did you mean 'c_p'"),
        (SOLVER + "sweep = { c_p = [0.5, 2] }", "c_p must be"),
        (SOLVER + "sweep = { c_p = 0.5 }", "list of values"),
        (SOLVER + f"sweep = {{ h0 = {[1] * 99}, tau = {[0.1] * 99} }}", "limit of 200"),
        ('collections = "dms-constrained"\nsolvers = ["dms"]\nseeds = 1000', "214,000 runs"),
    ],
)
def test_mistakes_are_named_before_anything_runs(text, message):
    with pytest.raises(FrontlabError, match=message):
        parse_study(text)


def test_text_from_a_browser_reaches_no_file(tmp_path):
    script, marker = tmp_path / "mine.py", tmp_path / "ran"
    script.write_text(f"open({str(marker)!r}, 'w')")
    for name in (script.as_posix(), f"{script.as_posix()}@3", script.with_suffix("").as_posix()):
        with pytest.raises(FrontlabError, match=r"only the command line|Unknown problem"):
            parse_study(PLAIN.replace("bk1", name))
    assert not marker.exists()


def test_editing_an_own_problem_changes_the_names_of_its_results():
    def key(bound):
        own = f"[variables]\nx = {{ lower = 0, upper = {bound} }}\n[objectives]\n"
        own += 'a = { minimize = "x" }\nb = { maximize = "x" }'
        catalogue = Catalogue(texts={"mine": own})
        return parse_study(PLAIN.replace("bk1", "mine"), catalogue=catalogue).tasks[0].key

    assert key(1) == key(1) != key(2)
