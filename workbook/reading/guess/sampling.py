"""What a sheet's first rows show of it as bids, and so which sheets hold the bids."""

import re
from collections.abc import Set
from dataclasses import dataclass, replace
from enum import IntEnum

from workbook.reading import roles
from workbook.reading.extract.records import extract
from workbook.reading.guess.bids import by_evidence, by_headings, lacking_columns, settle_bids
from workbook.reading.guess.header import find_header
from workbook.reading.guess.marked import Marked
from workbook.reading.guess.naming import keys_of
from workbook.reading.layout import NAMING, NEEDS, PRICE
from workbook.reading.log import Log
from workbook.reading.looks import figure_of
from workbook.reading.names import no_names
from workbook.reading.text.spelling import quoted, some
from workbook.schema import QUOTES

ROWS_SAMPLED = 600
_BASE = re.compile(r"\bbase\b", re.IGNORECASE)
_EXTRA = re.compile(
    r"\b(alt|add|option|old|copy|draft|previous|test|sample|example)", re.IGNORECASE
)
_PART = re.compile(r"\b(sched\w*|lot|section|part|group|phase|div\w*)\b", re.IGNORECASE)
_MOSTLY = 0.8


class Likeness(IntEnum):
    """How much a sheet looks like bids."""

    NONE = 0
    PART = 1  # a list that lacks one of the three columns
    FORM = 2  # a tabulation in which no bidder has a price
    FIGURES = 3  # a grid with bare names over its figures, or a table known by its cells alone
    BIDS = 4


@dataclass(frozen=True, eq=False)
class Sample:
    """`labels` are all that its lines are called, and `bids` its prices by vendor and line."""

    sheet: Marked
    likeness: Likeness = Likeness.NONE
    lacks_vendor: bool = False
    has_needs: bool = False
    vendors: Set[str] = frozenset()
    lines: Set[str] = frozenset()
    labels: Set[str] = frozenset()
    bids: Set[tuple[str, float]] = frozenset()

    @property
    def name(self) -> str:
        return self.sheet.name


def sample(sheet: Marked, by_cells: bool = False) -> Sample:
    """`by_cells` tries the evidence of the cells too, where the headings fail."""
    table, keys = roles.bid_table(), no_names()
    if not sheet.filled:
        return Sample(sheet)
    layout = by_headings(sheet, table, keys)
    is_read = layout is not None
    if (layout := layout or (by_evidence(sheet, table, keys) if by_cells else None)) is None:
        header = find_header(sheet, table)
        if header is None:
            return Sample(sheet)
        # With its vendor known, a list of totals and quantities would be whole.
        lacks_vendor = not lacking_columns(replace(header, sheet=replace(sheet, vendor=sheet.name)))
        likeness = Likeness(lacks_vendor or len(header.missing(table)) == 1)
        return Sample(sheet, likeness, lacks_vendor, bool(header.having(*NEEDS)))
    vendors, lines, labels, bids = set[str](), set[str](), set[str](), set[tuple[str, float]]()
    blocks = settle_bids(layout, keys, Log())
    for records in (extract(block) for block in blocks if block.is_list or block.offers):
        names = [keys_of(records[name].values) for name in NAMING if name in records]
        sellers = keys_of(records["vendor"].values) if "vendor" in records else []
        money = (records[name].values for name in (PRICE, "extension") if name in records)
        bids |= {
            (v, f)
            for cells in money
            for v, cell in zip(sellers, cells, strict=False)
            if (f := figure_of(cell))
        }
        vendors |= set(sellers)
        lines |= set(next(iter(names[1:2] if "description" in records else names), ()))
        labels = labels.union(*names)
    likeness = Likeness.BIDS if is_read and not layout.bare else Likeness.FIGURES
    likeness = likeness if bids or layout.is_list else Likeness.FORM
    has_needs = any(block.has(*NEEDS) for block in blocks)
    return Sample(
        sheet, likeness, False, has_needs, vendors - {""}, lines - {""}, labels - {""}, bids
    )


def likeliest(samples: list[Sample]) -> list[Sample]:
    """The sheet that is most like bids; of lists that name no vendor, all."""

    def merit(each: Sample) -> tuple[object, ...]:
        name = each.name
        is_current = not (each.sheet.hidden or _EXTRA.search(name))
        is_named = roles.table_called(name) is QUOTES
        is_mapped = any(mark.heading for mark in each.sheet.marks)
        fits = is_mapped, each.likeness > Likeness.FORM, not each.sheet.hidden, is_current
        return *fits, is_named, each.likeness, bool(_BASE.search(name))

    best = sorted(samples, key=merit, reverse=True)[:1]
    return (
        [each for each in samples if each.lacks_vendor] if best and best[0].lacks_vendor else best
    )


def with_companions(chosen: list[Sample], others: list[Sample], log: Log) -> list[Sample]:
    """Add the sheets with more bidders for the same lines, or more lines from these bidders."""
    chosen, unread = list(chosen), list[str]()
    for other in sorted(others, key=lambda other: not _within(other.lines, chosen[0].lines)):
        where, alike = (other.name, None), [c for c in chosen if _within(other.lines, c.lines)]
        is_rival = any(c.vendors & other.vendors for c in alike)
        is_current = not (other.sheet.hidden or _EXTRA.search(other.name))
        is_current = is_current and other.likeness >= max(chosen[0].likeness, Likeness.FIGURES)
        is_current = is_current and not roles.is_own_name(chosen[0].sheet, QUOTES)
        is_part = bool(_PART.search(other.name) and _PART.search(chosen[0].name))
        if other.bids and _within(other.bids, frozenset().union(*(c.bids for c in chosen))):
            log.note(where, "This sheet repeats bids that are read, and is passed over.")
        elif is_current and alike and not is_rival:
            log.note(
                where, f"This sheet has more bidders for the lines of {quoted(alike[0].name)}."
            )
            chosen.append(other)
        elif (
            is_current
            and (is_part or not alike)
            and any(_share(other.vendors, c.vendors) for c in chosen)
        ):
            message = "This sheet has more lines from the same bidders, and they are bought too."
            log.warn(
                where,
                f"{message} If not, read it as Ignore in the Mapping.",
                f"{other.name} is included",
            )
            chosen.append(other)
        elif other.likeness is Likeness.FORM or other.sheet.hidden:
            log.note(where, "This sheet is hidden or has no prices, and is not read.")
        else:
            unread.append(other.name)
    report_others([each.name for each in chosen], unread, log)
    return chosen


def _within(own: Set[object], others: Set[object]) -> bool:
    return bool(own) and len(own & others) >= _MOSTLY * len(own)


def _share(own: Set[str], others: Set[str]) -> bool:
    return 2 * len(own & others) >= max(1, min(len(own), len(others)))


def report_others(read: list[str], unread: list[str], log: Log) -> None:
    if read and unread:
        log.warn(
            (unread[0], None),
            f"The bids are read from {some(read)} alone, but {some(unread)} could hold bids too. "
            "To add one, read it as Quotes in the Mapping, or give --sheet for each.",
            roles.unread(unread[0])
            if len(unread) == 1
            else f"{len(unread)} more sheets were not read",
        )
