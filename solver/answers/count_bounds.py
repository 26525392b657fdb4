"""Lower bounds for every number of vendors at once, by Lagrangian relaxation.

Without capacities and rules, "at most k vendors" is the facility location problem with a limit on
the facilities (Cornuejols, Fisher and Nemhauser, 1977). Put a multiplier u_m, in money, on meeting
each need m. With costs c_jm and fixed costs F_j, vendor j is then worth

    r_j = F_j + Σ_m min(0, c_jm − u_m)

and no plan with k vendors costs less than Σ_m u_m + the k most negative r_j. One u thus bounds
every k, and each k starts from the multipliers of its neighbour. They move by deflected subgradient
steps. The smallest counts, where that bound is weakest, are settled by trying every set.
"""

from collections.abc import Callable, Mapping
from itertools import combinations
from math import comb

import numpy as np

from solver.arrays import Floats, Ints
from solver.result import OPTIMAL_GAP

_MOST_ENUMERATED = 2e7  # sets × needs: about 10 ms
_MOST_PREFIXES = 1000  # turns of the Python loop, for the same
_MOST_STEPS = 400
# A count is left once a round of steps closes less than this share of its gap.
_ROUND, _LEAST_GAIN = 25, 0.015
# The weight of the newest subgradient in a step. Its length grows after a gain, and shrinks after
# `_PATIENCE` steps without one.
_FRESH, _LONGER, _SHORTER, _PATIENCE = 0.4, 1.05, 0.7, 5


class CountBounds:
    """`costs` has a row for each deal and a column for each need, infinite where there is no offer.

    `vendor` (sorted) and `fixed` are by deal. Every plan costs `constant` besides.
    """

    def __init__(self, costs: Floats, fixed: Floats, vendor: Ints, constant: float) -> None:
        cheapest = costs.min(axis=0)
        self._costs, self._fixed = costs - cheapest, fixed
        self._rough = self._costs.astype(np.float32)  # Steers the steps, in half the time.
        self._constant = constant + float(cheapest.sum())
        self._vendor, self._firsts = vendor, np.flatnonzero(np.diff(vendor, prepend=-1))
        offered = np.isfinite(costs)
        spread = np.where(offered, self._costs, 0).sum(axis=0) / offered.sum(axis=0)
        spread = np.minimum(spread, np.abs(cheapest) + np.abs(cheapest).mean())
        spread += np.abs(fixed).mean() / len(spread) + 1e-9 * np.abs(cheapest).mean() + 1e-12
        self._scales = (spread / spread.mean()).astype(np.float32)

    def up_to(self, plans: Mapping[int, float], stop: Callable[[], bool]) -> Floats:
        """The bound with at most 1, 2, 3... vendors. `plans` has the costs to aim at, by count."""
        bounds = np.full(len(self._firsts), -np.inf)
        exact = self._enumerated(max(plans), stop)
        bounds[: len(exact)] = exact
        multipliers = np.zeros(len(self._scales), np.float32)
        for count in sorted(plans, reverse=True):
            target = plans[count] - self._constant
            enough = target - OPTIMAL_GAP / 2 * abs(plans[count])
            if len(exact) < count <= len(bounds) and bounds[count - 1] < enough and not stop():
                multipliers = self._ascent(multipliers, count, target, enough, stop)
                bounds = np.maximum(bounds, self._bounds(multipliers.astype(float)))
        return self._constant + bounds

    def _bounds(self, multipliers: Floats) -> Floats:
        worth = self._fixed + np.minimum(self._costs - multipliers, 0).sum(axis=1)
        worth = np.sort(np.minimum.reduceat(worth, self._firsts))
        return multipliers.sum() + np.cumsum(np.minimum(worth, 0))

    def _relaxed(self, multipliers: np.ndarray, count: int) -> tuple[float, np.ndarray]:
        """About the bound, and its subgradient: 1 less the times that each need is met."""
        total = float(multipliers.sum())
        worth = np.minimum(self._rough, multipliers) @ np.ones_like(multipliers)
        worth = self._fixed + worth - total
        ranked = np.argsort(worth)
        if len(self._firsts) < len(ranked):  # A vendor is used on one deal.
            ranked = ranked[np.sort(np.unique(self._vendor[ranked], return_index=True)[1])]
        chosen = ranked[:count][worth[ranked[:count]] < 0]
        met = (self._rough[chosen] < multipliers).sum(axis=0, dtype=np.float32)
        return total + float(worth[chosen].sum()), 1 - met

    def _ascent(
        self, start: np.ndarray, count: int, target: float, enough: float, stop: Callable[[], bool]
    ) -> np.ndarray:
        """Better multipliers for `count`, where a plan costs `target` and `enough` proves it."""
        best = at = start
        bound, slope = self._relaxed(at, count)
        direction, before, length, failures = slope, bound, 1.0, 0
        for step in range(1, _MOST_STEPS):
            if step % _ROUND == 0:
                if bound - before < _LEAST_GAIN * (target - before) or stop():
                    break
                before = bound
            move = self._scales * direction
            size = max(float(move @ direction), float(self._scales @ (slope * slope)))
            if bound >= enough or not size:
                break
            at = at + np.float32(length * (target - bound) / size) * move
            value, slope = self._relaxed(at, count)
            direction = direction + _FRESH * (slope - direction)
            failures += 1
            if value > bound:
                best, bound, length, failures = at, value, length * _LONGER, 0
            elif failures == _PATIENCE:
                length, failures = length * _SHORTER, 0
        return best

    def _enumerated(self, most: int, stop: Callable[[], bool]) -> Floats:
        """The least cost with at most 1, 2... deals, for as long as the sets are few."""
        costs, fixed, least = self._costs, self._fixed, []
        deals, needs = costs.shape
        for size in range(1, min(most, len(self._firsts)) + 1):
            few = comb(deals, size) * needs <= _MOST_ENUMERATED
            if not few or comb(deals - 1, size - 1) > _MOST_PREFIXES or stop():
                break
            best = np.inf
            for prefix in map(list, combinations(range(deals - 1), size - 1)):
                rest = slice(prefix[-1] + 1 if prefix else 0, None)
                met = np.minimum(costs[rest], costs[prefix].min(axis=0, initial=np.inf))
                best = min(best, (met.sum(axis=1) + fixed[rest]).min() + fixed[prefix].sum())
            least.append(best)
        return np.minimum.accumulate(np.array(least, float))
