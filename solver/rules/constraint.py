"""The one form of every rule: for each group of quotes, a sum over its awards has a limit."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints, sum_by
from solver.problem import TOLERANCE, Problem
from solver.result import Finding, Plan

AT_MOST, AT_LEAST = 1, -1


class Amount(Enum):
    """What an award adds to a sum, before its weight."""

    VENDORS = auto()  # 1 for each vendor, however many awards it has in the group
    AWARDS = auto()
    UNITS = auto()  # the award's share of the need
    BOUGHT = auto()  # those units, and any surplus
    SPEND = auto()  # net price × the award's share of the need


class Awards(NamedTuple):
    """The amounts of some awards: a plan's, or the candidates that a program has columns for.

    Where a price is only known to lie in a range, `spend` is the least and `most_spend` the most.
    """

    quote: Ints
    number: Floats
    units: Floats
    bought: Floats
    spend: Floats
    most_spend: Floats | None = None

    @classmethod
    def of(cls, problem: Problem, plan: Plan, net_price: Floats, bought: Floats) -> "Awards":
        """The awards of a plan. Rows that mix one vendor's packs are one award."""
        units = plan.shares * problem.material_demand[problem.quotes.material[plan.quotes]]
        number = np.zeros(len(units))
        number[np.unique(problem.quotes.pair[plan.quotes], return_index=True)[1]] = 1
        return cls(plan.quotes, number, units, bought, net_price * units)

    def subset(self, keep: Bools | Ints) -> "Awards":
        return Awards._make(None if part is None else part[keep] for part in self)

    def amounts(self, amount: Amount, factor: Floats | float = 1.0) -> Floats:
        """`factor` times each award's amount, at the lower end where that has a range."""
        if amount is Amount.SPEND:
            if self.most_spend is None:
                return factor * self.spend
            return np.minimum(factor * self.spend, factor * self.most_spend)
        by_amount = {Amount.UNITS: self.units, Amount.BOUGHT: self.bought}
        return factor * by_amount.get(amount, self.number)


