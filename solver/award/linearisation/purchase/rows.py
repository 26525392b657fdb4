"""One purchase: an award buys some units on one row of a quote, at a cost linear in them."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from solver.arrays import Bools, Floats, Ints, max_by, min_by
from solver.award.linearisation.segments import (
    Lots,
    Segments,
    Spans,
    band_premiums,
    between,
    smallest_share,
    whole_spans,
)
from solver.coverage import mix_groups
from solver.model.deals import deals_of
from solver.model.economic import SLACK
from solver.model.units import unit_costs
from solver.problem import Problem

# A surplus changes the mean price of incremental tiers, which rules on spend measure. Segments go
# up to this multiple of the need, and the last one's price range stands for the rest.
_FARTHEST = 10.0
# An order of any size is narrowed to this share of it on either side.
_NEAR = 1e-3
# The rounding that a count of packs may carry. Counts reach a billion, so this is not `SLACK`.
ROUNDING = 1e-12

_GROUPS = WeakKeyDictionary[Problem, Ints]()


class Rows:
    """b units on a quote cost `fixed` + `each` · b, in multiples of `step` and up to `most`.

    Its Delivery charge is left to the deal, which may waive it. `priced` marks the quotes whose
    price some rule reads.
    """

    def __init__(self, problem: Problem, priced: Bools | None = None) -> None:
        quotes, vendors, units = problem.quotes, problem.vendors, unit_costs(problem)
        self.problem, self.price = problem, units.net_price
        self._premium = band_premiums(problem, units.net_price)
        self.fixed = self._premium * units.markup * (1 - units.preference)
        self.fixed += units.freight_per_delivery
        self.each = units.evaluated_cost + units.freight_per_unit + units.freight_per_haul
        need = problem.material_demand[quotes.material]
        whole = np.abs(need - np.rint(need)) <= ROUNDING * need
        self.step = np.where(quotes.pack_size > 0, quotes.pack_size, whole)
        self.room = units.room
        self.most = np.minimum(quotes.bands[1], units.room)
        deals = deals_of(problem)
        lacking = max_by(deals.vendor, deals.least, len(vendors))[quotes.vendor] - self._premium
        # The units that reach the vendor's best deal unaided. No more can be of use.
        self._useful = np.divide(lacking, self.price, out=0 * need, where=self.price > 0)
        self.priced = np.zeros(len(quotes), bool) if priced is None else priced
        self._measured = (self._premium != 0) & self.priced

    def spans(self, lots: Lots, lot: Ints, quote: Ints) -> Spans:
        """Spans that hold every award on one row that is worth making."""
        problem, volume = self.problem, lots.volume[lot]
        least, most, step = problem.quotes.min_order[quote], self.most[quote], self.step[quote]
        full = rounded_up(np.maximum(volume, least), step)
        top = np.maximum(self._useful[quote], _FARTHEST * full * self._measured[quote])
        top = np.minimum(rounded_up(np.maximum(top, full), step), most)
        least = rounded_up(np.maximum(least, volume * smallest_share(problem)), step)
        parts = whole_spans(lot, quote, least, np.minimum(volume, most))
        has_parts = lots.divisible(problem, lot, quote) & (least < full)
        repeats = has_parts & (full <= volume * (1 + ROUNDING)) & (top <= full)
        return whole_spans(lot, quote, full, top).subset(~repeats).joined(parts.subset(has_parts))

    def segments(self, lots: Lots, spans: Spans) -> Segments:
        """The figures of those spans that are not empty."""
        step = self.step[spans.quote]
        low, high = rounded_up(spans.quantity[0], step), rounded_down(spans.quantity[1], step)
        spans = replace(spans, quantity=np.array([low, np.maximum(low, high)]))
        spans = spans.subset(low <= high * (1 + SLACK))
        quote, order, volume = spans.quote, spans.quantity, lots.volume[spans.lot]
        mixed, below = spans.mixed_quotes, spans.mixed_units
        units = order + below.sum(axis=0)
        cover = np.where(units >= volume * (1 - ROUNDING), 1, units / volume)
        cost = self.fixed[quote] + self.each[quote] * order
        cost += (self.fixed[mixed] * (below > 0) + self.each[mixed] * below).sum(axis=0)
        spend = self._premium[quote] + self.price[quote] * order
        spend += (self.price[mixed] * below).sum(axis=0)

        mean, step = spend / units, self.step[quote]
        full = rounded_up(np.maximum(volume, self.problem.quotes.min_order[quote]), step)
        endless = self._measured[quote] & (units[1] >= _FARTHEST * full)
        far = np.where(endless, self.price[quote], mean[1])
        nominal = np.where(cover[0] < 1, mean[1], mean[0])
        price = np.array([np.minimum(mean[0], far), nominal, np.maximum(mean[0], far)])
        drifts = self._measured[quote] | (self.priced[quote] & below.any(axis=0))
        steps = np.rint(np.divide(order[1] - order[0], step, out=0 * step, where=step > 0))
        price = np.where(drifts, price, nominal)
        return spans.priced(
            cover=cover, cost=cost, load=units, spend=spend, order=order, price=price, steps=steps
        )

    def narrowed(self, lots: Lots, segments: Segments, position: Floats) -> Segments:
        """Segments that hold the same awards, and are exact or nearly so at `position`."""
        near, (low, high) = self.around(lots, segments, position, 0), segments.quantity
        step = self.step[segments.quote]
        sides = np.array([low, near.quantity[0] - step]), np.array([near.quantity[1] + step, high])
        spans = [
            segments.spans(quantity=side).subset((side[1] > side[0]) | (step > 0)) for side in sides
        ]
        return near.joined(*(self.segments(lots, side) for side in spans))

    def around(self, lots: Lots, segments: Segments, position: Floats, packs: int) -> Segments:
        """The segments, cut down to so many `packs` on either side of `position`."""
        units, step = self.order(segments, position), self.step[segments.quote]
        reach = np.where(step > 0, packs * step, _NEAR * units)
        window = np.clip([units - reach, units + reach], *segments.quantity)
        return self.segments(lots, segments.spans(quantity=window))

    def order(self, segments: Segments, position: Floats) -> Floats:
        """What is bought on each segment's own quote at `position`, to the nearest pack."""
        units, step = between(segments.quantity, position), self.step[segments.quote]
        return np.where(step > 0, step * np.rint(units / np.where(step > 0, step, 1)), units)


