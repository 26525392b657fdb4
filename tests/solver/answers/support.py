"""Small problems, and a re-solve by enumeration that shares nothing with the answers."""

from dataclasses import fields, replace

import numpy as np

from solver import Bom, Materials, Problem, Products, Quotes, Vendors
from solver.answers.effort import Allowance, Effort


def shop(prices, demand=None, capacity=None, **vendor_columns):
    """Materials M0.. bought for their own sake from V0.., with None for no quote."""
    rows = [
        (material, vendor, price)
        for material, offers in enumerate(prices)
        for vendor, price in enumerate(offers)
        if price is not None
    ]
    return Problem(
        Vendors([f"V{j}" for j in range(len(prices[0]))], capacity=capacity, **vendor_columns),
        Materials([f"M{m}" for m in range(len(prices))], annual_demand=demand or 100),
        Quotes(*zip(*rows, strict=True)),
    )


def chair(quotes):
    """One product of 4 Steel and 2 Foam, whose economic order quantity is 200.

    A quote is (material, vendor, price, Min order, Max order).
    """
    material, vendor, price, least, most = zip(*quotes, strict=True)
    return Problem(
        Vendors(["Acme", "Borg"]),
        Materials(["Steel", "Foam"]),
        Quotes(material, vendor, price, min_order=least, max_order=most),
        Products(["Chair"], annual_demand=[1000], order_cost=[100], holding_cost=[5]),
        Bom([0, 0], [0, 1], [4, 2]),
    )


def changed(problem, table, **columns):
    return replace(problem, **{table: replace(getattr(problem, table), **columns)})


def with_cell(problem, table, column, row, value):
    values = getattr(getattr(problem, table), column).copy()
    values[row] = value
    return changed(problem, table, **{column: values})


def only(problem, rows):
    """The problem with no quotes but these, in this order."""
    quotes, rows = problem.quotes, np.array(rows, int)
    return replace(problem, quotes=Quotes(*(getattr(quotes, f.name)[rows] for f in fields(quotes))))


def ample(problem):
    return Allowance(problem, Effort(threads=1), seconds=60, deadline=np.inf)
