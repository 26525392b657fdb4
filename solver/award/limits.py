"""Sorts the constraints by what the engine can make of their shape.

A count of all vendors bounds the size of a vendor set. A constraint whose groups are vendors is a
`Limit`, which stays inside each vendor's subproblem. Any other is a side constraint.
"""

from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.model.deals import Deals
from solver.problem import Problem
from solver.rules import AT_LEAST, AT_MOST, Amount, Constraint


@dataclass(frozen=True, eq=False)
class Limit:
    """For each deal that is used, `sign` · Σ weight · amount ≤ `bound`, which may be infinite.

    An `amount` of None is all that is paid, surplus included, on which a deal's terms turn.
    `weight` is by quote. The bound of a limit `of_total` is a share of all vendors' spend.
    """

    amount: Amount | None
    sign: int
    bound: Floats
    weight: Floats | None = None
    of_total: bool = False


@dataclass(frozen=True, eq=False)
class Limits:
    """`counts` are the fewest and the most vendors, and `required` those that must win."""

    on_deals: tuple[Limit, ...]
    sides: tuple[Constraint, ...]
    counts: tuple[int, int]
    required: Bools

    @classmethod
    def of(
        cls, problem: Problem, constraints: tuple[Constraint, ...], deals: Deals, quote: Ints
    ) -> "Limits":
        """For a tender whose candidate awards are on the rows `quote`."""
        vendors = len(problem.vendors)
        fewest, most, required = 0, vendors, np.zeros(vendors, bool)
        least = np.where(deals.least > 0, -deals.least, np.inf)
        limits, sides = [Limit(None, AT_MOST, deals.most), Limit(None, AT_LEAST, least)], []
        for constraint in constraints:
            if constraint.bars:
                continue
            if _counts_all_vendors(constraint, quote):
                if constraint.sign == AT_MOST:
                    most = min(most, int(constraint.limit[0]))
                else:
                    fewest = max(fewest, int(np.ceil(constraint.limit[0])))
            elif limit := _by_vendor(constraint, quote, vendors):
                required |= (limit.bound < 0) & (not constraint.winners_only)
                limits.append(replace(limit, bound=limit.bound[deals.vendor]))
            else:
                sides.append(constraint)
        if fewest:  # A vendor counts only if it wins something.
            limits.append(Limit(Amount.AWARDS, AT_LEAST, -np.ones(len(deals))))
        # The last upper limit is the one that is packed exactly, and Capacity gains most by that.
        limits.sort(key=lambda limit: (-limit.sign, limit.amount is Amount.BOUGHT))
        binding = tuple(limit for limit in limits if np.isfinite(limit.bound).any())
        return cls(binding, tuple(sides), (fewest, most), required)


def _counts_all_vendors(constraint: Constraint, quote: Ints) -> bool:
    one_count = constraint.amount is Amount.VENDORS and len(constraint) == 1
    return one_count and not constraint.winners_only and bool((constraint.group[quote] == 0).all())


def _by_vendor(constraint: Constraint, quote: Ints, vendors: int) -> Limit | None:
    """The constraint with a bound for each vendor, if it is of that shape."""
    if constraint.amount is Amount.VENDORS or constraint.average or constraint.offset:
        return None
    group, vendor = constraint.group[quote], constraint.vendor[quote]
    inside, own = group >= 0, np.full(vendors, -1)
    own[vendor[inside]] = group[inside]
    members = np.bincount(own[own >= 0], minlength=len(constraint))
    if (own[vendor] != group)[inside].any() or (members > 1).any():
        return None
    entire = bool((own[vendor] == group).all())  # Each group holds all of its vendor's quotes.
    weight, bound, upper = constraint.weight, constraint.bound, constraint.sign == AT_MOST
    if constraint.pool is not None:
        of_all = constraint.amount is Amount.SPEND and (constraint.pool[quote] == 0).all()
        if not (of_all and upper and entire and (constraint.limit >= 0).all()):
            return None
        return Limit(Amount.SPEND, AT_MOST, np.append(constraint.limit, np.inf)[own], None, True)
    if weight is not None and (weight[quote[inside]] < 0).any():
        return None
    if constraint.winners_only and not entire:
        return None
    if not constraint.winners_only and (bound < 0)[upper | (members == 0)].any():
        return None  # Nothing can meet it, which the bound will show.
    if not entire:
        weight = (constraint.group >= 0) * (1.0 if weight is None else weight)
    bound = np.append(np.where(upper | (bound < 0), bound, np.inf), np.inf)[own]
    return Limit(constraint.amount, constraint.sign, bound, weight)
