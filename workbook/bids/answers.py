"""What became of each returned file, and how to say so."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from workbook.bids.changes import Change
from workbook.issues import Issue, Level

TAKEN = "Taken"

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
