"""The table of a returned file, in any order of rows and columns, under a sheet of any name."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from workbook.bids import form
from workbook.bids.book import Book, terms_of
from workbook.bids.form import Bid, Terms
from workbook.bids.returns.sender import remark, report_remarks
from workbook.cells import Money, Sheet
from workbook.reading.data import Data
from workbook.reading.fields import Records, select
from workbook.reading.guess.header import Header, find_header
from workbook.reading.listing import meanings, read_list
from workbook.reading.log import Log
from workbook.reading.money import read_price_signs
from workbook.reading.quotes.breaks import part_ranges, read_breaks, spread_tiers
from workbook.reading.quotes.packs import read_packs
from workbook.reading.text.currencies import find_currency
from workbook.reading.text.spelling import name_key, quoted, text_of
from workbook.reading.text.totals import mentions_total
from workbook.reading.values import means_nothing, unusable
from workbook.schema import MATERIALS, QUOTES, Table

_GIVEN = (form.DESCRIPTION, form.UNIT, form.NEED, form.RANK, form.NOTES)
_TABLE = Table("A bid sheet", "quotes", "", (form.MATERIAL, *form.QUOTE_COLUMNS), extras=_GIVEN)
_PRICE = QUOTES.column("unit_price")


def find_prices(sheets: Sequence[Sheet], log: Log) -> Header | None:
    headers = (find_header(sheet, _TABLE) for sheet in sheets)
    found = [header for header in headers if header and not header.missing(_TABLE)]
    if len(found) == 1:
        return found[0]
    if found:
        first, second = (header.sheet.name for header in found[:2])
        log.error(
            (second, None), f"{quoted(first)} and {quoted(second)} both hold prices. Keep one."
        )
    else:
        message = "This is no bid sheet: no row of headings has Material and Unit price."
        log.error((None, None), f"{message} Ask the vendor to fill in the sheet that you sent.")
    return None


def read_prices(bid: Bid, header: Header, data: Data, book: Book, log: Log) -> bool:
    """Fill in `bid.quotes`. False if the vendor has neither priced a line nor declined one."""
    sheet, top = header.sheet, header.first_row
    report_remarks(sheet, range(top), log)
    below = replace(sheet, rows=[*[()] * top, *sheet.rows[top:]])  # The rest is ours, or reported.
    records = read_list(replace(header, sheet=below), _TABLE, log).records
    materials = _materials(records, book, log)
    _report_notes(records, materials, book, log)
    _compare_needs(records, materials, book, log)
    listed = {book.materials[row] for row in materials if row is not None}
    for material in (name for name in book.bids[bid.vendor].quotes if name not in listed):
        message = f"{quoted(material)} has no row, so its earlier price is withdrawn."
        log.warn_alike("rows that are missing", (sheet.name, None), message)
    prices = records["unit_price"].values
    known = [at for at, row in enumerate(materials) if row is not None and prices[at] is not None]
    priced = [at for at in known if not means_nothing(prices[at], _PRICE)]
    asked = {name: field for name, field in records.items() if field.column not in _GIVEN}
    owners = [row for at in priced if (row := materials[at]) is not None]
    if priced:
        rows = _read_figures(select(asked, priced), owners, data, log)
        for at, (row, terms) in enumerate(
            zip(data.column("quotes", "material"), rows, strict=True)
        ):
            bid.quotes.setdefault(book.materials[row], []).append(terms)
            _check(terms, at, data, log)
    return bool(known)


def _materials(records: Records, book: Book, log: Log) -> list[int | None]:
    """The material of each row; None for a row that is left out."""
    field, prices, names = (
        records["material"],
        records["unit_price"],
        book.data.names[MATERIALS.name],
    )
    starts = records["min_order"].values if "min_order" in records else [None] * len(field.values)
    rows: list[int | None] = []
    for at, (name, price) in enumerate(zip(field.values, prices.values, strict=True)):
        row, where = None if unusable(name) else names.find(name), field.place(at)
        if row is not None or any(map(mentions_total, field.sheet.rows[field.rows[at]])):
            pass
        elif means_nothing(price, _PRICE):
            if name is not None:
                log.warn(where, f"{remark(name)} It is no material, and is not applied.")
        elif name is None and starts[at] is not None and rows and rows[-1] is not None:
            row = rows[-1]
            above = quoted(book.materials[row])
            log.warn(where, f"Material is blank, so this is read as a price break of {above}.")
        elif name is None:
            log.warn(where, f"The price {quoted(price)} has no Material, and is left out.")
        else:
            message = f"{quoted(name)} was not asked for, so its price {quoted(price)} is left out."
            log.warn(where, f"{message}{names.guess(name)}")
        rows.append(row)
    return rows


def _report_notes(records: Records, materials: list[int | None], book: Book, log: Log) -> None:
    notes = records.get("notes")
    for at, words in enumerate(notes.values if notes else ()):
        if notes and words is not None:
            row = materials[at]
            about = "" if row is None else f" to {quoted(book.materials[row])}"
            log.warn(notes.place(at), f"{remark(words)} It is not applied{about}.")


def _compare_needs(records: Records, materials: list[int | None], book: Book, log: Log) -> None:
    """A line that differs from the request was changed, sorted apart, or asked some time ago."""
    needs, prices = list(book.needs.values()), records["unit_price"].values
    for attribute, part in (("need", "quantity"), ("unit", "unit"), ("description", "description")):
        field = records.get(attribute)
        for at, value in enumerate(field.values if field else ()):
            row = materials[at]
            if field is None or None in (row, value, prices[at]):
                continue
            ours = getattr(needs[row or 0], part)
            if isinstance(value, float) and isinstance(ours, float):
                is_same = math.isclose(value, ours, rel_tol=1e-3)
            else:
                is_same = name_key(text_of(value)) == name_key(text_of(ours))
            if not is_same:
                found = f"{field.column.heading} is {quoted(value)} here, but {quoted(ours)}"
                message = f"{found} in the workbook, which counts. See that the price still fits."
                log.warn_alike("lines that differ from the request", field.place(at), message)


def _read_figures(records: Records, materials: list[int], data: Data, log: Log) -> list[Terms]:
    """The reader's own steps, so that a cell means here what it would on Quotes."""
    part_ranges(records)
    data.records["quotes"] = records
    data.tables["quotes"] = {"material": materials, "vendor": [0] * len(materials)}
    data.tables["quotes"] |= meanings(records, data, log)
    read_price_signs(data, log)
    read_packs(data, log)
    read_breaks(data, log)
    if "incremental" in records:
        spread_tiers("quotes", data.column("quotes", "material"), data, log)
    rows = terms_of(data, "quotes", form.QUOTE_COLUMNS)
    for terms, cell in zip(rows, data.records["quotes"]["unit_price"].values, strict=True):
        sign = find_currency(cell) if isinstance(cell, str) else getattr(cell, "currency", "")
        if sign and not log.converting and "unit_price" in terms:
            terms["unit_price"] = Money(terms["unit_price"], sign)  # for the reader to catch a mix
    return rows


def _check(terms: Terms, row: int, data: Data, log: Log) -> None:
    def cell(attribute: str) -> tuple[str | None, str | None]:
        records = data.records["quotes"]
        return records.get(attribute, records["unit_price"]).place(row)

    if terms.get("min_order", 0) > terms.get("max_order", math.inf):
        log.error(cell("min_order"), "Min order is above Max order. Correct one.")
    if terms.get("unit_price") == 0:
        message = f'Unit price is 0, so it is free. If there is no quote, type "{form.NO_BID}".'
        log.warn_alike("prices of 0", cell("unit_price"), message)
    last_day, dates = terms.get("valid_until"), data.records["quotes"].get("valid_until")
    if isinstance(last_day, date) and last_day < date.today():
        message = f"This price was valid until {last_day}, so a plan will leave it out."
        log.warn_alike("prices that have lapsed", cell("valid_until"), message)
    elif isinstance(last_day, str) and dates:
        if reason := unusable(dates.values[row]):
            log.error(cell("valid_until"), f"Valid until {reason}")
        else:
            message = (
                f"Valid until {quoted(last_day)} is not one clear date. Ask which day is meant."
            )
            log.warn_alike("such dates", cell("valid_until"), message)
