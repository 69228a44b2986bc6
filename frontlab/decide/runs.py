"""The fronts of one or more runs, as options."""

from collections.abc import Collection, Sequence
from itertools import takewhile
from typing import TYPE_CHECKING, Any

import numpy as np

from frontlab.arrays import Floats, Ints
from frontlab.decide.header import distinct
from frontlab.decide.options import Column, Options
from frontlab.errors import FrontlabError

if TYPE_CHECKING:
    from frontlab.engine import Run

# A constraint binds when less than this share of its usual size is to spare.
_BINDING_SHARE = 0.005


def options_of_runs(
    runs: Sequence["Run"], labels: Sequence[str], keep: Collection[str] = ()
) -> Options:
    """The runs' fronts together, and the options whose tags are in `keep` even if beaten since."""
    _check_alike(runs, labels)
    found = [(part, run.points(_ids(run, part, keep))) for part, run in enumerate(runs)]
    found = [(part, points) for part, points in found if len(points)]
    if not found:
        raise FrontlabError(f"{labels[0]} has no feasible point to choose. {runs[0].stop_reason}")
    # A refined run has further constraints at the end: those of its region.
    together = zip(*(points.outline.constraints for _, points in found), strict=False)
    count = len(list(takewhile(lambda constraints: len(set(constraints)) == 1, together)))
    values = np.vstack([np.hstack([p.x, p.f, p.g[:, :count]]) for _, p in found])
    parts = np.concatenate([np.full(len(points), part) for part, points in found])
    numbers = np.concatenate([points.ids + 1 for _, points in found])
    # A refined run starts from points of the first, and they are not two options.
    rows = np.sort(np.unique(values[:, : values.shape[1] - count], axis=0, return_index=True)[1])
    columns = _columns(runs[found[0][0]], values[rows], count)
    if len(runs) > 1:
        text = np.array(distinct(labels), dtype=object)[parts[rows]]
        heading = distinct([*(column.heading for column in columns), "run"])[-1]
        columns.append(Column(heading, heading, np.full(len(rows), np.nan), text=text))
    return Options(
        columns=tuple(columns),
        numbers=numbers[rows],
        parts=parts[rows],
        source=runs[0].outline.title or runs[0].outline.name,
        origin=tuple(_origin(run, label) for run, label in zip(runs, labels, strict=True)),
        notes=_notes(runs),
    )


def _notes(runs: Sequence["Run"]) -> tuple[str, ...]:
    notes = ["The objectives are noisy: small differences mean little."] * runs[0].setup.noisy
    if failing := [run for run in runs if run.failures]:
        failed, spent = sum(run.failures for run in runs), sum(run.evaluations for run in runs)
        notes.append(
            f"{failed:,} of {spent:,} evaluations failed, and better options may lie among them. "
            f"The first failure: {failing[0].first_failure}"
        )
    return tuple(notes)


def _check_alike(runs: Sequence["Run"], labels: Sequence[str]) -> None:
    def shape(run: "Run") -> object:
        return [variable.name for variable in run.outline.variables], run.outline.objectives

    for run, label in zip(runs, labels, strict=True):
        if len(run.log) and shape(run) != shape(runs[0]):
            raise FrontlabError(
                f"{labels[0]} and {label} cannot be merged: their variables or objectives differ."
            )


def _ids(run: "Run", part: int, keep: Collection[str]) -> Ints:
    front = run.front.ids
    own = [tag.partition("-") for tag in keep]
    kept = [int(number) - 1 for number, _, place in own if int(place or 1) == part + 1]
    return np.concatenate(
        [front, np.setdiff1d([i for i in kept if i < len(run.log)], front)]
    ).astype(int)


def _columns(run: "Run", values: Floats, constraints: int) -> list[Column]:
    outline = run.outline
    items: list[Any] = [*outline.variables, *outline.objectives, *outline.constraints[:constraints]]
    headings = iter(distinct(item.name for item in items))
    series = iter(np.ascontiguousarray(values.T))
    columns = [
        Column(next(headings), v.name, next(series), "variable", v.unit, bounds=(v.lower, v.upper))
        for v in outline.variables
    ] + [
        Column(next(headings), o.name, next(series), "objective", o.unit, o.maximize)
        for o in outline.objectives
    ]
    for index, c in enumerate(outline.constraints[:constraints]):
        sizes = np.abs(run.log["c"][:, index])
        sizes = sizes[np.isfinite(sizes)]
        usual = np.median(sizes) if len(sizes) else 0.0
        margin = np.inf if c.equality else max(_BINDING_SHARE * usual, 1e-6)
        columns.append(
            Column(next(headings), c.name, next(series), "constraint", c.unit, margin=margin)
        )
    return columns


def _origin(run: "Run", label: str) -> str:
    options = "".join(
        f", {name} = {value}"
        for name, value in run.options.items()
        if name != "start" and value is not None
    )
    return (
        f"{label}: the problem {run.outline.name}, solved by {run.solver} with seed {run.seed}"
        f"{options}; {run.evaluations:,} evaluations, on {run.setup.created[:10]} "
        f"with frontlab {run.setup.version}."
    )
