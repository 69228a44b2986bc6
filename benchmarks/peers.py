"""A solver's hypervolume beside other programs', as a share of the best known.

    python benchmarks/peers.py REFERENCE.json --solver dfmo --peer dfmo --budgets 20000

The reference file has, under "problems", for each library name: "ideal", "range" and "best"
(the hypervolume at 1.1 of the best known front, scaled by those two), and for each budget the
shares that other programs reached.
"""

import argparse
import json
from fnmatch import fnmatch
from pathlib import Path
from time import process_time

import numpy as np

import frontlab
from frontlab.metrics import hypervolume


def share(f, reference):
    scaled = (f - reference["ideal"]) / reference["range"]
    return hypervolume(scaled, ref=[1.1] * scaled.shape[1]) / reference["best"] if len(f) else 0.0


def shares(name, reference, budgets, arguments):
    """The median over seeds at each budget. A shorter run is the beginning of a longer one."""
    problem, settings = frontlab.get_problem(name), dict(s.split("=", 1) for s in arguments.set)
    rows = []
    for seed in range(arguments.seeds):
        run = frontlab.solve(
            problem, arguments.solver, max_evals=max(budgets), seed=seed, **settings
        )
        fronts = [run.front_at(budget) for budget in budgets]
        rows.append([share(front.minimized, reference) for front in fronts])
    return np.median(rows, axis=0)


def peer_share(listed, peer):
    """The named peer's share, or the best of all; None where it was not run."""
    return max(listed.values(), default=None) if peer == "best" else listed.get(peer)


def parse_arguments():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("reference", type=Path)
    parser.add_argument("--solver", default="dfmo")
    parser.add_argument("--set", action="append", default=[], metavar="OPTION=VALUE")
    parser.add_argument("--peer", default="best", help="a program in the file, or best")
    parser.add_argument("--budgets", type=int, nargs="+", default=[2000, 20000])
    parser.add_argument("--seeds", type=int, default=1, help="how many, counting from 0")
    parser.add_argument("--problems", nargs="+", default=["*"], help="names or patterns")
    parser.add_argument("--margin", type=float, default=0.02)
    return parser.parse_args()


def main():
    arguments = parse_arguments()
    references = json.loads(arguments.reference.read_text(encoding="utf-8"))["problems"]
    results = {budget: [] for budget in arguments.budgets}
    print(f"For each budget: {arguments.solver}, then {arguments.peer}; ! marks a miss.")
    for name, reference in references.items():
        theirs = {b: peer_share(reference.get(str(b), {}), arguments.peer) for b in results}
        budgets = [budget for budget in results if theirs[budget] is not None]
        if not budgets or not any(fnmatch(name, pattern) for pattern in arguments.problems):
            continue
        line = f"{name:14}"
        for budget, ours in zip(budgets, shares(name, reference, budgets, arguments), strict=True):
            results[budget].append((ours, theirs[budget]))
            miss = "!" if ours < theirs[budget] - arguments.margin else " "
            line += f"{budget:>9,}: {ours:.4f} {theirs[budget]:.4f} {miss}"
        print(line, flush=True)
    for budget, pairs in results.items():
        if pairs:
            ours, peer = np.transpose(pairs)
            close = ours >= peer - arguments.margin
            print(
                f"{budget:,} evaluations: within {arguments.margin:g} or better on {close.sum()} "
                f"of {len(close)} ({close.mean():.0%}); mean {ours.mean():.4f} against "
                f"{peer.mean():.4f}; least {ours.min():.4f} against {peer.min():.4f}"
            )
    print(f"Process time: {process_time():.0f} s")


if __name__ == "__main__":
    main()
