import io
import json
import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

from frontlab import FrontlabError
from frontlab.decide import parse_table, reading

CLEAN = "name,cost,range\nCafé,1200.5,310\nB,950,-2.25\n"
VALUES = [[1200.5, 310], [950, -2.25]]


def options_of(content, **settings):
    data = content.encode() if isinstance(content, str) else content
    return parse_table(data, "t.csv", **settings).options(["cost"], ["range"])


def workbook(**sheets):
    book, output = Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, cells in sheets.items():
        sheet = book.create_sheet(name)
        if isinstance(cells, dict):
            for place, value in cells.items():
                sheet[place] = value
        else:
            for row in cells:
                sheet.append(row)
    book.save(output)
    return output.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        CLEAN.encode("cp1252"),
        "name;cost;range\nCafé;1200,5;310\nB;950;-2,25\n",
        "name;cost;range\nCafé;1.200,50 €;310\nB;950 €;−2,25\n",
        "name;cost;range\nCafé;1\u00a0200,5;310\nB;950;-2,25\n",
        "name;cost;range\nCafé;CHF 1'200.50;310\nB;CHF 950;-2.25\n",
        "sep=|\nname|cost|range\nCafé|1200.5|310\nB|950|-2.25\n",
        'name,cost,range\nCafé,"$1,200.50",310%\nB,$950,(2.25%)\n',
        "Bikes, March, draft, second\n" + CLEAN,
        "name,cost,range\n(text),EUR,km\n" + CLEAN.partition("\n")[2],
        "name,cost,range\nCafé,１２００．５,310\nB,950,-2.25\n",
        "Bikes, March,,\nBudget,5000\n\n" + CLEAN,
        "\n NAME , Cost , RANGE (km) \n,,\n Café , 1200.5 , 310 \n\nB,950,-2.25,,\n\n",
        "# made by a script\n# name cost range\nCafé  1.2005e3\t310\n  B 9.5D2 -2.25\n",
        workbook(
            a=[["Bikes"], [], ["name", "cost", "range"], ["Café", 1200.5, "310"], ["B", 950, -2.25]]
        ),
    ],
    ids=range(16),
)
def test_files_as_people_save_them_give_the_clean_result(content):
    options = options_of(content)
    assert options.f.tolist() == VALUES
    assert [options.name(0), options.name(1)] == ["Café", "B"]
    assert not options.set_aside


def test_units_come_from_headings_and_signs():
    options = options_of("cost,range [km]\n€3,4\n€5,6\n")
    assert [column.label for column in options.objectives] == ["cost (€)", "range (km)"]


def test_unusable_rows_are_listed_with_their_lines():
    options = options_of(
        "name,cost,range\nZ,n/a,\nA,1,2\n\nC,ask,3\nD,inf,3\nE,1,5,3\nF,2,3\nTotal,4,10\n"
    )
    assert options.numbers.tolist() == [3, 8]
    assert [(row.line, row.reason) for row in options.set_aside] == [
        (2, "cost is missing"),
        (5, "cost is 'ask', not a number"),
        (6, "cost is 'inf', not a number"),
        (7, "it has 4 cells where 3 are expected"),
        (9, "it sums up the other rows"),
    ]


def test_a_gap_in_a_column_that_is_only_shown_costs_no_row():
    options = options_of("id,cost,range,mass\n007,1,2,\n008,2,3,4\n")
    assert len(options) == 2
    assert options.column("id").cell(0) == "007"


@pytest.mark.parametrize(
    ("content", "point", "comma"),
    [("cost;range\n1.200;1\n950;2\n", 1.2, 1200), ("cost\trange\n1,200\t1\n950\t2\n", 1200, 1.2)],
)
def test_an_ambiguous_number_is_named_and_can_be_settled(content, point, comma):
    with pytest.raises(FrontlabError, match=r"1.200' \(cost, line 2\) is ambiguous.*--decimal"):
        options_of(content)
    assert options_of(content, decimal="point").f[0, 0] == point
    assert options_of(content, decimal="comma").f[0, 0] == comma


def test_another_column_can_settle_the_decimal_mark():
    assert options_of("cost;range\n1.200;1,5\n950;2\n").f[:, 0].tolist() == [1200, 950]


