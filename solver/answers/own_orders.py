"""Completes a plan of Repeat orders or One purchase of which the vendors are given."""

from dataclasses import replace

import numpy as np

from solver.answers.effort import Allowance, setup_seconds
from solver.answers.plans import alternatives, firsts, mixes_packs, one_entry_each, with_orders
from solver.arrays import Floats, Ints
from solver.award.linearisation import Sizer
from solver.problem import Buying, Problem
from solver.referee import TOLERANCE, judge
from solver.referee.awards import cost_awards, smallest_order
from solver.result import Plan
from solver.variants import unlimited, with_quotes, with_shares

_SOLVE_SHARE = 0.25  # of the allowance


def complete(
    problem: Problem, awards: Plan, given: Floats, allowance: Allowance
) -> tuple[Plan, bool]:
    """As `costing.complete`. An award that no row of its quote can supply gets the nearest."""
    awards = one_entry_each(problem, awards)
    kept = awards.shares > 0  # A part that is all surplus supplies nothing.
    rows, award = alternatives(problem, awards.quotes[kept])
    part, asked = unlimited(with_quotes(problem, rows)), given[len(problem.products) :]
    plan, fitted = _best_breaks(part, award, awards.shares[kept], asked)
    if fitted and np.isnan(asked).all():
        sized = Sizer(part).plan(plan.quotes, plan.shares)  # It mixes packs and chooses cycles.
        plan = _with_deals(part, sized or plan, allowance)
    lines = np.where(np.isnan(given), plan.order_quantities, given)
    return replace(plan, quotes=rows[plan.quotes], order_quantities=lines), fitted


def _best_breaks(problem: Problem, award: Ints, shares: Floats, asked: Floats) -> tuple[Plan, bool]:
    """`award` is the one that each quote may serve, and `asked` a material's order, or NaN."""
    quotes, rows, sizer = problem.quotes, np.arange(len(problem.quotes)), Sizer(problem)
    cost, order, _, _ = sizer.best(rows, shares[award])
    fits, volume = np.isfinite(cost), shares[award] * problem.material_demand[quotes.material]
    least = volume * (problem.buying is Buying.ONE_PURCHASE)
    nearest = smallest_order(problem, rows, least)
    order = np.where(fits, order, np.where(nearest > 0, nearest, volume))
    products_alone = sizer.plan(rows[:0], shares[:0])
    assert products_alone

    asked = shares[award] * asked[quotes.material]
    pinned = asked >= least  # One purchase cannot be made in smaller orders.
    if pinned.any():
        order = np.where(pinned, asked, order)
        each = cost_awards(
            problem, Plan(rows, shares[award], products_alone.order_quantities, order)
        )
        cost = np.where(pinned, each.landed_cost * each.bought + each.distance_freight, cost)
    outside = np.maximum(quotes.min_order - order, order - quotes.bands[1])
    outside = np.where(outside > TOLERANCE * order, outside, 0)
    outside *= pinned | ~mixes_packs(problem)  # A mix need not lie within one row's limits.
    best = firsts(award, ~(fits | pinned), outside, cost, order)
    plan = with_orders(problem, replace(products_alone, quotes=best, shares=shares), order[best])
    return plan, bool((fits | pinned)[best].all())


def _with_deals(problem: Problem, plan: Plan, allowance: Allowance) -> Plan:
    """A rebate, free delivery or Min order value ties a vendor's orders, which takes a solve."""
    delivered = problem.buying is Buying.ONE_PURCHASE and problem.term("delivery_charge").any()
    work = _SOLVE_SHARE * allowance.pricings
    seconds = min(work * allowance.each, allowance.seconds_left)
    tied = delivered or len(problem.rebates) or problem.vendors.min_order_value.any()
    if not tied or seconds < setup_seconds(problem) or not allowance.take(work):
        return plan
    found = allowance.solve(with_shares(problem, one_entry_each(problem, plan)), seconds, plan)
    if found is None or _parts(problem, found) != _parts(problem, plan):
        return plan
    return min(plan, found, key=lambda each: judge(problem, each).evaluated_cost)


def _parts(problem: Problem, plan: Plan) -> dict[int, float]:
    plan = one_entry_each(problem, plan)
    pairs = problem.quotes.pair[plan.quotes].tolist()
    return dict(zip(pairs, plan.shares.round(9).tolist(), strict=True))
