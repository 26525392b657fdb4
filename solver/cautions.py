"""What a buyer should know about how the problem and its plan were taken."""

import numpy as np

from solver.arrays import sum_by
from solver.assumptions import assumptions
from solver.checks import unheld
from solver.problem import Buying, Problem
from solver.referee import judge
from solver.result import Finding, Plan
from solver.terms import MONTHS_A_YEAR, STOCK_COSTS, TERMS, Term, has_order_costs, short_of_need

_LONG_COVER = 24  # months of need in one order, above which few buyers would place it
_TOKEN_SHARE = 0.001  # of a material, below which few buyers would place an order


def unused_terms(problem: Problem) -> list[Term]:
    """The terms that the problem gives and its way of buying does not count."""
    terms = (*TERMS, *STOCK_COSTS)
    return [term for term in terms if problem.buying not in term.ways and term.use(problem)]


def cautions(problem: Problem) -> tuple[Finding, ...]:
    """Terms that are not counted, and a way of buying that was guessed."""
    found = []
    for term in unused_terms(problem):
        way = Buying.REPEAT_ORDERS if Buying.REPEAT_ORDERS in term.ways else Buying.ONE_PURCHASE
        message = (
            f"{term.name} is not used when Buying is {problem.buying}. "
            f"To have it counted, set Buying to {way} on Settings."
        )
        found.append(term.use(problem, message))
    guessed = problem.policy.buying is None and problem.buying is Buying.REPEAT_ORDERS
    if guessed and not has_order_costs(problem):
        quotes, row = problem.quotes, int(short_of_need(problem)[0])
        message = (
            f"{problem.vendors.names[quotes.vendor[row]]}'s Max order of "
            f"{quotes.max_order[row]:,.10g} is below the need for "
            f"{problem.materials.names[quotes.material[row]]}, so it was taken to be ordered "
            "several times. If it is all that the vendor can supply, set Buying to "
            f"{Buying.ONE_PURCHASE} on Settings."
        )
        found.append(Finding(message, "quotes", row, "max_order"))
    return (*filter(None, found), *unheld(problem), *(each for _, each in assumptions(problem)))


def token_parts(problem: Problem, plan: Plan) -> tuple[Finding, ...]:
    """The parts of a material that are too small to be real, and only serve a rule or a deal."""
    quotes, rows = problem.quotes, plan.quotes
    share = sum_by(quotes.pair[rows], plan.shares, len(quotes))[quotes.pair[rows]]
    token = (share < _TOKEN_SHARE) & problem.splittable[quotes.material[rows]]
    return tuple(
        Finding(
            f"{problem.vendors.names[quotes.vendor[row]]} gets under {_TOKEN_SHARE:.1%} of "
            f"{problem.materials.names[quotes.material[row]]}. To forbid such small parts, set "
            "Min share on Settings.",
            "quotes",
            row,
            "material",
        )
        for row in rows[token & (problem.policy.min_share == 0)].tolist()
    )


def long_covers(problem: Problem, plan: Plan) -> tuple[Finding, ...]:
    """The repeat orders of a plan that hold years of need, where no Max cover says how many."""
    if problem.buying is not Buying.REPEAT_ORDERS or problem.policy.max_cover is not None:
        return ()
    each, quotes = judge(problem, plan).awards, problem.quotes
    months = MONTHS_A_YEAR * each.quantity / each.volume
    return tuple(
        Finding(
            f"An order of {_units(each.quantity[award])} "
            f"{problem.materials.names[quotes.material[plan.quotes[award]]]} at "
            f"{problem.vendors.names[quotes.vendor[plan.quotes[award]]]} is "
            f"{months[award]:,.0f} months of need. To forbid that, set Max cover on Settings.",
            "quotes",
            int(plan.quotes[award]),
            "min_order",
        )
        for award in np.flatnonzero(months > _LONG_COVER).tolist()
    )


def _units(quantity: float) -> str:
    return f"{quantity:,.0f}" if quantity >= 10 else f"{quantity:.2g}"
