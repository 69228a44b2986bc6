"""All that is known of one evaluation, in words and numbers."""

from collections.abc import Sequence
from html import escape

import numpy as np

from frontlab.arrays import Floats
from frontlab.engine import Run
from frontlab.engine.step import count_text
from frontlab.problem.outline import Constraint, Objective, Variable, label
from frontlab.ui.elements import controls
from frontlab.ui.solve.moment import Moment


def point_name(point: int) -> str:
    return f"point {point + 1:,}"


def descent(run: Run, point: int) -> str:
    """Where the point comes from, as a sentence."""
    chain, step = run.ancestry(point), int(run.log["step"][point])
    if len(chain) == 1:
        return f"Evaluated in step {step:,}, from no earlier point."
    moves = count_text(len(chain) - 1, "move")
    return f"Evaluated in step {step:,}, {moves} from its start, {point_name(chain[0])}."


def point_card(moment: Moment, point: int) -> str:
    run, outline = moment.run, moment.run.outline
    values = run.points(np.array([point]))
    groups = [
        _rows(outline.objectives, values.f[0]),
        _rows(outline.constraints, values.g[0], values.tolerance),
        _rows(outline.variables, values.x[0]),
    ]
    step = int(run.log["step"][point])
    close = '<button class="link" data-action="close" aria-label="Close">✕</button>'
    return (
        f'<div class="point" role="region" aria-label="Chosen point">'
        f"{controls.bar(point_name(point).capitalize(), close)}"
        f'<div class="muted">{_standing(moment, point)} {descent(run, point)}</div>'
        f'<div class="values"><table>{"".join(groups)}</table></div>'
        f"{controls.button('inspect', 'See how it was found', step)}</div>"
    )


def _standing(moment: Moment, point: int) -> str:
    if point >= moment.rows:
        return "Not yet evaluated at this step."
    if moment.run.log["failed"][point]:
        return "The evaluation failed."
    listed = point in moment.listed
    if point in moment.front:
        return "On the front and in the list." if listed else "On the front."
    state = "Dominated" if moment.run.feasible(np.array([point]))[0] else "Infeasible"
    return f"{state}, but in the list." if listed else f"{state}."


def _rows(
    items: Sequence[Variable | Objective | Constraint], values: Floats, limit: float = np.inf
) -> str:
    cells = [
        f'<tr class="broken"><th>{escape(label(item))}</th><td>{value:.6g} (broken)</td></tr>'
        if value > limit
        else f"<tr><th>{escape(label(item))}</th><td>{value:.6g}</td></tr>"
        for item, value in zip(items, values, strict=True)
        if not np.isnan(value)
    ]
    return f"<tbody>{''.join(cells)}</tbody>" if cells else ""
