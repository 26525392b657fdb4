"""The order limits of the awarded quotes whose easing saves most."""

from dataclasses import dataclass, replace

import numpy as np

from solver.answers.effort import Allowance
from solver.answers.plans import alternatives, mixes_packs, noise, with_orders
from solver.answers.repricing import tied_repricer
from solver.answers.why.duality import Duality
from solver.answers.why.switches import at_limit
from solver.arrays import Floats
from solver.award.linearisation import Sizer
from solver.causes.limits import Limit
from solver.problem import Buying, Problem
from solver.referee import TOLERANCE, judge
from solver.referee.awards import cycle_days
from solver.result import Plan
from solver.variants import bought_as, with_columns, with_quotes

EASING = 0.1
_FACTORS = {"max_order": 1 + EASING, "min_order": 1 - EASING}
_MOST_TRIED = 15
_MOST_SHOWN = 10


@dataclass(frozen=True)
class EasedLimit:
    """What moving one limit from `now` to `eased` saves, with every award held."""

    limit: Limit
    now: float
    eased: float
    saving: float

    @property
    def quote(self) -> int:
        return self.limit.row or 0


def eased_limits(
    problem: Problem, plan: Plan, allowance: Allowance
) -> tuple[tuple[EasedLimit, ...], int]:
    """The best few, and the number of limits that may bind but were not tried."""
    if problem.buying is not Buying.WITH_PRODUCTS:
        return _of_own_orders(problem, plan, allowance)
    quotes, material = problem.quotes, problem.quotes.material[plan.quotes]
    order = plan.shares * problem.explode(plan.order_quantities)[material]
    step = plan.shares * _largest_multiple(problem)[material]
    candidates = []
    for column, factor in _FACTORS.items():
        now = getattr(quotes, column)[plan.quotes]
        near = (now > 0) & (at_limit(order, now) | (np.abs(order - now) < step))
        candidates += [(award, column, factor) for award in np.flatnonzero(near).tolist()]
    if len(candidates) > min(_MOST_TRIED, allowance.pricings / 2) and allowance.take():
        worth = np.abs(Duality(problem, plan, allowance).credits)[material]
        candidates.sort(key=lambda candidate: -worth[candidate[0]])

    cost, found, tried = judge(problem, plan).evaluated_cost, [], 0
    for award, column, factor in candidates[:_MOST_TRIED]:
        if not allowance.take(2):
            break
        limit = Limit("quotes", int(plan.quotes[award]), column)
        now = limit.value(problem)
        eased = bought_as(problem, limit.set_to(problem, factor * now))
        pricer = tied_repricer(eased, allowance, plan)
        priced = pricer.plan(plan.quotes, plan.shares)
        tried += not pricer.gave_up
        if priced and not (verdict := judge(eased, priced)).violations:
            found.append(EasedLimit(limit, now, factor * now, cost - verdict.evaluated_cost))
    return _best(found, cost), len(candidates) - tried


def _of_own_orders(
    problem: Problem, plan: Plan, allowance: Allowance
) -> tuple[tuple[EasedLimit, ...], int]:
    """Awards do not share their orders, so all are eased at once, and the best are then judged."""
    quotes = problem.quotes
    if not (
        quotes.min_order[plan.quotes].any() or np.isfinite(quotes.max_order[plan.quotes]).any()
    ):
        return (), 0
    rows = alternatives(problem, plan.quotes)[0]
    part = with_quotes(problem, rows)
    plan = replace(plan, quotes=np.searchsorted(rows, plan.quotes))
    # The limits of incremental tiers are the edges of their prices, and a mix has no one limit.
    awards = np.flatnonzero(~part.quotes.incremental[plan.quotes] & (plan.shares > 0))
    awards = awards[~mixes_packs(part)[plan.quotes[awards]]]
    days = cycle_days(part, plan)[part.quotes.vendor[plan.quotes[awards]]]
    held = plan.quotes[awards], plan.shares[awards], days
    before, candidates = Sizer(part).best(*held)[0], []
    for column, factor in _FACTORS.items():
        limits = getattr(part.quotes, column) * np.where(part.quotes.incremental, 1, factor)
        eased = with_columns(part, "quotes", **{column: limits})
        after, order, _, _ = Sizer(eased).best(*held)
        gains = np.flatnonzero(np.isfinite(before) & (after < before * (1 - TOLERANCE))).tolist()
        candidates += [(after[at] - before[at], awards[at], column, order[at]) for at in gains]

    verdict, found, tried = judge(part, plan), [], 0
    for _, award, column, order in sorted(candidates)[:_MOST_TRIED]:
        if not allowance.take():
            break
        limit, orders = (
            Limit("quotes", int(plan.quotes[award]), column),
            verdict.awards.quantity.copy(),
        )
        now, orders[award], tried = limit.value(part), order, tried + 1
        eased = bought_as(part, limit.set_to(part, _FACTORS[column] * now))
        if not (new := judge(eased, with_orders(eased, plan, orders))).violations:
            saving = verdict.evaluated_cost - new.evaluated_cost
            limit = replace(limit, row=int(rows[plan.quotes[award]]))
            found.append(EasedLimit(limit, now, _FACTORS[column] * now, saving))
    # Those beyond the first few were weighed, and are worth less.
    return _best(found, verdict.evaluated_cost), min(len(candidates), _MOST_TRIED) - tried


def _best(found: list[EasedLimit], cost: float) -> tuple[EasedLimit, ...]:
    found = sorted((each for each in found if each.saving > noise(cost)), key=lambda e: -e.saving)
    return tuple(found[:_MOST_SHOWN])


def _largest_multiple(problem: Problem) -> Floats:
    """By material, how far short of a limit an Order multiple can leave its order."""
    usage, step = problem.usage, np.zeros(len(problem.materials))
    multiple = np.concatenate([problem.products.order_multiple, step])
    np.maximum.at(step, usage.material, usage.quantity * multiple[usage.product])
    return step
