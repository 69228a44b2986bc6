"""Where one can go from a point: down the gradients, or along the integer lattice."""

from functools import cached_property
from itertools import product
from math import gcd
from typing import Any

import numpy as np

from frontlab.arrays import Floats, Mask
from frontlab.decide import nondominated, words
from frontlab.solvers.parts.subproblems import steepest_descent
from frontlab.solving import solve
from frontlab.ui import theme
from frontlab.ui.learn.exhibits.base import (
    FAINT,
    FOUND,
    PICKED,
    Button,
    Drawing,
    OnProblem,
    Slider,
    numbers_in,
    pair,
    short,
    true_front,
)
from frontlab.ui.learn.settings import Settings
from frontlab.ui.learn.sketch import INK, Size, Sketch, around, bounds_of
from frontlab.ui.links import link
from frontlab.ui.solve.plane import CONTOUR_COLORS
from frontlab.ui.theme import Mark

_STATIONARY, _SAMPLE = 1e-6, 600
_RADIUS, _LONGEST_ARROW = 62, 104  # pixels
_DESCENT: dict[str, Any] = {"solver": "steepest-descent", "max_evals": 1000, "scaling": "none"}
#: The squared lengths at which new primitive directions appear.
_SQUARES = (1, 2, 5, 10, 13)
_MOST_LATTICE_POINTS = 2500


def _widened(size: Size, factor: float) -> Size:
    return round(factor * size[0]), size[1]


