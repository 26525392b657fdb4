"""What given awards cost at their best orders, under each way of buying."""

from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

import numpy as np

from solver.answers.effort import Allowance
from solver.answers.plans import freight_costs, goods_costs
from solver.arrays import Floats, Ints
from solver.award.linearisation import Orders, Sizer
from solver.problem import TOLERANCE, Buying, Problem
from solver.result import Plan

if TYPE_CHECKING:
    from solver.answers.tied_orders import Repricer

_WHOLE_ORDERS = WeakKeyDictionary[Problem, Orders]()


def repricer(problem: Problem, allowance: Allowance, near: Plan) -> "Repricer | Sizer":
    """What gives the `plan` for some quotes and shares, under the problem's way of buying."""
    if problem.buying is Buying.WITH_PRODUCTS:
        return tied_repricer(problem, allowance, near)
    return Sizer(problem)


def tied_repricer(
    problem: Problem, allowance: Allowance, near: Plan, essential: bool = False
) -> "Repricer":
    """The one for With products. No other way of buying pays for its imports."""
    from solver.answers.tied_orders import Repricer

    return Repricer(problem, allowance, near, essential)


def whole_orders(problem: Problem) -> Orders:
    """`Sizer.best` for the whole need on every quote. Three comparisons ask, so it is kept."""
    if problem not in _WHOLE_ORDERS:
        count = len(problem.quotes)
        _WHOLE_ORDERS[problem] = Sizer(problem).best(np.arange(count), np.ones(count))
    return _WHOLE_ORDERS[problem]


def best_orders(problem: Problem, rows: Ints, shares: Floats, days: Floats | None = None) -> Orders:
    """`Sizer.best`, which is worked out anew only for parts of a need and for cycles."""
    days = np.zeros(len(rows)) if days is None else days
    figures, anew = np.empty((len(Orders._fields), len(rows))), (shares < 1) | (days > 0)
    if not anew.all():
        figures[:] = [column[rows] for column in whole_orders(problem)]
    if anew.any():
        figures[:, anew] = Sizer(problem).best(rows[anew], shares[anew], days[anew])
    return Orders(*figures)


def held_costs(problem: Problem, near: Plan) -> Floats:
    """By quote, the cost of the whole need before a vendor's deal; infinity if it cannot supply it.

    With products, the orders stay as in `near`. A quote whose limits they miss by some ratio is
    charged that much more on all the lines that would have to change, which is only a guess.
    """
    if problem.buying is not Buying.WITH_PRODUCTS:
        orders, once = whole_orders(problem), problem.buying is Buying.ONE_PURCHASE
        return orders.cost + once * np.nan_to_num(problem.quotes.delivery_charge)
    quotes, rows, quantities = problem.quotes, np.arange(len(problem.quotes)), near.order_quantities
    costs = goods_costs(problem) + freight_costs(problem, rows, np.ones(len(rows)), quantities)
    order, need = (
        problem.explode(quantities)[quotes.material],
        problem.material_demand[quotes.material],
    )
    usable = (need > 0) & (quotes.max_order > 0) & (need <= problem.available * (1 + TOLERANCE))
    with np.errstate(all="ignore"):
        ratio = np.maximum(quotes.min_order / order, order / quotes.max_order)
    drawn = np.bincount(problem.usage.material, minlength=len(problem.materials))[quotes.material]
    at_stake = costs[near.quotes] @ near.shares * drawn / max(1, int((quantities > 0).sum()))
    costs[usable] += at_stake[usable] * np.maximum(ratio[usable] - 1, 0)
    return np.where(usable, costs, np.inf)
