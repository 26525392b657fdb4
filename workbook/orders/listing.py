"""orders.csv: every line of the orders, for the buyer's ERP to import."""

import math
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from workbook.orders.order import Order
from workbook.sending import csv_file

HEADINGS = (
    "Order", "Date", "Vendor", "Kind", "Material", "Description", "Vendor part", "Quantity", "Unit",
    "Pack size", "Unit price", "Currency", "Amount", "Deliver by", "Package",
)  # fmt: skip
_DIGITS = 12


def orders_csv(orders: Sequence[Order], day: date, currency: str) -> bytes:
    """A Unit price is net, for one unit, in its Currency. An Amount is in our `currency`."""
    rows = (
        {"Order": order.number, "Date": day, "Vendor": order.vendor} | row
        for order in orders
        for row in _rows(order, currency)
    )
    return csv_file([HEADINGS, *([_written(row.get(name)) for name in HEADINGS] for row in rows)])


def _rows(order: Order, currency: str) -> Iterator[dict[str, object]]:
    for item in order.items:
        yield {
            "Kind": "Goods",
            "Material": item.material,
            "Description": item.description,
            "Vendor part": item.vendor_part,
            "Quantity": item.quantity,
            "Unit": item.unit,
            "Pack size": item.pack_size,
            "Unit price": item.amount / item.quantity / (item.rate if item.is_priced else 1),
            "Currency": item.currency if item.is_priced else currency,
            "Amount": item.amount,
            "Deliver by": item.due,
            "Package": item.package.name if item.package else "",
        }
    for kind, charges in (("Charge", order.charges), ("Own cost", order.own_costs)):
        for label, amount in charges:
            yield {
                "Kind": kind,
                "Material": label,
                "Quantity": 1,
                "Unit price": amount,
                "Currency": currency,
                "Amount": amount,
            }


def _written(value: object) -> object:
    """A figure without an exponent, and without the noise of its last digits."""
    if not isinstance(value, float):
        return value
    return None if math.isnan(value) else _Figure(f"{value:.{_DIGITS}g}")


class _Figure(Decimal):
    def __str__(self) -> str:
        return format(self, "f")
