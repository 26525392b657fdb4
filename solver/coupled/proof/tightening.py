"""A safe Lagrangian bound from a program's multipliers, and optimality-based range reduction.

With every row moved into the objective, a plan costs at least

    bound + Σ (its options' reduced costs) + Σ_lines (a / Q + b · Q − the least of that)

whatever the multipliers are, so no tolerance of HiGHS can make the bound wrong (Neumaier and
Shcherbina, 2004). A plan under the cutoff has only `cutoff − bound` to spend on those terms, which
limits how far it can stray (Ryoo and Sahinidis, 1996).
"""

from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Floats, min_by
from solver.coupled.proof.budget import within_budget
from solver.model import Model
from solver.programs.formulation import Formulation
from solver.programs.region import Region, lines_least, propagated
from solver.programs.shape import Shape


@dataclass(frozen=True, eq=False)
class Lagrangian:
    """`reduced` has two rows: an option's reduced cost at its lowest w, and at `span` above that.

    `vendor` has those of x and z, and `per_order` and `per_unit` are each line's a and b.
    """

    bound: float
    reduced: Floats
    vendor: Floats
    per_order: Floats
    per_unit: Floats
    span: Floats


def lagrangian(form: Formulation, region: Region, duals: Floats) -> Lagrangian:
    """For any part of a linear formulation's region, with the choices and 1/Q kept exact."""
    model, held = form.model, form.holds(region)
    duals = duals.copy()
    duals[form.tangent_rows] = duals[form.choice_rows] = 0
    duals[form.overflow_rows] = np.maximum(duals[form.overflow_rows], -form.overflow_rates)
    constant, reduced = form.program.dualised(duals)
    ends = reduced[
        np.array([form.awards, np.where(form.busy >= 0, form.busy, form.awards)])[:, held]
    ]
    lot = model.options.lot[held]
    best = min_by(lot, ends.min(axis=0), model.lots)
    a, b = reduced[form.reciprocal] * form.centre, reduced[form.quantity] / form.centre
    vendor = reduced[form.used]
    bound = constant + best.sum() + (vendor * region.used).min(axis=0).sum()
    bound += np.minimum(reduced[form.others], 0) @ form.other_tops
    bound += lines_least(model, region, a, b).sum()
    return Lagrangian(float(bound), ends - best[lot], vendor, a, b, form.extra[held])


def without_multipliers(model: Model, region: Region) -> Lagrangian:
    """Each lot and each line at its cheapest, with no fixed cost and every rebate at its top."""
    part, lines = model.restricted(region.options), model.lines
    options = part.options
    cost = options.cost - model.top_rebate[options.vendor] * options.spend
    cost += options.rate * region.traffic[0]
    best = part.lot_least(cost)
    bound = model.constant + best.sum()
    bound += lines_least(model, region, lines.per_order, lines.per_unit).sum()
    reduced = np.tile(cost - best[options.lot], (2, 1))
    return Lagrangian(
        float(bound), reduced, 0 * region.used[0], lines.per_order, lines.per_unit, 0 * cost
    )


def with_fixings(model: Model, region: Region, dual: Lagrangian, cutoff: float) -> Region | None:
    """Reduced-cost fixing: the options and vendors with which a plan may cost below `cutoff`."""
    if dual.bound >= cutoff:
        return None
    used, left = _affordable(model, region, dual, cutoff - dual.bound)
    return replace(region, used=used).keeping(left > 0)


def tightened(
    model: Model, region: Region, dual: Lagrangian, cutoff: float, shape: Shape | None
) -> Region | None:
    """The part of `region` where a plan may cost less than `cutoff`, with all ranges narrowed."""
    if cutoff == np.inf or dual.bound == -np.inf:
        return region
    budget = cutoff - dual.bound
    if budget <= 0:
        return None
    used, left = _affordable(model, region, dual, budget)
    region = replace(
        region,
        used=used,
        quantity=_quantity_ranges(model, region, dual, budget),
        traffic=_traffic_ranges(region, dual, left),
    ).keeping(left > 0)
    if shape is not None and region.quantity[0].min() > 0:
        a, b, spent = dual.per_order, dual.per_unit, budget - left[left > 0]
        return within_budget(shape, region, a, b, budget, spent)
    return propagated(model, region)


def _affordable(
    model: Model, region: Region, dual: Lagrangian, budget: float
) -> tuple[Floats, Floats]:
    """The ranges of x and z, and what is left of the budget once each option is chosen."""
    used = region.used.copy()
    free = used[0] < used[1]
    used[1, free & (dual.vendor > budget)] = 0
    used[0, free & (-dual.vendor > budget)] = 1
    opening = (np.maximum(dual.vendor, 0) * free)[model.options.vendor[region.options]]
    return used, budget - opening - dual.reduced.min(axis=0)


def _quantity_ranges(model: Model, region: Region, dual: Lagrangian, budget: float) -> Floats:
    """Between the roots of a / Q + b · Q = its least + the budget."""
    a, b, (low, high) = dual.per_order, dual.per_unit, region.quantity
    level = lines_least(model, region, a, b) + budget
    with np.errstate(divide="ignore", invalid="ignore"):
        root = level + np.sqrt(np.maximum(level**2 - 4 * a * b, 0))
        lowest = np.where((a > 0) & (root > 0), 2 * a / root, 0) * (1 - 1e-7)
        highest = np.where((b > 0) & (root > 0), root / (2 * b), np.inf) * (1 + 1e-7)
    return np.array([np.maximum(low, lowest), np.minimum(high, highest)])


def _traffic_ranges(region: Region, dual: Lagrangian, left: Floats) -> Floats:
    """An option's reduced cost is linear in w, so its dearer end may be out of reach."""
    low = region.traffic[0]
    rise = dual.reduced[1] - dual.reduced[0]
    cut = np.flatnonzero((np.abs(rise) > left) & (left > 0))
    reach = dual.span[cut] * left[cut] / np.abs(rise[cut])
    traffic = region.traffic.copy()
    traffic[0, cut] = np.where(rise[cut] < 0, (low + dual.span)[cut] - reach, low[cut])
    traffic[1, cut] = np.where(rise[cut] > 0, low[cut] + reach, traffic[1, cut])
    return traffic
