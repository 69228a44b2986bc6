"""Short quasi-Newton (SQP) solves, which carry one point to the front or along it."""

from dataclasses import replace

import numpy as np

from frontlab.arrays import Floats
from frontlab.engine import Step
from frontlab.solvers.auto.goals import Goal, Itinerary, worthwhile
from frontlab.solvers.auto.linear import FINE, Proposal, differences, towards_goal
from frontlab.solvers.auto.scene import Scene, Steps
from frontlab.solvers.parts.sqp import damped_bfgs

_ITERATIONS = 30
_FIRST_STEP = 0.2
# This share of the solves takes wide differences, which see through noise, ripples and rounding.
_WIDE = 0.15
# This share starts with the shape of the Hessian that earlier solves have learnt.
_WARM = 0.7


class Descent:
    """Solve for each end of the front, then push its least visited points along the diagonal."""

    def __init__(self, scene: Scene) -> None:
        self._itinerary = Itinerary(scene)
        self._shape = np.eye(scene.n)

    def __call__(self, scene: Scene) -> Steps:
        wide = len(self._itinerary.visited) > scene.m and scene.rng.random() < _WIDE
        difference = 10 ** scene.rng.uniform(-3, -1) if wide else FINE
        shape = self._shape if scene.rng.random() < _WARM else np.eye(scene.n)
        solve = Solve(scene, *self._itinerary.next_goal(), difference, shape)
        yield from solve.steps()
        if not wide and solve.updates > 1:
            self._shape = solve.hessian
        self._itinerary.visited.append(solve.point)


class Solve:
    """One goal, pursued from one point."""

    def __init__(
        self, scene: Scene, goal: Goal, point: int, difference: float, shape: Floats
    ) -> None:
        self.scene, self.goal, self.point, self._difference = scene, goal, point, difference
        self._free = np.ones(scene.n, bool)
        self._slopes = differences(scene, point, difference, self._free)
        gradients = goal.weights @ self._slopes.f
        shape = shape / np.trace(shape) + 1e-9 * np.eye(scene.n)
        shortest = np.linalg.norm(np.linalg.solve(shape, gradients.T), axis=0).min()
        self.hessian, self.updates = shape * np.fmax(shortest, 1e-3) / _FIRST_STEP, 0

    def steps(self) -> Steps:
        scene, slow = self.scene, 0
        for _ in range(_ITERATIONS):
            centre = self.point
            proposal = self._propose(scene.ev.f[centre], scene.g(centre))
            if proposal is None or not (progress := self._search(proposal.step)):
                yield Step("descent-stuck", centre)
                if self._fix_integers():
                    continue
                return
            direction = scene.ev.x[self.point] - scene.ev.x[centre]
            yield Step("descent", centre, {"progress": progress}, direction)
            # The frame may have shrunk a thousandfold since the goal was set.
            progress /= (self.goal.weights @ scene.frame.extent).min()
            slow = 0 if worthwhile(scene, self.point, progress) else slow + 1
            if slow == 2:
                return
            self._learn(proposal, scene.u(self.point) - scene.u(centre))

    def _propose(self, f: Floats, g: Floats) -> Proposal | None:
        u = self.scene.u(self.point)
        return towards_goal(self.scene, u, self.goal, f, g, self._slopes, self.hessian)

    def _learn(self, proposal: Proposal, step: Floats) -> None:
        """Buy the slopes at the new point, and learn curvature from their change."""
        before = proposal.gradient(self.goal, self._slopes)
        self._slopes = differences(self.scene, self.point, self._difference, self._free)
        change = (proposal.gradient(self.goal, self._slopes) - before) * self._slopes.known
        if not self.updates and step @ change > 0:
            self.hessian *= (step @ change) / (step @ self.hessian @ step)
        self.updates += 1
        self.hessian = damped_bfgs(self.hessian, step, change)

    def _fix_integers(self) -> bool:
        """Go on in the continuous variables alone, if that is something new."""
        continuous = self.scene.grain == 0
        changed = bool(continuous.any() and (self._free != continuous).any())
        self._free = continuous
        self._slopes = replace(self._slopes, known=self._slopes.known & continuous)
        return changed

    def _search(self, step: Floats) -> float:
        """Move to a better point along the step, if there is one, and give the fall in merit."""
        if np.abs(step).max() < 1e-9:
            return 0.0
        start, best, bend = self._merit(self.point), self._try(step), np.zeros(len(step))
        if self._merit(best) >= start or not self.scene.ev.feasible(best):
            bend = self._bend(step, best)
            best = min(best, self._try(step + bend), key=self._merit)
        best = self._stretch(step, best) if self._merit(best) < start else self._shorten(step, bend)
        if self._merit(best) >= start:
            return 0.0
        self.point = best
        return start - self._merit(best)

    def _bend(self, step: Floats, trial: int) -> Floats:
        """The second-order correction: what the step needs for the curvature that it met."""
        scene, slopes = self.scene, self._slopes
        if not scene.ev.failed[trial]:
            taken = scene.u(trial) - scene.u(self.point)
            f, g = scene.ev.f[trial] - slopes.f @ taken, scene.g(trial) - slopes.g @ taken
            again = self._propose(f, g)
            if again and np.linalg.norm(again.step - step) <= np.linalg.norm(step):
                return again.step - step
        return np.zeros(len(step))

    def _stretch(self, step: Floats, best: int) -> int:
        for length in 2.5 ** np.arange(1, 8):
            if self._merit(trial := self._try(length * step)) >= self._merit(best):
                break
            best = trial
        return best

    def _shorten(self, step: Floats, bend: Floats) -> int:
        for length in 0.3 ** np.arange(1, 7):
            trial = self._try(length * step + length**2 * bend)
            if self._merit(trial) < self._merit(self.point):
                return trial
        return self.point

    def _try(self, step: Floats) -> int:
        return int(self.scene.evaluate((self.scene.u(self.point) + step)[None], self.point)[0])

    def _merit(self, point: int) -> float:
        return float(self.goal.merit(self.scene, point))
