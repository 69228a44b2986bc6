"""From a front, or any table of alternatives, to one choice."""

from frontlab.decide.dominance import beaten_by, nondominated
from frontlab.decide.options import Options
from frontlab.decide.reading import parse_table, read_table
from frontlab.decide.table import Table

__all__ = ["Options", "Table", "beaten_by", "nondominated", "parse_table", "read_table"]
