"""A mapping, and the entries that it is made of."""

import re
from dataclasses import dataclass, field
from typing import Literal

from workbook.cells import LAST_COLUMN, LAST_ROW, Area, column_number
from workbook.issues import Issue

# What an entry may say, besides the name of a table or of a column.
IGNORE, HEADINGS = "Ignore", "Headings"
EXCLUDED, INCLUDED = "Excluded", "Included"  # of a bidder
FOR_RULES = "For rules"  # a column of the buyer's own, which goes by its heading
PERIOD = "Period"  # a column of History that is headed by its month or week

_CORNER = re.compile(r"([A-Z]{0,3})(\d{0,7})")


@dataclass(frozen=True)
class Entry:
    """One row of a mapping. A blank `sheet` is that of the bids.

    `cells` is a column (`E`), columns (`G:N`), rows (`3:4`) or a block (`E25:E40`). `unit` is a
    currency, a period or a basis such as `per 100`. An entry is the buyer's unless `guessed`; a
    guess that could change the award is not `sure`. `place` is the sheet and cell that hold it.
    """

    sheet: str = ""
    cells: str = ""
    heading: str = ""
    read_as: str = ""
    vendor: str = ""
    unit: str = ""
    samples: str = field(default="", compare=False)
    why: str = field(default="", compare=False)
    guessed: bool = False
    sure: bool = True
    place: tuple[str | None, str | None] = field(default=(None, None), compare=False)

    @property
    def area(self) -> Area | None:
        """The cells, counted from 1; None if `cells` is blank or names none.

        >>> Entry(cells="3:4").area
        Area(top=3, left=1, bottom=4, right=16384)
        """
        parts = re.split("[:-]", re.sub(r"[$\s]", "", self.cells.upper()))
        first, last = _CORNER.fullmatch(parts[0]), _CORNER.fullmatch(parts[-1])
        if not (first and last and all(parts)) or len(parts) > 2 or bool(first[1]) != bool(last[1]):
            return None
        top, bottom = sorted((int(first[2] or 1), int(last[2] or LAST_ROW)))
        left, right = sorted((column_number(first[1]) or 1, column_number(last[1]) or LAST_COLUMN))
        fits = top > 0 and bottom <= LAST_ROW and right <= LAST_COLUMN
        return Area(top, left, bottom, right) if fits else None

    @property
    def kind(self) -> Literal["sheet", "rows", "column", "vendor"]:
        """What the entry is about. A block counts as a column."""
        if not (self.cells or self.heading):
            return "vendor" if self.vendor and self.read_as in (EXCLUDED, INCLUDED) else "sheet"
        return "rows" if self.cells.lstrip("$")[:1].isdigit() else "column"


@dataclass(frozen=True)
class Mapping:
    """`issues` are the faults of the table that the `entries` were parsed from."""

    entries: tuple[Entry, ...] = ()
    issues: tuple[Issue, ...] = ()

    @property
    def own(self) -> tuple[Entry, ...]:
        """The buyer's entries. Only these are obeyed: the rest is guessed afresh."""
        return tuple(entry for entry in self.entries if not entry.guessed)

    @property
    def doubtful(self) -> bool:
        """Whether the buyer should look at it: a guess is unsure, or a table lacks a column."""
        return not all(entry.sure for entry in self.entries)

    @property
    def sheets(self) -> tuple[str, ...]:
        """The sheets that the buyer's entries name, which therefore have to be loaded."""
        return tuple(dict.fromkeys(entry.sheet for entry in self.own if entry.sheet))
