"""What a lesson can show, by the name that its `show` key gives."""

from frontlab.ui.learn.exhibits.base import Drawing, Exhibit
from frontlab.ui.learn.exhibits.directions import Descent, Lattice
from frontlab.ui.learn.exhibits.points import Dominance, Metrics
from frontlab.ui.learn.exhibits.runs import Runs
from frontlab.ui.learn.exhibits.solved import Steps
from frontlab.ui.learn.exhibits.stencil import Stencil
from frontlab.ui.learn.exhibits.tradeoff import TradeOff
from frontlab.ui.learn.exhibits.weights import Weights

EXHIBITS: dict[str, type[Exhibit]] = {
    "run": Runs,
    "steps": Steps,
    "dominance": Dominance,
    "weights": Weights,
    "descent": Descent,
    "stencil": Stencil,
    "lattice": Lattice,
    "metrics": Metrics,
    "trade-off": TradeOff,
}

__all__ = ["EXHIBITS", "Drawing", "Exhibit", "Steps", "TradeOff"]
