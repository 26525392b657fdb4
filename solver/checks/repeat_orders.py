"""The checks under Repeat orders, where every product and every award is ordered on its own."""

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.causes.limits import listed
from solver.checks.findings import endless, vanishing
from solver.model.economic import VANISHING
from solver.problem import NO_VENDOR, FreightBasis, Problem
from solver.result import Finding, Plan
from solver.terms import carries_free_stock


def faults(problem: Problem) -> list[Finding]:
    products, rows = problem.products, _open_quotes(problem)
    needed = problem.material_demand > 0
    if (needed & ~_materials_of(problem, rows)).any():
        return []  # There is no plan, and saying why matters more.
    wanted, held, charged = products.annual_demand > 0, products.holding_cost > 0, _charged(problem)
    shrinking = needed & _held(problem) & (problem.materials.order_cost == 0)
    if shrinking.any():
        shrinking &= ~_materials_of(problem, rows[_kept_up(problem)[rows]])
    lines = np.append(wanted & held & ~charged & (products.order_multiple == 0), shrinking)
    return [
        *(endless(problem, line) for line in np.flatnonzero(wanted & charged & ~held).tolist()),
        *(vanishing(problem, line) for line in np.flatnonzero(lines).tolist()),
    ]


def vanished(problem: Problem, plan: Plan) -> list[Finding]:
    quotes, rows = problem.quotes, plan.quotes
    material = quotes.material[rows]
    volume = plan.shares * problem.material_demand[material]
    tiny = (_orders(problem, plan) < 100 * VANISHING * volume) & _held(problem)[material]
    if tiny.any():
        tiny &= ~_kept_up(problem)[rows]
    lines = len(problem.products) + np.flatnonzero(np.bincount(material[tiny]))
    return [vanishing(problem, line) for line in lines.tolist()]


def undecided_lines(problem: Problem, plan: Plan) -> Bools:
    products, rows = problem.products, plan.quotes
    priced = _pays_by_the_order(problem)[rows] | problem.quotes.incremental[rows]
    decided = _held(problem) | _materials_of(problem, rows[priced])
    return np.append(
        (products.annual_demand > 0) & (products.holding_cost == 0) & ~_charged(problem),
        (problem.material_demand > 0) & ~decided,
    )


def unheld(problem: Problem) -> list[Finding]:
    materials, quotes, rows = problem.materials, problem.quotes, _open_quotes(problem)
    if carries_free_stock(problem):
        rows = rows[quotes.max_order[rows] == np.inf]
    yearly = (problem.material_demand > 0) & (materials.order_cost > 0) & ~_held(problem)
    found = np.flatnonzero(yearly & _materials_of(problem, rows)).tolist()
    if not found:
        return []
    message = (
        f"{listed([materials.names[row] for row in found])} "
        f"{'has' if len(found) == 1 else 'have'} an Order cost but no Holding cost, so each order "
        "is as large as it may be, up to a year's need. To weigh orders against stock, fill in "
        "Holding cost on Materials, or Holding rate on Settings."
    )
    return [Finding(message, "materials", found[0], "holding_cost")]


def _open_quotes(problem: Problem) -> Ints:
    """The rows that are not withdrawn, nor ruled out by an exclusion or a lock."""
    quotes, locked = problem.quotes, problem.materials.locked_vendor.copy()
    locked[list(problem.materials.split)] = NO_VENDOR
    locked = locked[quotes.material]
    allowed = (quotes.max_order > 0) & ~problem.vendors.excluded[quotes.vendor]
    return np.flatnonzero(allowed & ((locked == NO_VENDOR) | (locked == quotes.vendor)))


def _materials_of(problem: Problem, rows: Ints) -> Bools:
    return np.bincount(problem.quotes.material[rows], minlength=len(problem.materials)) > 0


def _held(problem: Problem) -> Bools:
    """The materials whose stock costs something."""
    return (problem.materials.holding_cost > 0) | (problem.holding_rate > 0)


def _charged(problem: Problem) -> Bools:
    """The products whose orders cost something."""
    products = problem.products
    return products.order_cost + products.shortage_cost * products.shortage_per_cycle > 0


def _kept_up(problem: Problem) -> Bools:
    """The quotes on which something keeps an order from shrinking to nothing."""
    quotes = problem.quotes
    least = quotes.min_order + quotes.pack_size + problem.vendors.min_order_value[quotes.vendor]
    return _pays_by_the_order(problem) | (least > 0)


def _pays_by_the_order(problem: Problem) -> Bools:
    """The quotes on which small orders cost more than large ones."""
    quotes, vendors, materials = problem.quotes, problem.vendors, problem.materials
    hauled = quotes.freight_rate * vendors.distance[quotes.vendor] > 0
    delivered = problem.term("delivery_charge") > 0
    varying = (problem.material_std_dev[quotes.material] > 0) & (problem.term("lead_time_days") > 0)
    varying |= problem.term("lead_time_std_dev_days") > 0
    return (
        (materials.order_cost > 0)[quotes.material]
        | (vendors.order_cost > 0)[quotes.vendor]
        | (varying & (problem.policy.fill_rate is not None))
        | (hauled & (problem.freight_basis is not FreightBasis.PER_UNIT))
        | (delivered & (vendors.free_delivery_over > 0)[quotes.vendor])
        | (varying & (materials.shortage_cost > 0)[quotes.material])
    )


def _orders(problem: Problem, plan: Plan) -> Floats:
    if plan.award_quantities is not None:
        return plan.award_quantities
    return (
        plan.shares * problem.explode(plan.order_quantities)[problem.quotes.material[plan.quotes]]
    )
