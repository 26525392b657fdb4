"""Repeat orders, each material on its own: an award costs c + K / Q + H · Q a year.

That is the economic order quantity, within a quote's limits and packs. At a given Q the cost is
linear in the share, but for a term in its square, which a tangent bounds. The least over Q is then
concave, so a segment's chord lies below it.
"""

from dataclasses import replace

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.award.linearisation.repeat.stock import Stock
from solver.award.linearisation.segments import (
    HIGH,
    LOW,
    Lots,
    Segments,
    Spans,
    between,
    cut_at,
    share_spans,
)
from solver.model.economic import SLACK, best_quantity, on_multiples
from solver.terms import MONTHS_A_YEAR, carries_free_stock

# Where a range is cut around a point, as shares of the way to either end. The near cuts make the
# figures almost exact there, and the far ones keep the next answer from moving just past them.
_CUTS = np.array([1.0, 0.3, 0.03])[:, None]
# The ratio of order quantities that stands for a range without an end.
_WIDEST = 100.0


class OwnOrders:
    """The segments of awards that pay for each of their own orders."""

    def __init__(self, stock: Stock) -> None:
        problem, units = self._problem, self._units = stock.problem, stock.units
        quotes, vendors, policy, self.stock = problem.quotes, problem.vendors, problem.policy, stock

        def worth(spend: Floats) -> Floats:
            """The order that comes to each vendor's `spend`."""
            lacking = spend[quotes.vendor] - stock.premium
            with np.errstate(divide="ignore", invalid="ignore"):
                return np.where(lacking > 0, lacking / units.net_price, 0)

        least = quotes.min_order
        if vendors.min_order_value.any():
            least = np.maximum(least, worth(vendors.min_order_value))
        self._smallest = on_multiples(least, quotes.max_order, quotes.pack_size)[0]
        self._charge, self._free_from = (
            problem.term("delivery_charge"),
            worth(vendors.free_delivery_over),
        )
        self._years = (policy.max_cover or np.inf) / MONTHS_A_YEAR
        self._carries_free_stock = carries_free_stock(problem)
        costly = policy.best_service & (problem.materials.shortage_cost[quotes.material] > 0)
        self._z_follows_order = (units.spread > 0) & (costly | (policy.fill_rate is not None))

    def spans(self, lots: Lots, lot: Ints, quote: Ints) -> Spans:
        """Spans that hold every award that is worth making on these quotes."""
        spans = share_spans(self._problem, lots, lot, quote, self._smallest[quote])
        spans = spans.subset(spans.quantity[0] < np.inf)
        volume = lots.volume[spans.lot]
        # Below its smallest order, a part that is not carried over is paid for in full.
        spans = cut_at(spans, spans.quantity[0] / volume, self._not_carried(spans.quote, volume))
        # The tangent at a segment's high end is of use down to half of it.
        curved = (self._on_square(lots, spans) > 0) & ~self._z_follows_order[spans.quote]
        spans = cut_at(spans, spans.cover[1] / 2, curved)
        spans = self.stock.graded(lots, spans, self._z_follows_order[spans.quote])
        free_from = self._free_from[spans.quote]
        waives = (self._charge[spans.quote] > 0) & (free_from > spans.quantity[0])
        waived = spans.subset(waives & (free_from < np.inf))
        waived.quantity[0] = self._free_from[waived.quote]
        return spans.joined(waived)

    def segments(self, lots: Lots, spans: Spans) -> tuple[Segments, Bools]:
        """The figures of those spans that are not empty, and which those are."""
        spans, surplus, open_ = self._tidied(lots, spans)
        quote, (low, high), volume = spans.quote, spans.quantity, lots.volume[spans.lot]
        load = np.where(surplus, low, spans.cover * volume)
        charge = self._charge[quote] * (low < self._free_from[quote] * (1 - SLACK))
        charge += self._problem.vendors.order_cost[self._problem.quotes.vendor[quote]]
        cost, order = self._by_quantity(lots, spans, surplus, charge)
        if (rows := np.flatnonzero(self._z_follows_order[quote])).size:
            found = self._by_interval(lots, spans.subset(rows), surplus[rows], charge[rows])
            cost[:, rows], order[:, rows] = found
        sizes = np.array([np.where(low > 0, low, high), order[1], high])
        price = self._units.net_price[quote] + np.sort(self.stock.premium[quote] / sizes, axis=0)
        segments = spans.priced(
            cost=cost, load=load, spend=price[1] * load, order=order, price=price, steps=0 * low
        )
        return segments, open_

    def _by_quantity(
        self, lots: Lots, spans: Spans, surplus: Bools, charge: Floats
    ) -> tuple[Floats, Floats]:
        """The cost and the best order at each end, at a given service level."""
        stock, quote, (low, high) = self.stock, spans.quote, spans.quantity
        volume, holding, held = lots.volume[spans.lot], stock.holding[quote], stock.held[quote]
        load = np.where(surplus, low, spans.cover * volume)
        safety_stock = self._units.safety_stock[quote] * lots.share[spans.lot] * spans.cover
        on_square, tangent = (
            self._on_square(lots, spans),
            np.minimum(spans.cover[1], 2 * spans.cover[0]),
        )
        square = on_square * tangent * (2 * spans.cover - tangent)
        hauled = self._units.freight_per_haul[quote] * low
        in_full = (self._shortage(lots, spans) * spans.cover + hauled) * low
        per_order = (stock.each_order[quote] + charge) * load + held * safety_stock
        per_order += np.where(surplus, in_full, square)
        pack, order = self._problem.quotes.pack_size[quote], np.empty_like(load)
        for end in (0, 1):
            if end and np.array_equal(*spans.cover):
                order[1] = order[0]
                break
            most, costly = np.where(per_order[end] < 0, low, high), np.maximum(per_order[end], 0)
            order[end] = best_quantity(costly, holding / 2, load[end], low, most, pack)
        # An order that is as large as its share allows is so at any smaller one, at a linear cost.
        largest = load * self._longest(quote, volume)
        seldom = (order[1] >= largest[1] * (1 - SLACK)) & ~surplus & (pack == 0)
        seldom &= stock.premium[quote] >= 0
        order = np.where(seldom, largest, order)
        per_order += seldom * (on_square * spans.cover**2 - square)
        cost = stock.each_unit[quote] * load + holding * safety_stock + held / 2
        return cost + per_order / order + holding / 2 * order, order

    def _by_interval(
        self, lots: Lots, spans: Spans, surplus: Bools, charge: Floats
    ) -> tuple[Floats, Floats]:
        """The same where z follows from the order, so that it has to be searched for.

        Over a range of shares, an interval between orders counts if it suits any share in it.
        """
        stock, quote, (low, high) = self.stock, spans.quote, spans.quantity
        volume, pack = lots.volume[spans.lot], self._problem.quotes.pack_size[quote]
        fewest, most = spans.cover * volume
        longest = np.where(surplus, np.inf, self._longest(quote, volume))
        cost, order = np.full((2, 2, len(spans)), np.inf)
        for end in (0, 1):
            if end and np.array_equal(fewest, most):
                cost[1], order[1] = cost[0], order[0]
                break
            streams = stock.streams(lots, spans.lot, quote, spans.cover[end], charge, False)
            streams = replace(streams, surplus=surplus)
            for aim in stock.best_years(streams, low / most, np.minimum(high / fewest, longest)):
                for packs in on_multiples(aim * most, aim * most, pack):
                    size = np.clip(packs, low, high)
                    years = np.clip(aim, size / most, size / fewest)
                    years = np.where(surplus, low / streams.volume, years)
                    tried = stock.cost(streams, years)
                    better = tried < cost[end]
                    cost[end, better] = tried[better]
                    order[end, better] = np.clip(years * streams.volume, low, high)[better]
        return cost, order

    def _longest(self, quote: Ints, volume: Floats) -> Floats:
        """The most years of need in an order that leaves no surplus."""
        return np.where(self._not_carried(quote, volume), min(self._years, 1), self._years)

    def _tidied(self, lots: Lots, spans: Spans) -> tuple[Spans, Bools, Bools]:
        """The spans that are not empty, cut to what is allowed; which pay a surplus; which stay."""
        quote, volume = spans.quote, lots.volume[spans.lot]
        pack, most = self._problem.quotes.pack_size[quote], spans.cover[1] * volume
        low = on_multiples(spans.quantity[0], spans.quantity[1], pack)[0]
        not_carried = self._not_carried(quote, volume)
        surplus = not_carried & (most <= low * (1 + SLACK)) & (low <= self._smallest[quote])
        years = np.where(not_carried & ~surplus, min(self._years, 1), self._years)
        high = np.minimum(np.where(surplus, low, np.inf), years * most)
        high = on_multiples(low, np.minimum(spans.quantity[1], high), pack)[1]
        least = np.maximum(spans.cover[0], low / years / volume)
        keep = (low <= high * (1 + SLACK)) & (high > 0) & (least <= spans.cover[1] * (1 + SLACK))
        keep &= np.where(surplus, low, most) <= self._units.room[quote] * (1 + SLACK)
        cover = np.array([np.minimum(least, spans.cover[1]), spans.cover[1]])
        spans = replace(spans, cover=cover, quantity=np.array([low, np.maximum(low, high)]))
        return spans.subset(keep), surplus[keep], keep

    def _not_carried(self, quote: Ints, volume: Floats) -> Bools:
        quotes = self._problem.quotes
        capped = (quotes.min_order[quote] <= volume) & np.isfinite(quotes.max_order[quote])
        held = (self.stock.holding[quote] > 0) | (self.stock.held[quote] > 0)
        return ~held & ~(capped & self._carries_free_stock)

    def _shortage(self, lots: Lots, spans: Spans) -> Floats:
        """What running short costs a cycle, for the whole lot."""
        cost = self._problem.materials.shortage_cost[lots.material[spans.lot]]
        return cost * self._units.shortage[spans.quote] * lots.share[spans.lot]

    def _on_square(self, lots: Lots, spans: Spans) -> Floats:
        """The part of K that grows with the square of the cover."""
        volume = lots.volume[spans.lot]
        hauled = self._units.freight_per_haul[spans.quote] * volume
        return (self._shortage(lots, spans) + hauled) * volume


