"""One choice from the front of a real run: by the knee, by weights or by a limit."""

from functools import cached_property

import numpy as np

from frontlab.arrays import Floats
from frontlab.decide.choose import Chooser
from frontlab.decide.tradeoffs import rates_on
from frontlab.errors import FrontlabError
from frontlab.ui import theme
from frontlab.ui.learn.exhibits.base import (
    FOUND,
    PICKED,
    Drawing,
    Slider,
    Switch,
    numbers_in,
    short,
)
from frontlab.ui.learn.exhibits.solved import Solved
from frontlab.ui.learn.settings import Settings
from frontlab.ui.learn.sketch import Size, Sketch, around

RULES = {"knee": "Knee", "weights": "Weights", "limit": "Limit"}


class TradeOff(Solved):
    hint = "Choose a rule, and move its slider."
    panes, height = 1, 380

    def read(self, settings: Settings) -> None:
        self.require_plain(settings, plane=False)
        self.rule = settings.choice("rule", RULES, "knee")
        self.weight = settings.number("weight", 0.5, 0, 1)
        #: The most of the first objective, from 0 at the front's best to 1 at its worst.
        self.limit = settings.number("limit", 0.5, 0, 1)
        self.measures = {
            "paid": f"Share of the range of {self.names[0]} paid",
            "gained": f"Share of the range of {self.names[1]} gained",
        }

    @cached_property
    def f(self) -> Floats:
        if len(front := self.run.front) < 2:
            raise FrontlabError(f"The run finds no trade-off. {self.run.stop_reason}")
        return front.f

    @cached_property
    def _chooser(self) -> Chooser:
        return Chooser(self.f)

    def on_rule(self, rule: str, _: str) -> None:
        self.rule = rule if rule in RULES else self.rule

    def on_weight(self, _: str, value: str) -> None:
        self.weight = float(numbers_in(value, 0, 1))

    def on_limit(self, _: str, value: str) -> None:
        self.limit = float(numbers_in(value, 0, 1))

    def chosen(self) -> int:
        if self.rule == "weights":
            return self._chooser.by_weights([self.weight, 1 - self.weight])
        if self.rule == "limit":
            return self._chooser.by_targets([self._ceiling, np.nan])
        return self._chooser.knee()

    @property
    def _ceiling(self) -> float:
        return float(self._chooser.best[0] + self.limit * self._chooser.span[0])

    def measure(self, name: str) -> float:
        z = (self.f[self.chosen()] - self._chooser.best) / self._chooser.span
        return float(z[0] if name == "paid" else 1 - z[1])

    def draw(self, size: Size) -> Drawing:
        sketch, point = self.objective_space(size, around(self.f)), self.f[self.chosen()]
        controls: list[Switch | Slider] = [Switch("rule", "Rule", self.rule, RULES)]
        if self.rule == "knee":
            sketch.line(self.f[[0, -1]], theme.GREY, "From end to end", width=1.2, dash=True)
        elif self.rule == "weights":
            ideal = self._chooser.best
            sketch.line([ideal, point], theme.GREY, "From the ideal point", width=1.2, dash=True)
            name = f"Weight on {self.names[0]}"
            controls.append(Slider("weight", name, self.weight, f"{self.weight:.2f}"))
        else:
            self._shade_beyond_limit(sketch)
            name = f"Limit on {self.names[0]}"
            controls.append(Slider("limit", name, self.limit, self._amount(0, self._ceiling)))
        sketch.dots(self.f, FOUND, "Front found")
        sketch.dots(point, PICKED, "Chosen")
        return Drawing([sketch], self._remark(), controls)

    def _shade_beyond_limit(self, sketch: Sketch) -> None:
        sketch.shadow(np.array([[self._ceiling, sketch.box[0, 1]]]), theme.RED, "Over the limit")

    def _amount(self, objective: int, value: float) -> str:
        return f"{short(value)} {self.problem.outline.objectives[objective].unit}".strip()

    def _remark(self) -> str:
        row, (first, second) = self.chosen(), self.names
        said = (
            f"The choice has {first} {self._amount(0, self.f[row, 0])} and "
            f"{second} {self._amount(1, self.f[row, 1])}."
        )
        for rate in rates_on(self._chooser, row):
            if rate.gain == 1:
                gain = float(f"{min(rate.reach, self._chooser.span[1] / 50):.1g}")
                said += (
                    f" From here, {self._amount(1, gain)} less {second} takes about "
                    f"{self._amount(0, float(f'{gain * rate.price:.2g}'))} more {first}."
                )
        return said.replace("_", " ")
