"""The two ways of buying in which each material has its own orders, as segments on deals."""

from dataclasses import replace
from typing import NamedTuple, Protocol

import numpy as np

from solver.arrays import Bools, Floats, Ints, max_by, sum_by
from solver.award.linearisation.cycles import Cycles
from solver.award.linearisation.dealing import (
    dealt,
    in_order,
    most_spend,
    open_to,
    reachable,
    spread,
)
from solver.award.linearisation.purchase import OnePurchase, mixable
from solver.award.linearisation.repeat import OwnOrders, narrowed
from solver.award.linearisation.segments import HIGH, LOW, Lots, Segments, Spans, between
from solver.award.linearisation.stock import Stock
from solver.award.linearisation.topping_up import closest_fit, lacking_spend, topped_up
from solver.model.deals import Deals
from solver.problem import Problem

# How many packs either way an order may move when a solution has left it between two.
_PACKS = 3
# So many of a deal's awards have enough mixes among them to meet its least spend closely.
_REFITTED = 4
_NEGLIGIBLE = 1e-9


class Entries(NamedTuple):
    """The entries of a plan: the part of its lot that each covers, and its order."""

    lot: Ints
    quote: Ints
    cover: Floats
    order: Floats


class Way(Protocol):
    """`Linearisation` says what the methods do."""

    deals: Deals

    def segments(self, lot: Ints, quote: Ints, priced: Bools, loaded: Bools) -> Segments: ...

    def entries(self, used: Segments, position: Floats, cover: Floats | None) -> Entries | None: ...

    def refined(
        self, segments: Segments, rows: Ints, position: Floats, tolerance: float
    ) -> Segments | None: ...

    def around(self, used: Segments, position: Floats) -> Segments | None: ...


