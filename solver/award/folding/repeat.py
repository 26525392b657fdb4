"""Repeat orders: each award is a stream of orders, and costs c + K / Q + H · Q a year."""

from dataclasses import replace

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.award.folding.pieces import (
    HIGH,
    LOW,
    Lots,
    Pieces,
    Spans,
    band_premiums,
    between,
    whole_spans,
)
from solver.model.economic import SLACK, best_quantity, on_multiples
from solver.model.units import unit_costs
from solver.problem import FreightBasis, Problem
from solver.terms import MONTHS_A_YEAR, SMALLEST_PART, carries_free_stock

# Where a range is cut around a point, as shares of the way to either end. The near cuts make the
# figures almost exact there, and the far ones keep the next answer from moving just past them.
_CUTS = np.array([1.0, 0.3, 0.03])[:, None]
# The ratio of order quantities that stands for a range without an end.
_WIDEST = 100.0


class RepeatOrders:
    """At a given Q the cost is linear in the share, but for a term in its square, which a tangent
    bounds. The least over Q is then concave, so the chord between a piece's ends lies below it."""

    def __init__(self, problem: Problem) -> None:
        quotes, vendors, materials = problem.quotes, problem.vendors, problem.materials
        self._problem, self._units = problem, (units := unit_costs(problem))
        self._premium = band_premiums(problem, units.net_price)
        self._rate = problem.holding_rate[quotes.material]
        self._holding = materials.holding_cost[quotes.material] + self._rate * units.landed_cost
        self._charge = problem.term("delivery_charge")
        self._freight = quotes.freight_rate * vendors.distance[quotes.vendor]
        self._room = np.minimum(problem.available, vendors.capacity[quotes.vendor])
        self._smallest = on_multiples(quotes.min_order, quotes.max_order, quotes.pack_size)[0]
        lacking = vendors.free_delivery_over[quotes.vendor] - self._premium
        with np.errstate(divide="ignore", invalid="ignore"):
            self._free_from = np.where(lacking > 0, lacking / units.net_price, 0)
        self._years = (problem.policy.max_cover or np.inf) / MONTHS_A_YEAR
        self._carries_free_stock = carries_free_stock(problem)

    def spans(self, lots: Lots, lot: Ints, quote: Ints) -> Spans:
        problem, volume, free = self._problem, lots.volume[lot], lots.free[lot]
        spans = whole_spans(lot, quote, self._smallest[quote], problem.quotes.bands[1][quote])
        spans.cover[0, free] = max(problem.policy.min_share, SMALLEST_PART)
        spans.cover[1, free] = np.minimum(1, self._room[quote] / volume)[free]
        # Below its smallest order, a part that is not carried over is paid for in full.
        spans = _cut(spans, self._smallest[quote] / volume, self._not_carried(quote, volume))
        # The tangent at a piece's high end is of use down to half of it.
        spans = _cut(spans, spans.cover[1] / 2, self._on_square(lots, spans) > 0)
        free_from = self._free_from[spans.quote]
        waives = (self._charge[spans.quote] > 0) & (free_from > spans.quantity[0])
        waived = spans.subset(waives & (free_from < np.inf))
        waived.quantity[0] = self._free_from[waived.quote]
        return spans.joined(waived)

    def pieces(self, lots: Lots, spans: Spans) -> Pieces:
        spans, surplus = self._tidied(lots, spans)
        problem, units, quote, (low, high) = self._problem, self._units, spans.quote, spans.quantity
        material, basis = lots.material[spans.lot], problem.freight_basis
        volume, freight = lots.volume[spans.lot], self._freight[quote]
        load = np.where(surplus, low, spans.cover * volume)
        safety_stock = units.safety_stock[quote] * lots.share[spans.lot] * spans.cover
        premium = self._premium[quote] * units.markup[quote]
        held_premium = self._rate[quote] * premium

        each_order = problem.materials.order_cost[material] + premium
        each_order += self._charge[quote] * (low < self._free_from[quote] * (1 - SLACK))
        each_order += freight * (basis is FreightBasis.PER_DELIVERY)
        tangent = np.minimum(spans.cover[1], 2 * spans.cover[0])
        square = self._on_square(lots, spans) * tangent * (2 * spans.cover - tangent)
        hauled = freight * (basis is FreightBasis.PUBLISHED) * low
        in_full = (self._shortage(lots, spans) * spans.cover + hauled) * low
        per_order = each_order * load + held_premium * safety_stock
        per_order += np.where(surplus, in_full, square)
        per_unit = self._holding[quote] / 2
        pack = problem.quotes.pack_size[quote]
        order = np.empty_like(load)
        for end in (0, 1):
            most = np.where(per_order[end] < 0, low, high)
            costly = np.maximum(per_order[end], 0)
            order[end] = best_quantity(costly, per_unit, load[end], low, most, pack)
        # An order that is as large as its share allows is so at any smaller one, at a linear cost.
        years = np.where(self._not_carried(quote, volume), min(self._years, 1), self._years)
        largest = load * years
        seldom = (order[1] >= largest[1] * (1 - SLACK)) & ~surplus & (pack == 0) & (premium >= 0)
        order = np.where(seldom, largest, order)
        per_order += seldom * (self._on_square(lots, spans) * spans.cover**2 - square)
        cost = (units.landed_cost[quote] + freight * (basis is FreightBasis.PER_UNIT)) * load
        cost += self._holding[quote] * safety_stock + held_premium / 2
        cost += per_order / order + per_unit * order

        sizes = np.array([np.where(low > 0, low, high), order[1], high])
        price = np.sort(units.net_price[quote] + self._premium[quote] / sizes, axis=0)
        return Pieces(
            *(spans.lot, quote, spans.deal, spans.cover, spans.quantity),
            *(cost, load, price[1] * load, order, price, np.zeros(len(spans))),
        )

    def narrowed(self, lots: Lots, pieces: Pieces, position: Floats) -> Pieces:
        spans, loose = pieces.spans(), pieces.price[LOW] < pieces.price[HIGH]
        cover, order = between(pieces.cover, position), between(pieces.order, position)
        cuts = np.vstack([cover + _CUTS * (pieces.cover[0] - cover), cover,
                          cover + _CUTS[::-1] * (pieces.cover[1] - cover)])  # fmt: skip
        spans, parent = _sliced(spans, "cover", cuts)
        order, loose, (low, high) = order[parent], loose[parent], spans.quantity
        down, up = np.maximum(low / order, 1 / _WIDEST), np.minimum(high / order, _WIDEST)
        cuts = np.vstack([low, order * down ** _CUTS[1:], order * up ** _CUTS[:0:-1], high])
        cuts[1:-1] = np.where(loose, np.clip(cuts[1:-1], low, high), high)
        return self.pieces(lots, _sliced(spans, "quantity", cuts)[0])

    def _tidied(self, lots: Lots, spans: Spans) -> tuple[Spans, Bools]:
        """The spans that are not empty, cut to what is allowed, and which of them pay a surplus."""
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
        keep &= np.where(surplus, low, most) <= self._room[quote] * (1 + SLACK)
        cover = np.array([np.minimum(least, spans.cover[1]), spans.cover[1]])
        spans = replace(spans, cover=cover, quantity=np.array([low, np.maximum(low, high)]))
        return spans.subset(keep), surplus[keep]

    def _not_carried(self, quote: Ints, volume: Floats) -> Bools:
        quotes = self._problem.quotes
        capped = (quotes.min_order[quote] <= volume) & np.isfinite(quotes.max_order[quote])
        held = (self._holding[quote] > 0) | (self._rate[quote] * self._premium[quote] > 0)
        return ~held & ~(capped & self._carries_free_stock)

    def _shortage(self, lots: Lots, spans: Spans) -> Floats:
        """What running short costs a cycle, for the whole lot."""
        cost = self._problem.materials.shortage_cost[lots.material[spans.lot]]
        return cost * self._units.shortage[spans.quote] * lots.share[spans.lot]

    def _on_square(self, lots: Lots, spans: Spans) -> Floats:
        """The part of K that grows with the square of the cover."""
        volume = lots.volume[spans.lot]
        published = self._problem.freight_basis is FreightBasis.PUBLISHED
        return (
            self._shortage(lots, spans) + published * self._freight[spans.quote] * volume
        ) * volume


def _cut(spans: Spans, at: Floats, where: Bools) -> Spans:
    """The spans, with some cut in two at a cover."""
    where = where & (spans.cover[0] < at) & (at < spans.cover[1])
    below = spans.subset(where)
    below.cover[1] = spans.cover[0, where] = at[where]
    return spans.joined(below)


def _sliced(spans: Spans, name: str, cuts: Floats) -> tuple[Spans, Ints]:
    """A span between each two rows of `cuts` that differ, and the span that each one comes from."""
    wanted = cuts[1:] > cuts[:-1]
    wanted[0] |= ~wanted.any(axis=0)
    row, parent = np.nonzero(wanted)
    sliced = spans.subset(parent)
    getattr(sliced, name)[:] = cuts[row, parent], cuts[row + 1, parent]
    return sliced, parent
