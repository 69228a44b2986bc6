"""Why a run ended, in words."""

import numpy as np

from frontlab.engine.record import Status
from frontlab.engine.run import Run
from frontlab.engine.step import count_text


def budget_spent(run: Run) -> str:
    budget = count_text(run.max_evals, "evaluation")
    if run.evaluations < run.max_evals:
        return f"The budget of {budget} has too little left for another Jacobian."
    return f"The budget of {budget} is spent."


def conclude(run: Run, status: Status, reason: str) -> None:
    """Record the end, adding what explains an empty front and what failed."""
    failures, first = run.failures, run.first_failure
    if failures and failures == len(run.log):
        status = "failed" if status in ("budget", "converged", "failed") else status
        reason += f" Every evaluation failed ({failures:,} in all). The first failure: {first}"
    else:
        if len(run.log) and not run.feasible().any():
            broken = run.least_violating(1).broken[0]
            more = f" and {len(broken) - 5} more" if len(broken) > 5 else ""
            reason += (
                " No feasible point was found, so the front is empty. "
                f"The least violating point breaks {', '.join(broken[:5])}{more}."
            )
        if failures:
            reason += f" {count_text(failures, 'evaluation')} failed. The first failure: {first}"
        elif first and np.isnan(run.record["jacobians"]["f"]).any():
            reason += f" Some derivatives could not be computed. The first failure: {first}"
    run.record.progress.status, run.record.progress.stop_reason = status, reason.strip()
