"""What the preferences and the dates cost, and what sharing deliveries or a package is worth.

Each is answered by solving a variation of the problem, from the main plan.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from solver.answers.effort import Effort
from solver.answers.plans import improved, saving
from solver.arrays import sum_by
from solver.award.linearisation import Sizer
from solver.award_rules import Attribute, AwardRule, Condition, Measure
from solver.model.units import unit_costs
from solver.problem import NO_PACKAGE, Buying, Problem
from solver.result import Plan, Result, Status
from solver.variants import bought_as, with_columns

_WEEK = 7.0
MOST_PACKAGES = 8  # that are priced and listed one by one


class Change(Enum):
    """How a variation differs. Its `number` is the days of a delay, or the row of a package."""

    NO_PREFERENCES = auto()
    SHARED_DELIVERIES = auto()
    DELAY = auto()
    WITHOUT_PACKAGE = auto()
    WITH_PACKAGE = auto()


@dataclass(frozen=True, eq=False)
class Variation:
    """A problem with the same rows as the main one, and its result if there was time."""

    change: Change
    number: float
    problem: Problem
    result: Result | None = None

    def saving(self, main: Result) -> float | None:
        """How much lower its evaluated cost is; negative where it is higher."""
        return saving(main, self.result)

    def offered(self, plan: Plan | None) -> "Variation":
        """With `plan`, if that is allowed and cheaper. One that was never solved stays so."""
        return replace(self, result=self.result and improved(self.problem, self.result, [plan]))


def has_variations(problem: Problem, effort: Effort) -> bool:
    sharing = effort.try_sharing and _may_share(problem)
    return bool(problem.preference.any() or problem.late.any() or problem.packages or sharing)


def solve_variations(
    problem: Problem, main: Result, effort: Effort, deadline: float
) -> tuple[Variation, ...]:
    """Each gets an equal part of the time that is left until `deadline`, on the effort's clock."""
    assert main.plan
    waiting, solved = list(_variations(problem, main.plan, effort.try_sharing)), []
    for done, one in enumerate(waiting):
        start, left = _start(one, main.plan), deadline - effort.seconds
        if left >= effort.shortest(problem) and not effort.stopped():
            seconds = min(left, max(left / (len(waiting) - done), 2 * effort.shortest(problem)))
            one = replace(one, result=effort.compare(one.problem, seconds, start, "Comparing"))
        elif start is not main.plan:
            one = replace(one, result=Result(Status.UNKNOWN))
        solved.append(one.offered(start))
    return tuple(solved)


def _variations(problem: Problem, plan: Plan, try_sharing: bool) -> Iterator[Variation]:
    if problem.preference.any():
        impartial = with_columns(problem, "policy", point_value=0)
        for table in ("vendors", "quotes"):
            impartial = with_columns(impartial, table, preference=None)
        yield Variation(Change.NO_PREFERENCES, 0, impartial)
    if try_sharing and _may_share(problem):
        shared = with_columns(problem, "policy", shared_deliveries=True)
        yield Variation(Change.SHARED_DELIVERIES, 0, shared)
    if len(late := days_late(problem)[problem.late]):
        for days in (np.inf, _WEEK) if late.min() <= _WEEK < late.max() else (np.inf,):
            allowed = problem.materials.need_within_days + days
            later = with_columns(problem, "materials", need_within_days=allowed)
            yield Variation(Change.DELAY, days, later)
    won = set(problem.quotes.package[plan.quotes].tolist())
    for row in ranked_packages(problem, plan)[:MOST_PACKAGES]:
        # A plan with any award under a package has all of it.
        under = (Condition(Attribute("quotes", "package"), "=", row),)
        limit = {"at_most": 0} if row in won else {"at_least": 1}
        rule = AwardRule(Measure.MATERIALS, vendors=under, **limit)  # type: ignore[arg-type]
        changed = bought_as(problem, replace(problem, award_rules=(*problem.award_rules, rule)))
        yield Variation(Change.WITHOUT_PACKAGE if row in won else Change.WITH_PACKAGE, row, changed)


def _may_share(problem: Problem) -> bool:
    """Whether deliveries are separate, and an order has a cost or a limit that could be shared."""
    if problem.policy.shared_deliveries or problem.buying is not Buying.REPEAT_ORDERS:
        return False
    vendors = problem.vendors
    by_order = vendors.order_cost + vendors.delivery_charge + vendors.min_order_value
    return bool(by_order.any() or np.isfinite(vendors.free_delivery_over).any())


def _start(one: Variation, plan: Plan) -> Plan:
    """The main plan; where deliveries are to be shared, with each vendor on its best cycle."""
    if one.change is not Change.SHARED_DELIVERIES:
        return plan
    return Sizer(one.problem).plan(plan.quotes, plan.shares) or plan


def days_late(problem: Problem) -> np.ndarray:
    """By quote, how long after its material's Need by it would come."""
    allowed = problem.materials.need_within_days[problem.quotes.material]
    return problem.term("lead_time_days") - allowed


def ranked_packages(problem: Problem, plan: Plan) -> list[int]:
    """The packages that cover some need: first those that the plan takes, each largest first."""
    quotes, count = problem.quotes, len(problem.packages)
    rows = np.flatnonzero(quotes.package != NO_PACKAGE)
    offers = rows[np.unique(quotes.pair[rows], return_index=True)[1]]
    spend = (unit_costs(problem).net_price * problem.material_demand[quotes.material])[offers]
    offered = np.bincount(quotes.package[offers], minlength=count) > 0
    lost = ~np.isin(np.arange(count), quotes.package[plan.quotes])
    ranked = np.lexsort((-sum_by(quotes.package[offers], spend, count), lost))
    return ranked[offered[ranked]].tolist()
