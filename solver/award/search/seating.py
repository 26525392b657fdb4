"""Who gets the seats where a rule allows only a few vendors in each group.

Each group is a small p-median problem. All of them are solved at once, by greedy addition and then
by choosing each seat anew in turn (Teitz and Bart, 1968).
"""

import numpy as np

from solver.arrays import Floats, Ints, max_by, min_by, sum_by
from solver.award.search.moves import Bids
from solver.rules import AT_MOST, Amount, Constraint

# Few groups change after every seat has been chosen this often.
_PASSES = 3


def seated(bids: Bids, rows: Ints, price: Floats, side: Constraint) -> Ints | None:
    """The `rows` of the bids that are left once the seats are given out at this `price`.

    None if `side` is no such rule, or if a lot has bids in several of its groups.
    """
    if side.amount is not Amount.VENDORS or side.sign != AT_MOST:
        return None
    points, lots = bids.points, len(bids.tender.lots)
    lot, group, price = points.lot[rows], side.group[points.quote[rows]], price[rows]
    inside = group >= 0
    of_lot = max_by(lot, 1.0 * group, lots).clip(0).astype(int)
    if (of_lot[lot] != group)[inside].any():
        return None
    deals, column = np.unique(points.deal[rows], return_inverse=True)
    cell = (lot * len(deals) + column)[inside]
    table = min_by(cell, price[inside], lots * len(deals)).reshape(lots, len(deals))
    elsewhere = np.minimum(min_by(lot[~inside], price[~inside], lots), bids.forfeit)
    seats = min(int(side.limit[0]), len(deals))
    chosen, held = np.zeros((seats, len(side)), int), np.tile(elsewhere, (seats + 1, 1))
    by_group = (of_lot[:, None] * len(deals) + np.arange(len(deals))).ravel()
    for seat in np.tile(np.arange(seats), _PASSES if seats > 1 else 1).tolist():
        others = np.delete(held, seat, axis=0).min(axis=0)
        costs = sum_by(by_group, np.minimum(table, others[:, None]).ravel(), len(side) * len(deals))
        chosen[seat] = costs.reshape(len(side), len(deals)).argmin(axis=1)
        held[seat] = table[np.arange(lots), chosen[seat, of_lot]]
    kept = rows[~inside | (chosen[:, group] == column).any(axis=0)]
    # The seats are given out as if one vendor were enough for a lot.
    return None if bids.needs_several and (bids.supply(kept) < 1).any() else kept
