"""The mixes of pack sizes that meet a need: a bounded integer covering knapsack.

    minimise Σ (fixed_r [b_r > 0] + each_r · b_r) + the largest charge_r of the rows used
    with     Σ b_r ≥ need, and each b_r either 0 or whole packs within its row's limits

It is solved for all offers at once by breadth-first branch and bound (Martello and Toth, *Knapsack
Problems*, 1990, chapter 3), from the largest pack size down. The last size used is left as a range.
The bound buys what is still needed at the lowest unit cost of the smaller sizes.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints, min_by, ranges
from solver.award.linearisation.purchase.rows import ROUNDING, rounded_down, rounded_up
from solver.award.linearisation.segments import Table, matches

# Costs that differ by less than this share are equal.
_TIE = 1e-10
NEARLY_FREE = 1e-30  # stands for a cost of 0, to divide by


@dataclass(frozen=True, eq=False)
class Packs(Table):
    """The rows of some offers, sorted by offer. `size` ranks an offer's pack sizes, largest first.

    A row sells from `least` to `most` units in multiples of `step`. A mix keeps to the largest
    `room` of its rows.
    """

    offer: Ints
    size: Ints
    quote: Ints
    step: Floats
    least: Floats
    most: Floats
    room: Floats
    price: Floats
    each: Floats
    fixed: Floats
    charge: Floats


class Wanted(NamedTuple):
    """By offer: mixes of at least `units`, at a cost from `floor` to `ceiling` above `base`.

    Nothing is added to a mix that has `enough` units and `spend`.
    """

    units: Floats
    enough: Floats
    spend: Floats
    base: Floats
    floor: Floats
    ceiling: Floats


@dataclass(frozen=True, eq=False)
class Mixes(Table):
    """From `low` to `high` units on `quote`, after `units` on `quotes`; `cost` is at `low`."""

    offer: Ints
    quote: Ints
    low: Floats
    high: Floats
    cost: Floats
    quotes: Ints
    units: Floats


@dataclass(frozen=True, eq=False)
class _Starts(Table):
    """The larger packs of some mixes, and their totals."""

    offer: Ints
    quotes: Ints
    units: Floats
    total: Floats
    spend: Floats
    variable: Floats
    fixed: Floats
    charge: Floats
    room: Floats


def mixes(
    packs: Packs, wanted: Wanted, depth: int, width: int, cheapest: bool = False
) -> tuple[Mixes, Floats]:
    """Every wanted mix of up to `depth` + 1 sizes, or only ever `cheapest` ones.

    An offer keeps about `width` branches at each size. Also gives, by offer, the least that a mix
    on a branch that was cut could cost: infinity where none was.
    """
    count, ceiling = len(wanted.units), wanted.ceiling.copy()
    none = np.zeros((depth, count))
    starts = _Starts(np.arange(count), none.astype(int), none, *np.zeros((6, count)))
    found, missed = [], np.full(count, np.inf)
    for size in range(depth + 1):
        rows = packs.subset(packs.size == size)
        start, row = matches(starts.offer, rows.offer)
        before, pack = starts.subset(start), rows.subset(row)
        offer = pack.offer
        paid = before.fixed + pack.fixed + np.maximum(before.charge, pack.charge)
        paid = paid - wanted.base[offer] + before.variable
        short = wanted.units[offer] * (1 - ROUNDING / 2) - before.total
        useful = np.maximum(
            wanted.enough[offer] * (1 - ROUNDING / 2) - before.total,
            _ratio(wanted.spend[offer] - before.spend, pack.price),
        )

        low = np.maximum(short, (wanted.floor[offer] - paid) / pack.each * (1 - _TIE))
        low = rounded_up(np.maximum(low, pack.least), pack.step)
        cost = paid + pack.each * low
        room = np.maximum(before.room, pack.room) - before.total
        ample = rounded_up(np.maximum(useful, pack.least), pack.step)
        high = rounded_down(np.minimum(np.minimum(pack.most, room), ample), pack.step)
        fits = (low <= high * (1 + ROUNDING)) & (cost <= ceiling[offer] * (1 + _TIE))
        if cheapest:
            ceiling = np.minimum(ceiling, min_by(offer[fits], cost[fits], count))
            fits &= cost <= ceiling[offer]
        else:
            high = np.minimum(high, (ceiling[offer] * (1 + _TIE) - paid) / pack.each)
        found.append(
            Mixes(offer, pack.quote, low, high, cost, before.quotes, before.units).subset(fits)
        )
        if size == depth:
            break

        smaller = packs.size > size
        rest = min_by(packs.offer[smaller], packs.each[smaller], count)[offer]
        budget = ceiling[offer] * (1 - _TIE if cheapest else 1 + _TIE) - paid
        # Even a mix that is large enough may need a smaller pack, for the sake of that row's room.
        useful = np.where(ample > room, ample + pack.step / 2, useful)
        pair, units, bound, cut = _branches(pack, rest, short, useful, budget, width)
        missed = np.minimum(missed, min_by(offer, paid + cut, count))
        bound += paid[pair]
        kept = _best_of_each(offer[pair], bound, width)
        missed = np.minimum(missed, min_by(offer[pair[~kept]], bound[~kept], count))
        longer = _added(before.subset(pair[kept]), pack.subset(pair[kept]), units[kept], size)
        starts = starts.joined(longer)
    return found[0].joined(*found[1:]), missed


def _branches(
    pack: Packs, rest: Floats, short: Floats, useful: Floats, budget: Floats, width: int
) -> tuple[Ints, Floats, Floats, Floats]:
    """The amounts on each row after which smaller packs, at `rest` a unit, may still be of use.

    Gives each branch's row, units and bound, and by row the bound of the first branch cut.
    """
    step = np.where(pack.step > 0, pack.step, 1)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        turn = (budget - rest * short) / (pack.each - rest)
        most = np.minimum(pack.most, budget / pack.each)
    cheaper = pack.each < rest
    least = np.where(cheaper, np.fmax(pack.least, turn), pack.least)
    most = np.where(cheaper, most, np.fmin(most, turn))
    first = np.ceil(least / step * (1 - ROUNDING))
    last = np.minimum(np.floor(most / step * (1 + ROUNDING)), np.ceil(useful / step) - 1)
    open_ = np.flatnonzero((rest < np.inf) & (pack.step > 0) & (first <= last))
    rivals = np.bincount(pack.offer[open_])[pack.offer[open_]]
    counts = (last - first + 1)[open_]
    taken = np.minimum(counts, np.maximum(width // rivals, 1)).astype(int)
    # Start from the end where the bound is lowest, unless there is no end.
    downward = cheaper & (last < np.inf)
    origin, sign = np.where(downward, last, first), np.where(downward, -1, 1)

    def branch(row: Ints, number: Ints) -> tuple[Floats, Floats]:
        units = step[row] * (origin[row] + sign[row] * number).astype(float)
        return units, pack.each[row] * units + rest[row] * np.maximum(short[row] - units, 0)

    cut = np.full(len(step), np.inf)
    cut[open_] = np.where(taken < counts, branch(open_, taken)[1], np.inf)
    row = np.repeat(open_, taken)
    return row, *branch(row, ranges(0 * taken, taken)), cut


def _best_of_each(offer: Ints, bound: Floats, width: int) -> Bools:
    kept = np.ones(len(offer), bool)
    crowded = np.flatnonzero(np.bincount(offer)[offer] > width)
    order = crowded[np.lexsort((bound[crowded], offer[crowded]))]
    kept[order] = np.arange(len(order)) - np.searchsorted(offer[order], offer[order]) < width
    return kept


def _added(before: _Starts, pack: Packs, units: Floats, size: int) -> _Starts:
    before.quotes[size], before.units[size] = pack.quote, units
    return _Starts(
        *(before.offer, before.quotes, before.units),
        total=before.total + units,
        spend=before.spend + pack.price * units,
        variable=before.variable + pack.each * units,
        fixed=before.fixed + pack.fixed,
        charge=np.maximum(before.charge, pack.charge),
        room=np.maximum(before.room, pack.room),
    )


def _ratio(amount: Floats, price: Floats) -> Floats:
    return np.divide(amount, price, out=np.full(len(price), -np.inf), where=price > 0)
