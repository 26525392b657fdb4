"""Repeat orders as segments on deals, with each material on its own or on its vendor's cycle."""

from dataclasses import replace

import numpy as np

from solver.arrays import Bools, Floats, Ints, max_by
from solver.award.linearisation.dealing import (
    dealt,
    in_order,
    most_spend,
    reachable,
    spread,
)
from solver.award.linearisation.repeat.cycles import Cycles
from solver.award.linearisation.repeat.own_orders import OwnOrders, narrowed
from solver.award.linearisation.repeat.stock import Stock
from solver.award.linearisation.segments import Entries, Lots, Segments, Spans, between
from solver.problem import Problem


class RepeatOrders:
    """`Linearisation` says what the methods do."""

    def __init__(self, problem: Problem, lots: Lots) -> None:
        self._problem, self._lots = problem, lots

    def segments(self, lot: Ints, quote: Ints, priced: Bools, loaded: Bools) -> Segments:
        problem, lots, stock = self._problem, self._lots, Stock(self._problem)
        self._own = own = OwnOrders(stock)
        segments = own.segments(lots, own.spans(lots, lot, quote))[0]
        if not problem.policy.shared_deliveries:
            self.deals = reachable(problem, segments.quote, most_spend(segments))
            return spread(problem, self.deals, segments)
        deals = reachable(problem, *self._most_spend(stock, lot, quote, segments))
        kept, shared = Cycles(stock, lots, deals).offered(lot, quote, priced)
        self.deals = deals = deals.subset(kept)
        self._cycles = Cycles(stock, lots, deals)
        shared = replace(shared, deal=(np.cumsum(kept) - 1)[shared.deal])
        return in_order(lots, spread(problem, deals, segments).joined(shared))

    def _most_spend(
        self, stock: Stock, lot: Ints, quote: Ints, own: Segments
    ) -> tuple[Ints, Floats]:
        """A quote of each offer, and the most that its award can come to, on a cycle or not."""
        quotes = self._problem.quotes
        dearest = max_by(quotes.pair, stock.units.net_price, len(quotes))[quotes.pair[quote]]
        spend = np.append(dearest * self._lots.volume[lot], most_spend(own))
        lot, quote = np.append(lot, own.lot), np.append(quote, own.quote)
        key = lot.astype(np.int64) * len(quotes) + quotes.pair[quote]
        _, first, offer = np.unique(key, return_index=True, return_inverse=True)
        return quote[first], max_by(offer, spend, len(first))

    def entries(self, used: Segments, position: Floats, cover: Floats | None) -> Entries | None:
        cost, order = self._exact(used, position)
        if not np.isfinite(cost).all():
            return None
        cover = np.where(np.bincount(used.lot)[used.lot] == 1, 1.0, between(used.cover, position))
        return Entries(used.lot, used.quote, cover, order)

    def refined(
        self, segments: Segments, rows: Ints, position: Floats, tolerance: float
    ) -> Segments | None:
        used = segments.subset(rows)
        error = self._exact(used, position)[0] - between(used.cost, position)
        loose = used.loosely_priced | (error > tolerance)
        if not loose.any():
            return None
        parts = self._segments(narrowed(used.subset(loose), position[loose]))[0]
        return segments.subset(np.delete(np.arange(len(segments)), rows[loose])).joined(parts)

    def around(self, used: Segments, position: Floats) -> Segments | None:
        return None

    def _exact(self, used: Segments, position: Floats) -> tuple[Floats, Floats]:
        """The true cost and order at `position`; infinity where no order suits that share."""
        cost, order = used.cost[0].copy(), used.order[0].copy()
        if (rows := np.flatnonzero(used.cover[0] < used.cover[1])).size:
            exact, source = self._segments(used.subset(rows).at(position[rows]))
            cost[rows] = np.inf
            cost[rows[source]], order[rows[source]] = exact.cost[0], exact.order[0]
        return cost, order

    def _segments(self, spans: Spans) -> tuple[Segments, Ints]:
        """The segments of spans that are on their deals, and the span that each comes from."""
        shared = self.deals.cycle[spans.deal] > 0
        own, open_ = self._own.segments(self._lots, spans.subset(~shared))
        segments, source = dealt(self._problem, self.deals, own), np.flatnonzero(~shared)[open_]
        if not shared.any():
            return segments, source
        more, open_ = self._cycles.segments(spans.subset(shared))
        return segments.joined(more), np.append(source, np.flatnonzero(shared)[open_])
