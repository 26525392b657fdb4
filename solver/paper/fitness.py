"""The paper's fitness: the cost of an assignment, with order quantities from its rule of thumb.

Arrays have one row an individual, and a column for each line or material that has demand.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints, sum_by
from solver.model.units import unit_costs
from solver.problem import Buying, FreightBasis, Problem
from solver.referee.awards import cost_awards, smallest_order
from solver.result import Plan
from solver.terms import carries_free_stock

_ROUNDING = 1e-9


class Scores(NamedTuple):
    """`cost` leaves out the terms that no plan changes. `violation` is 0 for a feasible plan."""

    violation: Floats
    cost: Floats
    order_quantities: Floats


class _Links:
    """The bill of materials read in one direction, from source columns to target columns."""

    def __init__(self, source: Ints, target: Ints, weight: Floats) -> None:
        order = np.lexsort((source, target))
        self._source, self._weight = source[order], weight[order]
        self._starts = np.unique(target[order], return_index=True)[1]
        # The paper's own bills are full, and there whole-matrix operations are far quicker.
        self._full = len(source) == (source.max(initial=0) + 1) * len(self._starts)

    def total(self, values: Floats) -> Floats:
        """The weighted sum over each target's sources."""
        if self._full:
            return values @ self._weight.reshape(len(self._starts), -1).T
        return np.add.reduceat(values[:, self._source] * self._weight, self._starts, axis=1)

    def least(self, values: Floats) -> Floats:
        """The least among each target's sources."""
        if self._full:
            return values.min(axis=1, keepdims=True)
        return np.minimum.reduceat(values[:, self._source], self._starts, axis=1)

    def least_per_weight(self, values: Floats) -> Floats:
        """The least ratio of value to weight among each target's sources."""
        ratios = values.take(self._source, axis=1)
        ratios /= self._weight
        return np.minimum.reduceat(ratios, self._starts, axis=1)


