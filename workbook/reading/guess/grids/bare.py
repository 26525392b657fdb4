"""A grid headed by the vendors' names: `Acme`, or `Acme price` and `Acme MOQ`."""

import re
from collections import Counter
from dataclasses import replace

from workbook import schema
from workbook.cells import Value
from workbook.reading.fields import cell_at
from workbook.reading.guess.grids.shared import shared_columns
from workbook.reading.guess.header import Header
from workbook.reading.guess.labels import is_aside, is_estimate
from workbook.reading.layout import (
    EXTENSION,
    NAMING,
    NEEDS,
    PRICE,
    Layout,
    Offer,
    Source,
)
from workbook.reading.looks import is_figure, means_nothing
from workbook.reading.names import Names
from workbook.reading.text.dates import is_date
from workbook.reading.text.headings import Heading, Vocabulary, vocabulary
from workbook.reading.text.spelling import name_key, text_of
from workbook.schema import QUOTES, Table

_PRICE = QUOTES.column(PRICE)
_OWN = {c.attribute for c in QUOTES.columns[2:]} | {EXTENSION, "valid_until", "status", "unit"}
_CODE = re.compile(r"(?!20[1-9]\d$)\d{3,}")  # a vendor's number, which is no year
_GAPS = re.compile(r" ?[-–:,|_] ?| |(?=\()")


def find_bare(
    row: Header, table: Table, vendors: Names, labels: int | None = None
) -> Layout | None:
    """`labels` is the column of the materials' names, where that is known already."""
    known = row.sheet.vocabulary(table.known)
    owned = {m.at for m in row.sheet.marks if m.vendor or m.at in row.having(PRICE)}
    # In `Price (Acme)`, the words that were not understood are a name.
    plain = {
        at: h
        for at, h in row.headings.items()
        if at not in owned and not (h.unknown_words and h.column.attribute in _OWN)
    }
    row = replace(row, headings=plain)
    is_listed = any(cell is not None and vendors.find(cell) is not None for cell in row.cells)
    if labels is None and row.having(PRICE) and not is_listed:
        return None  # one price, and so a list that lacks its vendors
    # Figures left of the item's name or quantity are the item's own.
    starts = [*row.having(*NAMING, *NEEDS), *filter(row.holds_names, range(len(row.cells)))]
    start = min(starts, default=len(row.cells)) if labels is None else labels
    captions = _captions(row, known)
    offers, worded = _offers(row, start, captions, known, vendors)
    if labels is None and (is_listed or len(offers) < 2):  # unless the vendors come first
        offers, worded = _offers(row, -1, captions, known, vendors)
    offers = [found for offer in offers if (found := _priced(row, offer, vendors))]
    if len(worded) > 1 and not vendors.names:  # then a column without the word price is no bid
        offers = [offer for offer in offers if offer.name in worded or is_estimate(offer.name)]
    bidders = [offer for offer in offers if _is_bidder(offer.name, vendors)]
    if not bidders:
        return None
    used = {source.at for offer in offers for source in offer.columns.values()}
    shared, others = shared_columns(row, used, max(start + 1, bidders[0].cell[1]))
    shared.pop("vendor", None)
    if labels is not None and not ("material" in shared and shared["material"].heading.told):
        shared = {name: source for name, source in shared.items() if source.at != labels}
        shared["material"] = Source(labels, Heading(QUOTES.column("material")))
    if "material" not in shared:
        return None
    row = replace(row, taken=row.taken | {(row.row - 1, at) for at in captions})
    return Layout(row, table, shared, offers, others, bare=len(worded) < 2)


def _is_bidder(name: Value, vendors: Names) -> bool:
    if vendors.names:
        return vendors.find(name) is not None
    return not (is_aside(name) or is_estimate(name))


