"""A returned bid sheet, which comes from an outsider, as a `Bid` and what is wrong with it."""

from dataclasses import dataclass, field
from pathlib import Path

from workbook.bids import form
from workbook.bids.book import Book
from workbook.bids.form import Bid
from workbook.bids.returns.prices import find_prices, read_prices
from workbook.bids.returns.sender import identify
from workbook.bids.returns.terms import find_sheet, read_packages, read_terms
from workbook.cells import Sheet
from workbook.issues import InputError, Issue, Level
from workbook.reading import load
from workbook.reading.data import Data
from workbook.reading.guess.marked import filled_rows, tidy
from workbook.reading.log import Log
from workbook.reading.text.currencies import meanings
from workbook.reading.text.spelling import listed
from workbook.schema import CURRENCIES, MATERIALS

__all__ = ["Return", "read_return"]


@dataclass
class Return:
    """`bid` is None where nothing is to be taken from the file, and `issues` says why."""

    path: Path
    vendor: str | None = None
    bid: Bid | None = None
    issues: list[Issue] = field(default_factory=list)

    def refuse(self, level: Level, message: str) -> None:
        self.bid = None
        self.issues.insert(0, Issue(level, None, None, message))


def read_return(path: Path, book: Book) -> Return:
    """One wrong cell keeps the whole file out: half a bid would pass for a whole one."""
    log = Log()
    try:
        loaded = load(path, lambda _: True)
    except InputError as error:
        return Return(path, issues=list(error.issues))
    for issue in (issue for sheet in loaded for issue in sheet.issues):
        log.add(issue.level, (issue.sheet, issue.cell), issue.message)
    sheets = [sheet for sheet in (tidy(sheet, log) for sheet in loaded) if filled_rows(sheet)]
    vendor = bid = None
    packages = find_sheet(sheets, form.PACKAGES_SHEET, form.PACKAGES_TITLE)
    sheets = [sheet for sheet in sheets if sheet is not packages]
    if header := find_prices(sheets, log):
        prices = header.sheet
        sheets = [sheet for sheet in sheets if sheet is not prices]
        terms = find_sheet(sheets, form.TERMS_SHEET, form.TERMS_TITLE)
        vendor = identify(header, terms, path, book, log)
        if vendor is not None:
            bid, data = Bid(vendor), _setting(book, vendor, log)
            _read_rest(bid, terms, data, book, log)
            answered = read_prices(bid, header, data, book, log)
            if packages:
                read_packages(bid, packages, book, log)
            _check_currency(book, log)
            if not (answered or bid.packages or log.errors):
                message = f'It holds no price. To withdraw them all, type "{form.NO_BID}".'
                log.warn((prices.name, None), message)
                bid = None
        for sheet in (sheet for sheet in sheets if sheet is not terms):
            log.warn((sheet.name, None), "This sheet is not read. See whether it adds a condition.")
    return Return(path, vendor, None if log.errors else bid, list(log.issues()))


def _setting(book: Book, vendor: str, log: Log) -> Data:
    """The buyer's materials and currencies, against which the file's cells are read."""
    data, own = Data(), book.data
    for table in (MATERIALS, CURRENCIES):
        data.names[table.name] = own.names[table.name]
        if table.attribute in own.tables:
            data.tables[table.attribute] = dict(own.tables[table.attribute])
            data.records[table.attribute] = dict(own.records[table.attribute])
    data.tables["vendors"] = {"names": [vendor]}
    log.converting = book.log.converting
    return data


def _read_rest(bid: Bid, terms: Sheet | None, data: Data, book: Book, log: Log) -> None:
    earlier = book.bids[bid.vendor]
    if terms:
        read_terms(bid, terms, data, log)
    elif earlier.terms or earlier.rebates:
        own = book.data.column("vendors", "currency")[book.vendors.index(bid.vendor)]
        data.tables["vendors"]["currency"] = [own]
        message = f"There is no {form.TERMS_SHEET} sheet, so the vendor's earlier terms stand."
        log.warn((None, None), message)


def _check_currency(book: Book, log: Log) -> None:
    """A sign that has no rate must be the buyer's own money, as far as the workbook shows it."""
    log.check_currencies()
    ours = {sign: meanings(sign) or frozenset([sign.upper()]) for sign in book.log.signs()}
    rates = dict(zip(*(book.data.column("currencies", n) for n in ("names", "rate")), strict=True))
    for sign, (place, *_) in log.signs().items():
        codes = meanings(sign) or frozenset([sign.upper()])
        if any(codes & own for own in ours.values()) or any(rates.get(c) == 1 for c in codes):
            continue
        mend = "Give each Currency its Rate on a sheet named Currencies, and collect again."
        if len(codes) == 1 and codes <= rates.keys():
            log.error(place, f"This is in {sign}, but only unit prices are converted. Convert it.")
        elif ours:
            log.error(place, f"This is in {sign}, but the workbook is in {listed(ours)}. {mend}")
        else:
            log.warn(place, f"{sign} is taken to be your own currency. If it is not: {mend}")
