"""From returned files to the edits that put their bids into the buyer's workbook."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from workbook import converting
from workbook.bids.answers import TAKEN, Answer, last_answers, write_log
from workbook.bids.book import Book
from workbook.bids.changes import changes, completed, same_rows
from workbook.bids.editing.edits import Draft, Edit, IsFixed
from workbook.bids.editing.settling import Settlement
from workbook.bids.editing.splicing import FixedCells, splice
from workbook.bids.returns import Return, read_return
from workbook.cells import Sheet
from workbook.issues import Issue, Level
from workbook.mapping import Mapping
from workbook.reading import load, wanted_sheets
from workbook.reading.roles import BID_LOG, RETURNED
from workbook.reading.text.spelling import listed
from workbook.report.mapping import kept_mapping
from workbook.saving.files import Snapshot, save_edited
from workbook.sending import counted


@dataclass(frozen=True)
class Collected:
    """`silent` has the vendors from whom no file came. Without `edits`, nothing is to be saved.

    `results` are the new values of formulas, which a file needs and Excel works out itself.
    """

    headline: str
    lines: tuple[str, ...]
    answers: tuple[Answer, ...]
    silent: tuple[str, ...]
    edits: tuple[Edit, ...]
    results: tuple[Edit, ...] = ()
    output: Path | None = None


def sheets_to_collect(names: Sequence[str], picked: Sequence[str] = ()) -> set[str]:
    """Of all a workbook's sheets, those whose cells `read_returns` needs."""
    ours = {BID_LOG.casefold(), RETURNED.casefold()}
    return wanted_sheets(names, picked) | {name for name in names if name.casefold() in ours}


def collect(
    book: Path,
    files: Iterable[Path],
    output: Path | None = None,
    picked: Sequence[str] = (),
    mapping: Mapping | None = None,
) -> Collected:
    """Put the bids into `book`, or into a copy at `output`. Raises `InputError` and `SaveError`."""
    names = [sheet.name for sheet in load(book, lambda _: False)]
    original = Snapshot.take(book)
    wanted = sheets_to_collect(names, [*picked, *(mapping.sheets if mapping else ())])
    sheets = load(book, wanted.__contains__)
    original, target, notes = converting.prepare(original, output, kept_mapping(sheets, mapping))
    found = read_returns(sheets, files, FixedCells(original.data), picked, mapping)
    if not found.edits:
        return found
    edits = (*found.edits, *found.results)
    saved = save_edited(original, lambda p: splice(p, original.data, edits), target)
    last = f"Saved {saved.path}. Its sheet {BID_LOG} lists every change."
    if output is None and saved.path != book:
        last += (
            f" {book.name} does not have these bids: optimise the new file, and collect into it."
        )
    return replace(found, lines=(*found.lines, *notes, *saved.notes, last), output=saved.path)


def read_returns(
    sheets: Sequence[Sheet],
    files: Iterable[Path],
    is_fixed: IsFixed = lambda sheet, row, column: False,
    picked: Sequence[str] = (),
    mapping: Mapping | None = None,
) -> Collected:
    """What `files` would change in a workbook of `sheets`. Raises `InputError` for its faults.

    `is_fixed` tells the cells that must not be written, which are those with a formula.
    """
    book = Book(sheets, picked, mapping)
    book.check()
    returns = [_read(path, book) for path in files]
    latest = {each.vendor: each for each in returns if each.bid}
    for each in returns:
        if each.bid and (later := latest[each.vendor]) is not each:
            each.refuse(Level.WARNING, f"{later.path.name} is given after it, and replaces it.")
        elif each.bid:
            each.bid = completed(each.bid, book.bids[each.bid.vendor])
    settlement = Settlement(Draft(sheets, is_fixed), book)
    settlement.take([each.bid for each in returns if each.bid])
    answers = tuple(_answer(each, book, settlement) for each in returns)

    draft, heard = settlement.draft, {answer.vendor for answer in answers}
    silent, earlier = tuple(v for v in book.vendors if v not in heard), last_answers(draft)
    taken = sum(answer.is_taken for answer in answers)
    if taken:
        write_log(draft, answers, draft.edits)
    lines = [line for answer in answers for line in answer.lines()]
    if silent:
        names = (f"{v} (answered {earlier[v][:10]})" if v in earlier else v for v in silent)
        lines.append(f"No file from {listed(names, 'and')}. Any earlier quotes stand.")
    headline = f"Took the bids of {taken:,} of {counted(len(book.vendors), 'vendor')}."
    if faulty := sum(answer.is_faulty for answer in answers):
        headline += f" {counted(faulty, 'file')} could not be used."
    edits = tuple(edit for edit in draft.edits if not edit.is_result)
    results = tuple(edit for edit in draft.edits if edit.is_result)
    return Collected(headline, tuple(lines), answers, silent, edits, results)


def _read(path: Path, book: Book) -> Return:
    try:
        return read_return(path, book)
    except Exception as error:  # Whatever an outsider's file does, the others are still read.
        message = f"VendorPlan failed on this file ({type(error).__name__}: {error})."
        return Return(path, issues=[Issue(Level.ERROR, None, None, message)])


def _answer(returned: Return, book: Book, settlement: Settlement) -> Answer:
    bid = returned.bid
    if bid and (reason := settlement.refused.get(bid.vendor)):
        mend = "Type the bid in yourself, or move your data into the template."
        returned.refuse(Level.ERROR, f"The workbook has no place for this bid: {reason}. {mend}")
    if bid is None or returned.bid is None:
        return Answer(returned.path, returned.vendor, "Not taken.", tuple(returned.issues))
    old = book.bids[bid.vendor]
    found = tuple(changes(old, bid))
    new, gone = bid.quotes.keys() - old.quotes.keys(), old.quotes.keys() - bid.quotes.keys()
    altered = sum(
        not same_rows(rows, old.quotes.get(name, rows)) for name, rows in bid.quotes.items()
    )
    counts = {"new": len(new), "changed": altered, "withdrawn": len(gone)}
    parts = [f"{count:,} {what}" for what, count in counts.items() if count]
    parts += ["new terms"] * any(not c.subject or c.what == "Rebate" for c in found)
    asked = counted(len(book.asked_of(bid.vendor)), "material")
    summary = f"{TAKEN}: {len(bid.quotes):,} of {asked} priced; {', '.join(parts) or 'no change'}."
    if reason := settlement.apart.get(bid.vendor):
        message = f"Its quotes are now those on the sheet {RETURNED}, as {reason}."
        returned.issues.append(Issue(Level.NOTE, None, None, message))
    return Answer(returned.path, bid.vendor, summary, tuple(returned.issues), found)
