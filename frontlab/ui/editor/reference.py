"""The formula language at a glance."""

from html import escape

from frontlab.problem.formula.operations import FUNCTIONS

_ROWS = {
    "Arithmetic": "+  -  *  /  ^  %  pi  e",
    "Cases": "x^2 if x > 0 else 0",
    "Parameter": '[parameters]\nn = { value = 10, lower = 2, description = "…" }',
    "Vector": 'x = { size = "n", lower = 0, upper = 1 }',
    "Its entries": "x1 is x[0], the first; x[-1] is the last; x[1:] is all but the first",
    "Sums": "sum((x - 1)^2)   sum(i*x[i] for i in range(n))",
    "Own function": '[let]\n"disc(r)" = "pi*r^2"',
    "Constraints": 'fits = "2 <= a + b <= 5"   full = "sum(x) == 1"',
    "Functions": "  ".join(FUNCTIONS),
}


def reference() -> str:
    rows = "".join(
        f"<tr><th>{title}</th><td><code>{escape(text)}</code></td></tr>"
        for title, text in _ROWS.items()
    )
    return f'<table class="reference">{rows}</table>'
