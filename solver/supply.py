"""How soon a need can be met at all, which decides the late quotes and the unmet needs."""

from typing import TYPE_CHECKING

import numpy as np

from solver.arrays import Floats, max_by, min_by, sum_by
from solver.tables import MONTHS_A_YEAR, NO_VENDOR, TOLERANCE, Buying

if TYPE_CHECKING:
    from solver.problem import Problem


def soonest_supply(problem: "Problem", need: Floats) -> Floats:
    """By material, the shortest lead time within which its quotes can meet `need`, in days.

    It is infinite where they never can. Each material is taken alone, so a finite figure does
    not promise a plan.
    """
    quotes, materials = problem.quotes, problem.materials
    reach, lead_time = _reach(problem, need), problem.term("lead_time_days")
    wanted = need * (1 - TOLERANCE)
    alone = (reach > 0) & (reach >= wanted[quotes.material])
    soonest = min_by(quotes.material[alone], lead_time[alone], len(materials))
    shared = problem.splittable.copy()
    shared[materials.fixed_splits] = True
    rows = np.flatnonzero((reach > 0) & shared[quotes.material])
    soonest[shared] = np.inf
    offered: dict[int, dict[int, float]] = {}
    for row in rows[np.argsort(lead_time[rows], kind="stable")].tolist():
        material, vendor = int(quotes.material[row]), int(quotes.vendor[row])
        if soonest[material] < np.inf:
            continue
        units = offered.setdefault(material, {})
        units[vendor] = max(units.get(vendor, 0.0), reach[row])
        if problem.splittable[material]:
            met = sum(units.values()) >= wanted[material]
        else:
            parts = np.array(materials.shares(material)) * wanted[material]
            largest = sorted(units.values(), reverse=True)[: len(parts)]
            met = len(largest) == len(parts) and (parts <= largest).all()
        if met:
            soonest[material] = lead_time[row]
    return soonest


def _reach(problem: "Problem", need: Floats) -> Floats:
    """By quote, the most units that an award with that row in it can supply."""
    quotes, vendors, materials = problem.quotes, problem.vendors, problem.materials
    reach = np.minimum(problem.available, vendors.capacity[quotes.vendor] / quotes.part_units)
    if problem.buying is Buying.ONE_PURCHASE:
        pair, pack, count = quotes.pair, quotes.pack_size, len(quotes)
        mixed = (max_by(pair, pack, count) > min_by(pair, pack, count))[pair]
        most = np.where(mixed, sum_by(pair, quotes.max_order, count)[pair], quotes.bands[1])
        reach = np.minimum(reach, most)
        packed = ~mixed & (pack > 0) & np.isfinite(reach)
        reach[packed] = np.floor(reach[packed] / pack[packed] + TOLERANCE) * pack[packed]
        reach[np.maximum(quotes.min_order, pack) > reach * (1 + TOLERANCE)] = 0
    elif problem.buying is Buying.REPEAT_ORDERS:
        months = np.inf if problem.policy.max_cover is None else problem.policy.max_cover
        cover = np.where(need > 0, need, 1)[quotes.material] * months / MONTHS_A_YEAR
        largest = np.minimum(quotes.bands[1], cover) * (1 + TOLERANCE)
        reach[np.maximum(quotes.min_order, quotes.pack_size) > largest] = 0
    locked = materials.locked_vendor.copy()
    locked[materials.fixed_splits] = NO_VENDOR
    locked = locked[quotes.material]
    barred = vendors.excluded[quotes.vendor] | ((locked != NO_VENDOR) & (locked != quotes.vendor))
    return np.where(barred | (quotes.max_order == 0) | (need[quotes.material] == 0), 0, reach)