@dataclass(frozen=True, eq=False)
class Constraint:
    """For each group g, `sign` · figure_g ≤ `sign` · `limit[g]`, with `sign` AT_MOST or AT_LEAST.

    The figure is `offset` + Σ weight · amount over the awards in the group. An `average` divides
    that by the group's Σ amount, and a share by the Σ amount of its pool, `pool_of[g]`. `group`,
    `pool` and `weight` are by quote, and -1 is in no group or pool. With `winners_only`, each group
    lies within one vendor and is bound only if it has an award.

    The limit of group g stands in row `rows[g]` of `table`, in `column`; `rows` is None for a
    setting. `wording` says in the buyer's words what such a row asks.
    """

    name: str
    table: str
    column: str
    rows: Ints | None
    wording: Callable[[int], str]
    amount: Amount
    sign: int
    limit: Floats
    group: Ints
    vendor: Ints  # by quote
    weight: Floats | None = None
    offset: float = 0.0
    average: bool = False
    pool: Ints | None = None
    pool_of: Ints | None = None
    winners_only: bool = False
    labels: Sequence[str] = ()
    # The group must get its material's largest share, so that share is barred to all other quotes.
    reserves: bool = False

    def __len__(self) -> int:
        return len(self.limit)

    def source(self, group: int = 0) -> Finding:
        """The cell that sets a group's limit, described."""
        row = None if self.rows is None else int(self.rows[group])
        return Finding(self.wording(row or 0), self.table, row, self.column)

    def sources(self) -> list[Finding]:
        """Each cell behind the constraint, once."""
        first = [0] if self.rows is None else np.unique(self.rows, return_index=True)[1].tolist()
        return [self.source(group) for group in first]

    @property
    def is_ratio(self) -> bool:
        return self.average or self.pool is not None

    @property
    def is_fact(self) -> bool:
        """Whether it is a limit of the vendor's, and no wish of the buyer's."""
        return self.column in ("capacity", "available")

    @cached_property
    def bars(self) -> bool:
        """Whether `barred` says all that the constraint does, so that it needs no rows."""
        counts = self.amount in (Amount.VENDORS, Amount.AWARDS) and self.weight is None
        return self.reserves or bool(counts and self.sign == AT_MOST and (self.limit < 1).all())

    # The linear form: for each group, Σ terms + limit · Σ pool_terms of its pool ≤ bound.

    @cached_property
    def bound(self) -> Floats:
        return self.sign * (self.limit - self.offset) * (not self.is_ratio)

    def terms(self, awards: Awards) -> tuple[Ints, Ints, Floats]:
        """Which of `awards` are in a group, their groups, and their terms of the linear form."""
        inside = np.flatnonzero(self.group[awards.quote] >= 0)
        awards = awards.subset(inside)
        group = self.group[awards.quote]
        weight = 1.0 if self.weight is None else self.weight[awards.quote]
        factor = self.sign * (weight - self.limit[group] if self.average else weight)
        return inside, group, awards.amounts(self.amount, factor)

    def pool_terms(self, awards: Awards) -> tuple[Ints, Ints, Floats]:
        """The same for the pools of a share: the terms are -`sign` · amount."""
        assert self.pool is not None
        inside = np.flatnonzero(self.pool[awards.quote] >= 0)
        awards = awards.subset(inside)
        return inside, self.pool[awards.quote], awards.amounts(self.amount, -self.sign)

    @cached_property
    def pools(self) -> int:
        return 0 if self.pool_of is None else int(self.pool_of.max(initial=-1)) + 1

    def seats(self, quote: Ints) -> tuple[Ints, Ints, Ints]:
        """A *seat* is one vendor's place in one group. For awards on quotes that are in groups,
        gives each one's seat, and each seat's group and vendor."""
        count = int(self.vendor.max(initial=0)) + 1
        key = self.group[quote].astype(np.int64) * count + self.vendor[quote]
        keys, seat = np.unique(key, return_inverse=True)
        return seat, (keys // count).astype(int), (keys % count).astype(int)

    def sums(self, awards: Awards) -> tuple[Floats, Floats]:
        """By group, the numerator and the denominator of the figure under a plan's awards."""
        inside = awards.subset(self.group[awards.quote] >= 0)
        group, ones = self.group[inside.quote], np.ones(len(self))
        if self.amount is Amount.VENDORS:
            return 1.0 * np.bincount(self.seats(inside.quote)[1], minlength=len(self)), ones
        amounts = inside.amounts(self.amount)
        weight = 1.0 if self.weight is None else self.weight[inside.quote]
        total = self.offset + sum_by(group, weight * amounts, len(self))
        if self.pool_of is not None:
            _, pool, terms = self.pool_terms(awards)
            return total, sum_by(pool, np.abs(terms), self.pools)[self.pool_of]
        return total, sum_by(group, amounts, len(self)) if self.average else ones

    def figures(self, awards: Awards) -> Floats:
        """By group, the figure under a plan's awards; NaN where the limit does not apply."""
        total, whole = self.sums(awards)
        applies = self.binds(awards) & (whole > 0)
        return np.divide(total, whole, out=np.full(len(self), np.nan), where=applies)

    def binds(self, awards: Awards) -> Bools:
        """The groups that the limit applies to, under a plan's awards."""
        wins = np.bincount(self.group[awards.quote] + 1, minlength=len(self) + 1)[1:] > 0
        return wins | (not self.winners_only)

    def broken(self, awards: Awards) -> Bools:
        """By group, whether a plan's awards break the limit."""
        return self.beyond(*self.sums(awards), self.limit) & self.binds(awards)

    def beyond(self, total: Floats, whole: Floats, limit: Floats) -> Bools:
        """Whether total / whole is on the wrong side of `limit`, by more than rounding."""
        return self.sign * (total - limit * whole) > TOLERANCE * np.abs(limit * whole)

    def too_large(self, awards: Awards) -> Bools:
        """The candidate awards that would break the limit on their own."""
        found = np.zeros(len(awards.quote), bool)
        inside, group, terms = self.terms(awards)
        if self.pool is None and (terms >= 0).all():
            found[inside] = terms > self.bound[group] * (1 + TOLERANCE / 2)
        return found
