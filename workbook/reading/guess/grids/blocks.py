"""A grid's blocks: its pages and stacked bidders, each with its own offers and rows."""

from dataclasses import replace

from workbook.reading.fields import cell_at
from workbook.reading.guess.grids.bare import find_bare
from workbook.reading.guess.grids.columns import report_grid, sort_offers
from workbook.reading.guess.grids.correcting import corrected_blocks
from workbook.reading.guess.grids.rows import sort_rows
from workbook.reading.guess.grids.tabulations import find_tabulation
from workbook.reading.guess.header import grid_header
from workbook.reading.guess.naming import name_materials
from workbook.reading.guess.printed import check_printed_totals
from workbook.reading.guess.unread import report_titles
from workbook.reading.layout import PRICE, Layout
from workbook.reading.log import Log
from workbook.reading.looks import is_figure, means_nothing
from workbook.reading.names import Keys, Names
from workbook.reading.text.spelling import name_key, text_of


def settle_grid(first: Layout, keys: Keys, log: Log) -> list[Layout]:
    """The blocks of the sheet that `first` starts, each with its bidders and its rows."""
    sheet, pages = first.sheet, _pages(first, keys["vendor"])
    blocks, start, section = [], 0, ""
    for page, following in zip(pages, [*pages[1:], None], strict=True):
        end = following.top if following else len(sheet.rows)
        page.rows = [row for row in range(page.row + 1, end) if sheet.rows[row]]
        for block in corrected_blocks(page, log):
            sort_offers(block, keys, log)
            section = sort_rows(block, keys["material"], section, log)
            name_materials(block, keys["material"], log)
            report_grid(block, log)
            blocks.append(block)
        report_titles(sheet, range(start, page.header.first_row), log, page.header.taken)
        start = end
    check_printed_totals(blocks, log)
    return blocks


def _pages(first: Layout, vendors: Names) -> list[Layout]:
    """A further page or section may repeat the headings, with the same bidders or with others."""
    sheet, known, pages = first.sheet, first.sheet.vocabulary(first.table.known), [first]
    leads = [offer.money[0].at for offer in first.offers]
    headed = {name_key(text_of(cell_at(sheet, first.row, at))) for at in leads} - {""}
    label, top = first.shared["material"].at, first.row + 1
    corner, told = cell_at(sheet, first.row, label), {rows[-1] for rows in sheet.heading_rows}
    for row in sheet.filled_after(first.row, len(sheet.rows)) if leads else ():
        cells = [cell_at(sheet, row, at) for at in leads]
        again = sum(isinstance(cell, str) and name_key(text_of(cell)) in headed for cell in cells)
        is_cornered = corner is not None and cell_at(sheet, row, label) == corner
        if again < min(2, len(leads)) and not is_cornered and row not in told:
            if any(map(is_figure, cells)):
                top = row + 1  # names stand below the last price
            elif page := _with_new_names(pages[-1], row):
                pages.append(page)
            continue
        header = grid_header(sheet, row, known)
        page = None if first.bare else find_tabulation(header, first.table, top, vendors, first)
        if page is None and (first.bare or not header.having(PRICE)):
            page = find_bare(header, first.table, vendors, label if first.bare else None)
        is_alike = list(sheet.rows[row]) == list(sheet.rows[pages[-1].row])
        if is_alike and (page is None or any(offer.nameless for offer in page.offers)):
            page = replace(pages[-1], header=replace(pages[-1].header, row=row, taken=header.taken))
        if page:
            pages.append(page)
            top = row + 1
    return pages


def _with_new_names(page: Layout, row: int) -> Layout | None:
    """Stacked bidders may have only their names above them. Then the first line comes again."""
    sheet, label = page.sheet, page.shared["material"].at
    names = {offer.cell[1]: cell_at(sheet, row, offer.cell[1]) for offer in page.offers}
    names = {
        at: name for at, name in names.items() if isinstance(name, str) and not means_nothing(name)
    }
    first, following = (
        [cell_at(sheet, r, label) for r in sheet.filled_after(above, 1)]
        for above in (page.row, row)
    )
    if not names or cell_at(sheet, row, label) is not None or first != following or first == [None]:
        return None
    if row in sheet.filled_after(page.row, 1) or any(offer.name is None for offer in page.offers):
        return None
    offers = [
        replace(offer, name=names[offer.cell[1]], cell=(row, offer.cell[1]), nameless=False)
        for offer in page.offers
        if offer.cell[1] in names
    ]
    return replace(page, header=replace(page.header, row=row, height=1, taken=set()), offers=offers)
