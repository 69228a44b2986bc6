"""A small curve as SVG, for traces and previews, where a Bokeh figure would cost too much."""

from dataclasses import dataclass
from html import escape

import numpy as np

from frontlab.arrays import Floats
from frontlab.engine.step import number_text
from frontlab.ui import theme

_MOST_POINTS = 160


@dataclass(frozen=True)
class Curve:
    label: str
    x: Floats
    y: Floats
    log: bool = False
    color: str = theme.BLUE
    remark: str = ""


def sparkline(curve: Curve, end: float, cursor: float | None = None) -> str:
    """The curve over x from 0 to `end`, with its range, and its value at the cursor."""
    x, y = curve.x, curve.y
    value = ""
    if cursor is not None:
        reached = np.searchsorted(x, cursor, "right")
        value = number_text(y[reached - 1]) if reached else "–"
    drawn = np.isfinite(y) & (y > 0 if curve.log else True)
    drawing, limits = "", ""
    if drawn.any():
        drawing = _drawing(curve, x[drawn] / max(end, 1), y[drawn])
        limits = "".join(
            f"<span>{number_text(limit)}</span>"
            for limit in dict.fromkeys([y[drawn].max(), y[drawn].min()])
        )
    if cursor is not None and cursor < end:
        place = 100 * cursor / end
        drawing += f'<path d="M{place:.2f} 0V100" stroke="{theme.GREY}" stroke-dasharray="2 2"/>'
    name = escape(curve.label) + " (log scale)" * curve.log
    return (
        f'<div class="spark" title="{escape(curve.remark) or name}"><div class="spark-name">'
        f'<span class="muted">{escape(curve.label)}</span><b>{value}</b></div>'
        f'<svg viewBox="0 0 100 100" preserveAspectRatio="none" role="img" '
        f'aria-label="{name}">{drawing}</svg>'
        f'<div class="spark-limits">{limits}</div></div>'
    )


def _drawing(curve: Curve, x: Floats, y: Floats) -> str:
    heights = np.log10(y) if curve.log else y / 2  # halved, so that the span cannot overflow
    low, span = heights.min(), np.ptp(heights)
    kept = np.unique(np.linspace(0, len(x) - 1, _MOST_POINTS).astype(int))
    downs = 96 - 92 * (heights[kept] - low) / span if span else np.full(len(kept), 50.0)
    line = "L".join(f"{100 * a:.1f} {down:.1f}" for a, down in zip(x[kept], downs, strict=True))
    return (
        f'<path d="M{line}H100V100H{100 * x[0]:.1f}z" fill="{curve.color}" opacity=".1"/>'
        f'<path d="M{line}H100" fill="none" stroke="{curve.color}" stroke-width="1.5"/>'
    )
