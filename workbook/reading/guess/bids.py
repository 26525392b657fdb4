"""The guess at a sheet of bids: by its headings, as a grid or a list, and else by its cells.

The grids and the evidence are imported late, as a filled template needs neither.
"""

from collections.abc import Set
from dataclasses import replace

from workbook.reading.guess.header import Header, find_header, header_at
from workbook.reading.guess.lists import list_layout, report_columns, settle_list
from workbook.reading.guess.marked import Marked, with_heading_row
from workbook.reading.guess.naming import name_materials
from workbook.reading.layout import EXTENSION, NEEDS, PRICE, Layout
from workbook.reading.log import Log
from workbook.reading.looks import is_figure
from workbook.reading.names import Keys, no_names
from workbook.reading.text.spelling import text_of
from workbook.schema import MATERIALS, QUOTES, Table


def guess_bids(sheet: Marked, table: Table, keys: Keys, log: Log) -> list[Layout]:
    """A layout for each block of the sheet; none if it holds no bids."""
    layout = by_headings(sheet, table, keys)
    if layout is None and not (
        all(names.names for names in keys.values()) and _has_slip(sheet, table)
    ):
        layout = by_evidence(sheet, table, keys)
    return settle_bids(layout, keys, log) if layout else []


def _has_slip(sheet: Marked, table: Table) -> bool:
    """Beside lists of the names, a misspelt heading or a missing price is better mended."""
    header, known = find_header(sheet, table), sheet.vocabulary(table.known)
    if header is None or not header.having("material", "vendor", PRICE):
        return False
    texts = (text_of(cell) for at, cell in enumerate(header.cells) if at not in header.headings)
    return not header.having(PRICE) or any(map(known.misspelt, texts))


def by_headings(sheet: Marked, table: Table, keys: Keys) -> Layout | None:
    """The layout that the headings and the marks give, as yet without its rows."""
    header = find_header(sheet, table)
    lacking = lacking_columns(header) if header else {PRICE}
    listed = None if lacking or any(mark.vendor or mark.step for mark in sheet.marks) else header
    if listed and (sheet.vendor or _is_plain(listed)):
        return list_layout(listed, table)
    from workbook.reading.guess.completing import captioned_list
    from workbook.reading.guess.grids.finding import find_grid, marked_grid

    layout = find_grid(sheet, table, keys, listed) or marked_grid(sheet, table, lacking)
    if layout is None and header and lacking in ({"material"}, {"vendor"}):
        return captioned_list(header, table, *lacking)
    return layout or (list_layout(listed, table) if listed else None)


def _is_plain(header: Header) -> bool:
    """Whether every heading is known, and once, and no table stands above them."""
    above = (cell for row in header.sheet.rows[: header.first_row] for cell in row)
    count = sum(cell is not None for cell in header.cells)
    return count == len(header.columns) and not any(map(is_figure, above))


def lacking_columns(header: Header) -> set[str]:
    """Totals and quantities can stand in for the price, and the sheet for its vendor or item."""
    lacking, sheet = {column.attribute for column in header.missing(QUOTES)}, header.sheet
    lacking -= {"vendor"} if sheet.vendor else set()
    if header.having(EXTENSION) and header.having(*NEEDS) and "vendor" not in lacking:
        lacking.discard(PRICE)
    is_told = all(heading.told for heading in header.headings.values()) and not sheet.lines
    is_whole = all(
        at in header.headings or sheet.passes_over(at) for at in range(len(header.cells))
    )
    return set() if lacking == {"material"} and is_told and is_whole else lacking


def by_evidence(sheet: Marked, table: Table, keys: Keys) -> Layout | None:
    from workbook.reading.guess.evidence import find_marks

    header = _any_header(sheet, table)
    if not sheet.heading_rows:
        sheet = with_heading_row(sheet, header.row if header.cells else None)
    marks = find_marks(find_header(sheet, table) or header)
    return by_headings(replace(sheet, marks=(*sheet.marks, *marks)), table, keys) if marks else None


def settle_bids(layout: Layout, keys: Keys, log: Log) -> list[Layout]:
    """Find the rows, and what they show of the columns."""
    if not layout.is_list:
        from workbook.reading.guess.grids.blocks import settle_grid

        return settle_grid(layout, keys, log)
    settle_list(layout, log)
    if not keys["material"].names:
        from workbook.reading.guess.completing import complete_list

        complete_list(layout, log)
    if "material" in layout.shared:
        name_materials(layout, keys["material"], log)
    report_columns(layout, log)
    return [layout]


def with_needs(sheet: Marked, items: Set[str]) -> Marked:
    """A sheet that may list the `items` of the bids, with the columns marked that show it."""
    from workbook.reading.guess.completing import find_needs

    header = _any_header(sheet, MATERIALS) if sheet.filled else None
    if header is None or not header.cells or not (marks := find_needs(header, items)):
        return sheet
    return replace(with_heading_row(sheet, header.row), marks=(*sheet.marks, *marks))


def likely_header(sheet: Marked, table: Table) -> Header:
    """The headings of any table, even if none is known. Without cells if the data start at once."""
    layout = by_headings(sheet, table, no_names()) if table.name == QUOTES.name else None
    return layout.header if layout else _any_header(sheet, table)


def _any_header(sheet: Marked, table: Table) -> Header:
    from workbook.reading.guess.evidence import heading_row

    header = find_header(sheet, table)
    is_worded = header is not None and sum(map(is_figure, header.cells)) < len(header.columns) - 1
    if header and (is_worded or sheet.heading_rows):
        return header
    if (row := heading_row(sheet)) is not None:
        return header_at(row, sheet.rows[row], sheet.vocabulary(table.known), sheet)
    return header if header and header.row == sheet.filled[0] else Header(0, (), {}, sheet=sheet)
