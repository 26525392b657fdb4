"""The neighbourhood of a vendor set: add, drop or swap one deal.

Each lot goes to its cheapest open deal, and all moves are priced at once from each lot's best and
second-best bids (Whitaker's fast interchange, in the form of Resende and Werneck, 2007).
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints, max_by, min_by, ranges, sum_by
from solver.award.points import Points, best_bids
from solver.award.runs import least_of_runs, runs
from solver.award.sides import Priced, Sides
from solver.award.tender import Tender
from solver.rules import AT_LEAST, AT_MOST, Amount, Constraint

# So many rows on the set alone, such as vendors by country, are kept exactly by each move.
_MOST_SET_ROWS = 40
# Caps on shares guide the moves too, up to so many groups times deals.
_MOST_VARIETY = 50_000


class Duals(NamedTuple):
    """Multipliers that stand in for the rules: by limit and deal, and by side row."""

    limits: Floats
    sides: Floats

    @classmethod
    def none(cls, tender: Tender) -> "Duals":
        sides = sum(map(len, tender.sides))
        return cls(np.zeros((len(tender.limits), len(tender.deals))), np.zeros(sides))


class _Variety(NamedTuple):
    """Caps on shares need several groups in each pool: a cap of 40% on any country needs three.

    Whole lots next to never fill caps exactly, so with them a cap of 50% needs three too.
    """

    bids: Floats  # 1 where a deal bids in a group, with a last row for no deal
    caps: Floats  # by group and pool
    need: Floats  # by pool

    @classmethod
    def of(cls, tender: Tender, points: Points, side: Constraint) -> "_Variety | None":
        if (
            side.pool is None
            or side.sign != AT_MOST
            or len(side) * len(tender.deals) > _MOST_VARIETY
        ):
            return None
        group, pool = side.group[points.quote], side.pool[points.quote]
        bids, caps = np.zeros((len(tender.deals) + 1, len(side))), np.zeros((len(side), side.pools))
        bids[points.deal[group >= 0], group[group >= 0]] = 1
        caps[np.arange(len(side)), side.pool_of] = side.limit
        whole, every = ~tender.lots.free & (tender.lots.share == 1), np.arange(side.pools)
        exactly = np.isin(every, pool[~whole[points.lot]]) | (caps.max(axis=0) >= 1)
        need = np.where(exactly | (caps.sum(axis=0) < 1 + 1e-6), 1 - 1e-6, 1 + 1e-6)
        all_capped = np.isin(every, pool) & ~np.isin(every, pool[group < 0])
        return cls(bids, caps, need * all_capped)

    def lacking(self, deals: Bools, opened: Ints | None) -> Floats:
        present = deals @ self.bids[:-1]
        if opened is not None:
            present = present + self.bids[:, None] - self.bids[np.append(opened, -1)]
        return np.ceil((self.need - (present > 0) @ self.caps).clip(0)).sum(axis=-1)


class Bids:
    """Each offer's best award of its lot, with the rows of a set of deals quick to find.

    `price` is what a row would cost if it covered the whole lot.
    """

    def __init__(self, tender: Tender) -> None:
        points, self.tokens = best_bids(tender)
        self.tender, self.points, self.sides = tender, points, Sides(tender, points, False)
        self._counts = np.bincount(points.deal, minlength=len(tender.deals))
        self._starts = np.cumsum(self._counts) - self._counts
        self.price = np.where(self.tokens, np.inf, points.cost / points.cover)
        # Dearer than any plan, so that covering a lot, or the need, comes before any saving.
        self.forfeit = tender.ceiling - tender.constant
        lots = tender.lots
        self.least_spend = min_by(points.lot, points.measured / points.cover, len(lots)).sum()
        # A lot may need several vendors: for a fixed split, or because none has enough.
        self._supply = points.cover / np.bincount(lots.material)[lots.material[points.lot]]
        self.needs_several = bool((self._supply < 1)[~self.tokens].any())
        self._variety = [
            each for side in tender.sides if (each := _Variety.of(tender, points, side))
        ]

    def too_alike(self, deals: Bools, opened: Ints | None = None) -> Floats:
        """How far a set falls short of the groups that caps on shares ask for.

        With the `opened` deals that may be dropped, it is after each move, as laid out in `Moves`.
        """
        return sum((each.lacking(deals, opened) for each in self._variety), np.zeros((1, 1)))

    def priced(self, duals: Duals) -> Priced:
        """Each row's price, each deal's fixed cost and the constant, with the rules priced in."""
        tender, points, (limits, sides) = self.tender, self.points, duals
        price, fixed, constant = self.price, tender.deals.fixed, tender.constant
        if limits.any():
            price = price + (limits[:, points.deal] * points.weight).sum(axis=0) / points.cover
            bounds = np.where(limits > 0, tender.bounds(self.least_spend), 0)
            fixed = fixed - (limits * bounds).sum(axis=0)
        if sides.any():
            more = self.sides.priced(sides * self.sides.linear)
            price, fixed = price + more.by_point / points.cover, fixed + more.by_deal
            constant += more.constant
        return Priced(price, fixed, constant)

    def best_offers(self, price: Floats) -> Floats:
        """The price where a row is its deal's cheapest for the lot, and infinity elsewhere."""
        if not self.tender.has_kinds:
            return price
        best, kept = least_of_runs(runs(self.points.deal, self.points.lot), price), price + np.inf
        kept[best] = price[best]
        return kept

    def cheapest_few(self, rows: Ints, price: Floats, count: int) -> Ints:
        """Those of `rows` that are among their lot's `count` cheapest."""
        rows = rows[np.lexsort((price[rows], self.points.lot[rows]))]
        lot = self.points.lot[rows]
        return np.sort(rows[np.arange(len(rows)) - np.searchsorted(lot, lot) < count])

    def of(self, deals: Bools) -> Ints:
        return ranges(self._starts[deals], self._counts[deals])

    def supply(self, rows: Ints) -> Floats:
        """By lot, what `rows` can supply of it between them. 1 is enough."""
        supplied = sum_by(self.points.lot[rows], self._supply[rows], len(self.tender.lots))
        return supplied * (1 + 1e-9)

    def shortfalls(self, deals: Bools, opened: Ints) -> Floats:
        """How much of all lots stays unsupplied after each move, in the layout of `Moves`."""
        points, rows = self.points, self.of(deals)
        lacking = 1 - self.supply(rows)
        at_risk = lacking + max_by(points.lot[rows], self._supply[rows], len(lacking)).clip(0) > 0
        risky = np.flatnonzero(at_risk[points.lot])
        lot, deal, supply = points.lot[risky], points.deal[risky], self._supply[risky]
        columns = []
        for dropped in (*opened, -1):
            own = deal == dropped
            short = np.maximum(lacking + sum_by(lot[own], supply[own], len(lacking)), 0)
            columns.append(
                short.sum() - sum_by(deal, np.minimum(short[lot], supply), len(deals) + 1)
            )
        return np.column_stack(columns)

    def cheapest(self, rows: Ints, price: Floats) -> tuple[Ints, Floats]:
        """By lot, the cheapest of `rows` and its price; -1 and the forfeit where there is none."""
        lot, price = self.points.lot[rows], price[rows]
        least = np.minimum(min_by(lot, price, len(self.tender.lots)), self.forfeit)
        ties, choice = np.flatnonzero(price <= least[lot]), np.full(len(least), -1)
        choice[lot[ties]] = rows[ties]
        return choice, least


