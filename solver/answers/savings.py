"""The plans that a buyer would have had otherwise: today's, and the lowest price for everything."""

from dataclasses import dataclass

import numpy as np

from solver.answers.costing import complete
from solver.answers.effort import Allowance
from solver.answers.repricing import Repricer
from solver.problem import NO_VENDOR, Problem
from solver.referee import Verdict, judge
from solver.result import Plan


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
    given[~(given > 0) | (problem.line_demand == 0)] = np.nan
    named = needed & (current != NO_VENDOR)
    if not named.any() and np.isnan(given).all():
        return None

    rows = np.flatnonzero(named[quotes.material] & (quotes.vendor == current[quotes.material]))
    known, first = np.unique(quotes.material[rows], return_index=True)
    kept = ~np.isin(quotes.material[new.quotes], known)
    awards = Plan(
        np.concatenate([rows[first], new.quotes[kept]]),
        np.concatenate([np.ones(len(known)), new.shares[kept]]),
        new.order_quantities,
    )
    plan, fitted = complete(problem, awards, given, allowance)
    return Today(
        plan,
        judge(problem, plan),
        fitted,
        unfilled=tuple(np.flatnonzero(needed & ~named).tolist()),
        unquoted=tuple(np.setdiff1d(np.flatnonzero(named), known).tolist()),
        given=tuple(np.flatnonzero(~np.isnan(given)).tolist()),
    )


def lowest_price(problem: Problem, new: Plan, allowance: Allowance) -> Baseline:
    """Each material on its lowest unit price, with the best order quantities for those quotes.

    Exclusions, locks and splits are kept, as a buyer would. A tie goes to the new plan's quote.
    """
    quotes, materials = problem.quotes, problem.materials
    unlocked = quotes.vendor != materials.locked_vendor[quotes.material]
    unawarded = ~np.isin(np.arange(len(quotes)), new.quotes)
    ranked = np.lexsort((unawarded, quotes.unit_price, unlocked, quotes.material))
    usable = (problem.material_demand[quotes.material] > 0) & (quotes.max_order > 0)
    ranked = ranked[(usable & ~problem.vendors.excluded[quotes.vendor])[ranked]]
    pair = quotes.material[ranked] * len(problem.vendors) + quotes.vendor[ranked]
    ranked = ranked[np.sort(np.unique(pair, return_index=True)[1])]

    bought, starts = np.unique(quotes.material[ranked], return_index=True)
    chosen = [
        (ranked[start + place], share)
        for material, start in zip(bought.tolist(), starts.tolist(), strict=True)
        for place, share in enumerate(materials.shares(material))
    ]
    rows, shares = np.array([row for row, _ in chosen], int), np.array([s for _, s in chosen])
    plan, fitted = Repricer(problem, allowance, new).plan(rows, shares), True
    if plan is None:  # The lowest breaks cannot all be reached: keep their vendors at least.
        free = np.full(len(problem.line_names), np.nan)
        plan, fitted = complete(
            problem, Plan(rows, shares, new.order_quantities), free, allowance, essential=False
        )
    return Baseline(plan, judge(problem, plan), fitted)