def narrowed(segments: Segments, position: Floats) -> Spans:
    """Spans that hold the same awards, and are exact or nearly so at `position`."""
    spans, loose = segments.spans(), segments.price[LOW] < segments.price[HIGH]
    cover, order = between(segments.cover, position), between(segments.order, position)
    cuts = np.vstack([cover + _CUTS * (segments.cover[0] - cover), cover,
                      cover + _CUTS[::-1] * (segments.cover[1] - cover)])  # fmt: skip
    spans, parent = _sliced(spans, "cover", cuts)
    order, loose, (low, high) = order[parent], loose[parent], spans.quantity
    down, up = np.maximum(low / order, 1 / _WIDEST), np.minimum(high / order, _WIDEST)
    cuts = np.vstack([low, order * down ** _CUTS[1:], order * up ** _CUTS[:0:-1], high])
    cuts[1:-1] = np.where(loose, np.clip(cuts[1:-1], low, high), high)
    return _sliced(spans, "quantity", cuts)[0]


def _sliced(spans: Spans, name: str, cuts: Floats) -> tuple[Spans, Ints]:
    """A span between each two rows of `cuts` that differ, and the span that each one comes from."""
    wanted = cuts[1:] > cuts[:-1]
    wanted[0] |= ~wanted.any(axis=0)
    row, parent = np.nonzero(wanted)
    sliced = spans.subset(parent)
    getattr(sliced, name)[:] = cuts[row, parent], cuts[row + 1, parent]
    return sliced, parent