class Once:
    """One purchase."""

    def __init__(self, problem: Problem, lots: Lots) -> None:
        self._problem, self._lots = problem, lots

    def segments(self, lot: Ints, quote: Ints, priced: Bools, loaded: Bools) -> Segments:
        problem, lots = self._problem, self._lots
        self._rows = rows = OnePurchase(problem, priced)
        mixed = mixable(problem, lot, quote)
        alone = ~mixed | lots.divisible(problem, lot, quote)
        segments = rows.segments(lots, rows.spans(lots, lot[alone], quote[alone]))
        lot, quote = lot[mixed], quote[mixed]
        spend = np.append(most_spend(segments), np.full(len(quote), np.inf))
        self.deals = deals = reachable(problem, np.append(segments.quote, quote), spend)
        segments = spread(problem, deals, segments)
        if mixed.any():
            from solver.award.linearisation.mixing import Mixer

            pair, deal = open_to(problem, deals, quote, on_cycles=False)
            self._mixer = mixer = Mixer(rows, lots, deals, lot[pair], quote[pair], deal)
            none = np.zeros((mixer.depth, len(segments)))
            segments = replace(segments, mixed_quotes=none.astype(int), mixed_units=none)
            segments = segments.joined(mixer.segments(loaded))
        return in_order(lots, segments)

    def entries(self, used: Segments, position: Floats, cover: Floats | None) -> Entries | None:
        lots, least = self._lots, self._problem.policy.min_share
        if used.bounding.any():
            if (real := self._realised(used, position, cover)) is None:
                return None
            used, position = real
        elif self.deals.least.any():
            position = topped_up(self.deals, used, position)
        order = np.vstack([used.mixed_units, self._rows.order(used, position)])
        lot, units = used.lot, order.sum(axis=0)
        if cover is None:  # Each part takes its minimum, and the rest is in proportion.
            spare = np.maximum(np.minimum(units / lots.volume[lot], 1) - least, 1e-300)
            rest = 1 - least * np.bincount(lot)[lot]
            cover = least + rest * spare / sum_by(lot, spare, len(lots))[lot]
        cover = np.where(np.bincount(lot)[lot] == 1, 1.0, cover)
        size, award = np.nonzero(order)
        quote, order = np.vstack([used.mixed_quotes, used.quote])[size, award], order[size, award]
        return Entries(lot[award], quote, cover[award] * (order / units[award]), order)

    def _realised(
        self, used: Segments, position: Floats, cover: Floats | None
    ) -> tuple[Segments, Floats] | None:
        """Real mixes in place of the bounding segments, and their positions."""
        part = between(used.cover, position) if cover is None else cover
        units = self._lots.volume[used.lot] * np.where(self._lots.free[used.lot], part, 1)
        rows = np.flatnonzero(used.bounding)
        claims = used.subset(rows)
        place, mixes = self._mixer.cheapest(claims.lot, claims.quote, claims.deal, units[rows])
        if len(place) < len(rows):
            return None
        used, start = _with(used, rows[place], mixes), position * ~used.bounding
        lacking, position = lacking_spend(self.deals, used, start), topped_up(self.deals, used, start)
        for deal in np.intersect1d(np.flatnonzero(lacking), claims.deal).tolist():
            own = np.flatnonzero(used.deal == deal)
            own = own[np.argsort(~np.isin(own, rows), kind="stable")[:_REFITTED]]
            if fit := self._refitted(used, position, own, units[own]):
                used, position[own] = _with(used, own, fit[0]), fit[1]
        return used, position

    def _refitted(
        self, used: Segments, position: Floats, own: Ints, units: Floats
    ) -> tuple[Segments, Floats] | None:
        """Other orders for some awards on one deal, which reach its least spend more cheaply."""
        awards, deal, weight = used.subset(own), used.deal[own[0]], self._problem.quotes.part_units
        others = used.deal == deal
        others[own] = False
        spend = self.deals.least[deal] * (1 - _NEGLIGIBLE) - between(used.spend, position) @ others
        room = self._problem.vendors.capacity[self.deals.vendor[deal]]
        room -= (between(used.load, position) * weight[used.quote]) @ others
        most = between(awards.cost, position[own]).sum()
        if lacking_spend(self.deals, used, position)[deal]:
            most = np.inf
        ceiling = awards.cost[0] + most - awards.cost[0].sum()
        award, mixes = self._mixer.instead_of(awards, units * (1 - _NEGLIGIBLE), ceiling)
        low = np.where(awards.load[0] < units * (1 - _NEGLIGIBLE), between(awards.quantity, position[own]), awards.quantity[0])
        kept = self._rows.segments(self._lots, awards.spans(quantity=np.array([low, awards.quantity[1]])))
        choices = mixes.joined(dealt(self._problem, self.deals, kept))
        award = np.append(award, np.arange(len(own)))
        if len(award) != len(choices):
            return None
        fit = closest_fit(choices, award, weight[choices.quote], spend, room)
        return fit and (choices.subset(fit[0]), fit[1])

    def refined(
        self, segments: Segments, rows: Ints, position: Floats, tolerance: float
    ) -> Segments | None:
        used, gone, parts = segments.subset(rows), np.zeros(len(segments), bool), []
        loose = used.varies & ~used.bounding & _priced_loosely(used)
        if loose.any():
            gone[rows[loose]] = True
            cut = self._rows.narrowed(self._lots, used.subset(loose), position[loose])
            parts.append(dealt(self._problem, self.deals, cut))
        if used.bounding.any():
            rivals, cost = self._leaned_on(segments, used, position)
            gone[rivals], mixes = self._mixer.narrowed(segments.subset(rivals), cost)
            parts.append(mixes)
        return segments.subset(~gone).joined(*parts) if gone.any() else None

    def _leaned_on(
        self, segments: Segments, used: Segments, position: Floats
    ) -> tuple[Ints, Floats]:
        """The bounding segments in a solution, and those that could make up the same lack of spend
        on another of the deal's lots. Also gives the cost at which each would do so."""
        cost, count = between(used.cost, position), len(self._lots)
        added = (cost - used.cost[0]) * used.bounding * (used.cover[0] == 1)
        added = sum_by(used.deal, added, len(self.deals))[used.deal]
        aim = np.where(used.bounding, cost, np.where(added > 0, cost + added, -np.inf))
        key = used.deal.astype(np.int64) * count + used.lot
        order, rows = np.lexsort((-aim, key)), np.flatnonzero(segments.bounding)
        own = segments.deal[rows].astype(np.int64) * count + segments.lot[rows]
        at = order[np.searchsorted(key[order], own).clip(0, len(key) - 1)]
        near = (key[at] == own) & (segments.cost[0, rows] <= aim[at] + _NEGLIGIBLE * abs(cost[at]))
        return rows[near], aim[at[near]]

    def around(self, used: Segments, position: Floats) -> Segments | None:
        steps = position * used.steps
        if (np.abs(steps - np.rint(steps)) <= 1e-4).all():
            return None
        exact = ~used.bounding
        near = self._rows.around(self._lots, used.subset(exact), position[exact], _PACKS)
        return dealt(self._problem, self.deals, near).joined(used.subset(~exact))


class Repeatedly:
    """Repeat orders, with each material on its own or on its vendor's cycle."""

    def __init__(self, problem: Problem, lots: Lots) -> None:
        self._problem, self._lots = problem, lots

    def segments(self, lot: Ints, quote: Ints, priced: Bools, loaded: Bools) -> Segments:
        problem, lots, stock = self._problem, self._lots, Stock(self._problem)
        self._own = own = OwnOrders(stock)
        segments = own.segments(lots, own.spans(lots, lot, quote))[0]
        if not problem.policy.shared_deliveries:
            self.deals = reachable(problem, segments.quote, most_spend(segments))
            return in_order(lots, spread(problem, self.deals, segments))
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
        loose = _priced_loosely(used) | (error > tolerance)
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


def _priced_loosely(segments: Segments) -> Bools:
    return segments.price[HIGH] > segments.price[LOW] * (1 + _NEGLIGIBLE)


def _with(segments: Segments, rows: Ints, others: Segments) -> Segments:
    """The segments, with `others` in place of those in `rows`."""
    source = np.arange(len(segments))
    source[rows] = len(segments) + np.arange(len(rows))
    return segments.joined(others).subset(source)
