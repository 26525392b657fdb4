"""Makes a guessed grid say what the marks say: whose a column is, and over which rows."""

from bisect import bisect_right
from dataclasses import replace
from itertools import groupby

from workbook.cells import Value
from workbook.reading.guess.marked import Mark
from workbook.reading.layout import OF_THE_ITEM, PRICE, Layout, Offer, Source
from workbook.reading.log import Log
from workbook.reading.looks import is_figure
from workbook.reading.text.headings import Heading
from workbook.reading.text.spelling import name_key, quoted, text_of
from workbook.reading.text.totals import mentions_total


def corrected_blocks(page: Layout, log: Log) -> list[Layout]:
    """The page, cut where a marked range starts or ends, with the marks applied to each piece."""
    blocks = []
    for position, rows in enumerate(_pieces(page)):
        block, above = page.copy(rows), rows[0] - 1 if position else page.row
        marks = [m for m in page.sheet.marks if not m.rows or (rows and rows[0] in m.rows)]
        for mark in sorted(marks, key=lambda mark: mark.attribute != PRICE):  # prices name offers
            _apply(mark, block, above)
        entries = [mark.entry for mark in marks if mark.entry]
        for offer in [offer for offer in block.offers if not offer.money]:
            block.offers.remove(offer)
            for entry in [entry for entry in entries if entry.vendor == offer.name][:1]:
                log.refuse(entry, f"{quoted(offer.name)} has no column of prices. Map one.")
        if "material" in block.shared:
            blocks.append(block)
        elif entries:
            log.refuse(entries[0], "No column is left to name the materials. Read one as Material.")
    return blocks


def _pieces(page: Layout) -> list[list[int]]:
    ranges = [mark.rows for mark in page.sheet.marks if mark.rows]
    cuts = sorted({edge for rows in ranges for edge in (rows.start, rows.stop)})
    pieces: list[list[int]] = []

    def is_line(row: int) -> bool:
        cells = page.sheet.rows[row]
        return any(map(is_figure, cells)) and not any(map(mentions_total, cells))

    for _, group in groupby(page.rows, lambda row: bisect_right(cuts, row)):
        rows = list(group)
        if not cuts or any(rows[0] in own for own in ranges) or any(map(is_line, rows)):
            pieces.append(rows)
        elif pieces:  # the totals, names and headings between two ranges
            pieces[-1] += rows
    return pieces or [[]]


def _apply(mark: Mark, block: Layout, above: int) -> None:
    """A new name counts as standing in the row `above`."""
    owner, old = next(((o, s) for o, s in block.sources() if s.at == mark.at), (None, None))
    is_as_guessed = old is not None and old.heading.column.attribute == mark.attribute
    if is_as_guessed and owner is None and not mark.vendor:
        return
    heading = _merged(mark, old.heading) if old and is_as_guessed else mark.heading
    led = owner if owner and [*owner.money, *owner.columns.values()][0].at == mark.at else None
    offers = block.offers
    block.release(mark.at)
    if heading is None or mark.attribute in OF_THE_ITEM:
        if led and not led.told:  # the rest of that bid goes with its price
            block.strays |= {source.at for source in led.columns.values()}
            block.offers = [offer for offer in block.offers if offer is not led]
        owners = []
    else:
        owners = [led] if led and is_as_guessed else _owners(mark, block, owner, led, above)
    for offer in owners:
        offer.columns |= {mark.attribute: Source(mark.at, heading)} if heading else {}
        offer.step, offer.nameless = mark.step or offer.step, offer.nameless and not mark.vendor
        if mark.vendor and not _is_called(offer, mark.vendor):
            offer.name, offer.cell = mark.vendor, (above, mark.at)
            block.shared.pop("vendor", None)
    kept = {*block.offers, *owners}
    block.offers = [offer for offer in dict.fromkeys([*offers, *owners]) if offer in kept]
    if heading and not owners:
        _share(Source(mark.at, heading), block)


def _merged(mark: Mark, guessed: Heading) -> Heading | None:
    """A unit that the guess found, as in `Acme price per 100`, stays unless the entry has one."""
    if mark.heading is None or (mark.entry and mark.entry.unit):
        return mark.heading
    said = mark.heading
    return replace(
        guessed,
        unknown_words=False,
        fault="",
        told=said.told,
        evidence=said.evidence,
        sure=said.sure,
    )


def _is_called(offer: Offer, vendor: str) -> bool:
    return name_key(text_of(offer.name)) == name_key(vendor)


def _owners(
    mark: Mark, block: Layout, owner: Offer | None, led: Offer | None, above: int
) -> list[Offer]:
    """The offers that get a marked column, if need be a new one. None if it is the item's."""
    if mark.vendor:
        found = [offer for offer in block.offers if _is_called(offer, mark.vendor)]
    else:
        found = [offer for offer in block.offers if offer is owner or mark.at in offer.span][:1]
    if led and not (mark.vendor and found):
        return [led]
    if mark.attribute == PRICE:  # a price break, or a further name among bare ones, is a new offer
        is_new = mark.step or (block.bare and not mark.vendor)
        found = [offer for offer in found if not (offer.told or is_new)]
    if found or not (mark.vendor or mark.attribute == PRICE):
        return found
    name: Value = block.header.cell(mark.at) or block.sheet.address(block.row, mark.at)
    return [Offer(None if "vendor" in block.shared else name, (above, mark.at), {})]


def _share(source: Source, block: Layout) -> None:
    attribute, named = source.heading.column.attribute, block.shared.get("material")
    if attribute == "material" and named and named.heading.told:
        block.name_parts.append(source)
    else:
        block.shared[attribute] = source
