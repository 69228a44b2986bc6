"""The small problems whose solutions are common descent directions."""

import numpy as np

from frontlab.arrays import Floats


def linear_descent(jacobian: Floats, lower: Floats, upper: Floats) -> tuple[float, Floats]:
    """θ = min over lower ≤ v ≤ upper of max_i ∇f_i·v, and a v that attains it."""
    from scipy.optimize import linprog

    m, n = jacobian.shape
    result = linprog(
        np.r_[np.zeros(n), 1.0],
        A_ub=np.c_[jacobian, -np.ones(m)],
        b_ub=np.zeros(m),
        bounds=[*zip(lower, upper, strict=True), (None, None)],
    )
    v = result.x[:n] if result.success else np.zeros(n)
    return float((jacobian @ v).max()), v
