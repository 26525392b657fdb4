"""Changed copies of a problem that must be compared with it."""

from copy import copy
from dataclasses import fields, replace
from typing import Any

import numpy as np

from solver.arrays import Ints
from solver.columns import Table
from solver.problem import NO_VENDOR, Problem
from solver.result import Plan
from solver.rules import constraints, lift
from solver.terms import carries_free_stock


def bought_as(problem: Problem, changed: Problem) -> Problem:
    """`changed`, with the needs of `problem` and bought in the same way.

    A blank Buying follows from the data, and so do the unmet needs. Dropping a limit or a quote
    could alter either, and the two costs would then not be for the same thing.
    """
    if changed.policy.unmet_needs:
        met, materials, bom = ~problem.unmet, changed.materials, changed.bom
        changed = replace(
            changed,
            materials=replace(materials, annual_demand=materials.annual_demand * met),
            bom=replace(bom, quantity=bom.quantity * met[bom.material]),
            policy=replace(changed.policy, unmet_needs=False),
        )
    if changed.policy.buying or (changed.buying is problem.buying and carries_free_stock(problem)):
        return changed
    return replace(changed, policy=replace(changed.policy, buying=problem.buying))


def with_columns(problem: Problem, table: str, **columns: object) -> Problem:
    """The problem with other values in one table, or in its `policy`. None is a blank column."""
    changed = replace(getattr(problem, table), **columns)
    return bought_as(problem, replace(problem, **{table: changed}))


def with_quotes(problem: Problem, rows: Ints) -> Problem:
    """The problem with no quotes but these, in this order. Keep all the rows of a pair, or none."""
    quotes, policy = problem.quotes.take(rows), problem.policy
    if policy.point_value:  # Scores count from the highest, which may not be among the rows.
        quotes = replace(quotes, preference=problem.preference[rows])
        policy = replace(policy, point_value=0)
    return bought_as(problem, replace(problem, quotes=quotes, policy=policy))


def with_rules(problem: Problem, **limits: int | None) -> Problem:
    """The problem with other `Rules`. It keeps what is cached, as none of that turns on them."""
    changed = copy(problem)
    object.__setattr__(changed, "rules", replace(problem.rules, **limits))
    return changed


def differs_only_in_rules(problem: Problem, other: Problem) -> bool:
    """Whether all but their `Rules` is the same."""
    parts = [part.name for part in fields(Problem) if part.name != "rules"]
    return all(_same(getattr(problem, name), getattr(other, name)) for name in parts)


def _same(one: Any, other: Any) -> bool:
    if isinstance(one, Table):
        names = [part.name for part in fields(one)]  # type: ignore[arg-type]
        return all(_same(getattr(one, name), getattr(other, name)) for name in names)
    if isinstance(one, np.ndarray):
        alike = one.dtype == other.dtype and one.shape == other.shape
        return alike and (not one.itemsize or np.array_equal(one, other, one.dtype.kind == "f"))
    return bool(one == other)


def unlimited(problem: Problem) -> Problem:
    """The problem with the same costs, and no rule or limit on what a vendor may win."""
    freed = lift(problem, [cell for each in constraints(problem) for cell in each.sources()])
    quotes = replace(freed.quotes, available=np.full(len(problem.quotes), np.inf))
    return bought_as(problem, replace(freed, quotes=quotes, award_rules=()))


def with_shares(problem: Problem, plan: Plan) -> Problem:
    """The problem with each material split as in `plan`, and the largest shares where they are.

    The plan has one entry for each award.
    """
    material, count = problem.quotes.material[plan.quotes], len(problem.materials)
    split, locked = {}, np.full(count, NO_VENDOR)
    for row in np.flatnonzero(np.bincount(material) > 1).tolist():
        shares = plan.shares[material == row]
        split[row] = tuple((shares / shares.sum()).tolist())
        locked[row] = problem.quotes.vendor[plan.quotes[material == row][shares.argmax()]]
    materials = replace(
        problem.materials, split=split, locked_vendor=locked, any_split=np.zeros(count, bool)
    )
    policy = replace(problem.policy, splits=False)
    return bought_as(problem, replace(problem, materials=materials, policy=policy))
