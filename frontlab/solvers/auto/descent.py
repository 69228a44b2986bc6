"""Short quasi-Newton (SQP) solves, which carry one point to the front or along it."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from frontlab.arrays import Floats
from frontlab.engine import Step
from frontlab.solvers.auto import goals
from frontlab.solvers.auto.goals import Goal, Itinerary, worthwhile
from frontlab.solvers.auto.linear import Slopes, differences, propose
from frontlab.solvers.auto.scene import Scene, Steps

ITERATIONS = 30
FIRST_STEP = 0.2
WIDE = 0.15


def descent(scene: Scene) -> Steps:
    """Solve for each end of the front, then push its least visited points along the diagonal."""
    itinerary = Itinerary(scene)
    for number in count():
        if 0 < number <= scene.m or (number and scene.rng.random() < goals.ENDS):
            goal, point = itinerary.next_end()
        else:
            point = itinerary.next_point()
            goal = Goal.beyond(scene, scene.z(point))
        # Wide differences see through noise, ripples and rounding.
        wide = number > scene.m and scene.rng.random() < WIDE
        solve = Solve(scene, goal, point, 10 ** scene.rng.uniform(-3, -1) if wide else 1e-7)
        yield from solve.steps()
        itinerary.visit(solve.point)


class Solve:
    def __init__(self, scene: Scene, goal: Goal, point: int, difference: float) -> None:
        self.scene, self.goal, self.point, self.difference = scene, goal, point, difference
        self.free = np.ones(scene.n, bool)

    def steps(self) -> Iterator[Step]:
        scene, goal = self.scene, self.goal
        slopes = differences(scene, self.point, self.difference, self.free)
        steepness = np.linalg.norm(goal.weights @ slopes.f, axis=1)
        hessian = np.eye(scene.n) * max(steepness.min(), 1e-3) / FIRST_STEP
        slow = 0
        for iteration in range(ITERATIONS):
            centre, u = self.point, scene.u(self.point)
            proposal = propose(scene, u, goal, scene.ev.f[centre], scene.g(centre), slopes, hessian)
            progress = self._search(proposal.step, slopes, hessian) if proposal else 0.0
            yield Step("descent" if progress else "descent-stuck", centre, {"progress": progress})
            slow = slow + 1 if progress < worthwhile(scene) else 0
            if not progress and self._fix_integers():
                slopes = Slopes(slopes.f, slopes.g, slopes.known & self.free)
                continue
            if proposal is None or not progress or slow == 2:
                return
            before = proposal.gradient(goal, slopes)
            slopes = differences(scene, self.point, self.difference, self.free)
            change = (proposal.gradient(goal, slopes) - before) * slopes.known
            hessian = _updated(hessian, scene.u(self.point) - u, change, first=iteration == 0)

    def _fix_integers(self) -> bool:
        """Go on in the continuous variables alone, if that is something new."""
        continuous = self.scene.grain == 0
        changed = bool(continuous.any() and (self.free != continuous).any())
        self.free = continuous
        return changed

    def _search(self, step: Floats, slopes: Slopes, hessian: Floats) -> float:
        """Move to the best point found along the step, and give the fall in merit."""
        scene, centre = self.scene, self.point
        u, start = scene.u(centre), self._merit(centre)
        if np.abs(step).max() < 1e-9:
            return 0.0
        best = trial = self._try(u + step)
        bend = np.zeros(scene.n)
        if self._merit(best) >= start or not scene.ev.feasible(trial):
            bend = self._correction(trial, slopes, hessian) - step
            if np.linalg.norm(bend) > np.linalg.norm(step):
                bend[:] = 0
            best = min(best, self._try(u + step + bend), key=self._merit)
        if self._merit(best) < start:
            for length in 2.5 ** np.arange(1, 8):
                trial = self._try(u + length * step)
                if self._merit(trial) >= self._merit(best):
                    break
                best = trial
        else:
            for length in 0.3 ** np.arange(1, 7):
                best = self._try(u + length * step + length**2 * bend)
                if self._merit(best) < start:
                    break
        if self._merit(best) >= start:
            return 0.0
        self.point = best
        return start - self._merit(best)

    def _correction(self, trial: int, slopes: Slopes, hessian: Floats) -> Floats:
        """The step again, allowing for the curvature that the trial has revealed."""
        scene, u = self.scene, self.scene.u(self.point)
        step = scene.u(trial) - u
        if scene.ev.failed[trial]:
            return step
        f, g = scene.ev.f[trial] - slopes.f @ step, scene.g(trial) - slopes.g @ step
        proposal = propose(scene, u, self.goal, f, g, slopes, hessian)
        return step if proposal is None else proposal.step

    def _try(self, u: Floats) -> int:
        return int(self.scene.evaluate(u[None], self.point)[0])

    def _merit(self, point: int) -> float:
        return float(self.goal.merit(self.scene, np.array([point]))[0])


def _updated(hessian: Floats, step: Floats, change: Floats, first: bool) -> Floats:
    """Powell's damped BFGS update."""
    along = step @ change
    if first and along > 0:
        hessian = np.eye(len(step)) * along / (step @ step)
    image = hessian @ step
    expected = step @ image
    if along < 0.2 * expected:
        share = 0.8 * expected / (expected - along)
        change = share * change + (1 - share) * image
    updated = (
        hessian - np.outer(image, image) / expected + np.outer(change, change) / (step @ change)
    )
    return updated if np.isfinite(updated).all() else hessian
