"""What to buy: each line's way from its demand to what is bought, in one purchase."""

import numpy as np

from solver.problem import Buying
from workbook.report.blocks import Block, Text, Tone
from workbook.report.figures import Figures
from workbook.report.plan.lines import arrivals
from workbook.report.tables import Columns, unless
from workbook.report.wording import amount, names

TITLE = "What to buy"


def what_to_buy(figures: Figures) -> list[Block]:
    """Nothing unless stock or an unmet need stands between some demand and its purchase."""
    problem, materials = figures.problem, figures.problem.materials
    once = problem.buying is Buying.ONE_PURCHASE
    if not (once and (materials.on_hand + materials.on_order).any()) and not problem.unmet.any():
        return []
    rows = np.flatnonzero(problem.gross_demand > 0)
    rows = rows[np.argsort(~problem.unmet[rows], kind="stable")]
    drawn = (problem.gross_demand - materials.annual_demand)[rows]
    bought = figures.by_material(figures.awards.terms.bought)[rows]
    surplus = figures.by_material(figures.awards.surplus)[rows]
    table = Columns()
    table.materials(figures, rows)
    table.quantity("Demand", problem.gross_demand[rows])
    both = drawn.any() and materials.annual_demand.any()
    table.quantity("Of that, for products", unless(drawn), shown=both)
    for heading, stock in (("On hand", materials.on_hand), ("On order", materials.on_order)):
        table.quantity(heading, unless(stock[rows]), shown=once and stock.any())
    table.quantity("Still needed", problem.net_demand[rows], shown=once)
    table.quantity("Bought", bought)
    table.quantity("Surplus", unless(surplus), shown=surplus.any())
    table.units(figures, rows)
    how = _how(figures)
    table.add("How it is met", [how[row] for row in rows.tolist()])
    note = "Still needed is the demand, less what is on hand and on order. " * once
    note += "Lines that cannot be supplied come first. " * bool(problem.unmet.any())
    return [Text(f"{note}Orders has the same purchases by vendor.", Tone.NOTE), table.table()]


def _how(figures: Figures) -> list[str]:
    """By material, where it comes from."""
    problem, awards = figures.problem, figures.awards
    how = np.where(problem.unmet, "Not met: it cannot be supplied. See Issues.", "From stock")
    sources: dict[int, dict[str, None]] = {}
    units = figures.on_first_row(awards.terms.bought * awards.part_units)
    late = figures.late
    for award, arrival in enumerate(arrivals(figures)):
        if np.isnan(units[award]):
            continue
        words = problem.vendors.names[awards.vendor[award]]
        if (part := awards.part[award]) != awards.material[award]:
            words += f": {amount(units[award])} of the alternate {problem.materials.names[part]}"
        if late[award]:
            words += f" (late{f', on {arrival}' * bool(arrival)})"
        sources.setdefault(int(awards.material[award]), {})[words] = None
    return [
        names([*sources[row]]) if row in sources else words
        for row, words in enumerate(how.tolist())
    ]
