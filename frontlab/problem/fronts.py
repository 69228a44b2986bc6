"""True fronts, from the closed form in a problem file's [front] section."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from frontlab.arrays import Floats
from frontlab.errors import FrontlabError
from frontlab.problem.definitions import Definitions
from frontlab.problem.document import Document, check_keys
from frontlab.problem.formula.operations import whole
from frontlab.problem.formula.program import Program
from frontlab.problem.limits import MAX_OBJECTIVES
from frontlab.problem.model import Model
from frontlab.problem.outline import Outline

# A front lies on its active constraints, give or take rounding.
_SLACK = 1e-9
# Entries computed for one front, whatever the size of the problem.
_MAX_WORK = 50_000_000
_MAX_SPREAD_OUT = 2000


def read_front(
    document: Document, given: Mapping[str, Any], model: Model, outline: Outline
) -> "TrueFront | None":
    """`x` traces the Pareto set, or `f` the front, as t runs through [0, 1]^dimension."""
    table = document.section("front")
    if not table:
        return None
    check_keys(table, ("x", "f", "dimension", "when"))
    if ("x" in table) == ("f" in table) or ("x" in table and not model.cheap):
        raise FrontlabError("Give either x or f. With a command, only f can be given.")
    let = {key: value for key, value in document.section("let").items() if key != "t"}
    constants = Document({"parameters": document.section("parameters"), "let": let})
    definitions = Definitions(constants, given)
    if not definitions.number(table.get("when", 1), "when"):
        return None
    dimension = whole(definitions.value(table.get("dimension", 1)), "dimension")
    if not 0 < dimension < MAX_OBJECTIVES:
        raise FrontlabError(f"dimension must be from 1 to {MAX_OBJECTIVES - 1}.")
    tape = definitions.scope.tape
    t = tape.input(dimension)
    definitions.scope.define("t", lambda: t if "dimension" in table else tape.entry(t, 0))
    key, width = ("x", len(outline.variables)) if "x" in table else ("f", len(outline.objectives))
    written = table[key] if isinstance(table[key], list) else [table[key]]
    pieces = [tape.join([definitions.value(piece)]) for piece in written]
    if {piece.size for piece in pieces} != {width}:
        raise FrontlabError(f"Each piece of {key} must be a vector of {width} entries.")
    return TrueFront(tape.program(pieces, []), dimension, model if key == "x" else None, outline)


@dataclass(eq=False)
class TrueFront:
    """Samples the closed form densely, keeps what is feasible and nondominated, and thins it."""

    program: Program
    dimension: int
    #: Maps the samples to objectives, if they are points of the Pareto set.
    model: Model | None
    outline: Outline
    _known: dict[int, Floats] = field(default_factory=dict)

    def __call__(self, points: int) -> Floats:
        front = self._known.get(points)
        if front is None:
            count = max(20_000, 5 * points) if self.dimension == 1 else max(8000, 2 * points)
            count = min(count, _MAX_WORK // max(self.program.work, self._model_work))
            with np.errstate(all="ignore"):
                f = self._values(_cube(max(count, 2), self.dimension))
            front = _thinned(nondominated(f, self.outline), max(points, 2))
            self._known = {points: front}
        return front.copy()

    @property
    def _model_work(self) -> int:
        return self.model.work if self.model else 0

    def _values(self, t: Floats) -> Floats:
        samples, outline = self.program.batch(t)[0], self.outline
        if self.model is None:
            return samples.reshape(-1, len(outline.objectives))
        x = np.clip(samples.reshape(-1, len(outline.variables)), outline.lower, outline.upper)
        f, c = self.model.batch(x)
        return f[(outline.g(c) <= _SLACK).all(axis=1)]


def nondominated(f: Floats, outline: Outline) -> Floats:
    import moocore

    f = f[np.isfinite(f).all(axis=1)]
    return f[moocore.is_nondominated(f * outline.signs)] if len(f) else f


def _cube(count: int, dimension: int) -> Floats:
    """About `count` points of the unit cube, with its corners and edges."""
    side = int(count ** (1 / dimension)) | 1
    if dimension == 1 or side > 10:
        axes = np.meshgrid(*[np.linspace(0, 1, side)] * dimension)
        return np.stack(axes, axis=-1).reshape(-1, dimension)
    inside = np.random.default_rng(0).uniform(-0.05, 1.05, (count, dimension)).clip(0, 1)
    corners = np.tri(dimension + 1, dimension, -1)
    return np.vstack([corners, 1 - corners, inside])


def _thinned(f: Floats, count: int) -> Floats:
    """At most `count` rows, evenly spread, in the order of the first objective."""
    f = f[np.lexsort(f.T[::-1])]
    if len(f) <= count:
        return f
    span = np.ptp(f, axis=0)
    scaled = (f - f.min(axis=0)) / np.where(span > 0, span, 1)
    if f.shape[1] == 2:
        return f[_along_curve(scaled, count)]
    if count > _MAX_SPREAD_OUT:
        return f[np.sort(np.random.default_rng(0).choice(len(f), count, replace=False))]
    return f[_far_apart(scaled, count)]


def _along_curve(f: Floats, count: int) -> Any:
    steps = np.linalg.norm(np.diff(f, axis=0), axis=1)
    gaps = np.flatnonzero(steps > 0.02)
    steps[gaps] = 0
    arc = np.concatenate([[0], np.cumsum(steps)])
    ends = np.concatenate([[0, len(f) - 1], gaps, gaps + 1])
    even = np.searchsorted(arc, np.linspace(0, arc[-1], max(count - len(ends) + 2, 2))[1:-1])
    return np.unique(np.concatenate([ends, even]))


def _far_apart(f: Floats, count: int) -> Any:
    """The extremes first, then again and again the point farthest from those chosen."""
    columns = np.ascontiguousarray(f.T, dtype=np.float32)
    chosen = list(dict.fromkeys(f.argmax(axis=0).tolist()))
    distance = np.full(len(f), np.inf, np.float32)
    for done in range(count):
        if done == len(chosen):
            chosen.append(int(distance.argmax()))
        offsets = columns - columns[:, chosen[done], None]
        np.minimum(distance, np.einsum("ij,ij->j", offsets, offsets), out=distance)
    return np.unique(chosen)
