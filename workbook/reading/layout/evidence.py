"""What the cells show where the headings say nothing.

In a list, an item and a vendor together name one row. A need is the same on all of an item's
rows; a price is not, but it varies less for one item than for one vendor. In a grid, the bids are
the columns whose figures are of one size, or that have totals. Words in a heading only break ties.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence, Set
from dataclasses import replace
from itertools import pairwise, permutations

from workbook.cells import Value
from workbook.reading.fields import cell_at, place
from workbook.reading.layout import arithmetic
from workbook.reading.layout.arithmetic import Columns, Figures
from workbook.reading.layout.grid import Mark, Marked
from workbook.reading.layout.header import ROWS_SAMPLED, Header
from workbook.reading.layout.plan import EXTENSION, NEEDS, PRICE, Layout, Source
from workbook.reading.log import Log
from workbook.reading.looks import is_figure
from workbook.reading.text.currencies import find_currency
from workbook.reading.text.dates import is_date
from workbook.reading.text.headings import Heading
from workbook.reading.text.languages import english, translations
from workbook.reading.text.spelling import name_key, text_of, words
from workbook.reading.text.totals import mentions_total
from workbook.schema import MATERIALS, QUOTES

_ROWS = 5_000  # of a list, which may be sorted by vendor
_MOST_LABELS = 12  # columns that are tried in pairs
_WIDEST_SPREAD = 0.7  # of an item's prices: on average they are within a factor of 2 of the middle
_LEAST_RIVALLED = 0.3  # the share of rows whose item has another vendor
_BREAKS = ("min_order", "max_order", "price_break", "pack_size", "valid_until", "status")
_WHY = {
    "material": "Its cells name the things that are priced.",
    "vendor": "Each of its names comes once for an item.",
    PRICE: "Its figures differ from bid to bid, and are of one size for an item.",
    EXTENSION: "Its figures are a price × the quantity.",
    "quantity": "It has one figure for each item.",
}
TIMES_PRICE = "Its figures × a price give a total."

Labels = list[str]


def shown(attribute: str, title: Value, why: str = "") -> Heading:
    """The meaning that the cells show. A heading that is not understood may name a currency."""
    column, text = QUOTES.column(attribute), text_of(title)
    currency = find_currency(text) if column.money else ""
    return Heading(
        column, currency=currency, text=text, evidence=why or _WHY[attribute], sure=bool(why)
    )


def heading_row(sheet: Marked) -> int | None:
    """The last broad row above the data, whose rows are told by where most have their figures."""
    rows = sheet.filled[:ROWS_SAMPLED]
    cells = {r: {at: c for at, c in enumerate(sheet.rows[r]) if c is not None} for r in rows}
    counts = Counter(at for row in rows for at, cell in cells[row].items() if is_figure(cell))
    usual = {at for at, count in counts.items() if 2 * count >= max(counts.values())}
    width = max((len(cells[row]) for row in rows), default=0)
    broad = [row for row in rows if 2 * len(cells[row]) >= width]
    for above, row in zip([None, *broad], broad, strict=False):
        figures = {at for at, cell in cells[row].items() if is_figure(cell)}
        if 2 * len(figures & usual) > len(usual):
            return above
    return broad[0] if broad else None


def hints(header: Header, at: int, kind: str) -> bool:
    """Whether a heading has a word that goes with a kind of column, such as Price words."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text_of(header.cell(at)))[:100]
    others = (t for language in header.sheet.languages for t, _ in translations(text, language))
    return any(not english(f"{kind} words").isdisjoint(words(t)) for t in (text, *others))


def find_marks(header: Header) -> list[Mark]:
    """The meanings that would complete a header, as those of a list or else of a grid."""
    sheet = header.sheet
    rows = arithmetic.sample(sheet, sheet.filled_after(header.row, _ROWS), _ROWS)
    closed = {mark.at for mark in sheet.marks} | set(header.headings)
    figures = arithmetic.figure_columns(sheet, rows)
    width = max((len(sheet.rows[row]) for row in rows), default=0)
    labels = {
        at: _labels(sheet, rows, at)
        for at in range(min(width, len(header.cells) + _MOST_LABELS))
        if not sheet.passes_over(at)
        and (arithmetic.is_whole(figures[at]) if at in figures else _holds_words(header, at))
    }
    found = (
        {} if any(mark.vendor for mark in sheet.marks) else _list(header, labels, figures, closed)
    )
    found = found or _grid(header, labels, figures, closed)
    return [
        Mark(at, shown(attribute, header.cell(at)))
        for at, attribute in found.items()
        if at not in header.having(attribute)
    ]


