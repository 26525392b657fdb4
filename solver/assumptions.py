"""What had to be assumed about a problem, where that may change the award."""

import numpy as np

from solver.problem import NO_ROW, Buying, Problem
from solver.result import Finding

# A phrase for the verdict, and the warning that says more.
Assumption = tuple[str, Finding]


def assumptions(problem: Problem) -> list[Assumption]:
    checks = (_unscored, _no_shortage_cost, _idle_stock, _shared_parts, _cycles_unshared)
    return [found for check in checks if (found := check(problem))]


def _unscored(problem: Problem) -> Assumption | None:
    blank = np.isnan(problem.term("score"))
    if not problem.policy.point_value or not blank.any():
        return None
    row = int(problem.quotes.vendor[blank.argmax()])
    message = (
        f"{problem.vendors.names[row]} has no Score, so Point value adds nothing to its prices, as "
        "if it had the highest. Give every vendor a Score."
    )
    return "a blank Score counted as the highest", Finding(message, "vendors", row, "score")


def _no_shortage_cost(problem: Problem) -> Assumption | None:
    if not problem.policy.best_service or problem.buying is not Buying.REPEAT_ORDERS:
        return None
    lacking = (problem.materials.shortage_cost == 0) & (problem.material_std_dev > 0)
    if not (lacking := lacking & (problem.material_demand > 0)).any():
        return None
    row, level = int(lacking.argmax()), f"{100 * problem.policy.service_level:.4g}%"
    message = (
        f"Service level Best needs a Shortage cost, and {problem.materials.names[row]} has none. "
        f"Materials without one are stocked for {level}."
    )
    phrase = f"{level} service was used where Shortage cost is blank"
    return phrase, Finding(message, "materials", row, "shortage_cost")


def _idle_stock(problem: Problem) -> Assumption | None:
    """Stock of an alternate is not taken off the need that it could meet."""
    quotes, materials = problem.quotes, problem.materials
    spare = materials.on_hand + materials.on_order - problem.gross_demand
    idle = (quotes.part != NO_ROW) & (problem.material_demand[quotes.material] > 0)
    idle &= spare[quotes.part_bought] > 0
    if problem.buying is not Buying.ONE_PURCHASE or not idle.any():
        return None
    part, need = int(quotes.part[idle.argmax()]), materials.names[quotes.material[idle.argmax()]]
    message = (
        f"The {spare[part]:,.10g} spare {materials.names[part]} were not taken off the need for "
        f"{need}. To use them, add them to its On hand."
    )
    return "an alternate's stock was not used", Finding(message, "materials", part, "on_hand")


def _shared_parts(problem: Problem) -> Assumption | None:
    """A part that meets several needs is ordered for each apart, which may miss a break."""
    quotes = problem.quotes
    needed = problem.material_demand[quotes.material] > 0
    if not (quotes.part[needed] != NO_ROW).any():
        return None
    uses = np.unique(np.c_[quotes.part_bought, quotes.material][needed], axis=0)[:, 0]
    several = np.bincount(uses, minlength=len(problem.materials))[quotes.part_bought] > 1
    sized = (quotes.min_order > 0) | (quotes.pack_size > 0) | np.isfinite(quotes.max_order)
    if not (affected := needed & several & sized).any():
        return None
    part = int(quotes.part_bought[affected.argmax()])
    message = (
        f"{problem.materials.names[part]} may meet several needs. Each is ordered apart, so they "
        "do not share a pack, a price break or an order limit."
    )
    return "needs for one part were ordered apart", Finding(message, "materials", part, "names")


def _cycles_unshared(problem: Problem) -> Assumption | None:
    given = problem.vendors.order_cycle_days > 0
    if problem.buying is not Buying.REPEAT_ORDERS or problem.policy.shared_deliveries:
        return None
    if not given.any():
        return None
    message = "Order cycle days is not used unless Deliveries is Shared on Settings."
    finding = Finding(message, "vendors", int(given.argmax()), "order_cycle_days")
    return "Order cycle days was not used", finding
