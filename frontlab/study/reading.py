"""A study's TOML file. Everything is checked here, before the first run."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from functools import cache
from math import inf, prod
from pathlib import Path
from typing import Any

from frontlab.engine.record import DEFAULT_BUDGET
from frontlab.errors import FrontlabError, unknown
from frontlab.metrics import METRICS
from frontlab.problem import Catalogue, collection, collection_names
from frontlab.problem.document import Document, check_keys, text_of
from frontlab.solvers import get_solver
from frontlab.study import sources
from frontlab.study.model import Part, Setup, Source, Study, Subset, combinations, setup_label
from frontlab.study.scoring import RUNS
from frontlab.study.shipped import study_names, study_text
from frontlab.text import read_text

Table = dict[str, Any]

MAX_SETUPS, MAX_SEEDS, MAX_COMPARISONS, MAX_NAMED_PROBLEMS = 200, 1000, 50, 1000
MAX_RUNS = 200_000

#: What the top of a file sets for all comparisons, and each of them may set for itself.
_SETTINGS: Table = {
    "problems": [],
    "collections": [],
    "seeds": 1,
    "max_evals": DEFAULT_BUDGET,
    "max_seconds": None,
    "noise": 0,
    "points": "front",
    "run": "median",
    "metrics": ["hypervolume", "purity", "gamma", "delta"],
    "tolerance": 0.1,
}
_FILE_KEYS = ("version", "title", "description", "solvers", "comparisons", "quick", *_SETTINGS)


def load_study(name: str | Path) -> Study:
    """A shipped study, or the one in a file. A file may name problem files, which are run."""
    path = Path(name)
    if name in study_names() or not (path.suffix or path.is_file()):
        return parse_study(study_text(str(name)))
    text = read_text(path)
    with _inside(path.name):
        return parse_study(text, folder=path.parent)


def parse_study(
    text: str, *, catalogue: Catalogue | None = None, folder: Path | None = None
) -> Study:
    """Safe for text from anyone, unless `folder` is given as the place of problem files."""
    document = Document.parse(text)
    data = document.data
    for key in data:
        with document.at(key):
            check_keys({key: None}, _FILE_KEYS)
    find = cache(lambda name: sources.find(name, catalogue or Catalogue(), folder))
    setups = _setups(data.get("solvers", []))
    title = text_of(data, "title") or "Study"
    shared = _SETTINGS | {key: data[key] for key in data.keys() & _SETTINGS}
    tables = _tables(data.get("comparisons", []), "comparisons", MAX_COMPARISONS)
    parts = [] if tables else [_part(title, shared, list(setups.values()), find)]
    for number, table in enumerate(tables, 1):
        with _inside(f"Comparison {number}"):
            parts.append(_comparison(table, shared, setups, find))
    _refuse_repeats([part.title for part in parts], "comparisons", "title")
    if (runs := sum(part.size for part in parts)) > MAX_RUNS:
        raise FrontlabError(f"The study has {runs:,} runs, over the limit of {MAX_RUNS:,}.")
    with document.at("quick"):
        quick = _quick(document.section("quick"), max(len(part.problems) for part in parts))
    return Study(title, text_of(data, "description").strip(), tuple(parts), text, quick)


def _setups(written: Any) -> dict[str, Setup]:
    if isinstance(written, list):
        written = [{"solver": item} if isinstance(item, str) else item for item in written]
    setups: list[Setup] = []
    for number, table in enumerate(_tables(written, "solvers", MAX_SETUPS), 1):
        with _inside(f"Solver {number}"):
            setups += _swept(table, room=MAX_SETUPS - len(setups))
    if not setups:
        raise FrontlabError('The study has no solvers. Add a line like solvers = ["dms", "nsga2"].')
    _refuse_repeats([setup.label for setup in setups], "solvers", "label")
    return {setup.label: setup for setup in setups}


def _swept(table: Table, room: int) -> list[Setup]:
    solver = get_solver(text_of(table, "solver"))
    for key in table.keys() & solver.declared():
        raise FrontlabError(f"{key} is an option, so write options = {{ {key} = … }}.")
    for key in table.keys() & (_SETTINGS.keys() - {"seeds"}):
        raise FrontlabError(f"{key} holds for all solvers, so put it above the first [[solvers]].")
    check_keys(table, ("solver", "label", "options", "sweep", "seeds"))
    options, sweep = _table(table, "options"), _table(table, "sweep")
    for name, values in sweep.items():
        if not isinstance(values, list) or not values:
            raise FrontlabError(f"A sweep needs a list of values, as in {name} = [0.1, 0.5].")
    if prod(map(len, sweep.values())) > room:
        raise FrontlabError(f"The study is over the limit of {MAX_SETUPS} solver setups.")
    name = text_of(table, "label").strip()
    seeds = _seeds(table["seeds"]) if "seeds" in table else ()
    return [
        Setup(
            setup_label(name, values) if name else setup_label(solver.key, options | values),
            solver.key,
            solver(**options | values).values,
            seeds,
        )
        for values in combinations(sweep)
    ]


def _comparison(
    table: Table, shared: Table, setups: dict[str, Setup], find: Callable[[str], Source]
) -> Part:
    check_keys(table, ("title", "solvers", *_SETTINGS))
    if table.keys() & {"problems", "collections"}:
        shared = shared | {"problems": [], "collections": []}
    labels = _among(table, "solvers", "solver label", setups) or list(setups)
    title = text_of(table, "title") or " against ".join(labels)
    return _part(title, shared | table, [setups[label] for label in labels], find)


def _part(title: str, settings: Table, setups: list[Setup], find: Callable[[str], Source]) -> Part:
    limit = settings["max_seconds"]
    return Part(
        title=title,
        problems=_problems(settings, find),
        setups=tuple(setups),
        seeds=_seeds(settings["seeds"]),
        max_evals=_whole(settings["max_evals"], "max_evals"),
        max_seconds=None if limit is None else _number(limit, "max_seconds", inf) or None,
        noise=_number(settings["noise"], "noise", inf),
        points=_one_of(settings, "points", ("front", "list")),
        run=_one_of(settings, "run", RUNS),
        metrics=tuple(_among(settings, "metrics", "metric", METRICS) or _SETTINGS["metrics"]),
        tolerance=_number(settings["tolerance"], "tolerance", 1),
    )


def _problems(settings: Table, find: Callable[[str], Source]) -> tuple[Source, ...]:
    groups = _among(settings, "collections", "collection", collection_names())
    found = {name: Source(name) for group in groups for name in collection(group)}
    names = _names(settings, "problems")
    if len(names) > MAX_NAMED_PROBLEMS:
        raise FrontlabError(f"problems is over the limit of {MAX_NAMED_PROBLEMS} names.")
    for name in names:
        if name in collection_names():
            raise FrontlabError(f'{name!r} is a collection, so write collections = ["{name}"].')
        source = find(name)
        if found.setdefault(source.name, source) != source:
            raise FrontlabError(f"Two different problems are called {source.name!r}. Rename one.")
    if not found:
        raise FrontlabError(
            'There are no problems. Add a line like problems = ["zdt1"] or collections = ["dms"] '
            "above the first [[solvers]]."
        )
    return tuple(found.values())


def _quick(table: Table, problems: int) -> Subset:
    check_keys(table, ("every", "seeds", "max_evals"))
    settings = {"every": -(-problems // 5), "seeds": 1, "max_evals": 2000} | table
    return Subset(**{key: _whole(value, key) for key, value in settings.items()})


def _seeds(written: Any) -> tuple[int, ...]:
    seeds = written if isinstance(written, list) else range(_whole(written, "seeds"))
    if not 0 < len(seeds) <= MAX_SEEDS:
        raise FrontlabError(f"There must be from 1 to {MAX_SEEDS} seeds.")
    return tuple(dict.fromkeys(_whole(seed, "A seed", least=0) for seed in seeds))


def _whole(value: Any, key: str, least: int = 1) -> int:
    if type(value) not in (int, float) or not least <= value < 2**53 or value % 1:
        raise FrontlabError(f"{key} must be a whole number ≥ {least}, not {str(value)[:40]!r}.")
    return int(value)


def _number(value: Any, key: str, below: float) -> float:
    if type(value) not in (int, float) or not 0 <= value < min(below, 2**53):
        limit = f" and < {below}" if below < inf else ""
        raise FrontlabError(f"{key} must be a number ≥ 0{limit}, not {str(value)[:40]!r}.")
    return float(value)


def _one_of(table: Table, key: str, valid: Collection[str]) -> str:
    if (word := text_of(table, key)) not in valid:
        raise unknown(f"value of {key}", word, valid)
    return word


def _names(table: Table, key: str) -> list[str]:
    written = table.get(key, [])
    names = [written] if isinstance(written, str) else written
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise FrontlabError(f'{key} must be a list of names in quotes, as in {key} = ["a", "b"].')
    return list(dict.fromkeys(name.strip() for name in names))


def _among(table: Table, key: str, what: str, valid: Collection[str]) -> list[str]:
    names = _names(table, key)
    for name in names:
        if name not in valid:
            raise unknown(what, name, valid)
    return names


def _table(table: Table, key: str) -> Table:
    if not isinstance(inner := table.get(key, {}), dict):
        raise FrontlabError(f"Write {key} = {{ name = value }}.")
    return inner


def _tables(written: Any, key: str, most: int) -> list[Table]:
    if not isinstance(written, list) or not all(isinstance(item, dict) for item in written):
        raise FrontlabError(f"Start each of the {key} with a line [[{key}]].")
    if len(written) > most:
        raise FrontlabError(f"The study is over the limit of {most} {key}.")
    return written


def _refuse_repeats(names: list[str], what: str, key: str) -> None:
    name, times = Counter(names).most_common(1)[0]
    if times > 1:
        raise FrontlabError(f"Two {what} are called {name[:100]!r}. Give each a {key} of its own.")


@contextmanager
def _inside(place: str) -> Iterator[None]:
    try:
        yield
    except FrontlabError as error:
        raise FrontlabError(f"{place}: {error}") from None
