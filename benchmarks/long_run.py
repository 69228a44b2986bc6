"""Memory and time of a 200,000-evaluation run with n = 30, against a 20,000 one.

Each run has its own process and saves as it goes, as in the app.

    python benchmarks/long_run.py [SOLVER ...]
"""

import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import frontlab


def measure(solver: str, budget: int) -> tuple[int, float, float]:
    problem = frontlab.get_problem("zdt1", n=30)
    # Imports and compilation would flatter the ratio.
    frontlab.solve(problem, solver, max_evals=2000)
    # With their default tolerance these two converge near 30,000 evaluations.
    options = {"h_min": 1e-9} if solver in ("moif-front", "dms") else {}
    with tempfile.TemporaryDirectory() as folder:
        path, started = Path(folder, "a.frontlab"), time.process_time()
        run = frontlab.solve(problem, solver, max_evals=budget, save_to=path, **options)
        seconds = time.process_time() - started
    assert len(run.front)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return run.evaluations, seconds, peak * (1 if sys.platform == "darwin" else 1024) / 2**20


def main() -> None:
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh:
        for solver in sys.argv[1:] or ["moif-front", "dms", "dfmo", "auto"]:
            _, short, _ = fresh.submit(measure, solver, 20_000).result()
            evaluations, long, megabytes = fresh.submit(measure, solver, 200_000).result()
            print(
                f"{solver}: {evaluations:,} evaluations in {long:.1f} s, "
                f"{long / short:.1f} times the short run; peak {megabytes:.0f} MB"
            )


if __name__ == "__main__":
    main()