def test_an_assumption_is_stated():
    options = options_of('cost,range\n"1,200",1\n950,2\n')
    assert options.f[0, 0] == 1200
    assert "is read as 1200" in options.notes[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("cost,range\n", "no rows"),
        ("cost,range\n$1,1\n€2,2\n", "mixes units"),
        ("cost,range\n12%,1\n0.15,2\n", "mixes units"),
        ('cost,range,note\n1,2,"open\n3,4,x\n', "line 2 is never closed"),
        ("cots,range\n1,2\n", "Did you mean 'cots'"),
        ("Cost,COST,range\n1,2,3\n", "could be the column"),
        ("cost,cost,range\n1,2,3\n", "Two columns"),
        ("cost,range\nlow,1\n", "No row.*'low'"),
        (b"PK\x03\x04 cut short", "not a readable XLSX"),
        ('{"f": 3}', "JSON"),
        (workbook(a={"A1": 1, "XFD1048576": 2}), "limit"),
    ],
    ids=range(12),
)
def test_bad_files_are_refused_with_the_cause(content, message):
    with pytest.raises(FrontlabError, match=message):
        options_of(content)


def test_size_limits(monkeypatch):
    monkeypatch.setattr(reading, "MAX_BYTES", 10)
    with pytest.raises(FrontlabError, match="larger than the limit"):
        options_of(CLEAN)


def test_another_kind_of_archive_is_refused():
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("a.csv", CLEAN)
    with pytest.raises(FrontlabError, match="no XLSX"):
        options_of(data.getvalue())


def test_sheets():
    header = ["cost", "range"]
    data = workbook(about=[["Notes"]], a=[header, [1, 2]], b=[header, [3, 4]])
    assert options_of(data).f.tolist() == [[1, 2]]
    assert "'b'" in options_of(data).notes[0]
    assert options_of(data, sheet="b").f.tolist() == [[3, 4]]


@pytest.mark.parametrize("content", ["1 2\n3 0.5\n", "Run 3 of 7\n1\t2\t\n3\t0.5\t\n", "1,2\n3,.5"])
def test_bare_numbers_are_all_minimised(content):
    options = parse_table(content.encode()).options()
    assert options.f.tolist() == [[1, 2], [3, 0.5]]
    assert "minimising f1, f2" in options.notes[0]


def test_a_faulty_first_row_of_bare_numbers_is_not_taken_for_a_title():
    options = parse_table(b"about 1,2\n3,4\n5,0\n").options()
    assert [row.line for row in options.set_aside] == [1]


def test_a_header_of_numbers_can_be_pointed_out():
    table = parse_table(b"name,2023,2024\nA,1,2\n", header=1)
    assert table.options(["2024"]).f.tolist() == [[2]]


def test_optuna_trials_that_did_not_finish_are_set_aside():
    table = parse_table(
        b",number,values_0,values_1,params_lr,system_attrs_constraints,state\n"
        b'0,0,1.0,5.0,0.1,"[-1.0, 0.0]",COMPLETE\n1,1,0.0,0.0,0.2,[-1.0],PRUNED\n'
        b'2,2,,,0.3,,FAIL\n3,3,0.5,0.5,0.4,"[-1.0, 2e-3]",COMPLETE\n'
    )
    options = table.options()
    assert options.f.tolist() == [[1, 5]]
    assert [row.line for row in options.set_aside] == [3, 4, 5]
    assert options.column("lr").role == "variable"


def test_json_keeps_senses_and_units():
    front = {
        "variables": [{"name": "r", "unit": "cm"}],
        "objectives": [{"name": "a", "maximize": False}, {"name": "v", "maximize": True}],
        "constraints": [],
        "x": [[1.0]],
        "f": [[2.0, 3.0]],
        "g": [[]],
    }
    options = parse_table(json.dumps(front).encode()).options()
    assert options.maximize.tolist() == [False, True]
    assert options.column("r").label == "r (cm)"
    assert not options.notes


@given(st.text('01.,;"\t\n -e%$a#', max_size=40))
def test_any_text_gives_options_or_a_message(text):
    try:
        table = parse_table(text.encode())
        options = table.options(table.columns[:1])
    except FrontlabError as error:
        assert str(error)
    else:
        assert np.isfinite(options.f).all()
        assert len(options) + len(options.set_aside) == len(table)