def _holds_words(header: Header, at: int) -> bool:
    return header.holds_names(at) and not any(map(is_date, header.values(at)[:3]))


def _labels(sheet: Marked, rows: Sequence[int], at: int) -> Labels:
    """A column's cells as names. A blank repeats the one above."""
    labels = [""]
    for row in rows:
        labels.append(name_key(text_of(cell_at(sheet, row, at))) or labels[-1])
    return labels[1:]


def _groups(labels: Labels, figures: Figures) -> list[list[float]]:
    groups = defaultdict(list)
    for label, figure in zip(labels, figures, strict=True):
        if figure:
            groups[label].append(figure)
    return list(groups.values())


def _is_fixed_by(labels: Labels, figures: Figures) -> bool:
    return all(len(set(group)) == 1 for group in _groups(labels, figures))


def _list(
    header: Header, labels: dict[int, Labels], figures: Columns, closed: set[int]
) -> dict[int, str]:
    """The likeliest columns of items, vendors and prices; none unless items have rival prices."""

    def options(attribute: str, columns: Iterable[int], *weaker: str) -> list[int]:
        known = [at for at in header.having(attribute) if at in columns]
        is_told = any(header.headings[at].told for at in known)
        free = [at for at in columns if at not in closed or at in header.having(*weaker)]
        return known + free * (not known or (bool(weaker) and not is_told))

    worded = sorted(labels, key=lambda at: at in figures)[:_MOST_LABELS]
    items = options("material", worded, "description", "section", "line")
    vendors, prices = options("vendor", worded), options(PRICE, figures)
    best: tuple[float, dict[int, str]] = 0.0, {}
    for item, vendor in permutations(worded, 2):
        if item in items and vendor in vendors:
            for price in (at for at in prices if at not in (item, vendor)):
                merit = _merit(header, labels, figures, (item, vendor, price))
                if merit > best[0]:
                    best = merit, {item: "material", vendor: "vendor", price: PRICE}
    return best[1]


def _merit(
    header: Header, labels: dict[int, Labels], figures: Columns, columns: tuple[int, int, int]
) -> float:
    """Points for taking three columns as the item, the vendor and the price; 0 if they can't be."""
    item, vendor, price = columns
    items, vendors, prices = labels[item], labels[vendor], figures[price]
    pairs = set(zip(items, vendors, strict=True))
    bids = Counter(name for name, _ in pairs)
    rivalled = sum(count for count in bids.values() if count > 1) / len(pairs)
    is_known = item in header.having("material") and vendor in header.having("vendor")
    for_item, for_vendor = (arithmetic.spread(_groups(names, prices)) for names in (items, vendors))
    is_bid = rivalled >= _LEAST_RIVALLED and 0 < for_item < _WIDEST_SPREAD
    repeats = len(set(vendors)) < len(pairs) or hints(header, vendor, "Vendor")
    if not ((is_bid and (repeats or is_known)) or (is_known and hints(header, price, "Price"))):
        return 0.0
    others = [column for at, column in figures.items() if at not in columns]
    needs = [column for column in others if _is_fixed_by(items, column)]
    traded = sum(not english("Trade").isdisjoint(name.split()) for name in set(vendors))
    points = [
        (4 * len(pairs) / len(items), True),
        (2, for_item < for_vendor),
        (2, hints(header, price, "Price") and not hints(header, price, "Total")),
        (2, hints(header, vendor, "Vendor") or 2 * traded > len(set(vendors))),
        (2, hints(header, item, "Material") or item in header.having("material")),
        (1, any(not _is_fixed_by(vendors, need) for need in needs)),
        (1, item not in figures),
        (1, vendor not in figures),
        (1, not arithmetic.is_whole(prices)),
        (0.5, len(set(vendors)) <= len(bids)),
        (-2, _is_fixed_by(vendors, prices) and len(set(vendors)) < len(pairs)),
        (-3, arithmetic.counts_rows(prices) or hints(header, price, "Other")),
        (-4, any(arithmetic.is_total(prices[:50], p[:50], q[:50]) for p in others for q in needs)),
    ]
    return sum(worth for worth, holds in points if holds)


