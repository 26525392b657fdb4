"""The neighbourhoods of the local search, each screened all at once.

A *shift* gives a lot another option. A *swap* or an *ejection chain* shifts it and makes room, by
sending one of the new vendor's lots back or onward. Larger moves add, drop or exchange a vendor,
or change a vendor's deal or package.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints, ranges, sum_by
from solver.coupled.search.penalties import Penalties
from solver.model import Model
from solver.problem import NO_PACKAGE

NONE = -1
# Pairs start from so many of the best blocked shifts, and one more for every two lots. Each is
# paired with every lot of its vendor, so the pairs are capped too, at some milliseconds' worth.
_BLOCKED, _PAIRS = 60, 30_000
# A lot with no other open vendor counts as this many breaches when its own closes: dear, but
# finite, so that a vendor that opens can make up for it.
_STRANDED = 50


class Moves(NamedTuple):
    """Take up option `first` and, unless it is `NONE`, `second`."""

    first: Ints
    second: Ints
    change: Floats

    def applied(self, model: Model, choice: Ints, which: list[int] | Ints) -> Ints:
        second = self.second[which]
        taken = np.concatenate([self.first[which], second[second != NONE]])
        choice = choice.copy()
        choice[model.options.lot[taken]] = taken
        return choice


def shifts(
    penalties: Penalties, choice: Ints, price: Floats, weight: float, pairs: bool, below: float
) -> Moves:
    """The shifts, and if asked the pairs of shifts, that add less than `below`."""
    options, totals = penalties.model.options, penalties.totals(choice)
    home, now = options.vendor[choice], penalties.vendor_cost(penalties.all, totals, weight)
    without = totals[:, home] - penalties.amounts[:, choice]
    leave = penalties.vendor_cost(home, without, weight) - now[home]
    rise = penalties.with_clashes(choice, price, weight)
    rise = rise - rise[choice][options.lot]

    # Entering a vendor saves nothing unless something is in breach, or it has a rebate.
    hopeful = rise + leave[options.lot] < below
    wide = pairs or penalties.has_rebates or penalties.breach(choice) > 0
    option = np.flatnonzero((options.vendor != home[options.lot]) & (hopeful | wide))
    lot, to = options.lot[option], options.vendor[option]
    after = totals[:, to] + penalties.amounts[:, option]
    arrive = rise[option] + penalties.vendor_cost(to, after, weight) - now[to]
    change = penalties.with_coupling(choice, option[None], arrive + leave[lot], weight)
    found = [Moves(option, np.full(len(option), NONE), change)]

    if pairs and len(option):
        arrivals = np.full(len(options), np.inf)
        arrivals[option] = arrive
        gain = rise[option] + leave[lot]
        blocked = np.flatnonzero((gain < below) & (change >= 0) & (totals[0, to] > 0))
        lots = penalties.model.lots
        most = min(_BLOCKED + lots // 2, 1 + _PAIRS * int(np.count_nonzero(totals[0])) // lots)
        if len(blocked) > most:
            blocked = blocked[np.argpartition(gain[blocked], most)[:most]]
        screen = _Screen(totals, now, leave, rise, arrivals)
        found += _pairs(penalties, choice, option[blocked], screen, weight)
    first, second, change = (np.concatenate(part) for part in zip(*found, strict=True))
    order = np.flatnonzero(change < below)
    order = order[np.argsort(change[order], kind="stable")]
    return Moves(first[order], second[order], change[order])


class _Screen(NamedTuple):
    """By vendor, its `totals` and its cost `now`. By lot, what its vendor gains if it `leave`s.
    By option, its `rise` in price, and that with the cost of its `arrival` at its vendor."""

    totals: Floats
    now: Floats
    leave: Floats
    rise: Floats
    arrival: Floats


def _pairs(
    penalties: Penalties, choice: Ints, first: Ints, screen: _Screen, weight: float
) -> list[Moves]:
    """The swaps and the ejection chains that begin with the shifts `first`."""
    model, amounts, (totals, now, leave, rise, arrival) = penalties.model, penalties.amounts, screen
    options, counts = model.options, totals[0].astype(int)
    home, to = options.vendor[choice], options.vendor[first]
    ousted = np.argsort(home, kind="stable")[ranges((counts.cumsum() - counts)[to], counts[to])]
    first, to = np.repeat(first, counts[to]), np.repeat(to, counts[to])
    lot = options.lot[first]
    source = home[lot]
    after = totals[:, to] + amounts[:, first] - amounts[:, choice[ousted]]
    base = rise[first] + penalties.vendor_cost(to, after, weight) - now[to]

    wanted = ousted.astype(np.int64) * model.vendors + source
    back = np.minimum(np.searchsorted(penalties.key, wanted), len(options) - 1)
    if penalties.has_breaks:
        back = penalties.best_break(rise)[back]
    after = totals[:, source] + amounts[:, back] - amounts[:, choice[lot]]
    swap = base + rise[back] + penalties.vendor_cost(source, after, weight) - now[source]
    swap[penalties.key[back] != wanted] = np.inf

    away = model.cheapest(arrival)[ousted]
    chain = base + leave[lot] + arrival[away]
    chain[options.vendor[away] == source] = np.inf
    return [
        Moves(first, then, penalties.with_coupling(choice, np.array([first, then]), change, weight))
        for then, change in ((back, swap), (away, chain))
    ]


def exchanges(
    penalties: Penalties, choice: Ints, price: Floats, weight: float, most: int
) -> list[tuple[int, int]]:
    """The most promising (vendor to open, vendor to close), by Whitaker's estimate, which
    leaves capacity out. The number of vendors stands for none."""
    model, totals = penalties.model, penalties.totals(choice)
    lot, vendor, none = model.options.lot, model.options.vendor, model.vendors
    home, used, paid = vendor[choice], totals[0] > 0, price[choice]
    rival = np.where(used[vendor] & (vendor != home[lot]), price, np.inf)
    best_rival = np.minimum.reduceat(rival, model.first_option)
    fallback = np.clip(best_rival, paid, paid + _STRANDED * weight)
    new = np.flatnonzero(~used[vendor] & (price < fallback[lot]))
    # A gain that an open vendor offers too has been refused by some limit, and is not counted.
    at, floor = lot[new], np.minimum(paid, best_rival)[lot[new]]
    opening = penalties.fixed - sum_by(vendor[new], np.maximum(floor - price[new], 0), none)
    closing = sum_by(home, fallback - paid, none) - penalties.fixed
    rescue = fallback[at] - np.maximum(price[new], paid[at])
    shut, open_ = np.append(np.flatnonzero(~used), none), np.append(np.flatnonzero(used), none)
    cell = np.searchsorted(shut, vendor[new]) * len(open_) + np.searchsorted(open_, home[at])
    change = np.append(opening, 0)[shut, None] + np.append(closing, 0)[open_]
    change -= sum_by(cell, rescue, change.size).reshape(change.shape)
    count = used.sum() + (shut < none)[:, None] * 1.0 - (open_ < none)
    change += weight * np.abs(count - np.clip(count, *model.vendor_limits))
    change -= change[-1, -1]  # that of no change at all
    best = np.argsort(change, axis=None, kind="stable")[:most]
    best = best[change.flat[best] < 0]
    return [(int(shut[k // len(open_)]), int(open_[k % len(open_)])) for k in best]


def on_deal(penalties: Penalties, choice: Ints, price: Floats, deal: int) -> Ints:
    """The choice if one vendor were on this deal: it wins what it is then cheapest for, and the
    lots that cost least to move until it has the spend. Others keep their present rates."""
    model, (lots, spend) = penalties.model, penalties.totals(choice)[:2]
    options, deals = model.options, model.deals
    rate = model.rebates(penalties.all, spend) / np.maximum(spend, 1e-100)
    rate[deals.vendor[deal]] = deals.rebate[deal]
    net, own = price - rate[options.vendor] * options.spend, options.vendor == deals.vendor[deal]
    best = model.cheapest(np.where(own, net, np.inf))
    rival = model.cheapest(np.where(~own & (lots[options.vendor] > 0), net, np.inf))
    rival = np.where(own[choice], rival, choice)
    quoted = np.flatnonzero(own[best])
    best, rival = best[quoted], rival[quoted]
    unrivalled = own[rival] | (lots[options.vendor[rival]] == 0)
    rise = np.where(unrivalled, -np.inf, net[best] - net[rival])
    order = np.argsort(rise / np.maximum(options.spend[best], 1e-100), kind="stable")
    before = np.cumsum(options.spend[best[order]]) - options.spend[best[order]]
    wins = (rise[order] < 0) | (before < deals.least[deal])
    trial = choice.copy()
    trial[quoted[order]] = np.where(wins, best[order], rival[order])
    return trial


def on_packages(model: Model, choice: Ints, price: Floats) -> Iterator[Ints]:
    """The choice with each package taken whole, and with each that it has given up.

    Lots that are left on a broken package go to their cheapest option outside any.
    """
    lot, package = model.options.lot, model.problem.quotes.package[model.options.quote]
    single = model.cheapest(np.where(package == NO_PACKAGE, price, np.inf))
    for one in np.unique(package[package != NO_PACKAGE]).tolist():
        own = np.flatnonzero(package == one)
        own = own[np.argsort(-price[own], kind="stable")]  # A lot's cheapest is written last.
        rivals = package[choice[lot[own]]]
        broken = np.isin(package[choice], rivals[rivals != NO_PACKAGE])
        trial = np.where(broken, single, choice)
        if one in rivals:
            yield np.where(package[choice] == one, single, choice)
        trial[lot[own]] = own
        yield trial
