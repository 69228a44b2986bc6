"""A run as a notebook shows it: a summary and a small SVG, with no plotting library."""

from html import escape
from typing import TYPE_CHECKING

import numpy as np

from frontlab.engine.points import Points
from frontlab.problem.outline import label

if TYPE_CHECKING:
    from frontlab.engine.run import Run

_LEFT, _RIGHT, _TOP, _BOTTOM = 70, 470, 15, 255
_COLOUR = "#2b83c6"
_MOST_DRAWN = 1500


def run_as_html(run: "Run") -> str:
    lines = [run.headline, run.stop_reason, *run.notes]
    return (
        f"<div><b>{escape(run.solver)} on {escape(run.outline.name)}</b>"
        + "".join(f"<br>{escape(line)}" for line in lines if line)
        + (f"<br>{_plot(front)}" if len(front := run.front) else "")
        + "</div>"
    )


def _plot(front: Points) -> str:
    """A scatter of two objectives, or parallel coordinates of any other number."""
    low, high = front.f.min(axis=0), front.f.max(axis=0)
    shares = (front.f[:: len(front) // _MOST_DRAWN + 1] - low) / np.where(high > low, high - low, 1)
    heights = _BOTTOM - shares * (_BOTTOM - _TOP)
    names = [label(objective) for objective in front.outline.objectives]
    if len(names) == 2:
        marks = [
            f'<circle cx="{_LEFT + share * (_RIGHT - _LEFT):.1f}" cy="{y:.1f}" r="2.5" '
            f'fill="{_COLOUR}"/>'
            for share, y in zip(shares[:, 0], heights[:, 1], strict=True)
        ]
        marks += [
            _line([(_LEFT, _TOP), (_LEFT, _BOTTOM), (_RIGHT, _BOTTOM)], "gray"),
            _text(_LEFT, _BOTTOM + 16, f"{low[0]:.3g}"),
            _text(_RIGHT, _BOTTOM + 16, f"{high[0]:.3g}"),
            _text((_LEFT + _RIGHT) / 2, _BOTTOM + 30, names[0]),
            _text(_LEFT - 28, _BOTTOM, f"{low[1]:.3g}"),
            _text(_LEFT - 28, _TOP + 4, f"{high[1]:.3g}"),
            f'<g transform="rotate(-90)">{_text(-(_TOP + _BOTTOM) / 2, 40, names[1])}</g>',
        ]
    else:
        places = np.linspace(_LEFT, _RIGHT, len(names))
        marks = [_line(list(zip(places, row, strict=True)), f"{_COLOUR}40") for row in heights]
        for place, name, least, most in zip(places, names, low, high, strict=True):
            marks += [
                _line([(place, _TOP), (place, _BOTTOM)], "gray"),
                _text(place, _TOP - 4, f"{most:.3g}"),
                _text(place, _BOTTOM + 14, f"{least:.3g}"),
                _text(place, _BOTTOM + 30, name),
            ]
    return f'<svg width="540" height="295" role="img" aria-label="The front">{"".join(marks)}</svg>'


def _line(corners: list[tuple[float, float]], colour: str) -> str:
    points = " ".join(f"{x:.1f},{y:.1f}" for x, y in corners)
    return f'<polyline points="{points}" fill="none" stroke="{colour}"/>'


def _text(x: float, y: float, text: str) -> str:
    style = 'font-size="12" text-anchor="middle" fill="currentColor"'
    return f'<text x="{x:.1f}" y="{y:.1f}" {style}>{escape(text)}</text>'
