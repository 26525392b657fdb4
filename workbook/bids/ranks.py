"""Where each vendor stands on each line, which is all that a second round tells of its rivals."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.problem import NO_PACKAGE, Buying, Problem
from solver.referee.awards import cost_awards, smallest_order
from solver.result import Plan

_DIGITS = 9  # Bids that agree in these share a rank.


def ranks(problem: Problem) -> dict[str, dict[str, int]]:
    """By vendor and material, 1 for the lowest landed cost of the whole need, surplus included."""
    quotes, need = problem.quotes, problem.gross_demand[problem.quotes.material]
    is_own = (quotes.package == NO_PACKAGE) & (quotes.part_bought == quotes.material)
    rows = np.flatnonzero(is_own & (need > 0) & ~problem.vendors.excluded[quotes.vendor])
    # Each bid is judged at a price break that can take the need, if it has one.
    capped = quotes.incremental | (problem.buying is Buying.ONE_PURCHASE)
    most = np.where(quotes.incremental, quotes.bands[1], quotes.max_order)
    beyond = (capped * np.maximum(0, need - most))[rows]
    costs = np.where(quotes.incremental[rows], quotes.min_order[rows], _costs(problem, rows))
    rows = rows[np.lexsort((costs, beyond, quotes.pair[rows]))]
    rows = rows[np.unique(quotes.pair[rows], return_index=True)[1]]

    bids: dict[int, dict[int, float]] = {}
    for row, cost in zip(rows.tolist(), _costs(problem, rows).tolist(), strict=True):
        bids.setdefault(quotes.material[row], {})[quotes.vendor[row]] = float(f"{cost:.{_DIGITS}g}")
    found: dict[str, dict[str, int]] = {vendor: {} for vendor in problem.vendors.names}
    for material, offers in bids.items():
        order, name = sorted(offers.values()), problem.materials.names[material]
        for vendor, cost in offers.items():
            found[problem.vendors.names[vendor]][name] = 1 + order.index(cost)
    return found


def _costs(problem: Problem, rows: Ints) -> Floats:
    units = smallest_order(problem, rows, problem.gross_demand[problem.quotes.material[rows]])
    plan = Plan(rows, np.ones(len(rows)), problem.line_demand, units)
    return cost_awards(problem, plan).landed_cost * units
