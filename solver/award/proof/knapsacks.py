"""For every deal at once, the knapsack problem min Σ margin · y with Σ weight · y ≤ bound.

Its continuous form is Dantzig's greedy bound. The whole form enumerates a core of awards around
the critical one, after Balas and Zemel (1980).
"""

from functools import cache

import numpy as np

from solver.arrays import Floats, Ints, sum_by
from solver.problem import TOLERANCE

# Every subset of this many awards is tried for a deal. Where a vendor holds only a handful, as in
# tight packing, that is nearly all of those in doubt.
_CORE = 9
_ROOM = 1 + TOLERANCE


def fractional(deal: Ints, margin: Floats, weight: Floats, bound: Floats) -> tuple[Floats, Floats]:
    """Each deal's best multiplier on the limit, and the part of each award that is then taken."""
    gains = margin < 0
    multipliers, part = np.zeros(len(bound)), 1.0 * gains
    wanted = sum_by(deal, weight * part, len(bound))
    over = wanted > bound
    rows = np.flatnonzero(over[deal] & gains & (weight > 0))
    if not len(rows):
        return multipliers, part
    ratio = -margin[rows] / weight[rows]
    order = _by_deal(deal[rows], 1 / ratio)
    rows, ratio = rows[order], ratio[order]
    deal, weight, wanted = deal[rows], weight[rows], wanted * over
    left = (bound + np.cumsum(wanted) - wanted)[deal] - np.cumsum(weight)
    part[rows] = np.minimum(np.maximum(1 + left / weight, 0), 1)
    beyond = np.flatnonzero(left < 0)
    np.maximum.at(multipliers, deal[beyond], ratio[beyond])
    return multipliers, part


def whole(
    deal: Ints, charged: Floats, weight: Floats, bound: Floats, multipliers: Floats, part: Floats
) -> Floats:
    """By deal, the least that taking awards whole loses. `part` is changed to the awards taken.

    Only the core, the awards with `charged` margins nearest to 0, is enumerated. To change any
    other loses at least its margin, so the smaller of the two losses is a bound.
    """
    loss, multiplier = np.zeros(len(bound)), multipliers[deal]
    rows = np.flatnonzero((multiplier > 0) & (charged < multiplier * weight))
    if not len(rows):
        return loss
    rows = rows[_by_deal(deal[rows], np.abs(charged[rows]))]
    deal, charged, weight, deals = (
        deal[rows],
        charged[rows],
        weight[rows],
        np.flatnonzero(multipliers),
    )
    line = np.searchsorted(deals, deal)
    rank = np.arange(len(rows)) - np.searchsorted(deal, deal)
    core, beyond = rank < _CORE, np.full(len(deals), np.inf)
    np.minimum.at(beyond, line[~core], np.abs(charged[~core]))
    kept = ~core & (charged < 0)
    room = bound[deals] - sum_by(line[kept], weight[kept], len(deals))
    weights, margins = np.zeros((2, len(deals), _CORE))
    at = line[core], rank[core]
    weights[at], margins[at] = weight[core], charged[core]

    subsets, multiplier = _subsets(_CORE), multipliers[deals]
    values = (margins - multiplier[:, None] * weights) @ subsets
    values[weights @ subsets > (room + (_ROOM - 1) * bound[deals])[:, None]] = np.inf
    best = values.argmin(axis=1)
    lost = (
        values[np.arange(len(deals)), best] + multiplier * room - np.minimum(margins, 0).sum(axis=1)
    )
    taken = 1.0 * kept
    taken[core] = subsets[rank[core], best[line[core]]]
    part[rows] = np.where((lost <= beyond)[line], taken, part[rows])
    loss[deals] = np.minimum(lost, beyond)
    return loss


@cache
def _subsets(size: int) -> Floats:
    return 1.0 * ((np.arange(2**size) >> np.arange(size)[:, None]) & 1)


def _by_deal(deal: Ints, amount: Floats) -> Ints:
    """The order by deal, then by an amount of 0 or more. One key sorts far quicker than two."""
    typical = max(amount[len(amount) // 2], 1e-3 * amount[len(amount) // 3], 1e-300)
    return np.argsort(deal + 0.5 * amount / (amount + typical))
