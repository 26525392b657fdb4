"""What became of each returned file: in words, and on the Bid log sheet, which only grows."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from workbook.bids import form
from workbook.bids.changes import Change
from workbook.bids.editing.edits import Draft, Edit
from workbook.cells import Value
from workbook.issues import Issue, Level
from workbook.reading.roles import BID_LOG
from workbook.reading.text.spelling import text_of

TAKEN = "Taken"
HEADINGS = ("When", "Vendor", "File", "About", "What", "Was", "Now")

_Row = tuple[Value, ...]
_MOST_LINES = 12  # of a bid's issues, and of its changes: Bid log has them all
_MOST_FAULTS = 50  # of a file that is not taken, which may leave no log


@dataclass(frozen=True)
class Answer:
    """`summary` is one sentence, and starts with `TAKEN` if the bid is in the workbook."""

    path: Path
    vendor: str | None
    summary: str
    issues: tuple[Issue, ...] = ()
    changes: tuple[Change, ...] = ()

    @property
    def is_taken(self) -> bool:
        return self.summary.startswith(TAKEN)

    @property
    def is_faulty(self) -> bool:
        return any(issue.level is Level.ERROR for issue in self.issues)

    def lines(self) -> Iterator[str]:
        yield f"{self.path.name}{f', from {self.vendor}' if self.vendor else ''}. {self.summary}"
        most = _MOST_LINES if self.is_taken else _MOST_FAULTS
        for kind, lines in (
            ("issues", [f"{issue.level}: {issue}" for issue in self.issues]),
            ("changes", [str(change) for change in self.changes]),
        ):
            yield from (f"  {line}" for line in lines[:most])
            if more := len(lines[most:]):
                yield f"  and {more:,} more {kind}."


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
