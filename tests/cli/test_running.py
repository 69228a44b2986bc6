import io
import json
import signal
import socket
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import frontlab
from frontlab.cli import main
from tests.engine.helpers import wait_until

SLOW_PROBLEM = """
import time
import frontlab

def objectives(x):
    with open("calls.txt", "a") as log:
        print(*x, file=log)
    time.sleep(0.01)
    return [x @ x, (x - 1) @ (x - 1)]

problem = frontlab.Problem(objectives, [-2] * 6, [3] * 6)
"""


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def calls():
    return Path("calls.txt").read_text().splitlines() if Path("calls.txt").exists() else []


def started(*arguments):
    Path("slow.py").write_text(SLOW_PROBLEM)
    command = [sys.executable, "-m", "frontlab", "run", "slow.py", "--solver", "dms", *arguments]
    # A shell's background job inherits an ignored SIGINT; a handler is reset to the default.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    signal.signal(signal.SIGINT, inherited)
    wait_until(lambda: len(calls()) > 25 or process.poll() is not None)
    return process


def test_run_writes_each_kind_of_file_and_resume_continues(capsys):
    words = "run zdt1 --param n=4 --solver moif-front --set c_p=0.5 --max-evals 200"
    assert main([*words.split(), "--out", "a.csv", "--out", "a.json", "--out", "a.frontlab"]) == 0
    assert "200 evaluations" in capsys.readouterr().out
    expected = frontlab.solve("zdt1@4", "moif-front", c_p=0.5, max_evals=200).front
    np.testing.assert_array_equal(np.loadtxt("a.csv", delimiter=",", skiprows=1)[:, 4:], expected.f)
    assert json.loads(Path("a.json").read_text())["f"] == expected.f.tolist()
    assert main(["resume", "a.frontlab", "--max-evals", "300"]) == 0
    assert frontlab.load("a.frontlab").evaluations == 300
    assert sorted(path.name for path in Path().iterdir()) == ["a.csv", "a.frontlab", "a.json"]


def test_without_a_file_only_the_front_goes_to_standard_output(capsys):
    main(["run", "bk1", "--max-evals", "30"])
    header, *rows = capsys.readouterr().out.splitlines()
    assert header.endswith("f1,f2") and np.loadtxt(rows, delimiter=",", ndmin=2).shape[1] == 4


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("run zdt11x", "zdt1"),
        ("run zdt1 --solver moif-front --set cp=1", "c_p"),
        ("run zdt1 --set c_p", "NAME=VALUE"),
        ("run zdt1 --set max_evals=9", "setting of the run"),
        ("run zdt1 --out front.xlsx", "front.xlsx"),
        ("run zdt1 --out nowhere/front.csv", "folder does not exist"),
        ("run zdt1 --max-evals lots", "--max-evals"),
        ("run uf1-int@10 --solver moif", "integer"),
        ("resume none.frontlab", "none.frontlab"),
        ("list solver", "solvers"),
        ("rnu", "run"),
    ],
)
def test_a_mistake_is_one_line_and_status_2(capsys, words, message):
    assert main(words.split()) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("problems", "welded-beam"),
        ("solvers", "moif-front"),
        ("solvers dms", "directions"),
        ("collections engineering", "welded-beam"),
        ("studies", "moif"),
    ],
)
def test_list(capsys, words, expected):
    assert main(["list", *words.split()]) == 0
    assert expected in capsys.readouterr().out


def test_a_stream_without_greek_gets_every_line_and_csv_stays_utf_8(monkeypatch):
    Path("a.toml").write_text(
        '[variables]\n"σ" = {lower = 0, upper = 1}\n[objectives]\na = "σ"\nb = "-σ"', "utf-8"
    )
    for words, expected in [("list solvers dfmo", b"1/? a unit"), ("run a.toml", "σ,a".encode())]:
        monkeypatch.setattr(sys, "stdout", stream := io.TextIOWrapper(io.BytesIO(), "cp1252"))
        assert main([*words.split(), *["--max-evals", "5"] * ("run" in words)]) == 0
        assert expected in stream.buffer.getvalue()


def test_an_output_that_cannot_be_written_does_not_cost_the_run(capsys):
    Path("blocking.py").write_text(
        "import os, frontlab\n"
        "problem = frontlab.Problem(lambda x: os.makedirs('a.csv', exist_ok=True) or x, [0, 0], 1)"
    )
    assert main(["run", "blocking.py", "--max-evals", "3", "--out", "a.csv"]) == 2
    assert "The run is in a.frontlab" in capsys.readouterr().err
    assert frontlab.load("a.frontlab").evaluations == 3


def test_a_port_in_use_gets_a_helpful_line():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        command = [sys.executable, "-m", "frontlab", "serve", "--port", port, "--workspace", "w"]
        result = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert result.returncode == 2
    assert f"Port {port} is in use" in result.stderr


def test_help_and_import_stay_light():
    code = (
        "import sys, frontlab, frontlab.cli; frontlab.cli.main(['--help']);"
        "assert 'numpy' not in sys.modules; frontlab.solver_names(); frontlab.solve;"
        "assert not {'panel', 'bokeh', 'pymoo'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True, capture_output=True)


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_ctrl_c_writes_the_front_and_a_run_to_resume():
    process = started("--out", "front.csv")
    process.send_signal(signal.SIGINT)
    assert "frontlab resume front.frontlab" in process.communicate(timeout=60)[0]
    assert process.returncode == 130
    assert frontlab.load("front.frontlab").evaluations >= len(calls()) - 1
    assert Path("front.csv").read_text().startswith("x1,")


@pytest.mark.parametrize("workers", [1, 4])
def test_after_kill_9_resume_repeats_only_what_was_in_flight(workers):
    process = started("--out", "a.frontlab", "--workers", str(workers))
    process.kill()
    process.communicate()
    assert frontlab.load("a.frontlab").status == "crashed"
    budget = len(calls()) + 20
    assert main(["resume", "a.frontlab", "--problem", "slow.py", "--max-evals", str(budget)]) == 0
    assert len(set(calls())) == budget
    assert len(calls()) - budget <= workers
