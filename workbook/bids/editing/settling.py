"""Writes bids into a draft, and keeps only what reads back as exactly those bids."""

from collections.abc import Sequence

from workbook.bids.book import Book
from workbook.bids.changes import by_quote, is_same
from workbook.bids.editing.edits import CannotHold, Draft
from workbook.bids.editing.quotes import write_apart, write_in_place
from workbook.bids.form import Bid


class Settlement:
    """`draft` holds the bids that were taken.

    `apart` has the vendors whose quotes went to Returned bids, and `refused` those that found no
    place, each with the reason.
    """

    def __init__(self, draft: Draft, book: Book) -> None:
        self.draft, self._book = draft, book
        self.apart: dict[str, str] = {}
        self.refused: dict[str, str] = {}
        self._expected = dict(book.bids)

    def take(self, bids: Sequence[Bid]) -> None:
        """All at once, as each reading of a large workbook takes seconds; by halves if it fails."""
        if not bids or not (fault := self._attempt(bids, {})):
            return
        if len(bids) > 1:
            self.take(bids[: len(bids) // 2])
            self.take(bids[len(bids) // 2 :])
        elif fault := self._attempt(bids, {bids[0].vendor: fault}):
            folded = by_quote(bids[0], self._book.bids[bids[0].vendor])
            if folded == bids[0]:
                self.refused[folded.vendor] = fault
            else:
                self.take([folded])

    def _attempt(self, bids: Sequence[Bid], apart: dict[str, str]) -> str:
        """Why the bids were not taken; empty if they were."""
        draft, book = self.draft, self._book
        try:
            for bid in bids:
                if bid.vendor not in apart:
                    try:
                        draft = write_in_place(draft, book, bid)
                        continue
                    except CannotHold as reason:
                        apart[bid.vendor] = str(reason)
                if book.is_apart(bid.vendor):
                    return apart[bid.vendor]
                draft = write_apart(draft, book, bid)
        except CannotHold as reason:
            return str(reason)
        expected = self._expected | {bid.vendor: bid for bid in bids}
        is_news = not all(is_same(bid, self._expected[bid.vendor]) for bid in bids)
        if (is_news or draft.edits != self.draft.edits) and (fault := self._fault(draft, expected)):
            return fault
        self.draft, self._expected = draft, expected
        self.apart |= apart
        return ""

    def _fault(self, draft: Draft, expected: dict[str, Bid]) -> str:
        after = Book(draft.sheets, self._book.picked, self._book.mapping)
        if after.errors:
            return f"it would bring the fault {after.errors[0].message!r}"
        if after.rest == self._book.rest and all(
            is_same(bid, after.bids[vendor]) for vendor, bid in expected.items()
        ):
            return ""
        for fault in set(after.package_log.issues()) - set(self._book.package_log.issues()):
            return f"a package would be lost: {fault.message!r}"
        return "the layout cannot hold all of it"
