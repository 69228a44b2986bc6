"""Writes the reference pages from the declarations: `python docs/reference.py`."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from frontlab.engine import Solver
from frontlab.engine.options import allowed, as_text
from frontlab.problem import Catalogue
from frontlab.solvers import registry

FOLDER = Path(__file__).parent / "reference"
NOTICE = "<!-- Written by docs/reference.py. Change the declarations, then run it. -->"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    cells = [[str(cell).replace("|", r"\|") for cell in line] for line in lines]
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


def tick(supported: bool) -> str:
    return "yes" if supported else ""


def options_table(solver: type[Solver]) -> str:
    rows = [
        (
            f"`{name}`",
            option.metadata["symbol"],
            as_text(option.default),
            allowed(option),
            option.doc,
        )
        for name, option in solver.declared().items()
    ]
    return table(["Option", "Symbol", "Default", "Takes", "Meaning"], rows)


def solvers_page() -> list[str]:
    solvers = [each for each in registry().values() if each.__module__.startswith("frontlab.")]
    overview = table(
        [
            "Solver",
            "Family",
            "Finds",
            "Objectives",
            "Constraints",
            "Integers",
            "No bounds",
            "Gradients",
        ],
        [
            (
                f"[`{solver.key}`](#{solver.key})",
                solver.family,
                "a front" if (takes := solver.supports).front else "one point",
                takes.max_objectives or "any",
                *map(tick, (takes.constraints, takes.integers, takes.unbounded, takes.gradients)),
            )
            for solver in solvers
        ],
    )
    blocks = ["# Solvers and their options", overview]
    for solver in solvers:
        source = f" {solver.citation.rstrip('.')}." if solver.citation else ""
        blocks += [f"## {solver.key}", f"{solver.summary()}{source}", options_table(solver)]
    return blocks


def problems_page() -> list[str]:
    rows = [
        (
            f"`{entry.name}`",
            entry.title,
            entry.n_variables,
            entry.n_objectives,
            entry.n_constraints or "",
            tick(entry.has_true_front),
            ", ".join(entry.tags),
        )
        for entry in Catalogue().entries()
    ]
    header = ["Name", "Title", "Variables", "Objectives", "Constraints", "True front", "Tags"]
    return ["# The problem library", "Sizes are the defaults.", table(header, rows)]


def pages() -> dict[Path, str]:
    blocks = {"solvers.md": solvers_page(), "problems.md": problems_page()}
    return {FOLDER / name: "\n\n".join([NOTICE, *page]) + "\n" for name, page in blocks.items()}


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
