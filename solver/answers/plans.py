"""Pieces of a plan's cost, and handing plans from one problem to another with the same rows."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from solver.arrays import Bools, Floats, Ints, max_by, min_by, sum_by
from solver.checks import vanished
from solver.model.units import unit_costs
from solver.problem import NO_ROW, Buying, FreightBasis, Problem
from solver.referee import judge
from solver.result import OPTIMAL_GAP, Plan, Result, Status, relative_gap


def noise(cost: float) -> float:
    """A difference in cost that is too small to be anything but rounding."""
    return 1e-8 * abs(cost) + 1e-9


def saving(main: Result, other: Result | None) -> float | None:
    """How much lower the evaluated cost of `other` is. None unless both have a plan."""
    if other is None or other.evaluated_cost is None or main.evaluated_cost is None:
        return None
    difference = main.evaluated_cost - other.evaluated_cost
    return difference if abs(difference) > noise(main.evaluated_cost) else 0.0


def bounded(result: Result, bound: float | None) -> Result:
    """A result that has a plan, with this lower bound and the status that follows from it."""
    cost = result.evaluated_cost or 0.0
    bound = None if bound is None else min(bound, cost)
    gap = relative_gap(cost, bound)
    status = Status.OPTIMAL if gap is not None and gap <= OPTIMAL_GAP else Status.FEASIBLE
    return replace(result, status=status, lower_bound=bound)


def improved(problem: Problem, result: Result, plans: Iterable[Plan | None]) -> Result:
    """`result`, with the cheapest of `plans` instead if the referee passes it and it costs less."""
    if result.status in (Status.INFEASIBLE, Status.INVALID):
        return result
    for plan in plans:
        if plan is None or plan is result.plan:
            continue
        verdict, best = judge(problem, plan), result.evaluated_cost
        dearer = best is not None and verdict.evaluated_cost >= best - noise(best)
        if not (dearer or verdict.violations or vanished(problem, plan)):
            costs, credit = verdict.costs, verdict.preference_credit
            result = replace(result, plan=plan, costs=costs, preference_credit=credit, findings=())
            result = bounded(result, result.lower_bound)
    return result


def goods_costs(problem: Problem) -> Floats:
    """By quote under With products, the whole need's evaluated cost, with its safety stock."""
    units, material = unit_costs(problem), problem.quotes.material
    stock = problem.materials.holding_cost[material] * units.safety_stock
    return units.evaluated_cost * problem.material_demand[material] + stock


def freight_weights(problem: Problem) -> Floats:
    """W_mi by row of `problem.usage`: freight is charged on Σ_i W_mi / Q_i, unless per unit."""
    usage = problem.usage
    demand = problem.line_demand[usage.product]
    if problem.freight_basis is FreightBasis.PUBLISHED:
        return usage.quantity * demand**2
    return demand * (problem.freight_basis is FreightBasis.PER_DELIVERY)


def freight_rates(problem: Problem, rows: Ints, shares: Floats) -> Floats:
    """r d of some quotes, times the share of the material's freight that each one is charged."""
    rate = unit_costs(problem).freight[rows]
    return rate if problem.freight_basis is FreightBasis.PER_DELIVERY else rate * shares


def freight_costs(problem: Problem, rows: Ints, shares: Floats, quantities: Floats) -> Floats:
    """The yearly freight of some quotes, if each were awarded its share at these quantities."""
    usage = problem.usage
    if problem.freight_basis is FreightBasis.PER_UNIT:
        charged = problem.material_demand
    else:
        by_row = freight_weights(problem) / quantities[usage.product]
        charged = sum_by(usage.material, by_row, len(problem.materials))
    return freight_rates(problem, rows, shares) * charged[problem.quotes.material[rows]]


def vendors_by_material(problem: Problem, plan: Plan) -> dict[int, tuple[int, ...]]:
    """Who supplies each material that is bought, largest share first."""
    plan = one_entry_each(problem, plan)
    rows, vendors = (
        plan.quotes[np.argsort(-plan.shares, kind="stable")],
        dict[int, tuple[int, ...]](),
    )
    columns = problem.quotes.material[rows].tolist(), problem.quotes.vendor[rows].tolist()
    for material, vendor in zip(*columns, strict=True):
        if vendor not in (known := vendors.get(material, ())):
            vendors[material] = (*known, vendor)
    return dict(sorted(vendors.items()))


def award_numbers(problem: Problem, plan: Plan) -> tuple[Ints, Ints]:
    """The first entry of each award, and each entry's award. Only mixed packs have several."""
    pair, entries = problem.quotes.pair[plan.quotes], np.arange(len(plan.quotes))
    _, first, award = np.unique(pair, return_index=True, return_inverse=True)
    leads = first[award] == entries
    return entries[leads], (np.cumsum(leads) - 1)[first[award]]


def one_entry_each(problem: Problem, plan: Plan) -> Plan:
    """A plan's awards, with mixed packs put together on their first row. It may not be valid."""
    first, award = award_numbers(problem, plan)
    if len(first) == len(award):
        return plan
    shares, units = sum_by(award, plan.shares, len(first)), plan.award_quantities
    units = None if units is None else sum_by(award, units, len(first))
    shares = np.where(np.isclose(shares, 1, 0, 1e-12), 1.0, shares)
    return replace(plan, quotes=plan.quotes[first], shares=shares, award_quantities=units)


def vendors_used(problem: Problem, plan: Plan) -> list[int]:
    return np.flatnonzero(np.bincount(problem.quotes.vendor[plan.quotes])).tolist()


def alternatives(problem: Problem, awarded: Ints) -> tuple[Ints, Ints]:
    """Every row of the same offer as an award, such as its breaks, and the place of that award."""
    pair = problem.quotes.pair
    place = np.full(len(pair), -1)
    place[pair[awarded]] = np.arange(len(awarded))
    rows = np.flatnonzero(place[pair] >= 0)
    return rows, place[pair[rows]]


def seats(problem: Problem) -> Ints:
    """By quote, a number for its material and vendor, whatever the part or the package."""
    quotes = problem.quotes
    if (quotes.part == NO_ROW).all() and not problem.packages:
        return quotes.pair
    key = quotes.material.astype(np.int64) * len(problem.vendors) + quotes.vendor
    return np.unique(key, return_inverse=True)[1]


def mixes_packs(problem: Problem) -> Bools:
    """The quotes whose offer has several pack sizes, which One purchase may combine."""
    quotes, count = problem.quotes, len(problem.quotes)
    if problem.buying is not Buying.ONE_PURCHASE or not quotes.pack_size.any():
        return np.zeros(count, bool)
    smallest = min_by(quotes.pair, quotes.pack_size, count)
    return (max_by(quotes.pair, quotes.pack_size, count) > smallest)[quotes.pair]


def firsts(group: Ints, *keys: Floats | Bools) -> Ints:
    """The row of each group that comes first by `keys`, in the order of the groups."""
    rows, size = np.arange(len(group)), int(group.max(initial=-1)) + 1
    for key in (*keys, rows):
        values = key[rows].astype(float)
        rows = rows[values == min_by(group[rows], values, size)[group[rows]]]
    return rows[np.argsort(group[rows], kind="stable")]


def with_orders(problem: Problem, plan: Plan, orders: Floats) -> Plan:
    """A plan of Repeat orders or One purchase with other `award_quantities`."""
    materials, count = problem.materials, len(problem.products)
    own = sum_by(problem.quotes.material[plan.quotes], orders, len(materials))
    lines = np.append(plan.order_quantities[:count], own * (materials.annual_demand > 0))
    return replace(plan, order_quantities=lines, award_quantities=orders)
