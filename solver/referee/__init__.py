"""Costs a plan and lists what it violates, straight from the input and the model's equations.

Every answer passes through here before anyone sees it, and it shares no arithmetic with the
search: both read the `Problem` and the quotes that a rule covers, and nothing else.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from solver.arrays import Floats, sum_by
from solver.problem import TOLERANCE, Buying, Problem
from solver.referee.awards import AwardCosts, cost_awards, joint_orders, no_entries
from solver.referee.limits import check_orders
from solver.referee.measures import check_award_rules
from solver.referee.mixing import charged_once, evenly_shared, mixed_awards
from solver.referee.rules import (
    check_dates,
    check_materials,
    check_multiples,
    check_packages,
    check_vendors,
)
from solver.referee.shares import Shares, check_shares
from solver.referee.vendors import deliveries, rebates
from solver.result import Costs, Finding, Plan

__all__ = ["TOLERANCE", "AwardCosts", "Verdict", "judge"]


@dataclass(frozen=True, eq=False)
class Verdict:
    """The costs, the violations, and each award's purchase (before rebates) and freight cost.

    `awards` has every term apart. By vendor, `rebate` is what it gives back. `delivery` is its
    charge on the orders that its awards share, in One purchase or on a cycle, and `ordering` the
    buyer's own cost of a cycle's orders.
    """

    costs: Costs
    violations: tuple[Finding, ...]
    purchase: Floats
    freight: Floats
    awards: AwardCosts
    rebate: Floats
    delivery: Floats
    ordering: Floats = field(default_factory=no_entries)

    @property
    def preference_credit(self) -> float:
        return float(self.awards.preference_credit.sum())

    @property
    def evaluated_cost(self) -> float:
        """What plans are compared by: the total, less what preferences leave out."""
        return self.costs.total - self.preference_credit


def judge(problem: Problem, plan: Plan) -> Verdict:
    """Cost `plan` and check it against every constraint and rule."""
    vendors, products, quotes = problem.vendors, problem.products, problem.quotes
    vendor, mixed = quotes.vendor[plan.quotes], mixed_awards(problem, plan)
    plan = evenly_shared(plan, mixed)
    each = cost_awards(problem, plan)
    each = replace(each, delivery=charged_once(each.delivery, mixed))
    used = np.bincount(vendor, minlength=len(vendors)) > 0
    spend = sum_by(vendor, each.spend, len(vendors))
    rebate, delivery = rebates(problem, spend), deliveries(problem, plan, spend)
    purchase = each.spend + each.duty + each.rejects
    freight = each.unit_freight + each.distance_freight + each.delivery

    quantity, count = plan.order_quantities, len(products)
    stocked = problem.buying is not Buying.ONE_PURCHASE
    orders = np.zeros(len(quantity))
    np.divide(problem.line_demand, quantity, out=orders, where=stocked & (quantity > 0))
    joint_ordering = stocked * used * vendors.order_cost * joint_orders(problem, plan)
    ordering = products.order_cost @ orders[:count] + each.ordering.sum() + joint_ordering.sum()
    if problem.buying is Buying.WITH_PRODUCTS:
        ordering += problem.materials.order_cost @ orders[count:]
    held = stocked * (quantity[:count] / 2 + products.safety_stock)
    short = products.shortage_per_cycle * orders[:count]
    costs = Costs(
        vendor_fixed=float(vendors.fixed_cost[used].sum()),
        freight=float(freight.sum() + delivery.sum()),
        material_purchase=float(purchase.sum() - rebate.sum()),
        material_holding=float(each.cycle_holding.sum() + each.safety_holding.sum()),
        ordering=float(ordering),
        product_holding=float(products.holding_cost @ held),
        product_purchase=float(products.unit_cost @ products.annual_demand),
        shortage=float(products.shortage_cost @ short + each.shortage.sum()),
    )

    shares = Shares(problem, plan, mixed)
    violations = (
        *check_shares(problem, shares),
        *check_orders(problem, plan, each, mixed),
        *check_vendors(problem, plan, each),
        *check_materials(problem, shares),
        *check_multiples(problem, plan),
        *check_packages(problem, plan),
        *check_dates(problem, plan),
        *check_award_rules(problem, plan, each),
    )
    return Verdict(costs, violations, purchase, freight, each, rebate, delivery, joint_ordering)