def _offers(
    row: Header, start: int, captions: dict[int, Heading], known: Vocabulary, vendors: Names
) -> tuple[list[Offer], set[Value]]:
    """The columns right of `start` by vendor, and the names that are headed with the word price."""
    repeats = Counter(heading.column.attribute for heading in row.headings.values())
    offers, by_name, worded = list[Offer](), dict[str, Offer](), set[Value]()
    for at, cell in enumerate(row.cells[start + 1 :], start + 1):
        if cell is None or row.sheet.passes_over(at):
            continue
        is_listed = vendors.find(cell) is not None
        if (heading := row.headings.get(at)) and not is_listed:
            attribute = heading.column.attribute
            if offers and attribute in _OWN and repeats[attribute] > 1:  # Acme, MOQ, Borg, MOQ
                offers[-1].columns.setdefault(attribute, Source(at, heading))
            continue
        name, heading = (cell, None) if is_listed else _split(cell, known, vendors)
        if not (heading or is_listed or _may_bid(row, at, vendors)):
            continue
        if heading and heading.column.attribute in (PRICE, EXTENSION):
            worded.add(name)
        heading = heading or captions.get(at) or Heading(_PRICE)
        offer = by_name.get(key := name_key(text_of(name)))
        if offer is None or heading.column.attribute in offer.columns:
            offer = by_name[key] = Offer(name, (row.row, at), {})
            offers.append(offer)
        offer.columns[heading.column.attribute] = Source(at, heading)
    return offers, worded


def _may_bid(row: Header, at: int, vendors: Names) -> bool:
    """Whether a heading that is not known could be a vendor's name."""
    cell = row.cells[at]
    if vendors.names:
        return any(map(is_figure, row.values(at))) or vendors.is_close(cell)
    if is_figure(cell):
        return bool(_CODE.fullmatch(text_of(cell))) and row.holds_prices(at)
    if not isinstance(cell, str) or is_date(cell) or means_nothing(cell, _PRICE):
        return False
    for table in (schema.VENDORS, schema.MATERIALS, schema.PRODUCTS):
        # A vendor may well be called Sigma, but hardly Holding cost.
        if (found := vocabulary(table.known).read(cell)) and (found.rank <= 1 or " " in cell):
            return False
    return row.holds_prices(at)


def _split(cell: Value, known: Vocabulary, vendors: Names) -> tuple[Value, Heading | None]:
    """The name and the heading in `Acme unit price`, `Price - Acme` or `Acme (EUR)`."""
    text = text_of(cell)[:200]
    cuts = [(text[: gap.start()], text[gap.end() :]) for gap in _GAPS.finditer(text)]
    cuts = [(name, rest) for name, rest in cuts if not re.match(r"\w\b", rest)]  # Vendor A
    # Quote A is one name, and so is Price 2.
    turned = [(right.strip("()"), left) for left, right in reversed(cuts) if len(right) > 2]
    for name, rest in sorted(cuts + turned, key=lambda option: vendors.find(option[0]) is None):
        heading = known.read(rest)
        if heading is None and (priced := known.read(f"{_PRICE.heading} {rest}")):
            heading = priced if priced.currency else None
        is_name = name and (vendors.find(name) is not None or not is_figure(name))
        if is_name and heading and heading.column.attribute in _OWN and not heading.unknown_words:
            return name, heading
    return cell, None


def _priced(row: Header, offer: Offer, vendors: Names) -> Offer | None:
    """Without a price beside it, `Speedy Freight` is a whole name and not Speedy's freight."""
    if offer.columns.keys() & {PRICE, EXTENSION}:
        return offer
    (at, _), *more = offer.columns.values()
    if more or vendors.names or not _may_bid(row, at, vendors):
        return None
    return replace(offer, name=row.cells[at], columns={PRICE: Source(at, Heading(_PRICE))})


def _captions(row: Header, known: Vocabulary) -> dict[int, Heading]:
    """What a heading above the names says of the columns from there on, as `Totals` does."""
    found, latest = {}, None
    for at in range(1, len(row.cells)) if row.row else ():
        if (above := cell_at(row.sheet, row.row - 1, at)) is not None:
            latest = known.read(above)
        if latest and latest.column.attribute in _OWN:
            found[at] = latest
    return found
