"""Which of a grid's columns are bids, which is the estimate, and which are not read."""

from collections.abc import Iterator
from dataclasses import replace

from workbook.cells import Value
from workbook.reading.fields import cell_at, place
from workbook.reading.guess.completing import find_quantity
from workbook.reading.guess.grids.derived import drop_derived, note_derived
from workbook.reading.guess.labels import is_aside, is_estimate, is_placeholder
from workbook.reading.guess.lists import check_headings
from workbook.reading.guess.matrices import has_figures, report_unknown
from workbook.reading.guess.unread import (
    check_heading,
    is_wanted,
    not_used,
    report_column,
    report_estimate,
    take_wanted,
)
from workbook.reading.inputs import Place
from workbook.reading.layout import EXTENSION, NEEDS, PRICE, Layout, Offer, Source
from workbook.reading.log import Log
from workbook.reading.looks import figure_of, unusable
from workbook.reading.names import Keys, Names
from workbook.reading.text.currencies import find_currency, meanings
from workbook.reading.text.headings import Heading
from workbook.reading.text.languages import english
from workbook.reading.text.spelling import name_key, quoted, text_of, words
from workbook.reading.text.totals import says_total
from workbook.schema import QUOTES

_TITLE_ROWS = 5
_OF_AN_ESTIMATE = {PRICE: "estimate", EXTENSION: "budget", "quantity": "quantity", "unit": "unit"}


def sort_offers(grid: Layout, keys: Keys, log: Log) -> None:
    """Keep the offers that are bids. The buyer's estimate becomes a column of the items."""
    vendors = keys["vendor"]
    grid.offers = [
        o for o in grid.offers if vendors.find(o.name) is not None or not is_wanted(o.name, log)
    ]
    if not vendors.names:
        drop_derived(grid, log)
    bids = [offer for offer in grid.offers if _is_bid(grid, offer, vendors, log)]
    grid.strays |= {s.at for offer in set(grid.offers) - set(bids) for s in offer.columns.values()}
    grid.offers = bids
    for attribute in (
        sorted({"estimate", "budget"} & set(grid.shared))[-1:] if not grid.estimate_name else ()
    ):
        at, heading = grid.shared[attribute]
        if not heading.told:
            report_estimate(grid.header.cell(at), place(grid.sheet, grid.row, at), log)
    _share_stock(grid)
    if not (grid.has(*NEEDS) or keys["material"].names):
        find_quantity(grid)
    _report_names(grid, vendors, log)
    for offer in (offer for offer in bids if PRICE in offer.columns):
        at, heading = offer.columns[PRICE]
        heading = _with_title(grid, _with_currency(grid, offer, heading, log), log)
        offer.columns[PRICE] = Source(at, heading)


def _is_bid(grid: Layout, offer: Offer, vendors: Names, log: Log) -> bool:
    """Of any other offer, the log says what it was taken for."""
    sheet, name, where = grid.sheet, offer.name, place(grid.sheet, *offer.cell)
    if name is None or offer.told or vendors.find(name) is not None:
        return True
    if (offer.nameless or vendors.names or is_placeholder(name)) and not has_prices(grid, offer):
        log.note(where, f"{quoted(name)} has no prices, and is not read.")
    elif offer.nameless and not all(other.nameless for other in grid.offers):
        message = (
            "No name stands above these prices, so they are not read. If they are a bid, type "
            "the bidder's name."
        )
        if _has_spare_name(grid):
            log.error(where, "The names do not stand above their prices. Move them there.")
        else:
            log.warn(where, message, not_used(f"column {where[1]}", sheet.name))
    elif is_estimate(name) and not grid.estimate_name:
        grid.estimate_name = text_of(name)
        for attribute, (at, heading) in offer.columns.items():
            if meant := _OF_AN_ESTIMATE.get(attribute):
                grid.shared.setdefault(
                    meant, Source(at, replace(heading, column=QUOTES.column(meant)))
                )
        report_estimate(name, where, log)
    elif vendors.names and (says_total(name) or vendors.is_close(name) or not is_aside(name)):
        report_unknown(name, vendors, where, log)
    elif len(said := set(words(text_of(name)))) > 1 and said <= english("Boast") and is_aside(name):
        message = (
            f"{quoted(name)} is not worked out from the other bids, so it is read as a bidder."
        )
        log.warn(where, message, f"{quoted(name)} was taken as a bidder")
        return True
    elif is_aside(name) or is_estimate(name) or _is_spare(grid, offer):
        message = f"{quoted(name)} is not read as a bidder. If it is one, say so in the Mapping."
        is_harmless = says_total(name) or "rank" in words(text_of(name))
        log.warn(where, message, "" if is_harmless else not_used(name, sheet.name))
    else:
        return True
    return False


def _share_stock(grid: Layout) -> None:
    """One column of stock beside several vendors' prices is the buyer's own."""
    free = set(grid.header.having("available")) - {source.at for _, source in grid.sources()}
    for at in sorted(free)[:1] if "on_hand" in {c.attribute for c in grid.table.known} else ():
        if "stock" in words(text_of(grid.header.cell(at))):
            why = "It is one figure for all vendors, so it is your own stock."
            grid.shared.setdefault(
                "on_hand",
                Source(at, Heading(grid.table.column("on_hand"), evidence=why, sure=False)),
            )


