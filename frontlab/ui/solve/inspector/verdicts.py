"""What became of each trial of a step, and where the next notable step is."""

from dataclasses import dataclass

import numpy as np

from frontlab.arrays import Floats, Ints
from frontlab.engine import Run, StepReport
from frontlab.engine.record import NO_POINT
from frontlab.ui.solve.moment import method_of
from frontlab.ui.solve.point_card import descent, point_name

EVENTS = ("line search", "penalty update", "change of the list")


@dataclass(frozen=True)
class Judgement:
    text: str
    #: The list points that stand in the trial's way.
    rivals: Ints


def verdicts(run: Run, step: StepReport) -> list[str]:
    """Kept, failed, infeasible or rejected, for each trial in order."""
    trials = step.trials
    kept = np.isin(trials, step.entered) | (trials == _carried_on(run, step))
    tests = [kept, run.log["failed"][trials], ~run.feasible(trials)]
    return list(np.select(tests, ["kept", "failed", "infeasible"], "rejected").tolist())


def _carried_on(run: Run, step: StepReport) -> int:
    """The point that an inner descent goes on from, outside of the list, if there is one."""
    following = run.steps["centre"][step.number + 1 : step.number + 2]
    if not len(following) or following[0] in run.list_ids(step.number):
        return NO_POINT
    return int(following[0])


def judge(run: Run, step: StepReport, point: int) -> Judgement:
    """Why the point fared as it did in this step. It need not be one of the trials."""
    one, nobody = np.array([point]), np.zeros(0, np.int64)
    order = np.flatnonzero(step.trials == point)
    name = f"Trial {order[0] + 1}" if len(order) else point_name(point).capitalize()
    if run.log["failed"][point]:
        return Judgement(f"{name} failed. The run's first failure: {run.first_failure}", nobody)
    name += f", f = {_tuple(run.observed(one)[0])},"
    listed, broken = run.list_ids(step.number), ", ".join(run.points(one).broken[0][:4])
    if point in listed or not (len(order) or point in step.evicted):
        fate = _standing(step, point, point in listed)
        fate += f", though it breaks {broken}" if broken and point in listed else ""
        return Judgement(f"{name} {fate}. {descent(run, point)}", nobody)

    if point == _carried_on(run, step):
        return Judgement(f"{name} is kept, outside the list: the next step starts from it.", nobody)

    fate = "is evicted" if point in step.evicted else "is rejected"
    fate = f"breaks {broken} and {fate}" if broken else fate
    score = run.penalized(one, step.number)[0] * run.outline.signs
    if not np.isfinite(score).all():
        return Judgement(f"{name} {fate}: the barrier admits no infeasible point.", nobody)
    scores = run.penalized(listed, step.number) * run.outline.signs
    as_good = (scores <= score).all(axis=1)
    dominates = as_good & (scores < score).any(axis=1)
    if not as_good.any():
        fate = f"breaks {broken} and is not in the list" if broken else "is not in the list"
        reason = "No list point dominates it: the method's own rule, in the caption, decided."
        return Judgement(f"{name} {fate}. {reason}", nobody)
    rivals = listed[dominates if dominates.any() else as_good]
    penalized = not np.array_equal(score, run.observed(one)[0] * run.outline.signs)
    reason = _opposition(run, rivals, bool(dominates.any()))
    return Judgement(f"{name} {fate}: {reason}{' once penalties count' * penalized}.", rivals)


def _standing(step: StepReport, point: int, listed: bool) -> str:
    if point in step.entered:
        return "is kept"
    if point == step.centre:
        return "is the centre of this step"
    return "was in the list already" if listed else "is not in the list"


def _opposition(run: Run, rivals: Ints, dominated: bool) -> str:
    first = f"{point_name(rivals[0])} with f = {_tuple(run.observed(rivals[:1])[0])}"
    if not dominated:
        return f"it only equals {first}"
    if len(rivals) == 1:
        return f"{first} dominates it"
    return f"{first} and {len(rivals) - 1:,} more dominate it"


def _tuple(values: Floats) -> str:
    return f"({', '.join(f'{value:.5g}' for value in values)})".replace("-", "−")


def next_steps(run: Run, after: int) -> dict[str, int | None]:
    """The first later step with each kind of event that this solver has."""
    method, words = method_of(run), run.record.progress.words
    steps = {"change of the list": run.record["changes"]["step"]}
    for event in {move.event for move in method.moves.values() if move.event}:
        moves = [i for i, word in enumerate(words) if method.move(word).event == event]
        steps[event] = np.flatnonzero(np.isin(run.steps["move"], moves))
    if not run.outline.constraints:
        steps.pop("penalty update", None)
    later = {event: steps[event][steps[event] > after] for event in EVENTS if event in steps}
    return {
        event: int(found[0]) if len(found) and found[0] < len(run.steps) else None
        for event, found in later.items()
    }
