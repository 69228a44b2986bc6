"""Colours, markers and figures that read well on both the light and the dark page."""

import re
from dataclasses import dataclass, replace
from typing import Any

from bokeh.models import BasicTickFormatter, WheelZoomTool
from bokeh.plotting import figure as bokeh_figure

# After Okabe and Ito's colour-blind-safe set, at a lightness that suits either background.
BLUE, ORANGE, GREEN, RED = "#2b7fd4", "#e69f00", "#009e73", "#d55e00"
PURPLE, SKY, OLIVE, GREY = "#cc79a7", "#56b4e9", "#a39a1c", "#808a99"
PALETTE = (BLUE, ORANGE, GREEN, PURPLE, RED, SKY, OLIVE, GREY)
MARKERS = ("circle", "square", "triangle", "diamond", "inverted_triangle", "hex", "star")

# CSS colours that follow the theme.
TEXT = "var(--mui-palette-text-primary)"
MUTED = "var(--mui-palette-text-secondary)"
LINE = "var(--mui-palette-divider)"
SURFACE = "var(--mui-palette-background-paper)"
ACCENT = "var(--mui-palette-primary-main)"

FONT = "Roboto, Helvetica, Arial, sans-serif"


@dataclass(frozen=True)
class Mark:
    """How a set of points is drawn. `color` may also be the name of a column."""

    color: Any = BLUE
    marker: str = "circle"
    size: float = 7
    alpha: float = 0.9
    hollow: bool = False

    @property
    def stroked(self) -> bool:
        # An outline doubles the time to paint a point, so filled markers go without.
        return self.hollow or self.marker in ("x", "cross", "asterisk", "dash")

    def scaled(self, factor: float) -> "Mark":
        return replace(self, size=self.size * factor)

    def glyph(self) -> dict[str, Any]:
        """Keywords for `figure.scatter`."""
        return {
            "marker": self.marker,
            "size": self.size,
            "fill_color": None if self.stroked else self.color,
            "line_color": self.color if self.stroked else None,
            "fill_alpha": self.alpha,
            "line_alpha": self.alpha,
            "line_width": 1.5,
        }


def series(index: int) -> Mark:
    """The mark of the index-th run or solver: colour and shape both tell them apart."""
    return Mark(PALETTE[index % len(PALETTE)], MARKERS[index % len(MARKERS)])


def literal(text: str) -> str:
    """Text that Bokeh will not take for TeX or for a tooltip's field."""
    return re.sub(r"([$@\\])", "\\1\N{ZERO WIDTH SPACE}", text)


def figure(**options: Any) -> Any:
    """A canvas figure in the house style. It fills its parent unless it is given a height."""
    defaults = {
        "sizing_mode": "stretch_width" if "height" in options else "stretch_both",
        "tools": "pan,box_zoom,wheel_zoom,reset,save",
        "toolbar_location": "right",
        "output_backend": "canvas",
        "background_fill_alpha": 0,
        "border_fill_alpha": 0,
        "outline_line_color": None,
    }
    plot = bokeh_figure(**defaults | options)
    plot.toolbar.logo = None
    plot.toolbar.autohide = True
    plot.toolbar.stylesheets = [":host { background: none !important }"]
    plot.toolbar.active_scroll = next(iter(plot.select(WheelZoomTool)), None)
    for axis in plot.axis:
        axis.update(major_tick_out=1, minor_tick_out=0)
        if isinstance(axis.formatter, BasicTickFormatter):
            axis.formatter.update(power_limit_high=6, power_limit_low=-4)
    return plot


def _material(primary: str, page: str, paper: str, text: str, muted: str) -> dict[str, Any]:
    return {
        "palette": {
            "primary": {"main": primary},
            "background": {"default": page, "paper": paper},
            "text": {"primary": text, "secondary": muted},
        },
        "shape": {"borderRadius": 8},
        "typography": {
            "fontFamily": FONT,
            # Plots take their text size from the first; their ratio scales the widgets' text.
            "htmlFontSize": 13,
            "fontSize": 10.6,
            "button": {"textTransform": "none", "fontSize": "13.5px"},
        },
        "components": {
            "MuiButton": {
                "styleOverrides": {
                    "root": {"boxShadow": "none", "whiteSpace": "nowrap"},
                    "sizeSmall": {"fontSize": "13px"},
                }
            },
            "MuiFormHelperText": {"styleOverrides": {"root": {"fontSize": "12px"}}},
            "MuiTooltip": {"styleOverrides": {"tooltip": {"fontSize": "12.5px"}}},
        },
    }


MATERIAL = {
    "light": _material("#1f68b8", "#f3f5f8", "#ffffff", "#1c2430", "#5a6575"),
    "dark": _material("#7db4f0", "#11151b", "#1a2029", "#e6eaf0", "#9aa5b4"),
}
