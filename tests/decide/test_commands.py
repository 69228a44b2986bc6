import pytest
from openpyxl import load_workbook

from frontlab.cli import main

HEADER = "name,cost,range\n"
DESIGNS = HEADER + "A,1,100\nB,2,400\nTwin,2,400\nC,3,300\nD,9,500\nGap,,900\n"


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(command, *more, content=DESIGNS):
        (tmp_path / "d.csv").write_text(content, encoding="utf-8")
        status = main([command, "d.csv", "--min", "cost", "--max", "range", *more])
        return status, *capsys.readouterr()

    return run


def test_front_keeps_ties_and_lists_what_it_set_aside(run):
    status, out, err = run("front")
    assert (status, out) == (0, HEADER + "A,1,100\nB,2,400\nTwin,2,400\nD,9,500\n")
    assert "1 row" in err
    assert "line 7: cost is missing" in err


def test_dominated_rows_come_with_one_that_beats_them(run):
    assert run("front", "--dominated")[1] == "name,cost,range,beaten by\nC,3,300,B\n"


@pytest.mark.parametrize(
    ("arguments", "row", "reason"),
    [
        (["--method", "knee"], "B,2,400", "ties in every objective with Twin"),
        (["--weight", "range=20"], "D,9,500", "the pick holds from 80% to 100%"),
        (["--target", "cost=0.5"], "A,1,100", "missed by 0.5"),
        (["--limit", "range at least 450"], "D,9,500", "Knee"),
    ],
)
def test_pick(run, arguments, row, reason):
    _, out, err = run("pick", *arguments)
    assert out == f"{HEADER}{row}\n"
    assert reason in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--method", "kne"], "Did you mean 'knee'"),
        (["--method", "knee", "--weight", "cost=2"], "takes no --weight"),
        (["--weight", "name=2"], "not an objective"),
        (["--limit", "cost < 1"], "Relax"),
        (["--max", "cost"], "both"),
        (["--out", "a.pdf"], ".csv or .xlsx"),
    ],
)
def test_mistakes_are_one_line(run, arguments, message):
    status, out, err = run("pick", *arguments)
    assert (status, out) == (2, "")
    assert message in err
    assert err.count("\n") == 1


def test_text_never_becomes_a_formula(run):
    content = "=name,cost,range\n=1+1,-1,2\n"
    assert run("front", content=content)[1] == "'=name,cost,range\n'=1+1,-1,2\n"
    run("front", "--out", "out.xlsx", content=content)
    cells = [(c.value, c.data_type) for c in load_workbook("out.xlsx").active[2]]
    assert cells == [("=1+1", "s"), (-1, "n"), (2, "n")]
