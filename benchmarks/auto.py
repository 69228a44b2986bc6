"""Solvers side by side on groups of problems, by hypervolume as a share of their joint front's.

    python benchmarks/auto.py engineering constrained mixed-integer
    python benchmarks/auto.py moved --budgets 2000 --solvers auto nsga2 dfmo

For the comparison with other programs, see peers.py.
"""

import argparse
from itertools import product
from time import process_time

import moocore
import numpy as np

import frontlab
from frontlab import FrontlabError, Problem

GROUPS = {
    "engineering": """car-side-impact disc-brake four-bar-truss gear-train pressure-vessel
        pressure-vessel-volume rocket-injector speed-reducer vehicle-crashworthiness
        water-resource-planning welded-beam""",
    "constrained": """bnh constr lap1 lap2@10 m-osy osy srn tnk
        zdt3-c1 wfg4-c2 zdt1-c3 dtlz2-c4 mop2-c5 qv1-c6""",
    "mixed-integer": """uf1-int@10 uf2-int@20 uf3-int@10 uf4-int@10 uf5-int@10 uf6-int@15 uf7-int@30
        uf8-int@10 uf9-int@10 uf10-int@10 uf7-int-c1@10 uf1-int-c3@10 uf9-int-c4@10
        uf4-int-c6@10""",
    # No setting of auto was chosen on these problems, or on these moved versions.
    "unseen": "deb53 dtlz5 far1 i1 jin4 l2zdt3 l3zdt1 lovison5 mop7 sk1 vu1 wfg4",
    "moved": """zdt2:shifted zdt3:shifted dtlz2:shifted dtlz7:shifted wfg4:shifted uf7@10:shifted
        qv1:shifted jin1:rotated fes1:rotated zdt1@10:rotated dtlz1:rotated uf2@10:rotated""",
    "small": "bk1 deb41 fonseca mop4 sp1 vfm1",
    "large": "zdt1 zdt3 dtlz2 fes1 uf1 uf7",
    "rippled": "zdt4:shifted dtlz1:shifted qv1 wfg4 uf5@10",
    "noisy": "zdt1@10,noise=0.01 dtlz2@noise=0.01 fonseca@noise=0.01 uf1@10,noise=0.01",
}
# Points with steeper trade-offs than this do not set the scale.
STEEPEST = 1000
MARGIN = 0.005


def moved(problem, rotate):
    """The same front, with its Pareto set away from the centre, the corners and perhaps the axes.

    The new box covers the old one and some of its mirror images.
    """
    rng, n = np.random.default_rng(2024), problem.n_variables
    centre = 0.5 + rng.uniform(0.05, 0.2, n) * rng.choice([-1, 1], n)
    turn = np.linalg.qr(rng.standard_normal((n, n)))[0] if rotate else np.eye(n)

    def objectives(u):
        folded = 1 - np.abs((0.5 + 2 * (u - centre) @ turn) % 2 - 1)
        return problem.evaluate(problem.lower + folded * (problem.upper - problem.lower))[0]

    return Problem(objectives, [0] * n, [1] * n, vectorized=True, maximize=problem.maximize)


def fronts_of(name, solver, budget, seeds):
    """One front a seed, without its noise, or None if the solver refuses the problem."""
    name, _, change = name.partition(":")
    problem = frontlab.get_problem(name)
    problem = moved(problem, change == "rotated") if change else problem
    try:
        runs = [frontlab.solve(problem, solver, max_evals=budget, seed=seed) for seed in seeds]
    except FrontlabError:
        return None
    return [run.front.minimized for run in runs]


def shares(fronts):
    """Each solver's median share of the hypervolume of all fronts together; NaN if it has none."""
    joint = moocore.filter_dominated(np.vstack([f for each in fronts for f in each or []]))
    z = (joint - joint.min(axis=0)) / _extent(joint)
    joint = joint[moocore.is_nondominated(z + z.sum(axis=1, keepdims=True) / STEEPEST)]

    def volume(f):
        z = (f - joint.min(axis=0)) / _extent(joint)
        measure = moocore.hypervolume if z.shape[1] <= 4 else _estimate
        return measure(z, ref=1.1) if len(z) else 0.0

    whole = volume(joint)
    return [np.median([volume(f) for f in each]) / whole if each else np.nan for each in fronts]


def _extent(f):
    return np.where(np.ptp(f, axis=0) > 0, np.ptp(f, axis=0), 1.0)


def _estimate(z, ref):
    return moocore.hv_approx(z, ref=ref, nsamples=10_000)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("groups", nargs="+", choices=GROUPS)
    parser.add_argument("--solvers", nargs="+", default=["auto", "nsga2"])
    parser.add_argument("--budgets", type=int, nargs="+", default=[5000])
    parser.add_argument("--seeds", type=int, default=1, help="how many, counting from 0")
    arguments = parser.parse_args()
    solvers, seeds = arguments.solvers, range(arguments.seeds)
    for group, budget in product(arguments.groups, arguments.budgets):
        print(f"\n{f'{group}, {budget:,} evaluations':34}", *(f"{key:>13}" for key in solvers))
        rows = []
        for name in GROUPS[group].split():
            rows.append(shares([fronts_of(name, key, budget, seeds) for key in solvers]))
            print(f"{name:34}", *(f"{share:13.4f}" for share in rows[-1]), flush=True)
        table = np.array(rows)
        level = (table >= np.nanmax(table, axis=1, keepdims=True) - MARGIN).sum(axis=0)
        print(f"{'mean':34}", *(f"{mean:13.4f}" for mean in table.mean(axis=0)))
        print(f"{f'within {MARGIN} of the best, of {len(table)}':34}", *(f"{n:13}" for n in level))
    print(f"Process time: {process_time():.0f} s")


if __name__ == "__main__":
    main()
