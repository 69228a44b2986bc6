"""Races and sweeps: which runs they need, and the links that describe them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from frontlab.engine import Solver
from frontlab.engine.options import STARTS, as_text
from frontlab.engine.record import Setup
from frontlab.errors import FrontlabError
from frontlab.problem import Catalogue, Problem
from frontlab.solvers import check_fit, get_solver
from frontlab.solving import begin
from frontlab.study.model import combinations, setup_label
from frontlab.ui.compare.shelf import option_text

DEFAULT_PROBLEM, DEFAULT_BUDGET = "zdt1@10", 5000
MAX_SEEDS, MAX_VALUES, MAX_CONFIGURATIONS, MAX_RUNS = 100, 16, 64, 500
_SWEEP_KEYS = (("sweep", "values"), ("sweep2", "values2"))
#: The parameters of a sweep's link that are not options of its solver.
_RESERVED = {"problem", "solver", "seeds", "max_evals", "tab", "metric", *sum(_SWEEP_KEYS, ())}
#: Goes before an option that has one of those names, as DFMO's `sweep` has.
_OPTION = "option."


@dataclass(frozen=True)
class Configuration:
    solver: str
    options: dict[str, Any] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return setup_label(self.solver, {k: option_text(v) for k, v in self.options.items()})


@dataclass(frozen=True, eq=False)
class Plan:
    """Configurations × seeds on one problem. A sweep also has the options that it varies."""

    problem: Problem
    configurations: Sequence[Configuration]
    seeds: Sequence[int] = (0,)
    max_evals: int = DEFAULT_BUDGET
    swept: Mapping[str, Sequence[Any]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not self.configurations:
            raise FrontlabError("Add a solver to the race.")
        if len(self.configurations) > MAX_CONFIGURATIONS or self.size > MAX_RUNS:
            raise FrontlabError(
                f"That is {len(self.configurations):,} configurations and {self.size:,} runs; this "
                f"page takes {MAX_CONFIGURATIONS} and {MAX_RUNS}. The Benchmarks tab takes more."
            )
        for each in self.configurations:
            check_fit(get_solver(each.solver)(**each.options), self.problem.outline)

    @property
    def size(self) -> int:
        return len(self.configurations) * len(self.seeds)

    @cached_property
    def setups(self) -> list[list[Setup]]:
        """For each configuration, one for each seed."""
        firsts = [
            begin(self.problem, each.solver, each.options, max_evals=self.max_evals).run.setup
            for each in self.configurations
        ]
        return [[replace(first, seed=seed) for seed in self.seeds] for first in firsts]

    @property
    def labels(self) -> list[str]:
        """For each configuration of a sweep, its values."""
        return [
            ", ".join(f"{name} = {option_text(value)}" for name, value in point.items())
            for point in combinations(self.swept)
        ]

    @property
    def query(self) -> dict[str, str]:
        """A sweep's link."""
        first = self.configurations[0]
        query = {"problem": self.problem.name, "solver": first.solver}
        for (option_key, values_key), name in zip(_SWEEP_KEYS, self.swept, strict=False):
            query |= {option_key: name, values_key: values_text(self.swept[name])}
        fixed = {
            _OPTION * (k in _RESERVED) + k: as_text(value)
            for k, value in first.options.items()
            if k not in self.swept
        }
        return query | {"seeds": seeds_text(self.seeds), "max_evals": str(self.max_evals)} | fixed

    @property
    def idle_options(self) -> list[str]:
        """Why a swept option can make no difference here."""
        declared = get_solver(self.configurations[0].solver).declared()
        reasons = []
        for name in self.swept:
            about = declared[name].metadata
            if _lacks(self.problem, about["needs"]):
                reasons.append(f"{name} only matters on a problem with {about['needs']}.")
            for other, wanted in about["when"].items():
                if not any(seeds[0].options[other] in wanted for seeds in self.setups):
                    values = " or ".join(map(as_text, wanted))
                    reasons.append(f"{name} only matters while {other} is {values}.")
        return reasons


def sweep(
    problem: Problem,
    base: Configuration,
    swept: Mapping[str, Sequence[Any]],
    seeds: Sequence[int],
    max_evals: int,
) -> Plan:
    varied = [replace(base, options=base.options | point) for point in combinations(swept)]
    return Plan(problem, varied, seeds, max_evals, swept)


