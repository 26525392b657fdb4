"""The yearly cost of an award that is ordered every R years, and the R at which it is least.

With v units a year, Q = v R, and s the spread of demand until the next order can arrive:

    cost = u v + (A + b s G(z)) / R + h (Q / 2 + z s)

A is the cost of an order, b of a unit short, and G the normal loss function. That is the (r, Q)
policy, or with s taken over L + R the (R, S) policy (Silver, Pyke and Thomas, *Inventory and
Production Management in Supply Chains*, 2017, chapter 6). At a given R it is linear in the
award's share, so the least over any fixed set of R is concave in the share.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.award.linearisation.segments import Lots, Spans, Table, band_premiums
from solver.inventory import factor_for_loss, factor_for_stockouts, normal_loss, normal_losses
from solver.model.economic import ENDLESS, VANISHING
from solver.model.units import unit_costs
from solver.problem import DAYS_A_YEAR, Problem

# An interval that is right to this share gives a cost that is right to about its square.
_PRECISION = 3e-5
# A call to numpy takes as long as a thousand sums, so few streams get few grids of many points.
_AT_ONCE, _FEWEST_POINTS, _MOST_POINTS = 1500, 4, 31
# A Max order below this many economic orders may bind. The shares are then cut at these parts of
# the largest, most closely where most awards lie.
_NEAR_ECONOMIC, _GRADES = 2, (1, 0.97, 0.85, 0.7, 0.5, 0.3, 0.15, 0)


@dataclass(frozen=True, eq=False)
class Streams(Table):
    """Awards as streams of orders. `volume` is units a year, and `share` the part of the need.

    `held` is what a year's holding costs for the premium that incremental tiers put on one order,
    and `idle` the units that rounding orders up to packs keeps in stock. A `periodic` stream is
    looked at only when it is ordered. One with a `surplus` buys a whole order each year.
    """

    material: Ints
    volume: Floats
    share: Floats
    each_unit: Floats
    each_order: Floats
    each_haul: Floats
    holding: Floats
    held: Floats
    idle: Floats
    shortage: Floats
    lead_time: Floats
    lateness: Floats
    periodic: Bools
    surplus: Bools


class Stock:
    """Costs streams of orders under the problem's policy of service."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.units = problem, (units := unit_costs(problem))
        material = problem.quotes.material
        self.premium = band_premiums(problem, units.net_price)
        rate = problem.holding_rate[material]
        self.holding = problem.materials.holding_cost[material] + rate * units.landed_cost
        self.held = rate * self.premium * units.markup
        self.each_unit = units.evaluated_cost + units.freight_per_unit
        self.each_order = problem.materials.order_cost[material] + units.freight_per_delivery
        self.each_order += self.premium * units.markup * (1 - units.preference)
        self._lead_time = problem.term("lead_time_days") / DAYS_A_YEAR
        late = problem.term("lead_time_std_dev_days") / DAYS_A_YEAR
        self._lateness = (problem.material_demand[material] * late) ** 2

    def streams(
        self, lots: Lots, lot: Ints, quote: Ints, cover: Floats, charge: Floats, periodic: bool
    ) -> Streams:
        """The streams that supply a `cover` of each lot, and pay a `charge` with each order."""
        problem, material = self.problem, lots.material[lot]
        return Streams(
            material,
            volume=lots.volume[lot] * cover,
            share=lots.share[lot] * cover,
            each_unit=self.each_unit[quote],
            each_order=self.each_order[quote] + charge,
            each_haul=self.units.freight_per_haul[quote],
            holding=self.holding[quote],
            held=self.held[quote],
            idle=periodic * np.maximum(problem.quotes.pack_size[quote] - 1, 0) / 2,
            shortage=problem.materials.shortage_cost[material],
            lead_time=self._lead_time[quote],
            lateness=self._lateness[quote],
            periodic=np.full(len(lot), periodic),
            surplus=np.zeros(len(lot), bool),
        )

    def graded(self, lots: Lots, spans: Spans, where: Bools | bool = True) -> Spans:
        """The spans, with some cut into short ranges of shares if their Max order may bind.

        An interval counts if it suits any share in a range, so a long range escapes that limit.
        """
        where = where & (spans.cover[0] < spans.cover[1]) & (spans.quantity[1] < np.inf)
        if not where.any():
            return spans
        each_order = self.each_order + self.problem.term("delivery_charge")
        each_order += self.problem.vendors.order_cost[self.problem.quotes.vendor]
        with np.errstate(divide="ignore", invalid="ignore"):
            economic = (2 * each_order / self.holding)[spans.quote] * lots.volume[spans.lot]
        binds = where & (spans.quantity[1] < _NEAR_ECONOMIC * np.sqrt(np.fmax(economic, 0)))
        whole = spans.subset(binds)
        edges = np.maximum(np.outer(_GRADES, whole.cover[1]), whole.cover[0])
        parts = (
            whole.spans(cover=np.array([low, high])).subset(low < high)
            for high, low in pairwise(edges)
        )
        return spans.subset(~binds).joined(*parts)

    def cost(self, streams: Streams, years: Floats) -> Floats:
        """What a year costs with an order every so many `years`."""
        order, spread = streams.volume * years, self._spread(streams, years)
        bought = np.where(streams.surplus, order, streams.volume)
        holding = streams.holding + streams.held / order
        z, loss = self._service(streams, order, spread, holding)
        each_order = streams.each_order + streams.each_haul * bought
        each_order += streams.shortage * spread * loss
        stock = order / 2 + z * spread + streams.idle
        return (streams.each_unit + each_order / order) * bought + holding * stock

    def best_years(self, streams: Streams, least: Floats, most: Floats) -> list[Floats]:
        """The R of each stretch from `least` to `most` in which the cost has just one minimum."""
        least, most = np.clip([least, most], VANISHING, ENDLESS)
        turn = self._no_safety_stock(streams, least, most)
        ends = [least, most] if turn is None else [least, turn, most]
        return [
            _least(lambda years: self.cost(streams, years), low, high)
            for low, high in pairwise(ends)
        ]

    def _no_safety_stock(self, streams: Streams, least: Floats, most: Floats) -> Floats | None:
        """The R from which a chosen z is 0. The cost may have a minimum on either side of it."""
        policy = self.problem.policy
        if not streams.shortage.any():
            return None
        if policy.best_service and streams.periodic.any():
            years = streams.shortage / 2 - streams.held / streams.volume
            return np.clip(years / np.maximum(streams.holding, 1e-100), least, most)
        if (fill := policy.fill_rate) is None:
            return None

        def off(years: Floats) -> Floats:
            short = normal_loss(0) * self._spread(streams, years) / (streams.volume * years)
            return np.abs(np.log(np.maximum(short / (1 - fill), 1e-300 / years)))

        return _least(off, least, most)

    def _spread(self, streams: Streams, years: Floats) -> Floats:
        exposed = streams.lead_time + streams.periodic * years
        variance = self.problem.demand_variance(streams.material, exposed)
        return streams.share * np.sqrt(variance + streams.lateness)

    def _service(
        self, streams: Streams, order: Floats, spread: Floats, holding: Floats
    ) -> tuple[Floats | float, Floats | float]:
        """z and G(z)."""
        policy, z = self.problem.policy, self.units.safety_factor
        with np.errstate(divide="ignore", invalid="ignore"):
            if policy.fill_rate is not None:
                factors = factor_for_loss((1 - policy.fill_rate) * order / spread)
                return factors, normal_losses(factors)
            if policy.best_service:
                priced = streams.shortage > 0
                chance = holding * order / (streams.shortage * streams.volume)
                factors = factor_for_stockouts(np.where(priced, chance, 1))
                return np.where(priced, factors, z), normal_losses(factors)
        return z, normal_loss(z)


def _least(cost: Callable[[Floats], Floats], least: Floats, most: Floats) -> Floats:
    """Where a cost with one minimum is lowest, by ever finer grids on a logarithmic scale."""
    points = int(np.clip(_AT_ONCE // max(len(least), 1), _FEWEST_POINTS, _MOST_POINTS))
    low, width = np.log(least), np.log(np.maximum(most / least, 1))
    grid = np.arange(1, points + 1)[:, None]
    while width.max(initial=0) > _PRECISION:
        step = width / (points + 1)
        low, width = low + step * cost(np.exp(low + step * grid)).argmin(axis=0), 2 * step
    tried = np.array([np.exp(low + width / 2), least, np.maximum(least, most)])
    return tried[cost(tried).argmin(axis=0), np.arange(len(least))]
