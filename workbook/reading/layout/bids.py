"""The guess at a sheet of bids: by its headings, as a grid or a list, and else by its cells."""

from dataclasses import replace

from workbook.reading.layout import evidence
from workbook.reading.layout.grid import Marked, with_heading_row
from workbook.reading.layout.grids.blocks import settle_grid
from workbook.reading.layout.grids.finding import find_grid
from workbook.reading.layout.grids.shared import shared_columns
from workbook.reading.layout.header import Header, find_header, grid_header, header_at
from workbook.reading.layout.lists import list_layout, report_columns, settle_list
from workbook.reading.layout.naming import name_materials
from workbook.reading.layout.plan import EXTENSION, NEEDS, PRICE, Layout
from workbook.reading.log import Log
from workbook.reading.names import Keys, no_names
from workbook.schema import QUOTES, Table


def guess_bids(sheet: Marked, table: Table, keys: Keys, log: Log) -> list[Layout]:
    """A layout for each block of the sheet; none if it holds no bids."""
    layout = by_headings(sheet, table, keys)
    # Beside lists of the vendors and the materials, an unknown heading is more likely a slip.
    if layout is None and not (
        all(names.names for names in keys.values()) and _is_near(sheet, table)
    ):
        layout = by_evidence(sheet, table, keys)
    return settle_bids(layout, keys, log) if layout else []


def settle_bids(layout: Layout, keys: Keys, log: Log) -> list[Layout]:
    """Find the rows, and what they show of the columns."""
    if not layout.is_list:
        return settle_grid(layout, keys, log)
    settle_list(layout, log)
    evidence.drop_bid_totals(layout, log)
    if "material" in layout.shared:
        if not keys["material"].names:
            if not layout.has(*NEEDS):
                evidence.find_quantity(layout, layout.rows)
            if not layout.shared["material"].heading.told:
                evidence.find_name_part(layout, layout.rows)
        name_materials(layout, keys["material"], log)
    report_columns(layout, log)
    return [layout]


def _is_near(sheet: Marked, table: Table) -> bool:
    header = find_header(sheet, table)
    return bool(header and header.columns & {"material", "vendor", PRICE})


def by_headings(sheet: Marked, table: Table, keys: Keys) -> Layout | None:
    """The layout that the headings and the marks give, as yet without its rows."""
    header = find_header(sheet, table)
    lacking = _lacking(header) if header else {PRICE}
    prices = [m for m in sheet.marks if m.heading and m.heading.column.attribute == PRICE]
    is_grid = any(mark.vendor or mark.step for mark in sheet.marks)
    listed = None if is_grid or lacking else header
    if not sheet.vendor and (grid := find_grid(sheet, table, keys, listed)):
        return grid
    if is_grid or (len(prices) > 1 and "vendor" in lacking):
        row = grid_header(sheet, sheet.heading_rows[0][-1], sheet.vocabulary(table.known))
        priced = {mark.at for mark in (*prices, *(m for m in sheet.marks if m.vendor))}
        shared, spares = shared_columns(row, priced, min(priced))
        return (
            Layout(row, table, shared, spares=spares, bare=True) if "material" in shared else None
        )
    if header and len(lacking) == 1 and PRICE not in lacking and header.having(PRICE):
        (attribute,) = lacking
        if captions := evidence.find_captions(header, attribute):
            terms = dict.fromkeys(captions, QUOTES.column(attribute).heading)
            return replace(list_layout(header, table), terms=terms)
    return list_layout(listed, table) if listed else None


def _lacking(header: Header) -> set[str]:
    """Totals and quantities can stand in for the price, and the sheet for its vendor or item."""
    lacking, found = {column.attribute for column in header.missing(QUOTES)}, header.columns
    if EXTENSION in found and ("vendor" in found or header.sheet.vendor) and found & set(NEEDS):
        lacking.discard(PRICE)
    if lacking == {"material"} and all(
        header.headings[at].told for at in header.having("vendor", PRICE)
    ):
        return lacking if header.sheet.lines or len(header.cells) > len(header.headings) else set()
    return lacking - {"vendor"} if header.sheet.vendor else lacking


def by_evidence(sheet: Marked, table: Table, keys: Keys) -> Layout | None:
    header = likely_header(sheet, table, by_words=False)
    if not sheet.heading_rows:
        sheet = with_heading_row(sheet, header.row if header.cells else None)
        header = find_header(sheet, table) or header
    marks = evidence.find_marks(header)
    return by_headings(replace(sheet, marks=(*sheet.marks, *marks)), table, keys) if marks else None


def likely_header(sheet: Marked, table: Table, by_words: bool = True) -> Header:
    """The headings of any table, even if none is known. Without cells if the data start at once."""
    if by_words and table.name == QUOTES.name and (layout := by_headings(sheet, table, no_names())):
        return layout.header
    header = find_header(sheet, table)
    if header and (len(header.columns) > 1 or sheet.heading_rows):
        return header
    if (row := evidence.heading_row(sheet)) is None:
        return (
            header if header and header.row == sheet.filled[0] else Header(0, (), {}, sheet=sheet)
        )
    return header_at(row, sheet.rows[row], sheet.vocabulary(table.known), sheet)
