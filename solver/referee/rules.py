"""The rules on the award, each checked as it is written and apart from `solver.rules`."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import sum_by
from solver.problem import NO_PACKAGE, NO_VENDOR, TOLERANCE, Buying, Problem
from solver.referee.awards import AwardCosts
from solver.referee.limits import exceeding
from solver.referee.shares import Shares
from solver.result import Finding, Plan

# How far from a whole number of steps an order may lie, in steps, beyond what floats can tell.
_OFF_MULTIPLE = 1e-6


def check_vendors(problem: Problem, plan: Plan, each: AwardCosts) -> Iterator[Finding]:
    """The limits in the columns of Vendors, and on the number of vendors."""
    vendors, vendor = problem.vendors, problem.quotes.vendor[plan.quotes]
    used = np.bincount(vendor, minlength=len(vendors)) > 0
    load = sum_by(vendor, each.bought * problem.quotes.part_units[plan.quotes], len(vendors))
    spend = sum_by(vendor, each.net_price * each.volume, len(vendors))

    def about(row: int, words: str, column: str) -> Finding:
        return Finding(f"{vendors.names[row]} {words}.", "vendors", row, column)

    for row in exceeding(load, vendors.capacity):
        words = f"supplies {load[row]:,.0f} units; its Capacity is {vendors.capacity[row]:,.0f}"
        yield about(row, words, "capacity")
    count, rules = int(used.sum()), problem.rules
    words = f"The number of vendors used is {count}"
    if rules.min_vendors is not None and count < rules.min_vendors:
        yield Finding(f"{words}; Min vendors is {rules.min_vendors}.", "rules", None, "min_vendors")
    if rules.max_vendors is not None and count > rules.max_vendors:
        yield Finding(f"{words}; Max vendors is {rules.max_vendors}.", "rules", None, "max_vendors")
    for row in np.flatnonzero(vendors.required & ~used).tolist():
        yield about(row, "is Required, yet wins nothing", "required")
    for row in np.flatnonzero(vendors.excluded & used).tolist():
        yield about(row, "is Excluded, yet is used", "excluded")
    for row in exceeding(spend, vendors.max_share * spend.sum()):
        words = f"gets {spend[row] / spend.sum():.1%} of the spend; its Max share is"
        yield about(row, f"{words} {vendors.max_share[row]:.1%}", "max_share")
    for row in exceeding(vendors.min_spend * used, spend):
        words = f"gets {spend[row]:,.0f}; its Min spend is {vendors.min_spend[row]:,.0f}"
        yield about(row, words, "min_spend")


def check_materials(problem: Problem, shares: Shares) -> Iterator[Finding]:
    """Max switches, locked vendors and fixed splits."""
    materials, needed = problem.materials, problem.material_demand > 0
    if (most := problem.rules.max_switches) is not None:
        current = materials.current_vendor
        placed = np.flatnonzero(needed & (current != NO_VENDOR)).tolist()
        if (count := sum(current[row] not in shares[row] for row in placed)) > most:
            message = f"The number of materials that switch is {count}; Max switches is {most}."
            yield Finding(message, "rules", None, "max_switches")
    for row in np.flatnonzero(needed & (materials.locked_vendor != NO_VENDOR)).tolist():
        vendor = materials.locked_vendor[row]
        if not shares[row].get(vendor, 0) >= materials.shares(row)[0] - TOLERANCE:
            message = f"{materials.names[row]} is locked to {problem.vendors.names[vendor]}."
            yield Finding(message, "materials", row, "locked_vendor")
    for row in sorted(materials.split):
        wanted, given = materials.shares(row), sorted(shares[row].values(), reverse=True)
        met = len(given) == len(wanted) and np.allclose(given, wanted, 0, TOLERANCE)
        if needed[row] and len(wanted) > 1 and not met:
            parts = "/".join(f"{100 * share:.4g}" for share in wanted)
            message = f"{materials.names[row]} is split {parts}, among different vendors."
            yield Finding(message, "materials", row, "split")


def check_multiples(problem: Problem, plan: Plan) -> Iterator[Finding]:
    products = problem.products
    if problem.buying is Buying.ONE_PURCHASE:
        return
    for row in np.flatnonzero(products.order_multiple).tolist():
        quantity, multiple = plan.order_quantities[row], products.order_multiple[row]
        steps = quantity / multiple
        if abs(steps - np.rint(steps)) > _OFF_MULTIPLE + 4 * np.spacing(steps):
            words = f"{products.names[row]}'s Order multiple of {multiple:,g}"
            message = f"An order of {quantity:,.2f} does not fit {words}."
            yield Finding(message, "products", row, "order_multiple")


def check_packages(problem: Problem, plan: Plan) -> Iterator[Finding]:
    """A package's prices hold only if the whole of each of its needs is bought under it."""
    package, material = problem.quotes.package[plan.quotes], problem.quotes.material[plan.quotes]
    for row in sorted(set(package[package != NO_PACKAGE].tolist())):
        offer, under = problem.packages[row], package == row
        won = sum_by(material[under], plan.shares[under], len(problem.materials))
        for need in offer.materials:
            if problem.material_demand[need] > 0 and won[need] < 1 - TOLERANCE:
                words = f"{problem.vendors.names[offer.vendor]} wins all of"
                message = f"{offer.name} holds only if {words} {problem.materials.names[need]}."
                yield Finding(message, "packages", row, "materials")


def check_dates(problem: Problem, plan: Plan) -> Iterator[Finding]:
    quotes = problem.quotes
    for quote in plan.quotes[problem.late[plan.quotes]].tolist():
        material, vendor = int(quotes.material[quote]), problem.vendors.names[quotes.vendor[quote]]
        message = f"{problem.materials.names[material]} from {vendor} would come after Need by."
        yield Finding(message, "materials", material, "need_within_days")
