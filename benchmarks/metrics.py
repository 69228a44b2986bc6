"""The process time of the numbers behind a dashboard of ten runs of 20,000 evaluations."""

import time

import numpy as np
import scipy.spatial  # noqa: F401  (loaded before the clock starts)

import frontlab
from frontlab import metrics

RUNS, BUDGET, CURVE_POINTS = 10, 20_000, 50

if __name__ == "__main__":
    for name in ("zdt1@10", "dtlz2"):
        runs = [frontlab.solve(name, "dms", start="random", seed=seed) for seed in range(RUNS)]
        fronts, logs = [run.front.f for run in runs], [run.evaluated.f for run in runs]
        began = time.process_time()
        comparison = metrics.compare(fronts)
        table = time.process_time() - began
        for log in logs:
            metrics.convergence(log, np.linspace(0, BUDGET, CURVE_POINTS), comparison.yardstick)
        curves = time.process_time() - began - table
        print(
            f"{name}: fronts of {comparison.sizes.mean():.0f} points; "
            f"all metrics {table:.2f} s, hypervolume curves {curves:.2f} s"
        )
