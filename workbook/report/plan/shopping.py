"""Orders, for one purchase: a shopping list by vendor, which adds up to the total cost."""

from collections.abc import Iterator, Sequence

import numpy as np

from solver.arrays import Floats
from solver.problem import TOLERANCE
from workbook.report.blocks import CENTS, Block, Cell, Subtotal, Table, Text, Tone
from workbook.report.figures import Figures
from workbook.report.plan.lines import VendorOrder, last_order_days, order_lines, package_names
from workbook.report.tables import Columns, unless

# The list is at landed cost, which has these in it.
_LANDED = ("Freight per unit", "Duty", "Rejects")


def shopping_list(figures: Figures) -> list[Block]:
    table, totals = _lines(figures), figures.vendor_costs
    lines, gap = table.rows, [None] * (len(table.columns) - 3)
    rows: list[Sequence[Cell]] = []
    for order in order_lines(figures):
        name = figures.problem.vendors.names[order.vendor]
        rows += [lines[line.award] for line in order.lines]
        rows += [[name, label, *gap, amount] for label, amount in _charges(figures, order)]
        rows.append(Subtotal([name, "Subtotal", *gap, totals[order.vendor]]))
    if making := figures.costs.product_purchase:
        rows.append(["Product unit costs", None, *gap, making])
    total = ["Total", None, *gap, figures.costs.total]
    return [Text(_note(figures), Tone.NOTE), Table(table.columns, rows, total)]


def _lines(figures: Figures) -> Columns:
    problem, awards, terms = figures.problem, figures.awards, figures.awards.terms
    pack, units, surplus = figures.pack_sizes, awards.part_units, awards.surplus
    need, bought = _needs(figures) * units, figures.on_first_row(terms.bought) * units
    beyond = np.where(bought - need > TOLERANCE * need, bought - need, np.nan)
    lead_time, last_days = problem.term("lead_time_days")[awards.quote], last_order_days(figures)
    table = Columns()
    table.names("Vendor", problem.vendors.names, awards.vendor)
    table.materials(figures, awards.material)
    table.parts(figures)
    table.texts("Package", package_names(figures))
    table.quantity("Need", need, shown=surplus.any())
    table.quantity("Buy", terms.bought * units)
    table.units(figures, awards.part)
    table.quantity("Packs", terms.bought / pack, shown=np.isfinite(pack).any())
    table.quantity("Pack size", pack * units, shown=np.isfinite(pack).any())
    table.quantity("Surplus", beyond, shown=surplus.any())
    table.quantity("Lead time days", unless(lead_time), shown=lead_time.any())
    days = [str(day) if day else "" for day in last_days]
    table.texts(
        "Order by",
        ["Now (late)" if late else day for late, day in zip(figures.late, days, strict=True)],
    )
    landed = figures.has_landed_costs
    table.price(
        "Landed cost" if landed else "Unit price", terms.landed_cost / units, typed=not landed
    )
    table.add("Amount", awards.landed, CENTS)
    return table


def _needs(figures: Figures) -> Floats:
    """By award, its part of the need, on the first of its packs. Whole needs get whole parts."""
    problem, awards = figures.problem, figures.awards
    volume = figures.on_first_row(awards.volume)
    whole = (problem.material_demand % 1 == 0) & (figures.by_material(awards.terms.bought % 1) == 0)
    rows = np.flatnonzero(whole[awards.material] & ~np.isnan(volume))
    volume[rows] = np.diff(np.rint(np.cumsum(volume[rows])), prepend=0)
    return volume


def _charges(figures: Figures, order: VendorOrder) -> Iterator[tuple[str, float]]:
    """What a vendor's order costs besides its lines."""
    amounts = dict([*order.charges, *order.own_costs])
    free_over = figures.problem.vendors.free_delivery_over[order.vendor]
    if np.isfinite(free_over):
        yield f"Delivery (free from {free_over:,.10g})", amounts.pop("Delivery", 0.0)
    apart = [label for label in amounts if label not in _LANDED]
    yield from ((label, amounts[label]) for label in sorted(apart, key="Rebate".__eq__))


def _note(figures: Figures) -> str:
    notes = [f"What to buy from each vendor{' in a year' * figures.voice.yearly}."]
    if figures.has_landed_costs:
        notes.append("Assignments shows how each quoted price becomes a landed cost.")
    if figures.awards.surplus.any():
        valued = " a Min order value," * figures.uses("min_order_value")
        notes.append(
            "A surplus is paid for: it fills a pack, or reaches a Min order, a lower price,"
            f"{valued} free delivery or a rebate."
        )
    if (figures.awards.part_units != 1).any():
        notes.append("Quantities and prices are those of the part bought.")
    if np.isfinite(figures.problem.materials.need_within_days[figures.awards.material]).any():
        notes.append("Order by is the last day that still meets Need by.")
    return " ".join(notes)
