"""A safe bound from a relaxation's multipliers, and the ranges that it implies under a cutoff.

With every row priced, a plan costs at least

    bound + Σ (its options' regrets) + Σ_lines (a / Q + b · Q − the least of that)

whatever the multipliers are, so no tolerance of HiGHS can make the bound wrong. A plan under the
cutoff has only `cutoff − bound` to spend on those terms, which limits how far it can stray.
"""

from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Floats
from solver.coupled.proof.budget import within_budget
from solver.model import Model
from solver.programs.formulation import Formulation
from solver.programs.region import Region, lines_least, propagated
from solver.programs.shape import Shape


@dataclass(frozen=True, eq=False)
class Prices:
    """`regret` has two rows: an option's at its lowest w, and at `span` above that."""

    bound: float
    regret: Floats
    vendor: Floats
    per_order: Floats
    per_unit: Floats
    span: Floats


def priced(form: Formulation, duals: Floats) -> Prices:
    """The Lagrangian of a linear formulation, with the choices and 1/Q kept exact."""
    model, region = form.model, form.region
    duals = duals.copy()
    duals[form.tangent_rows] = duals[form.choice_rows] = 0
    duals[form.overflow_rows] = np.maximum(duals[form.overflow_rows], -form.overflow_rates)
    constant, reduced = form.program.dualised(duals)
    ends = reduced[np.array([form.awards, np.where(form.busy >= 0, form.busy, form.awards)])]
    best = model.lot_least(ends.min(axis=0))
    per_order, per_unit = (
        reduced[form.reciprocal] * form.centre,
        reduced[form.quantity] / form.centre,
    )
    vendor = reduced[form.used]
    bound = constant + best.sum() + (vendor * region.used).min(axis=0).sum()
    bound += np.minimum(reduced[form.others], 0) @ form.other_tops
    bound += lines_least(model, region, per_order, per_unit).sum()
    regret = ends - best[model.options.lot]
    return Prices(float(bound), regret, vendor, per_order, per_unit, form.extra)


def unpriced(model: Model, region: Region) -> Prices:
    """Each lot and each line at its cheapest, with no fixed cost and every rebate at its top."""
    part, lines = model.restricted(region.options), model.lines
    options = part.options
    cost = options.cost - model.top_rebate[options.vendor] * options.spend
    cost += options.rate * region.traffic[0]
    best = part.lot_least(cost)
    bound = model.constant + best.sum()
    bound += lines_least(model, region, lines.per_order, lines.per_unit).sum()
    regret = np.tile(cost - best[options.lot], (2, 1))
    return Prices(
        float(bound), regret, 0 * region.used[0], lines.per_order, lines.per_unit, 0 * cost
    )


def tightened(
    model: Model, region: Region, prices: Prices, cutoff: float, shape: Shape | None
) -> Region | None:
    """The part of `region` where a plan may cost less than `cutoff`."""
    if cutoff == np.inf or prices.bound == -np.inf:
        return region
    budget = cutoff - prices.bound
    if budget <= 0:
        return None
    used = region.used.copy()
    free = used[0] < used[1]
    used[1, free & (prices.vendor > budget)] = 0
    used[0, free & (-prices.vendor > budget)] = 1
    opening = (np.maximum(prices.vendor, 0) * free)[model.options.vendor[region.options]]
    left = budget - opening - prices.regret.min(axis=0)
    region = replace(
        region,
        used=used,
        quantity=_quantity_ranges(model, region, prices, budget),
        traffic=_traffic_by_regret(region, prices, left),
    ).keeping(left > 0)
    if shape is not None and region.quantity[0].min() > 0:
        a, b, spent = prices.per_order, prices.per_unit, budget - left[left > 0]
        return within_budget(shape, region, a, b, budget, spent)
    return propagated(model, region)


def _quantity_ranges(model: Model, region: Region, prices: Prices, budget: float) -> Floats:
    """Between the roots of a / Q + b · Q = its least + the budget."""
    a, b, (low, high) = prices.per_order, prices.per_unit, region.quantity
    level = lines_least(model, region, a, b) + budget
    with np.errstate(divide="ignore", invalid="ignore"):
        root = level + np.sqrt(np.maximum(level**2 - 4 * a * b, 0))
        lowest = np.where((a > 0) & (root > 0), 2 * a / root, 0) * (1 - 1e-7)
        highest = np.where((b > 0) & (root > 0), root / (2 * b), np.inf) * (1 + 1e-7)
    return np.array([np.maximum(low, lowest), np.minimum(high, highest)])


def _traffic_by_regret(region: Region, prices: Prices, left: Floats) -> Floats:
    """An option's regret is linear in w, so its dearer end may be out of reach."""
    low = region.traffic[0]
    rise = prices.regret[1] - prices.regret[0]
    cut = np.flatnonzero((np.abs(rise) > left) & (left > 0))
    reach = prices.span[cut] * left[cut] / np.abs(rise[cut])
    traffic = region.traffic.copy()
    traffic[0, cut] = np.where(rise[cut] < 0, (low + prices.span)[cut] - reach, low[cut])
    traffic[1, cut] = np.where(rise[cut] > 0, low[cut] + reach, traffic[1, cut])
    return traffic
