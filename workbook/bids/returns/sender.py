"""Whose bid a file is. Its content says so, as its name changes on the way."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from workbook.bids import form
from workbook.bids.book import Book
from workbook.cells import Sheet, Value
from workbook.reading.fields import place
from workbook.reading.guess.header import Header
from workbook.reading.inputs import Place
from workbook.reading.log import Log
from workbook.reading.text.spelling import quoted, squash, text_of
from workbook.schema import VENDORS

LABELS = {squash(form.VENDOR_LABEL), squash(form.REFERENCE_LABEL)}
_TOP_ROWS = 10  # of the Terms sheet


def labelled(values: Sequence[Value]) -> tuple[int, str] | None:
    """The column and the squashed text of a row's first cell, if that is text."""
    first = next((at for at, value in enumerate(values) if value is not None), None)
    label = None if first is None else values[first]
    return (first or 0, squash(label[:80])) if isinstance(label, str) else None


def _facts(sheet: Sheet, rows: int) -> Iterator[tuple[str, Value, Place]]:
    for row, values in enumerate(sheet.rows[:rows]):
        if (found := labelled(values)) and found[1] in LABELS:
            filled = (at for at in range(found[0] + 1, len(values)) if values[at] is not None)
            if (at := next(filled, None)) is not None:
                yield found[1], values[at], place(sheet, row, at)


def identify(header: Header, terms: Sheet | None, path: Path, book: Book, log: Log) -> str | None:
    """None, with an error, unless all that the file says points to one vendor of the workbook."""
    prices, names = header.sheet, book.data.names[VENDORS.name]
    by_reference = {form.reference(vendor): vendor for vendor in book.vendors}
    facts = [*_facts(prices, header.first_row), *(_facts(terms, _TOP_ROWS) if terms else ())]
    claims: dict[str, Place] = {}
    strangers: list[tuple[Value, Place]] = []
    for label, value, where in facts:
        if label == squash(form.REFERENCE_LABEL):
            vendor = by_reference.get(text_of(value).upper())
        elif (row := names.find(value)) is not None:
            vendor = book.vendors[row]
        else:
            vendor = None
            strangers.append((value, where))
        if vendor is not None:
            claims.setdefault(vendor, where)
    if len(claims) > 1:
        (first, _), (second, where) = list(claims.items())[:2]
        message = f"The file names {quoted(first)}, but this cell is that of {quoted(second)}."
        log.error(where, f"{message} Find out who sent it, and have them use their own sheet.")
        return None
    if claims:
        [vendor] = claims
        for value, where in strangers[:1]:
            log.warn(where, f"{quoted(value)} is read as {quoted(vendor)}, whose sheet this is.")
        return vendor
    if strangers:
        value, where = strangers[0]
        message = f"{quoted(value)} is no vendor of the workbook.{names.guess(value)}"
        log.error(where, f"{message} Correct the name, or add the vendor there.")
        return None
    if (row := names.find(path.stem)) is not None:
        message = f"Only the file's name says that it is from {quoted(book.vendors[row])}."
        log.warn((prices.name, None), message)
        return book.vendors[row]
    message = f'Nothing says whose bid this is. Above the table, type "{form.VENDOR_LABEL}",'
    log.error((prices.name, None), f"{message} and the vendor's name in the next cell.")
    return None


def report_remarks(sheet: Sheet, rows: Iterable[int], log: Log, start: int = 0) -> None:
    """What a vendor has written where nothing was asked, from column `start` on, may be a term."""
    for row in rows:
        values = sheet.rows[row]
        found = labelled(values)
        filled = [at for at in range(start, len(values)) if values[at] is not None]
        theirs = filled[2:] if found and found[1] in LABELS else filled
        theirs = [at for at in theirs if not form.is_ours(text_of(values[at]))]
        if theirs:
            words = " ".join(text_of(values[at]) for at in theirs[:10])
            log.warn(place(sheet, row, theirs[0]), f"{remark(words)} It is not applied.")


def remark(words: Value) -> str:
    text = text_of(words)
    return f'The vendor writes: "{text if len(text) <= 500 else text[:497] + "..."}".'
