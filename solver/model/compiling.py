"""Turns a problem into the model that the search and the bounds work on."""

from dataclasses import replace

import numpy as np

from solver.arrays import Floats, Ints, ranges, sum_by
from solver.model.compiled import Lines, Model, Options, no_deals
from solver.model.deals import Deals, rebate_tiers
from solver.model.economic import SLACK, best_quantity
from solver.model.matrix import Matrix
from solver.model.units import unit_costs
from solver.problem import FreightBasis, Problem
from solver.rules import barred, constraints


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
    """The model of `problem` with every quote; `admit` takes out those ruled out."""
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
    alone = lines.subset(left & (draws == 0) & fold_private)
    settled, limits = np.zeros(len(lines)), (np.zeros(len(alone)), np.full(len(alone), np.inf))
    quantity = best_quantity(alone.per_order, alone.per_unit, alone.demand, *limits, alone.multiple)
    settled[alone.index] = quantity
    left[usage.column[private]] = left[alone.index] = False
    row, column = usage.row[~private], (np.cumsum(left) - 1)[usage.column[~private]]
    usage = Matrix(row, column, usage.value[~private], (len(material), int(left.sum())))
    products = problem.products
    constant = products.unit_cost @ products.annual_demand
    constant += products.holding_cost @ products.safety_stock
    constant += alone.per_order @ (1 / quantity) + alone.per_unit @ quantity
    return Model(
        problem,
        material,
        share,
        private_line,
        settled,
        options,
        lines.subset(left),
        usage,
        usage.with_values(traffic.value[~private]),
        float(constant),
        _rebate_deals(problem),
        tuple(each for each in constraints(problem) if not each.bars),
    )


def admit(model: Model) -> Model:
    """The model without the options that a constraint forbids, whatever else is awarded."""
    largest_share = np.diff(model.material, prepend=-1) != 0
    out = barred(model.problem, model.options.quote, largest_share[model.options.lot])
    for constraint in model.constraints:
        out |= constraint.too_large(model.awards)
    return model.restricted(~out)


def _rebate_deals(problem: Problem) -> Deals:
    if not problem.rebates.rebate.any():
        return no_deals()
    deals = rebate_tiers(problem)
    deals = deals.subset(np.isin(deals.vendor, deals.vendor[deals.rebate > 0]))
    return replace(deals, fixed=deals.fixed - problem.vendors.fixed_cost[deals.vendor])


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
    units = unit_costs(problem)
    spend = units.net_price[quote] * load
    stocked = (share * problem.materials.holding_cost[material])[lot] * units.safety_stock[quote]
    cost = (units.evaluated_cost + units.freight_per_unit)[quote] * load + stocked
    rate = (units.freight_per_delivery + units.freight_per_haul)[quote]
    least, most = quotes.min_order[quote], quotes.max_order[quote]
    options = Options(lot, quote, vendor, load, spend, cost, rate, least, most, np.zeros(len(lot)))
    available = load <= problem.available[quote] * (1 + SLACK)
    return options.subset((least <= most) & (most > 0) & available)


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
