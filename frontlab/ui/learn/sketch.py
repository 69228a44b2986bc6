"""Small diagrams as SVG: they follow the theme, draw at once, and their handles take the focus."""

from collections.abc import Sequence
from html import escape

import numpy as np
from numpy.typing import ArrayLike

from frontlab.arrays import Floats
from frontlab.problem import Problem
from frontlab.ui import theme
from frontlab.ui.plots.view import tick_text, ticks
from frontlab.ui.solve.geometry import Landscape, dominated_region
from frontlab.ui.solve.plane import CONTOUR_COLORS
from frontlab.ui.theme import Mark

Size = tuple[int, int]

INK = theme.TEXT
_LEFT, _RIGHT, _TOP, _BOTTOM = 54, 12, 10, 40
_FAR = 1e5  # pixels; browsers drop a path that reaches much further


def around(*sets: ArrayLike, margin: float = 0.06) -> Floats:
    """A box, lower corner then upper, that holds these points."""
    points = np.vstack([np.reshape(each, (-1, 2)) for each in sets])
    points = points[np.isfinite(points).all(axis=1)]
    low, high = (points.min(axis=0), points.max(axis=0)) if len(points) else np.zeros((2, 2))
    room = np.where(high - low > 1e-9 * np.abs(high), margin * (high - low), 0.5 + 0.1 * abs(high))
    return np.array([low - room, high + room])


def bounds_of(problem: Problem) -> Floats:
    return np.array([problem.lower, problem.upper])


