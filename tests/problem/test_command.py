import json
import pickle

import psutil
import pytest

from frontlab import FrontlabError, get_problem, solve
from frontlab.problem.command import CommandError, printed_values


def command_problem(folder, script, arguments=(), more=""):
    (folder / "sim.py").write_text(f"import os, subprocess, sys, time\n{script}")
    (folder / "part.toml").write_text(f"""
        [variables]
        width = {{ lower = 0, upper = 1 }}
        ribs = {{ lower = 0, upper = 9, type = "integer" }}
        [command]
        run = {json.dumps(["python", "-S", "sim.py", *arguments])}
        outputs = ["mass", "stress"]
        {more}
        [objectives]
        mass = {{ minimize = "mass" }}
        margin = {{ maximize = "10 - stress + ribs" }}
        [constraints]
        holds = "stress <= 5"
    """)
    return get_problem(folder / "part.toml")


@pytest.mark.parametrize(
    ("script", "arguments", "more"),
    [
        ("print('log'); print(sys.argv[1], int(sys.argv[2]) * 2)", [], ""),
        ("print(sys.argv[2][4:], int(sys.argv[1]) * 2)", ["{ribs}", "--w={width}"], ""),
        ("w, r = input().split(); print(w, int(r) * len(sys.argv) * 2)", [], 'input = "stdin"'),
    ],
)
def test_the_program_gets_x_exactly(script, arguments, more, tmp_path):
    problem = pickle.loads(pickle.dumps(command_problem(tmp_path, script, arguments, more)))
    f, g = problem.evaluate([1 / 3, 3])
    assert f.tolist() == [1 / 3, 7] and g.tolist() == [1]
    assert problem.recipe is None and not problem.model.cheap


def test_there_is_no_shell(tmp_path):
    problem = command_problem(tmp_path, "print(len(sys.argv[1]), 0)", ["$HOME > *"])
    assert problem.evaluate([0, 0])[0][0] == 9


@pytest.mark.parametrize(
    "text", ["1.5 2e3", "a\r\n1.5, 2D+03\r\n\r\n", "[1.5;2000]", "7\n1.5\n2e3"]
)
def test_ways_to_print(text):
    assert printed_values(text, ["a", "b"]) == [1.5, 2000]


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("print(1, 2); sys.exit('no licence')", "status 1: no licence"),
        ("print('diverged')", "printed 'diverged', not numbers for mass, stress"),
        ("print(1, 2, 3)", "printed '1 2 3'"),
        ("print(1, 'nan')", "nan for stress"),
        ("sys.stdout.buffer.write(bytes(range(256)))", "not numbers"),
        ("", "printed nothing"),
    ],
)
def test_failures_say_what_happened(script, message, tmp_path):
    with pytest.raises(CommandError, match=message):
        command_problem(tmp_path, script).evaluate([0, 0])


def test_a_hang_ends_the_program_and_its_children(tmp_path):
    script = (
        "child = subprocess.Popen([sys.executable, '-S', '-c', 'import time; time.sleep(60)'],"
        " start_new_session=True)\n"
        "open('pids', 'w').write(f'{os.getpid()} {child.pid}'); time.sleep(60)"
    )
    with pytest.raises(CommandError, match="time limit of 2 s"):
        command_problem(tmp_path, script, more="timeout = 2").evaluate([0, 0])
    for pid in map(int, (tmp_path / "pids").read_text().split()):
        try:
            process = psutil.Process(pid)
            psutil.wait_procs([process], timeout=0.5)
            assert process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            pass


def test_a_run_goes_on_past_crashes(tmp_path):
    script = "w = float(sys.argv[1]); assert w >= 0.5; print(w, 2 - w)"
    run = solve(command_problem(tmp_path, script), max_evals=8)
    crashed = run.log["x"][:, 0] < 0.5
    assert run.evaluations == 8 and crashed.any()
    assert len(run.front.x) and (run.front.x[:, 0] >= 0.5).all()


def test_mistakes_show_before_any_run(tmp_path):
    with pytest.raises(FrontlabError, match="Did you mean 'width'"):
        command_problem(tmp_path, "", ["{widht}"])
    with pytest.raises(FrontlabError, match="timeout must be"):
        command_problem(tmp_path, "", more="timeout = 0")
    path = tmp_path / "part.toml"
    path.write_text(path.read_text().replace('"python"', '"./absent"').replace("timeout = 0", ""))
    with pytest.raises(FrontlabError, match="was not found"):
        get_problem(path)