class _AtPoint(OnProblem):
    height = 400

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.require_plain(settings)
        usual = self.problem.typical_point().tolist()
        self.place(settings.points("point", bounds_of(self.problem), usual)[0])

    def place(self, point: Floats) -> None:
        self.point = np.where(self.problem.integer, np.rint(point), point)

    def on_move(self, _: str, value: str) -> None:
        if value:
            self.place(numbers_in(value, self.problem.lower, self.problem.upper).round(3))

    def values(self, points: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return self.problem.model.batch(np.atleast_2d(points))[0]


class Descent(_AtPoint):
    hint = "Drag the point, or click where it should go."
    measures = {"theta": "θ", "cone": "Width of the cone, in degrees"}

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        settings.require("problem", not self.problem.integer.any(), "It needs real variables.")

    def place(self, point: Floats) -> None:
        super().place(point)
        self.path = self.point[None]
        with np.errstate(all="ignore"):
            self.gradients = np.nan_to_num(
                self.problem.model.jacobian(self.point)[0], False, 0, 0, 0
            )
        self.theta, self.direction = steepest_descent(
            self.gradients, *(bounds_of(self.problem) - self.point)
        )

    def on_descend(self, *_: str) -> None:
        run = solve(self.problem, start=[self.point.tolist()], **_DESCENT)
        for end in run.list.ids:
            self.place(run.log["x"][end])
            self.path = run.log["x"][run.ancestry(end)]

    def measure(self, name: str) -> float:
        return self.theta if name == "theta" else float(np.degrees(self._cone()[1]))

    def _cone(self) -> tuple[float, float]:
        """The angle at the middle of the common descent directions, and their width."""
        first, second = np.arctan2(-self.gradients[:, 1], -self.gradients[:, 0])
        turn = (second - first + np.pi) % (2 * np.pi) - np.pi
        return first + turn / 2, (np.pi - abs(turn)) * self.gradients.any(axis=1).all()

    def draw(self, size: Size) -> Drawing:
        plane = self.decision_space(_widened(size, 1.2), equal=True)
        plane.tap = "move"
        for gradient, name, color in zip(self.gradients, self.names, CONTOUR_COLORS, strict=False):
            half = np.arctan2(-gradient[1], -gradient[0]), np.pi * gradient.any()
            plane.area(self._sector(plane, *half, _RADIUS), color, f"Lowers {name}", alpha=0.25)
        plane.area(self._sector(plane, *self._cone(), _RADIUS), theme.GREEN, "Lowers both", 0.55)
        plane.line(self.path, theme.ORANGE)
        self._arrows(plane)
        plane.handle(self.point, "x", "The point x", theme.ORANGE)
        # The shaded halves already say which colour is which objective.
        plane.legend = {key: mark for key, mark in plane.legend.items() if "Contours" not in key}

        path = self.values(self.path)
        best = self._sample[nondominated(self._sample)]
        box = around(true_front(self.problem), best, np.median(self._sample, axis=0), path)
        image = self.objective_space(_widened(size, 0.8), box)
        image.dots(self._sample, FAINT)
        image.shadow(path[-1:], theme.GREEN, sense=-1)
        image.line(path, theme.ORANGE)
        image.dots(path[-1], PICKED)
        start = link("solve", problem=self.problem.name, **_DESCENT, start=self.path[0].tolist())
        return Drawing(
            [plane, image],
            self._remark(),
            [Button("descend", "Descend from here", self.theta < -_STATIONARY)],
            links={"Step through the descent in Solve": f"{start}&view=step"},
        )

    @cached_property
    def _sample(self) -> Floats:
        """The objectives of designs from all over the box."""
        lower, upper = bounds_of(self.problem)
        values = self.values(np.random.default_rng(0).uniform(lower, upper, (_SAMPLE, 2)))
        return np.asarray(values[np.isfinite(values).all(axis=1)])

    def _sector(self, plane: Sketch, middle: float, width: float, radius: float) -> Floats:
        angles = middle + np.linspace(-width / 2, width / 2, 30)
        rim = radius * plane.pixel * np.column_stack([np.cos(angles), np.sin(angles)])
        return np.vstack([self.point, self.point + rim])

    def _arrows(self, plane: Sketch) -> None:
        """All on one scale, so that v is seen to end on the line between the gradients' tips."""
        longest = max(np.linalg.norm(self.gradients, axis=1).max(), 1e-300)
        scale = _LONGEST_ARROW * plane.pixel / longest
        tips = self.point - scale * self.gradients
        plane.line(tips, theme.GREY, width=1, dash=True)
        for tip, name, color in zip(tips, self.names, CONTOUR_COLORS, strict=False):
            plane.arrow(self.point, tip, color, f"−∇{name}")
        tip = self.point + scale * self.direction
        plane.arrow(self.point, tip, INK, key="Steepest common direction v")

    def _remark(self) -> str:
        width, here = self.measure("cone"), f"At x = {pair(self.point)}"
        if self.theta < -_STATIONARY:
            return (
                f"{here} the cone of directions that lower both objectives is {width:.0f}° wide, "
                f"and θ = {short(self.theta)}."
            )
        why = "the gradients oppose each other"
        if np.linalg.norm(self.gradients, axis=1).min() < 1e-2:
            why = "one gradient all but vanishes"
        elif width > 2:
            why = "every direction that lowers both objectives leaves the box"
        return f"{here} {why}, so θ = 0: the point is Pareto-stationary."


class Lattice(_AtPoint):
    hint = "Drag the point, and let the directions grow."
    measures = {"directions": "Primitive directions", "useful": "Steps that x does not dominate"}

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        count = (self.problem.upper - self.problem.lower + 1).prod()
        settings.require(
            "problem",
            self.problem.integer.all() and count <= _MOST_LATTICE_POINTS,
            f"It needs two integer variables with at most {_MOST_LATTICE_POINTS:,} combinations.",
        )
        length = settings.number("length", 1, 1, 4)
        self.level = int(np.searchsorted(_SQUARES, length**2, "right")) - 1

    def on_length(self, _: str, value: str) -> None:
        self.level = int(numbers_in(value, 0, len(_SQUARES) - 1))

    def directions(self) -> Floats:
        steps = product(range(-3, 4), repeat=2)
        longest = _SQUARES[self.level]
        return np.array([(a, b) for a, b in steps if gcd(a, b) == 1 and a * a + b * b <= longest])

    def neighbours(self) -> tuple[Floats, Mask]:
        """One step along each direction, within the box, and which beat x in some objective."""
        points = self.point + self.directions()
        points = points[((points >= self.problem.lower) & (points <= self.problem.upper)).all(1)]
        return points, np.asarray((self.values(points) < self.values(self.point)).any(axis=1))

    def measure(self, name: str) -> float:
        return len(self.directions()) if name == "directions" else int(self.neighbours()[1].sum())

    def draw(self, size: Size) -> Drawing:
        ranges = (np.arange(low, high + 1) for low, high in bounds_of(self.problem).T)
        grid = np.array(list(product(*ranges)))
        optimal = grid[nondominated(np.nan_to_num(self.values(grid), nan=1e300))]
        points, useful = self.neighbours()
        plane = self.decision_space(_widened(size, 1.2), contours=False, equal=True)
        plane.tap = "move"
        plane.dots(grid, FAINT)
        plane.dots(optimal, Mark(theme.BLUE, size=8), "Pareto-optimal")
        for point in points[~useful]:
            plane.arrow(self.point, point, theme.GREY, key="No better than x")
        for point in points[useful]:
            plane.arrow(self.point, point, theme.GREEN, key="Better in some objective")
        plane.handle(self.point, "x", "The point x", theme.ORANGE, step=1)

        own, others, front = (self.values(each) for each in (self.point, points, optimal))
        image = self.objective_space(_widened(size, 0.8), around(own, others, front))
        image.shadow(own, theme.ORANGE, "Dominated by x")
        image.dots(front, FOUND)
        image.dots(others[~useful], Mark(theme.GREY))
        image.dots(others[useful], Mark(theme.GREEN, size=13, hollow=True))
        image.dots(own, PICKED)
        length = f"{_SQUARES[self.level] ** 0.5:.2g}"
        start = link(
            "solve", problem=self.problem.name, solver="dfmoint", start=self.point.tolist()
        )
        return Drawing(
            [plane, image],
            self._remark(points[useful] - self.point),
            [Slider("length", "Longest direction", self.level, length, 0, len(_SQUARES) - 1, 1)],
            links={"Start from here in Solve": f"{start}&view=step"},
        )

    def _remark(self, useful: Floats) -> str:
        opening, count = f"From x = {pair(self.point)},", len(self.directions())
        verb = "leads" if len(useful) < 2 else "lead"
        which = f": {words.listed([pair(step) for step in useful])}" if 0 < len(useful) < 4 else ""
        return (
            f"{opening} {len(useful) or 'none'} of the {count} directions {verb} to a point that "
            f"is better in some objective{which}."
        )