class Sketch:
    """Axes over a box, and what is drawn on them. A `key` puts an entry in the legend.

    With `equal`, a unit is as long across as up, so that angles are true. On a `log` axis the
    values given are already powers of ten. A click on the background sends the action `tap`.
    """

    def __init__(
        self,
        title: str,
        labels: Sequence[str],
        box: ArrayLike,
        size: Size,
        *,
        equal: bool = False,
        log: tuple[bool, bool] = (False, False),
        tap: str = "",
    ) -> None:
        self.title, self.labels, self.size, self.log, self.tap = title, labels, size, log, tap
        self.frame = np.array([size[0] - _LEFT - _RIGHT, size[1] - _TOP - _BOTTOM])
        self.box = np.array(box, dtype=float)
        if equal:
            half = self.frame * ((self.box[1] - self.box[0]) / self.frame).max() / 2
            self.box = self.box.mean(axis=0) + np.array([-half, half])
        self.legend: dict[str, Mark] = {}
        self._shapes: list[str] = []
        self._handles: list[str] = []

    @property
    def pixel(self) -> Floats:
        """How far one pixel reaches along each axis."""
        return np.asarray((self.box[1] - self.box[0]) / self.frame)

    def dots(self, points: ArrayLike, mark: Mark, key: str = "") -> None:
        spots = np.unique(self._pixels(points).round(1), axis=0)
        # A filled dot is a stroke of no length with round ends, which is short to send.
        r, shape, width = mark.size / 2, "h0", mark.size
        if mark.marker == "x":
            shape, width = f"m{-r} {-r}l{2 * r} {2 * r}m0 {-2 * r}l{-2 * r} {2 * r}", 1.3
        elif mark.hollow:
            shape, width = f"m{-r} 0a{r} {r} 0 1 0 {2 * r} 0a{r} {r} 0 1 0 {-2 * r} 0", 1.5
        paint = f"stroke:{mark.color};stroke-width:{width}"
        self._path("".join(f"M{x} {y}{shape}" for x, y in spots), f"{paint};opacity:{mark.alpha}")
        self._key(key if len(spots) else "", mark)

    def line(
        self, points: ArrayLike, color: str, key: str = "", *, width: float = 2, dash: bool = False
    ) -> None:
        dashes = ";stroke-dasharray:5 4" if dash else ""
        self._path(self._through(points), f"stroke:{color};stroke-width:{width}{dashes}")
        self._key(key, Mark(color, "dash"))

    def area(self, corners: ArrayLike, color: str, key: str = "", alpha: float = 0.13) -> None:
        self._path(self._through(corners), f"fill:{color};opacity:{alpha}")
        self._key(key, Mark(color, "square", alpha=alpha))

    def shadow(self, f: Floats, color: str, key: str = "", sense: int = 1) -> None:
        """The region that these points dominate, or with a `sense` of −1 that dominates them."""
        self.area(dominated_region(f, np.full(2, sense), self.box), color, key)

    def arrow(self, start: Floats, end: Floats, color: str, text: str = "", key: str = "") -> None:
        self._key(key, Mark(color, "dash"))
        if (length := np.linalg.norm(shaft := (end - start) / self.pixel)) < 3:
            return
        along = shaft / length
        across = 3.6 * np.array([-along[1], along[0]]) * self.pixel
        neck = end - min(9, length) * along * self.pixel
        self.line([start, neck], color)
        self.area([end, neck + across, neck - across], color, alpha=1)
        if text:
            self.note(end + along * [22, 11] * self.pixel, text, color)

    def note(self, point: ArrayLike, text: str, color: str = INK) -> None:
        for x, y in self._pixels(point):
            self._shapes.append(
                f'<text class="note" x="{x:.1f}" y="{y:.1f}" style="fill:{color}">'
                f"{escape(text)}</text>"
            )

    def landscape(self, shapes: Landscape, names: Sequence[str]) -> None:
        """Contours of the objectives, and the infeasible region."""
        for objective, (name, color) in enumerate(zip(names, CONTOUR_COLORS, strict=False)):
            pairs = zip(shapes.lines, shapes.objectives, strict=True)
            lines = "".join(self._through(line) for line, of in pairs if of == objective)
            self._path(lines, f"stroke:{color};opacity:.45")
            self._key(f"Contours of {name}", Mark(color, "dash"))
        for line in shapes.equalities:
            self.line(line, theme.RED, width=1)
        if rings := [self._through(ring) for polygon in shapes.infeasible for ring in polygon]:
            self._path("".join(rings), f"fill:{theme.RED};fill-rule:evenodd;opacity:.14")
            self._key("Infeasible region", Mark(theme.RED, "square", alpha=0.14))

    def handle(
        self,
        point: Floats,
        name: object,
        label: str,
        color: str,
        *,
        text: str = "",
        chosen: bool = False,
        step: float = 0,
    ) -> None:
        """A point to drag, or to move with the arrow keys. It sends `move:name`."""
        ((x, y),) = self._pixels(point)
        self._handles.append(
            f'<g class="handle{" chosen" * chosen}" tabindex="0" role="button" '
            f'aria-label="{escape(label)}: drag, or use the arrow keys" data-handle="{name}" '
            f'data-at="{point[0]},{point[1]}" data-step="{step}" '
            f'transform="translate({x:.1f} {y:.1f})"><circle class="halo" r="15"/>'
            f'<circle class="knob" r="{10 if text else 7}" style="fill:{color}"/>'
            f"<text>{escape(text)}</text></g>"
        )

    def svg(self) -> str:
        (width, height), (across, up) = self.size, self.frame
        label_x, label_y = map(escape, self.labels)
        return (
            f'<svg class="sketch" viewBox="{-_LEFT} {-_TOP} {width} {height}" role="group" '
            f'aria-label="{escape(self.title)}" data-box="{",".join(map(str, self.box.flat))}">'
            f'<g class="axes">{self._grid()}'
            f'<text x="{across / 2}" y="{up + 33}">{label_x}</text>'
            f'<text transform="translate(-46 {up / 2}) rotate(-90)">{label_y}</text></g>'
            f'<svg class="shapes" width="{across}" height="{up}">{"".join(self._shapes)}</svg>'
            f'<rect class="frame" width="{across}" height="{up}" data-tap="{self.tap}"/>'
            f"<g>{''.join(self._handles)}</g></svg>"
        )

    def _grid(self) -> str:
        across, up = self.frame
        parts = []
        for value, text in self._ticks(0):
            x = round((value - self.box[0, 0]) / self.pixel[0], 1)
            parts.append(f'<path d="M{x} 0V{up}"/><text x="{x}" y="{up + 13}">{text}</text>')
        for value, text in self._ticks(1):
            y = round((self.box[1, 1] - value) / self.pixel[1], 1)
            parts.append(
                f'<path d="M0 {y}H{across}"/><text class="up" x="-5" y="{y}">{text}</text>'
            )
        return "".join(parts)

    def _ticks(self, axis: int) -> list[tuple[float, str]]:
        low, high = self.box[:, axis]
        values = ticks(low, high, 4)
        if not self.log[axis]:
            return [(value, tick_text(value).replace("-", "−")) for value in values]
        powers = np.arange(np.ceil(low), high, np.ceil((high - low) / 6))
        return [(p, f"{10**p:g}" if abs(p) <= 3 else f"1e{p:.0f}") for p in powers]

    def _pixels(self, points: ArrayLike) -> Floats:
        places = np.reshape(np.asarray(points, dtype=float), (-1, 2))
        places = places[np.isfinite(places).all(axis=1)]
        top_left = self.box[[0, 1], [0, 1]]
        return np.asarray(np.clip((places - top_left) / self.pixel * [1, -1], -_FAR, _FAR))

    def _through(self, points: ArrayLike) -> str:
        spots = " ".join(f"{x:.1f} {y:.1f}" for x, y in self._pixels(points).tolist())
        return f"M{spots}" if spots else ""

    def _path(self, outline: str, style: str) -> None:
        self._shapes.append(f'<path d="{outline}" style="{style}"/>')

    def _key(self, key: str, mark: Mark) -> None:
        if key:
            self.legend[key] = mark
