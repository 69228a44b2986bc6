"""A set of evaluated points, such as the front, and its exports."""

import csv
import io
import json
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from frontlab.arrays import Floats, Ints
from frontlab.problem.outline import Outline
from frontlab.text import spreadsheet_safe

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Points:
    """One row a point, in the user's units and signs. A point is feasible where every g ≤ 0."""

    outline: Outline
    ids: Ints
    x: Floats
    f: Floats
    g: Floats
    #: The objectives without the problem's noise; equal to `f` where it has none.
    f_clean: Floats
    tolerance: float

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        return f"<{len(self)} points of {self.outline.name}>"

    @property
    def minimized(self) -> Floats:
        """What metrics take: noise-free objectives, the maximised ones negated."""
        return self.f_clean * self.outline.signs

    @property
    def violation(self) -> Floats:
        return np.asarray(self.g.max(axis=1, initial=0.0))

    @property
    def broken(self) -> list[list[str]]:
        """The names of the constraints that each point breaks."""
        names = [constraint.name for constraint in self.outline.constraints]
        return [[names[i] for i in np.flatnonzero(g > self.tolerance)] for g in self.g]

    @property
    def columns(self) -> list[str]:
        outline = self.outline
        groups = outline.variables, outline.objectives, outline.constraints
        return [item.name for group in groups for item in group]

    def to_frame(self) -> "pd.DataFrame":
        """A column for each variable, objective and constraint."""
        import pandas as pd

        frame = pd.DataFrame(np.hstack([self.x, self.f, self.g]))
        frame = frame.astype(dict.fromkeys(np.flatnonzero(self.outline.integer).tolist(), int))
        return frame.set_axis(self.columns, axis="columns")

    def to_csv(self) -> str:
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(map(spreadsheet_safe, self.columns))
        whole = self.outline.integer.tolist()
        for x, f, g in zip(self.x.tolist(), self.f.tolist(), self.g.tolist(), strict=True):
            writer.writerow([int(v) if w else v for v, w in zip(x, whole, strict=True)] + f + g)
        return text.getvalue()

    def to_json(self, **about: object) -> str:
        values = {"x": self.x.tolist(), "f": self.f.tolist(), "g": self.g.tolist()}
        return json.dumps(self.outline.to_json() | about | values, ensure_ascii=False)
