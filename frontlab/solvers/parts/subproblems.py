"""The small problems whose solutions are descent directions.

The bounds are on the step v, so lower ≤ 0 ≤ upper. One and two gradients have exact formulas.
More go to daqp, rescaled because its tolerances are absolute, and its answer counts only if the
dual confirms it.
"""

import daqp
import numpy as np

from frontlab.arrays import Floats
from frontlab.solvers.parts.two_gradients import linear_pair, quadratic_pair, vertex

# daqp's time grows with the cube of n. Beyond this, linprog is faster.
_DAQP_VARIABLES = 120
# The duality gap that is accepted, as a share of the most that the flattest objective can fall.
_GAP = 1e-8
# How many times steeper than the flattest a gradient may be.
_STEEPEST = 1e7
_NO_BOUND = 1e30


def linear_descent(jacobian: Floats, lower: Floats, upper: Floats) -> tuple[float, Floats]:
    """θ = min over a finite box of max_i ∇f_i·v, and a v that attains it."""
    if len(jacobian) == 1:
        v = vertex(jacobian[0], lower, upper)
    elif len(jacobian) == 2:
        a, b = _tamed(jacobian, upper - lower)
        v = linear_pair(a, b, lower, upper)
    else:
        v = _linear_many(_tamed(jacobian, upper - lower), lower, upper)
    return _if_descent(max((jacobian @ v).tolist()), v)


def steepest_descent(jacobian: Floats, lower: Floats, upper: Floats) -> tuple[float, Floats]:
    """θ = min over the box of max_i ∇f_i·v + ½‖v‖², and the v that attains it."""
    if len(jacobian) == 1:
        v = _clip(-jacobian[0], lower, upper)
    elif len(jacobian) == 2:
        a, b = _tamed(jacobian, np.minimum(upper - lower, 1.0))
        v = quadratic_pair(a, b, lower, upper)
    else:
        v = _quadratic_many(_tamed(jacobian, np.minimum(upper - lower, 1.0)), lower, upper)
    return _if_descent(_quadratic_value(jacobian, v), v)


def quadratic_step(
    gradient: Floats,
    rows: Floats,
    limits: Floats,
    lower: Floats,
    upper: Floats,
    hessian: Floats | None = None,
) -> tuple[Floats, Floats] | None:
    """The v in the box that minimises gradient·v + ½vᵀHv with rows·v ≤ limits, for SQP.

    H is positive definite, by default the identity. Gives v and the rows' multipliers, or None
    if the constraints contradict each other.
    """
    n = len(gradient)
    hessian = np.eye(n) if hessian is None else hessian
    if not len(rows) and np.count_nonzero(hessian) == n:
        return _clip(-gradient / hessian.diagonal(), lower, upper), np.zeros(0)
    norms = np.abs(rows).max(axis=1)
    if (limits[norms == 0] < 0).any():
        return None
    norms[norms == 0] = 1.0
    size = hessian.diagonal().max()
    # With a gradient far longer than the box, rounding alone exceeds a fixed tolerance.
    tolerance = max(1e-11, 1e-14 * np.abs(gradient).max() / size)
    v, _, status, info = daqp.solve(
        hessian / size,
        gradient / size,
        np.ascontiguousarray(rows / norms[:, None]),
        np.minimum(np.concatenate([upper, limits / norms]), _NO_BOUND),
        np.concatenate([np.maximum(lower, -_NO_BOUND), np.full(len(rows), -_NO_BOUND)]),
        primal_tol=tolerance,
    )
    if status < 1 or not np.isfinite(v).all():
        return None
    return _clip(v, lower, upper), np.maximum(info["lam"][n:], 0.0) * size / norms


def _tamed(jacobian: Floats, width: Floats) -> Floats:
    """Shorten gradients so steep that rounding in their slope would drown the others' slopes.

    The same directions descend as before, and the best of them hardly changes.
    """
    reach = (np.abs(jacobian) @ width).tolist()
    if 0 < (most := _STEEPEST * min(reach)) < max(reach):
        return jacobian * np.minimum(most / np.array(reach), 1.0)[:, None]
    return jacobian


def _if_descent(theta: float, v: Floats) -> tuple[float, Floats]:
    return (theta, v) if -np.inf < theta < 0 else (0.0, np.zeros(len(v)))


def _clip(v: Floats, lower: Floats, upper: Floats) -> Floats:
    return np.minimum(np.maximum(v, lower), upper)


def _quadratic_value(jacobian: Floats, v: Floats) -> float:
    return float(max((jacobian @ v).tolist()) + v @ v / 2)


