"""Each award's safety factor z: from the service level, a fill rate, or the cost of a shortage.

The last two are the usual conditions of the (r, Q) policy, with B = s G(z) short in a cycle:

    fill rate β     s G(z) = (1 − β) Q
    best service    1 − Φ(z) = h Q / (shortage cost × yearly units)
"""

from statistics import NormalDist

import numpy as np

from solver.arrays import Floats
from solver.problem import Buying, Problem

_NORMAL = NormalDist()
# Safety stock is never negative, and beyond six deviations no shortage is left to prevent.
_LOWEST_Z, _HIGHEST_Z = 0.0, 6.0
_NEWTON_STEPS = 50  # G is convex, so steps from the lowest z rise to the root, in under 30


def loss(z: float) -> float:
    """G(z), by how much a standard normal value is expected to exceed z."""
    return _NORMAL.pdf(z) - z * _NORMAL.cdf(-z)


def losses(z: Floats) -> Floats:
    distinct, index = np.unique(z, return_inverse=True)
    return np.array([loss(each) for each in distinct.tolist()], float)[index]


def safety_factors(
    problem: Problem, quantity: Floats, spread: Floats, holding: Floats, shortage: Floats
) -> Floats:
    """`holding` is h, and `shortage` is the cost of a unit short times the yearly units."""
    policy = problem.policy
    z = np.full(len(quantity), _NORMAL.inv_cdf(policy.service_level))
    if problem.buying is not Buying.REPEAT_ORDERS:
        return z
    if policy.fill_rate is not None:
        for award in np.flatnonzero(spread > 0).tolist():
            z[award] = _with_loss((1 - policy.fill_rate) * quantity[award] / spread[award])
    elif policy.best_service:
        for award in np.flatnonzero((spread > 0) & (shortage > 0)).tolist():
            z[award] = _with_stockouts(holding[award] * quantity[award] / shortage[award])
    return z


def _with_stockouts(chance: float) -> float:
    if not chance < _NORMAL.cdf(-_LOWEST_Z):
        return _LOWEST_Z
    return -_NORMAL.inv_cdf(max(chance, _NORMAL.cdf(-_HIGHEST_Z)))


def _with_loss(wanted: float) -> float:
    z = _LOWEST_Z
    for _ in range(_NEWTON_STEPS):
        step = (loss(z) - wanted) / _NORMAL.cdf(-z)
        if not step > 1e-13 or z >= _HIGHEST_Z:
            break
        z += step
    return min(z, _HIGHEST_Z)
