"""The solvers' own cost: process time as a ratio to pymoo's NSGA-II on pymoo's own problem.

    python benchmarks/speed.py [--solvers dfmo dms] [--growth]

With --growth, also the time of 200,000 evaluations as a ratio to that of 20,000.
"""

import argparse
import os
from functools import partial
from time import process_time

# Idle BLAS threads spin, and would count as process time.
os.environ.setdefault("OMP_NUM_THREADS", "1")

from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem

import frontlab

BUDGET = 20_000
PROBLEMS = {"zdt1": 30, "dtlz2": 12}
LIMITS = {"moif-front": 1, "dms": 1, "dfmo": 1, "front-sd": 1, "front-alamo": 1, "auto": 1.5}
GROWTH_LIMIT = 15
# At their default tolerance these converge long before the larger budget is spent.
SETTINGS = {"moif-front": {"h_min": 1e-9}, "dms": {"h_min": 1e-9}}


def pymoo_run(name, budget):
    problem = get_problem(name, n_var=PROBLEMS[name])
    result = minimize(problem, NSGA2(pop_size=100), ("n_eval", budget), seed=0)
    return result.algorithm.evaluator.n_eval


def frontlab_run(solver, name, budget):
    problem = frontlab.get_problem(name, n=PROBLEMS[name])
    run = frontlab.solve(problem, solver, max_evals=budget, **SETTINGS.get(solver, {}))
    assert len(run.front)
    return run.evaluations


def timed(run, budget, repeats):
    """The least process time, after a short run that does the imports, and the evaluations."""
    run(500)
    times = []
    for _ in range(repeats):
        started = process_time()
        evaluations = run(budget)
        times.append(process_time() - started)
    return min(times), evaluations


def verdict(ratio, limit):
    return f"{ratio:5.2f} ({'within' if ratio <= limit else 'OVER'} {limit:g})"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--solvers", nargs="+", default=list(LIMITS))
    parser.add_argument("--problems", nargs="+", default=list(PROBLEMS), choices=PROBLEMS)
    parser.add_argument("--repeats", type=int, default=2)
    parser.add_argument("--growth", action="store_true")
    arguments = parser.parse_args()
    for name in arguments.problems:
        peer, _ = timed(partial(pymoo_run, name), BUDGET, arguments.repeats)
        print(f"{name}, n = {PROBLEMS[name]}: pymoo's NSGA-II takes {peer:.2f} s")
        for solver in arguments.solvers:
            run = partial(frontlab_run, solver, name)
            seconds, spent = timed(run, BUDGET, arguments.repeats)
            line = f"  {solver:12}{spent:7,} in {seconds:.2f} s: "
            line += verdict(seconds / peer, LIMITS.get(solver, 1))
            if arguments.growth:
                longer, spent = timed(run, 10 * BUDGET, 1)
                line += f"  {spent:7,} in {longer:5.1f} s: "
                line += verdict(longer / seconds, GROWTH_LIMIT)
            print(line, flush=True)


if __name__ == "__main__":
    main()
