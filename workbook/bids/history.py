"""The Bid log sheet, which only grows: who answered, what changed, and what was written over."""

from collections.abc import Iterable, Iterator
from datetime import datetime

from workbook.bids import form
from workbook.bids.answers import TAKEN, Answer
from workbook.bids.editing.edits import Draft, Edit
from workbook.cells import Value
from workbook.reading.roles import BID_LOG
from workbook.reading.text.spelling import text_of

HEADINGS = ("When", "Vendor", "File", "About", "What", "Was", "Now")

_Row = tuple[Value, ...]


def last_answers(draft: Draft) -> dict[str, str]:
    """When each vendor's bid was last taken."""
    rows = range(2, draft.last_row(BID_LOG) + 1)
    cells = ([text_of(draft.get(BID_LOG, row, column)) for column in (1, 2, 5)] for row in rows)
    return {vendor: when for when, vendor, what in cells if what.startswith(f"{TAKEN}:")}


def write_log(draft: Draft, answers: Iterable[Answer], edits: Iterable[Edit]) -> None:
    """A sheet of that name that is the buyer's own gets the log below what it holds."""
    sheet = draft.find(BID_LOG)
    name, when = sheet.name if sheet else BID_LOG, f"{datetime.now():%Y-%m-%d %H:%M}"
    bottom = max([draft.last_row(name), *(each.bottom for each in draft.merged(name))])
    if not sheet or not any(tuple(values[: len(HEADINGS)]) == HEADINGS for values in sheet.rows):
        bottom += 2 if bottom else 1
        for column, heading in enumerate(HEADINGS, 1):
            draft.put(name, bottom, column, heading, heading=True)
    answers = list(answers)
    rows = [row for answer in answers for row in _rows(answer)]
    rows += _overwritten(edits, {change.was for answer in answers for change in answer.changes})
    for number, values in enumerate(rows, bottom + 1):
        for column, value in enumerate((when, *values), 1):
            draft.put(name, number, column, None if value == "" else value)


def _rows(answer: Answer) -> Iterator[_Row]:
    who = answer.vendor, answer.path.name
    yield *who, None, answer.summary
    for issue in answer.issues:
        place = "!".join(part for part in (issue.sheet, issue.cell) if part)
        yield *who, place, f"{issue.level.capitalize()}: {issue.message}"
    for change in answer.changes:
        yield *who, change.subject, change.what, change.was, change.now


def _overwritten(edits: Iterable[Edit], logged: set[Value]) -> Iterator[_Row]:
    """What the changes do not give as it was typed, such as `2-3 weeks` or an extension."""
    for edit in edits:
        if edit.was not in (None, form.NO_BID) and edit.was not in logged:
            yield None, None, f"{edit.sheet}!{edit.cell}", "Written over", edit.was, edit.value