def _has_spare_name(grid: Layout) -> bool:
    """Whether the row of names goes on beyond the last bidder's columns."""
    last = max(source.at for offer in grid.offers for source in offer.columns.values())
    row = next(offer.cell[0] for offer in grid.offers if not offer.nameless)
    cells = enumerate(grid.sheet.rows[row][last + 1 :], last + 1)
    return any(
        isinstance(c, str) and (row, at) not in grid.header.taken and not is_aside(c)
        for at, c in cells
    )


def has_prices(grid: Layout, offer: Offer) -> bool:
    return any(_priced(grid, offer))


def _priced(grid: Layout, offer: Offer) -> Iterator[bool]:
    cells = ([cell_at(grid.sheet, row, at) for at, _ in offer.money] for row in grid.rows)
    return (any(figure_of(cell) or unusable(cell) for cell in pair) for pair in cells)


def _is_spare(grid: Layout, offer: Offer) -> bool:
    """A form's spare columns repeat the few allowances that are fixed for every bidder."""
    most = (sum(_priced(grid, other)) for other in grid.offers)
    return is_placeholder(offer.name) and 2 * sum(_priced(grid, offer)) < max(most)


def _report_names(grid: Layout, vendors: Names, log: Log) -> None:
    sheet, first = grid.sheet, dict[object, Offer]()
    for offer in (offer for offer in grid.offers if offer.name is not None):
        where, name = place(sheet, *offer.cell), quoted(offer.name)
        key = vendors.find(offer.name) if vendors.names else name_key(text_of(offer.name))
        earlier = first.setdefault(key, offer)
        has_break = offer.step or offer.columns.keys() & {"min_order", "quantity", "price_break"}
        if earlier is not offer and key is not None and not has_break:
            message = f"{name} is a duplicate: it is in {sheet.address(*earlier.cell)} too."
            log.error(where, f"{message} If these are two offers, tell their names apart.")
        said = (
            set(words(text_of(offer.name)))
            if not (vendors.names or offer.told or offer.span)
            else set()
        )
        if said & english("Doubtful name") and not said & english("Legal form"):
            message = (
                f"{name} is read as a bidder. If it is none, read it as Ignore in the Mapping."
            )
            log.warn(where, message, f"{name} was taken as a bidder")
        if offer.nameless and not offer.told:
            message = f"No bidder's name stands above these prices, so they go by {name}."
            caveat = "a column without a name was taken as a bid"
            log.warn(where, f"{message} If they are no bid, delete them.", caveat)


def _with_currency(grid: Layout, offer: Offer, heading: Heading, log: Log) -> Heading:
    """A currency may stand alone above or below a vendor's heading, or in brackets by its name."""
    sheet, label = grid.sheet, grid.shared["material"].at
    below = [row for row in grid.rows[:1] if cell_at(sheet, row, label) is None]
    for row in (
        (*range(offer.cell[0], grid.row), *below) if not (heading.told and heading.currency) else ()
    ):
        for at in {offer.cell[1], offer.columns[PRICE].at}:
            text = text_of(cell_at(sheet, row, at))
            is_sign = meanings(text) and text != offer.name
            if sign := text if is_sign else find_currency(text.partition("(")[2].strip(") ")):
                heading = replace(heading, currency=sign)
                grid.header.taken.add((row, at))
                if not log.converting:
                    log.saw_currency(sign, place(sheet, row, at))
    return heading


def _with_title(grid: Layout, heading: Heading, log: Log) -> Heading:
    """Over bare names, it is the sheet's name, title or corner that says `Price per 100`."""
    sheet = grid.sheet
    if heading.basis or not grid.bare:
        return heading
    titles = list[tuple[Value, Place]]([(sheet.name, (sheet.name, None))])
    for row in range(max(0, grid.row - _TITLE_ROWS), grid.row + 1):
        cells = enumerate(sheet.rows[row][: grid.shared["material"].at + 1])
        titles += [(cell, place(sheet, row, at)) for at, cell in cells]
    known = sheet.vocabulary(QUOTES.known)
    for text, where in titles:
        if (title := known.read(text)) and title.column.attribute == PRICE:
            check_heading(title, text_of(text), where, log)
            currency = heading.currency or title.currency
            heading = replace(heading, basis=title.basis or heading.basis, currency=currency)
    return heading


def report_grid(grid: Layout, log: Log) -> None:
    """Check the headings, and name the columns that are not read."""
    sheet, label = grid.sheet, grid.shared["material"].at
    take_wanted(grid, log)
    check_headings(grid, log)
    sources = [*(source for _, source in grid.sources()), *grid.spares]
    header = replace(grid.header, headings=dict(sources))
    first = min((offer.cell[1] for offer in grid.offers), default=0)
    width = max((len(sheet.rows[row]) for row in grid.rows), default=0)
    if unread := set(range(width)) - set(header.headings) - grid.strays:
        note_derived(grid, unread, log)
    for at in sorted(unread - grid.strays):
        cell, where = header.cell(at), place(sheet, grid.row, at)
        values, beside = (
            [cell_at(sheet, row, k) for row in grid.rows] for k in (at, max(0, at - 1))
        )
        among_prices = grid.bare and at > label and at >= first - 1 and not sheet.marks
        if among_prices and cell is None and has_figures(values) and values != beside:
            log.error(where, "This column has figures but no name above them. Type the name.")
        elif among_prices and says_total(cell):
            log.note(
                where, f"The column {quoted(cell)} is taken as a sum of the bids, and not read."
            )
        else:
            report_column(header, grid.table, at, grid.rows, log)
