"""Handing a plan's runs to the workers, and finding those that a workspace already has."""

from collections.abc import Callable, Collection, Sequence
from time import monotonic
from typing import NamedTuple

from frontlab.engine.record import Setup
from frontlab.errors import FrontlabError
from frontlab.problem import Problem
from frontlab.ui.compare.plans import Plan
from frontlab.ui.compare.shelf import Item, Shelf, configuration_of
from frontlab.ui.hosting import Pace
from frontlab.ui.state import AppState


class Order(NamedTuple):
    problem: Problem
    setup: Setup
    label: str = ""


#: How long a race lasts when it is slowed down to be watched.
WATCH_SECONDS = 6
_LONGEST_WAIT_SECONDS = 15


def submit(
    shelf: Shelf, orders: Sequence[Order], pace: Pace | None = None, paused: bool = False
) -> list[str]:
    """All of them, or none if they pass a limit of the server."""
    setups = [order.setup for order in orders]
    most = shelf.workspace.limits.study_runs
    if most is not None and len(setups) > most:
        raise FrontlabError(f"This server starts at most {most} runs at once, not {len(setups)}.")
    shelf.workspace.limits.check_budget(max((setup.max_evals for setup in setups), default=1))
    shelf.jobs.check_room(len(setups))
    ids = []
    for problem, setup, label in orders:
        run_id = shelf.jobs.submit(
            problem,
            setup.solver,
            setup.options,
            max_evals=setup.max_evals,
            seed=setup.seed,
            pace=pace or Pace(),
            paused=paused,
            label=label,
        )
        shelf.expect(run_id, setup, label)
        ids.append(run_id)
    return ids


def seed_by_seed(plan: Plan) -> list[Order]:
    """So that every configuration has a first result before any has a second."""
    return [Order(plan.problem, setup) for wave in zip(*plan.setups, strict=True) for setup in wave]


def start_race(
    state: AppState, shelf: Shelf, plan: Plan, watch: bool, drawn: Callable[[], bool]
) -> list[str]:
    """Hold the runs at the line until each worker is ready and the page has drawn their start."""
    speed = plan.max_evals * len(plan.seeds) / WATCH_SECONDS
    pace = Pace(evaluations_per_second=speed if watch else None)
    ids = submit(shelf, seed_by_seed(plan), pace, paused=True)
    watches = [shelf.jobs.watch(run_id) for run_id in ids[: len(plan.configurations)]]
    deadline = monotonic() + _LONGEST_WAIT_SECONDS

    def release_when_ready() -> None:
        for each in watches:
            each.poll()
        ready = all(each.run or each.place or not each.active for each in watches)
        if (ready and drawn()) or monotonic() > deadline:
            stop()
            for run_id in ids:
                shelf.jobs.play(run_id)

    stop = state.every(100, release_when_ready)
    return ids


def match(shelf: Shelf, plan: Plan, own: Collection[str] = ()) -> list[list[Item | None]]:
    """For each configuration and seed, a run that is complete or on its way.

    A run depends on nothing but its set-up, so an earlier one serves. Not so for a problem that
    is code, which may have changed: there only the runs in `own` count.
    """
    usable = {
        (item.configuration, item.setup.seed): item
        for item in sorted(shelf.items.values(), key=lambda item: (not item.live, item.id))
        if item.setup is not None
        and (item.live or item.status in ("budget", "converged"))
        and (item.setup.recipe is not None or item.id in own)
    }
    return [
        [usable.get((configuration_of(setup), setup.seed)) for setup in seeds]
        for seeds in plan.setups
    ]
