"""Sequences ε_0, ε_1, … for tolerances and penalty parameters."""

SCHEDULES = ("geometric", "harmonic", "constant")
# Keeps 1/ε finite however long a run goes on.
SMALLEST_SHARE = 1e-100


def shrinkage(schedule: str, k: int, rate: float, power: float) -> float:
    """ε_k / ε_0."""
    if schedule == "geometric":
        return max(rate**k, SMALLEST_SHARE)
    if schedule == "harmonic":
        return max(float((k + 1) ** -power), SMALLEST_SHARE)
    return 1.0
