"""Costs a plan and lists what it violates, straight from the model's equations.

Every answer passes through here before anyone sees it, so it shares no code with the search.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, sum_by
from solver.problem import NO_VENDOR, FreightBasis, Problem
from solver.result import Costs, Finding, Plan

TOLERANCE = 1e-7


@dataclass(frozen=True, eq=False)
class Verdict:
    """The costs, the violations, and each award's yearly purchase and freight cost."""

    costs: Costs
    violations: tuple[Finding, ...]
    purchase: Floats
    freight: Floats


def judge(problem: Problem, plan: Plan) -> Verdict:
    """Cost `plan` and check it against every constraint and rule."""
    vendors, materials, products = problem.vendors, problem.materials, problem.products
    quotes, usage, lot = problem.quotes, problem.usage, plan.order_quantities
    material, vendor = quotes.material[plan.quotes], quotes.vendor[plan.quotes]
    orders = np.divide(problem.line_demand, lot, out=np.zeros(len(lot)), where=lot > 0)
    volume = plan.shares * problem.material_demand[material]

    if problem.freight_basis is FreightBasis.PUBLISHED:
        charged = plan.shares * problem.explode(problem.line_demand * orders)[material]
    elif problem.freight_basis is FreightBasis.PER_UNIT:
        charged = volume
    else:  # Every vendor of a split material delivers its part of every order.
        charged = sum_by(usage.material, orders[usage.product], len(materials))[material]
    freight = quotes.freight_rate[plan.quotes] * vendors.distance[vendor] * charged
    purchase = quotes.unit_price[plan.quotes] * volume

    count = len(products)
    costs = Costs(
        vendor_fixed=float(vendors.fixed_cost[np.unique(vendor)].sum()),
        freight=float(freight.sum()),
        material_purchase=float(purchase.sum()),
        material_holding=float(materials.holding_cost @ problem.explode(lot) / 2),
        ordering=float(np.concatenate([products.order_cost, materials.order_cost]) @ orders),
        product_holding=float(products.holding_cost @ (lot[:count] / 2 + products.safety_stock)),
        product_purchase=float(products.unit_cost @ products.annual_demand),
        shortage=float((products.shortage_cost * products.shortage_per_cycle) @ orders[:count]),
    )
    violations = (
        *_check_awards(problem, plan),
        *_check_orders(problem, plan),
        *_check_vendors(problem, plan, volume, purchase),
    )
    return Verdict(costs, violations, purchase, freight)


def _exceeds(amount: Floats, limit: Floats) -> Iterator[int]:
    return iter(np.flatnonzero(amount > limit * (1 + TOLERANCE)).tolist())


def _check_awards(problem: Problem, plan: Plan) -> Iterator[Finding]:
    materials, quotes = problem.materials, problem.quotes
    awards: list[dict[int, float]] = [{} for _ in materials.names]
    for quote, share in zip(plan.quotes.tolist(), plan.shares.tolist(), strict=True):
        by_vendor, vendor = awards[quotes.material[quote]], int(quotes.vendor[quote])
        by_vendor[vendor] = np.nan if vendor in by_vendor else share

    switches = 0
    for row, (name, by_vendor) in enumerate(zip(materials.names, awards, strict=True)):
        if problem.material_demand[row] == 0:
            if by_vendor:
                yield Finding(f"{name} has no demand, yet is bought.", "materials", row, "names")
            continue
        wanted, given = materials.shares(row), sorted(by_vendor.values(), reverse=True)
        if len(given) != len(wanted) or not all(
            abs(a - b) <= TOLERANCE for a, b in zip(given, wanted, strict=True)
        ):
            split = "/".join(f"{100 * share:g}" for share in wanted)
            how = f"{split} from different vendors" if len(wanted) > 1 else "from one vendor"
            column = "split" if len(wanted) > 1 else "names"
            yield Finding(f"{name} must be bought {how}.", "materials", row, column)
        locked, current = int(materials.locked_vendor[row]), int(materials.current_vendor[row])
        if locked != NO_VENDOR and by_vendor.get(locked, 0) < wanted[0] - TOLERANCE:
            message = f"{name} is locked to {problem.vendors.names[locked]}."
            yield Finding(message, "materials", row, "locked_vendor")
        switches += current != NO_VENDOR and current not in by_vendor

    most = problem.rules.max_switches
    if most is not None and switches > most:
        message = f"{switches} materials change vendor; Max switches is {most}."
        yield Finding(message, "rules", None, "max_switches")