class Fitness:
    """Scores assignments, each given as a quote row for every material with demand."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._price = problem, unit_costs(problem).landed_cost
        usage, products, materials = problem.usage, problem.products, problem.materials
        self._lines, line = np.unique(usage.product, return_inverse=True)
        bought, material, self._users = np.unique(
            usage.material, return_inverse=True, return_counts=True
        )
        self._volume = problem.material_demand[bought]
        self._to_materials = _Links(line, material, usage.quantity)
        self._to_lines = _Links(material, line, usage.quantity)
        demand = problem.line_demand[usage.product]
        charged = {
            FreightBasis.PUBLISHED: usage.quantity * demand**2,
            FreightBasis.PER_DELIVERY: demand,
            FreightBasis.PER_UNIT: 0 * demand,
        }
        self._freight = _Links(material, line, charged[problem.freight_basis])

        per_order = products.order_cost + products.shortage_cost * products.shortage_per_cycle
        self._ordering = np.concatenate([per_order, materials.order_cost]) * problem.line_demand
        held = usage.quantity * materials.holding_cost[usage.material]
        holding = np.concatenate([products.holding_cost, np.zeros(len(materials))])
        self._holding = (holding + sum_by(usage.product, held, len(holding))) / 2

    def score(self, assignments: Ints) -> Scores:
        quotes = self._problem.quotes
        vendor = quotes.vendor[assignments]
        overload, fixed = self._at_vendors(vendor, np.tile(self._volume, len(assignments)))
        rate = unit_costs(self._problem).freight[assignments]
        price = self._price[assignments]
        if self._problem.freight_basis is FreightBasis.PER_UNIT:
            price = price + rate
        with np.errstate(divide="ignore", invalid="ignore"):
            violation, cost, quantities = self._order(
                self._ordering[self._lines] + self._freight.total(rate),
                quotes.min_order[assignments],
                quotes.max_order[assignments],
            )
        return Scores(violation + overload, cost + price @ self._volume + fixed, quantities)

    def _at_vendors(self, vendor: Ints, units: Floats) -> tuple[Floats, Floats]:
        """The load beyond capacities, as a share of all demand, and the fixed costs."""
        vendors, count = self._problem.vendors, len(vendor)
        slot = (vendor + len(vendors) * np.arange(count)[:, None]).ravel()
        load = sum_by(slot, units, count * len(vendors)).reshape(count, -1)
        overload = np.maximum(load - vendors.capacity * (1 + _ROUNDING), 0).sum(axis=1)
        return overload / self._volume.sum(), (load > 0) @ vendors.fixed_cost

    def _order(self, ordering: Floats, least: Floats, most: Floats) -> Scores:
        """Order quantities for the cost Σ (K / Q + H Q): the best of three trials."""
        holding, demand = self._holding[self._lines], self._problem.line_demand[self._lines]
        ideal = _economic_quantities(ordering, holding, demand)
        lines = self._to_lines

        def share_in_proportion(reference: Floats) -> Floats:
            reference = np.where(_usable(reference), reference, demand)
            drawn = self._to_materials.total(reference)
            low, high = -lines.least(-least / drawn), lines.least(most / drawn)
            return np.clip(ideal, low * reference, high * reference)

        # Equations 12 to 15. Where the two ends cross, `clip` keeps the upper one.
        low = -lines.least_per_weight(-least / self._users)
        equal = np.clip(ideal, low, lines.least_per_weight(most / self._users))
        trials = np.concatenate([equal, share_in_proportion(equal), share_in_proportion(ideal)])

        usable = _usable(trials)
        trials = np.where(usable, trials, demand)
        drawn = self._to_materials.total(trials).reshape(3, *least.shape)
        outside = np.maximum(1 - drawn / least, 1 - most / drawn)
        violation = outside.sum(axis=2, where=outside > _ROUNDING)
        violation += (~usable).sum(axis=1).reshape(3, -1)
        trials = trials.reshape(3, *ordering.shape)
        cost = (ordering / trials + holding * trials).sum(axis=2)
        best = np.lexsort((cost, violation), axis=0)[0], np.arange(len(ordering))
        return Scores(violation[best], cost[best], trials[best])

    def plan(self, assignment: Ints, order_quantities: Floats) -> Plan:
        """One individual as a plan. A product with no materials gets its economic quantity."""
        demand = self._problem.line_demand
        quantities = np.where(
            demand > 0, _economic_quantities(self._ordering, self._holding, demand), 0
        )
        quantities[self._lines] = order_quantities
        return Plan(assignment, np.ones(len(assignment)), quantities)


class OwnOrderFitness(Fitness):
    """Without a BOM each material is a line of its own, so a quote has one order and one cost."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        rows, self._quantity = np.arange(len(problem.quotes)), _own_orders(problem)
        each = cost_awards(problem, Plan(rows, np.ones(len(rows)), np.zeros(0), self._quantity))
        self._bought = each.bought
        self._cost = each.landed_cost * each.bought + each.distance_freight
        self._cost += each.ordering + each.cycle_holding
        too_many = self._quantity > problem.quotes.max_order * (1 + _ROUNDING)
        self._unfit = too_many | ~_usable(self._quantity)

    def score(self, assignments: Ints) -> Scores:
        vendor = self._problem.quotes.vendor[assignments]
        overload, fixed = self._at_vendors(vendor, self._bought[assignments].ravel())
        violation, cost = self._unfit[assignments].sum(axis=1), self._cost[assignments].sum(axis=1)
        return Scores(violation + overload, cost + fixed, self._quantity[assignments])

    def plan(self, assignment: Ints, order_quantities: Floats) -> Plan:
        plan = super().plan(assignment, order_quantities)
        return replace(plan, award_quantities=order_quantities)


def fitness_of(problem: Problem) -> Fitness:
    tied = problem.buying is Buying.WITH_PRODUCTS
    return Fitness(problem) if tied else OwnOrderFitness(problem)


def _own_orders(problem: Problem) -> Floats:
    """By quote, the economic quantity within its limits, or the least that one purchase can be."""
    quotes, materials = problem.quotes, problem.materials
    need, holding = (
        by[quotes.material] for by in (problem.material_demand, materials.holding_cost)
    )
    if problem.buying is Buying.ONE_PURCHASE:
        return smallest_order(problem, np.arange(len(quotes)), need)
    charged = {FreightBasis.PUBLISHED: need, FreightBasis.PER_DELIVERY: np.ones(len(need))}
    rate = unit_costs(problem).freight
    per_order = materials.order_cost[quotes.material] + rate * charged.get(problem.freight_basis, 0)
    ideal = _economic_quantities(per_order * need, holding / 2, need)
    carried = (quotes.min_order <= need) & (quotes.max_order < np.inf) & carries_free_stock(problem)
    ideal = np.where((holding > 0) | carried, ideal, np.minimum(ideal, need))
    return np.clip(ideal, quotes.min_order, np.maximum(quotes.min_order, quotes.max_order))


def _economic_quantities(ordering: Floats, holding: Floats, demand: Floats) -> Floats:
    """√(K / H), the paper's equation 10; a year's demand where no cost depends on the quantity."""
    with np.errstate(divide="ignore", invalid="ignore"):
        quantities = np.sqrt(ordering / holding)
    return np.where(np.isnan(quantities), demand, quantities)


def _usable(quantities: Floats) -> Bools:
    return (quantities > 0) & (quantities < np.inf)
