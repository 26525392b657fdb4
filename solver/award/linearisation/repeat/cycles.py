"""Shared deliveries: the joint replenishment problem, with the cycle as part of a vendor's deal.

A vendor gets an order every T days, and a material is on every k-th (Silver, *Management Science*
22, 1976). Given T, each award's best k is its own: one of the two next to its best interval.
"""

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.award.linearisation.dealing import dealt, open_to
from solver.award.linearisation.repeat.stock import Stock, Streams
from solver.award.linearisation.segments import Lots, Segments, Spans, share_spans
from solver.model.deals import Deals
from solver.model.economic import SLACK
from solver.problem import DAYS_A_YEAR
from solver.terms import MONTHS_A_YEAR

_NEVER = 1e200  # the cost of an award that cannot be made; unlike infinity, it can be subtracted
_AT_ONCE = 500_000  # the differences in cost that are held in memory together


class Cycles:
    """The segments of the `deals` that have a cycle."""

    def __init__(self, stock: Stock, lots: Lots, deals: Deals) -> None:
        problem = self._problem = stock.problem
        self._stock, self._lots, self.deals = stock, lots, deals
        self._charge = np.nan_to_num(problem.quotes.delivery_charge)
        cover = (problem.policy.max_cover or np.inf) / MONTHS_A_YEAR
        # Stock that costs nothing to hold is not carried to later years.
        self._years = np.where((stock.holding > 0) | (stock.held > 0), cover, min(cover, 1))

    def offered(self, lot: Ints, quote: Ints, priced: Bools) -> tuple[Bools, Segments]:
        """The deals that are worth keeping, and the segments of these pairs on them."""
        problem, deals, spans = self._problem, self.deals, self.spans(lot, quote)
        row, deal = open_to(problem, deals, spans.quote, on_cycles=True)
        # The best interval is the same on every cycle, as long as the same charge is paid.
        charged = np.flatnonzero(self._charge[spans.quote] > 0)
        source = np.arange(len(spans))
        source[charged] = len(spans) + np.arange(len(charged))
        source = np.where(deals.waived[deal], row, source[row])
        spans = spans.joined(spans.subset(charged))
        pays = np.arange(len(spans)) >= len(spans) - len(charged)
        segments, open_ = self._segments(spans, pays, source, deal)
        kept = _undominated(deals, segments, row[open_], priced)
        return kept, segments.subset(kept[segments.deal])

    def spans(self, lot: Ints, quote: Ints) -> Spans:
        """Spans that hold every award on these pairs. An order is at least one pack."""
        quotes, room = self._problem.quotes, self._stock.units.room * (1 + SLACK)
        smallest = np.maximum(quotes.min_order, quotes.pack_size)[quote]
        spans = share_spans(self._problem, self._lots, lot, quote, smallest)
        volume, ranged = self._lots.volume[spans.lot], spans.cover[0] < spans.cover[1]
        least = spans.quantity[0] / (volume * self._years[spans.quote])
        spans.cover[0, ranged] = np.clip(least, *spans.cover)[ranged]
        spans = spans.subset(spans.cover[1] * volume <= room[spans.quote])
        return self._stock.graded(self._lots, spans)

    def segments(self, spans: Spans) -> tuple[Segments, Bools]:
        """The figures of those spans that are not empty, and which those are."""
        pays = ~self.deals.waived[spans.deal]
        return self._segments(spans, pays, np.arange(len(spans)), spans.deal)

    def _segments(
        self, spans: Spans, pays: Bools, source: Ints, deal: Ints
    ) -> tuple[Segments, Bools]:
        """The segments of each `source` span on a `deal`. Some spans pay their quote's charge.

        Over a range of shares, a k counts if it suits any share in the range.
        """
        stock, lots, volume = self._stock, self._lots, self._lots.volume[spans.lot]
        shortest = spans.quantity[0] / (volume * spans.cover[1])
        longest = (spans.quantity[1] / (volume * spans.cover[0])).clip(0, self._years[spans.quote])
        cycle = self.deals.cycle[deal] / DAYS_A_YEAR
        first = np.maximum(np.ceil(shortest[source] / cycle * (1 - SLACK)), 1)
        last = np.floor(longest[source] / cycle * (1 + SLACK))
        open_ = first <= last
        source, deal, cycle, first, last = (v[open_] for v in (source, deal, cycle, first, last))

        cost, years = np.empty((2, 2, len(source)))
        ranged = spans.cover[0] < spans.cover[1]
        charge = self._charge[spans.quote] * pays
        for end, own in ((1, np.ones(len(spans), bool)), (0, ranged))[: 2 if ranged.any() else 1]:
            lot, quote, cover = spans.lot[own], spans.quote[own], spans.cover[end, own]
            streams = stock.streams(lots, lot, quote, cover, charge[own], periodic=True)
            # Holding a tier's premium on idle units is convex in the share; this keeps it linear.
            streams.idle[:] *= np.where(streams.held > 0, cover / spans.cover[1, own], 1)
            rows = np.flatnonzero(own[source])
            at = (np.cumsum(own) - 1)[source[rows]]
            best = stock.best_years(streams, shortest[own], longest[own])
            lattice = cycle[rows], first[rows], last[rows]
            found = self._on_lattice(streams.subset(at), [one[at] for one in best], *lattice)
            cost[: end + 1, rows], years[: end + 1, rows] = found

        spans = spans.subset(source).spans(deal=deal)
        # No share is so large that an order on every cycle would pass the Max order.
        largest_share = spans.quantity[1] / (volume[source] * first * cycle)
        top = np.clip(largest_share, *spans.cover)
        width = spans.cover[1] - spans.cover[0]
        cost[1] -= (cost[1] - cost[0]) * (spans.cover[1] - top) / np.where(width > 0, width, 1)
        spans.cover[1] = top
        load = spans.cover * volume[source]
        smallest, largest = np.clip(np.array([first, last]) * cycle * load, *spans.quantity)
        order = np.clip(load * years, smallest, largest)
        premium = stock.premium[spans.quote] / np.array([smallest, order[1], largest])
        price = stock.units.net_price[spans.quote] + np.sort(premium, axis=0)
        segments = spans.priced(
            cost=cost, load=load, spend=price[1] * load, order=order, price=price, steps=0 * cycle
        )
        return dealt(self._problem, self.deals, segments), open_

    def _on_lattice(
        self, streams: Streams, best: list[Floats], cycle: Floats, first: Floats, last: Floats
    ) -> tuple[Floats, Floats]:
        """The least cost with an order on every k-th cycle, and the years between orders."""
        least, years = np.full((2, len(cycle)), np.inf)
        for aim in best:
            below = np.floor(aim / cycle)
            for k in (below, below + 1):
                tried = np.clip(k, first, last) * cycle
                cost = self._stock.cost(streams, tried)
                least, years = np.minimum(cost, least), np.where(cost < least, tried, years)
        return least, years


