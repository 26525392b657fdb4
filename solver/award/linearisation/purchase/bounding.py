"""A line that no mix of an offer's packs beats: the linear relaxation of its knapsack.

It runs along the cost C, and claims the most that C could buy:

    units ≤ C / (least cost a unit)        spend ≤ C / (least cost for each unit of spend)

It ends where it has both the whole lot and the deal's least spend, as no more can be of use.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints, max_by, min_by
from solver.award.linearisation.purchase.knapsack import NEARLY_FREE, Packs
from solver.model.economic import SLACK


class Demands(NamedTuple):
    """By offer: a mix covers from `fewest` units to the lot's `volume`, and costs at least `floor`.

    Its deal has a `least_spend`, and is `capped` if it has a most.
    """

    volume: Floats
    fewest: Floats
    floor: Floats
    least_spend: Floats
    capped: Bools


class Figures(NamedTuple):
    """As those of `Segments`."""

    cover: Floats
    cost: Floats
    load: Floats
    spend: Floats
    price: Floats


def bounds(packs: Packs, lots: Demands, costs: Floats) -> tuple[Ints, Figures]:
    """Lines for each offer's mixes within its range of `costs`, and the offer of each line.

    There are two where the cover reaches the whole lot on the way.
    """
    volume, divisible = lots.volume, lots.fewest < lots.volume

    def lowest(by_row: Floats) -> Floats:
        return min_by(packs.offer, by_row, len(volume))

    def highest(by_row: Floats) -> Floats:
        return max_by(packs.offer, by_row, len(volume))

    # What a row's smallest order holds beyond the whole lot is paid for, and covers nothing.
    for_unit = lowest(packs.each * np.maximum(packs.least / volume[packs.offer], 1))
    with np.errstate(divide="ignore", invalid="ignore"):
        for_spend = lowest(packs.each / packs.price)
        top_price = np.fmin(highest(packs.price), costs[1] / for_spend / lots.fewest)
        even = highest(packs.each / packs.price) <= for_spend * (1 + SLACK)
    spends, charged = for_spend < np.inf, highest(packs.fixed + packs.charge) > 0
    # Under an upper limit on spend, C counts only what spend costs, so that the spend is exact.
    capped = lots.capped & spends & (charged | ~even)
    for_unit[capped] = np.maximum(for_spend[capped] * lowest(packs.price)[capped], NEARLY_FREE)
    full = for_unit * volume
    low = np.maximum(for_unit * np.clip(lowest(packs.least), lots.fewest, volume), lots.floor)
    low = np.maximum(low, costs[0] * ~capped)
    high = np.maximum(full, lots.least_spend * np.where(spends, for_spend, 0)).clip(low, costs[1])

    affordable = packs.each * packs.least <= costs[1, packs.offer] * (1 + SLACK)
    low_price = np.minimum(lowest(np.where(affordable, packs.price, np.inf)), top_price)
    # A part that is dear, for the sake of its spend, has fewer units than its cover claims.
    dearest = np.where(charged, np.inf, highest(packs.each))
    for_load = np.where((lots.least_spend > 0) | (costs[0] > 0), dearest, for_unit)

    open_, bent = low <= costs[1] * (1 + SLACK), (low < full) & (full < high)
    row = np.append(np.flatnonzero(open_), np.flatnonzero(bent))
    first = np.array([low, np.where(bent, full, high)])[:, open_]
    cost = np.hstack([first, [full[bent], high[bent]]])
    load = np.where(divisible[row], cost / for_load[row], volume[row])
    price = np.array([low_price, low_price, top_price])[:, row]
    cover, cost = np.minimum(cost / full[row], 1), cost * (cost > NEARLY_FREE**0.5)
    return row, Figures(cover, cost, load, cost / for_spend[row], price)
