"""The plans that a buyer would have had otherwise: today's, and the lowest price for everything."""

from dataclasses import dataclass

import numpy as np

from solver.answers.costing import complete
from solver.answers.effort import Allowance
from solver.answers.plans import firsts, one_entry_each, seats
from solver.answers.repricing import best_orders, tied_repricer
from solver.arrays import Bools, Floats, Ints
from solver.model.units import unit_costs
from solver.problem import NO_PACKAGE, NO_ROW, NO_VENDOR, Buying, Problem
from solver.referee import Verdict, judge
from solver.result import Plan
from solver.rules import barred
from solver.variants import with_columns


@dataclass(frozen=True, eq=False)
class Baseline:
    """A plan to compare with, and the referee's verdict on it, which may list violations.

    `fitted` is False if no order quantities were found within its quotes' limits, so that those
    which are not given are the new plan's.
    """

    plan: Plan
    verdict: Verdict
    fitted: bool


@dataclass(frozen=True, eq=False)
class Today(Baseline):
    """Materials with no Current vendor (`unfilled`), or one who does not quote them (`unquoted`),
    are bought as in the new plan. `given` lists the products with a Current order quantity."""

    unfilled: tuple[int, ...]
    unquoted: tuple[int, ...]
    given: tuple[int, ...]


def today(problem: Problem, new: Plan, allowance: Allowance) -> Today | None:
    """Today's plan, or None if the workbook says nothing about it."""
    quotes, current = problem.quotes, problem.materials.current_vendor
    needed, count = problem.material_demand > 0, len(problem.products)
    given = np.full(len(problem.line_names), np.nan)
    given[:count] = problem.products.current_order_quantity
    given[~(given > 0) | (problem.line_demand == 0) | (problem.buying is Buying.ONE_PURCHASE)] = (
        np.nan
    )
    named = needed & (current != NO_VENDOR)
    if not named.any() and np.isnan(given).all():
        return None

    rows = np.flatnonzero(named[quotes.material] & (quotes.vendor == current[quotes.material]))
    rows = rows[quotes.package[rows] == NO_PACKAGE]
    rows = rows[firsts(quotes.material[rows], quotes.part[rows] != NO_ROW)]
    known, awards = quotes.material[rows], _filled(problem, rows, np.ones(len(rows)), new)
    plan, fitted = complete(problem, awards, given, allowance)
    return Today(
        plan,
        judge(problem, plan),
        fitted,
        unfilled=tuple(np.flatnonzero(needed & ~named).tolist()),
        unquoted=tuple(sorted({*np.flatnonzero(named).tolist()} - {*known.tolist()})),
        given=tuple(np.flatnonzero(~np.isnan(given)).tolist()),
    )


def lowest_price(problem: Problem, new: Plan, allowance: Allowance) -> Baseline:
    """Each material on its lowest net price, with the best order quantities for those quotes.

    Splits are kept, as a buyer would, and so is all that bars a quote outright: exclusions, locks
    and dates. Packages are not taken. A tie goes to the new plan's quote. A material that too few
    vendors can supply is bought as in the new plan.
    """
    quotes, materials, count = problem.quotes, problem.materials, len(problem.materials)
    price = unit_costs(problem).net_price
    usable = (problem.material_demand[quotes.material] > 0) & (quotes.max_order > 0)
    every, seat = np.arange(len(quotes)), seats(problem)
    usable &= (quotes.package == NO_PACKAGE) & ~barred(problem, every, np.zeros(len(quotes), bool))
    if problem.buying is not Buying.WITH_PRODUCTS:
        price, usable = _prices_at_best_orders(problem, np.flatnonzero(usable))
    unlocked = barred(problem, every, np.ones(len(quotes), bool))
    unawarded = np.bincount(new.quotes, minlength=len(quotes)) == 0

    parts, lacking = [materials.shares(row) for row in range(count)], np.zeros(count, bool)
    chosen: list[tuple[int, float]] = []
    for place in range(max(map(len, parts), default=0)):
        wanted = np.array([len(shares) > place for shares in parts])
        rows = np.flatnonzero(usable & wanted[quotes.material])
        rows = rows[firsts(quotes.material[rows], unlocked[rows], price[rows], unawarded[rows])]
        lacking |= wanted & (np.bincount(quotes.material[rows], minlength=count) == 0)
        chosen += [(row, parts[quotes.material[row]][place]) for row in rows.tolist()]
        usable &= ~np.isin(seat, seat[rows])
    rows, shares = np.array([row for row, _ in chosen], int), np.array([s for _, s in chosen])
    own = ~lacking[quotes.material[rows]]
    awards = _filled(problem, rows[own], shares[own], new)

    plan, fitted = None, True
    if problem.buying is Buying.WITH_PRODUCTS:
        plan = tied_repricer(problem, allowance, new).plan(awards.quotes, awards.shares)
    if plan is None:  # Where the lowest breaks cannot all be reached, their vendors are kept.
        free = np.full(len(problem.line_names), np.nan)
        plan, fitted = complete(problem, awards, free, allowance, essential=False)
    return Baseline(plan, judge(problem, plan), fitted)


def _filled(problem: Problem, rows: Ints, shares: Floats, new: Plan) -> Plan:
    """These awards, and those of the `new` plan for all other materials.

    Where that breaks a package up, the rest of it is bought at its ordinary prices.
    """
    quotes, new = problem.quotes, one_entry_each(problem, new)
    kept = ~np.isin(quotes.material[new.quotes], quotes.material[rows])
    package, others = quotes.package[new.quotes], new.quotes[kept]
    broken = (package[kept] != NO_PACKAGE) & np.isin(package[kept], package[~kept])
    ordinary = np.full(len(quotes), NO_ROW)
    offers = np.flatnonzero(quotes.package == NO_PACKAGE)[::-1]
    ordinary[seats(problem)[offers]] = offers
    ordinary = ordinary[seats(problem)[others]]
    others = np.where(broken & (ordinary != NO_ROW), ordinary, others)
    return Plan(np.append(rows, others), np.append(shares, new.shares[kept]), new.order_quantities)


def _prices_at_best_orders(problem: Problem, rows: Ints) -> tuple[Floats, Bools]:
    """By quote, the mean net price of its best order, and whether it is its vendor's best break.

    Nobody would count a price for 20,000 pieces as the lowest for a need of 150.
    """
    quotes, share = problem.quotes, np.ones(len(problem.materials))
    for row, shares in problem.materials.split.items():
        share[row] = max(shares)
    capped = np.isfinite(problem.vendors.capacity).any()
    free = with_columns(problem, "vendors", capacity=None) if capped else problem
    cost, _, bought, spend = best_orders(free, rows, share[quotes.material[rows]])
    best = firsts(quotes.pair[rows], cost)
    best = best[np.isfinite(cost[best])]
    price = np.full(len(quotes), np.inf)
    price[rows[best]] = spend[best] / bought[best]
    return price, np.isfinite(price)
