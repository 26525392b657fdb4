"""A grid whose headings repeat: Unit price and Total for each bidder, or a price for each break."""

import re
from dataclasses import replace
from itertools import pairwise

from workbook.cells import Value, column_letters
from workbook.reading.guess.grids.bidders import ROWS_ABOVE, Name, find_names, is_labelled
from workbook.reading.guess.grids.shared import shared_columns
from workbook.reading.guess.grids.spans import find_spans
from workbook.reading.guess.header import LONGEST_HEADING, Header, precedence
from workbook.reading.guess.labels import is_aside, is_estimate
from workbook.reading.guess.lists import fits
from workbook.reading.layout import (
    EXTENSION,
    NAMING,
    OF_THE_ITEM,
    PRICE,
    Layout,
    Offer,
    Source,
)
from workbook.reading.looks import is_figure
from workbook.reading.names import Names
from workbook.reading.text.headings import Heading
from workbook.reading.text.ranges import break_bounds
from workbook.reading.text.spelling import squash, text_of
from workbook.schema import QUOTES, Table

# Without one of these for each price, two prices in a row of a list are not two offers.
_TELLING = {"vendor", "quantity", "min_order", "price_break"}
_AT_QUANTITY = re.compile(
    r"(?:unit )?(?:price|cost)s?[ _]?(?:@|at|for|from)? ?(.*\d.*)|(.*\d.*?) (?:unit )?price", re.I
)


def find_tabulation(
    row: Header, table: Table, top: int, vendors: Names, earlier: Layout | None = None
) -> Layout | None:
    """The grid under a row of repeating headings, with names from the rows `top` and below."""
    breaks = _breaks(row)
    row = replace(
        row,
        headings=row.headings
        | {at: Heading(QUOTES.column(PRICE)) for at in breaks if at not in _told(row)},
    )
    if not any(map(row.holds_prices, row.having(PRICE, EXTENSION))):
        return None
    leads = _leads(row, breaks)
    before = [offer for offer in earlier.offers if offer.span] if earlier else []
    spans = find_spans(
        row, leads, top, before[0].money[0].at - before[0].span.start if before else 0
    )
    used = {at for span in spans for at in span}
    row = _with_upper_headings(row, used)
    shared, others = shared_columns(row, used, spans[0].start)
    if "vendor" in shared and not row.holds_names(shared["vendor"].at):
        del shared["vendor"]
    groups = [_columns(row, span) for span in spans]
    if "material" not in shared:
        return None
    if "vendor" in shared or all("vendor" in group for group in groups):
        if not breaks and not (len(groups) > 1 and all(_TELLING & set(g) for g in groups)):
            return None
        names = [Name("", [])] * len(spans)
    else:
        names = _names(row, top, spans, vendors)
        is_named = any(n.text and not (is_estimate(n.text) or is_aside(n.text)) for n in names)
        is_named = is_named or (len(names) == 1 and is_estimate(names[0].text))
        kinds = {squash(text_of(row.cells[at])).rstrip("0123456789") for at in leads}
        if not is_named and (breaks or len(kinds) > 1 or len(row.having(PRICE)) < 2):
            return None
    if "quantity" in shared and any("quantity" in group for group in groups):
        at, heading = shared.pop("quantity")
        shared.setdefault(
            "annual_demand", Source(at, replace(heading, column=QUOTES.column("annual_demand")))
        )
    grid = Layout(replace(row, taken=set(row.taken)), table, shared, spares=others)
    for span, lead, columns, name in zip(spans, leads, groups, names, strict=True):
        grid.header.taken.update(name.cells)
        offer = Offer(
            name.text or None, name.cells[0] if name.cells else (row.row, lead), columns, span=span
        )
        if not name.text and "vendor" not in shared | columns:
            _name_by_column(offer, row, leads)
        grid.offers += [
            replace(
                offer,
                columns=columns | {PRICE: Source(at, row.headings[at])},
                step=break_of(row.cells[at]),
            )
            for at in span
            if at in breaks
        ] or [offer]
    return grid


def _told(row: Header) -> set[int]:
    return {at for at, heading in row.headings.items() if heading.told}


