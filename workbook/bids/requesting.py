"""Writes a bid sheet for each vendor into a folder."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from workbook.bids import form
from workbook.bids.book import Book
from workbook.bids.drawing import bid_sheet
from workbook.bids.ranks import ranks
from workbook.cells import Sheet
from workbook.issues import InputError
from workbook.mapping import Mapping
from workbook.reading import interpret
from workbook.reading.labels import is_yearly
from workbook.reading.sharing import own_currency, sources
from workbook.reading.text.spelling import listed, quoted
from workbook.sending import Sent, check_free, counted, deliver, file_names


def request(
    sheets: Sequence[Sheet],
    folder: Path,
    *,
    force: bool = False,
    picked: Sequence[str] = (),
    keep: Path | None = None,
    feedback: bool = False,
    mapping: Mapping | None = None,
) -> Sent:
    """Write the bid sheets. Raises `InputError` before it writes any, and `OSError`.

    A file that exists is replaced only with `force`: it may be a vendor's answer. The file
    `keep`, which is the buyer's workbook, never is. `feedback` adds the vendor's ranks.
    """
    book, ranked = Book(sheets, picked, mapping), {}
    book.check()
    if feedback:
        inputs = interpret(sheets, picked, mapping)
        if inputs.problem is None:
            raise InputError(inputs.issues)
        ranked = ranks(inputs.problem)
    paths = dict(zip(book.vendors, (folder / n for n in file_names(book.vendors)), strict=True))
    check_free(paths.values(), force, keep, "a vendor's answer")
    yearly, currency, lines = is_yearly(book.data), own_currency(book.data, book.log), []
    for vendor, path in paths.items():
        bid, needs = book.bids[vendor], book.asked_of(vendor)
        deliver(path, bid_sheet(bid, needs, yearly, currency, ranked.get(vendor, {})))
        filled = f"{len(bid.quotes):,} of {len(needs):,} prices filled in"
        excluded = " It is Excluded, so you may not want to send it." * book.is_excluded(vendor)
        lines.append(f"{path.name}: {filled}.{excluded}")
    headline = f"Wrote {counted(len(paths), 'bid sheet')} to {folder}."
    return Sent(headline, (*lines, *_disclosures(book, feedback)), paths)


def _disclosures(book: Book, feedback: bool) -> Iterator[str]:
    """Which of the buyer's columns were sent, and which were held back."""
    sent = ["Material", "Need"]
    for column in (form.DESCRIPTION, form.UNIT):
        texts = [getattr(need, column.attribute) for need in book.needs.values()]
        field = book.data.records["materials"].get(column.attribute)
        origins = [f"{quoted(e.heading)} on {e.sheet}" for e in sources(book.log, column.attribute)]
        sent += [f"{column.heading} (from {', '.join(origins) or 'the lines'})"] * any(texts)
        if field and (held := sum(map(bool, field.values)) - sum(map(bool, texts))) > 0:
            yield (
                f"The {column.heading} of {counted(held, 'material')} was not sent, as it may be a "
                f"vendor's words or your internal name. To send it, head it {column.heading} on "
                "a Materials sheet."
            )
    sent += ["its rank on each line"] * feedback
    yield f"Besides its own bid, each vendor sees {listed(sent, 'and')}."