def _check_orders(problem: Problem, plan: Plan) -> Iterator[Finding]:
    quotes, products, lot = problem.quotes, problem.products, plan.order_quantities
    ordered = np.where(problem.line_demand > 0, np.isfinite(lot) & (lot > 0), lot == 0)
    for line in np.flatnonzero(~ordered).tolist():
        table, row = problem.line_row(line)
        message = f"{problem.line_names[line]} cannot be ordered {lot[line]:,.6g} at a time."
        yield Finding(message, table, row, "annual_demand")

    for row in np.flatnonzero(products.order_multiple > 0).tolist():
        multiple = products.order_multiple[row]
        if abs(lot[row] / multiple - np.rint(lot[row] / multiple)) > 1e-6:
            message = (
                f"An order of {lot[row]:,.2f} {products.names[row]} "
                f"is not a multiple of {multiple:,g}."
            )
            yield Finding(message, "products", row, "order_multiple")

    order = plan.shares * problem.explode(lot)[quotes.material[plan.quotes]]
    least, most = quotes.min_order[plan.quotes], quotes.max_order[plan.quotes]
    for awards, limit, words, column in (
        (_exceeds(least, order), least, "below the Min order", "min_order"),
        (_exceeds(order, most), most, "above the Max order", "max_order"),
    ):
        for award in awards:
            quote = int(plan.quotes[award])
            message = (
                f"An order of {order[award]:,.2f} {problem.materials.names[quotes.material[quote]]}"
                f" is {words} of {limit[award]:,.2f} at "
                f"{problem.vendors.names[quotes.vendor[quote]]}."
            )
            yield Finding(message, "quotes", quote, column)


def _check_vendors(
    problem: Problem, plan: Plan, volume: Floats, purchase: Floats
) -> Iterator[Finding]:
    vendors, rules = problem.vendors, problem.rules
    vendor = problem.quotes.vendor[plan.quotes]
    used = np.bincount(vendor, minlength=len(vendors)) > 0
    load, spend = sum_by(vendor, volume, len(vendors)), sum_by(vendor, purchase, len(vendors))

    def finding(row: int, column: str, words: str) -> Finding:
        return Finding(f"{vendors.names[row]} {words}.", "vendors", row, column)

    for row in _exceeds(load, vendors.capacity):
        words = f"supplies {load[row]:,.0f} units a year; its Capacity is"
        yield finding(row, "capacity", f"{words} {vendors.capacity[row]:,.0f}")
    for row in _exceeds(spend, vendors.max_share * spend.sum()):
        words = f"gets {spend[row] / spend.sum():.1%} of the spend; its Max share is"
        yield finding(row, "max_share", f"{words} {vendors.max_share[row]:.1%}")
    for row in _exceeds(vendors.min_spend * used, spend):
        words = f"gets {spend[row]:,.0f} a year; its Min spend is {vendors.min_spend[row]:,.0f}"
        yield finding(row, "min_spend", words)
    for row in np.flatnonzero(vendors.required & ~used).tolist():
        yield finding(row, "required", "is Required, yet wins nothing")
    for row in np.flatnonzero(vendors.excluded & used).tolist():
        yield finding(row, "excluded", "is Excluded, yet is used")

    count = int(used.sum())
    if rules.min_vendors is not None and count < rules.min_vendors:
        message = f"{count} vendors are used; Min vendors is {rules.min_vendors}."
        yield Finding(message, "rules", None, "min_vendors")
    if rules.max_vendors is not None and count > rules.max_vendors:
        message = f"{count} vendors are used; Max vendors is {rules.max_vendors}."
        yield Finding(message, "rules", None, "max_vendors")
