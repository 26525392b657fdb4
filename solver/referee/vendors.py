"""The money that turns on a vendor's whole spend: its rebate, and delivery of its joint orders."""

import numpy as np

from solver.arrays import Floats
from solver.problem import TOLERANCE, Problem
from solver.referee.awards import joint_orders
from solver.result import Plan


def rebates(problem: Problem, spend: Floats) -> Floats:
    """What each vendor gives back on its `spend`."""
    tiers = problem.rebates
    given, rate = np.zeros(len(spend)), np.zeros(len(spend))
    for tier in np.lexsort((tiers.rebate, tiers.spend_from)).tolist():
        vendor, start = tiers.vendor[tier], tiers.spend_from[tier]
        if spend[vendor] >= start * (1 - TOLERANCE):
            base = max(spend[vendor] - start, 0) if tiers.incremental[tier] else spend[vendor]
            given[vendor] += (tiers.rebate[tier] - rate[vendor]) * base
            rate[vendor] = tiers.rebate[tier]
    return given


def deliveries(problem: Problem, plan: Plan, spend: Floats) -> Floats:
    """Each vendor's charges on its joint orders: due unless every award has a charge of its own."""
    vendors, quotes, orders = problem.vendors, problem.quotes, joint_orders(problem, plan)
    due = np.zeros(len(vendors), bool)
    due[quotes.vendor[plan.quotes[np.isnan(quotes.delivery_charge[plan.quotes])]]] = True
    value = np.divide(spend, orders, out=np.zeros(len(orders)), where=orders > 0)
    due &= value < vendors.free_delivery_over * (1 - TOLERANCE)
    return vendors.delivery_charge * orders * due
