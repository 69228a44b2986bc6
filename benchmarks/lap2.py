"""FRONT-ALAMO against DMS and NSGA-II on lap2, each given the same time.

    python benchmarks/lap2.py [--seconds 8] [--sizes 50 100]

The comparison of table 3 in Cocchi, Lapucci and Mansueto (2021), who allow two minutes.
"""

import argparse

import frontlab
from frontlab.metrics import compare

LEAST_PURITY = 0.9
NO_LIMIT = 10**9


def race(n: int, solvers: list[str], seconds: float) -> bool:
    """Print one size's rows, and say whether the first solver meets its targets."""
    fronts, evaluations = [], []
    for solver in solvers:
        # Otherwise the clock would run while the solver's libraries are imported.
        frontlab.solve("lap2", solver, max_evals=200)
        run = frontlab.solve(f"lap2@{n}", solver, max_evals=NO_LIMIT, max_seconds=seconds)
        fronts.append(run.front.f)
        evaluations.append(run.evaluations)
    result = compare(fronts, metrics=["purity", "hypervolume"], scaling="all")
    purity, hypervolume = result.values["purity"], result.values["hypervolume"]
    for row, solver in enumerate(solvers):
        print(
            f"{n:>4}  {solver:<12}{evaluations[row]:>12,}{result.sizes[row]:>8,}"
            f"{purity[row]:>8.3f}{hypervolume[row]:>13.3f}"
        )
    return bool(purity[0] >= LEAST_PURITY and result.best("hypervolume")[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=8.0)
    parser.add_argument("--sizes", type=int, nargs="+", default=[50, 100])
    parser.add_argument("--rivals", nargs="+", default=["dms", "nsga2"])
    args = parser.parse_args()
    print(f"{'n':>4}  {'solver':<12}{'evaluations':>12}{'points':>8}{'purity':>8}  hypervolume")
    met = [race(n, ["front-alamo", *args.rivals], args.seconds) for n in args.sizes]
    print(
        f"front-alamo has purity ≥ {LEAST_PURITY} and the largest hypervolume "
        f"at {sum(met)} of {len(met)} sizes."
    )


if __name__ == "__main__":
    main()
