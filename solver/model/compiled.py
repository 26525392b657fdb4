"""A problem compiled into the arrays that the search and the bounds work on.

A *lot* is one share of a material: the whole of it, unless it is split. An *option* is a quote
for a lot, and a *choice* holds one option a lot. With order quantities Q, a choice costs

    constant + Σ (F_j x_j − rebate_j) + Σ_lots (cost + rate · w) + Σ_lines (K / Q + H · Q)

in money a year. A lot's *traffic*, w = `traffic` · (1/Q), is what its freight rate is charged on.
Its order, `usage` · Q, must lie within its option's limits.
"""

from dataclasses import dataclass, field, fields, replace
from functools import cached_property

import numpy as np

from solver.arrays import Bools, Floats, Ints, max_by, min_by
from solver.model.deals import Deals
from solver.model.matrix import Matrix
from solver.model.room import most_units
from solver.problem import TOLERANCE, Problem
from solver.result import Plan
from solver.rules.constraint import AT_MOST, Amount, Awards, Constraint
from solver.rules.rows import Rows, rows_of

# With this share of the BOM filled in, any two lots have many of their lines in common.
_FULL = 0.3


@dataclass(frozen=True, eq=False)
class Options:
    """Sorted by lot, then vendor. `load` is in units a year, and `spend` is that at the net price.

    `cost` is all that no line's quantity changes: the landed cost and the safety stock.
    `quantity` is the order quantity of the lot's private line, if it has one.
    """

    lot: Ints
    quote: Ints
    vendor: Ints
    load: Floats
    spend: Floats
    cost: Floats
    rate: Floats
    least: Floats
    most: Floats
    quantity: Floats

    def __len__(self) -> int:
        return len(self.lot)

    def subset(self, keep: Bools | Ints) -> "Options":
        return Options(*(getattr(self, column.name)[keep] for column in fields(self)))


@dataclass(frozen=True, eq=False)
class Lines:
    """The lines whose quantity is left to decide: their place in the problem, δ, K and H."""

    index: Ints
    demand: Floats
    per_order: Floats
    per_unit: Floats
    multiple: Floats

    def __len__(self) -> int:
        return len(self.index)

    def subset(self, keep: Bools | Ints) -> "Lines":
        return Lines(*(getattr(self, column.name)[keep] for column in fields(self)))


def no_deals() -> Deals:
    amounts, flags = np.zeros((4, 0)), np.zeros((2, 0), bool)
    return Deals(np.zeros(0, int), *amounts, *flags)


