"""What all the moves share: the unit box, the list, its frame and a small population."""

from collections.abc import Iterator

import numpy as np

from frontlab.arrays import Floats, Ints
from frontlab.engine import Evaluator, Step
from frontlab.engine.record import NO_POINT
from frontlab.solvers.auto.frame import Frame
from frontlab.solvers.auto.geometry import spaced_rows
from frontlab.solvers.auto.population import Population
from frontlab.solvers.auto.rays import REFERENCE, Rays
from frontlab.solvers.parts.starts import window

#: One turn of a move. It has no steps when the move has nothing to try just now.
Steps = Iterator[Step]

FIRST_BATCH = 12
# A batch has one more point for every so many evaluations that the run has made.
_BATCH_GROWTH = 70
# With more than two objectives, each insertion costs time in proportion to the list's length.
LONGEST_LIST = 1500
_SHORT_LIST = 30


class Scene:
    """The state of the search. Moves see variables u in the unit box, and values z in the frame."""

    def __init__(self, ev: Evaluator, start: Ints) -> None:
        self.ev, self.rng, self.n, self.m = ev, ev.rng, ev.n, ev.m
        self._origin, far = window(ev)
        self._span = np.where(far > self._origin, far - self._origin, 1.0)
        #: The bounds: 0 and 1, or infinite.
        self.lower, self.upper = self.scaled(ev.lower), self.scaled(ev.upper)
        #: The smallest change of each variable: 0 unless it is an integer.
        self.grain = ev.integer / self._span
        #: Which constraints have room behind them, unlike the two sides of an equality.
        self.roomy = np.bincount(ev.constraint_of)[ev.constraint_of] == 1
        sizes = np.median(np.abs(ev.g[start]), axis=0)
        self._g_scale = np.where(sizes > 0, sizes, 1.0)

        self.frame = Frame.around(ev.f[start], ev.f[start])
        self.population = Population(self)
        #: The points that were evaluated only for a finite difference.
        self.probes: set[int] = set()
        self._rays = Rays(self.m, ev.rng)
        self._framed_at, self._least_violation, self._fresh = 0, np.inf, [start]
        self.absorb()

    @property
    def batch(self) -> int:
        """Batches grow with the run: short runs adapt quickly, and long ones have few steps."""
        return FIRST_BATCH + len(self.ev) // _BATCH_GROWTH

    def scaled(self, x: Floats) -> Floats:
        return (x - self._origin) / self._span

    def u(self, ids: int | Ints) -> Floats:
        return self.scaled(self.ev.x[ids])

    def z(self, ids: int | Ints) -> Floats:
        return self.frame(self.ev.f[ids])

    def g(self, ids: int | Ints) -> Floats:
        """The constraints, each in units of its typical size."""
        return self.ev.g[ids] / self._g_scale

    def violation(self, ids: int | Ints) -> Floats:
        """0 at a feasible point, infinite at a failed one."""
        if not self.ev.p:
            return self.ev.violation[ids]
        return np.where(self.ev.feasible(ids), 0.0, np.maximum(self.g(ids), 0).sum(axis=-1))

    def lag(self, point: int) -> float:
        """How far a feasible point has to go along the diagonal until no member dominates it."""
        if not len(self.ev.list) or not self.ev.feasible(point):
            return 0.0
        behind = (self.ev.f[point] - self.ev.list.values) / self.frame.extent
        return float(behind.min(axis=1).max())

    def leaders(self, count: int) -> Ints:
        """Random members of the list, more often those that add much volume."""
        owners = self._rays.owners
        if not len(owners):
            return self.population.draw(count)
        return owners[self.rng.integers(len(owners), size=count)]

    def evaluate(self, points: Floats, parents: int | Ints = NO_POINT) -> Ints:
        """The ids of these rows of the unit box. The next `absorb` offers them to the list."""
        known = len(self.ev)
        ids = self.ev.evaluate(self._origin + points * self._span, parents)
        self._fresh.append(np.arange(known, len(self.ev)))
        return ids

    def probe(self, points: Floats, parent: int) -> Ints:
        """Evaluate points too close to their parent to be worth a place in the list."""
        ids = self.evaluate(points, parent)
        self.probes.update(self._fresh.pop().tolist())
        return ids

    def absorb(self) -> float:
        """Offer the step's new points to the list, and give the hypervolume that they add.

        Until a point is feasible, the gain is the share by which the least violation falls.
        """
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
        return self._volume_gain(before, entered) if len(entered) else 0.0

    def _violation_gain(self, fresh: Ints) -> float:
        before = self._least_violation
        self._least_violation = self.violation(fresh).min(initial=before)
        return float(1 - self._least_violation / before) if 0 < before < np.inf else 0.0

    def _volume_gain(self, before: Ints, entered: Ints) -> float:
        gain = self._rays.add(entered, self.z(entered))
        if self._frame_is_due(entered, gain) and self._reframe():
            # Both lists are measured in the new frame, so a point that extends the front counts.
            self._rays.clear()
            self._rays.add(before, self.z(before))
            gain = self._rays.add(entered, self.z(entered))
        if self.m > 2 and len(self.ev.list) > LONGEST_LIST:
            self._thin()
        return gain

    def _frame_is_due(self, entered: Ints, gain: float) -> bool:
        z = self.z(entered)
        outside = z.min() < -0.05 or z.max() > REFERENCE
        if len(self.ev.list) < _SHORT_LIST:
            # A few points within rounding of each other must not pass for the whole front.
            return bool(outside or gain > 1e-3 or not self._framed_at)
        return len(self.ev) >= self._framed_at * (1.01 if outside else 1.05)

    def _reframe(self) -> bool:
        frame = Frame.around(self.ev.list.values, self.ev.f[self.population.members])
        changed = not self._framed_at or not self.frame.resembles(frame)
        self._framed_at = len(self.ev)
        if changed:
            self.frame = frame
        return changed

    def _thin(self) -> None:
        """Shorten the list where it is most crowded. The run's front still has every point."""
        members = self.ev.list
        z = self.frame(members.values)
        rows = np.append(spaced_rows(z, LONGEST_LIST // 2), z.argmin(axis=0))
        keep = np.union1d(members.ids[rows], self._rays.owners)
        members.reset(keep, self.ev.f[keep])
