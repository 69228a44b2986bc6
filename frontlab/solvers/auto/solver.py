"""The solver: a loop that hands each batch to the move that has earned it."""

from frontlab.engine import Evaluator, Move, Search, Solver, Step, Supports, Trace
from frontlab.solvers.auto import breeding, exploring, filling, sweeps
from frontlab.solvers.auto.descent import descent
from frontlab.solvers.auto.scene import Scene, Steps
from frontlab.solvers.auto.schedule import Schedule
from frontlab.solvers.parts.starts import START_MOVE, evaluate_start

# After this many steps in a row that found nothing new to evaluate, the run explores.
_IDLE_STEPS = 5
_KEPT = "The list keeps {kept}."
_OUTCOME = _KEPT + " This move now gets {share:.0%} of the evaluations."


class Auto(Solver):
    """Shares the budget among several kinds of search by what each gains; needs no tuning."""

    key = "auto"
    title = "Auto"
    family = "Automatic"
    supports = Supports(integers=True, unbounded=True)
    pseudocode = (
        "Start from the centre, two corners and a Latin hypercube.",
        "Repeat: give each move a share of evaluations by its recent gain in hypervolume.",
        "  Descent: a quasi-Newton step towards an end of the front or along the diagonal.",
        "  Stencil: fit parabolas through x ± h·eᵢ, and jump to their bottoms.",
        "  Scan: sample each variable's range, zoom in, and combine the best values.",
        "  Fill: interpolate between members of the list, where it has holes.",
        "  Mutation: change one variable of a member.",
        "  Breeding: cross two points, or add to one the difference of two others.",
        "  If the moves find no new points, sample the box; finish a small lattice and stop.",
    )
    moves = {
        "start": START_MOVE,
        "descent": Move(
            3,
            "finite differences at x give a quasi-Newton step, and the search along it gets "
            f"closer to the goal by {{progress}} of the front's width. {_OUTCOME}",
            "line search",
        ),
        "descent-stuck": Move(3, f"the gradients at x lead to no better point. {_OUTCOME}"),
        "stencil": Move(
            4,
            "parabolas through the stencil at h = {h} and jumps to their bottoms take "
            f"{{trials:trial}}. {_OUTCOME}",
        ),
        "scan": Move(
            5,
            "the variables of x are scanned one by one over {width:.0%} of their range, and "
            f"their best values combined, in {{trials:trial}}. {_OUTCOME}",
        ),
        "fill": Move(6, f"the widest holes of the list get {{trials:trial}}. {_OUTCOME}"),
        "interpolate": Move(
            6, f"lines through members with similar variables give {{trials:trial}}. {_OUTCOME}"
        ),
        "mutation": Move(7, f"one variable changes in each of {{trials:member}}. {_OUTCOME}"),
        "crossover": Move(8, f"crossover and mutation make {{trials:trial}}. {_OUTCOME}"),
        "differential": Move(8, f"differences of points make {{trials:trial}}. {_OUTCOME}"),
        "explore": Move(
            9, f"the moves keep meeting known points, so {{trials:trial}} sample the box. {_KEPT}"
        ),
        "exhaust": Move(
            9, f"few points are left, so all are tried: {{trials}} in this step. {_KEPT}"
        ),
    }
    traces = {
        "gain": Trace("Hypervolume gained in the step", log=True),
        "share": Trace("Share of the step's move"),
    }

    def search(self, ev: Evaluator) -> Search:
        scene = Scene(ev, evaluate_start(ev, exploring.first_points(ev)))
        yield Step("start")
        moves = list(repertoire(scene).values())
        schedule, size, idle = Schedule(len(moves)), exploring.lattice_size(ev), 0
        while len(ev) < size / 2:
            move, known = schedule.choose(), len(ev)
            step = exploring.explore(scene) if idle >= _IDLE_STEPS else next(moves[move])
            if step is None:
                schedule.charge(move, scene.batch)
                continue
            gain, bought = scene.absorb(), len(ev) - known
            if step.move != "explore":
                # Known points are free, but asking for them takes time.
                schedule.record(move, gain, max(bought, len(ev.trials) // 2, 1))
                step.scalars |= {"share": schedule.shares[move], "gain": gain}
            idle = idle + 1 if 4 * bought <= len(ev.trials) else 0
            yield step
        yield from exploring.exhaust(scene)
        return "Every point has been evaluated, so the front is exact."


def repertoire(scene: Scene) -> dict[str, Steps]:
    roles = sweeps.Roles(scene)
    return {
        "descent": descent(scene),
        "stencil": sweeps.stencil(scene, roles),
        "fill": filling.bisection(scene) if scene.m == 2 else filling.interpolation(scene, False),
        "interpolate": filling.interpolation(scene, True),
        "mutation": breeding.mutation(scene),
        "crossover": breeding.crossover(scene),
        "differential": breeding.differential(scene),
        "scan": sweeps.scan(scene, roles),
    }
