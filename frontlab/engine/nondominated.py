"""The solver's list: points of which none is as good as another in every objective."""

from collections.abc import Callable, Sequence
from math import isfinite
from operator import le

import numpy as np

from frontlab.arrays import Floats, Ints, Mask

# Up to this many newcomers, inserting each is quicker than merging.
_FEW = 24


class NondominatedList:
    """Ids with the values that they are compared by, all minimised.

    With two objectives the members stay sorted by the first, so a query is one binary search.
    With more they stay in order of arrival. `ids` and `values` are views that the next change
    overwrites: copy them to keep them.
    """

    def __init__(self, m: int, on_change: Callable[[int, bool], None] | None = None) -> None:
        self.m = m
        self._on_change = on_change or (lambda point, entered: None)
        # A byte for each id: a set of a long list's members would take a hundred times as much.
        self._is_member = bytearray()
        self._size = 0
        # The member that last covered a point often covers the next. If it has been evicted
        # since, its successor covers whatever it does.
        self._witness: list[float] = []
        self._orders: list[Ints] | None = None
        self._ordered_ids: list[Ints] = []
        self._allocate(np.empty(64, np.int64), np.empty((m, 64)))

    def __len__(self) -> int:
        return self._size

    def __contains__(self, point: int) -> bool:
        return 0 <= point < len(self._is_member) and bool(self._is_member[point])

    @property
    def ids(self) -> Ints:
        return self._ids[: self._size]

    @property
    def values(self) -> Floats:
        """One row a member."""
        return self._columns[:, : self._size].T

    def orders(self) -> list[Ints]:
        """For each objective, the members' places by rising value; of equals, the older first."""
        if self._orders is None:
            # Sorting the last order with the newcomers at its end takes linear time.
            self._orders = [
                rough[row[rough].argsort(kind="stable")]
                for row, rough in zip(self._rows, self._last_orders(), strict=True)
            ]
            self._ordered_ids = [self._ids[order] for order in self._orders]
        return self._orders

    def covers(self, z: Floats) -> bool:
        """Whether some member is at least as good as z in every objective."""
        if self.m == 2:
            left = self._rows[0][: self._size].searchsorted(z[0], "right")
            return bool(left and self._rows[1][left - 1] <= z[1])
        if self._witness and all(map(le, self._witness, z.tolist())):
            return True
        covering = self._compare(np.less_equal, z)
        if not self._size or not covering[first := covering.argmax()]:
            return False
        self._witness = self._columns[:, first].tolist()
        return True

    def beats(self, z: Floats, objectives: Sequence[int] | None = None) -> bool:
        """Whether some member is strictly better than z in all objectives, or all those given."""
        if objectives is not None and len(objectives) < self.m:
            return bool(self._compare(np.less, z, objectives).any())
        if self.m == 2:
            left = self._rows[0][: self._size].searchsorted(z[0])
            return bool(left and self._rows[1][left - 1] < z[1])
        return bool(self._compare(np.less, z).any())

    def insert(self, point: int, z: Floats) -> bool:
        """Add the point and evict what it dominates, unless it is covered or not finite."""
        if self.covers(z) or not all(map(isfinite, z.tolist())):
            return False
        if self._size == len(self._ids):
            self._allocate(np.tile(self._ids, 2), np.tile(self._columns, 2))
        place = self._make_room_sorted(z) if self.m == 2 else self._make_room(z)
        self._ids[place], self._columns[:, place] = point, z
        self._orders = None
        self._mark(int(point), True)
        return True

    def insert_many(self, points: Ints, values: Floats) -> list[int]:
        """Insert each row. Gives the newcomers that are still members afterwards."""
        if self._size and len(points):
            hopeful = ~self.covers_each(values)
            points, values = points[hopeful], values[hopeful]
        # In lexicographic order no newcomer can dominate an earlier one.
        order = np.lexsort(values.T[::-1])
        if self.m == 2 and len(order) > _FEW:
            return self._merge(points[order], values[order])
        return [int(points[row]) for row in order.tolist() if self.insert(points[row], values[row])]

    def covers_each(self, values: Floats) -> Mask:
        """`covers` for each row, on a list that is not empty."""
        if self.m == 2:
            left = self._rows[0][: self._size].searchsorted(values[:, 0], "right")
            covered: Mask = (left > 0) & (self._rows[1][left - 1] <= values[:, 1])
            return covered
        # Only members below the rows' upper corner can cover any of them.
        near = self._columns[:, : self._size][:, self._compare(np.less_equal, values.max(axis=0))]
        pairs = near[0] <= values[:, :1]
        for objective in range(1, self.m):
            pairs &= near[objective] <= values[:, objective, None]
        return np.asarray(pairs.any(axis=1))

    def reset(self, points: Ints, values: Floats) -> None:
        """Make the list the nondominated part of these points, the first of any that tie."""
        keep = nondominated_rows(values)
        if self.m == 2:
            keep = keep[np.argsort(values[keep, 0])]
        changed = np.setxor1d(self.ids, points[keep], assume_unique=True)
        self._hold(points[keep], values[keep].T)
        for point in changed.tolist():
            self._mark(point, point not in self)

    def _last_orders(self) -> list[Ints]:
        if self.m == 2 or not self._ordered_ids:
            return [np.arange(self._size)] * self.m
        place = np.full(max(self.ids.max(), self._ordered_ids[0].max(initial=0)) + 1, -1, np.int32)
        place[self.ids] = np.arange(self._size)
        earlier = (place[ids] for ids in self._ordered_ids)
        stayed = [places[places >= 0] for places in earlier]
        return [np.append(places, np.arange(len(places), self._size)) for places in stayed]

    def _allocate(self, ids: Ints, columns: Floats) -> None:
        self._ids, self._columns, self._rows = ids, columns, list(columns)

    def _compare(self, test: np.ufunc, z: Floats, objectives: Sequence[int] | None = None) -> Mask:
        first, *others = range(self.m) if objectives is None else objectives
        passed: Mask = test(self._rows[first][: self._size], z[first])
        for objective in others:
            passed &= test(self._rows[objective][: self._size], z[objective])
        return passed

    def _make_room_sorted(self, z: Floats) -> int:
        size = self._size
        place = end = int(self._rows[0][:size].searchsorted(z[0]))
        while end < size and self._rows[1][end] >= z[1]:
            end += 1
        self._evict(self._ids[place:end])
        self._size += 1 - (end - place)
        if end != place + 1:
            for array in (self._ids, *self._rows):
                array[place + 1 : self._size] = array[end:size]
        return place

    def _merge(self, points: Ints, values: Floats) -> list[int]:
        """Sorted rows that no member covers, in one pass instead of one shift of the list each."""
        finite = np.isfinite(values).all(axis=1)
        points, values = points[finite], values[finite]
        lowest_before = np.minimum.accumulate(np.append(np.inf, values[:, 1]))[:-1]
        enters = values[:, 1] < lowest_before
        points, values = points[enters], values[enters]

        columns = self._columns[:, : self._size]
        left = values[:, 0].searchsorted(columns[0], "right")
        stay = columns[1] < np.append(np.inf, values[:, 1])[left]
        self._evict(self.ids[~stay])
        places = columns[0, stay].searchsorted(values[:, 0])
        ids = np.insert(self.ids[stay], places, points)
        self._hold(ids, np.insert(columns[:, stay], places, values.T, axis=1))
        newcomers: list[int] = points.tolist()
        for point in newcomers:
            self._mark(point, True)
        return newcomers

    def _hold(self, ids: Ints, columns: Floats) -> None:
        """Store these members, with room for more."""
        self._allocate(np.empty(len(ids) + 64, np.int64), np.empty((self.m, len(ids) + 64)))
        self._ids[: len(ids)], self._columns[:, : len(ids)] = ids, columns
        self._size, self._witness, self._orders, self._ordered_ids = len(ids), [], None, []

    def _make_room(self, z: Floats) -> int:
        dominated = self._compare(np.greater_equal, z)
        if dominated.any():
            self._evict(self.ids[dominated])
            stay = ~dominated
            for array in (self._ids, *self._rows):
                kept = array[: self._size][stay]
                array[: len(kept)] = kept
            self._size = len(kept)
        self._size += 1
        return self._size - 1

    def _evict(self, points: Ints) -> None:
        for point in points.tolist():
            self._mark(point, False)

    def _mark(self, point: int, entered: bool) -> None:
        if point >= len(self._is_member):
            self._is_member.extend(bytes(point + 64))
        self._is_member[point] = entered
        self._on_change(point, entered)


def nondominated_rows(values: Floats) -> Ints:
    """The finite rows that no other dominates, the first of any that tie."""
    rows = np.flatnonzero(np.isfinite(values).all(axis=1))
    if len(rows) < 2:
        return rows
    if values.shape[1] == 1:
        return rows[[np.argmin(values[rows, 0])]]
    import moocore

    # moocore keeps any one of equal rows, so ties are settled here.
    rows = rows[moocore.is_nondominated(values[rows], keep_weakly=True)]
    rows = rows[np.lexsort(values[rows].T)]
    ordered = values[rows]
    return np.sort(rows[np.append(True, (ordered[1:] != ordered[:-1]).any(axis=1))])
