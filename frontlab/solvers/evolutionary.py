"""NSGA-II, NSGA-III and SMS-EMOA. They are pymoo's, so that the baselines are neutral ones."""

from math import comb
from typing import Any

import numpy as np

from frontlab.arrays import Floats, Ints
from frontlab.engine import Supports
from frontlab.solvers.parts.evolution import (
    Evolutionary,
    crossover_option,
    pseudocode,
    spread_option,
)


class Nsga2(Evolutionary):
    """The classic genetic algorithm: survival by dominance, then by room from neighbours."""

    key = "nsga2"
    module = "pymoo.algorithms.moo.nsga2"
    title = "NSGA-II"
    citation = (
        "Deb, Pratap, Agarwal, Meyarivan: A fast and elitist multiobjective genetic algorithm: "
        "NSGA-II. IEEE Trans. Evol. Comput. 6 (2002)"
    )
    pseudocode = pseudocode("dominance, then crowding", "the least crowded")

    def algorithm(self, m: int, **settings: Any) -> Any:
        from pymoo.algorithms.moo.nsga2 import NSGA2

        return NSGA2(**settings)


class Nsga3(Evolutionary):
    """A genetic algorithm for many objectives, which spreads its points along reference lines."""

    key = "nsga3"
    module = "pymoo.algorithms.moo.nsga3"
    title = "NSGA-III"
    citation = (
        "Deb, Jain: An evolutionary many-objective optimization algorithm using reference-point-"
        "based nondominated sorting approach, part I. IEEE Trans. Evol. Comput. 18 (2014)"
    )
    pseudocode = pseudocode("chance", "those nearest the least used reference lines")

    crossover = crossover_option(1.0)
    crossover_index = spread_option(30.0, "crossover", "η_c")

    def algorithm(self, m: int, **settings: Any) -> Any:
        from pymoo.algorithms.moo.nsga3 import NSGA3
        from pymoo.operators.selection.tournament import TournamentSelection

        lines = reference_lines(m, self.population)
        settings["pop_size"] = max(self.population, len(lines))
        return NSGA3(lines, selection=TournamentSelection(_less_violation), **settings)


class SmsEmoa(Evolutionary):
    """A genetic algorithm that drops the points which add least to the hypervolume."""

    key = "sms-emoa"
    module = "pymoo.algorithms.moo.sms"
    title = "SMS-EMOA"
    citation = (
        "Beume, Naujoks, Emmerich: SMS-EMOA: Multiobjective selection based on dominated "
        "hypervolume. Eur. J. Oper. Res. 181 (2007)"
    )
    # With more objectives, the hypervolume contributions of one generation take seconds.
    supports = Supports(integers=True, unbounded=True, max_objectives=3)
    pseudocode = pseudocode("dominance", "those that add most hypervolume")

    def algorithm(self, m: int, **settings: Any) -> Any:
        from pymoo.algorithms.moo.sms import SMSEMOA

        return SMSEMOA(**settings)


def reference_lines(m: int, most: int) -> Floats:
    """The finest regular grid on the simplex with at most that many points, or its corners."""
    from pymoo.util.reference_direction import das_dennis

    divisions = 1
    while comb(divisions + m, m - 1) <= most:
        divisions += 1
    return np.asarray(das_dennis(divisions, m))


def _less_violation(population: Any, pairs: Ints, **context: Any) -> Ints:
    """NSGA-III's tournament. pymoo's settles ties in violation without the seed.

    The pairs come in random order, so a tie can go to the first.
    """
    violations = population.get("CV")[pairs, 0]
    return np.take_along_axis(pairs, violations.argmin(axis=1)[:, None], axis=1)
