"""What one vendor is told of the plan. A document is drawn from its `Order` and nothing else."""

import math
from dataclasses import dataclass
from datetime import date
from enum import StrEnum

import numpy as np

from solver.problem import NO_CURRENCY, NO_PACKAGE, NO_ROW, TOLERANCE, Package
from workbook.report.figures import Figures
from workbook.report.plan.cycles import every
from workbook.report.plan.lines import Line, VendorOrder, order_lines, order_today

Charge = tuple[str, float]  # in the buyer's money

_FEW_UNITS = 100  # A usual order of more is given in whole units.


class Purpose(StrEnum):
    ORDER = "Purchase order"
    AWARD = "Notice of award"  # of a year's supply, which later orders call off


@dataclass(frozen=True)
class Item:
    """A line. `price` is the vendor's own, in `currency`, for `per` units and before `discount`.

    `amount` is in the buyer's money, of which one of `currency` costs `rate`. A package with a
    price of its own has that spread over its items by the rivals' prices, so their figures must
    not be shown to the vendor. What does not apply is NaN, None or ''.
    """

    material: str
    description: str
    vendor_part: str
    quantity: float
    unit: str
    pack_size: float
    price: float
    per: float
    discount: float
    currency: str
    rate: float
    amount: float
    due: date | None
    package: Package | None
    each_order: float
    how_often: str

    @property
    def is_priced(self) -> bool:
        return self.package is None or self.package.price is None


@dataclass(frozen=True)
class Order:
    """`own_costs`, such as duty, are not the vendor's to know. `is_part` marks today's order."""

    purpose: Purpose
    number: str
    vendor: str
    address: str
    items: list[Item]
    charges: list[Charge]
    own_costs: list[Charge]
    is_part: bool = False

    @property
    def total(self) -> float:
        return sum(item.amount for item in self.items) + sum(amount for _, amount in self.charges)


def orders_of(figures: Figures) -> list[Order]:
    """One for each winner. Where the stock is known, it is for what to order today, if anything."""
    problem, labels, orders = figures.problem, figures.labels, []
    for count, won in enumerate(sorted(order_lines(figures), key=lambda won: won.vendor), 1):
        today = [line for line in won.lines if line.today > 0]
        is_award = figures.voice.yearly and not today
        if today:
            listed = [_item(figures, line, line.today, is_award) for line in today]
            charges, own = _of_today(figures, won, today)
        else:
            listed = [_item(figures, line, line.quantity, is_award) for line in won.lines]
            charges, own = won.charges, [c for c in won.own_costs if c[0] != "Fixed cost"]
        start = labels.order_number or f"{'AW' if is_award else 'PO'}-{figures.order_date:%Y%m%d}"
        orders.append(
            Order(
                Purpose.AWARD if is_award else Purpose.ORDER,
                f"{start}{'-' * start[-1].isalnum()}{count:02}",
                problem.vendors.names[won.vendor],
                labels.addresses[won.vendor] if labels.addresses else "",
                listed,
                charges,
                own,
                is_part=bool(today),
            )
        )
    return orders


def knows_stock(figures: Figures) -> bool:
    """Whether the plan says what to order today."""
    return bool(np.isfinite(order_today(figures)).any())


def _item(figures: Figures, line: Line, quantity: float, is_award: bool) -> Item:
    problem, awards, labels = figures.problem, figures.awards, figures.labels
    quotes, row, units = problem.quotes, awards.quote[line.award], awards.part_units[line.award]
    own, vendor = quotes.currency[row], awards.vendor[line.award]
    currency = problem.vendors.currency[vendor] if own == NO_CURRENCY else own
    rate = 1.0 if currency == NO_CURRENCY else problem.currencies.rate[currency]
    per = 1.0 if line.quote == NO_ROW else quotes.price_per[line.quote]
    listed, number = awards.terms.list_price[line.award] / units, awards.package[line.award]
    need_by = labels.need_by[line.material] if labels.need_by and line.last_order_day else None
    usual = awards.order_quantity[line.award] * units if is_award else math.nan
    cycle = awards.terms.review_days[line.award]
    return Item(
        material=problem.materials.names[line.part],
        description=_text(labels.sent_descriptions, line.part),
        vendor_part=_text(labels.vendor_parts, line.quote),
        quantity=quantity,
        unit=_text(labels.sent_units, line.part),
        pack_size=line.pack_size,
        price=listed * per / rate,
        per=per,
        discount=round(1 - line.net_price / listed, 12) if listed else 0.0,
        currency=labels.currency if currency == NO_CURRENCY else problem.currencies.names[currency],
        rate=rate,
        amount=line.amount * (quantity / line.quantity),
        due=None if is_award else max(filter(None, (need_by, line.arrival)), default=None),
        package=None if number == NO_PACKAGE else problem.packages[number],
        each_order=usual if usual < _FEW_UNITS or math.isnan(usual) else float(round(usual)),
        how_often=every(cycle).capitalize() if cycle and is_award else "",
    )


def _text(texts: tuple[str, ...], row: int) -> str:
    return texts[row] if texts and row != NO_ROW else ""


def _of_today(
    figures: Figures, won: VendorOrder, lines: list[Line]
) -> tuple[list[Charge], list[Charge]]:
    """The charges and the own costs of one order: one delivery, and its part of the year's rest."""
    problem, terms = figures.problem, figures.awards.terms
    awards = [line.award for line in lines]
    parts = np.array([line.today / line.quantity for line in lines])
    free_over = problem.vendors.free_delivery_over[won.vendor]
    is_free = terms.spend[awards] @ parts >= free_over * (1 - TOLERANCE)
    delivery = 0 if is_free else problem.term("delivery_charge")[figures.awards.quote[awards]].max()
    freight = (terms.unit_freight + terms.distance_freight)[awards] @ parts
    charges = ("Delivery", delivery), ("Freight", freight)
    own = ("Duty", terms.duty[awards] @ parts), ("Rejects", terms.rejects[awards] @ parts)
    return _due(charges), _due(own)


def _due(charges: tuple[Charge, ...]) -> list[Charge]:
    return [(label, float(amount)) for label, amount in charges if amount]
