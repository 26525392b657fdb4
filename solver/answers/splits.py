"""What allowing splits would bring, where they are off."""

from typing import Any

import numpy as np

from solver.answers.effort import Effort
from solver.answers.plans import noise, saving
from solver.problem import NO_VENDOR, Buying, FreightBasis, Problem
from solver.result import Progress, Result
from solver.rules import AT_MOST, Amount, Constraint, constraints
from solver.variants import with_columns

_NEGLIGIBLE = 0.001  # of the cost: no buyer would split orders for less


def may_gain_by_splits(problem: Problem) -> bool:
    """Whether splits are off, and some limit or cost could make a part better than the whole."""
    quotes, vendors, materials = problem.quotes, problem.vendors, problem.materials
    whole = ~problem.splittable & (materials.locked_vendor == NO_VENDOR)
    if problem.buying is Buying.WITH_PRODUCTS or problem.policy.splits or not whole.any():
        return False
    need = problem.material_demand[quotes.material]
    reasons: list[Any] = [
        [not _favours_wholes(each) for each in constraints(problem)],
        len(problem.rebates),
        quotes.available < need,
        vendors.min_order_value,
    ]
    joint = problem.buying is Buying.ONE_PURCHASE or problem.policy.shared_deliveries
    reasons += [joint & np.isfinite(vendors.free_delivery_over)]
    if problem.buying is Buying.ONE_PURCHASE:
        reasons += [quotes.max_order < need, quotes.incremental, quotes.pack_size]
    else:  # Both costs grow with the square of a part.
        published = problem.freight_basis is FreightBasis.PUBLISHED
        reasons += [materials.shortage_cost, published * quotes.freight_rate]
    return any(np.any(reason) for reason in reasons)


def _favours_wholes(constraint: Constraint) -> bool:
    """Whether a split can only make the constraint harder to meet, as with a cap on a count."""
    counts = constraint.amount in (Amount.VENDORS, Amount.AWARDS) and constraint.weight is None
    return constraint.bars or (counts and constraint.sign == AT_MOST)


def with_splits(problem: Problem, main: Result, effort: Effort, seconds: float) -> Result:
    """The solve ends early if it has found no saving, and its bound leaves room for little."""
    allowed, cost = with_columns(problem, "policy", splits=True), main.evaluated_cost

    def enough(now: Progress) -> bool:
        if cost is None or now.cost is None or now.lower_bound is None:
            return False
        return now.cost >= cost - noise(cost) and now.lower_bound >= cost * (1 - _NEGLIGIBLE)

    return effort.compare(allowed, seconds, main.plan, "Trying splits", enough)


def saving_by_splits(main: Result, split: Result | None) -> float | None:
    """How much lower the evaluated cost is with splits; None unless it is."""
    found = saving(main, split)
    return found if found and found > 0 else None
