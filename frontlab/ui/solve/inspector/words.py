"""The inspector's text: the caption, the pseudocode, the trials and the legends."""

from collections import Counter
from collections.abc import Iterable
from html import escape

from frontlab.engine import Solver, StepReport
from frontlab.ui.elements import controls
from frontlab.ui.solve.inspector.pictures import MARKS
from frontlab.ui.theme import Mark

_MOST_CHIPS = 120


def caption(method: type[Solver], step: StepReport) -> str:
    head, _, rest = escape(method.explain(step)).partition(":")
    return f'<div class="caption"><b>{head}:</b>{rest}</div>'


def pseudocode(method: type[Solver], step: StepReport) -> str:
    current = method.move(step.move).line
    lines = "".join(
        f'<li style="--depth: {len(line) - len(line.lstrip())}" '
        f"{'aria-current=step' * (number == current)}>{escape(line.strip())}</li>"
        for number, line in enumerate(method.pseudocode, 1)
    )
    if not lines:
        return '<div class="muted">This solver has no pseudocode here.</div>'
    heading = controls.bar(method.title or method.key)
    return f'{heading}<ol class="code" aria-label="Pseudocode">{lines}</ol>'


def trials(step: StepReport, verdicts: list[str], picked: int | None, judgement: str) -> str:
    counts = ", ".join(f"{count:,} {verdict}" for verdict, count in Counter(verdicts).items())
    summary = f"Trials: {counts}. Click one, or any point, for its story."
    summary = summary if verdicts else "This step tried no point."
    chips = [
        f'<button class="chip" data-action="pick" value="{point}" '
        f'aria-label="Trial {number}, {verdict}" aria-pressed="{str(point == picked).lower()}">'
        f"{controls.swatch(MARKS[verdict])}{number}</button>"
        for number, (point, verdict) in enumerate(
            zip(step.trials[:_MOST_CHIPS], verdicts, strict=False), 1
        )
    ]
    if len(verdicts) > _MOST_CHIPS:
        chips.append(f'<span class="muted">and {len(verdicts) - _MOST_CHIPS:,} more</span>')
    text = f"<div>{escape(judgement)}</div>" if judgement else f'<div class="muted">{summary}</div>'
    return f'<div class="trials">{text}<div class="chips">{"".join(chips)}</div></div>'


def legend(entries: Iterable[tuple[str, Mark]]) -> str:
    keys = [
        f'<span class="key">{controls.swatch(mark)}{escape(name)}</span>' for name, mark in entries
    ]
    return f'<div class="legend">{"".join(keys)}</div>'


def jumps(targets: dict[str, int | None]) -> str:
    return "".join(
        controls.button(
            "jump",
            f"Next {event}",
            step,
            enabled=step is not None,
            hint="There is none later in this run." if step is None else f"Step {step:,}",
        )
        for event, step in targets.items()
    )
