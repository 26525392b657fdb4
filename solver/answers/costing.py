"""Completes a plan of which the vendors are given: its price breaks and order quantities."""

import math
from dataclasses import replace
from itertools import product

import numpy as np

from solver.answers import own_orders
from solver.answers.effort import Allowance
from solver.answers.plans import alternatives, firsts, freight_costs, goods_costs
from solver.answers.repricing import tied_repricer
from solver.arrays import Bools, Floats, Ints
from solver.problem import Buying, Problem, Rebates
from solver.referee import TOLERANCE, judge
from solver.result import Plan
from solver.variants import bought_as, unlimited, with_quotes, with_shares

_MOST_COMBINATIONS = 16
_FEWEST_PRICINGS_FOR_A_SOLVE = 20


def complete(
    problem: Problem, awards: Plan, given: Floats, allowance: Allowance, essential: bool = True
) -> tuple[Plan, bool]:
    """The cheapest plan with the vendors and shares of `awards`, and the order quantities that are
    `given` (NaN where free). Capacities and vendor rules are not looked at.

    If the order limits leave the free quantities no room, they stay as in `awards`, and the
    second value is False. An `essential` plan may exceed the allowance, though not its deadline.
    """
    if problem.buying is not Buying.WITH_PRODUCTS:
        return own_orders.complete(problem, awards, given, allowance)
    pinned = ~np.isnan(given)
    quantities = np.where(pinned, given, awards.order_quantities)
    rows, award = alternatives(problem, awards.quotes)
    shares = awards.shares[award]
    plain = Plan(_fitting(problem, rows, award, shares, quantities), awards.shares, quantities)
    if (pinned | (problem.line_demand == 0)).all():
        return plain, True

    # Costs add up line by line, so a given quantity only takes room from the order limits.
    taken = shares * problem.explode(np.where(pinned, given, 0))[problem.quotes.material[rows]]
    rest = _free_part(problem, rows, pinned, taken)
    room = problem.quotes.max_order[rows] > taken
    hopeless = np.bincount(award, room)[award] == 0
    wanted = (rest.material_demand[rest.quotes.material] > 0) & np.where(
        hopeless, rows == plain.quotes[award], room
    )
    rows, award, shares = rows[wanted], award[wanted], shares[wanted]
    rest = with_quotes(rest, np.flatnonzero(wanted))

    first = firsts(award, rows != plain.quotes[award])
    best = _best(
        rest,
        award,
        Plan(first, shares[first], np.where(pinned, 0, quantities)),
        allowance,
        essential,
    )
    if best is None:
        return plain, False
    quotes, shares = plain.quotes.copy(), awards.shares.copy()
    quotes[award[best.quotes]], shares[award[best.quotes]] = rows[best.quotes], best.shares
    return Plan(quotes, shares, np.where(pinned, given, best.order_quantities)), True


def _fitting(problem: Problem, rows: Ints, award: Ints, shares: Floats, quantities: Floats) -> Ints:
    """For each award the cheapest break that its order lies within, or else the nearest."""
    quotes, material = problem.quotes, problem.quotes.material[rows]
    order = shares * problem.explode(quantities)[material]
    outside = np.maximum(quotes.min_order[rows] - order, order - quotes.max_order[rows])
    cost = shares * goods_costs(problem)[rows] + freight_costs(problem, rows, shares, quantities)
    return rows[firsts(award, np.where(outside > TOLERANCE * order, outside, 0), cost)]


def _free_part(problem: Problem, rows: Ints, pinned: Bools, taken: Floats) -> Problem:
    """The lines that are not pinned, over the quotes `rows`, with no limit on any vendor."""
    rest, count = unlimited(with_quotes(problem, rows)), len(problem.products)
    quotes, demand = rest.quotes, np.where(pinned, 0, problem.line_demand)
    part = replace(
        rest,
        materials=replace(rest.materials, annual_demand=demand[count:]),
        products=replace(rest.products, annual_demand=demand[:count]),
        quotes=replace(
            quotes,
            min_order=np.maximum(0, quotes.min_order - taken),
            max_order=np.where(quotes.max_order > taken, quotes.max_order - taken, np.inf),
        ),
        rebates=Rebates()
        if pinned.any()
        else problem.rebates,  # A part has only part of the spend.
    )
    return bought_as(problem, part)


def _best(
    problem: Problem, award: Ints, start: Plan, allowance: Allowance, essential: bool
) -> Plan | None:
    """The cheapest choice of one quote for each award: all are tried if they are few."""
    problem = with_shares(problem, start)
    pricer = tied_repricer(problem, allowance, start, essential)
    count = math.prod(np.bincount(award)[award[start.quotes]].tolist())
    if 1 < count <= _MOST_COMBINATIONS and allowance.take(count):
        choices = product(*(np.flatnonzero(award == each) for each in award[start.quotes]))
        plans = [pricer.plan(np.array(choice), start.shares) for choice in choices]
    else:
        plans = [pricer.plan(start.quotes, start.shares)]
        work = allowance.pricings / 4
        seconds = min(work * allowance.each, allowance.seconds_left)
        affordable = count > 1 and work >= _FEWEST_PRICINGS_FOR_A_SOLVE and allowance.take(work)
        if affordable:
            plans.append(allowance.solve(problem, seconds, plans[0] or start))
    found = [plan for plan in plans if plan]
    if len(found) < 2:
        return found[0] if found else None
    return min(found, key=lambda plan: judge(problem, plan).evaluated_cost)
