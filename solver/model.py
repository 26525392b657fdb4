"""A problem compiled into the arrays that the search and the bounds work on.

A *lot* is one share of a material: the whole of it, unless it is split. An *option* is a quote
for a lot, and a *choice* holds one option a lot. With order quantities Q, a choice costs

    constant + Σ F_j x_j + Σ_lots (cost + rate · w) + Σ_lines (K / Q + H · Q)

where w = `traffic` · (1/Q), and each lot's order, `usage` · Q, must lie within its option's limits.
"""

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from solver.arrays import Bools, Floats, Ints, max_by, min_by, ranges, sum_by
from solver.lot_sizing import SLACK, best_quantity
from solver.matrix import Matrix
from solver.problem import FreightBasis, Problem
from solver.result import Plan


@dataclass(frozen=True, eq=False)
class Options:
    """Sorted by lot, then vendor. `load` is in units a year and `spend` is the purchase cost.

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


@dataclass(frozen=True, eq=False)
class Model:
    """A line and a lot that have only each other are *private*: the line's best quantity is
    known for each option and its cost is part of the option's, so it is not among `lines`."""

    problem: Problem
    material: Ints
    share: Floats
    private_line: Ints
    options: Options
    lines: Lines
    usage: Matrix
    traffic: Matrix
    constant: float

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
        key = self.material[self.options.lot] * self.vendors + self.options.vendor
        return np.unique(key, return_inverse=True)[1]

    @cached_property
    def stays(self) -> Bools:
        """The options at their material's current vendor."""
        current = self.problem.materials.current_vendor[self.material]
        return current[self.options.lot] == self.options.vendor

    @cached_property
    def typical_load(self) -> float:
        return float(self.options.load.mean())

    @cached_property
    def typical_spend(self) -> float:
        return float(self.options.spend.mean()) or 1.0

    @cached_property
    def traffic_floor(self) -> Floats:
        """By Cauchy–Schwarz, a lot's w times its order is at least this."""
        return self.usage.row_sums(np.sqrt(self.usage.value * self.traffic.value)) ** 2

    @cached_property
    def freight_varies(self) -> bool:
        """Whether freight depends on the order quantities."""
        return bool(self.options.rate.any())

    @cached_property
    def has_multiples(self) -> bool:
        return bool(self.lines.multiple.any())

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
        return np.where(miss > 50 * SLACK * order, miss, 0) / np.maximum(order, 1e-100)

    def restricted(self, keep: Bools | Ints) -> "Model":
        return replace(self, options=self.options.subset(keep))

    def plan(self, choice: Ints, quantities: Floats) -> Plan:
        by_line = np.zeros(len(self.problem.line_demand))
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


def line_costs(problem: Problem) -> Lines:
    """Every line of the problem, with K before freight."""
    products, materials, usage = problem.products, problem.materials, problem.usage
    none, count = np.zeros(len(materials)), len(problem.line_demand)
    per_cycle = products.order_cost + products.shortage_cost * products.shortage_per_cycle
    stored = sum_by(usage.product, usage.quantity * materials.holding_cost[usage.material], count)
    return Lines(
        index=np.arange(count),
        demand=problem.line_demand,
        per_order=np.concatenate([per_cycle, materials.order_cost]) * problem.line_demand,
        per_unit=(np.concatenate([products.holding_cost, none]) + stored) / 2,
        multiple=np.concatenate([products.order_multiple, none]),
    )


def compile_model(problem: Problem, *, fold_private: bool = True) -> Model:
    """The model of `problem` with every quote; `solver.rules.admit` takes out those ruled out."""
    bought = np.flatnonzero(problem.material_demand > 0)
    shares = [problem.materials.shares(material) for material in bought.tolist()]
    material = np.repeat(bought, [len(split) for split in shares])
    share = np.array([part for split in shares for part in split])
    lines = line_costs(problem)
    usage, traffic = _matrices(problem, material, share)
    options = _options(problem, material, share)

    draws = np.bincount(usage.column, minlength=len(lines))
    private = (usage.counts[usage.row] == 1) & (draws[usage.column] == 1) & fold_private
    private_line = np.full(len(material), -1)
    private_line[usage.row[private]] = usage.column[private]
    options = _fold(options, lines, usage, traffic, private_line)

    left = lines.demand > 0
    left[usage.column[private]] = False
    row, column = usage.row[~private], (np.cumsum(left) - 1)[usage.column[~private]]
    usage = Matrix(row, column, usage.value[~private], (len(material), int(left.sum())))
    products = problem.products
    constant = products.unit_cost @ products.annual_demand
    constant += products.holding_cost @ products.safety_stock
    return Model(
        problem,
        material,
        share,
        private_line,
        options,
        lines.subset(left),
        usage,
        usage.with_values(traffic.value[~private]),
        float(constant),
    )


def _by_lot(material_of_row: Ints, material_of_lot: Ints, then: Ints) -> tuple[Ints, Ints]:
    """All (lot, row) pairs of the same material, sorted by lot and by `then`."""
    order = np.lexsort((then, material_of_row))
    starts = np.searchsorted(material_of_row[order], material_of_lot)
    counts = np.searchsorted(material_of_row[order], material_of_lot, "right") - starts
    return np.repeat(np.arange(len(material_of_lot)), counts), order[ranges(starts, counts)]


def _matrices(problem: Problem, material: Ints, share: Floats) -> tuple[Matrix, Matrix]:
    bom = problem.usage
    lot, entry = _by_lot(bom.material, material, bom.product)
    line, units = bom.product[entry], share[lot] * bom.quantity[entry]
    usage = Matrix(lot, line, units, (len(material), len(problem.line_demand)))
    demand = problem.line_demand[line]
    published = problem.freight_basis is FreightBasis.PUBLISHED
    return usage, usage.with_values(units * demand**2 if published else demand)


def _options(problem: Problem, material: Ints, share: Floats) -> Options:
    quotes = problem.quotes
    lot, quote = _by_lot(quotes.material, material, quotes.vendor)
    vendor = quotes.vendor[quote]
    load = (share * problem.material_demand[material])[lot]
    spend = quotes.unit_price[quote] * load
    rate = quotes.freight_rate[quote] * problem.vendors.distance[vendor]
    cost = spend
    if problem.freight_basis is FreightBasis.PER_UNIT:
        cost, rate = spend + rate * load, np.zeros(len(lot))
    least, most = quotes.min_order[quote], quotes.max_order[quote]
    options = Options(lot, quote, vendor, load, spend, cost, rate, least, most, np.zeros(len(lot)))
    return options.subset((least <= most) & (most > 0))


def _fold(
    options: Options, lines: Lines, usage: Matrix, traffic: Matrix, private_line: Ints
) -> Options:
    """Move the cost of each private line into its lot's options, dropping those it cannot fit."""
    at = np.flatnonzero(private_line[options.lot] >= 0)
    entry, own = usage.starts[options.lot[at]], lines.subset(private_line[options.lot[at]])
    per_order = own.per_order + options.rate[at] * traffic.value[entry]
    least, most = options.least[at] / usage.value[entry], options.most[at] / usage.value[entry]
    quantity = best_quantity(per_order, own.per_unit, own.demand, least, most, own.multiple)
    options.quantity[at] = quantity
    cost = options.cost.copy()
    cost[at] += per_order / quantity + own.per_unit * quantity
    options.rate[at], options.least[at], options.most[at] = 0, 0, np.inf
    return replace(options, cost=cost).subset(~np.isnan(cost))