def groups_of(problem: Problem) -> Ints:
    """`mix_groups`, kept for as long as the problem is."""
    if problem not in _GROUPS:
        _GROUPS[problem] = mix_groups(problem)
    return _GROUPS[problem]


def mixable(problem: Problem, lot: Ints, quote: Ints) -> Bools:
    """The pairs whose lot has another pair that it may be mixed with."""
    quotes = problem.quotes
    size = quotes.pack_size[quote]
    if not len(size) or size.min() == size.max():
        return np.zeros(len(lot), bool)
    key = lot.astype(np.int64) * len(quotes) + groups_of(problem)[quote]
    offer = np.unique(key, return_inverse=True)[1]
    return (max_by(offer, size, len(key)) > min_by(offer, size, len(key)))[offer]


def rounded_up(units: Floats, step: Floats) -> Floats:
    """To whole steps, and at least one. A step of 0 allows any amount."""
    packs = np.ceil(units / np.where(step > 0, step, 1) * (1 - ROUNDING))
    return np.where(step > 0, np.where(step > 0, step, 1) * np.maximum(packs, 1), units)


def rounded_down(units: Floats, step: Floats) -> Floats:
    packs = np.floor(units / np.where(step > 0, step, 1) * (1 + ROUNDING))
    return np.where(step > 0, np.where(step > 0, step, 1) * packs, units)
