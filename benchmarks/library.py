"""What problems cost: listing them, one evaluation beside pymoo's, and refusing outsized files.

python benchmarks/library.py
"""

import time

import numpy as np
from pymoo.problems import get_problem as pymoo_problem

from frontlab import FrontlabError, get_problem
from frontlab.problem import Catalogue, from_text


def seconds(work, repeats=1):
    started = time.process_time()
    for _ in range(repeats):
        work()
    return (time.process_time() - started) / repeats


def compare_evaluations(name, **sizes):
    ours, theirs = get_problem(name), pymoo_problem(name, **sizes)
    points = np.random.default_rng(0).uniform(ours.lower, ours.upper, (1000, ours.n_variables))
    x = points[0]
    for what, mine, peer, repeats in [
        ("one point", lambda: ours.model.point(x), lambda: theirs.evaluate(x), 2000),
        ("1,000 points", lambda: ours.evaluate(points), lambda: theirs.evaluate(points), 50),
    ]:
        mine(), peer()
        a, b = seconds(mine, repeats), seconds(peer, repeats)
        print(f"{name:6} {what:13} {1e6 * a:8.1f} µs   pymoo {1e6 * b:8.1f} µs   ratio {a / b:.2f}")


def problem_text(formula, let=""):
    return (
        "[variables]\nx = { size = 3, lower = 0, upper = 1 }\n"
        f'[let]\n{let}\n[objectives]\na = "{formula}"\nb = "x1"'
    )


DOUBLING = "\n".join(f'"f{i}(v)" = "f{i + 1}(v)*f{i + 1}(v + 1)"' for i in range(40))
OUTSIZED = {
    "a billion entries": problem_text("sum(zeros(1e9))"),
    "deep brackets": problem_text("(" * 40_000 + "1" + ")" * 40_000),
    "a very long formula": problem_text("x1+" * 160_000 + "1"),
    "nested loops": problem_text("sum(sum(x*i*j for i in range(9999)) for j in range(9999))"),
    "doubling functions": problem_text("f0(x)", DOUBLING + '\n"f40(v)" = "v"'),
    "many definitions": problem_text("x1", "\n".join(f'a{i} = "x*{i}"' for i in range(24_000))),
}


def refuse(text):
    try:
        from_text(text)
    except FrontlabError:
        return
    raise AssertionError("not refused")


def main():
    print(f"Listing the library with sizes and descriptions: {seconds(Catalogue().entries):.2f} s")
    compare_evaluations("zdt1")
    compare_evaluations("dtlz2", n_var=12, n_obj=3)
    compare_evaluations("wfg9", n_var=8, n_obj=3, k=4)
    for what, text in OUTSIZED.items():
        print(f"Refusing {what}: {seconds(lambda text=text: refuse(text)):.2f} s")


if __name__ == "__main__":
    main()
