"""Which sheet is read as what: as the buyer says, by its name, and for the bids by its cells."""

import re
from collections.abc import Sequence

from workbook import schema
from workbook.cells import Sheet
from workbook.issues import Level
from workbook.mapping import Mapping
from workbook.reading import roles
from workbook.reading.data import Data
from workbook.reading.guess.bids import likely_header
from workbook.reading.guess.book import Book
from workbook.reading.guess.header import find_header
from workbook.reading.guess.lists import headings_seen, partial_layout
from workbook.reading.guess.marked import tidy
from workbook.reading.guess.naming import keys_of
from workbook.reading.guess.sampling import (
    Likeness,
    Sample,
    likeliest,
    report_others,
    with_companions,
)
from workbook.reading.inputs import Place
from workbook.reading.log import Log
from workbook.reading.settings import read_settings
from workbook.reading.text.spelling import listed, quoted
from workbook.schema import BOM, MATERIALS, PACKAGES, PRODUCTS, QUOTES, SETTINGS, VENDORS, Table

_LISTS = {VENDORS.name, MATERIALS.name}
_LONGEST_NAME = 31  # of a sheet
_MOST_SHOWN = 5  # sheets whose headings a refusal lists


def choose_sheets(
    sheets: list[Sheet], picked: Sequence[str], data: Data, log: Log, mapping: Mapping | None = None
) -> tuple[dict[str, Sheet], list[Sheet]]:
    """The sheet of each table by its name, and the sheets of bids, all with their marks."""
    book = Book(sheets, mapping, log)
    book.take_by_name([SETTINGS] if len(book.sheets) > 1 else [])  # a lone Options is the bids
    picked, where = (picked, (None, None)) if picked else _setting_sheets(book)
    _take_picked(book, picked, where)
    others = _take_bids(book, is_picked=bool(picked))
    book.take_by_name(table for table in roles.ALL_TABLES if table not in (QUOTES, SETTINGS))
    bids = book.having(QUOTES)
    if bids and not book.having(BOM):
        _take_lists(book, bids)
    _report_missing(book, is_unbid=not (bids or picked or book.having(PACKAGES)))
    book.record()

    tables = [table for table in roles.ALL_TABLES if table is not QUOTES]
    found: dict[str, Sheet] = {
        t.name: _ready(book, name, t) for t in tables for name in book.having(t)
    }
    found |= {sheet.name: tidy(sheet, log) for sheet in sheets if sheet.name == roles.RETURNED}
    data.picked, data.candidates = (
        tuple(bids),
        tuple(n for n in book.sheets if n in (*bids, *others)),
    )
    data.sheet_names = {table.attribute: table.name for table in schema.TABLES if table.required}
    lent = (QUOTES,) if PRODUCTS.name in found else (VENDORS, MATERIALS, QUOTES)
    data.sheet_names |= {table.attribute: name for table in lent for name in bids[:1]}
    data.sheet_names |= {t.attribute: found[t.name].name for t in schema.TABLES if t.name in found}
    return found, [_ready(book, name, QUOTES) for name in bids]


def _ready(book: Book, name: str, table: Table) -> Sheet:
    """The whole sheet with its marks. What was found while loading it now counts."""
    sheet, log = book.sheets[name], book.log
    for issue in sheet.issues:
        log.add(issue.level, (issue.sheet, issue.cell), issue.message)
        if issue.level is Level.WARNING and "decimal mark" in issue.message:
            log.caveats["a decimal mark was guessed"] = None
    if sheet.form:
        log.note((name, None), f"The file is read as {sheet.form}.")
    return book.marked(name, table, log)


def _setting_sheets(book: Book) -> tuple[list[str], Place]:
    """The names in the setting Sheets, and its cell. A name may hold a comma itself."""
    early, names = Data(), []  # its faults are reported later, in the order of the sheets
    for name in book.having(SETTINGS):
        read_settings(book.marked(name, SETTINGS), early, Log())
    pieces = re.split(r"([,;+]| and )", early.setting("sheets") or "")
    while pieces:
        ends = range(min(len(pieces), _LONGEST_NAME), 0, -2)
        end = next((end for end in ends if book.find("".join(pieces[:end]))), 1)
        names.append("".join(pieces[:end]).strip())
        pieces = pieces[end + 1 :]
    return [name for name in names if name], early.setting_places.get("sheets", (None, None))


