"""What the cells add to a table that is found: its quantities, and the rest of its names."""

from collections import Counter
from collections.abc import Set
from dataclasses import replace
from itertools import pairwise

from workbook.reading.fields import cell_at, place
from workbook.reading.guess import arithmetic
from workbook.reading.guess.arithmetic import Figures
from workbook.reading.guess.evidence import (
    LEAST_RIVALLED,
    LIST_ROWS,
    TIMES_PRICE,
    WHY,
    hints,
    holds_words,
    is_fixed_by,
    labels_of,
    shown,
)
from workbook.reading.guess.header import ROWS_SAMPLED, Header
from workbook.reading.guess.lists import list_layout
from workbook.reading.guess.marked import Mark
from workbook.reading.layout import EXTENSION, NEEDS, PRICE, Layout, Source
from workbook.reading.log import Log
from workbook.reading.looks import is_figure
from workbook.reading.text.headings import Heading
from workbook.reading.text.spelling import text_of, words
from workbook.reading.text.totals import mentions_total
from workbook.schema import MATERIALS, QUOTES, Table

_BREAKS = ("min_order", "max_order", "price_break", "pack_size", "valid_until", "status")


def complete_list(layout: Layout, log: Log) -> None:
    """For a list of bids that names the materials itself."""
    _drop_bid_totals(layout, log)
    if (names := layout.shared.get("material")) and not layout.has(*NEEDS):
        find_quantity(layout)
    if names and not names.heading.told:
        _find_name_part(layout)


def captioned_list(header: Header, table: Table, lacking: str) -> Layout | None:
    """A list in which captions stand in for the column that it is `lacking`."""
    captions = _find_captions(header, lacking) if header.having(PRICE) else []
    terms = dict.fromkeys(captions, QUOTES.column(lacking).heading)
    return replace(list_layout(header, table), terms=terms) if terms else None


def may_count(header: Header, at: int, figures: Figures) -> bool:
    """Whether a column could be one of quantities, for all that its heading and its cells show."""
    is_other = hints(header, at, "Other") or "per" in words(text_of(header.cell(at)))
    is_count = arithmetic.is_whole(figures) and not arithmetic.counts_rows(figures)
    return not is_other and (is_count or hints(header, at, "Quantity"))


def find_quantity(layout: Layout) -> None:
    """Take as the need a column that turns prices into totals, or else one that looks like it."""
    header, sheet = layout.header, layout.sheet
    rows = arithmetic.sample(sheet, layout.rows)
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
            layout.shared[EXTENSION] = Source(at, shown(EXTENSION, header.cell(at), WHY[EXTENSION]))
        return
    items = labels_of(sheet, rows, layout.shared["material"].at)
    is_guessed = any(source.heading.evidence for _, source in layout.sources())
    is_read = not is_guessed and not any(mark.entry for mark in sheet.marks)
    fitting = [
        at for at in free if is_fixed_by(items, figures[at]) and may_count(header, at, figures[at])
    ]
    likely = [at for at in fitting if hints(header, at, "Quantity")]
    likely = likely or ([] if is_read and not sheet.languages else fitting)
    for at in likely[:1]:
        layout.shared["quantity"] = Source(at, shown("quantity", header.cell(at)))


def _find_name_part(layout: Layout) -> None:
    """Where each vendor prices an item several times, a column such as Size may tell them apart."""
    sheet, header = layout.sheet, layout.header
    used = {source.at for _, source in layout.sources()} | {mark.at for mark in sheet.marks}
    free = [
        at
        for at in range(len(header.cells))
        if at not in used and (holds_words(header, at) or hints(header, at, "Part"))
    ]
    if not free or "vendor" not in layout.shared or layout.has(*_BREAKS, "line", "section"):
        return
    rows = arithmetic.sample(sheet, layout.rows, LIST_ROWS)
    free = [at for at in free if all(cell_at(sheet, row, at) is not None for row in rows)]
    items, vendors = (
        labels_of(sheet, rows, layout.shared[key].at) for key in ("material", "vendor")
    )
    pairs = len(set(zip(items, vendors, strict=True)))
    for at in free if pairs < len(rows) else ():
        parts = labels_of(sheet, rows, at)
        names = len(set(zip(items, parts, strict=True)))
        is_key = len(set(zip(items, parts, vendors, strict=True))) == len(rows)
        # A vendor's own part number tells its rows apart too, but no rival shares it.
        if (
            is_key
            and names <= (1 - LEAST_RIVALLED) * len(rows)
            and not hints(header, at, "Variant")
        ):
            why = "It tells apart the rows of one item and vendor, so it is part of the name."
            heading = replace(shown("material", header.cell(at)), evidence=why)
            layout.name_parts.append(Source(at, heading))
            return


def _drop_bid_totals(layout: Layout, log: Log) -> None:
    """A list may repeat each vendor's whole bid on its rows, under a heading such as Total."""
    if {"vendor", PRICE, EXTENSION} <= layout.shared.keys() and not layout.shared[
        EXTENSION
    ].heading.told:
        sheet, at = layout.sheet, layout.shared[EXTENSION].at
        rows = arithmetic.sample(sheet, layout.rows, ROWS_SAMPLED)
        vendors, figures = (
            labels_of(sheet, rows, layout.shared["vendor"].at),
            arithmetic.figure_columns(sheet, rows),
        )
        prices = figures.get(layout.shared[PRICE].at)
        if (
            at in figures
            and prices
            and is_fixed_by(vendors, figures[at])
            and not is_fixed_by(vendors, prices)
        ):
            del layout.shared[EXTENSION]
            layout.strays.add(at)
            log.note(
                place(sheet, layout.row, at), "This is each vendor's whole bid, and is not read."
            )


def _find_captions(header: Header, lacking: str) -> list[int]:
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
    taken = set(header.headings) - (figures.keys() & header.having("unit"))  # Units may be a count
    free = [at for at in range(len(header.cells)) if at not in taken and not sheet.passes_over(at)]
    named = [
        at
        for at in free
        if 2 * len(items & set(labels_of(sheet, rows, at))) > min(len(items), len(rows))
    ]
    counted = [
        at for at in free if at in figures and at not in named and not hints(header, at, "Other")
    ]
    counted = [at for at in counted if hints(header, at, "Quantity")] or counted * (
        len(figures) == 1
    )
    for attribute, found, why in (
        ("names", named, "Its cells are the items of the bids."),
        ("annual_demand", counted, WHY["quantity"]),
    ):
        if found and attribute not in header.columns:
            text = text_of(header.cell(found[0]))
            heading = Heading(
                MATERIALS.column(attribute), text=text, evidence=why, sure=attribute == "names"
            )
            marks.append(Mark(found[0], heading))
    return marks
