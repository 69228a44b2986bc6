"""A study's outcome as tables, and the files that hold them."""

from collections.abc import Callable

from frontlab.metrics import METRICS
from frontlab.study.model import Part
from frontlab.study.running import Outcome
from frontlab.study.scoring import Standing
from frontlab.study.tables import Cell, Grid, count, heading


def method(part: Part) -> str:
    """How a comparison was made, in a sentence or two."""
    problems = len(part.problems)
    words = f"{problems} problem{'s' * (problems > 1)}, {part.max_evals:,} evaluations"
    if part.max_seconds:
        words += f" or {part.max_seconds:g} s"
    words += " a run"
    if part.noise:
        words += f", with noise {part.noise:g} (measured free of noise)"
    measured = "final lists" if part.points == "list" else "fronts"
    words += f". The {measured} are measured against their union."
    seeds = max(len(setup.seeds or part.seeds) for setup in part.setups)
    if seeds > 1:
        words += f" Of a solver's seeds (up to {seeds}), its {part.run} run by purity counts."
    return words


def wins_grid(standing: Standing) -> Grid:
    """For each setup and metric, on how many problems it is the best: the profiles at τ = 1."""
    columns = []
    for metric in standing.part.metrics:
        wins = (standing.performance_profile(metric).costs == 1).sum(axis=0).tolist()
        leader = max(wins) if max(wins) > min(wins) else -1
        columns.append([Cell(str(number), float(number), number == leader) for number in wins])
    return Grid(
        f"{standing.part.title}: problems, of {len(standing.rows)}, on which each solver is best "
        "or tied for best",
        ["Solver", *(METRICS[name].title for name in standing.part.metrics)],
        [[label, *cells] for label, *cells in zip(standing.labels, *columns, strict=True)],
    )


def metric_grid(standing: Standing, metric: str) -> Grid:
    """One row a problem and one column a setup."""
    return Grid(
        f"{standing.part.title}: {heading(METRICS[metric])}",
        ["Problem", *standing.labels],
        [[row.problem, *(score.cells[metric] for score in row.scores)] for row in standing.rows],
    )


def runs_grid(outcome: Outcome) -> Grid:
    """One row for each run of each comparison."""
    used = {name for standing in outcome.standings for name in standing.part.metrics}
    names = [name for name in METRICS if name in used]
    rows: list[list[str | Cell]] = [
        [
            standing.part.title,
            row.problem,
            label,
            str(entry.seed),
            "yes" if entry is score.chosen else "no",
            count(entry.evaluations),
            Cell("", round(entry.seconds, 3)),
            count(entry.size),
            *(Cell("", float(entry.values.get(name, "nan"))) for name in names),
            entry.stop_reason,
            "; ".join(f"{kind}: {number}" for kind, number in entry.moves.items()),
            entry.error,
        ]
        for standing in outcome.standings
        for row in standing.rows
        for label, score in zip(standing.labels, row.scores, strict=True)
        for entry in score.entries
    ]
    first = ["comparison", "problem", "solver", "seed", "counted", "evaluations", "seconds"]
    return Grid("Runs", [*first, "points", *names, "stop_reason", "moves", "error"], rows)


def profiles_grid(outcome: Outcome) -> Grid:
    """The corners of every profile's curves, to draw them elsewhere."""
    rows: list[list[str | Cell]] = []
    for standing in outcome.standings:
        profiles = {name: standing.performance_profile(name) for name in standing.part.metrics}
        for name, profile in (profiles | {"data": standing.data_profile()}).items():
            rows += [
                [standing.part.title, name, label, Cell("", float(x)), Cell("", float(share))]
                for index, label in enumerate(standing.labels)
                for x, share in zip(*profile.steps(index), strict=True)
            ]
    return Grid("Profiles", ["comparison", "profile", "solver", "x", "share"], rows)


def latex(outcome: Outcome) -> str:
    grids = [
        grid
        for standing in outcome.standings
        for grid in [wins_grid(standing)]
        + [metric_grid(standing, metric) for metric in standing.part.metrics]
    ]
    return "% Needs \\usepackage{booktabs,longtable}\n\n" + "\n".join(g.latex() for g in grids)


#: The files that hold an outcome, by name.
FILES: dict[str, Callable[[Outcome], str]] = {
    "runs.csv": lambda outcome: runs_grid(outcome).csv(),
    "profiles.csv": lambda outcome: profiles_grid(outcome).csv(),
    "tables.tex": latex,
}


def failure_lines(outcome: Outcome, most: int) -> list[str]:
    lines = [
        f"{task.solver} failed on {task.problem.name} with seed {task.seed}: {reason}"
        for task, reason in outcome.failures[:most]
    ]
    if (more := len(outcome.failures) - most) > 0:
        lines.append(f"{more:,} more failed; runs.csv has each reason.")
    return lines


def caveats(standing: Standing) -> list[str]:
    """What the profiles leave out."""
    scores = [row.scores for row in standing.rows]
    empty = sum(not any(score.chosen.size for score in row) for row in scores)
    failed = sum(bool(entry.error) for row in scores for score in row for entry in score.entries)
    notes = []
    if empty:
        notes.append(
            f"On {empty} of {len(scores)} problems no solver found a feasible point; "
            "the profiles leave them out."
        )
    if failed:
        notes.append(f"Failed runs count as empty fronts. There are {failed}.")
    return notes
