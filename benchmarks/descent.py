"""The gradient methods and their settings, by hypervolume at the default budget.

    python benchmarks/descent.py steepest|alamo

Each figure is a share of the hypervolume of the column's runs together with the true front,
where that is known. The number of list points follows in brackets.
"""

import argparse

import numpy as np

import frontlab
from frontlab.metrics import compare

TABLES = {
    "steepest": (
        ["zdt1", "dtlz2", "uf1", "uf2", "uf8"],
        [
            "multistart-sd",
            "front-sd subsets=full",
            "front-sd line_search=standard",
            "front-sd",
            "front-descent",
        ],
    ),
    "alamo": (
        ["zdt3", "uf1@10", "uf8@10", "tnk", "osy", "m-osy", "lap2@50", "welded-beam"],
        [
            "front-alamo",
            "front-alamo schedule=constant epsilon0=1000",
            "front-alamo schedule=constant epsilon0=1e-5",
            "front-alamo epsilon0=1e-5 rate=0.95 inner_steps=1",
            "front-alamo share=1 inner_steps=1000 exploration=once",
            "mosqp",
        ],
    ),
}


def column(name, entrants):
    problem, fronts, sizes = frontlab.get_problem(name), [], []
    for entrant in entrants:
        solver, *settings = entrant.split()
        run = frontlab.solve(problem, solver, **dict(item.split("=") for item in settings))
        fronts.append(run.front.f)
        sizes.append(len(run.list))
    true = problem.true_front(1000)
    union = np.vstack(fronts if true is None else [*fronts, true])
    *volumes, best = compare([*fronts, union], metrics=["hypervolume"]).values["hypervolume"]
    return [f"{volume / best:.2f} ({size:,})" for volume, size in zip(volumes, sizes, strict=True)]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("table", choices=TABLES)
    problems, entrants = TABLES[parser.parse_args().table]
    columns = [column(name, entrants) for name in problems]
    print(f"| | {' | '.join(problems)} |\n{'|---' * (len(problems) + 1)}|")
    for entrant, *cells in zip(entrants, *columns, strict=True):
        print(f"| `{entrant}` | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
