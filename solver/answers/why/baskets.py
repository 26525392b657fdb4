"""The money that turns on all that a vendor wins, before and after one award comes or goes."""

import numpy as np

from solver.answers.plans import mixes_packs
from solver.arrays import Bools, Floats, Ints, max_by, sum_by
from solver.model.deals import rebates_at
from solver.problem import TOLERANCE, Buying, Problem
from solver.referee.awards import AwardCosts, joint_orders
from solver.result import Plan

_REACHED = 1 - TOLERANCE


class Baskets:
    """Each vendor's awards in a plan, whose costs are `each`.

    The referee costs one plan at a time. This costs every change to it at once. A vendor's awards
    share `orders` deliveries: one in One purchase, a year's on a cycle, and otherwise none. `rows`
    are all the quotes that the plan buys on, with every pack of a mix.
    """

    def __init__(self, problem: Problem, plan: Plan, each: AwardCosts, rows: Ints) -> None:
        self._problem, count = problem, len(problem.vendors)
        vendor = problem.quotes.vendor[plan.quotes]
        self._charge, self._pays_vendors = _charges(problem, rows)
        self.spend, self.orders = sum_by(vendor, each.spend, count), joint_orders(problem, plan)
        self._own_charges = sum_by(vendor, self.own_charges(plan.quotes, each.orders), count)
        self._paying_vendors = sum_by(vendor, 1.0 * self._pays_vendors[plan.quotes], count)

        # A row for each vendor's first rebate tier, its second, and so on.
        rebates = problem.rebates
        tiers = np.lexsort((rebates.rebate, rebates.spend_from, rebates.vendor))
        seller = rebates.vendor[tiers]
        rank = np.arange(len(tiers)) - np.searchsorted(seller, seller)
        self._starts = np.full((rank.max(initial=-1) + 1, count), np.inf)
        self._starts[rank, seller] = rebates.spend_from[tiers]

    @property
    def goals(self) -> list[Floats]:
        """By vendor, each spend that a surplus in One purchase may be worth reaching."""
        vendors = self._problem.vendors
        if self._problem.buying is not Buying.ONE_PURCHASE:
            return []
        least = np.where(vendors.min_order_value > 0, vendors.min_order_value, np.inf)
        goals = least, vendors.free_delivery_over, *self._starts
        return [goal for goal in goals if np.isfinite(goal).any()]

    def own_charges(self, quote: Ints, orders: Floats) -> Floats:
        """What awards that are on so many shared deliveries pay for them by their own quotes."""
        return self._charge[quote] * orders * (self.orders[self._problem.quotes.vendor[quote]] > 0)

    def too_small(self, vendor: Ints, change: Floats) -> Bools:
        """Whether a change in its spend leaves a vendor's orders below their Min order value."""
        least = (self._problem.vendors.min_order_value * self.orders)[vendor]
        return (least > 0) & (self.spend[vendor] + change < least * _REACHED)

    def change(
        self, quote: Ints, spend: Floats, orders: Floats, sign: int
    ) -> tuple[Floats, Floats]:
        """The rebate lost and the delivery added, if awards come (`sign` 1) or go (-1) singly."""
        problem, vendor = self._problem, self._problem.quotes.vendor[quote]
        before, after = self.spend[vendor], self.spend[vendor] + sign * spend
        rebate = rebates_at(problem, before, vendor) - rebates_at(problem, after, vendor)
        if not self.orders.any() or not problem.term("delivery_charge").any():
            return rebate, np.zeros(len(quote))
        shared = self.orders[vendor]
        charge = problem.vendors.delivery_charge[vendor] * shared
        free = problem.vendors.free_delivery_over[vendor] * np.where(shared, shared, 1) * _REACHED
        own, due = self._own_charges[vendor], self._paying_vendors[vendor]
        was = (own + charge * (due > 0)) * (before < free)
        own = own + sign * self.own_charges(quote, orders)
        due = due + sign * self._pays_vendors[quote]
        return rebate, (own + charge * (due > 0)) * (after < free) - was


def _charges(problem: Problem, used: Ints) -> tuple[Floats, Bools]:
    """By quote, the delivery charge of its own, and whether it brings its vendor's.

    A mix pays the largest of its rows'. Which rows a rival would mix is not known, so all count.
    """
    quotes, mixes = problem.quotes, mixes_packs(problem)
    charge, blank = np.nan_to_num(quotes.delivery_charge), np.isnan(quotes.delivery_charge)
    if mixes.any():
        counts = ~np.isin(quotes.pair, quotes.pair[used])
        counts[used] = True
        for values in (charge, blank):
            values[mixes] = max_by(quotes.pair, 1.0 * values * counts, len(quotes))[
                quotes.pair[mixes]
            ]
    return charge, blank
