"""The paper's fitness: the cost of an assignment, with order quantities from its rule of thumb.

Arrays have one row an individual, and a column for each line or material that has demand.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints, sum_by
from solver.problem import FreightBasis, Problem
from solver.result import Plan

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
        self._problem = problem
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
        quotes, vendors = self._problem.quotes, self._problem.vendors
        vendor, count = quotes.vendor[assignments], len(assignments)
        slot = (vendor + len(vendors) * np.arange(count)[:, None]).ravel()
        load = sum_by(slot, np.tile(self._volume, count), count * len(vendors)).reshape(count, -1)
        overload = np.maximum(load - vendors.capacity * (1 + _ROUNDING), 0).sum(axis=1)

        rate = quotes.freight_rate[assignments] * vendors.distance[vendor]
        price = quotes.unit_price[assignments]
        if self._problem.freight_basis is FreightBasis.PER_UNIT:
            price = price + rate
        with np.errstate(divide="ignore", invalid="ignore"):
            violation, cost, lots = self._order(
                self._ordering[self._lines] + self._freight.total(rate),
                quotes.min_order[assignments],
                quotes.max_order[assignments],
            )
        cost = cost + price @ self._volume + (load > 0) @ vendors.fixed_cost
        return Scores(violation + overload / self._volume.sum(), cost, lots)

    def _order(self, ordering: Floats, least: Floats, most: Floats) -> Scores:
        """Order quantities for the cost Σ (K / Q + H Q): the best of three trials."""
        holding, demand = self._holding[self._lines], self._problem.line_demand[self._lines]
        ideal = _economic_lots(ordering, holding, demand)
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
        lots = np.where(demand > 0, _economic_lots(self._ordering, self._holding, demand), 0)
        lots[self._lines] = order_quantities
        return Plan(assignment, np.ones(len(assignment)), lots)


def _economic_lots(ordering: Floats, holding: Floats, demand: Floats) -> Floats:
    """√(K / H), the paper's equation 10; a year's demand where no cost depends on the quantity."""
    with np.errstate(divide="ignore", invalid="ignore"):
        lots = np.sqrt(ordering / holding)
    return np.where(np.isnan(lots), demand, lots)


def _usable(lots: Floats) -> Bools:
    return (lots > 0) & (lots < np.inf)
