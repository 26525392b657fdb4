"""Rebates and free delivery, as alternative deals with a vendor.

What a vendor costs beyond its awards is piecewise linear in its spend. Each piece is a *deal*, and
a vendor that is used is used on exactly one.
"""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints, max_by, sum_by
from solver.model.economic import TOLERANCE
from solver.problem import Buying, Problem

# A tier starts a hair before its threshold, for rounding, so the one below must end before that.
_SHORT_OF_TIER = 1 - 2e-7


@dataclass(frozen=True, eq=False)
class Deals:
    """Sorted by vendor. With a spend S from `least` to `most`, a deal costs `fixed` − `rebate` · S.

    Limits are left out wherever another deal is at least as cheap beyond them. In One purchase a
    `waived` deal pays no quote's Delivery charge, and an `own_charges` deal, which spares the
    vendor's, takes only quotes that have their own.
    """

    vendor: Ints
    fixed: Floats
    rebate: Floats
    least: Floats
    most: Floats
    waived: Bools
    own_charges: Bools

    @property
    def surplus_price(self) -> Floats:
        """The least that a surplus costs, for each unit of spend that it adds."""
        return 1 - self.rebate

    @property
    def plain(self) -> Bools:
        """For each vendor, the deal that asks the least of a plan."""
        order = np.lexsort((self.least + self.own_charges, self.vendor))
        plain = np.zeros(len(self), bool)
        plain[order[np.diff(self.vendor[order], prepend=-1) != 0]] = True
        return plain

    def __len__(self) -> int:
        return len(self.vendor)

    def subset(self, keep: Bools | Ints) -> "Deals":
        return Deals(*(getattr(self, column.name)[keep] for column in fields(self)))


class _Deal(NamedTuple):
    vendor: int
    fixed: float
    rebate: float = 0.0
    least: float = 0.0
    most: float = np.inf
    waived: bool = False
    own_charges: bool = False


def deals_of(problem: Problem) -> Deals:
    """At least one deal for every vendor."""
    vendors, quotes = problem.vendors, problem.quotes
    once = problem.buying is Buying.ONE_PURCHASE
    own = sum_by(quotes.vendor, 1.0 * ~np.isnan(quotes.delivery_charge), len(vendors)) > 0
    deals: list[_Deal] = []
    for vendor in range(len(vendors)):
        charge, free = float(vendors.delivery_charge[vendor]), vendors.free_delivery_over[vendor]
        for tier in _tiers(problem, vendor):
            if not once or not (charge or own[vendor]):
                deals.append(tier)
                continue
            if tier.least < free:
                deals.append(tier._replace(fixed=tier.fixed + charge))
                deals += [tier._replace(own_charges=True)] * bool(charge and own[vendor])
            if free < tier.most:
                deals.append(tier._replace(least=max(tier.least, free), waived=True))
    return _table(deals)


def rebate_tiers(problem: Problem) -> Deals:
    """One deal for each band of each vendor's rebates, with its Fixed cost and nothing else."""
    return _table([tier for row in range(len(problem.vendors)) for tier in _tiers(problem, row)])


def rebates_at(problem: Problem, spend: Floats) -> Floats:
    """What each vendor gives back on its `spend`."""
    if not len(problem.rebates):
        return np.zeros(len(spend))
    tiers = rebate_tiers(problem)
    own = spend[tiers.vendor]
    reached = (own >= tiers.least * (1 - TOLERANCE)) & (
        own * _SHORT_OF_TIER < tiers.most * (1 - TOLERANCE)
    )
    given = problem.vendors.fixed_cost[tiers.vendor] - tiers.fixed + tiers.rebate * own
    return max_by(tiers.vendor[reached], given[reached], len(spend))


def _table(deals: list[_Deal]) -> Deals:
    kinds = (int, float, float, float, float, bool, bool)
    return Deals(*(np.array([deal[i] for deal in deals], kind) for i, kind in enumerate(kinds)))


def _tiers(problem: Problem, vendor: int) -> list[_Deal]:
    """One deal for each band of the vendor's rebates."""
    rebates = problem.rebates
    tiers = [_Deal(vendor, float(problem.vendors.fixed_cost[vendor]))]
    rows = np.flatnonzero(rebates.vendor == vendor)
    for row in rows[np.lexsort((rebates.rebate[rows], rebates.spend_from[rows]))].tolist():
        start, rate, below = float(rebates.spend_from[row]), float(rebates.rebate[row]), tiers.pop()
        fixed = below.fixed + rebates.incremental[row] * (rate - below.rebate) * start
        tiers += [below._replace(most=start)] * (start > below.least)
        tiers.append(_Deal(vendor, float(fixed), rate, start))

    def undercuts(deal: _Deal, others: list[_Deal]) -> bool:
        """Whether `deal`, used beyond its band, would somewhere cost less than is due there."""
        return any(
            (deal.rebate > other.rebate)
            if spend == np.inf
            else deal.fixed - other.fixed < (deal.rebate - other.rebate - 1e-12) * spend
            for other in others
            for spend in (other.least, other.most)
        )

    return [
        tier._replace(
            least=tier.least * undercuts(tier, tiers[:place]),
            most=tier.most * _SHORT_OF_TIER if undercuts(tier, tiers[place + 1 :]) else np.inf,
        )
        for place, tier in enumerate(tiers)
    ]
