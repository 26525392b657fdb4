"""The limits that the data put on a plan's orders."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Bools, Floats, max_by, sum_by
from solver.problem import NO_ROW, TOLERANCE, Buying, Problem
from solver.referee.awards import AwardCosts, cycle_days, order_values, smallest_order, steps
from solver.result import Finding, Plan
from solver.terms import MONTHS_A_YEAR

# How far from a whole number of packs an order may lie, in packs, for rounding.
_PACK_TOLERANCE = 1e-6


def exceeding(amount: Floats, limit: Floats) -> list[int]:
    """The rows where `amount` is above `limit` by more than rounding."""
    return np.flatnonzero(amount > limit * (1 + TOLERANCE)).tolist()


def check_orders(
    problem: Problem, plan: Plan, each: AwardCosts, mixed: list[list[int]]
) -> Iterator[Finding]:
    """Each line is ordered, and each award's order is one that its quote allows."""
    yield from _check_lines(problem, plan)
    quotes, rows, order, buying = problem.quotes, plan.quotes, each.quantity, problem.buying

    def found(awards: list[int], words: str, limit: Floats, column: str) -> Iterator[Finding]:
        for award in awards:
            quote = int(rows[award])
            name = problem.materials.names[quotes.material[quote]]
            subject = f"An order of {order[award]:,.2f} {name}"
            if column == "available":
                subject = f"A supply of {each.bought[award]:,.2f} {name}"
            vendor = problem.vendors.names[quotes.vendor[quote]]
            message = f"{subject} is {words} {limit[award]:,.2f} at {vendor}."
            yield Finding(message, "quotes", quote, column)

    least, available = quotes.min_order[rows], problem.available[rows]
    most = (quotes.max_order if buying is Buying.WITH_PRODUCTS else quotes.bands[1])[rows]
    yield from found(exceeding(least, order), "below the Min order of", least, "min_order")
    yield from found(exceeding(order, most), "above the Max order of", most, "max_order")
    over = exceeding(each.bought, available)
    yield from found(over, "above the Available quantity of", available, "available")
    yield from _check_joint_supply(problem, plan, each, mixed)
    if buying is Buying.WITH_PRODUCTS:
        return
    empty = np.flatnonzero(~(np.isfinite(order) & (order > 0) & (each.bought > 0))).tolist()
    yield from found(empty, "no way to supply", each.volume, "material")
    short = exceeding(each.volume, each.bought)
    yield from found(short, "below its need of", each.volume, "material")
    step, days = steps(problem, rows), cycle_days(problem, plan)[quotes.vendor[rows]]
    broken = np.flatnonzero(~_whole(order, step * (days == 0))).tolist()
    yield from found(broken, "no whole multiple of", step, "pack_size")
    yield from _check_order_values(problem, plan, each)
    if buying is Buying.ONE_PURCHASE:
        return
    # A surplus is not carried over, so only the smallest order that a quote allows may cause one.
    least_value, worth = problem.vendors.min_order_value[quotes.vendor[rows]], np.zeros(len(rows))
    np.divide(least_value, each.net_price, out=worth, where=each.net_price > 0)
    wanted = np.maximum(each.volume, smallest_order(problem, rows, worth))
    yield from found(exceeding(each.bought, wanted), "above a year's need of", wanted, "min_order")
    if problem.policy.max_cover is not None:
        cover = each.volume * problem.policy.max_cover / MONTHS_A_YEAR
        yield from found(exceeding(order, cover), "above the Max cover of", cover, "min_order")
    if days.any():
        yield from _check_cycles(problem, plan, each)
        yield from found(exceeding(step * (days > 0), order), "below a pack of", step, "pack_size")
        over = exceeding(order * (days > 0) * (each.cycle_holding == 0), each.volume)
        yield from found(over, "above a year's need of", each.volume, "min_order")


def _whole(amount: Floats, step: Floats) -> Bools:
    """Whether each amount is one step or more, in whole steps. A step of 0 allows any."""
    count = np.divide(amount, step, out=np.ones(len(step)), where=step > 0)
    return np.abs(count - np.maximum(np.rint(count), 1)) <= _PACK_TOLERANCE


def _check_joint_supply(
    problem: Problem, plan: Plan, each: AwardCosts, mixed: list[list[int]]
) -> Iterator[Finding]:
    """Available also holds for all packs of a vendor's part together, and for all its needs."""
    quotes, rows = problem.quotes, plan.quotes
    if not mixed and (quotes.part[rows] == NO_ROW).all():
        return
    key = quotes.part_bought[rows].astype(np.int64) * len(problem.vendors) + quotes.vendor[rows]
    _, first, offer = np.unique(key, return_index=True, return_inverse=True)
    units = sum_by(offer, each.bought * quotes.part_units[rows], len(first))
    most = max_by(offer, (problem.available * quotes.part_units)[rows], len(first))
    for at in exceeding(units, most):
        quote = int(rows[first[at]])
        supply = (
            f"A supply of {units[at]:,.2f} {problem.materials.names[quotes.part_bought[quote]]}"
        )
        limit = f"{most[at]:,.2f} at {problem.vendors.names[quotes.vendor[quote]]}"
        message = f"{supply} is above the Available quantity of {limit}."
        yield Finding(message, "quotes", quote, "available")


def _check_order_values(problem: Problem, plan: Plan, each: AwardCosts) -> Iterator[Finding]:
    vendors, vendor = problem.vendors, problem.quotes.vendor[plan.quotes]
    value = order_values(problem, plan, each.net_price * each.quantity, each.spend)
    small = {int(vendor[at]): value[at] for at in exceeding(vendors.min_order_value[vendor], value)}
    for row, amount in small.items():
        words = f"its Min order value is {vendors.min_order_value[row]:,.2f}"
        message = f"An order to {vendors.names[row]} comes to {amount:,.2f}; {words}."
        yield Finding(message, "vendors", row, "min_order_value")


def _check_cycles(problem: Problem, plan: Plan, each: AwardCosts) -> Iterator[Finding]:
    """A cycle is one that the vendor may be on, and a material is on every k-th of its orders."""
    days, vendor = cycle_days(problem, plan), problem.quotes.vendor[plan.quotes]
    off_beat = set(vendor[~_whole(each.review_days, days[vendor])].tolist())
    for row in sorted(set(vendor[days[vendor] != 0].tolist())):
        if row in off_beat or days[row] not in problem.cycles_of(row):
            words = f"cannot have these orders on a cycle of {days[row]:,.4g} days"
            yield Finding(f"{problem.vendors.names[row]} {words}.", "vendors", row, "names")


def _check_lines(problem: Problem, plan: Plan) -> Iterator[Finding]:
    if problem.buying is Buying.ONE_PURCHASE:
        return
    quantity = plan.order_quantities
    ordered = np.isfinite(quantity) & (quantity > 0)
    ordered = np.where(problem.line_demand > 0, ordered, quantity == 0)
    if problem.buying is Buying.REPEAT_ORDERS:
        ordered = ordered[: len(problem.products)]
    for line in np.flatnonzero(~ordered).tolist():
        table, row = problem.line_row(line)
        message = f"{problem.line_names[line]} cannot be ordered {quantity[line]:,.6g} at a time."
        yield Finding(message, table, row, "annual_demand")
