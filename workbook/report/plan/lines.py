"""What goes on each vendor's order: the one description for the Orders sheet and the documents."""

import math
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.problem import NO_PACKAGE, NO_ROW, TOLERANCE, Buying
from solver.referee.awards import smallest_order
from workbook.report.figures import Figures


class Line(NamedTuple):
    """One award, or one pack size of it. Quantities are in units of the `part` that is bought.

    `award` is a row of `figures.awards`, and `quote` the typed row of the quotes: `NO_ROW` for a
    part that only a Package price covers. `quantity` and `amount` are for the purchase, or for a
    year. `net_price` and `amount` are home money, after discounts. What does not apply is NaN,
    None or ''.
    """

    award: int
    quote: int
    material: int
    part: int
    quantity: float
    packs: float
    pack_size: float
    net_price: float
    amount: float
    last_order_day: date | None
    arrival: date | None  # of an order placed on the order date
    package: str
    today: float  # under Repeat orders, what the stock calls for now


@dataclass(frozen=True)
class VendorOrder:
    """`charges` are what the vendor bills besides the lines, and `own_costs` the buyer's affair.

    With the lines, they add up to the vendor's total cost. `cycle_days` is 0 without a cycle.
    """

    vendor: int
    lines: list[Line]
    charges: list[tuple[str, float]]
    own_costs: list[tuple[str, float]]
    cycle_days: float


def order_lines(figures: Figures) -> list[VendorOrder]:
    """An order for each vendor that is used, largest spend first."""
    problem, terms = figures.problem, figures.awards.terms
    lines: dict[int, list[Line]] = {vendor: [] for vendor in figures.vendors}
    for vendor, line in zip(figures.awards.vendor.tolist(), _lines(figures), strict=True):
        lines[vendor].append(line)
    billed = {
        "Delivery": figures.delivery,
        "Freight per unit": figures.by_vendor(terms.unit_freight),
        "Freight": figures.by_vendor(terms.distance_freight),
        "Rebate": 0 - figures.rebate,
    }
    own = {
        "Duty": figures.by_vendor(terms.duty),
        "Rejects": figures.by_vendor(terms.rejects),
        "Fixed cost": problem.vendors.fixed_cost,
    }

    def due(amounts: dict[str, Floats], vendor: int) -> list[tuple[str, float]]:
        return [(label, float(each[vendor])) for label, each in amounts.items() if each[vendor]]

    cycles = figures.cycles.tolist()
    return [
        VendorOrder(vendor, lines[vendor], due(billed, vendor), due(own, vendor), cycles[vendor])
        for vendor in lines
    ]


def _lines(figures: Figures) -> list[Line]:
    problem, awards, terms = figures.problem, figures.awards, figures.awards.terms
    source, units = problem.quotes.source[awards.quote], awards.part_units
    typed = np.where((source == NO_ROW) & (awards.package == NO_PACKAGE), awards.quote, source)
    pack = figures.pack_sizes
    columns = (
        np.arange(len(typed)),
        typed,
        awards.material,
        awards.part,
        terms.bought * units,
        terms.bought / pack,
        pack * units,
        terms.net_price / units,
        terms.spend,
    )
    rest = last_order_days(figures), arrivals(figures), package_names(figures)
    today = (order_today(figures) * units).tolist()
    return list(map(Line, *(column.tolist() for column in columns), *rest, today))


def package_names(figures: Figures) -> list[str]:
    names = [*(package.name for package in figures.problem.packages), ""]
    return [names[row] for row in figures.awards.package.tolist()]


def arrivals(figures: Figures) -> list[date | None]:
    """By award, when an order that is placed on the order date comes, given a lead time."""
    lead_time = figures.problem.term("lead_time_days")[figures.awards.quote]
    return _days_on(figures, np.where(lead_time > 0, np.ceil(lead_time), np.nan))


def last_order_days(figures: Figures) -> list[date | None]:
    """By award, the last day on which an order of One purchase meets its Need by."""
    problem, awards = figures.problem, figures.awards
    spare = problem.materials.need_within_days[awards.material]
    spare = np.floor(spare - problem.term("lead_time_days")[awards.quote])
    return _days_on(figures, np.where(problem.buying is Buying.ONE_PURCHASE, spare, np.nan))


def _days_on(figures: Figures, days: Floats) -> list[date | None]:
    start = figures.order_date
    first, last = (date.min - start).days, (date.max - start).days
    return [
        start + timedelta(min(max(each, first), last)) if math.isfinite(each) else None
        for each in days.tolist()
    ]


def stock_positions(figures: Figures) -> Floats:
    """By award, its share of what is on hand and on order; NaN unless that decides an order."""
    problem, awards = figures.problem, figures.awards
    stock = problem.materials.on_hand + problem.materials.on_order
    counted = figures.labels.stock_counted or stock.any()
    if not counted or problem.buying is not Buying.REPEAT_ORDERS:
        return np.full(len(awards.quote), np.nan)
    return awards.share * stock[awards.material]


def order_today(figures: Figures) -> Floats:
    """By award, the units of the need to order now: 0 if none, NaN if that cannot be said.

    On a cycle, today is the first order, which tops every material up to its level. Otherwise
    it takes as many order quantities as lift the stock above the reorder point.
    """
    awards, terms, stock = figures.awards, figures.awards.terms, stock_positions(figures)
    below = (terms.reorder_point - stock) / awards.order_quantity
    own = np.maximum(np.floor(below + TOLERANCE) + 1, 0) * awards.order_quantity
    lacking = terms.order_up_to * (1 - TOLERANCE) - stock
    # A need of a few units a year may be for tonnes, and is not rounded.
    lacking = np.where(terms.order_up_to >= 1, np.ceil(lacking), lacking)
    topped = smallest_order(figures.problem, awards.quote, np.nan_to_num(lacking))
    return np.where(terms.review_days > 0, (lacking > 0) * topped, own) + 0 * stock
