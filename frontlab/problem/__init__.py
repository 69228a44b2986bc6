"""Problems: the class, the formula language, files, variants and the library."""

from frontlab.problem.catalogue import Catalogue, Entry
from frontlab.problem.collections import collection, collection_names
from frontlab.problem.library import problem_names
from frontlab.problem.names import full_name
from frontlab.problem.problem import Parameter, Problem
from frontlab.problem.regions import narrowed
from frontlab.problem.sources import as_problem, from_text, get_problem, rebuild

__all__ = [
    "Catalogue",
    "Entry",
    "Parameter",
    "Problem",
    "as_problem",
    "collection",
    "collection_names",
    "from_text",
    "full_name",
    "get_problem",
    "narrowed",
    "problem_names",
    "rebuild",
]
