"""The solver: a loop that gives each turn to the move that has earned it."""

from collections.abc import Callable, Generator
from functools import partial

from frontlab.engine import Evaluator, Search, Solver, Step, Supports, Trace
from frontlab.solvers.auto import axes, breeding, captions, exploring, filling
from frontlab.solvers.auto.chart import Chart
from frontlab.solvers.auto.descent import Descent
from frontlab.solvers.auto.repair import Repair
from frontlab.solvers.auto.scene import Scene, Steps
from frontlab.solvers.auto.schedule import Schedule
from frontlab.solvers.parts.starts import evaluate_start

# After this many turns in a row that found little new to evaluate, the run wanders.
_IDLE_TURNS = 5
# A scan is dear, so it starts in debt by this many evaluations a variable: the others go first.
_SCAN_DEBT = 2


class Auto(Solver):
    """Shares the budget among several kinds of search by what each gains; needs no tuning."""

    key = "auto"
    title = "Auto"
    family = "Automatic"
    supports = Supports(integers=True, unbounded=True)
    pseudocode = captions.PSEUDOCODE
    moves = captions.MOVES
    traces = {
        "gain": Trace("Hypervolume gained", log=True),
        "share": Trace("Share of the move that took the step"),
    }

    def search(self, ev: Evaluator) -> Search:
        ev.preload("moocore")
        ev.preload("scipy.spatial")
        scene = Scene(ev, evaluate_start(ev, exploring.first_points(ev)))
        yield Step("start")
        names, moves = zip(*repertoire(scene).items(), strict=True)
        schedule = Schedule([_SCAN_DEBT * ev.n * (name == "scan") for name in names])
        size, idle = exploring.lattice_size(ev), 0
        while len(ev) < size / 2:
            chosen = names.index("wander") if idle >= _IDLE_TURNS else schedule.choose()
            known = len(ev)
            gain, asked = yield from _turn(scene, moves[chosen](scene), schedule.shares[chosen])
            bought = len(ev) - known
            if asked:
                # Known points are free, but asking for them takes time.
                schedule.record(chosen, gain, max(bought, asked // 2, 1))
            else:
                schedule.charge(chosen, scene.batch)
            idle = idle + 1 if 4 * bought <= asked else 0
        yield from _turn(scene, exploring.exhaust(scene), 1.0)
        return "Every point has been evaluated."


def repertoire(scene: Scene) -> dict[str, Callable[[Scene], Steps]]:
    """The moves, in the order of their first turns."""
    chart = Chart(scene)
    between_values = partial(filling.interpolation, by_variables=False)
    moves: dict[str, Callable[[Scene], Steps]] = {
        "stencil": axes.Stencil(scene, chart),
        "descent": Descent(scene),
        "chart": chart.sample,
        "fill": filling.Bisection() if scene.m == 2 else between_values,
        "interpolate": partial(filling.interpolation, by_variables=True),
        "mutation": breeding.Mutation(scene),
        "crossover": breeding.crossover,
        "differential": breeding.differential,
        "wander": exploring.Wander(),
        "scan": axes.Scan(scene, chart),
    }
    return {"repair": Repair(), **moves} if scene.ev.p else moves


def _turn(scene: Scene, steps: Steps, share: float) -> Generator[Step, None, tuple[float, int]]:
    """Take a move's steps. Gives their gain, and how many points they asked for."""
    gain, asked = 0.0, 0
    for step in steps:
        step.scalars |= {"share": share, "gain": scene.absorb()}
        gain, asked = gain + step.scalars["gain"], asked + len(scene.ev.trials)
        yield step
    return gain, asked
