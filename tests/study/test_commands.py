import csv
import io

import numpy as np
import pytest

import frontlab
from frontlab import metrics
from frontlab.cli import main
from frontlab.study.tables import Cell, Grid

LABEL = "=1+1 <script>x</script> 50% a_b & \\ε"


@pytest.fixture
def runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    problem = frontlab.Problem(
        lambda x: (x[0] + x[1], x[0] ** 0.5),
        [0, 0],
        [1, 1],
        objective_names=["cost", "range"],
        maximize=["range"],
    )
    made = {
        "a": frontlab.solve(problem, "dms", max_evals=60),
        "b": frontlab.solve(problem, "dms", max_evals=90, directions="dense"),
    }
    for name, run in made.items():
        run.save(f"{name}.frontlab")
    return made


def table(capsys, words):
    assert main(["compare", *words.split(), "--format", "csv"]) == 0
    printed = capsys.readouterr()
    return list(csv.DictReader(io.StringIO(printed.out))), printed.err


def test_compare_gives_a_table_the_senses_and_column_order_of_the_runs(runs, capsys, tmp_path):
    lines = [f"{b!r},{a!r}" for a, b in runs["a"].front.f.tolist()]
    (tmp_path / "other.csv").write_text("\n".join(["range,cost", *lines, "oops,1"]))
    (first, second, other), said = table(capsys, "a.frontlab b.frontlab other.csv")
    expected = metrics.compare([run.front.f for run in runs.values()], maximize=[1])
    assert [float(row["Hypervolume"]) for row in (first, second)] == pytest.approx(
        expected.values["hypervolume"]
    )
    assert other | {"Front": "a.frontlab"} == first
    assert "--at 60" in said
    assert "'oops', not a number" in said


def test_compare_at_one_cost_with_a_reference_point_of_ones_own(runs, capsys):
    (_, row), said = table(capsys, "a.frontlab b.frontlab --at 60 --scaling none --ref 2,0")
    expected = metrics.hypervolume(runs["b"].front_at(60).f, [2, 0], maximize=[1])
    assert float(row["Hypervolume"]) == pytest.approx(expected)
    assert "unequal" not in said


def test_compare_says_why_a_hypervolume_is_zero(runs, capsys, tmp_path):
    (tmp_path / "far.txt").write_text("9 -9\n")
    (row,), said = table(capsys, "far.txt --reference a.frontlab")
    assert (row["Hypervolume"], row["Purity"], row["Δ spread"]) == ("0", "0", "")
    assert "Move the reference point" in said
    assert "matched by position" in said


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("compare a.frontlab three.csv", "2 objectives and three.csv has 3"),
        ("compare a.frontlab three.csv --min f1 --min f2", "maximised in one"),
        ("compare a.frontlab --ref 1,2,3", "2 finite numbers"),
        ("compare a.frontlab --ref far", "--ref takes numbers"),
        ("compare three.csv --reference true", "needs a run"),
        ("bench moiff", "Did you mean 'moif'"),
        ("bench missing.toml", "Cannot read missing.toml"),
        ("bench tour --comparison 2", "the study has 1"),
        ("bench tour --out three.csv", "Cannot create three.csv"),
    ],
)
def test_mistakes_end_in_one_line(runs, capsys, tmp_path, words, message):
    (tmp_path / "three.csv").write_text("f1,f2,f3\n1,2,3\n")
    assert main(words.split()) == 2
    assert message in capsys.readouterr().err.splitlines()[-1]


def test_bench_writes_files_in_which_text_stays_text(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    text = f"problems = ['bk1', 'dtlz2']\n[[solvers]]\nsolver = 'dms'\nlabel = '{LABEL}'\n"
    (tmp_path / "mine.toml").write_text(text, encoding="utf-16")
    assert main(["bench", "mine.toml", "--jobs", "1", "--max-evals", "50"]) == 0
    assert "2 problems, 50 evaluations" in capsys.readouterr().out
    files = {
        path.name: path.read_text(encoding="utf-8") for path in tmp_path.glob("mine-results/*.*")
    }
    for name in ("runs.csv", "profiles.csv"):
        assert {row["solver"] for row in csv.DictReader(io.StringIO(files[name]))} == {f"'{LABEL}"}
    assert r"50\% a\_b \& \textbackslash{}$\varepsilon$" in files["tables.tex"]
    assert "<script>x" not in files["report.html"]
    assert "&lt;script&gt;x" in files["report.html"]


def test_latex_numbers_and_long_tables():
    row = ["[a]", Cell("1.5e-07", 1.5e-7, best=True), Cell("–", np.nan)]
    short, long = (Grid("c", ["p", "q", "r"], [row] * rows).latex() for rows in (1, 100))
    assert r"{[}a] & $\mathbf{1.5\cdot 10^{-7}}$ & -- \\" in short
    assert ("longtable" in short, "longtable" in long) == (False, True)
