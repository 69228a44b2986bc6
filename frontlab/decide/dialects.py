"""What the column names of known programs say about a table."""

import re
from collections.abc import Sequence

from frontlab.decide.header import as_text
from frontlab.decide.numerals import Cell
from frontlab.decide.options import Role

# frontlab's default names; those of pymoo, PlatEMO and jMetal scripts differ only in spelling.
_NUMBERED: dict[Role, str] = {
    "objective": r"(f|obj|objective)[ _]?\d+",
    "variable": r"(x|var|dec)[ _]?(\d+|\[\d+\])",
    "constraint": r"(g|con)[ _]?\d+",
}
_OPTUNA: dict[Role, str] = {
    "objective": r"value|values[_ ].+|objective \d+",
    "variable": r"params_.+|param .+",
}
_SUMMARY = re.compile(r"((grand|sub) ?)?totals?:?|sum:?|summe|gesamt|average:?", re.IGNORECASE)


def is_optuna(headings: Sequence[str]) -> bool:
    lowered = [heading.lower() for heading in headings]
    has_values = any(re.fullmatch(_OPTUNA["objective"], heading) for heading in lowered)
    return has_values and "number" in lowered and "state" in lowered


def roles(headings: Sequence[str]) -> list[Role]:
    patterns = _OPTUNA if is_optuna(headings) else _NUMBERED
    return [
        next((role for role, form in patterns.items() if re.fullmatch(form, h, re.I)), "shown")
        for h in headings
    ]


def unfit_rows(headings: Sequence[str], cells: Sequence[Sequence[Cell]]) -> dict[int, str]:
    """The rows that are no options, whichever columns are compared, each with the reason."""
    count = len(cells[0])
    unfit = {
        row: "it sums up the other rows"
        for row in range(max(count - 3, 1), count)
        if _SUMMARY.fullmatch(as_text(cells[0][row]))
    }
    if is_optuna(headings):
        by_name = {heading.lower(): column for heading, column in zip(headings, cells, strict=True)}
        for row, values in enumerate(by_name.get("system_attrs_constraints", ())):
            numbers = re.findall(r"-?\d+\.?\d*(?:e[+-]?\d+)?", as_text(values))
            if any(float(number) > 0 for number in numbers):
                unfit[row] = "the trial breaks a constraint"
        for row, state in enumerate(by_name["state"]):
            if not as_text(state).upper().endswith("COMPLETE"):
                unfit[row] = f"the trial's state is {as_text(state)[:20] or 'missing'}"
    return unfit