def _grid(
    header: Header, labels: dict[int, Labels], figures: Columns, closed: set[int]
) -> dict[int, str]:
    """The columns of items and of bids, where each item has a row of its own."""
    worded = [at for at in labels if at not in closed and at not in figures]
    items = header.having("material") or sorted(worded, key=lambda at: -len(set(labels[at])))
    if not items or any(mark.vendor for mark in header.sheet.marks):
        return dict.fromkeys(items[:1], "material")
    names = labels.get(items[0], [])
    free = {
        at: column[:ROWS_SAMPLED]
        for at, column in figures.items()
        if (at not in closed or at in header.having(PRICE, EXTENSION, *NEEDS))
        and not arithmetic.counts_rows(column)
    }
    counts = header.having(*NEEDS) or sorted(free, key=lambda at: not arithmetic.is_whole(free[at]))
    count, totals = arithmetic.find_totals(free, counts, free)
    if len(totals) > 1:
        found = dict.fromkeys(totals, PRICE) | dict.fromkeys(totals.values(), EXTENSION)
        return found | {items[0]: "material"} | ({} if count in closed else {count: "quantity"})
    bids = arithmetic.rivals(
        {at: free[at] for at in free if at not in closed or at in header.having(PRICE)}
    )
    rows = zip(*(free[at] for at in bids), strict=True)
    for_item = arithmetic.spread([f for f in row if f] for row in rows)
    for_vendor = arithmetic.spread([f for f in free[at] if f] for at in bids)
    if len(bids) < 2 or len(set(names)) < 3 or 2 * for_item > for_vendor or header.having("vendor"):
        return {}
    if any(hints(header, at, "Other") or header.cell(at) is None for at in bids):
        return {}
    return dict.fromkeys(bids, PRICE) | {items[0]: "material"}


def may_count(header: Header, at: int, figures: Figures) -> bool:
    """Whether a column could be one of quantities, for all that its heading and its cells show."""
    is_other = hints(header, at, "Other") or "per" in words(text_of(header.cell(at)))
    is_count = arithmetic.is_whole(figures) and not arithmetic.counts_rows(figures)
    return not is_other and (is_count or hints(header, at, "Quantity"))


def find_quantity(layout: Layout, rows: Sequence[int]) -> None:
    """Take as the need a column that turns prices into totals, or else one that looks like it."""
    header, sheet = layout.header, layout.sheet
    rows = arithmetic.sample(sheet, rows)
    figures = arithmetic.figure_columns(sheet, rows)
    used = {source.at for _, source in layout.sources()} | {mark.at for mark in sheet.marks}
    free = [at for at in figures if at not in used and at not in header.headings]
    prices = [s.at for _, s in layout.sources() if s.heading.column.attribute == PRICE]
    count, totals = arithmetic.find_totals(figures, free, prices)
    if count >= 0:
        layout.shared["quantity"] = Source(
            count, shown("quantity", header.cell(count), TIMES_PRICE)
        )
        for at in (at for at in totals.values() if at in free and layout.is_list):
            layout.shared[EXTENSION] = Source(
                at, shown(EXTENSION, header.cell(at), _WHY[EXTENSION])
            )
        return
    items = _labels(sheet, rows, layout.shared["material"].at)
    is_guessed = any(source.heading.evidence for _, source in layout.sources())
    is_read = not is_guessed and not any(mark.entry for mark in sheet.marks)
    fitting = [
        at for at in free if _is_fixed_by(items, figures[at]) and may_count(header, at, figures[at])
    ]
    likely = [at for at in fitting if hints(header, at, "Quantity")]
    likely = likely or ([] if is_read and not sheet.languages else fitting)
    for at in likely[:1]:
        layout.shared["quantity"] = Source(at, shown("quantity", header.cell(at)))


