"""A report as one HTML file that opens offline. Whatever is given as text stays text.

report = Report("Which beam?", "From beams.csv")
report.heading("The choice").text("Beam 7.").table(["name", "cost"], [["Beam 7", 12]])
html = report.figures(scatter, caption="Cost against mass").html()
"""

import json
import re
from collections.abc import Collection, Iterable, Sequence
from datetime import date
from html import escape
from pathlib import Path
from typing import Any, Self

from bokeh.document import Document
from bokeh.themes import Theme
from bokeh.util.paths import static_path

from frontlab.ui import theme
from frontlab.version import __version__

_STYLE = f"""
:root {{ color-scheme: light }}
body {{ margin: 0 auto; padding: 40px 28px; max-width: 980px; color: #1c2430; background: #fff;
       font: 15px/1.55 system-ui, {theme.FONT}; overflow-wrap: break-word }}
h1 {{ margin: 0; font-size: 28px; letter-spacing: -.4px }}
h2 {{ margin: 34px 0 10px; padding-bottom: 4px; font-size: 19px; border-bottom: 1px solid #dde2e9 }}
h3 {{ margin: 22px 0 6px; font-size: 15.5px }}
p {{ margin: 8px 0; white-space: pre-line }}
ul {{ margin: 8px 0; padding-left: 22px }}
.muted, figcaption, footer {{ color: #5a6575; font-size: 13.5px }}
.lead {{ padding: 12px 16px; font-size: 17px; border-left: 4px solid {theme.BLUE};
        border-radius: 6px; background: #eef5fc }}
.scroll {{ overflow-x: auto; margin: 10px 0 }}
table {{ border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums }}
th, td {{ padding: 5px 14px; text-align: left; border-bottom: 1px solid #e8ebf0 }}
th {{ font-weight: 600; background: #f3f5f8 }}
td.strong {{ font-weight: 700; color: #1f68b8 }}
pre {{ padding: 10px 14px; border-radius: 6px; background: #f3f5f8; white-space: pre-wrap }}
figure {{ margin: 14px 0; break-inside: avoid }}
.plots {{ display: flex; flex-wrap: wrap; gap: 12px }}
.plots > div {{ flex: 1 1 400px; min-width: 0 }}
footer {{ margin-top: 44px }}
"""
# Besides keeping the file offline, this stops a slip in escaping from sending anything out.
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval' blob: data:; "
    "style-src 'unsafe-inline'; img-src data: blob:"
)
_PLOT_STYLE = {
    "attrs": {
        "Axis": {
            "axis_label_text_font_style": "normal",
            "axis_line_color": "#c3cad4",
            "major_tick_line_color": "#c3cad4",
            "minor_tick_line_color": None,
        },
        "Grid": {"grid_line_color": "#e8ebf0"},
    }
}
_DRAW = """
const {plots, roots} = JSON.parse(document.getElementById("figures").textContent)
Bokeh.embed.embed_items({plots}, [{docid: "plots", roots, root_ids: Object.keys(roots)}])
"""


class Report:
    """Each method adds a part at the end and returns the report."""

    def __init__(self, title: str, subtitle: str = "") -> None:
        self.title = title
        self._parts = [f"<h1>{escape(title)}</h1>"]
        self._figures: dict[str, Any] = {}
        self.text(subtitle, "muted")

    def heading(self, text: str, level: int = 2) -> Self:
        return self._add(f"<h{level:d}>{escape(text)}</h{level:d}>")

    def text(self, text: str, kind: str = "body") -> Self:
        """A paragraph, unless it is empty. `kind` is body, muted or lead."""
        return self._add(f'<p class="{escape(kind)}">{escape(text)}</p>' if text else "")

    def bullets(self, items: Iterable[str]) -> Self:
        listed = "".join(f"<li>{escape(item)}</li>" for item in items)
        return self._add(listed and f"<ul>{listed}</ul>")

    def code(self, text: str) -> Self:
        return self._add(f"<pre>{escape(text)}</pre>")

    def table(
        self,
        header: Sequence[str],
        rows: Iterable[Sequence[object]],
        strong: Collection[tuple[int, int]] = (),
    ) -> Self:
        """Cells are shown by `str`. `strong` lists the (row, column) of those to stress."""
        return self._add(f'<div class="scroll">{table_html(header, rows, strong)}</div>')

    def figures(self, *figures: Any, caption: str = "", height: int = 380) -> Self:
        """Bokeh figures, side by side where they fit. They must not be on a page as well."""
        slots = []
        for figure in figures:
            target = f"figure-{len(self._figures)}"
            self._figures[target] = figure
            tall = figure.height if figure.sizing_mode in (None, "stretch_width") else height
            slots.append(f'<div id="{target}" style="height: {tall:d}px"></div>')
        below = f"<figcaption>{escape(caption)}</figcaption>" if caption else ""
        return self._add(f'<figure><div class="plots">{"".join(slots)}</div>{below}</figure>')

    def html(self) -> str:
        return (
            '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n'
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
            '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
            f"<title>{escape(self.title)}</title><style>{_STYLE}</style></head>\n<body>\n"
            + "\n".join(self._parts)
            + f"\n<footer>Made with frontlab {__version__} on {date.today()}.</footer>\n"
            + self._scripts()
            + "</body></html>\n"
        )

    def _add(self, markup: str) -> Self:
        self._parts += [markup] if markup else []
        return self

    def _scripts(self) -> str:
        if not self._figures:
            return ""
        # Bokeh's own exports ask other servers for stylesheets once Panel is imported.
        library = (Path(static_path()) / "js" / "bokeh.min.js").read_text(encoding="utf-8")
        library = re.sub(r"</(?=script)", r"<\\/", library, flags=re.IGNORECASE)
        # One document, so that figures may share their sources.
        document = Document(title=self.title, theme=Theme(json=_PLOT_STYLE))
        for figure in self._figures.values():
            document.add_root(figure)
        roots = {figure.id: target for target, figure in self._figures.items()}
        plots = document.to_json(deferred=False)
        document.clear()
        data = json.dumps({"plots": plots, "roots": roots}).replace("<", "\\u003c")
        return (
            f'<script>{library}</script>\n<script type="application/json" id="figures">{data}'
            f"</script>\n<script>{_DRAW}</script>\n"
        )


def table_html(
    header: Sequence[str],
    rows: Iterable[Sequence[object]],
    strong: Collection[tuple[int, int]] = (),
) -> str:
    """A table of escaped cells, for a report or a page."""
    head = "".join(f'<th scope="col">{escape(name)}</th>' for name in header)
    lines = [f"<thead><tr>{head}</tr></thead>"] if header else []
    for i, row in enumerate(rows):
        cells = (
            f"<td{' class=strong' * ((i, j) in strong)}>{escape(str(cell))}</td>"
            for j, cell in enumerate(row)
        )
        lines.append(f"<tr>{''.join(cells)}</tr>")
    return f"<table>{''.join(lines)}</table>"
