"""From a problem's name in a study to a `Source`, and from that to the problem in a worker."""

import hashlib
from pathlib import Path

from frontlab.errors import FrontlabError
from frontlab.problem import Catalogue, Problem, get_problem, rebuild
from frontlab.problem.names import split_name
from frontlab.problem.sources import SUFFIXES
from frontlab.study.model import Source


def find(name: str, catalogue: Catalogue, folder: Path | None) -> Source:
    """Files are looked for in `folder`. Without one, no name leads to a file."""
    base, settings = split_name(name.strip(), lambda _: False)
    if Path(base).suffix.lower() not in SUFFIXES:
        return _portable(catalogue.get(name))
    if folder is None:
        raise FrontlabError(
            f"{name[:100]!r} is a file, and only the command line reads those. "
            "Name a problem of the library or the workspace."
        )
    path = (folder / base).absolute()
    problem = get_problem(path, **settings)
    if problem.recipe is not None:
        return _portable(problem)
    digest = hashlib.sha256(path.read_bytes()).hexdigest()
    return Source(problem.name, path=str(path), settings=settings, digest=digest)


def build(source: Source, noise: float) -> Problem:
    noisy = {"noise": noise} if noise else {}
    if source.path:
        return get_problem(source.path, **source.settings | noisy)
    if source.recipe:
        return rebuild(source.recipe | {"settings": source.recipe["settings"] | noisy})
    return Catalogue().get(source.name, **noisy)


def _portable(problem: Problem) -> Source:
    if problem.recipe is None:
        raise FrontlabError(
            f"{problem.name} runs a program of its own. Name its file, and use frontlab bench."
        )
    return Source(problem.name, None if "library" in problem.recipe else problem.recipe)
