"""A study in memory: comparisons of solver setups on problems, and the runs that they need."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from itertools import product
from typing import Any

from frontlab.version import __version__


@dataclass(frozen=True)
class Source:
    """How a worker, perhaps on another machine, gets a problem: by name, unless told more."""

    name: str
    recipe: dict[str, Any] | None = None
    #: A file that no recipe can stand for, and a digest that changes when the file does.
    path: str = ""
    settings: dict[str, Any] = field(default_factory=dict)
    digest: str = ""


@dataclass(frozen=True)
class Setup:
    """A solver with its options: one column of a study's tables."""

    label: str
    solver: str
    options: dict[str, Any] = field(default_factory=dict)
    #: Its own seeds, where they are not the comparison's.
    seeds: tuple[int, ...] = ()


@dataclass(frozen=True)
class Task:
    """One run. Whatever its result depends on is in here."""

    problem: Source
    solver: str
    options: dict[str, Any]
    seed: int
    max_evals: int
    max_seconds: float | None
    noise: float

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {"frontlab": __version__}

    @cached_property
    def key(self) -> str:
        """The name of its result: a changed study keeps every run that did not change."""
        return hashlib.sha256(json.dumps(self.to_json(), sort_keys=True).encode()).hexdigest()[:20]


@dataclass(frozen=True)
class Part:
    """One comparison: setups that share a reference front on each of the problems."""

    title: str
    problems: tuple[Source, ...]
    setups: tuple[Setup, ...]
    seeds: tuple[int, ...]
    max_evals: int
    max_seconds: float | None
    noise: float
    #: "front" or "list".
    points: str
    #: Which of a setup's seeds stands for it: "best", "median" or "worst".
    run: str
    metrics: tuple[str, ...]
    #: The data profile counts a problem as solved within this share of the best hypervolume.
    tolerance: float

    def tasks(self, problem: Source) -> list[list[Task]]:
        """For each setup, one task for each seed."""
        limits = (self.max_evals, self.max_seconds, self.noise)
        return [
            [
                Task(problem, setup.solver, setup.options, seed, *limits)
                for seed in setup.seeds or self.seeds
            ]
            for setup in self.setups
        ]

    @property
    def size(self) -> int:
        return len(self.problems) * sum(len(setup.seeds or self.seeds) for setup in self.setups)


@dataclass(frozen=True)
class Subset:
    """A smaller study, cut by rules that favour no solver. None leaves a setting as it is."""

    every: int | None = None
    seeds: int | None = None
    max_evals: int | None = None

    def of(self, part: Part) -> Part:
        return replace(
            part,
            problems=part.problems[:: self.every],
            seeds=part.seeds[: self.seeds],
            setups=tuple(replace(one, seeds=one.seeds[: self.seeds]) for one in part.setups),
            max_evals=min(part.max_evals, self.max_evals or part.max_evals),
        )

    def __str__(self) -> str:
        rules = [
            f"one problem in {self.every}" if (self.every or 1) > 1 else "",
            f"at most {self.seeds} seed{'s' * (self.seeds > 1)}" if self.seeds else "",
            f"at most {self.max_evals:,} evaluations" if self.max_evals else "",
        ]
        return ", ".join(filter(None, rules))


@dataclass(frozen=True)
class Study:
    title: str
    description: str
    parts: tuple[Part, ...]
    #: The file as it was written.
    text: str
    quick: Subset
    #: How this was cut from the file's whole study.
    subset: Subset = Subset()

    def cut(self, subset: Subset) -> "Study":
        return replace(self, parts=tuple(map(subset.of, self.parts)), subset=subset)

    @cached_property
    def tasks(self) -> list[Task]:
        """Each run once, however many comparisons use it."""
        distinct = {
            task.key: task
            for part in self.parts
            for problem in part.problems
            for seeds in part.tasks(problem)
            for task in seeds
        }
        return list(distinct.values())


def combinations(sweep: Mapping[str, Sequence[Any]]) -> list[dict[str, Any]]:
    """Every way to give each swept option one of its values; the last option changes fastest."""
    return [dict(zip(sweep, values, strict=True)) for values in product(*sweep.values())]


def setup_label(name: str, options: Mapping[str, Any]) -> str:
    """Such as "moif-front (c_p=0.5)"."""
    settings = ", ".join(f"{option}={value}" for option, value in options.items())
    return f"{name} ({settings})" if settings else name