@dataclass(frozen=True, eq=False)
class Model:
    """A line and a lot that have only each other are *private*: the line's best quantity is
    known for each option and its cost is part of the option's, so it is not among `lines`.
    Nor is a product without materials: its quantity is `settled`, and its cost is constant.

    `deals` are those of the vendors with rebates, and their `fixed` is on top of F.
    `constraints` are the rules and capacities, but for those that only bar options.
    """

    problem: Problem
    material: Ints
    share: Floats
    private_line: Ints
    settled: Floats
    options: Options
    lines: Lines
    usage: Matrix
    traffic: Matrix
    constant: float
    deals: Deals = field(default_factory=no_deals)
    constraints: tuple[Constraint, ...] = ()

    @property
    def lots(self) -> int:
        return len(self.material)

    @property
    def vendors(self) -> int:
        return len(self.problem.vendors)

    @cached_property
    def option_counts(self) -> Ints:
        return np.bincount(self.options.lot, minlength=self.lots)

    @cached_property
    def first_option(self) -> Ints:
        return np.cumsum(self.option_counts) - self.option_counts

    @cached_property
    def pair(self) -> Ints:
        """A number for each option that is the same for the same material and vendor."""
        key = self.material[self.options.lot].astype(np.int64) * self.vendors + self.options.vendor
        return np.unique(key, return_inverse=True)[1]

    @cached_property
    def awards(self) -> Awards:
        """The options, as the constraints measure them."""
        options = self.options
        return Awards(
            options.quote, np.ones(len(options)), options.load, options.load, options.spend
        )

    @cached_property
    def rows(self) -> Rows:
        """The constraints and the packages, as rows of a program."""
        return rows_of(self.problem, self.constraints, self.awards)

    @cached_property
    def vendor_limits(self) -> tuple[float, float]:
        """The fewest and the most vendors that the constraints allow the whole plan."""
        fewest, most = 0.0, np.inf
        for each in self.constraints:
            if each.amount is Amount.VENDORS and not each.group[self.options.quote].any():
                if each.sign == AT_MOST:
                    most = min(most, each.limit[0])
                else:
                    fewest = max(fewest, each.limit[0])
        return fewest, most

    @cached_property
    def capacity(self) -> Floats:
        """By vendor, the most units that the constraints allow it."""
        return most_units(self.constraints, self.awards, self.options.vendor, self.vendors)

    @cached_property
    def typical_spend(self) -> float:
        """A lot's lowest spend above 0, on average. A placeholder price does not sway it."""
        spend = self.options.spend
        lowest = self.lot_least(np.where(spend > 0, spend, np.inf))
        return float(lowest[lowest < np.inf].mean()) if spend.any() else 1.0

    @cached_property
    def traffic_floor(self) -> Floats:
        """By Cauchy–Schwarz, a lot's w times its order is at least this."""
        return self.usage.row_sums(np.sqrt(self.usage.value * self.traffic.value)) ** 2

    @cached_property
    def freight_varies(self) -> bool:
        """Whether freight depends on the order quantities."""
        return bool(self.options.rate.any())

    @cached_property
    def has_full_bom(self) -> bool:
        """Whether the lots draw on much the same lines, as in the paper."""
        cells = int(np.count_nonzero(self.usage.counts)) * len(self.lines)
        return len(self.usage.value) >= _FULL * cells

    @cached_property
    def has_multiples(self) -> bool:
        return bool(self.lines.multiple.any())

    @cached_property
    def top_rebate(self) -> Floats:
        """By vendor, the greatest share of its spend that it may give back."""
        return np.maximum(max_by(self.deals.vendor, self.deals.rebate, self.vendors), 0)

    @cached_property
    def _deal_table(self) -> Floats:
        """Fixed, rebate, least and most, by rank and vendor."""
        deals = self.deals
        rank = np.arange(len(deals)) - np.searchsorted(deals.vendor, deals.vendor)
        table = np.zeros((4, rank.max(initial=0) + 1, self.vendors))
        table[3] = np.inf
        table[0][:, deals.vendor] = np.inf
        table[:, rank, deals.vendor] = deals.fixed, deals.rebate, deals.least, deals.most
        return table

    def rebates(self, vendor: Ints, spend: Floats) -> Floats:
        """What each of some vendors gives back on a spend."""
        fixed, rebate, least, most = self._deal_table[:, :, vendor]
        spend = np.maximum(spend, 0)
        within = (spend >= least * (1 - TOLERANCE)) & (spend <= most * (1 + 1.01 * TOLERANCE))
        return np.where(within, rebate * spend - fixed, -np.inf).max(axis=0)

    def lot_least(self, by_option: Floats) -> Floats:
        return min_by(self.options.lot, by_option, self.lots)

    def lot_greatest(self, by_option: Floats) -> Floats:
        return max_by(self.options.lot, by_option, self.lots)

    def cheapest(self, price: Floats) -> Ints:
        """The choice with the lowest `price` in each lot."""
        least = np.minimum.reduceat(price, self.first_option)
        ties = np.flatnonzero(price <= least[self.options.lot])
        return ties[np.searchsorted(ties, self.first_option)]

    def per_order(self, rate: Floats) -> Floats:
        """Each line's K, with freight at the given rate a lot."""
        return self.lines.per_order + self.traffic.transposed_times(rate)

    def option_costs(self, quantities: Floats) -> Floats:
        """What each option costs with its freight at these quantities."""
        traffic = self.traffic.times(1 / quantities)
        return self.options.cost + self.options.rate * traffic[self.options.lot]

    def misses(self, quantities: Floats, among: Ints | slice = slice(None)) -> Floats:
        """By option, how far its lot's order lies outside its limits, as a share of the order."""
        options = self.options
        order = self.usage.times(quantities)[options.lot[among]]
        miss = np.maximum(options.least[among] - order, order - options.most[among])
        return np.where(miss > TOLERANCE / 2 * order, miss, 0) / np.maximum(order, 1e-100)

    def restricted(self, keep: Bools | Ints) -> "Model":
        return replace(self, options=self.options.subset(keep))

    def plan(self, choice: Ints, quantities: Floats) -> Plan:
        by_line = self.settled.copy()
        by_line[self.lines.index] = quantities
        private = self.private_line >= 0
        by_line[self.private_line[private]] = self.options.quantity[choice[private]]
        return Plan(self.options.quote[choice], self.share, by_line)

    def choice_of(self, quotes: Ints, shares: Floats) -> Ints:
        """The options behind some awards; -1 for a lot that has none among them."""
        material = self.problem.quotes.material[quotes]
        order = np.lexsort((-shares, material))
        material, quotes = material[order], quotes[order]
        rank = np.arange(len(material)) - np.searchsorted(material, material)
        lot = np.searchsorted(self.material, material) + rank
        wanted = np.full(self.lots + len(lot) + 1, -1)
        bought = np.append(self.material, -1)[np.minimum(lot, self.lots)] == material
        wanted[lot[bought]] = quotes[bought]
        found = np.flatnonzero(wanted[self.options.lot] == self.options.quote)
        choice = np.full(self.lots, -1)
        choice[self.options.lot[found]] = found
        return choice
