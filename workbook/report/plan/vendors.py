"""Selected vendors: what each one is paid, and for what."""

import numpy as np

from workbook.report.blocks import COUNT, PERCENT, Block, Text, Tone
from workbook.report.figures import Figures
from workbook.report.tables import Columns


def selected_vendors(figures: Figures) -> list[Block]:
    vendors, awards, voice = figures.problem.vendors, figures.awards, figures.voice
    used, terms, kept = np.array(figures.vendors, int), awards.terms, figures.keeps_columns
    table = Columns()

    def money(heading: str, by_vendor: np.ndarray, shown: object = True) -> None:
        table.add(heading, by_vendor[used], voice.money, shown=shown, summed=True)

    spend = figures.by_vendor(terms.spend)
    freight = figures.by_vendor(terms.unit_freight + terms.distance_freight)
    surplus = figures.by_vendor(awards.surplus * terms.net_price)
    won = [
        vendor
        for vendor, _ in {*zip(awards.vendor.tolist(), awards.material.tolist(), strict=True)}
    ]
    table.names("Vendor", vendors.names, used)
    money("Spend", spend)
    table.add("Share of spend", spend[used] / (spend.sum() or np.nan), PERCENT, summed=True)
    table.add("Materials", np.bincount(np.array(won, int), minlength=len(vendors))[used], COUNT)
    money("Duty", figures.by_vendor(terms.duty), terms.duty.any())
    money("Rejects", figures.by_vendor(terms.rejects), terms.rejects.any())
    money("Freight", freight, kept or freight.any())
    money("Delivery charges", figures.delivery, figures.uses("delivery_charge"))
    money("Rebate", 0 - figures.rebate, figures.uses("rebate"))
    money("Fixed cost", vendors.fixed_cost, kept or vendors.fixed_cost.any())
    money("Total cost", figures.vendor_costs)

    volume = figures.by_vendor(terms.bought * awards.part_units)[used]
    capacity = np.where(np.isfinite(vendors.capacity), vendors.capacity, np.nan)[used]
    capped = kept or np.isfinite(vendors.capacity).any()
    table.add(f"Units{voice.a_year}", volume, COUNT, shown=capped)
    table.add("Capacity", capacity, COUNT, shown=capped)
    table.add("Capacity used", volume / capacity, PERCENT, shown=capped)
    money("Surplus in spend", surplus, surplus.any())

    note = f"Spend is what the materials cost{voice.a_year}"
    note += ", in your currency and after discounts." if figures.has_landed_costs else "."
    if surplus.any():
        note += " Surplus is the part of it that buys more than is needed."
    if np.isnan(capacity).any() and capped:
        note += " A blank capacity is no limit."
    return [Text(note, Tone.NOTE), table.table()]
