"""Columns of a grid that pass for bids, though their figures show that they are none."""

from workbook.reading.fields import place
from workbook.reading.guess import arithmetic
from workbook.reading.guess.arithmetic import Columns
from workbook.reading.guess.completing import may_count
from workbook.reading.guess.evidence import TIMES_PRICE, shown
from workbook.reading.guess.labels import is_aside, is_estimate
from workbook.reading.guess.unread import not_used
from workbook.reading.layout import EXTENSION, NEEDS, PRICE, Layout, Offer, Source
from workbook.reading.log import Log
from workbook.reading.text.spelling import quoted

_MOST_OFFERS = 30  # among more, a stray column is looked for by its size alone
_LEAST_ROWS = 3  # that show a column to be of another size
_LEAST_UNDERCUT = 4  # rows: on fewer, one of three true bidders is often lowest on all
_STEADY = 0.35  # a spread, within which a column is its rivals' in another currency or unit


def drop_derived(grid: Layout, log: Log) -> None:
    """Take totals, differences and figures of another size out of the offers."""
    figures = arithmetic.figure_columns(grid.sheet, arithmetic.sample(grid.sheet, grid.rows))
    _find_totals(grid, figures)
    offers = {o.money[0].at: o for o in grid.offers if o.name is not None and not o.step}
    offers = {at: offer for at, offer in offers.items() if at in figures}
    alike = arithmetic.likeness({at: figures[at] for at in offers})
    # Of three columns each follows from the other two: the odd one, or the last, is derived.
    few = offers if len(offers) <= _MOST_OFFERS else {}
    for at in sorted(few, key=lambda at: (not is_aside(few[at].name), alike[at] > 0.5, -at)):
        offer = offers[at]
        if offer.told or not (grid.bare or offer.nameless or is_aside(offer.name)):
            continue
        rivals = [
            k
            for k, o in offers.items()
            if k != at and alike[k] > 0.5 and not (is_aside(o.name) or is_estimate(o.name))
        ]
        others = {k: figures[k] for k in offers if k != at}
        if how := arithmetic.derivation(figures[at], others, rivals, is_aside(offer.name)):
            message = f"{quoted(offer.name)} is the {how} of other columns, and no bid."
            log.note(place(grid.sheet, *offer.cell), message)
            _drop(grid, offers.pop(at))
    if grid.bare:
        bids = {at: o for at, o in offers.items() if not (is_aside(o.name) or is_estimate(o.name))}
        _drop_unlike(grid, bids, figures, log)
        _doubt_lowest(grid, {at: o for at, o in bids.items() if o in grid.offers}, figures, log)


def note_derived(grid: Layout, unread: set[int], log: Log) -> None:
    """A column that is worked out from the bids cannot matter, whatever it is headed."""
    figures = arithmetic.figure_columns(grid.sheet, arithmetic.sample(grid.sheet, grid.rows))
    for at in sorted(unread & set(figures))[:_MOST_OFFERS]:
        for attribute in (PRICE, EXTENSION):
            own = (offer.columns.get(attribute) for offer in grid.offers)
            bids = {
                source.at: figures[source.at] for source in own if source and source.at in figures
            }
            if how := arithmetic.derivation(
                figures[at], bids, bids, is_aside(grid.header.cell(at))
            ):
                message = f"This column is the {how} of the bids, and is not read."
                log.note(place(grid.sheet, grid.row, at), message)
                grid.strays.add(at)


def _drop(grid: Layout, offer: Offer) -> None:
    grid.offers.remove(offer)
    grid.strays |= {source.at for source in offer.columns.values()}


def _find_totals(grid: Layout, figures: Columns) -> None:
    """Bare names may head prices, totals and the quantity alike."""
    lone = {
        offer.columns[PRICE].at: offer
        for offer in grid.offers
        if PRICE in offer.columns and EXTENSION not in offer.columns
    }
    used = {source.at for _, source in grid.sources()} | {mark.at for mark in grid.sheet.marks}
    used -= {
        at for at, offer in lone.items() if not (offer.told or offer.columns[PRICE].heading.text)
    }
    needs = [grid.shared[name].at for name in NEEDS if name in grid.shared]
    free = {at: figures[at] for at in figures if at not in used or at in lone or at in needs}
    counts = needs or sorted(
        set(free) - used, key=lambda at: (not arithmetic.is_whole(free[at]), at)
    )
    count, totals = arithmetic.find_totals(free, counts, lone)
    if not totals or not used.isdisjoint(totals.values()) or (len(totals) < 2 and count in lone):
        return
    for at in (count, *totals.values()) if not needs else totals.values():
        grid.release(at)
    for price, at in totals.items():
        lone[price].columns[EXTENSION] = Source(
            at, shown(EXTENSION, grid.header.cell(at), "Its figures are a price × the quantity.")
        )
    if not needs:
        grid.shared["quantity"] = Source(
            count, shown("quantity", grid.header.cell(count), TIMES_PRICE)
        )


def _drop_unlike(grid: Layout, offers: dict[int, Offer], figures: Columns, log: Log) -> None:
    columns = {
        at: figures[at]
        for at, o in offers.items()
        if not (o.money[0].heading.currency or o.money[0].heading.basis)
    }
    alike = arithmetic.likeness(columns, least=min(3, len(columns)))
    usual = [at for at in columns if alike[at] > 0.5]
    for at in (at for at in columns if alike[at] <= 0.5 and not offers[at].told):
        offer, where = offers[at], place(grid.sheet, *offers[at].cell)
        pairs = zip(columns[at], columns[usual[0]], strict=True) if usual else ()
        ratios = [own / other for own, other in pairs if own and other]
        message = f"The figures of {quoted(offer.name)} are of another size than the other prices"
        if len(usual) > 1 and len(ratios) >= _LEAST_ROWS and arithmetic.spread([ratios]) > _STEADY:
            _drop(grid, offer)
            if not grid.has(*NEEDS) and may_count(grid.header, at, figures[at]):
                grid.shared["quantity"] = Source(at, shown("quantity", offer.name))
            else:
                message += ", and are not read. If they are a bid, say so in the Mapping."
                log.warn(where, message, not_used(offer.name, grid.sheet.name))
        elif len(ratios) > 1 or len(usual) > 1:
            mend = "If they are no bid, read them as Ignore in the Mapping."
            log.warn(where, f"{message}. {mend}", f"{quoted(offer.name)} was taken as a bidder")


def _doubt_lowest(grid: Layout, offers: dict[int, Offer], figures: Columns, log: Log) -> None:
    """A column below all others on every line may be a target or an old price, in any language."""
    rows = [row for row in zip(*(figures[at] for at in offers), strict=True) if all(row)]
    lowest = {tuple(k for k, each in enumerate(row) if each == min(row)) for row in rows}
    if len(offers) < 3 or len(rows) < _LEAST_UNDERCUT or len(lowest) > 1:
        return
    (first, *tied), bids = lowest.pop(), list(offers.values())
    if not (tied or bids[first].told):
        name = quoted(bids[first].name)
        message = (
            f"{name} is lowest on every line. If it is no bid, read it as Ignore in the Mapping."
        )
        log.warn(place(grid.sheet, *bids[first].cell), message, f"{name} was taken as a bidder")
