"""What all the moves share: the unit box, the list, its frame and a small population."""

from collections.abc import Iterator

import numpy as np

from frontlab.arrays import Floats, Ints
from frontlab.engine import Evaluator, Step
from frontlab.engine.record import NO_POINT
from frontlab.solvers.auto.frame import Frame, frame_of
from frontlab.solvers.auto.population import Population
from frontlab.solvers.auto.rays import REFERENCE, Rays
from frontlab.solvers.parts.starts import window

#: A move is a generator that never ends. It yields None when it has nothing to try just now.
Steps = Iterator[Step | None]

BATCH = 12
GROWTH = 70


class Scene:
    """The state of the search. Moves see variables in the unit box and objectives in the frame."""

    def __init__(self, ev: Evaluator, start: Ints) -> None:
        self.ev, self.rng, self.n, self.m = ev, ev.rng, ev.n, ev.m
        self._origin, far = window(ev)
        self._span = np.where(far > self._origin, far - self._origin, 1.0)
        #: The bounds: 0 and 1, or infinite.
        self.lower, self.upper = self.scaled(ev.lower), self.scaled(ev.upper)
        #: The smallest change of each variable: 0 unless it is an integer.
        self.grain = ev.integer / self._span
        sizes = np.median(np.abs(ev.g[start]), axis=0)
        self._g_scale = np.where(sizes > 0, sizes, 1.0)

        self.frame: Frame = frame_of(ev.f[start], ev.f[start])
        self._framed_at = 0
        self._rays = Rays(self.m, ev.rng)
        self.population = Population(self)
        self._least_violation = np.inf
        self._fresh = [start]
        self.absorb()

    @property
    def batch(self) -> int:
        """Batches grow with the run: short runs adapt quickly, and long ones have few steps."""
        return BATCH + len(self.ev) // GROWTH

    def u(self, ids: int | Ints) -> Floats:
        return self.scaled(self.ev.x[ids])

    def z(self, ids: int | Ints) -> Floats:
        return self.frame(self.ev.f[ids])

    def g(self, ids: int | Ints) -> Floats:
        """The constraints, each in units of its typical size."""
        return self.ev.g[ids] / self._g_scale

    def violation(self, ids: int | Ints) -> Floats:
        if not self.ev.p:
            return self.ev.violation[ids]
        return np.where(self.ev.feasible(ids), 0.0, np.maximum(self.g(ids), 0).sum(axis=-1))

    def evaluate(self, points: Floats, parents: int | Ints = NO_POINT) -> Ints:
        """The ids of these rows of the unit box. The next `absorb` offers them to the list."""
        known = len(self.ev)
        ids = self.probe(points, parents)
        self._fresh.append(np.arange(known, len(self.ev)))
        return ids

    def probe(self, points: Floats, parents: int | Ints) -> Ints:
        """Evaluate points too close to their parent to be worth a place in the list."""
        return self.ev.evaluate(self._origin + points * self._span, parents)

    def leaders(self, count: int) -> Ints:
        """Random members of the list, more often those that add much volume."""
        owners = self._rays.owners
        if not len(owners):
            return self.population.draw(count)
        return owners[self.rng.integers(len(owners), size=count)]

    def absorb(self) -> float:
        """Offer the step's new points to the list, and give the progress that they make."""
        if not self._fresh:
            return 0.0
        ev, fresh = self.ev, np.concatenate(self._fresh)
        self._fresh.clear()
        fresh = fresh[~ev.failed[fresh]]
        self.population.offer(fresh)
        feasible = fresh[ev.feasible(fresh)]
        if not len(feasible):
            return 0.0 if len(ev.list) else self._violation_gain(fresh)
        before = ev.list.ids.copy()
        entered = np.array(ev.list.insert_many(feasible, ev.f[feasible]), np.int64)
        if not len(entered):
            return 0.0
        self._reframe(before, entered)
        return min(self._rays.add(entered, self.z(entered)), 1.0)

    def _violation_gain(self, fresh: Ints) -> float:
        before = self._least_violation
        self._least_violation = self.violation(fresh).min(initial=before)
        return float(1 - self._least_violation / before) if 0 < before < np.inf else 0.0

    def _reframe(self, before: Ints, entered: Ints) -> None:
        z = self.z(entered)
        inside = z.min() > -0.05 and z.max() < REFERENCE
        if len(self.ev) < self._framed_at * (1.05 if inside else 1.01) and len(before) > 30:
            return
        self._framed_at = len(self.ev)
        frame = frame_of(self.ev.list.values, self.ev.f[self.population.members])
        if not len(before) or not self.frame.resembles(frame):
            self.frame = frame
            self._rays.clear()
            self._rays.add(before, self.z(before))

    def scaled(self, x: Floats) -> Floats:
        return (x - self._origin) / self._span