def find_name_part(layout: Layout, rows: Sequence[int]) -> None:
    """Where each vendor prices an item several times, a column such as Size may tell them apart."""
    sheet, header = layout.sheet, layout.header
    used = {source.at for _, source in layout.sources()} | {mark.at for mark in sheet.marks}
    free = [
        at
        for at in range(len(header.cells))
        if at not in used and (_holds_words(header, at) or hints(header, at, "Part"))
    ]
    if not free or "vendor" not in layout.shared or layout.has(*_BREAKS, "line", "section"):
        return
    rows = arithmetic.sample(sheet, rows, _ROWS)
    free = [at for at in free if all(cell_at(sheet, row, at) is not None for row in rows)]
    items, vendors = (_labels(sheet, rows, layout.shared[key].at) for key in ("material", "vendor"))
    pairs = len(set(zip(items, vendors, strict=True)))
    for at in free if pairs < len(rows) else ():
        parts = _labels(sheet, rows, at)
        names = len(set(zip(items, parts, strict=True)))
        is_key = len(set(zip(items, parts, vendors, strict=True))) == len(rows)
        # A vendor's own part number tells its rows apart too, but no rival shares it.
        if (
            is_key
            and names <= (1 - _LEAST_RIVALLED) * len(rows)
            and not hints(header, at, "Variant")
        ):
            why = "It tells apart the rows of one item and vendor, so it is part of the name."
            heading = replace(shown("material", header.cell(at)), evidence=why)
            layout.name_parts.append(Source(at, heading))
            return


def drop_bid_totals(layout: Layout, log: Log) -> None:
    """A list may repeat each vendor's whole bid on its rows, under a heading such as Total."""
    if {"vendor", PRICE, EXTENSION} <= layout.shared.keys() and not layout.shared[
        EXTENSION
    ].heading.told:
        sheet, at = layout.sheet, layout.shared[EXTENSION].at
        rows = arithmetic.sample(sheet, layout.rows, ROWS_SAMPLED)
        vendors, figures = (
            _labels(sheet, rows, layout.shared["vendor"].at),
            arithmetic.figure_columns(sheet, rows),
        )
        prices = figures.get(layout.shared[PRICE].at)
        if (
            at in figures
            and prices
            and _is_fixed_by(vendors, figures[at])
            and not _is_fixed_by(vendors, prices)
        ):
            del layout.shared[EXTENSION]
            layout.strays.add(at)
            log.note(
                place(sheet, layout.row, at), "This is each vendor's whole bid, and is not read."
            )


def find_captions(header: Header, lacking: str) -> list[int]:
    """The rows that name the vendor or the item of those below them, for want of such a column."""
    sheet, name = header.sheet, QUOTES.column(lacking).heading
    if told := [row for row, term in sheet.lines.items() if term == name]:
        return sorted(told)
    price, key = header.having(PRICE)[0], header.having("material", "vendor")[0]
    rows = [row for row in sheet.filled if sheet.rows[row] != sheet.rows[header.row]]
    priced = {row for row in rows if row > header.row and is_figure(cell_at(sheet, row, price))}
    known = Counter(cell_at(sheet, row, key) for row in priced)
    # A row that has a known name and no price is no bid, and no caption.
    rows = [
        r
        for r in rows
        if r in priced
        or not (cell_at(sheet, r, key) in known or any(map(mentions_total, sheet.rows[r])))
    ]
    found = [row for row, below in pairwise(rows) if row not in priced and below in priced]
    is_whole = len(found) > 1 and found[0] < min(priced)
    return found if is_whole and 2 * len(known) <= len(priced) else []


def find_needs(header: Header, items: Set[str]) -> list[Mark]:
    """On a sheet that may list the `items` of the bids, the columns of names and of quantities."""
    sheet, marks = header.sheet, []
    rows = arithmetic.sample(sheet, header.below, ROWS_SAMPLED)
    figures = arithmetic.figure_columns(sheet, rows)
    free = [
        at
        for at in range(len(header.cells))
        if at not in header.headings and not sheet.passes_over(at)
    ]
    named = [
        at
        for at in free
        if 2 * len(items & set(_labels(sheet, rows, at))) > min(len(items), len(rows))
    ]
    counted = [
        at for at in free if at in figures and at not in named and not hints(header, at, "Other")
    ]
    counted = [at for at in counted if hints(header, at, "Quantity")] or counted * (
        len(figures) == 1
    )
    for attribute, found, why in (
        ("names", named, "Its cells are the items of the bids."),
        ("annual_demand", counted, _WHY["quantity"]),
    ):
        if found and attribute not in header.columns:
            text = text_of(header.cell(found[0]))
            heading = Heading(
                MATERIALS.column(attribute), text=text, evidence=why, sure=attribute == "names"
            )
            marks.append(Mark(found[0], heading))
    return marks
