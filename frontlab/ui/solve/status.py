"""The status line: how far a run is, and what has just happened, in words."""

from html import escape

from frontlab.engine.step import count_text
from frontlab.ui.elements import controls
from frontlab.ui.solve.driver import Driver
from frontlab.ui.solve.moment import Moment, method_of
from frontlab.ui.solve.point_card import point_name

_TROUBLE = ("crashed", "failed", "error")


def status(driver: Driver, moment: Moment | None, explain: bool) -> str:
    """With `explain`, a run that stands at a step is described by that step's caption."""
    headline, share = "Ready", 0.0
    if moment is not None:
        spent = count_text(moment.evaluations, "evaluation")
        headline = f"{spent} · {count_text(len(moment.front), 'point')}"
        share = 100 * moment.evaluations / moment.run.max_evals
    elif driver.watch is not None:
        headline = "Starting" if driver.watch.active else "Not started"
    text, is_trouble = _news(driver, moment, explain)
    tone = 'class="broken" role="alert"' if is_trouble else 'class="muted"'
    if moment is not None and not (driver.phase == "ended" and moment.is_latest):
        # Kept to one line, or the plots would jump with the length of each caption.
        tone = f'class="muted detail" title="{escape(text)}"'
    return (
        f'<div class="status"><b>{headline}</b>'
        f"<span {tone}>{escape(text)}{_least_violating(driver, moment)}</span></div>"
        f'<div class="progress" role="progressbar" aria-label="Budget spent" '
        f'aria-valuenow="{share:.0f}"><div style="width: {share:.1f}%"></div></div>'
    )


def _news(driver: Driver, moment: Moment | None, explain: bool) -> tuple[str, bool]:
    watch, phase = driver.watch, driver.phase
    if watch is None:
        return "Run starts the solver. Step takes it one iteration at a time.", False
    if watch.place:
        return f"Waiting for a free worker: number {watch.place} in the queue.", False
    if phase == "stopping":
        return (moment and moment.run.stop_reason) or "Stopping…", False
    if moment is None:
        return watch.error or "A worker is picking it up…", bool(watch.error)
    run = moment.run
    if phase == "waiting":
        return "Catching up with the stored evaluations…", False
    if moment.step >= 0 and (phase == "paused" or not moment.is_latest):
        state = "Paused." if moment.is_latest else "Looking back."
        return f"{state} {method_of(run).explain(run.step(moment.step)) * explain}", False
    if phase != "ended":
        failed = run.first_failure and f" Some evaluations fail. The first: {run.first_failure}"
        return f"{phase.capitalize()}, with a budget of {run.max_evals:,}.{failed}", False
    error = "" if watch.error in run.stop_reason else watch.error
    text = " ".join(filter(None, [error, run.stop_reason, *run.notes]))
    return text, bool(error) or run.status in _TROUBLE or not len(moment.front)


def _least_violating(driver: Driver, moment: Moment | None) -> str:
    if moment is None or driver.phase != "ended" or not moment.is_latest or len(moment.front):
        return ""
    points = moment.run.least_violating(3)
    offers = "".join(
        controls.button("pick", point_name(point), point, hint=f"Breaks {', '.join(broken[:8])}")
        for point, broken in zip(points.ids, points.broken, strict=True)
    )
    return offers and f" Closest to feasible:{offers}"
