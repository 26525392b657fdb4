"""Rebates, free delivery, minimum order values and cycles, as alternative deals with a vendor.

What a vendor costs beyond its awards is piecewise linear in its spend. Each linear stretch, on each
cycle, is a *deal*, and a vendor that is used is used on exactly one.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from solver.arrays import Bools, Floats, Ints, max_by, min_by, ranges, sum_by
from solver.model.units import unit_costs
from solver.problem import DAYS_A_YEAR, TOLERANCE, Buying, Problem

# A tier starts a hair before its threshold, for rounding, so the one below must end before that.
_SHORT_OF_TIER = 1 - 2e-7


@dataclass(frozen=True, eq=False)
class Deals:
    """Sorted by vendor. With a spend S from `least` to `most`, a deal costs `fixed` − `rebate` · S.

    Limits are left out wherever another deal is at least as cheap beyond them. A vendor's awards
    share their orders in One purchase, and on a `cycle` of so many days. Then a `waived` deal pays
    no quote's Delivery charge, and an `own_charges` deal, which spares the vendor's, takes only
    quotes that have their own. `surplus_price` is the least that a surplus costs, for each unit of
    spend that it adds.
    """

    vendor: Ints
    fixed: Floats
    rebate: Floats
    least: Floats
    most: Floats
    waived: Bools
    own_charges: Bools
    cycle: Floats = field(default_factory=lambda: np.zeros(0))
    surplus_price: Floats = field(default_factory=lambda: np.zeros(0))

    @property
    def plain(self) -> Bools:
        """For each vendor, the deal that asks the least of a plan."""
        order = np.lexsort((self.cycle, self.least + self.own_charges, self.vendor))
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
    cycle: float = 0.0


_KNOWN, _TIERS = WeakKeyDictionary[Problem, Deals](), WeakKeyDictionary[Problem, Deals]()


def deals_of(problem: Problem) -> Deals:
    """At least one deal for every vendor. They are kept, so their arrays must not be changed."""
    if problem not in _KNOWN:
        quotes, count = problem.quotes, len(problem.vendors)
        charges = sum_by(quotes.vendor, 1.0 * ~np.isnan(quotes.delivery_charge), count) > 0
        packs = sum_by(quotes.vendor, quotes.pack_size, count) > 0
        deals: list[_Deal] = []
        for vendor, own_charges in enumerate(charges.tolist()):
            cycles = _cycles(problem, vendor, own_charges, packs[vendor])
            for tier in _tiers(problem, vendor):
                if problem.buying is Buying.ONE_PURCHASE:
                    deals += _with_joint_orders(problem, tier, 1, own_charges)
                    continue
                deals.append(tier)
                for days in cycles:
                    orders = DAYS_A_YEAR / days
                    fixed = tier.fixed + orders * problem.vendors.order_cost[vendor]
                    on_cycle = tier._replace(fixed=fixed, cycle=days)
                    deals += _with_joint_orders(problem, on_cycle, orders, own_charges)
        _KNOWN[problem] = _table(problem, deals)
    return _KNOWN[problem]


def _cycles(problem: Problem, vendor: int, own_charges: bool, packs: bool) -> tuple[float, ...]:
    """The vendor's cycles, unless they cannot cost less than orders of each material's own.

    A cycle can share a cost or a threshold, spare rounding to packs, or lower a negative z s.
    """
    vendors = problem.vendors
    joint = vendors.order_cost, vendors.delivery_charge, vendors.min_order_value
    saves = any(column[vendor] for column in joint) or packs or problem.policy.service_level < 0.5
    saves = saves or (own_charges and vendors.free_delivery_over[vendor] < np.inf)
    return problem.cycles_of(vendor) if saves else ()


def _with_joint_orders(
    problem: Problem, tier: _Deal, orders: float, own_charges: bool
) -> Iterator[_Deal]:
    """The deals of a tier in which the vendor's awards share so many `orders`."""
    vendors, row = problem.vendors, tier.vendor
    charge, free = orders * vendors.delivery_charge[row], orders * vendors.free_delivery_over[row]
    tier = tier._replace(least=max(tier.least, orders * vendors.min_order_value[row]))
    if tier.least > tier.most:
        return
    if not (charge or own_charges):
        yield tier
        return
    if tier.least < free:
        yield tier._replace(fixed=tier.fixed + charge)
        if charge and own_charges:
            yield tier._replace(own_charges=True)
    if free < tier.most:
        yield tier._replace(least=max(tier.least, free), waived=True)


def bare_deals(cycles: Floats, waived: bool) -> Deals:
    """A deal of no vendor's for each of some `cycles`, to cost awards apart from any deal."""
    none, no = np.zeros(len(cycles)), np.zeros(len(cycles), bool)
    return Deals(none.astype(int), none, none, none, none + np.inf, no | waived, no, cycles, none)


def rebate_tiers(problem: Problem) -> Deals:
    """One deal for each band of each vendor's rebates, with its Fixed cost and nothing else."""
    if problem not in _TIERS:
        tiers = [tier for row in range(len(problem.vendors)) for tier in _tiers(problem, row)]
        _TIERS[problem] = _table(problem, tiers)
    return _TIERS[problem]


def rebates_at(problem: Problem, spend: Floats, vendor: Ints | None = None) -> Floats:
    """What is given back on each `spend`: one for every vendor, or for each of `vendor`."""
    if not len(problem.rebates):
        return np.zeros(len(spend))
    tiers, vendor = rebate_tiers(problem), np.arange(len(spend)) if vendor is None else vendor
    counts = np.bincount(tiers.vendor)[vendor]
    entry = np.repeat(np.arange(len(spend)), counts)
    tiers, own = tiers.subset(ranges(np.searchsorted(tiers.vendor, vendor), counts)), spend[entry]
    reached = own >= tiers.least * (1 - TOLERANCE)
    reached &= own * _SHORT_OF_TIER < tiers.most * (1 - TOLERANCE)
    given = problem.vendors.fixed_cost[tiers.vendor] - tiers.fixed + tiers.rebate * own
    return max_by(entry[reached], given[reached], len(spend)).clip(0)


def _table(problem: Problem, deals: list[_Deal]) -> Deals:
    kinds = (int, float, float, float, float, bool, bool, float)
    columns: list[Any] = [np.array([d[i] for d in deals], kind) for i, kind in enumerate(kinds)]
    units, count = unit_costs(problem), len(problem.vendors)
    markup = min_by(problem.quotes.vendor, units.markup * (1 - units.preference), count)
    markup[markup == np.inf] = 1
    vendor, _, rebate, *_ = columns
    return Deals(*[*columns, np.maximum(markup[vendor] - rebate, 0)])


def _tiers(problem: Problem, vendor: int) -> list[_Deal]:
    """One deal for each band of the vendor's rebates."""
    rebates = problem.rebates
    tiers = [_Deal(vendor, float(problem.vendors.fixed_cost[vendor]))]
    if not len(rebates):
        return tiers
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
