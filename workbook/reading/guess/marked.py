"""A sheet made ready for the guess: one kind of blank, merged cells repeated, and its marks."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from itertools import chain, compress, count, zip_longest
from typing import Any

from workbook.cells import Sheet, Value
from workbook.mapping import Entry
from workbook.reading.file import limits
from workbook.reading.log import Log
from workbook.reading.text.headings import Heading, Vocabulary, vocabulary
from workbook.reading.text.languages import languages_of
from workbook.reading.text.spelling import clean
from workbook.schema import Column

_ROWS_FOR_LANGUAGE = 30


@dataclass(frozen=True)
class Mark:
    """What column `at` means whatever its heading, as an `entry` or the cells' evidence has it.

    Without a `heading` it is passed over. `rows` narrows it to a block, and `step` is the price
    break at which its prices apply.
    """

    at: int
    heading: Heading | None
    vendor: str = ""
    rows: range | None = None
    step: str = ""
    entry: Entry | None = None

    @property
    def attribute(self) -> str:
        return self.heading.column.attribute if self.heading else ""


@dataclass(frozen=True)
class Marked(Sheet):
    """A tidy sheet. One that is `turned` has rows and columns exchanged, but not its addresses.

    `heading_rows` are given, and not searched for. `lines` are rows that must be read, each with
    the vendor's term that it holds, if any. `vendor` is whose prices the whole sheet holds, and
    `role` the table that the buyer says it is.
    """

    languages: tuple[str, ...] = ()
    turned: bool = False
    marks: tuple[Mark, ...] = ()
    heading_rows: tuple[range, ...] = ()
    lines: Mapping[int, str] = field(default_factory=dict)
    vendor: str = ""
    role: str = ""

    @cached_property
    def filled(self) -> list[int]:
        return list(compress(count(), self.rows))

    def filled_after(self, row: int, most: int) -> list[int]:
        start = bisect_right(self.filled, row)
        return self.filled[start : start + most]

    def vocabulary(self, columns: tuple[Column, ...]) -> Vocabulary:
        return vocabulary(columns, self.languages)

    def position(self, row: int, column: int) -> tuple[int, int]:
        """The row and the column, counted from 1, at which the user sees `rows[row][column]`."""
        row, column = (column, row) if self.turned else (row, column)
        return self.first_row + row, self.first_column + column

    def address(self, row: int, column: int) -> str:
        row, column = (column, row) if self.turned else (row, column)
        return super().address(max(row, 1 - self.first_row), column)

    def passes_over(self, column: int) -> bool:
        return any(mark.at == column and mark.heading is None for mark in self.marks)


def marked(sheet: Sheet) -> Marked:
    """`sheet` itself if it is tidy already."""
    return sheet if isinstance(sheet, Marked) else tidy(sheet, Log())


def tidy(sheet: Sheet, log: Log) -> Marked:
    """A copy in which every blank is None, and a row without values is empty."""
    # Each text is looked at once, and most rows are kept as they are.
    blanks = {v for v in set(chain.from_iterable(sheet.rows)) if type(v) is str and not clean(v)}
    rows = [
        _trimmed([None if value in blanks else value for value in row])
        if row and (row[-1] is None or (blanks and not blanks.isdisjoint(row)))
        else row
        for row in sheet.rows
    ]
    if sheet.merged:
        _repeat_merged(sheet, rows, log)
    parts: dict[str, Any] = {part.name: getattr(sheet, part.name) for part in fields(Sheet)}
    top = [row for row, _ in zip(filter(None, rows), range(_ROWS_FOR_LANGUAGE), strict=False)]
    parts |= {"rows": rows, "languages": languages_of(top)}
    return Marked(**parts)


def _trimmed(values: list[Value]) -> list[Value]:
    while values and values[-1] is None:
        values.pop()
    return values


def _repeat_merged(sheet: Sheet, rows: list[Sequence[Value]], log: Log) -> None:
    filled, budget = list(compress(count(), rows)), limits.SPAN
    for area in sheet.merged:
        top, left = area.top - sheet.first_row, area.left - sheet.first_column
        if not (0 <= top < len(rows) and 0 <= left < len(rows[top])) or rows[top][left] is None:
            continue
        value = rows[top][left]
        # Text that is merged sideways is a title or a wide name: it does not repeat.
        width = 1 if isinstance(value, str) else max(1, area.right - area.left + 1)
        bottom = area.bottom - sheet.first_row
        covered = filled[bisect_left(filled, top) : bisect_right(filled, bottom)]
        budget -= len(covered) * (left + width)
        if budget < 0:
            log.error((sheet.name, None), "Too many cells are merged. Unmerge them.")
            break
        for row in covered:
            values = list(rows[row])
            values += [None] * (left + width - len(values))
            values[left : left + width] = [value] * width
            rows[row] = values


def turn(sheet: Marked) -> Marked | None:
    """The sheet with rows and columns exchanged; None if that rectangle is too large to fill."""
    if max(map(len, sheet.rows), default=0) * len(sheet.rows) > limits.SPAN:
        return None
    columns = [_trimmed(list(column)) for column in zip_longest(*sheet.rows)]
    return replace(sheet, rows=columns, turned=not sheet.turned, marks=(), heading_rows=())


def with_heading_row(sheet: Marked, row: int | None) -> Marked:
    """Where the data start at once, an empty row of headings is put above them."""
    if row is None and not sheet.turned and sheet.filled[0] == 0:
        lines = {at + 1: term for at, term in sheet.lines.items()}
        sheet = replace(sheet, rows=[(), *sheet.rows], first_row=sheet.first_row - 1, lines=lines)
    row = max(0, sheet.filled[0] - 1) if row is None else row
    return replace(sheet, heading_rows=(range(row, row + 1),))


def filled_rows(sheet: Sheet, start: int = 0) -> list[int]:
    if isinstance(sheet, Marked):
        return sheet.filled[bisect_left(sheet.filled, start) :]
    return [row for row in range(start, len(sheet.rows)) if sheet.rows[row]]
