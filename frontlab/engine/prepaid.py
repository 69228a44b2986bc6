"""Values that an earlier part of the run has paid for."""

from typing import Any

from numpy.typing import NDArray

from frontlab.arrays import Floats
from frontlab.engine.calls import Failure, Outcome, Values
from frontlab.engine.record import Record
from frontlab.engine.space import Space


class Prepaid:
    """The stored log, which a replay asks for in order, and spare values, in any order.

    A spare value finished while its batch was still open, so it has no place in the log yet.
    """

    def __init__(self, space: Space, previous: Record | None) -> None:
        self.spare: dict[int, tuple[Floats, Outcome]] = {}
        self.jacobians: dict[int, tuple[Floats, Floats]] = {}
        self.rows: NDArray[Any] | list[Any] = []
        self.keys: list[int] = []
        self.cost = 0
        self._failure = Failure("")
        if previous is None:
            return
        self.rows = previous["evaluations"].rows
        self.keys = space.keys(previous["evaluations"]["x"])
        self.cost = previous.progress.evaluations
        self._failure = Failure(previous.progress.first_failure)
        logged = set(self.keys)
        for row in previous["spare"].rows:
            if (key := space.key(row["x"])) not in logged:
                self.spare[key] = row["x"], self.outcome(row)
        self.jacobians = {
            int(row["id"]): (row["f"], row["c"]) for row in previous["jacobians"].rows
        }

    def outcome(self, row: Any) -> Outcome:
        return self._failure if row["failed"] else Values(row["f"], row["c"])
