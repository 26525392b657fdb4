"""Order limits that conflict through a shared product."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import max_by, min_by
from solver.causes.arithmetic.cause import MOST_TRIED, Cause, Offers
from solver.causes.limits import Limit, amount, listed
from solver.problem import TOLERANCE, Buying


def order_limits(offers: Offers) -> Iterator[Cause]:
    """Max orders cap each line's order, and so the order of every other material that it uses."""
    problem = offers.problem
    quotes, usage, names = problem.quotes, problem.usage, problem.materials.names
    if problem.buying is not Buying.WITH_PRODUCTS or not quotes.min_order.any():
        return
    # Where a rule takes part, the search for a conflict names it.
    rows = np.flatnonzero(~np.isin(quotes.material, list(problem.materials.split)) & offers.offered)
    floor = min_by(quotes.material[rows], quotes.min_order[rows], len(names))
    ceiling = max_by(quotes.material[rows], quotes.max_order[rows], len(names))
    allowed = np.where(ceiling < 0, np.inf, ceiling)[usage.material] / usage.quantity
    cap = min_by(usage.product, allowed, len(problem.line_names))
    reach = problem.explode(cap)
    stuck = np.isfinite(floor) & (problem.material_demand > 0) & (floor > reach * (1 + TOLERANCE))

    def cell(material: int, column: str, value: float) -> Limit:
        matches = (quotes.material == material) & (getattr(quotes, column) == value)
        matches &= offers.offered
        return Limit(
            "quotes",
            int(np.argmax(matches * (1 + np.isin(np.arange(len(quotes)), offers.open)))),
            column,
        )

    for row in np.flatnonzero(stuck).tolist():
        lines = usage.product[usage.material == row]
        capping = np.isin(usage.product, lines) & (allowed == cap[usage.product])
        caps = [
            cell(m, "max_order", ceiling[m]) for m in np.unique(usage.material[capping]).tolist()
        ]
        least = cell(row, "min_order", floor[row])
        named = listed([f"{c.name(problem)} ({amount(c.value(problem))})" for c in caps], 3)
        orders = listed([f"{amount(cap[line])} {problem.line_names[line]}" for line in lines], 3)
        message = (
            f"Order limits conflict: {least.name(problem)} is {amount(floor[row])}, and no quote "
            f"for it asks less. But {named} allow{'s' if len(caps) == 1 else ''} orders of at "
            f"most {orders}, which take only {amount(reach[row])} {names[row]}."
        )
        advice = f"Lower that Min order to {amount(reach[row])} or less, or raise a Max order."
        limits = {
            least: reach[row] * quotes.part_units[least.row or 0],
            **dict.fromkeys(caps[:MOST_TRIED]),
        }
        yield Cause(message, advice, least, limits)