def plan_of(query: Mapping[str, str], catalogue: Catalogue) -> Plan:
    """The race or the sweep that a link describes."""
    problem = catalogue.get(query.get("problem", DEFAULT_PROBLEM))
    seeds = parse_seeds(query.get("seeds", "1"))
    budget = parse_budget(query.get("max_evals", str(DEFAULT_BUDGET)))
    if "race" in query:
        # An option's value may hold commas, but never before a letter.
        texts = re.split(r",\s*(?=[A-Za-z])", query["race"])
        return Plan(problem, [_configuration(text) for text in texts if text], seeds, budget)
    solver = get_solver(query.get("solver", "moif-front"))
    query = {"sweep": first_option(solver, problem), **query}
    swept: dict[str, Sequence[Any]] = {}
    for option_key, values_key in _SWEEP_KEYS:
        if (name := query.get(option_key)) in swept:
            raise FrontlabError(f"{name} cannot be swept twice.")
        if name is not None:
            swept[name] = parse_values(solver, name, query.get(values_key, ""))
    given = {k.removeprefix(_OPTION): text for k, text in query.items() if k not in _RESERVED}
    fixed = {name: solver.parse(name, text) for name, text in given.items()}
    return sweep(problem, Configuration(solver.key, fixed), swept, seeds, budget)


def _configuration(text: str) -> Configuration:
    name, *settings = text.strip(" ,").split(":")
    solver, pairs = get_solver(name), (setting.partition("=") for setting in settings)
    return Configuration(name, {key: solver.parse(key, value) for key, _, value in pairs})


def parse_values(solver: type[Solver], name: str, text: str) -> list[Any]:
    """Distinct values, numbers in rising order. No text means the suggested ones."""
    if not (words := _words(text)) and name in solver.declared():
        return suggested_values(solver, name)
    parsed = [solver.parse(name, word) for word in words[:1000] or [""]]
    values = list({repr(value): value for value in parsed}.values())
    if len(values) > MAX_VALUES:
        raise FrontlabError(f"A sweep takes at most {MAX_VALUES} values, not {len(values)}.")
    return sorted(values) if are_numbers(values) else values


def first_option(solver: type[Solver], problem: Problem) -> str:
    """The option most worth a sweep: essential before folded, and none that is idle here."""
    declared = solver.declared()
    active = (name for name in declared if not _lacks(problem, declared[name].metadata["needs"]))
    return min(active, key=lambda name: name == "scaling")


def _lacks(problem: Problem, need: str | None) -> bool:
    has = {"constraints": problem.model.constrained, "integers": problem.outline.integer.any()}
    return need is not None and not has[need]


def suggested_values(solver: type[Solver], name: str) -> list[Any]:
    """Every choice, an even spread over a closed range, or else values around the default."""
    option = solver.declared()[name]
    kind, default = option.metadata["kind"], option.default
    if kind in ("choice", "flag", "start"):
        return list({"flag": (False, True), "start": STARTS}.get(kind) or option.objects)
    low, high = getattr(option, "bounds", None) or (None, None)
    if low is not None and high is not None:
        count = 5 if all(option.inclusive_bounds) else 6
        candidates = np.linspace(low, high, count).tolist()
    elif not default:
        candidates = [0.001, 0.01, 0.1, 1] if kind != "integer" else [0, 10, 30, 100]
    elif kind == "integer" or (low or 0) >= 1:
        candidates = [default * factor for factor in (0.25, 0.5, 1, 2, 4)]
    else:
        candidates = [default * factor for factor in (0.01, 0.1, 1, 10)]
    values = set()
    for candidate in candidates:
        try:
            values.add(solver.parse(name, f"{candidate:{'.0f' if kind == 'integer' else '.6g'}}"))
        except FrontlabError:
            continue
    return sorted(values) or [default]


def are_numbers(values: Sequence[Any]) -> bool:
    return all(type(value) in (int, float) for value in values)


def values_text(values: Sequence[Any], separator: str = ",") -> str:
    return separator.join(map(as_text, values))


def parse_seeds(text: str) -> list[int]:
    """One number is a count; several, or one with a comma, are the seeds themselves."""
    words = _words(text)
    if not words or not all(re.fullmatch("[0-9]{1,18}", word) for word in words):
        raise FrontlabError(
            f"Seeds are a count such as 5, or a list such as 3, 4; not {text[:40]!r}."
        )
    numbers = list(dict.fromkeys(map(int, words)))
    is_count = len(words) == 1 and "," not in text
    if not 0 < (numbers[0] if is_count else len(numbers)) <= MAX_SEEDS:
        raise FrontlabError(f"There must be from 1 to {MAX_SEEDS} seeds.")
    return list(range(numbers[0])) if is_count else numbers


def seeds_text(seeds: Sequence[int]) -> str:
    if list(seeds) == list(range(len(seeds))):
        return str(len(seeds))
    return values_text(seeds) + "," * (len(seeds) == 1)


def parse_budget(text: str) -> int:
    try:
        budget = float(re.sub(r"[,_ ](?=\d{3}\b)", "", text.strip()))
    except ValueError:
        budget = 0.0
    if not (1 <= budget < 2**62 and budget.is_integer()):
        raise FrontlabError(f"The budget must be a whole number ≥ 1, not {text[:40]!r}.")
    return int(budget)


def _words(text: str) -> list[str]:
    return re.findall(r"[^\s,;]+", text)
