"""Named sets of problems: those that the papers' benchmarks use."""

from collections.abc import Callable, Iterable

from frontlab.errors import unknown
from frontlab.problem import library

_UF = [f"uf{number}" for number in range(1, 11)]
_WFG = " ".join(f"wfg{number}" for number in range(1, 10))
_LINKED = " ".join(f"l{level}zdt{number}" for level in (2, 3) for number in (1, 2, 3, 4, 6))

# The families that leave each problem a feasible point, as in the DMulti-MADS benchmark.
_FEASIBLE_FAMILIES = {
    "123456": f"kursawe-dms l1zdt4 lovison5 lovison6 mop2 mop4 oka2 qv1 sk2 {_WFG} zdt4 zlt1",
    "134": f"dtlz1 dtlz2 dtlz3 dtlz4 dtlz6 dtlz7 fes1 fes2 fes3 i1 i2 i3 i4 i5 {_LINKED} "
    "zdt1 zdt2 zdt3 zdt6",
    "13456": "tkly1",
    "1256": "cl1",
    "4": "dpam1",
}


def _folder(folder: str) -> list[str]:
    return [name for name in library.problem_names() if library.folder_of(name) == folder]


def _sized(names: Iterable[str], sizes: Iterable[int]) -> list[str]:
    return [f"{name}@{size}" for name in names for size in sizes]


def _dms_constrained() -> list[str]:
    return sorted(
        f"{name}-c{family}"
        for families, names in _FEASIBLE_FAMILIES.items()
        for name in names.split()
        for family in families
    )


def _front_alamo() -> list[str]:
    sizes = (2, 5, 10, 20, 30, 40, 50, 100, 200)
    return [
        *("lap1", "m-osy", "mop1", "mop3"),
        *_sized(["lap2", "zdt1", "zdt2", "mop2"], sizes),
        *_sized([f"uf{number}" for number in (1, 2, 3, 7, 8, 9, 10)], sizes[1:]),
    ]


_COLLECTIONS: dict[str, Callable[[], list[str]]] = {
    "dms": lambda: _folder("dms"),
    "dms-constrained": _dms_constrained,
    "uf-sizes": lambda: _sized(_UF, range(5, 51, 5)),
    "uf-integer": lambda: _sized([f"{name}-int" for name in _UF], range(10, 31, 5)),
    "uf-integer-constrained": lambda: _sized(
        [f"{name}-int-c{family}" for name in _UF for family in range(1, 7)], range(10, 31, 5)
    ),
    "front-alamo": _front_alamo,
    "engineering": lambda: _folder("engineering"),
}


def collection_names() -> list[str]:
    return list(_COLLECTIONS)


def collection(name: str) -> list[str]:
    """The full names of a collection's problems."""
    if name not in _COLLECTIONS:
        raise unknown("collection", name, _COLLECTIONS)
    return _COLLECTIONS[name]()
