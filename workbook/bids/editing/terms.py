"""Writes what holds for a whole vendor: its terms on Vendors, its Rebates and its Packages."""

from collections.abc import Sequence
from itertools import zip_longest

from workbook.bids import form
from workbook.bids.book import Book
from workbook.bids.changes import differs, same_rows
from workbook.bids.editing.edits import CannotHold, Draft
from workbook.bids.editing.slots import ListSheet, Record, cell_of, cells_in
from workbook.bids.form import Bid, Terms
from workbook.reading.fields import Records
from workbook.schema import PACKAGES, QUOTES, REBATES, VENDORS, Table


def write_terms(draft: Draft, book: Book, bid: Bid) -> None:
    old, own = book.bids[bid.vendor], book.vendors.index(bid.vendor)
    given = Record(draft, cells_in(book.data.records["vendors"], own))
    for attribute in (column.attribute for column in form.VENDOR_COLUMNS):
        if differs(old.terms or {}, bid.terms or {}, attribute):
            for record in _holders(given, attribute, book, bid.vendor):
                record.put(attribute, (bid.terms or {}).get(attribute))
    if not same_rows(old.rebates or [], bid.rebates or []):
        _write_rows(draft, book, bid.vendor, REBATES, bid.rebates or [])
    if not same_rows(old.packages or [], bid.packages or []):
        under_grid = book.data.records.get("package_rows", {})
        for index in _owned(under_grid, book, bid.vendor):
            Record(draft, cells_in(under_grid, index)).put("discount", None)
        _write_rows(draft, book, bid.vendor, PACKAGES, bid.packages or [])


def _holders(given: Record, attribute: str, book: Book, vendor: str) -> list[Record]:
    """Where a term stands now, as in a grid's Delivery row or on each row of a list of bids."""
    cell, draft, names = given.cell(attribute), given.draft, book.data.names[VENDORS.name]
    if cell is None:
        return [_on_vendors(draft, book, vendor)]
    if cell[0] not in book.data.picked or not book.list_on(cell[0]):
        return [given]
    quotes = ListSheet(draft, book, QUOTES, cell[0])
    rows = map(quotes.record, quotes.rows)
    own = (row for row in rows if names.find(row.get("vendor")) == names.find(vendor))
    return [given, *(row for row in own if row.get(attribute) is not None)]


def _on_vendors(draft: Draft, book: Book, vendor: str) -> Record:
    """A lone table gets a Vendors sheet beside it."""
    own, is_derived = book.vendors.index(vendor), book.data.names[VENDORS.name].derived
    sheet = ListSheet(draft, book, VENDORS, VENDORS.name * is_derived)
    if is_derived:
        for name in () if sheet.rows else book.vendors:
            sheet.new().put("names", name)
        return sheet.record(sheet.top + 1 + own)
    if cell := cell_of(book.data.cell("vendors", "names", own)):
        return sheet.record(cell[1])
    raise CannotHold(f"{sheet.name} does not list {vendor}")


def _write_rows(draft: Draft, book: Book, vendor: str, table: Table, new: Sequence[Terms]) -> None:
    """Over the vendor's earlier rows of `table`. Those that are left over become blank."""
    listed = book.data.records.get(table.attribute, {})
    cells = [cell_of(listed["vendor"].place(index)) for index in _owned(listed, book, vendor)]
    if not (cells or new):
        return
    sheet = ListSheet(draft, book, table)
    for cell, terms in zip_longest(cells, new):
        record = sheet.record(cell[1]) if cell else sheet.new()
        for column in table.columns:
            record.put(
                column.attribute, terms and (terms | {"vendor": vendor}).get(column.attribute)
            )


def _owned(records: Records, book: Book, vendor: str) -> list[int]:
    """The vendor's records. One that names none continues the one above."""
    names, found, named = book.data.names[VENDORS.name], [], None
    for index, cell in enumerate(records["vendor"].values if records else ()):
        named = cell if cell is not None else named
        found += [index] * (names.find(named) == names.find(vendor))
    return found