class Moves:
    """Ranks the neighbours of sets, at the prices that some multipliers give."""

    def __init__(self, bids: Bids, duals: Duals | None = None) -> None:
        tender, self._bids = bids.tender, bids
        self.price, self._fixed, self._constant = bids.priced(duals or Duals.none(tender))
        self._offers = bids.best_offers(self.price)
        promised = (-tender.tightest(amount, AT_LEAST) for amount in (None, Amount.SPEND))
        self._promised = np.maximum(*promised).clip(0)
        # What the deals of a set must add up to at least: their room, shares, or seats.
        shares = tender.tightest(Amount.SPEND, AT_MOST, True).clip(0, 1)
        self._covers = [(tender.room[tender.deals.vendor], tender.need)] * bool(tender.need)
        self._covers += [(shares, 1 - 1e-6)] * bool((shares < 1).any())
        rows = bids.sides.on_sets()[:_MOST_SET_ROWS]
        self._covers += zip(-bids.sides.on_deals.block(rows), -bids.sides.bound[rows], strict=True)
        # A vendor that is certain, and has one deal, is in every set.
        vendor = tender.deals.vendor
        self._movable = ~tender.certain[vendor] | (np.bincount(vendor)[vendor] > 1)

    def value(self, deals: Bools) -> float:
        least = self._bids.cheapest(self._bids.of(deals), self.price)[1]
        return float(self._constant + self._fixed[deals].sum() + least.sum())

    def ranked(
        self, deals: Bools, allowed: Bools, count: int
    ) -> tuple[float, list[tuple[float, Bools]]]:
        """The value of a set, and its `count` best neighbours with theirs."""
        bids, tender = self._bids, self._bids.tender
        points, vendor, offers = bids.points, tender.deals.vendor, self._offers
        opened = np.flatnonzero(deals & self._movable)
        rows, width = bids.of(deals), len(opened) + 1
        choice, first = bids.cheapest(rows, offers)
        second = bids.cheapest(rows[choice[points.lot[rows]] != rows], offers)[1]
        column = np.full(len(deals), len(opened))
        column[opened] = np.arange(len(opened))
        owner = np.where(choice < 0, len(opened), column[points.deal[choice]])

        # A row adds a deal and a column drops one; the last of each does nothing.
        useful = np.flatnonzero(offers < second.take(points.lot))
        lot, deal, price = points.lot[useful], points.deal[useful], offers[useful]
        kept = np.minimum(price, first[lot])
        gain = sum_by(deal, first[lot] - kept, len(deals) + 1)
        spared = second[lot] - first[lot] - (price - kept)
        values = -sum_by(deal * width + owner[lot], spared, (len(deals) + 1) * width).reshape(
            -1, width
        )
        values += sum_by(owner, second - first, width) - np.append(self._fixed[opened], 0)
        values[:, -1] = 0
        values += (np.append(self._fixed, 0) - gain)[:, None]
        values += self._constant + first.sum() + self._fixed[deals].sum()

        def after(by_deal: Floats) -> Floats:
            change = np.append(by_deal, 0)[:, None] - np.append(by_deal[opened], 0)
            return by_deal[deals].sum() + change

        for room, need in self._covers:
            short = need - after(room)
            values += bids.forfeit * (short > 0) * (1 + short / np.abs(room[room != 0]).mean())
        if self._promised.any():  # What is promised beyond the whole spend is lost.
            values += np.maximum(after(self._promised) - bids.least_spend, 0)
        if tender.sides:
            values += bids.forfeit * bids.too_alike(deals, opened)
        if bids.needs_several:
            short = bids.shortfalls(deals, opened)
            values += bids.forfeit * np.where(short > 1e-9, 1 + short, 0)
        size, (fewest, most) = deals.sum(), tender.vendor_range
        if not fewest < size < most:
            # No move may break Max vendors, so going over it outweighs all the lots it would cover.
            used, over = after(np.ones(len(deals))), 2 * len(first) + len(deals) + 1
            values += bids.forfeit * ((fewest - used).clip(0) + (used - most).clip(0) * over)
        value = float(values[-1, -1])

        # A vendor has one deal, so another takes its place. One that is certain leaves only so.
        own = np.full(len(tender.certain), -1)
        own[vendor[opened]] = np.arange(len(opened))
        rivals = np.flatnonzero(own[vendor] >= 0)
        exchanges = values[rivals, own[vendor[rivals]]]
        values[rivals] = values[:, np.flatnonzero(tender.certain[vendor[opened]])] = np.inf
        values[rivals, own[vendor[rivals]]] = exchanges
        values[np.flatnonzero(deals | ~allowed)] = values[-1, -1] = np.inf
        flat = values.ravel()
        best = np.arange(len(flat)) if count > 1 else np.array([flat.argmin()])
        if 1 < count < len(flat):
            best = np.argpartition(flat, count)[:count]
        neighbours = []
        for place in best[np.argsort(flat[best], kind="stable")].tolist():
            if flat[place] < np.inf:
                other, (added, dropped) = np.append(deals, False), divmod(place, width)
                other[added], other[np.append(opened, -1)[dropped]] = True, False
                neighbours.append((float(flat[place]), other[:-1]))
        return value, neighbours
