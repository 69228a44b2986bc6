"""pymoo's genetic algorithms, driven through ask and tell so that the evaluator stays in charge."""

import warnings
from typing import Any, ClassVar

import numpy as np

from frontlab.arrays import Floats, Ints
from frontlab.engine import Evaluator, Move, Search, Solver, Step, Supports, Trace, options
from frontlab.solvers.parts.starts import evaluate_start, latin_hypercube, start_points, window

# Generations of known points in a row, after which a finite problem counts as exhausted.
_PATIENCE = 10


def pseudocode(parents: str, survival: str) -> tuple[str, ...]:
    return (
        "Evaluate a first population: the start points, filled up with a Latin hypercube.",
        f"In each generation, pick parents by tournaments of two: feasibility, then {parents}.",
        "  Cross and mutate them; round the integer variables; evaluate the children.",
        "  Sort parents and children into layers by dominance, infeasible ones last.",
        f"  Keep the best layers. Of the layer that does not fit, keep {survival}.",
    )


def spread_option(default: float, operator: str, symbol: str) -> Any:
    doc = f"The larger this index, the closer {operator} keeps a child to its parents."
    return options.number(default, f"{operator.capitalize()} index", doc, symbol=symbol)


def crossover_option(default: float) -> Any:
    return options.number(
        default,
        "Crossover probability",
        "The share of pairs of parents that are crossed and not just copied.",
        bounds=(0, 1),
        inclusive=(True, True),
    )


class Evolutionary(Solver):
    #: Where pymoo has the algorithm.
    module: ClassVar[str]
    family = "Evolutionary"
    supports = Supports(integers=True, unbounded=True)
    traces = {
        "survival": Trace("Share of children that survive"),
        "feasible_share": Trace("Feasible share of the population"),
    }
    moves = {
        "start": Move(
            1, "the first population has {trials:point}, of which the best layer holds {size}."
        ),
        "generation": Move(
            5,
            "generation {generation} breeds {trials:new point}, of which {survivors} "
            "{survivors:survives|survive}. The best layer gains {kept}, loses {evicted} and now "
            "has {size}.",
        ),
    }

    population = options.integer(
        100,
        "Population",
        "How many points survive each generation, and how many children they have.",
        bounds=(2, 5000),
        symbol="N",
        essential=True,
    )
    crossover = crossover_option(0.9)
    crossover_index = spread_option(15.0, "crossover", "η_c")
    mutation_index = spread_option(20.0, "mutation", "η_m")
    start = options.start("random")

    def algorithm(self, m: int, **settings: Any) -> Any:
        """The pymoo algorithm for m objectives."""
        raise NotImplementedError

    def search(self, ev: Evaluator) -> Search:
        ids = evaluate_start(ev, self.first_population(ev))
        ev.preload(self.module)
        algorithm = self.configured(ev, ev.x[ids])
        first = algorithm.ask()
        _tell(ev, algorithm, first, ev.evaluate(first.get("X")))
        del ev.trials[-len(first) :]  # They were asked for twice.
        yield Step("start", scalars=_feasible_share(ev, algorithm.pop.get("id")))

        generation = idle = 0
        while idle < _PATIENCE and (children := algorithm.ask()) is not None:
            known = len(ev)
            ids = ev.evaluate(children.get("X"))
            members = _tell(ev, algorithm, children, ids)
            generation, idle = generation + 1, idle + 1 if len(ev) == known else 0
            survivors = int(np.isin(ids, members).sum())
            scalars = {"generation": generation, "survivors": survivors}
            shares = {"survival": survivors / len(ids)} | _feasible_share(ev, members)
            yield Step("generation", scalars=scalars | shares)
        return "Converged: crossover and mutation give no new points."

    def first_population(self, ev: Evaluator) -> Floats:
        if self.start != "random":
            given = start_points(ev, self.start)
        else:
            given = np.zeros((0, ev.n)) if ev.start is None else ev.start
        return np.vstack([given, latin_hypercube(ev, max(self.population - len(given), 0))])

    def configured(self, ev: Evaluator, first: Floats) -> Any:
        from pymoo.core.problem import Problem
        from pymoo.core.termination import NoTermination
        from pymoo.operators.crossover.sbx import SBX
        from pymoo.operators.mutation.pm import PM

        def repair(problem: Any, population: Any, **context: Any) -> Any:
            return population.set("X", ev.space.confine(population.get("X")))

        lower, upper = window(ev)
        lower, upper = np.minimum(lower, first.min(axis=0)), np.maximum(upper, first.max(axis=0))
        if not np.isfinite(ev.upper - ev.lower).all():
            ev.note(
                f"{self.title} needs a box, so it searched only near the start where a variable "
                "has no bound. Give bounds to search further."
            )
        algorithm = self.algorithm(
            ev.m,
            pop_size=self.population,
            sampling=first,
            crossover=SBX(prob=self.crossover, eta=self.crossover_index),
            mutation=PM(eta=self.mutation_index),
            repair=repair,
        )
        return algorithm.setup(
            Problem(n_var=ev.n, n_obj=ev.m, n_ieq_constr=ev.p, xl=lower, xu=upper),
            termination=NoTermination(),
            seed=int(ev.rng.integers(2**32)),
        )


def _tell(ev: Evaluator, algorithm: Any, children: Any, ids: Ints) -> Ints:
    """Hand over the children that have values, and make the best layer of survivors the list."""
    usable = ~ev.failed[ids]
    if usable.any():
        ids, children = ids[usable], children[usable]
        children.set(id=ids, F=ev.f[ids], G=ev.g[ids] - ev.tolerance)
        # NSGA-III switches all warnings off, for the whole process.
        with warnings.catch_warnings():
            algorithm.tell(infills=children)
    members: Ints = algorithm.pop.get("id")
    best = members[ev.feasible(members)]
    if not len(best):
        best = members[[np.maximum(ev.g[members], 0).sum(axis=1).argmin()]]
    ev.list.reset(best, ev.f[best])
    return members


def _feasible_share(ev: Evaluator, members: Ints) -> dict[str, float]:
    return {"feasible_share": float(ev.feasible(members).mean())} if ev.p else {}
