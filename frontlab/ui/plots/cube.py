"""Three dimensions in a box that the user turns by dragging. The browser does the projection."""

from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, CustomJS, CustomJSTransform, Text
from bokeh.transform import transform

from frontlab.arrays import Floats
from frontlab.ui import theme
from frontlab.ui.plots.view import LABEL, View, tick_text, ticks
from frontlab.ui.theme import Mark, literal

_HOME = [0.62, 0.42]  # azimuth and elevation, in radians

_CAMERA = """
const [turn, tilt] = camera.tags, {sin, cos} = Math
const toward = [cos(turn) * cos(tilt), sin(turn) * cos(tilt), sin(tilt)]
const along = vertical
  ? [-cos(turn) * sin(tilt), -sin(turn) * sin(tilt), cos(tilt)] : [-sin(turn), cos(turn), 0]
const out = new Float64Array(xs.length)
"""
_POINTS = """
for (let k = 0; k < 3; k++) {
  const values = source.data[names[k]], low = box.data.lower[k], span = box.data.upper[k] - low
  for (let i = 0; i < out.length; i++) {
    const place = (values[i] - low) / span - 0.5
    out[i] += Math.abs(place) > 0.56 ? NaN : place * along[k]
  }
}
return out
"""
# A place on the box is three fixed coordinates plus three that count towards the viewer, so
# that the walls stay behind the points and the labels in front, whichever way it is turned.
_SCENERY = """
xs.forEach((place, i) => {
  for (let k = 0; k < 3; k++)
    out[i] += (place[k] + place[k + 3] * (toward[k] < 0 ? -1 : 1)) * along[k]
})
return out
"""
_TURN = """
if (cb_obj.event_name == "panstart") camera.held = camera.tags
if (cb_obj.event_name == "reset") camera.tags = home
if (cb_obj.event_name == "pan") {
  const [turn, tilt] = camera.held
  const level = (angle) => Math.max(-1.5, Math.min(1.5, angle))
  camera.tags = [turn - cb_obj.delta_x / 150, level(tilt + cb_obj.delta_y / 150)]
}
for (const projection of projections) projection.change.emit()
"""
#: For each axis, how far towards the viewer its labelled edge lies in the other coordinates.
_EDGES = np.array([[0, 0.5, -0.5], [0.5, 0, -0.5], [0.5, -0.5, 0]])
_OUTWARD = np.array([[0, 1, -0.25], [1, 0, -0.25], [0.55, -0.55, 0]])


class Cube(View):
    def _build(self, options: dict[str, Any]) -> None:
        self.figure = plot = theme.figure(
            **{"tools": "wheel_zoom,reset,save", "match_aspect": True, "min_border": 0} | options
        )
        plot.axis.visible = plot.grid.visible = False
        frame = plot.scatter([-0.95, 0.95], [-0.82, 0.72], size=0, color=None)
        for extent in (plot.x_range, plot.y_range):
            extent.update(renderers=[frame], range_padding=0.02)
        self.camera = CustomJS(code="", tags=_HOME, syncable=False, name="camera")
        self._box = ColumnDataSource({"lower": np.zeros(3), "upper": np.ones(3)})
        self._turn = CustomJS(
            args={"camera": self.camera, "home": _HOME, "projections": []}, code=_TURN
        )
        for event in ("panstart", "pan", "reset"):
            plot.js_on_event(event, self._turn)
        self._box.js_on_change("data", self._turn)
        self._draw_scenery()
        self._scale(np.zeros(3), np.ones(3))

    def _projections(self, code: str, **args: Any) -> list[CustomJSTransform]:
        pair = [
            CustomJSTransform(
                args={"camera": self.camera, "vertical": vertical} | args, v_func=_CAMERA + code
            )
            for vertical in (False, True)
        ]
        self._turn.args = self._turn.args | {"projections": self._turn.args["projections"] + pair}
        return pair

    def _draw_scenery(self) -> None:
        self._lines = ColumnDataSource({"start": [], "end": [], "alpha": []})
        self._ticks, self._names = (ColumnDataSource({"place": [], "text": []}) for _ in range(2))
        across, up = self._projections(_SCENERY)
        ends = [transform(end, way) for end in ("start", "end") for way in (across, up)]
        self.figure.segment(*ends, source=self._lines, color=theme.GREY, alpha="alpha")
        place = {"x": transform("place", across), "y": transform("place", up)}
        for source, size in ((self._ticks, "11px"), (self._names, "13px")):
            style = LABEL | {"text_font_size": size, "text_align": "center"}
            self.figure.add_glyph(source, Text(**place, **style))

    def _draw(self, source: ColumnDataSource, mark: Mark) -> list[Any]:
        names = [axis.column for axis in self.axes]
        pair = self._projections(_POINTS, source=source, names=names, box=self._box)
        x, y = (transform(names[0], projection) for projection in pair)
        return self._dots(source, x, y, mark)

    def _scale(self, lower: Floats, upper: Floats) -> None:
        lines, labels, names = [], [], []
        for k, unit in enumerate(np.eye(3)):
            values = ticks(lower[k], upper[k])
            places = (values - lower[k]) / (upper[k] - lower[k]) - 0.5
            for place, alpha in [(-0.5, 0.4), (0.5, 0.4), *((place, 0.2) for place in places)]:
                corner = [*place * unit, *(unit - 1) / 2]
                for other in np.delete(np.eye(3), k, axis=0):
                    lines.append((corner, [*place * unit, *(unit - 1) / 2 + other], alpha))
            for place, value in zip(places, values, strict=True):
                spot = [*place * unit, *_EDGES[k] + 0.09 * _OUTWARD[k]]
                labels.append((spot, tick_text(value)))
            middle = [0, 0, 0.6 * (k == 2), *_EDGES[k] + 0.3 * (k < 2) * _OUTWARD[k]]
            names.append((middle, literal(self.axes[k].label)))
        for source, rows in ((self._lines, lines), (self._ticks, labels), (self._names, names)):
            source.data = dict(zip(source.data, map(list, zip(*rows, strict=True)), strict=True))
        self._box.data = {"lower": lower, "upper": upper}