def _take_picked(book: Book, picked: Sequence[str], where: Place) -> None:
    for typed in picked:
        if (name := book.find(typed)) is None:
            message = f"There is no sheet called {quoted(typed)} to read bids from."
            book.log.error(where, message + book.unknown(typed))
        elif not any(book.sheets[name].rows):
            message = (
                f"{quoted(name)} is empty, or was not opened: beside Vendors, Materials and "
                "Quotes, the name of a further sheet of bids must start with Quotes, Bids or Alt."
            )
            book.log.error(where, message)
        else:
            book.roles[name] = QUOTES.name
    for name in (name for name in book.free if picked and roles.table_called(name) is QUOTES):
        book.log.note((name, None), "This sheet is not read, as others were picked.")


def _take_bids(book: Book, is_picked: bool) -> list[str]:
    """Find the sheets of bids that the buyer has not named. Returns the others that could be."""
    tables = {name: roles.table_called(name) for name in book.free}
    present = {table.name for table in tables.values() if table} | set(book.roles.values())
    present &= {table.name for table in roles.ALL_TABLES if table is not SETTINGS}
    priced = [e.sheet for e in book.entries if e.read_as == "Unit price" and e.sheet in tables]
    book.roles |= {name: QUOTES.name for name in priced if tables[name] is None}
    candidates = [name for name in book.free if tables[name] in (None, QUOTES)]
    if is_picked or book.having(QUOTES):
        samples = list(map(book.sample, candidates))
        chosen = list(map(book.sample, book.having(QUOTES)))
    elif present >= _LISTS and (QUOTES.name in present or roles.nearly(QUOTES, tables)):
        book.take_by_name([QUOTES])
        warned = {issue.sheet for issue in book.log.issues()}
        strangers = (name for name in candidates if tables[name] is None and name not in warned)
        others = [name for name in strangers if book.sample(name).likeness > Likeness.PART]
        report_others(book.having(QUOTES), others, book.log)
        return others
    elif len(candidates) == 1 and tables[candidates[0]] is QUOTES:
        book.take_by_name([QUOTES])
        return []
    else:
        samples = _likely_sheets(book, candidates, present)
        chosen = likeliest(samples)
    rivals = [each for each in samples if each.likeness > Likeness.PART and each not in chosen]
    chosen = with_companions(chosen, rivals, book.log) if chosen and not is_picked else chosen
    book.roles |= dict.fromkeys((each.name for each in chosen), QUOTES.name)
    for name in (each.name for each in chosen if each.lacks_vendor and len(chosen) > 1):
        book.vendors[name] = name
        message = f"No vendor is named, so these are read as the prices of {quoted(name)}."
        book.log.warn((name, None), message, "each sheet was taken as one vendor's")
    return [each.name for each in rivals]


def _likely_sheets(book: Book, candidates: list[str], present: set[str]) -> list[Sample]:
    """The sheets that could be the bids: by their headings, or failing that by their cells."""
    samples = list(map(book.sample, candidates))
    if len(present) <= 1 and all(each.likeness <= Likeness.PART for each in samples):
        samples = list(map(book.sample, book.free))  # the only table may be called Items or BOM
    if sum(each.lacks_vendor for each in samples) > 1:  # perhaps a sheet for each vendor
        return [each for each in samples if each.likeness >= Likeness.PART]
    if all(each.likeness <= Likeness.FORM for each in samples):
        samples = [book.sample(each.name, by_cells=True) for each in samples]
    # A sheet that stands alone is told what it lacks; beside other tables it is the buyer's own.
    least = Likeness.FORM if present else Likeness.PART
    named = [name for name in candidates if roles.table_called(name) is QUOTES]
    return [s for s in samples if s.likeness >= least or s.sheet.marks or s.name in named]