def _with_upper_headings(row: Header, used: set[int]) -> Header:
    """A filled column that is no bidder's may be headed beside the names, a row higher."""
    cells, taken = list(row.cells), set(row.taken)
    for at, cell in enumerate(row.sheet.rows[row.row - 1] if row.row else ()):
        if isinstance(cell, str) and cells[at] is None and at not in used and row.values(at):
            cells[at] = cell
            taken.add((row.row - 1, at))
    return replace(row, cells=cells, taken=taken)


def _names(row: Header, top: int, spans: list[range], vendors: Names) -> list[Name]:
    """The names above the headings, or failing those in the row just below them."""
    sheet = row.sheet
    start = row.row
    # Rows of questions, with each bidder's answer, may stand between the names and the headings.
    for at in range(row.row - 1, top - 1, -1):
        if start - at <= ROWS_ABOVE and is_labelled(sheet, at, spans):
            start = at
    above = [at for at in range(max(top, start - ROWS_ABOVE), row.row) if sheet.rows[at]]
    names = find_names(sheet, above, spans, vendors, row.taken)
    under = [
        at
        for at in row.below[:1]
        if not any(sheet.rows[at][: spans[0].start]) and not any(map(is_figure, sheet.rows[at]))
    ]
    if any(name.text for name in names) or len(spans) == 1:
        return names
    return find_names(sheet, under, spans, vendors, set())


def break_of(cell: Value) -> Value:
    """The quantities in a heading such as `100+` or `Price at 100`; None for any other."""
    found = _AT_QUANTITY.fullmatch(text_of(cell)[:LONGEST_HEADING])
    quantity = (found[1] or found[2]) if found else cell
    is_year = re.fullmatch(r"20[1-9]\d", text_of(quantity))
    return quantity if break_bounds(quantity) and not is_year else None


def _breaks(row: Header) -> dict[int, float]:
    """The columns that are headed by rising quantities, each with where it starts."""
    # Read as a heading, Price 100 is a price with a scale in it.
    sound = {at for at, heading in row.headings.items() if not (heading.fault or heading.told)}
    found = {at: break_bounds(break_of(c)) for at, c in enumerate(row.cells) if at not in sound}
    starts = {at: limits[0] or 0 for at, limits in found.items() if limits}
    values = list(starts.values())
    are_bidders = values == list(range(1, len(values) + 1))
    rising = len(values) > 1 and values[0] < values[1] and all(v == int(v) for v in values)
    is_headed = row.having(*NAMING) and sound.isdisjoint(row.having(PRICE))
    return starts if rising and is_headed and not are_bidders else {}


def _leads(row: Header, breaks: dict[int, float]) -> list[int]:
    """The first price of each bidder, or its total where it gives no price."""
    if breaks:
        return [min(breaks), *(at for low, at in pairwise(breaks) if breaks[at] <= breaks[low])]
    prices, totals = row.having(PRICE), row.having(EXTENSION)
    if not prices or len(prices) == 1 < len(totals) - 1:
        return totals
    # Of List price and Net price for each bidder, the second is no further bidder.
    ranks = [row.headings[at].rank for at in prices]
    best = [at for at, rank in zip(prices, ranks, strict=True) if rank == min(ranks)]
    return best if 1 < len(best) <= len(prices) / 2 else prices


def _name_by_column(offer: Offer, row: Header, leads: list[int]) -> None:
    at = offer.cell[1]
    offer.nameless = len({text_of(row.cells[lead]) for lead in leads}) < len(leads)
    letters = column_letters(row.sheet.first_column + at)
    offer.name = f"Bidder in column {letters}" if offer.nameless else row.cells[at]


def _columns(row: Header, span: range) -> dict[str, Source]:
    columns: dict[str, Source] = {}
    known = [at for at in span if at in row.headings]
    for at in sorted(known, key=lambda at: precedence(row.headings[at])):
        heading = row.headings[at]
        attribute = heading.column.attribute
        if attribute in OF_THE_ITEM or (attribute == "vendor" and not row.holds_names(at)):
            continue
        if attribute == EXTENSION or fits(heading, row.values(at)):
            columns.setdefault(attribute, Source(at, heading))
    return columns
