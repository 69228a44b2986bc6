"""A solver's whole view of the problem and of the run."""

from importlib import import_module
from time import perf_counter
from typing import NamedTuple

import numpy as np

from frontlab.arrays import Floats, Ints, Mask
from frontlab.engine.calls import Values
from frontlab.engine.ledger import Ledger
from frontlab.engine.nondominated import NondominatedList
from frontlab.engine.penalty import Penalty
from frontlab.engine.record import NO_POINT
from frontlab.engine.table import grown

DIFFERENCE_STEP = float(np.sqrt(np.finfo(float).eps))


class Jacobian(NamedTuple):
    f: Floats
    g: Floats


class Evaluator:
    """Evaluates points and keeps their values, to be looked up by id.

    Solvers see n free variables in the box [lower, upper], m objectives to minimise and p
    constraints g ≤ 0. They need not watch the budget: the run ends inside the call that
    exhausts it. A failed point has f = g = inf.

    A plain function reveals m and p with its first values, so a solver evaluates its start
    before it reads `m`, `p` or `list`. The arrays `x`, `f`, `g`, `violation` and `failed` are
    replaced as they grow: index them, do not keep them, and do not write to them.
    """

    list: NondominatedList

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self.space = space = ledger.space
        self.lower, self.upper, self.integer = space.lower, space.upper, space.integer
        self.n = len(space.lower)
        self.rng = np.random.default_rng(ledger.record.setup.seed)
        self.tolerance = ledger.record.setup.feasibility_tolerance
        start = ledger.problem.start
        #: The problem's own start points, one a row, if it has any.
        self.start = None if start is None else space.from_user(np.atleast_2d(start))
        self.penalty: Penalty | None = None
        #: The ids asked for during the current step, in order.
        self.trials: list[int] = []

        self.x: Floats = np.zeros((256, self.n))
        self.failed: Mask = np.zeros(256, bool)
        #: The largest g of each point, or 0.
        self.violation: Floats = np.zeros(256)
        self._jacobians: dict[int, Jacobian | None] = {}
        ledger.on_row = self._store
        self.take_shape()

    def __len__(self) -> int:
        """How many points have been evaluated. Ids count from 0."""
        return self._ledger.size

    def evaluate(self, points: Floats, parents: int | Ints = NO_POINT) -> Ints:
        """The ids of these rows, once moved into the box. Known points cost nothing."""
        if not len(points):
            return np.zeros(0, np.int64)
        sources = parents.tolist() if isinstance(parents, np.ndarray) else [parents] * len(points)
        ids = self._ledger.buy(self.space.confine(points), sources)
        self.trials += ids
        return np.array(ids, np.int64)

    def evaluate_one(self, point: Floats, parent: int = NO_POINT) -> int:
        point_id = self._ledger.buy_one(self.space.confine(point), parent)
        self.trials.append(point_id)
        return point_id

    def jacobian(self, point: int, step: float = DIFFERENCE_STEP) -> Jacobian | None:
        """Derivatives at an evaluated point, bought once for n evaluations; None if not finite.

        They are the problem's own where it has them, and forward differences otherwise.
        """
        if point not in self._jacobians:
            exact = self._ledger.problem.model.has_jacobian
            found = self._exact_jacobian(point) if exact else self._differences(point, step)
            finite = np.isfinite(found.f).all() and np.isfinite(found.g).all()
            self._jacobians[point] = found if finite else None
        return self._jacobians[point]

    def feasible(self, ids: int | Ints) -> Mask:
        return self.violation[ids] <= self.tolerance

    def scores(self, ids: int | Ints) -> Floats:
        """What the list compares: the objectives plus the current penalty."""
        if self.penalty is None:
            return self.f[ids]
        return self.f[ids] + self.penalty(self.g[ids])[..., None]

    def to_user_signs(self, z: Floats) -> Floats:
        """Objective values as a caption should quote them."""
        return z * self._outline.signs

    def set_penalty(self, penalty: Penalty) -> None:
        """Use this penalty from now on, and filter the list under it from stored values."""
        if not self.p:
            return
        self.penalty = penalty
        self._ledger.record["penalties"].append(
            (self._ledger.step, penalty.weights.copy(), penalty.shifts.copy(), penalty.power)
        )
        self.list.reset(self.list.ids, self.scores(self.list.ids))

    def note(self, text: str) -> None:
        """Tell the user something about the whole run, once."""
        if text not in (notes := self._ledger.record.progress.notes):
            notes.append(text)

    def preload(self, module: str) -> None:
        """Import a slow library off the run's clock, which is there to compare methods."""
        started = perf_counter()
        import_module(module)
        self._ledger.epoch += perf_counter() - started

    def take_shape(self) -> None:
        """Size the arrays for the run's objectives and constraints, before any has a value."""
        self._outline = outline = self._ledger.record.setup.outline
        self.m = len(outline.objectives)
        #: The problem's constraint behind each inequality: an equality is behind two.
        self.constraint_of = np.r_[: len(outline.constraints), np.flatnonzero(outline.equality)]
        self.p = len(self.constraint_of)
        self.f: Floats = np.full((len(self.x), self.m), np.inf)
        self.g: Floats = np.full((len(self.x), self.p), np.inf)
        self.list = NondominatedList(self.m, self._ledger.log_change)
        self._any_maximized = bool(outline.maximize.any())
        self._any_equality = bool(outline.equality.any())

    def release(self) -> None:
        """Free the largest array once the run is over, even if the solver's state lingers."""
        self.x = np.zeros((0, self.n))

    def _store(self, row: int, point: Floats, values: Values | None) -> None:
        if row == len(self.x):
            self.x = grown(self.x, row + 1)
            for name in ("f", "g", "violation", "failed"):
                setattr(self, name, grown(getattr(self, name), len(self.x)))
        self.x[row] = point
        if values is None:
            self.failed[row] = True
            self.f[row] = self.g[row] = self.violation[row] = np.inf
            return
        self.f[row] = values.f * self._outline.signs if self._any_maximized else values.f
        if self.p:
            g = self._outline.inequalities(values.c) if self._any_equality else values.c
            self.g[row] = g
            self.violation[row] = max(0.0, *g.tolist())

    def _exact_jacobian(self, point: int) -> Jacobian:
        of_f, of_c = self._ledger.buy_jacobian(point, self.x[point])
        of_g = np.concatenate([of_c, -of_c[self._outline.equality]])
        free, scale = self.space.free, self.space.scale
        return Jacobian(self._outline.signs[:, None] * of_f[:, free] * scale, of_g[:, free] * scale)

    def _differences(self, point: int, step: float) -> Jacobian:
        x, width = self.x[point], self.upper - self.lower
        sizes = np.minimum(step * np.maximum(np.abs(x), np.minimum(width, 1.0)), width / 2)
        sizes = np.where(x + sizes > self.upper, -sizes, sizes)
        # Not through `evaluate`: these are no trials of the step.
        ids = self._ledger.buy(self.space.confine(x + np.diag(sizes)), [point] * self.n)
        taken = self.x[ids].diagonal() - x
        return Jacobian(
            (self.f[ids] - self.f[point]).T / taken, (self.g[ids] - self.g[point]).T / taken
        )
