"""A bid sheet as a vendor sees it: a new workbook, made from that vendor's `Bid` alone."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from workbook.bids import form
from workbook.bids.form import Bid, Need, Terms
from workbook.report.layout import BAR, NAVY, TEXT, Area, Check, Page, Style
from workbook.saving.new import new_workbook
from workbook.schema import Column, Kind
from workbook.stationery import DAY, HEADING, LABEL, TITLE, Strip, cell_style, paragraph, put, table

_TO_FILL, _LAPSED = "FFFBE6", "C00000"
_SPARE_ROWS, _SPARE_PACKAGE_ROWS = 3, 12
_CHECKED_ROWS = 2000  # below a table, for the rows that a vendor adds
_HEADING_ROW = 6
_WIDTHS = {"notes": 30, "material": 18, "package": 18, "package_price": 15}
_YEAR_2000 = "36526"  # as Excel counts days


def bid_sheet(
    bid: Bid, needs: Sequence[Need], yearly: bool, currency: str, ranks: Mapping[str, int]
) -> bytes:
    """`currency` is the buyer's own, if the workbook shows it. `ranks` go by material."""
    pages = _prices(bid, needs, yearly, ranks), _terms(bid), _packages(bid)
    for page in pages if currency else ():
        put(page, 2, 3, f"{form.OUR_CURRENCY} {currency}", Style())
    return new_workbook(pages)


def _prices(bid: Bid, needs: Sequence[Need], yearly: bool, ranks: Mapping[str, int]) -> Page:
    rows = [
        {**vars(need), "need": need.quantity, "rank": ranks.get(need.material), **terms}
        for need in needs
        for terms in bid.quotes.get(need.material) or [{}]
    ]
    for row in (row for row in rows if row.get("pack_size", 1) != 1):
        row.setdefault("price_per", 1.0)  # Beside a pack, a blank would leave it in doubt.
    used = {name for row in rows for name, value in row.items() if value not in ("", None)}
    need = replace(form.NEED, heading="Need a year" if yearly else "Need")
    given = [
        c
        for c in (form.DESCRIPTION, form.UNIT, need, form.RANK)
        if c.attribute in used or c is need
    ]
    asked = [*form.ASKED, *(c for c in form.ALSO_READ if c.attribute in used), form.NOTES]
    columns = [form.MATERIAL, *given, *asked]
    strips = [_strip(c, rows + [{}] * _SPARE_ROWS, c in asked) for c in columns]
    how = (*form.PRICES_HOW, *[form.RANK_HOW] * ("rank" in used))
    page = _page(form.PRICES_SHEET, form.PRICES_TITLE, how, bid, [s.width for s in strips])
    _table(page, _HEADING_ROW, columns, strips)
    spare = Area(len(page.rows) - _SPARE_ROWS, 0, _SPARE_ROWS)
    page.styles.append((spare, replace(strips[0].style, fill=_TO_FILL)))
    page.filter = Area(_HEADING_ROW, 0, len(page.rows) - _HEADING_ROW, len(columns))
    page.frozen_rows, page.frozen_columns = _HEADING_ROW + 1, 1
    page.heights[_HEADING_ROW] = 32
    return page


def _terms(bid: Bid) -> Page:
    page = _page(form.TERMS_SHEET, form.TERMS_TITLE, [form.TERMS_HOW], bid, [22, 14, 14, 52])
    for row, column in enumerate(form.VENDOR_COLUMNS, 5):
        strip = _strip(column, [bid.terms or {}], True)
        put(page, row, 0, column.heading, replace(HEADING, fill=BAR, boxed=True, indent=1))
        put(page, row, 1, strip.values[0], strip.style)
        put(page, row, 2, form.HELP[column.attribute], replace(LABEL, indent=1))
        page.checks.append(_check(column, Area(row, 1)))
    paragraph(page, top := len(page.rows) + 1, form.REBATES_HOW)
    rows = [*(bid.rebates or ()), *[Terms()] * _SPARE_ROWS]
    _table(page, top + 1, form.REBATE_COLUMNS, [_strip(c, rows, True) for c in form.REBATE_COLUMNS])
    return page


def _packages(bid: Bid) -> Page:
    rows = [*(bid.packages or ()), *[Terms()] * _SPARE_PACKAGE_ROWS]
    strips = [_strip(column, rows, True) for column in form.PACKAGE_COLUMNS]
    widths = [*(strip.width for strip in strips), 40]
    page = _page(form.PACKAGES_SHEET, form.PACKAGES_TITLE, form.PACKAGES_HOW, bid, widths)
    _table(page, _HEADING_ROW, form.PACKAGE_COLUMNS, strips)
    return page


def _page(name: str, title: str, how: Sequence[str], bid: Bid, widths: list[float]) -> Page:
    page = Page(name, widths=widths, landscape=True)
    put(page, 0, 0, title, TITLE)
    facts = ((form.VENDOR_LABEL, bid.vendor), (form.REFERENCE_LABEL, form.reference(bid.vendor)))
    for row, (label, value) in enumerate(facts, 1):
        put(page, row, 0, label, LABEL)
        put(page, row, 1, value, Style(bold=row == 1))
    for row, text in enumerate(how, 3):
        paragraph(page, row, text)
    return page


def _strip(column: Column, rows: Sequence[Terms], is_asked: bool) -> Strip:
    values = [row.get(column.attribute) for row in rows]
    style = replace(cell_style(_number_format(column, values)), boxed=True)
    style = replace(style, fill=_TO_FILL) if is_asked else style
    width, fill = _WIDTHS.get(column.attribute, Strip.least), NAVY if column.required else BAR
    return Strip(column.heading, values, style, width, fill)


def _table(page: Page, top: int, columns: Sequence[Column], strips: Sequence[Strip]) -> None:
    table(page, top, strips)
    for at, (column, strip) in enumerate(zip(columns, strips, strict=True)):
        if column.attribute in form.HELP:
            page.checks.append(_check(column, Area(top + 1, at, len(strip.values) + _CHECKED_ROWS)))
        for row, value in enumerate(strip.values, top + 1):
            if isinstance(value, date) and value < date.today():
                page.styles.append((Area(row, at), replace(strip.style, bold=True, color=_LAPSED)))


def _check(column: Column, area: Area) -> Check:
    """A currency gets no list, which would tell what rivals quote in."""
    least, choices = f"{column.least:g}", ",".join(column.choices)
    number = "decimal", (least,), "Type a number of 0 or more."
    kind, formulas, error = {
        Kind.AMOUNT: number,
        Kind.PER: number,
        Kind.FRACTION: ("decimal", (least, "1"), "Type a percentage from 0% to 100%."),
        Kind.DATE: ("date", (_YEAR_2000,), "Type a date."),
        Kind.CHOICE: ("list", (f'"{choices}"',), "Choose one from the list."),
    }.get(column.kind, ("none", (), ""))
    strict = column.attribute != "unit_price"  # which may be "no bid"
    return Check(area, kind, formulas, column.heading, form.HELP[column.attribute], error, strict)


def _number_format(column: Column, values: Sequence[Any]) -> str:
    if column.attribute == "need":
        return "#,##0" if all(v is None or v == round(v) for v in values) else "#,##0.00#"
    if column is not form.RANK and column.kind in (Kind.TEXT, Kind.REFERENCE, Kind.CHOICE):
        return TEXT
    plain = "#,##0.00####" if column.money else "General"
    return {Kind.DATE: DAY, Kind.FRACTION: "0.0#%"}.get(column.kind, plain)
