"""Tables and legends in HTML, for the page and the report alike. All text is escaped here."""

from collections.abc import Sequence
from dataclasses import replace
from html import escape

from frontlab.study.tables import Cell, Grid
from frontlab.ui import theme
from frontlab.ui.theme import Mark

_DASHES = ((), (7, 3), (2, 3), (9, 3, 2, 3), (12, 4))
_SHAPES = dict(zip(theme.MARKERS, "●■▲◆▼⬢★", strict=False))


def dashes(index: int) -> list[int]:
    """The line of the index-th solver, which tells it apart without colour."""
    return list(_DASHES[index % len(_DASHES)])


def mark(index: int, solvers: int) -> Mark:
    """Later solvers are drawn smaller, so that equal fronts do not hide one another."""
    return replace(theme.series(index), size=11 - 6 * index / max(solvers - 1, 1))


def legend(labels: Sequence[str]) -> str:
    """One legend for several figures, so that none covers a curve."""
    items = []
    for index, label in enumerate(labels):
        series, pattern = theme.series(index), " ".join(map(str, dashes(index)))
        items.append(
            f'<span style="display: inline-block; margin-right: 18px"><svg width="30" height="9" '
            f'aria-hidden="true"><path d="M0 4.5H30" stroke="{series.color}" stroke-width="2.5" '
            f'stroke-dasharray="{pattern}"/></svg> <span style="color: {series.color}" '
            f'aria-hidden="true">{_SHAPES.get(series.marker, "")}</span> {escape(label)}</span>'
        )
    return f"<div>{''.join(items)}</div>"


def grid_html(grid: Grid, *, chosen: int | None = None) -> str:
    """With a `chosen` row, each row can be chosen, by mouse or keyboard."""
    head = "".join(f'<th scope="col">{escape(name)}</th>' for name in grid.headings)
    rows = []
    for index, (name, *cells) in enumerate(grid.rows):
        first, marks = escape(str(name)), ""
        if chosen is not None:
            first = f'<button class="link" data-action="open" value="{index}">{first}</button>'
            marks = ' aria-current="true"' * (index == chosen)
        rows.append(f"<tr{marks}><td>{first}</td>{''.join(map(_cell, cells))}</tr>")
    return f"<table><thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody></table>"


def _cell(cell: str | Cell) -> str:
    if isinstance(cell, str):
        return f"<td>{escape(cell)}</td>"
    note = f' title="{escape(cell.note)}"' if cell.note else ""
    return f"<td{' class=strong' * cell.best}{note}>{escape(cell.text)}</td>"
