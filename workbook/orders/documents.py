"""An order or a notice as the page that a vendor gets."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from workbook.orders.order import Item, Order, Purpose
from workbook.report.blocks import CENTS
from workbook.report.layout import PALE, TEXT, Page, Style
from workbook.report.tables import price_decimals, quantity_format, with_decimals
from workbook.stationery import DAY, LABEL, TITLE, Content, Strip, cell_style, paragraph, put, table

_PAGE_WIDTH, _WIDEST_UPRIGHT = 92, 112  # characters
_LONGEST_HEADING = 13  # characters on one line
_PRICE_DIGITS = 8
_CLOSING = {
    Purpose.ORDER: "Please confirm this order and its dates, and give its number on your invoice.",
    Purpose.AWARD: "Please confirm that you accept this award.",
}
_AWARDED = (
    "We are pleased to award you the supply of the following, on the terms of your quotation. The "
    "quantities and charges are those that we expect in a year. This notice is not an order."
)
_ORDERED = "Please supply the following, on the terms of your quotation."
_COVERED = "Lines without a price are covered by the price of their package."
_REGRET = (
    "Thank you for your interest in supplying us.",
    "We have compared the bids, and have no order for you.",
    "We hope that you will quote next time.",
)


@dataclass(frozen=True)
class Letterhead:
    """The buyer's name, address and currency, each of which may be blank, and the day."""

    buyer: str
    address: str
    currency: str
    day: date


def order_page(order: Order, head: Letterhead) -> Page:
    is_award = order.purpose is Purpose.AWARD
    strips = list(_strips(order.items, is_award))
    widths = [strip.width for strip in strips]
    widths[0] += max(0, _PAGE_WIDTH - sum(widths))
    page = Page(order.purpose.value, widths=widths, landscape=sum(widths) > _WIDEST_UPRIGHT)
    _open(page, head, f"{order.purpose} {order.number}", order.vendor, order.address)
    paragraph(page, len(page.rows) + 1, _AWARDED if is_award else _ORDERED)
    table(page, top := len(page.rows) + 1, strips)
    page.repeated_row = top + 1
    for label, amount, is_total in _sums(order, head.currency):
        row, look = len(page.rows), Style(align="right", bold=is_total, wrap=True)
        look = replace(look, fill=PALE) if is_total else look
        put(page, row, 0, label, look, len(widths) - 1)
        put(page, row, len(widths) - 1, amount, replace(look, number_format=CENTS, wrap=False))
    closing = [
        *[_COVERED] * (not all(item.is_priced for item in order.items)),
        *["Deliver to our address above."] * bool(head.address and not is_award),
        _CLOSING[order.purpose],
    ]
    paragraph(page, len(page.rows) + 1, "\n".join(closing))
    return page


def regret_page(vendor: str, address: str, head: Letterhead) -> Page:
    page = Page("Notice", widths=[_PAGE_WIDTH])
    _open(page, head, "Result of our request for bids", vendor, address)
    paragraph(page, len(page.rows) + 1, "\n".join(_REGRET))
    return page


def _open(page: Page, head: Letterhead, title: str, vendor: str, address: str) -> None:
    span = len(page.widths)
    put(page, 0, 0, title, replace(TITLE, ruled=True), span)
    page.heights[0] = 32
    put(page, 1, 0, head.day, replace(LABEL, number_format=DAY))
    parties = ("To", vendor, address), ("From", head.buyer, head.address)
    for label, name, place in parties:
        if name or place:
            put(page, len(page.rows) + 1, 0, label, replace(LABEL, size=9))
        for text, is_name in ((name, True), (place, False)):
            if text:
                put(page, len(page.rows), 0, text, Style(bold=is_name, wrap=True), span)


def _strips(items: Sequence[Item], is_award: bool) -> Iterator[Strip]:
    """The columns in which this order has something to say."""

    def priced(values: Sequence[Content]) -> list[Content]:
        return [v if item.is_priced else None for item, v in zip(items, values, strict=True)]

    def counts(values: Sequence[float]) -> tuple[list[Content], str]:
        shown = quantity_format(np.array(values), with_decimals(2))
        return [None if math.isnan(value) else value for value in values], shown

    currencies, year = [item.currency for item in items], " a year" * is_award
    is_mixed = len(set(currencies)) > 1
    money = f" ({currencies[0]})" if currencies[0] and not is_mixed else ""
    prices = [float(f"{item.price:.12g}") for item in items]
    shown = np.array([p for p, item in zip(prices, items, strict=True) if item.is_priced])
    decimals = int(price_decimals(shown, _PRICE_DIGITS).max(initial=2))
    columns: dict[str, tuple[Sequence[Content], str]] = {
        "Material": ([item.material for item in items], TEXT),
        "Description": ([item.description for item in items], TEXT),
        "Your part no.": ([item.vendor_part for item in items], TEXT),
        "Package": ([item.package.name if item.package else "" for item in items], TEXT),
        "Deliver by": ([item.due for item in items], DAY),
        "How often": ([item.how_often for item in items], TEXT),
        "Usual order": counts([item.each_order for item in items]),
        "Packs": counts([] if is_award else [item.quantity / item.pack_size for item in items]),
        "Pack size": counts([item.pack_size for item in items]),
        f"Quantity{year}": counts([item.quantity for item in items]),
        "Unit": ([item.unit for item in items], TEXT),
        f"Unit price{money}": (priced(prices), with_decimals(decimals)),
        "Price per": (priced([i.per if i.per != 1 else None for i in items]), "General"),
        "Discount": (priced([item.discount or None for item in items]), "0.0#%"),
        "Currency": (priced([each or "Ours" for each in currencies]) if is_mixed else [], TEXT),
    }
    for heading, (values, number_format) in columns.items():
        if any(value not in (None, "") for value in values):
            least = min(len(heading), _LONGEST_HEADING) + 3
            yield Strip(heading, values, replace(cell_style(number_format), ruled=True), least)
    amounts = priced([_billed(item) for item in items])
    yield Strip(f"Amount{money}", amounts, replace(cell_style(CENTS), ruled=True), 15)


def _billed(item: Item) -> float:
    return round(item.amount / item.rate, 2)


def _sums(order: Order, own: str) -> Iterator[tuple[str, float, bool]]:
    """The charges and the total, for each currency apart, as the buyer's rates are its own."""
    parts: dict[str, list[tuple[str, float]]] = {}
    for item in (item for item in order.items if item.is_priced):
        [(_, before)] = parts.get(item.currency, [("", 0.0)])
        parts[item.currency] = [("Goods", before + _billed(item))]
    packages = dict.fromkeys(item.package for item in order.items if not order.is_part)
    lumps = [(f"Package {p.name}", p.price) for p in packages if p and p.price is not None]
    if others := [*lumps, *order.charges]:
        parts.setdefault(own, []).extend((label, round(amount, 2)) for label, amount in others)
    year = " a year" * (order.purpose is Purpose.AWARD)
    for currency, amounts in parts.items():
        money = f" in {currency or 'our currency'}" if currency or len(parts) > 1 else ""
        if len(amounts) > 1 or amounts[0][0] != "Goods":
            yield from ((label, amount, False) for label, amount in amounts)
        yield f"Total{year}{money}", round(sum(amount for _, amount in amounts), 2), True
