"""Small controls for a `Markup`. Each takes plain text, and sends its `action` with a value."""

from collections.abc import Mapping
from html import escape

from frontlab.ui.theme import Mark

_SHAPES = {
    "circle": '<circle r="4"/>',
    "square": '<path d="M-4-4h8v8h-8z"/>',
    "triangle": '<path d="M0-4.5 4.5 4h-9z"/>',
    "diamond": '<path d="M0-5.5 4 0 0 5.5-4 0z"/>',
    "inverted_triangle": '<path d="M0 4.5 4.5-4h-9z"/>',
    "hex": '<path d="M-4.5 0l2.2-4h4.6l2.2 4-2.2 4h-4.6z"/>',
    "star": '<path d="M0-5.5l1.4 3.7 3.9.2L2.2.8l1.1 3.8L0 2.4l-3.3 2.2L-2.2.8l-3.1-2.4 3.9-.2z"/>',
    "x": '<path d="M-3.5-3.5l7 7m0-7-7 7"/>',
    "cross": '<path d="M0-4.5v9M-4.5 0h9"/>',
    "dash": '<path d="M-6 0h12"/>',
}


def button(
    action: str, label: str, value: object = "", *, enabled: bool = True, hint: str = ""
) -> str:
    return (
        f'<button class="link" data-action="{action}" value="{escape(str(value))}" '
        f'title="{escape(hint)}" {"" if enabled else "disabled"}>{escape(label)}</button>'
    )


def select(action: str, label: str, choices: Mapping[str, str], chosen: str) -> str:
    """`choices` maps each value to its text."""
    options = "".join(
        f'<option value="{escape(value)}" {"selected" * (value == chosen)}>{escape(text)}</option>'
        for value, text in choices.items()
    )
    return f'<select class="quiet" data-action="{action}" aria-label="{label}">{options}</select>'


def checkbox(
    action: str, label: str, checked: bool, mark: Mark | None = None, hint: str = ""
) -> str:
    """With a mark, it is an entry of a legend."""
    box = f'<input type="checkbox" data-action="{action}" {"checked" * checked}>'
    return (
        f'<label class="{"key" if mark else "check"}" title="{escape(hint)}">'
        f"{box}{swatch(mark) if mark else ''}{escape(label)}</label>"
    )


def swatch(mark: Mark) -> str:
    paint = f'fill="none" stroke="{mark.color}"' if mark.stroked else f'fill="{mark.color}"'
    scale = min(1.0, mark.size / 7 + 0.15)
    return (
        f'<svg class="swatch" viewBox="-6 -6 12 12" aria-hidden="true"><g {paint} '
        f'stroke-width="1.5" opacity="{max(mark.alpha, 0.55)}" transform="scale({scale:.2f})">'
        f"{_SHAPES.get(mark.marker, _SHAPES['circle'])}</g></svg>"
    )


def bar(title: str, *controls: str) -> str:
    """A card's heading, with controls at its right."""
    heading = f'<span class="heading" role="heading" aria-level="2">{escape(title)}</span>'
    return f'<div class="bar">{heading}{"".join(controls)}</div>'
