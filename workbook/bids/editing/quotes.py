"""Turns a vendor's quotes in the workbook into those of its new bid, cell by cell.

No row is moved or deleted, so the buyer's notes and formulas stay beside what they are about.
"""

import math

from workbook.bids import form
from workbook.bids.book import Book
from workbook.bids.changes import differs, paired
from workbook.bids.editing.edits import Draft
from workbook.bids.editing.slots import Cell, Places, Record
from workbook.bids.editing.terms import write_terms
from workbook.bids.form import Bid, Terms
from workbook.cells import Money
from workbook.reading.text.currencies import find_currency

_ATTRIBUTES = [column.attribute for column in form.QUOTE_COLUMNS + form.BUYERS_COLUMNS]


def write_in_place(draft: Draft, book: Book, bid: Bid) -> Draft:
    """A copy of `draft` with the bid where the vendor's quotes stand now. Raises `CannotHold`."""
    write_terms(draft := draft.copy(), book, bid)
    rows, places = book.rows[bid.vendor], Places(draft, book, bid.vendor)
    for material in dict.fromkeys([*rows, *bid.quotes]):
        indices, new = rows.get(material, []), bid.quotes.get(material, [])
        old, need = [book.quotes[index] for index in indices], book.needs[material].quantity
        for before, after in paired(old, new):
            if before is None:
                record = places.new(material, book.is_apart(bid.vendor))
                _fill(record, None, new[after or 0], need)
            elif after is None:
                _withdraw(places.existing(indices[before]), old[before], need)
            elif old[before] != new[after]:
                _fill(places.existing(indices[before]), old[before], new[after], need)
    for cell, materials in places.totals():
        was, now = (
            sum(_total(each.quotes.get(m, [{}])[0], book.needs[m].quantity) for m in materials)
            for each in (book.bids[bid.vendor], bid)
        )
        if was != now:
            _follow(draft, cell, was, now)
    return draft


def write_apart(draft: Draft, book: Book, bid: Bid) -> Draft:
    """On Returned bids, whose rows replace all the vendor's others, which stay as they are."""
    write_terms(draft := draft.copy(), book, bid)
    places = Places(draft, book, bid.vendor)
    for material, rows in bid.quotes.items():
        for terms in rows:
            _fill(places.new(material, is_apart=True), None, terms, None)
    if not bid.quotes:
        places.new(book.materials[0], is_apart=True).put("unit_price", form.NO_BID)
    return draft


def _withdraw(record: Record, old: Terms, need: float | None) -> None:
    """A grid takes a blank for no bid, and words would turn a formula beside them into an error."""
    total = record.cell("extension")
    is_blank = record.sheet is None or (total and record.draft.is_fixed(*total))
    record.put("unit_price", None if is_blank else form.NO_BID)
    _extend(record, old, None, need)


def _fill(record: Record, old: Terms | None, new: Terms, need: float | None) -> None:
    """`old` is None for a record that holds no quote, but may hold what is left of one."""
    changed = [name for name in _ATTRIBUTES if old is None or differs(old, new, name)]
    if "pack_size" in changed and "price_per" not in changed:
        changed.append("price_per")  # Beside a pack, a 1 says more than a blank.
    price, shown = new["unit_price"], record.get("unit_price")
    sign = find_currency(shown) if isinstance(shown, str) else getattr(shown, "currency", "")
    if old is not None and sign and "currency" not in changed and not isinstance(price, Money):
        price = Money(price, sign)  # The sign may be all that says which currency it is.
    for attribute in changed:
        record.put(attribute, price if attribute == "unit_price" else new.get(attribute))
    if {"unit_price", "price_per"} & set(changed):
        _extend(record, old, new, need)


def _total(terms: Terms | None, need: float | None) -> float:
    terms = terms or {}
    return float(need or 0) * terms.get("unit_price", 0) / terms.get("price_per", 1)


def _extend(record: Record, old: Terms | None, new: Terms | None, need: float | None) -> None:
    """Keep price × quantity true where the buyer shows it, or it would pass for a bidder's slip."""
    if need and (cell := record.cell("extension")):
        if record.draft.is_fixed(*cell):
            _follow(record.draft, cell, _total(old, need), _total(new, need))
        else:
            _put_amount(record.draft, cell, _total(new, need) if new else None)


def _follow(draft: Draft, cell: Cell, was: float, now: float) -> None:
    """If a cell shows the sum that `was`, typed or by a formula, give it the new one."""
    shown = draft.get(*cell) or 0.0
    if isinstance(shown, float) and math.isclose(shown, was, rel_tol=1e-6, abs_tol=0.01):
        if draft.is_fixed(*cell):
            draft.foresee(*cell, now)
        elif was:
            _put_amount(draft, cell, now)


def _put_amount(draft: Draft, cell: Cell, amount: float | None) -> None:
    sign = getattr(draft.get(*cell), "currency", "")
    rounded = amount and round(amount, 2)
    draft.put(*cell, Money(rounded, sign) if rounded and sign else rounded)
