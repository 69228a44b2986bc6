"""From a front, or any table of alternatives, to one choice.

The functions take one row an option, in the user's own signs, and answer with row indices.
`maximize` is a mask, or the indices of the maximised objectives.
"""

from frontlab.decide.choose import by_targets, by_weights, different, knee, weight_ranges
from frontlab.decide.dominance import beaten_by, nondominated
from frontlab.decide.options import Options
from frontlab.decide.reading import parse_table, read_table
from frontlab.decide.table import Table
from frontlab.decide.tradeoffs import exchange_rates, step

__all__ = [
    "Options",
    "Table",
    "beaten_by",
    "by_targets",
    "by_weights",
    "different",
    "exchange_rates",
    "knee",
    "nondominated",
    "parse_table",
    "read_table",
    "step",
    "weight_ranges",
]
