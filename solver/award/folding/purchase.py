"""One purchase: an award buys some units on one row of a quote, at a cost linear in them."""

from dataclasses import replace

import numpy as np

from solver.arrays import Floats, Ints, max_by
from solver.award.folding.pieces import Lots, Pieces, Spans, band_premiums, between, whole_spans
from solver.model.deals import deals_of
from solver.model.economic import SLACK
from solver.model.units import unit_costs
from solver.problem import FreightBasis, Problem
from solver.terms import SMALLEST_PART

# A surplus changes the mean price of incremental tiers, which Max share and Min spend measure.
# Pieces go up to this multiple of the need, and the last one's price range stands for the rest.
_FARTHEST = 10.0
# An order of any size is narrowed to this share of it on either side.
_NEAR = 1e-3
# The rounding that a count of packs may carry. Counts reach a billion, so this is not `SLACK`.
_ROUNDING = 1e-12


class OnePurchase:
    """A quote's Delivery charge is left to the deal, which may waive it."""

    def __init__(self, problem: Problem) -> None:
        quotes, vendors, units = problem.quotes, problem.vendors, unit_costs(problem)
        self._problem, self._price = problem, units.net_price
        self._premium = band_premiums(problem, units.net_price)
        freight = quotes.freight_rate * vendors.distance[quotes.vendor]
        once = problem.freight_basis is FreightBasis.PER_DELIVERY
        self._fixed = self._premium * units.markup + freight * once
        self._each = units.landed_cost + freight * (not once)
        need = problem.material_demand[quotes.material]
        whole = np.abs(need - np.rint(need)) <= _ROUNDING * need
        self._step = np.where(quotes.pack_size > 0, quotes.pack_size, whole)
        room = np.minimum(problem.available, vendors.capacity[quotes.vendor])
        self._most = np.minimum(quotes.bands[1], room)
        deals = deals_of(problem)
        lacking = max_by(deals.vendor, deals.least, len(vendors))[quotes.vendor] - self._premium
        # The units that reach the vendor's best deal unaided. No more can be of use.
        self._useful = np.divide(lacking, self._price, out=0 * need, where=self._price > 0)
        measured = (vendors.max_share < 1).any() or vendors.min_spend.any()
        self._measured = (self._premium != 0) & measured

    def spans(self, lots: Lots, lot: Ints, quote: Ints) -> Spans:
        problem, volume, free = self._problem, lots.volume[lot], lots.free[lot]
        least, most = problem.quotes.min_order[quote], self._most[quote]
        full = self._up(quote, np.maximum(volume, least))
        top = np.maximum(self._useful[quote], _FARTHEST * full * self._measured[quote])
        top = np.minimum(self._up(quote, np.maximum(top, full)), most)
        least = np.maximum(least, volume * max(problem.policy.min_share, SMALLEST_PART))
        least = self._up(quote, least)
        parts = whole_spans(lot, quote, least, np.minimum(volume, most))
        has_parts = free & (least < full)
        repeats = has_parts & (full <= volume * (1 + _ROUNDING)) & (top <= full)
        return whole_spans(lot, quote, full, top).subset(~repeats).joined(parts.subset(has_parts))

    def pieces(self, lots: Lots, spans: Spans) -> Pieces:
        low, high = (
            self._up(spans.quote, spans.quantity[0]),
            self._down(spans.quote, spans.quantity[1]),
        )
        keep = low <= high * (1 + SLACK)
        spans = replace(spans, quantity=np.array([low, np.maximum(low, high)])).subset(keep)
        quote, units, volume = spans.quote, spans.quantity, lots.volume[spans.lot]
        cover = np.where(units >= volume * (1 - _ROUNDING), 1, units / volume)
        spend = self._premium[quote] + self._price[quote] * units
        mean = spend / units
        full = self._up(quote, np.maximum(volume, self._problem.quotes.min_order[quote]))
        far = np.where(units[1] >= _FARTHEST * full, self._price[quote], mean[1])
        nominal = np.where(cover[0] < 1, mean[1], mean[0])
        price = np.array([np.minimum(mean[0], far), nominal, np.maximum(mean[0], far)])
        price = np.where(self._measured[quote], price, nominal)
        step = self._step[quote]
        steps = np.rint(np.divide(units[1] - units[0], step, out=0 * step, where=step > 0))
        cost = self._fixed[quote] + self._each[quote] * units
        return Pieces(
            spans.lot, quote, spans.deal, cover, units, cost, units, spend, units, price, steps
        )

    def narrowed(self, lots: Lots, pieces: Pieces, position: Floats) -> Pieces:
        near, (low, high) = self.around(lots, pieces, position, 0), pieces.quantity
        step = self._step[pieces.quote]
        sides = np.array([low, near.quantity[0] - step]), np.array([near.quantity[1] + step, high])
        spans = [
            replace(pieces.spans(), quantity=side).subset((side[1] > side[0]) | (step > 0))
            for side in sides
        ]
        return near.joined(*(self.pieces(lots, side) for side in spans))

    def around(self, lots: Lots, pieces: Pieces, position: Floats, packs: int) -> Pieces:
        """The pieces, cut down to so many `packs` on either side of `position`."""
        units, step = self.units(pieces, position), self._step[pieces.quote]
        reach = np.where(step > 0, packs * step, _NEAR * units)
        window = np.clip([units - reach, units + reach], *pieces.quantity)
        return self.pieces(lots, replace(pieces.spans(), quantity=window))

    def units(self, pieces: Pieces, position: Floats) -> Floats:
        """What is bought at `position`, to the nearest pack."""
        units, step = between(pieces.quantity, position), self._step[pieces.quote]
        return np.where(step > 0, step * np.rint(units / np.where(step > 0, step, 1)), units)

    def _up(self, quote: Ints, units: Floats) -> Floats:
        step = self._step[quote]
        packs = np.ceil(units / np.where(step > 0, step, 1) * (1 - _ROUNDING))
        return np.where(step > 0, step * np.maximum(packs, 1), units)

    def _down(self, quote: Ints, units: Floats) -> Floats:
        step = self._step[quote]
        packs = np.floor(units / np.where(step > 0, step, 1) * (1 + _ROUNDING))
        return np.where(step > 0, step * packs, units)
