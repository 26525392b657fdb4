"""A safe bound from a relaxation's multipliers, and the ranges that it implies under a cutoff.

With every row priced, a plan costs at least

    bound + Σ (its options' regrets) + Σ_lines (a / Q + b · Q − the least of that)

whatever the multipliers are, so no tolerance of HiGHS can make the bound wrong. A plan under the
cutoff has only `cutoff − bound` to spend on those terms, which limits how far it can stray.
"""

from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Floats
from solver.lot_sizing import least_cost
from solver.model import Model
from solver.proof.formulation import Formulation
from solver.proof.region import Region, pace_weights, propagated


@dataclass(frozen=True, eq=False)
class Prices:
    """`regret` has two rows: an option's at the low and at the high end of its range of w."""

    bound: float
    regret: Floats
    vendor: Floats
    per_order: Floats
    per_unit: Floats


def priced(form: Formulation, duals: Floats) -> Prices:
    """The Lagrangian of a linear formulation, with the choices and 1/Q kept exact."""
    model, region = form.model, form.region
    duals = duals.copy()
    duals[form.tangent_rows] = duals[form.choice_rows] = 0
    duals[form.overflow_rows] = np.maximum(duals[form.overflow_rows], -form.overflow_rates)
    constant, reduced = form.program.dualised(duals)
    ends = reduced[np.array([form.awards, np.where(form.busy >= 0, form.busy, form.awards)])]
    best = model.lot_least(ends.min(axis=0))
    per_order, per_unit = reduced[form.reciprocal] * form.centre, reduced[form.quantity] / form.centre
    vendor = reduced[form.used]
    bound = constant + best.sum() + (vendor * region.used).min(axis=0).sum()
    bound += np.minimum(reduced[form.spend], 0).sum()
    bound += least_cost(per_order, per_unit, *region.quantity).sum()
    return Prices(float(bound), ends - best[model.options.lot], vendor, per_order, per_unit)


def tightened(model: Model, region: Region, prices: Prices, cutoff: float) -> Region | None:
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
        quantity=_quantity_ranges(region, prices, budget),
        traffic=_traffic_by_regret(region, prices, left),
    ).keeping(left > 0)
    if model.usage.dense is not None and len(model.lines) > 1 and region.quantity[0].min() > 0:
        region = _lot_ranges(model, region, prices, budget, left[left > 0])
    return propagated(model, region)


def _quantity_ranges(region: Region, prices: Prices, budget: float) -> Floats:
    """Between the roots of a / Q + b · Q = its least + the budget."""
    a, b, (low, high) = prices.per_order, prices.per_unit, region.quantity
    level = least_cost(a, b, low, high) + budget
    with np.errstate(divide="ignore", invalid="ignore"):
        root = level + np.sqrt(np.maximum(level**2 - 4 * a * b, 0))
        lowest = np.where((a > 0) & (root > 0), 2 * a / root, 0) * (1 - 1e-7)
        highest = np.where((b > 0) & (root > 0), root / (2 * b), np.inf) * (1 + 1e-7)
    return np.array([np.maximum(low, lowest), np.minimum(high, highest)])


def _traffic_by_regret(region: Region, prices: Prices, left: Floats) -> Floats:
    """An option's regret is linear in w, so its dearer end may be out of reach."""
    low, high = region.traffic
    rise = prices.regret[1] - prices.regret[0]
    cut = np.flatnonzero((np.abs(rise) > left) & (left > 0) & (high < np.inf))
    reach = (high - low)[cut] * left[cut] / np.abs(rise[cut])
    traffic = region.traffic.copy()
    traffic[0, cut] = np.where(rise[cut] < 0, high[cut] - reach, low[cut])
    traffic[1, cut] = np.where(rise[cut] > 0, low[cut] + reach, high[cut])
    return traffic


def _lot_ranges(model: Model, region: Region, prices: Prices, budget: float, left: Floats) -> Region:
    """Ranges of each lot's w and order. The lines share one budget, so a sum over many of them
    moves far less than their separate ranges would allow; less still within a slice of the pace."""
    assert model.usage.dense is not None and model.traffic.dense is not None
    a, b, (low, high) = prices.per_order, prices.per_unit, region.quantity
    floor = least_cost(a, b, low, high).sum()
    a_safe, b_safe = np.maximum(a, 1e-9 * budget * low), np.maximum(b, 1e-9 * budget / high)
    centre = np.clip(np.sqrt(a_safe / b_safe), low, high)
    # How far each 1/Q moves, squared, for a unit of budget.
    give = np.minimum(1 / (centre * a_safe), (1 / low - 1 / high) ** 2 / budget + 1e-300)
    weights = pace_weights(model)

    def greatest(on_reciprocal: Floats, on_quantity: Floats, at: Floats | slice, spare: Floats) -> Floats:
        """Upper limits on rows · (1/Q, Q). Each multiplier tried on the budget gives a valid one."""
        slope = on_reciprocal - on_quantity * centre**2
        best = np.full(len(spare), np.inf)
        sliced = region.pace[1] < np.inf
        along = (slope * give) @ weights / ((weights * give) @ weights)
        for share in (0.0, 1.0) if sliced else (0.0,):
            pull = share * along
            rest = on_reciprocal - pull[:, None] * weights
            spread = np.sqrt((slope - pull[:, None] * weights) ** 2 @ give) + 1e-300
            edge = pull * np.where(pull > 0, region.pace[1], region.pace[0]) if share else 0
            for factor in (0.8, 1.3, 2.5) if share or not sliced else (1.1,):
                price = factor * spread / (2 * np.sqrt(budget))
                scaled = price[:, None]
                terms = least_cost(scaled * a - rest, scaled * b - on_quantity, low, high)
                base = edge + price * floor - terms.sum(axis=1)
                best = np.minimum(best, base[at] + price[at] * spare)
        return best + 1e-9 * np.abs(best)

    lot, none = model.options.lot[region.options], np.zeros(model.usage.shape)
    usage, traffic = model.usage.dense, model.traffic.dense
    order, carried, pace = region.order.copy(), region.traffic.copy(), region.pace
    order[0] = np.maximum(order[0], -greatest(none, -usage, lot, left))
    order[1] = np.minimum(order[1], greatest(none, usage, lot, left))
    if model.freight_varies:
        carried[0] = np.maximum(carried[0], -greatest(-traffic, none, lot, left))
        carried[1] = np.minimum(carried[1], greatest(traffic, none, lot, left))
        both = np.array([-weights, weights])
        slowest, fastest = greatest(both, 0 * both, slice(None), np.full(2, budget))
        pace = (max(pace[0], -slowest), min(pace[1], fastest))
    return replace(region, order=order, traffic=carried, pace=pace)
