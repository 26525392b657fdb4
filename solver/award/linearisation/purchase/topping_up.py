"""Surplus in One purchase, bought only to reach a deal's least spend: a covering knapsack.

It is solved greedily, and where that may matter by dynamic programming over rounded spends.
"""

import numpy as np

from solver.arrays import Floats, Ints, min_by, ranges, sum_by
from solver.award.linearisation.segments import Segments, between
from solver.model.deals import Deals
from solver.problem import TOLERANCE

# The spends that are told apart, and the most orders tried for one award. Together they give some
# 100,000 sums, which meet a spend to within a hundred-thousandth.
_SPENDS, _ORDERS = 400, 250


def lacking_spend(deals: Deals, used: Segments, position: Floats) -> Floats:
    """By deal that is used, what its awards lack of its least spend."""
    spend = sum_by(used.deal, between(used.spend, position), len(deals))
    short = (spend < deals.least * (1 - TOLERANCE / 2)) & np.isin(np.arange(len(deals)), used.deal)
    return (deals.least - spend) * short


def topped_up(deals: Deals, used: Segments, position: Floats) -> Floats:
    """Positions at which every deal reaches its least spend, if it can, with little to spare."""
    position, lacks = position.copy(), lacking_spend(deals, used, position)
    spends, costs = used.spend[1] - used.spend[0], used.cost[1] - used.cost[0]
    for deal in np.flatnonzero(lacks).tolist():
        rows, lacking = np.flatnonzero((used.deal == deal) & (spends > 0)), lacks[deal]
        spend, cost, steps = spends[rows], costs[rows], used.steps[rows]
        if spend @ (1 - position[rows]) < lacking - TOLERANCE / 2 * deals.least[deal]:
            continue
        while lacking > TOLERANCE / 2 * deals.least[deal]:
            whole = np.ceil(lacking / spend * steps - 1e-9) / np.maximum(steps, 1)
            move = np.minimum(np.where(steps > 0, whole, lacking / spend), 1 - position[rows])
            useful = np.minimum(move * spend, lacking)
            if not useful.any():
                break
            # The move that costs least for each unit of the lack that it makes up.
            row = np.where(useful > 0, move * cost / np.maximum(useful, 1e-300), np.inf).argmin()
            position[rows[row]] += move[row]
            lacking -= move[row] * spend[row]
    return position


def closest_fit(
    choices: Segments, award: Ints, weight: Floats, spend: float, room: float
) -> tuple[Ints, Floats] | None:
    """The cheapest way found to reach a `spend`, with one of the `choices` for each `award`.

    Gives those choices and a position on each. Their loads times `weight` stay within `room`.
    """
    steps = np.where(choices.steps > 0, choices.steps, _ORDERS * choices.varies)
    counts = np.minimum(steps, _ORDERS).astype(int) + 1
    row = np.repeat(np.arange(len(choices)), counts)
    position = ranges(0 * counts, counts) / np.maximum(steps[row], 1)
    ends = choices.cost, choices.spend, choices.load * weight
    points = np.array([between(figure[:, row], position) for figure in ends])

    totals, taken = np.zeros((3, 1)), np.zeros((0, 1), int)
    for own in np.unique(award).tolist():
        orders = np.flatnonzero(award[row] == own)
        orders = orders[_thinned(points[:, orders], spend, _ORDERS)]
        sums = (totals[:, :, None] + points[:, None, orders]).reshape(3, -1)
        kept = np.flatnonzero(sums[2] <= room * (1 + TOLERANCE / 2))
        if not len(kept):
            return None
        kept = kept[_thinned(sums[:, kept], spend, _SPENDS)]
        before, order = np.divmod(kept, len(orders))
        totals, taken = sums[:, kept], np.vstack([taken[:, before], orders[order]])
    return (row[taken[:, -1]], position[taken[:, -1]]) if totals[1, -1] >= spend else None


def _thinned(points: Floats, spend: float, count: int) -> Ints:
    """The cheapest point in each of so many bands of spend, and last the cheapest that has all."""
    low = points[1].min()
    band = (
        (np.minimum(points[1], spend) - low).clip(0)
        / max(min(points[1].max(), spend) - low, 1e-300)
        * count
    )
    band = np.where(points[1] >= spend, count + 1, band).astype(int)
    cheapest = np.flatnonzero(points[0] <= min_by(band, points[0], count + 2)[band])
    return cheapest[np.unique(band[cheapest], return_index=True)[1]]
