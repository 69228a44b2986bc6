"""The keys of one block of a lesson, each checked as it is asked for."""

from collections.abc import Collection
from contextlib import AbstractContextManager
from typing import Any

import numpy as np

from frontlab.arrays import Floats
from frontlab.errors import FrontlabError, nearest, unknown
from frontlab.problem import Catalogue, Problem
from frontlab.problem.checks import is_number
from frontlab.problem.document import Document

MOST_POINTS = 26


class Settings:
    """A table of a block, with the keys of one of its `cases` laid over it.

    A mistake is reported with its line. A key without a default is required.
    """

    def __init__(
        self, document: Document, table: dict[str, Any], catalogue: Catalogue, case: str = ""
    ) -> None:
        self._document, self._catalogue, self.case = document, catalogue, case
        self._own = document.data["cases"][case] if case else {}
        self._table = table | self._own
        self._asked: set[str] = set()

    def at(self, key: str) -> AbstractContextManager[None]:
        return self._document.at(*(["cases", self.case, key] if key in self._own else [key]))

    def require(self, key: str, holds: object, complaint: str) -> None:
        with self.at(key):
            if not holds:
                raise FrontlabError(complaint)

    def value(self, key: str, default: Any = None) -> Any:
        self._asked.add(key)
        if default is None and key not in self._table:
            if typo := nearest(key, self.rest()):
                self.require(typo, False, f"Did you mean {key!r}, which this block needs?")
            self.require(key, False, "This block needs that key.")
        return self._table.get(key, default)

    def text(self, key: str, default: str | None = None) -> str:
        text = self.value(key, default)
        self.require(key, isinstance(text, str), "Write text in quotes.")
        return str(text).strip()

    def number(self, key: str, default: float, low: float, high: float) -> Any:
        value = self.value(key, default)
        fits = is_number(value) and low <= value <= high
        self.require(key, fits, f"Write a number from {low:g} to {high:g}, without quotes.")
        return value

    def choice(self, key: str, valid: Collection[str], default: str | None = None) -> str:
        name = self.text(key, default)
        self._check_name(key, name, valid)
        return name

    def choices(self, key: str, valid: Collection[str], default: list[str]) -> list[str]:
        names = self.value(key, default)
        names = names if isinstance(names, list) else [names]
        for name in names:
            self._check_name(key, name, valid)
        return list(names)

    def points(self, key: str, box: Floats, default: Any = None) -> Floats:
        """One row a point, inside the box. A single point may go without the outer brackets."""
        given = self.value(key, default)
        try:
            points = np.atleast_2d(np.array(given, dtype=float))
        except (TypeError, ValueError, OverflowError):
            points = np.empty((0, 0))
        is_list = points.shape[1:] == (2,) and len(points) <= MOST_POINTS
        self.require(key, is_list, f"Write up to {MOST_POINTS} points, each as in [0.5, 1].")
        (left, bottom), (right, top) = box
        self.require(
            key,
            ((box[0] <= points) & (points <= box[1])).all(),
            f"Points must lie between [{left:g}, {bottom:g}] and [{right:g}, {top:g}].",
        )
        return points

    def problem(self) -> Problem:
        name = self.text("problem")
        with self.at("problem"):
            problem = self._catalogue.get(name)
        self.require(
            "problem",
            problem.recipe is not None and problem.model.cheap,
            f"Lessons run inside the server, so they take only formulas, which {name} is not.",
        )
        return problem

    def rest(self) -> dict[str, Any]:
        """What nobody has asked for."""
        return {key: value for key, value in self._table.items() if key not in self._asked}

    def claim_rest(self, valid: Collection[str] = ()) -> dict[str, Any]:
        """The remaining keys, each of which has to be `valid`."""
        rest = self.rest()
        for key in rest:
            with self.at(key):
                if key not in valid:
                    raise unknown("key", key, [*sorted(self._asked), *valid])
        self._asked |= rest.keys()
        return rest

    def _check_name(self, key: str, name: object, valid: Collection[str]) -> None:
        with self.at(key):
            if not isinstance(name, str) or name not in valid:
                raise unknown("value", name, valid)
