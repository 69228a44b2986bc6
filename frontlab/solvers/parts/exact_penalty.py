"""The exact penalty of DFMO: Z_j = f_j + Σ max(0, g_i) / ε_i."""

from typing import Any

import numpy as np

from frontlab.arrays import Floats
from frontlab.engine import Evaluator, Penalty, options
from frontlab.errors import FrontlabError
from frontlab.problem.outline import Outline
from frontlab.solvers.parts.starts import evaluate_start, start_points

Epsilon = float | list[float] | None


def epsilon_option(**about: Any) -> Any:
    return options.numbers(
        "Penalty parameter",
        "A violation costs 1/ε a unit: give one ε, or one for each constraint; auto takes 0.001 "
        "where the start violates a constraint by less than 1, and 0.1 elsewhere.",
        symbol="ε",
        essential=True,
        needs="constraints",
        **about,
    )


def check_epsilon(epsilon: Epsilon, outline: Outline) -> None:
    # Until a function has returned values, the number of its constraints is unknown.
    if (
        isinstance(epsilon, list)
        and outline.objectives
        and len(epsilon) != len(outline.constraints)
    ):
        raise FrontlabError(
            f"epsilon has {len(epsilon)} values, but {outline.name} has "
            f"{len(outline.constraints)} constraints. Give one value, or one for each."
        )


def first_epsilon(ev: Evaluator, epsilon: Epsilon, start: int) -> Floats:
    """One ε for each of the evaluator's inequalities."""
    if epsilon is None:
        return np.where(ev.g[start] < 1, 1e-3, 1e-1)
    if isinstance(epsilon, list):
        return np.array(epsilon)[ev.constraint_of]
    return np.full(ev.p, epsilon)


def begin_penalized(ev: Evaluator, start: str | list[list[float]], epsilon: Epsilon) -> Floats:
    """Evaluate the start and fill the list under the exact penalty. Gives the ε in use."""
    ids = evaluate_start(ev, start_points(ev, start))
    chosen = first_epsilon(ev, epsilon, ids[0])
    ev.set_penalty(Penalty.exact(chosen))
    ev.list.reset(ids, ev.scores(ids))
    if not len(ev.list):
        raise FrontlabError("The penalty overflows at every start point. Raise epsilon.")
    return chosen
