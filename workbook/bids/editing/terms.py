"""Writes what holds for a whole vendor: its terms on Vendors, its Rebates and its Packages."""

from itertools import zip_longest

from workbook.bids import form
from workbook.bids.book import Book
from workbook.bids.changes import differs, paired, same_rows
from workbook.bids.editing.edits import CannotHold, Draft
from workbook.bids.editing.lists import ListSheet, header_of, scaled
from workbook.bids.editing.slots import cell_of
from workbook.bids.form import Bid
from workbook.schema import PACKAGES, QUOTES, REBATES, VENDORS


def write_terms(draft: Draft, book: Book, bid: Bid) -> None:
    """Into the cell that gives a term now, which may be in a grid's Delivery row."""
    old, new = book.bids[bid.vendor].terms or {}, bid.terms or {}
    own = book.vendors.index(bid.vendor)
    for attribute in (column.attribute for column in form.VENDOR_COLUMNS):
        if not differs(old, new, attribute):
            continue
        field = book.data.records["vendors"].get(attribute)
        name, cell = (field.place(own)[0], cell_of(field.place(own))) if field else (None, None)
        if field and name and cell:
            value = scaled(new.get(attribute), field.heading_at(own))
            for row in _repeats(draft, book, bid.vendor, name, cell.top, cell.left):
                draft.put(name, row, cell.left, value)
        else:
            sheet, row = _vendor_row(draft, book, bid.vendor)
            sheet.put(row, attribute, new.get(attribute))


def _repeats(draft: Draft, book: Book, vendor: str, name: str, top: int, left: int) -> set[int]:
    """A list of bids may say a vendor's term again on each of its rows."""
    sheet = draft.find(name)
    if name not in book.data.picked or sheet is None or not header_of(sheet, QUOTES):
        return {top}
    quotes, names = ListSheet(draft, name, QUOTES), book.data.names[VENDORS.name]
    if left == quotes.columns["unit_price"]:  # It is a row of its own, such as Delivery.
        return {top}
    rows = range(quotes.top + 1, quotes.bottom + 1)
    own = (row for row in rows if names.find(quotes.get(row, "vendor")) == names.find(vendor))
    return {top, *(row for row in own if draft.get(name, row, left) is not None)}


def _vendor_row(draft: Draft, book: Book, vendor: str) -> tuple[ListSheet, int]:
    """A lone table gets a Vendors sheet beside it."""
    data, derived = book.data, book.data.names[VENDORS.name].derived
    sheet = ListSheet(draft, VENDORS.name if derived else data.sheet_names["vendors"], VENDORS)
    own = book.vendors.index(vendor)
    if not derived:
        if cell := cell_of(data.cell("vendors", "names", own)):
            return sheet, cell.top
        raise CannotHold(f"{sheet.name} does not list {vendor}")
    if sheet.bottom == sheet.top:
        for name in book.vendors:
            sheet.put(sheet.new_row(), "names", name)
    return sheet, sheet.top + 1 + own


def write_rebates(draft: Draft, book: Book, bid: Bid) -> None:
    """A tier that is withdrawn leaves its row blank."""
    old, new = book.bids[bid.vendor].rebates or [], bid.rebates or []
    pairs = paired(old, new)
    if all(a is not None and b is not None and old[a] == new[b] for a, b in pairs):
        return
    sheet = ListSheet(draft, book.data.sheet_names.get("rebates") or REBATES.name, REBATES)
    rows = book.rebate_rows(bid.vendor)
    for before, after in pairs:
        cell = (
            None if before is None else cell_of(book.data.cell("rebates", "rebate", rows[before]))
        )
        row, terms = cell.top if cell else sheet.new_row(), {} if after is None else new[after]
        if not terms or sheet.get(row, "vendor") is None:
            sheet.put(row, "vendor", bid.vendor if terms else None)
        for attribute in (column.attribute for column in form.REBATE_COLUMNS):
            if before is None or differs(old[before], terms, attribute):
                sheet.put(row, attribute, terms.get(attribute))


def write_packages(draft: Draft, book: Book, bid: Bid) -> None:
    """If any has changed, all the vendor's are written anew, over its earlier rows."""
    new, names = bid.packages or [], book.data.names[VENDORS.name]
    if same_rows(book.bids[bid.vendor].packages or [], new):
        return
    own = names.find(bid.vendor)
    under_grid = book.data.records.get("package_rows", {})
    for at, vendor in enumerate(under_grid["vendor"].values if under_grid else ()):
        name, cell = (place := under_grid["discount"].place(at))[0], cell_of(place)
        if name and cell and names.find(vendor) == own:
            draft.put(name, cell.top, cell.left, None)
    listed, rows, vendor = book.data.records.get("packages", {}), [], None
    for at, given in enumerate(listed["vendor"].values if listed else ()):
        vendor = given or vendor  # A blank continues the package above.
        if names.find(vendor) == own and (cell := cell_of(listed["vendor"].place(at))):
            rows.append(cell.top)
    if rows or new:
        sheet = ListSheet(draft, PACKAGES.name, PACKAGES)
        for row, terms in zip_longest(rows, new):
            row, terms = row or sheet.new_row(), terms | {"vendor": bid.vendor} if terms else {}
            for column in PACKAGES.columns:
                sheet.put(row, column.attribute, terms.get(column.attribute))
