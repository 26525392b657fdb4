"""A grid's blocks: its pages, stacked bidders, and the ranges that the buyer has marked."""

from bisect import bisect_right
from dataclasses import replace
from itertools import groupby

from workbook.reading.fields import cell_at
from workbook.reading.layout.grid import Mark
from workbook.reading.layout.grids.bare import find_bare
from workbook.reading.layout.grids.columns import report_grid, sort_offers
from workbook.reading.layout.grids.rows import sort_rows
from workbook.reading.layout.grids.tabulations import find_tabulation
from workbook.reading.layout.header import grid_header
from workbook.reading.layout.naming import name_materials
from workbook.reading.layout.plan import OF_THE_ITEM, PRICE, Layout, Offer, Source
from workbook.reading.layout.strangers import report_titles
from workbook.reading.log import Log
from workbook.reading.looks import is_figure, means_nothing
from workbook.reading.names import Keys, Names
from workbook.reading.text.spelling import name_key, quoted, text_of
from workbook.reading.text.totals import mentions_total


def settle_grid(first: Layout, keys: Keys, log: Log) -> list[Layout]:
    """The blocks of the sheet that `first` starts, each with its bidders and its rows."""
    sheet, pages = first.sheet, _pages(first, keys["vendor"])
    blocks, start, section = [], 0, ""
    for page, following in zip(pages, [*pages[1:], None], strict=True):
        end = following.top if following else len(sheet.rows)
        page.rows = [row for row in range(page.row + 1, end) if sheet.rows[row]]
        for block in marked_blocks(page, log):
            sort_offers(block, keys, log)
            section = sort_rows(block, keys["material"], section, log)
            name_materials(block, keys["material"], log)
            report_grid(block, log)
            blocks.append(block)
        report_titles(sheet, range(start, page.header.first_row), log, page.header.taken)
        start = end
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


def marked_blocks(page: Layout, log: Log) -> list[Layout]:
    """The page, cut where a marked range starts or ends, with the marks applied to each piece."""
    sheet, pieces = page.sheet, list[list[int]]()
    cuts = sorted(
        {edge for mark in sheet.marks if mark.rows for edge in (mark.rows.start, mark.rows.stop)}
    )
    for _, group in groupby(page.rows, lambda row: bisect_right(cuts, row)):
        rows = list(group)
        # The totals, names and headings between two ranges are no block.
        is_block = any(m.rows and rows[0] in m.rows for m in sheet.marks) or any(
            any(map(is_figure, cells)) and not any(map(mentions_total, cells))
            for cells in map(sheet.rows.__getitem__, rows)
        )
        if is_block or not cuts:
            pieces.append(rows)
        elif pieces:
            pieces[-1] += rows
    blocks = []
    for rows in pieces or [[]]:
        block = page.copy(rows)
        marks = [mark for mark in sheet.marks if not mark.rows or (rows and rows[0] in mark.rows)]
        for mark in sorted(
            marks, key=lambda m: not m.heading or m.heading.column.attribute != PRICE
        ):
            _apply(mark, block, page.row if rows in pieces[:1] or not rows else rows[0] - 1)
        for offer in [offer for offer in block.offers if not offer.money and page.table.required]:
            for entry in [m.entry for m in marks if m.entry and m.vendor == offer.name][:1]:
                log.refuse(entry, f"{quoted(offer.name)} has no column of prices. Map one.")
            block.offers.remove(offer)
        if "material" in block.shared:
            blocks.append(block)
        for entry in [m.entry for m in marks if m.entry and "material" not in block.shared][:1]:
            log.refuse(entry, "No column is left to name the materials. Read one as Material.")
    return blocks


def _apply(mark: Mark, block: Layout, above: int) -> None:
    """Make a block say what a mark says. A new name counts as standing in the row `above`."""
    owner, old = next(((o, s) for o, s in block.sources() if s.at == mark.at), (None, None))
    leads = owner is not None and next(iter(owner.money or owner.columns.values())).at == mark.at
    heading, figure = mark.heading, block.table.columns[2].attribute
    attribute = heading.column.attribute if heading else ""
    is_as_guessed = old is not None and old.heading.column.attribute == attribute
    if heading and old and is_as_guessed and not (mark.entry and mark.entry.unit):
        heading = replace(
            old.heading, unknown_words=False, fault="", told=heading.told, evidence=heading.evidence
        )
    if is_as_guessed and owner is None and not mark.vendor:
        return
    others = block.offers
    block.release(mark.at)
    if heading is None or attribute in OF_THE_ITEM:
        if owner and leads:  # the rest of that bid goes with its price
            block.strays |= {source.at for source in owner.columns.values()}
            block.offers = [offer for offer in block.offers if offer is not owner or offer.told]
        if (
            heading
            and attribute == "material"
            and "material" in block.shared
            and block.shared["material"].heading.told
        ):
            block.name_parts.append(Source(mark.at, heading))
        elif heading:
            block.shared[attribute] = Source(mark.at, heading)
        return
    named = [
        o
        for o in block.offers
        if mark.vendor and name_key(text_of(o.name)) == name_key(mark.vendor)
    ]
    if owner and leads and (is_as_guessed or not named):
        targets = [owner]
    elif mark.step or (attribute == figure and not mark.vendor and block.bare):
        targets = []
    else:
        targets = (
            named
            if mark.vendor
            else [o for o in block.offers if o is owner or mark.at in o.span][:1]
        )
        targets = [o for o in targets if not (attribute == figure and o.told)]
    if not targets and not mark.vendor and attribute != figure:
        block.shared[attribute] = Source(mark.at, heading)
        return
    name = (
        None
        if "vendor" in block.shared
        else block.header.cell(mark.at) or block.sheet.address(block.row, mark.at)
    )
    targets = targets or [Offer(name, (above, mark.at), {})]
    for offer in targets:
        offer.columns[attribute], offer.step = Source(mark.at, heading), mark.step or offer.step
        if mark.vendor and (
            offer.name is None or name_key(text_of(offer.name)) != name_key(mark.vendor)
        ):
            offer.name, offer.cell = mark.vendor, (above, mark.at)
            block.shared.pop("vendor", None)
        offer.nameless = offer.nameless and not mark.vendor
    block.offers = [o for o in others if o.columns and (o in block.offers or o in targets)]
    block.offers += [offer for offer in targets if offer not in block.offers]