def _take_lists(book: Book, bids: list[str]) -> None:
    """Let no loosely named list overrule whole bids, and find the needs on a sheet of any name."""
    for name in (
        n for n in book.having(PRODUCTS) if n not in book.told and not book.having(MATERIALS)
    ):
        book.roles[name] = MATERIALS.name  # with no BOM, they are what is bought
    guessed = [(n, t) for t in (MATERIALS, VENDORS) for n in book.having(t) if n not in book.told]
    loose = [(n, table) for n, table in guessed if not roles.is_own_name(book.sheets[n], table)]
    spare = [n for n in book.free if not roles.is_input_sheet(n) and not book.having(MATERIALS)]
    samples = [book.sample(name, by_cells=True) for name in bids if loose or spare]
    if samples and not any(each.has_needs for each in samples):
        book.items = samples[0].labels
    for name, table in loose:
        if all(_does_without(each, book, name, table) for each in samples):
            del book.roles[name]
            message = (
                f"The bids name other {table.name.lower()} than this sheet, which is not read."
            )
            book.log.note((name, None), message)
    lists = [name for name in spare if book.items and _lists_needs(book, name)]
    if len(lists) == 1:
        book.roles[lists[0]] = MATERIALS.name
        message = "The bids have no quantities, so this sheet is read as Materials."
        book.log.warn((lists[0], None), message)


def _does_without(bids: Sample, book: Book, name: str, table: Table) -> bool:
    """Whether the bids are whole as they are, and a list lacks most of their names."""
    if bids.likeness <= Likeness.FORM or not (bids.has_needs or table is VENDORS):
        return False
    header = find_header(book.marked(name, table, Log()), table)
    columns = header.having("names", "description") if header else []
    cells = [cell for row in book.sheets[name].rows for at in columns for cell in row[at : at + 1]]
    own, labels = (bids.vendors, bids.vendors) if table is VENDORS else (bids.lines, bids.labels)
    return 2 * len(labels & set(keys_of(cells))) < len(own)


def _lists_needs(book: Book, name: str) -> bool:
    header = find_header(book.marked(name, MATERIALS), MATERIALS)
    has_needs = header is not None and header.columns >= {"names", "annual_demand"}
    return has_needs and book.sample(name).likeness <= Likeness.PART


def _report_missing(book: Book, is_unbid: bool) -> None:
    """Name the sheets that are lacking, and those that are not read."""
    log, strangers = book.log, [name for name in book.free if not roles.is_input_sheet(name)]
    log.unread_sheets = [book.sheets[name] for name in book.free if any(book.sheets[name].rows)]
    if is_unbid:
        roles.report_missing(QUOTES, strangers, log, _what_was_seen(book))
    for table in (table for table in (VENDORS, MATERIALS) if not book.having(table)):
        if (book.having(PRODUCTS) and book.having(BOM)) or roles.nearly(table, strangers):
            roles.report_missing(table, strangers, log)
    for sheet in log.unread_sheets if not set(book.roles.values()) >= _LISTS else ():
        if (sheet.name, None) not in log.guess.said and sheet.name in book.free:
            log.note((sheet.name, None), "This sheet is not read.")


def _what_was_seen(book: Book) -> str:
    """The headings of the largest sheets. The mapping offers the first as Quotes, to be mended."""
    sheets = sorted(book.log.unread_sheets, key=lambda sheet: (sheet.hidden, -len(sheet.rows)))
    table, seen = roles.bid_table(), ""
    for sheet in sheets[:_MOST_SHOWN]:
        header = likely_header(book.marked(sheet.name, QUOTES, Log()), table)
        book.log.layouts.append(layout := partial_layout(header, table))
        lacking = listed(layout.lacking or ["the bids"])
        seen += f" {headings_seen(header)} None is known as {lacking}."
    book.roles |= {sheet.name: QUOTES.name for sheet in sheets[:1]}
    return seen and f"{seen} Rename them, or say in the Mapping what each column is."
