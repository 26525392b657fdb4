"""The terms that make the cost of a unit, worked out once for every search, by quote."""

from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist
from weakref import WeakKeyDictionary

import numpy as np

from solver.arrays import Floats
from solver.inventory import normal_loss
from solver.problem import DAYS_A_YEAR, FreightBasis, Problem


@dataclass(frozen=True, eq=False)
class UnitCosts:
    """The net price p, and the landed cost u = p · `markup` + `carriage`.

    `preference` is the share of u that is left out when awards are compared. `spread` is s, that of
    demand in the lead time, in units and for an award of the whole need; it shrinks in proportion
    to the share. `freight` is Freight rate × Distance, charged on the given `basis`. `room` is the
    most units that Available and Capacity leave to one award.
    """

    net_price: Floats
    markup: Floats
    carriage: Floats
    spread: Floats
    safety_factor: float
    preference: Floats
    freight: Floats
    basis: FreightBasis
    room: Floats

    @cached_property
    def safety_stock(self) -> Floats:
        """z·s, at the policy's service level."""
        return self.safety_factor * self.spread

    @cached_property
    def shortage(self) -> Floats:
        """B, the units expected to be short between two orders."""
        return normal_loss(self.safety_factor) * self.spread

    @cached_property
    def landed_cost(self) -> Floats:
        return self.net_price * self.markup + self.carriage

    @cached_property
    def evaluated_cost(self) -> Floats:
        """What a search minimises in place of the landed cost."""
        return self.landed_cost * (1 - self.preference)

    @cached_property
    def freight_per_unit(self) -> Floats:
        return self.freight * (self.basis is FreightBasis.PER_UNIT)

    @cached_property
    def freight_per_delivery(self) -> Floats:
        return self.freight * (self.basis is FreightBasis.PER_DELIVERY)

    @cached_property
    def freight_per_haul(self) -> Floats:
        """The Published basis: charged on a year's units, at every order."""
        return self.freight * (self.basis is FreightBasis.PUBLISHED)


_KNOWN = WeakKeyDictionary[Problem, UnitCosts]()


def unit_costs(problem: Problem) -> UnitCosts:
    """Kept for as long as the problem is, so its arrays must not be changed."""
    if problem in _KNOWN:
        return _KNOWN[problem]
    quotes, term = problem.quotes, problem.term
    good = 1 - term("defect_rate")
    variance = problem.demand_variance(quotes.material, term("lead_time_days") / DAYS_A_YEAR)
    late = problem.material_demand[quotes.material] * term("lead_time_std_dev_days") / DAYS_A_YEAR
    _KNOWN[problem] = units = UnitCosts(
        quotes.unit_price * problem.exchange_rate / quotes.price_per * (1 - term("discount")),
        (1 + term("duty")) / good,
        term("freight_per_unit") / good,
        np.sqrt(variance + late**2),
        NormalDist().inv_cdf(problem.policy.service_level),
        problem.preference,
        quotes.freight_rate * problem.vendors.distance[quotes.vendor],
        problem.freight_basis,
        np.minimum(problem.available, problem.vendors.capacity[quotes.vendor] / quotes.part_units),
    )
    return units
