"""From the results of a comparison to its metrics and profiles."""

from dataclasses import dataclass

import numpy as np

from frontlab import metrics
from frontlab.arrays import Floats
from frontlab.metrics import METRICS, Profile
from frontlab.metrics.fronts import as_points
from frontlab.study.model import Part
from frontlab.study.results import Result
from frontlab.study.tables import Cell, metric_cells

RUNS = ("best", "median", "worst")
SKETCH_POINTS = 400


@dataclass(frozen=True, eq=False)
class Entry:
    """One run, measured."""

    seed: int
    values: dict[str, float]
    size: int
    evaluations: int
    seconds: float
    stop_reason: str
    moves: dict[str, int]
    error: str


@dataclass(frozen=True, eq=False)
class Score:
    """One setup on one problem."""

    entries: list[Entry]
    #: The entry that stands for the setup, in all of the following.
    chosen: Entry
    cells: dict[str, Cell]
    #: The evaluations that it took to reach the data profile's target.
    reached: float
    #: Enough of the front to draw it.
    sketch: Floats


@dataclass(frozen=True, eq=False)
class Row:
    """One problem, with a score for each setup."""

    problem: str
    variables: int
    axis_labels: list[str]
    scores: list[Score]
    remarks: list[str]


@dataclass(frozen=True, eq=False)
class Standing:
    """A comparison's outcome."""

    part: Part
    rows: list[Row]

    @property
    def labels(self) -> list[str]:
        return [setup.label for setup in self.part.setups]

    def values(self, metric: str) -> Floats:
        """One row a problem, one column a setup; NaN where there is no front."""
        return np.array(
            [
                [score.cells[metric].value if score.chosen.size else np.nan for score in row.scores]
                for row in self.rows
            ]
        )

    def performance_profile(self, metric: str) -> Profile:
        larger = METRICS[metric].larger_is_better
        return metrics.performance_profile(self.values(metric), larger_is_better=larger)

    def data_profile(self) -> Profile:
        reached = [[score.reached for score in row.scores] for row in self.rows]
        return metrics.data_profile(reached, [row.variables for row in self.rows])


def score_problem(part: Part, results: list[list[Result]]) -> Row:
    """`part` has one problem, and `results` one list for each setup with one item a seed."""
    known = next((result for seeds in results for result in seeds if not result.error), Result())
    chosen = [_representative(seeds, part, known.maximize) for seeds in results]
    stand_ins = [seeds[index] for seeds, index in zip(results, chosen, strict=True)]
    fronts = as_points(result.points(part.points) for result in stand_ins)
    comparison = metrics.compare(fronts, maximize=known.maximize, metrics=part.metrics)
    yardstick = comparison.yardstick
    columns = {name: metric_cells(comparison, name) for name in part.metrics}
    scores = []
    for place, (setup, result) in enumerate(zip(part.setups, stand_ins, strict=True)):
        entries = [
            _entry(seed, other, part, yardstick)
            if other is not result
            else _entry(
                seed, result, part, yardstick, {n: c[place].value for n, c in columns.items()}
            )
            for seed, other in zip(setup.seeds or part.seeds, results[place], strict=True)
        ]
        failure = Cell("failed", np.nan, note=result.error)
        cells = {name: failure if result.error else cells[place] for name, cells in columns.items()}
        reached = np.nan
        if len(yardstick.reference):
            reached = metrics.evaluations_to_reach(
                result.f, yardstick, part.tolerance, result.spent
            )
        sketch = _thinned(metrics.clean(fronts[place], maximize=known.maximize))
        scores.append(Score(entries, entries[chosen[place]], cells, reached, sketch))
    senses = zip(known.objectives, known.maximize, strict=True)
    axes = [name + ", max" * maximize for name, maximize in senses]
    return Row(part.problems[0].name, known.variables, axes, scores, yardstick.remarks)


def _representative(seeds: list[Result], part: Part, maximize: list[bool]) -> int:
    if len(seeds) == 1:
        return 0
    fronts = [result.points(part.points) for result in seeds]
    return metrics.best_median_worst(fronts, maximize=maximize)[RUNS.index(part.run)]


def _entry(
    seed: int,
    result: Result,
    part: Part,
    yardstick: metrics.Yardstick,
    values: dict[str, float] | None = None,
) -> Entry:
    front = metrics.clean(result.points(part.points), maximize=result.maximize)
    if result.error:
        values = dict.fromkeys(part.metrics, np.nan)
    return Entry(
        seed,
        values or {name: yardstick.measure(front, name) for name in part.metrics},
        len(front),
        result.evaluations,
        result.seconds,
        result.stop_reason,
        result.moves,
        result.error,
    )


def _thinned(front: Floats) -> Floats:
    """One point for each cell of a grid, so that crowds thin out and lone points stay."""
    cells, kept = SKETCH_POINTS, front
    while len(kept) > SKETCH_POINTS:
        low, span = front.min(axis=0), np.ptp(front, axis=0)
        places = np.floor((front - low) / np.where(span > 0, span, 1) * 0.999 * cells)
        kept = front[np.sort(np.unique(np.nan_to_num(places), axis=0, return_index=True)[1])]
        cells = cells * 2 // 3
    return kept
