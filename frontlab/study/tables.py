"""Tables of metrics as plain text, CSV and LaTeX."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from frontlab.metrics import METRICS, Comparison, Metric
from frontlab.text import spreadsheet_safe

_GREEK = {
    "α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "varepsilon", "η": "eta",
    "θ": "theta", "λ": "lambda", "μ": "mu", "ξ": "xi", "ρ": "rho", "σ": "sigma", "τ": "tau",
    "Γ": "Gamma", "Δ": "Delta",
}  # fmt: skip
_SIGNS = {"↑": "uparrow", "↓": "downarrow", "≤": "le", "≥": "ge", "⊕": "oplus", "×": "times"}
_LATEX = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {character: f"$\\{name}$" for character, name in (_GREEK | _SIGNS).items()}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        # After the \\ that ends a row, these two would be read as its argument.
        "[": "{[}",
        "*": "{*}",
        "–": "--",
        "−": "$-$",
    }
)


@dataclass(frozen=True)
class Cell:
    """A number as it is shown, and at full precision. `note` says why it is blank or odd."""

    text: str
    value: float
    best: bool = False
    note: str = ""


@dataclass(frozen=True)
class Grid:
    caption: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str | Cell]]

    def text(self) -> str:
        """Aligned columns, with a star on the best."""
        lines = [[self.headings[0], *(f"{heading} " for heading in self.headings[1:])]]
        lines += [[_starred(cell) for cell in row] for row in self.rows]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        return "\n".join(
            "  ".join([first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]).rstrip()
            for first, *rest in lines
        )

    def csv(self) -> str:
        """Full precision; a blank is an empty cell."""
        output = io.StringIO()
        rows = [self.headings, *self.rows]
        csv.writer(output, lineterminator="\n").writerows(map(_for_csv, row) for row in rows)
        return output.getvalue()

    def latex(self) -> str:
        """A table for the booktabs package, with the best in bold; a longtable if it is long."""
        head, *body = (
            " & ".join(map(_for_latex, row)) + r" \\" for row in [self.headings, *self.rows]
        )
        columns = "{l" + "r" * (len(self.headings) - 1) + "}"
        caption = rf"\caption{{{latex_escape(self.caption)}}}"
        ruled = [r"\toprule", head, r"\midrule"]
        if len(body) > 40:
            start = [r"\begin{longtable}" + columns, caption + r" \\", *ruled, r"\endfirsthead"]
            start += [*ruled, r"\endhead"]
            end = [r"\end{longtable}"]
        else:
            start = [r"\begin{table}", r"\centering", caption, r"\begin{tabular}" + columns, *ruled]
            end = [r"\end{tabular}", r"\end{table}"]
        return "\n".join([*start, *body, r"\bottomrule", *end, ""])


def comparison_grid(names: Sequence[str], comparison: Comparison) -> Grid:
    """One row a front and one column a metric."""
    columns = [metric_cells(comparison, name) for name in comparison.values]
    return Grid(
        "Metrics of the compared fronts",
        ["Front", "Points", *(heading(METRICS[name]) for name in comparison.values)],
        [
            [name, count(size), *cells]
            for name, size, *cells in zip(names, comparison.sizes, *columns, strict=True)
        ],
    )


def metric_cells(comparison: Comparison, metric: str) -> list[Cell]:
    """One metric's cell for each front."""
    best = comparison.best(metric) & (len(comparison.sizes) > 1)
    return [
        Cell(
            METRICS[metric].format(value),
            float(value),
            bool(best[index]),
            comparison.notes.get((metric, index), ""),
        )
        for index, value in enumerate(comparison.values[metric])
    ]


def heading(metric: Metric) -> str:
    return f"{metric.title} {metric.arrow}"


def count(number: float) -> Cell:
    return Cell(f"{number:.0f}", float(number))


def latex_escape(text: str) -> str:
    return " ".join(text.split()).translate(_LATEX)


def _starred(cell: str | Cell) -> str:
    if isinstance(cell, str):
        return " ".join(cell.split())
    return cell.text + ("*" if cell.best else " ")


def _for_csv(cell: str | Cell) -> str:
    if isinstance(cell, str):
        return spreadsheet_safe(cell.removesuffix(" ↑").removesuffix(" ↓"))
    return "" if np.isnan(cell.value) else repr(cell.value).removesuffix(".0")


def _for_latex(cell: str | Cell) -> str:
    if isinstance(cell, str):
        return latex_escape(cell)
    if np.isnan(cell.value):
        return "--"
    number = re.sub(r"e\+?(-?)0*(\d+)", r"\\cdot 10^{\1\2}", cell.text.replace("%", r"\%"))
    return rf"$\mathbf{{{number}}}$" if cell.best else f"${number}$"
