"""The model for SCIP, as printed and in the stronger formulation. Published freight basis only.

Both get the same care: 1/Q as a convex constraint of its own, scaled rows, and finite variable
ranges derived from the cost of a known plan. That plan itself is not handed over.
"""

from typing import Any, NamedTuple

import numpy as np
from pyscipopt import Model, quicksum

from solver import Problem
from solver.arrays import Floats, max_by, min_by

MONEY_UNIT = 1000.0


class Formulation(NamedTuple):
    model: Model
    chosen: list[Any]  # y, by quote
    lots: list[Any]  # Q, by product


class _Terms:
    """Coefficients and ranges, in terms of each product's orders a year, f_i = δ_i / Q_i.

    A quote's freight is `freight` times its material's *pace*, w_m / D_m: the mean of f over the
    products that use the material, weighted by volume.
    """

    def __init__(self, problem: Problem, known_cost: float) -> None:
        products, quotes, bom = problem.products, problem.quotes, problem.bom
        count, material = len(problem.materials), quotes.material
        self.usage = np.zeros((count, len(products)))
        self.usage[bom.material, bom.product] = bom.quantity
        self.weights = self.usage * products.annual_demand / problem.material_demand[:, None]
        self.volume = problem.material_demand[material]
        self.purchase = quotes.unit_price * self.volume
        self.freight = quotes.freight_rate * problem.vendors.distance[quotes.vendor] * self.volume
        self.per_order = products.order_cost + products.shortage_cost * products.shortage_per_cycle
        self.per_unit = (products.holding_cost + problem.materials.holding_cost @ self.usage) / 2
        self.constant = (
            products.unit_cost @ products.annual_demand
            + products.holding_cost @ products.safety_stock
        )

        # No term of a plan as cheap as the known one exceeds what the others leave at their least.
        budget = known_cost * 1.001 - self.constant - problem.vendors.fixed_cost.min()
        spare = budget - min_by(material, self.purchase, count).sum()
        least_per_order = self.per_order + min_by(material, self.freight, count) @ self.weights
        self.most_orders = spare / least_per_order
        self.most_lot = 1 / (self.usage / max_by(material, quotes.max_order, count)[:, None]).max(0)
        self.most_pace = spare * (self.weights / least_per_order).max(axis=1)

        self.least_quote_pace = self.volume / quotes.max_order  # by Cauchy-Schwarz
        cheapest = min_by(material, self.purchase + self.freight * self.least_quote_pace, count)
        room = budget - cheapest.sum() + cheapest[material] - self.purchase
        self.most_quote_pace = np.minimum(self.most_pace[material], room / self.freight)


def formulate(problem: Problem, known_cost: float, strong: bool) -> Formulation:
    vendors, quotes, demand = problem.vendors, problem.quotes, problem.products.annual_demand
    terms, model = _Terms(problem, known_cost), Model()
    used = [model.addVar(vtype="B") for _ in vendors.names]
    chosen = [model.addVar(vtype="B") for _ in quotes.vendor]
    lots = _between(model, demand / terms.most_orders, terms.most_lot)
    orders = _between(model, demand / terms.most_lot, terms.most_orders)
    paces = _between(model, terms.weights @ (demand / terms.most_lot), terms.most_pace)
    for product, units in enumerate(demand.tolist()):
        model.addCons(orders[product] >= units * lots[product] ** -1)

    for vendor, capacity in enumerate(vendors.capacity):
        rows = np.flatnonzero(quotes.vendor == vendor)
        offers = [chosen[row] for row in rows]
        model.addCons(_dot(terms.volume[rows] / capacity, offers) <= used[vendor])
        for offer in offers:
            model.addCons(offer <= used[vendor])

    freight = []
    for material, pace in enumerate(paces):
        rows = np.flatnonzero(quotes.material == material)
        offers, order = [chosen[row] for row in rows], _dot(terms.usage[material], lots)
        model.addCons(quicksum(offers) == 1)
        model.addCons(order >= _dot(quotes.min_order[rows], offers))
        model.addCons(order <= _dot(quotes.max_order[rows], offers))
        model.addCons(pace == _dot(terms.weights[material], orders))
        rates = terms.freight[rows] / MONEY_UNIT
        if strong:
            parts = [model.addVar() for _ in rows]
            model.addCons(quicksum(parts) == pace)
            for row, part in zip(rows, parts, strict=True):
                model.addCons(part >= float(terms.least_quote_pace[row]) * chosen[row])
                model.addCons(part <= float(terms.most_quote_pace[row]) * chosen[row])
            freight.append(_dot(rates, parts))
        else:
            freight.append(model.addVar())
            model.addCons(freight[-1] >= _dot(rates, offers) * pace)

    rest = _dot(vendors.fixed_cost, used) + _dot(terms.purchase, chosen) + float(terms.constant)
    rest += _dot(terms.per_order, orders) + _dot(terms.per_unit, lots)
    model.setObjective(quicksum(freight) + rest / MONEY_UNIT)
    return Formulation(model, chosen, lots)


def _between(model: Model, lows: Floats, highs: Floats) -> list[Any]:
    return [model.addVar(lb=low, ub=high) for low, high in zip(lows, highs, strict=True)]


def _dot(coefficients: Floats, variables: list[Any]) -> Any:
    return quicksum(a * x for a, x in zip(coefficients.tolist(), variables, strict=True) if a)