def _linear_many(jacobian: Floats, lower: Floats, upper: Floats) -> Floats:
    # A coordinate on which the gradients agree goes to its bound, whatever the others do.
    most, least = jacobian.max(axis=0), jacobian.min(axis=0)
    v = vertex(most + least, lower, upper)
    disputed = ((most > 0) & (least < 0) & (lower < upper)).nonzero()[0]
    if not len(disputed):
        return v
    reach = np.abs(jacobian) @ (upper - lower)
    if not 0 < (flattest := reach.min()) <= reach.max() < np.inf:
        return np.zeros(len(v))

    v[disputed] = 0.0
    lower, upper = lower[disputed], upper[disputed]
    width = upper - lower
    slopes, offsets = jacobian[:, disputed], jacobian @ v
    # In w = v / width and t = θ / flattest: minimise t with rows·(w, t) ≤ limits.
    rows = np.empty((len(jacobian), len(disputed) + 1))
    rows[:, :-1], rows[:, -1] = slopes * width, -flattest
    rows /= reach[:, None]
    scaled = rows, -offsets / reach, lower / width, upper / width
    if len(disputed) <= _DAQP_VARIABLES and (found := _minimax(0.0, *scaled)):
        step, weights = _clip(found[0] * width, lower, upper), found[1] / reach
        mixed = weights @ slopes
        bound = (weights @ offsets + np.minimum(mixed * lower, mixed * upper).sum()) / weights.sum()
        if max((offsets + slopes @ step).tolist()) - bound <= _GAP * flattest:
            v[disputed] = step
            return v
    v[disputed] = _clip(_by_linprog(*scaled) * width, lower, upper)
    return v


def _quadratic_many(jacobian: Floats, lower: Floats, upper: Floats) -> Floats:
    # Often one objective is the flattest even along its own best direction, which settles it.
    alone = _clip(-jacobian, lower, upper)
    slopes = alone @ jacobian.T
    own = slopes.diagonal()
    flattest = int((own + (alone * alone).sum(axis=1) / 2).argmax())
    if own[flattest] >= slopes[flattest].max():
        return np.asarray(alone[flattest])

    # In w = v / length and t = θ / fall, both of order 1.
    fall, length = -own[flattest], np.abs(alone[flattest]).max()
    rows = np.empty((len(jacobian), len(lower) + 1))
    rows[:, :-1], rows[:, -1] = jacobian * length, -fall
    reach = np.abs(rows).max(axis=1)
    rows /= reach[:, None]
    v = np.zeros(len(lower))
    if found := _minimax(
        length**2 / fall, rows, np.zeros(len(rows)), lower / length, upper / length
    ):
        v, weights = _clip(found[0] * length, lower, upper), found[1] / reach
        mixed = weights @ jacobian / weights.sum()
        bound = _quadratic_value(mixed[None], _clip(-mixed, lower, upper))
        if _quadratic_value(jacobian, v) - bound <= _GAP * fall:
            return v
    # daqp fails where the gradients dwarf the box, and there the problem is all but linear.
    slope, linear = linear_descent(jacobian, np.maximum(lower, -length), np.minimum(upper, length))
    if slope < 0:
        linear *= min(1.0, -slope / float(linear @ linear))
    return min(v, linear, key=lambda step: _quadratic_value(jacobian, step))


def _minimax(
    curvature: float, rows: Floats, limits: Floats, lower: Floats, upper: Floats
) -> tuple[Floats, Floats] | None:
    """Minimise t + ½·curvature·‖w‖² with rows·(w, t) ≤ limits. Gives w and the multipliers."""
    n = len(lower)
    cost = np.zeros(n + 1)
    cost[n] = 1.0
    solution, _, status, info = daqp.solve(
        np.diag(curvature * (1 - cost)) if curvature else None,
        cost,
        rows,
        np.concatenate([np.minimum(upper, _NO_BOUND), [_NO_BOUND], limits]),
        np.concatenate([np.maximum(lower, -_NO_BOUND), [-_NO_BOUND] * (len(rows) + 1)]),
        primal_tol=1e-12,
        iter_limit=20 * (n + len(rows)) + 100,
    )
    multipliers = np.maximum(info["lam"][n + 1 :], 0.0)
    return (solution[:n], multipliers) if status > 0 and multipliers.sum() > 0 else None


def _by_linprog(rows: Floats, limits: Floats, lower: Floats, upper: Floats) -> Floats:
    from scipy.optimize import linprog

    result = linprog(
        np.r_[np.zeros(len(lower)), 1.0],
        A_ub=rows,
        b_ub=limits,
        bounds=[*zip(lower, upper, strict=True), (None, 0.0)],
        options={"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10},
    )
    return np.asarray(result.x[:-1]) if result.success else np.zeros(len(lower))
