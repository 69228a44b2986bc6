"""A central difference on a noisy objective, for steps of every size."""

from functools import cached_property

import numpy as np

from frontlab.arrays import Floats
from frontlab.ui import theme
from frontlab.ui.learn.exhibits.base import (
    PICKED,
    Button,
    Drawing,
    OnProblem,
    Slider,
    numbers_in,
    short,
)
from frontlab.ui.learn.settings import Settings
from frontlab.ui.learn.sketch import INK, Size, Sketch, around, bounds_of
from frontlab.ui.links import link
from frontlab.ui.theme import Mark

_DRAWS, _DECADES = 60, 3


class Stencil(OnProblem):
    """Differences the first objective along the first variable."""

    hint = "Change h, and draw new noise a few times."
    measures = {"error": "Typical error of the slope", "best_h": "The h with the least error"}

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.require_plain(settings)
        box = bounds_of(self.problem)
        self.point = settings.points("point", box, self.problem.typical_point().tolist())[0]
        self.reach = min(np.abs(box[:, 0] - self.point[0]).min(), np.ptp(box[:, 0]) / 4)
        settings.require("point", self.reach > 0, "The point must not lie on a bound.")
        self.powers = np.log10(self.reach) + np.linspace(-_DECADES, 0, 61)
        self.h = settings.number("h", self.reach / 100, *10 ** self.powers[[0, -1]])
        self.slope = float(self.problem.model.jacobian(self.point)[0][0, 0])
        self.seed = 0

    def on_h(self, _: str, value: str) -> None:
        self.h = float(f"{10 ** numbers_in(value, self.powers[0], self.powers[-1]):.2g}")

    def on_again(self, *_: str) -> None:
        self.seed += 1

    def along(self, offsets: Floats, seed: int | None) -> Floats:
        """Rows of the variable and the objective; without a seed, free of noise."""
        x = self.point + np.outer(offsets, [1, 0])
        with np.errstate(all="ignore"):
            f = self.problem.model.batch(x)[0]
        if seed is not None and self.problem.noise is not None:
            f = f + self.problem.noise.at(x, seed)
        return np.column_stack([x[:, 0], f[:, 0]])

    def estimates(self, steps: Floats, seed: int) -> Floats:
        return (self.along(steps, seed) - self.along(-steps, seed))[:, 1] / (2 * steps)

    def errors(self, steps: Floats) -> Floats:
        """The root mean square over many draws of the noise."""
        misses = np.array([self.estimates(steps, seed) for seed in range(_DRAWS)]) - self.slope
        return np.asarray(np.maximum(np.sqrt((misses**2).mean(axis=0)), 1e-12))

    @cached_property
    def curve(self) -> Floats:
        return np.column_stack([self.powers, np.log10(self.errors(10**self.powers))])

    def measure(self, name: str) -> float:
        if name == "best_h":
            return float(10 ** self.powers[self.curve[:, 1].argmin()])
        return float(self.errors(np.array([self.h]))[0])

    def draw(self, size: Size) -> Drawing:
        estimate, error = self.estimates(np.array([self.h]), self.seed)[0], self.measure("error")
        curves = [peer.curve for peer in self.peers if isinstance(peer, Stencil)]
        labels = ["step h", "typical error of the slope"]
        errors = Sketch("Error against h", labels, around(*curves), size, log=(True, True))
        for curve in curves:
            errors.line(curve, theme.GREY, "Other cases" * (len(curves) > 1), width=1, dash=True)
        errors.line(self.curve, theme.BLUE, f"Error over {_DRAWS} draws")
        errors.dots(np.log10([self.h, error]), PICKED)
        start = {"solver": "moif", "h0": self.h, "start": self.point.tolist(), "view": "step"}
        low, high = self.powers[[0, -1]]
        return Drawing(
            [self._slice(size, estimate), errors],
            f"The true slope is {short(self.slope)}. With h = {short(self.h)} this stencil gives "
            f"{short(estimate)}, and is typically off by {short(error, 2)}.",
            [
                Slider("h", "Step h", np.log10(self.h), short(self.h), low, high, 0.05),
                Button("again", "Draw new noise", self.problem.noise is not None),
            ],
            links={"Start MOIF here in Solve": link("solve", problem=self.problem.name, **start)},
        )

    def _slice(self, size: Size, estimate: float) -> Sketch:
        offsets = np.linspace(-self.reach, self.reach, 241)
        clean, ends = self.along(offsets, None), self.along(np.array([-self.h, self.h]), self.seed)
        labels = [self.problem.outline.variables[0].name, self.objective_labels[0]]
        sketch = Sketch("Along one variable", labels, around(clean, margin=0.13), size)
        sketch.dots(self.along(offsets, self.seed), Mark(theme.GREY, size=3.5), "Measured")
        sketch.line(clean, theme.SKY, "Without noise", width=1.5)
        across = offsets[[0, -1], None]
        tangent = clean[len(clean) // 2] + across * [1, self.slope]
        sketch.line(tangent, INK, "True slope", width=1.2, dash=True)
        sketch.line(ends.mean(axis=0) + across * [1, estimate], theme.ORANGE, "Estimated slope")
        sketch.dots(ends, Mark(theme.ORANGE, size=10, alpha=1))
        return sketch