def _undominated(deals: Deals, segments: Segments, pair: Ints, priced: Bools) -> Bools:
    """The deals but for each cycle that another beats whatever the vendor wins.

    B beats A if it asks no more spend, and its lower fixed cost outweighs all that the same quotes
    could cost more on it. `pair` numbers the segments' (lot, quote).
    """
    kept = deals.cycle == 0
    kept[segments.deal] = True
    bound = (deals.rebate > 0) | (deals.least > 0) | (deals.most < np.inf)
    unsure = segments.loosely_priced & (priced[segments.quote] | bound[segments.deal])
    unsure |= segments.cover[0] < segments.cover[1]
    key = segments.lot.astype(np.int64) * (pair.max(initial=0) + 1) + pair
    order = np.argsort(deals.vendor[segments.deal], kind="stable")
    starts = np.flatnonzero(np.diff(deals.vendor[segments.deal[order]], prepend=-1))
    for rows in np.split(order, starts[1:]) if len(order) else ():
        own, place = np.unique(segments.deal[rows], return_inverse=True)
        _, first, column = np.unique(key[rows], return_index=True, return_inverse=True)
        lots = np.flatnonzero(np.diff(segments.lot[rows[first]], prepend=-1))
        # What A's award costs at least, and what B's costs at most.
        least, most = np.full((2, len(own), len(first)), _NEVER)
        least[place, column] = np.where(unsure[rows], -_NEVER, segments.cost[0, rows])
        most[place, column] = np.where(unsure[rows], _NEVER, segments.cost[0, rows])
        blocks = np.array_split(least, 1 + most.size * len(own) // _AT_ONCE)
        dearer = (np.maximum.reduceat(most - block[:, None], lots, axis=2) for block in blocks)
        loss = np.vstack([by_lot.clip(0).sum(axis=2) for by_lot in dearer])
        a, b = own[:, None], own
        # On the same terms, a multiple of a cycle offers no interval that the cycle does not.
        finer = (deals.cycle[a] % deals.cycle[b] == 0) & (deals.rebate[a] == deals.rebate[b])
        finer &= (deals.waived[b] >= deals.waived[a]) & (
            deals.own_charges[b] <= deals.own_charges[a]
        )
        beaten = loss * ~finer <= deals.fixed[a] - deals.fixed[b]
        beaten &= (deals.least[b] <= deals.least[a]) & (deals.most[b] >= deals.most[a])
        kept[own] = ~(beaten & (~beaten.T | (b < a))).any(axis=1)  # Of equals, the first stays.
    return kept
