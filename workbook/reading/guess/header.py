"""What a row of headings says, and which row that is."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from workbook.cells import Sheet, Value
from workbook.reading.fields import cell_at
from workbook.reading.guess.marked import Marked, filled_rows, marked
from workbook.reading.layout import EXTENSION, PRICE, Cell
from workbook.reading.looks import is_figure, means_nothing, unusable
from workbook.reading.text import numbers
from workbook.reading.text.dates import is_date
from workbook.reading.text.headings import FALLBACK, Heading, Vocabulary
from workbook.reading.text.spelling import clean, text_of
from workbook.schema import QUOTES, Column, Table

ROWS_SEARCHED = 500
ROWS_SAMPLED = 200
LONGEST_HEADING = 100
STAND_IN = FALLBACK + 400  # the rank of a description that serves as the name
_TALLEST_HEADING = 3  # rows between an item's heading and those of the prices
_MONEY = re.compile(r"[$€£] ?\d")
_NUMBERED = re.compile(r"(.*?[^\d\s])[\s._#-]*(\d{1,2})")
_NO_SHEET = Marked("")


@dataclass(frozen=True)
class Header:
    """The `cells` of a row of headings, and by column the meaning of those that have one.

    `taken` are the cells above the row that belong to it, such as bidders' names.
    """

    row: int
    cells: Sequence[Value]
    headings: dict[int, Heading]
    height: int = 1
    sheet: Marked = _NO_SHEET
    taken: set[Cell] = field(default_factory=set)

    @property
    def first_row(self) -> int:
        return self.row - self.height + 1

    @property
    def columns(self) -> set[str]:
        return {heading.column.attribute for heading in self.headings.values()}

    @property
    def below(self) -> list[int]:
        """A sample of the filled rows under the headings."""
        return self.sheet.filled_after(self.row, ROWS_SAMPLED)

    def cell(self, at: int) -> Value:
        return self.cells[at] if at < len(self.cells) else None

    def missing(self, table: Table) -> list[Column]:
        found = self.columns
        return [c for c in table.columns if c.required and c.attribute not in found]

    def having(self, *attributes: str) -> list[int]:
        return sorted(at for at, h in self.headings.items() if h.column.attribute in attributes)

    def values(self, at: int) -> list[Value]:
        """A sample of a column's filled cells."""
        found = (cell_at(self.sheet, row, at) for row in self.below)
        return [value for value in found if value is not None]

    def holds_prices(self, at: int) -> bool:
        """Whether a column has figures, and too many of them to be one of descriptions."""
        price = QUOTES.column(PRICE)
        values = [value for value in self.values(at) if not means_nothing(value, price)]
        figures = sum(map(_may_be_price, values))
        return figures > 0 and 3 * figures >= len(values)

    def holds_names(self, at: int) -> bool:
        values = self.values(at)
        return 2 * sum(isinstance(v, str) and not is_figure(v) for v in values) > len(values)


def _may_be_price(value: Value) -> bool:
    """Also what will be refused as one, so that the message can name its cell."""
    is_broken = unusable(value) and not is_date(value)
    return is_figure(value) or bool(is_broken or _MONEY.match(text_of(value)))


def precedence(heading: Heading) -> tuple[bool, int]:
    """Of two columns with one meaning, the lower is read."""
    return not heading.told, heading.rank


def _with_marks(headings: dict[int, Heading], sheet: Marked) -> dict[int, Heading]:
    """The marks overrule the words. Of those for blocks, the first stands for the column."""
    found = headings | {mark.at: mark.heading for mark in reversed(sheet.marks) if mark.rows}
    found |= {mark.at: mark.heading for mark in sheet.marks if not mark.rows}
    return {at: heading for at, heading in sorted(found.items()) if heading}


def header_at(
    row: int, cells: Sequence[Value], known: Vocabulary, sheet: Marked = _NO_SHEET
) -> Header:
    """The `cells` as the headings of a list."""
    headings = {at: heading for at, cell in enumerate(cells) if (heading := known.read(cell))}
    plain = Header(row, cells, headings, sheet=sheet)
    if plain.having(EXTENSION) and not plain.having(PRICE):
        headings |= _units_as_prices(plain)
    headings = with_names(without_spares(_with_marks(headings, sheet)), known)
    width = max(headings, default=-1) + 1
    return Header(row, [*cells, *[None] * (width - len(cells))], headings, sheet=sheet)


def _units_as_prices(row: Header) -> dict[int, Heading]:
    """Beside Total, a column of figures that is headed Unit holds the price."""
    price = Heading(QUOTES.column(PRICE), FALLBACK)
    return dict.fromkeys(filter(row.holds_prices, row.having("unit")), price)


def without_spares(headings: dict[int, Heading]) -> dict[int, Heading]:
    """A last resort, such as Rate for the price, counts only where nothing better does."""
    best: dict[str, Heading] = {}
    for heading in sorted(headings.values(), key=precedence):
        best.setdefault(heading.column.attribute, heading)
    return {
        at: heading
        for at, heading in headings.items()
        if precedence(heading) == precedence(first := best[heading.column.attribute])
        or not (heading.is_fallback or first.told)
    }


def with_names(headings: dict[int, Heading], known: Vocabulary) -> dict[int, Heading]:
    """Where no column names the materials, their description does, or else their number."""
    name, found = known.columns[0], [heading.column.attribute for heading in headings.values()]
    if name.heading == "Material" and name.attribute not in found:
        for rank, attribute in enumerate(("description", "line"), STAND_IN):
            if attribute in found:
                at = list(headings)[found.index(attribute)]
                return headings | {at: replace(headings[at], column=name, rank=rank)}
    return headings


def find_header(sheet: Sheet, table: Table) -> Header | None:
    """The row that looks most like the headings of a list; it may lack required ones."""
    sheet = marked(sheet)
    known = sheet.vocabulary(table.known)
    for rows in sheet.heading_rows[:1]:
        row = rows[-2:][0]
        header = header_at(row, sheet.rows[row], known, sheet)
        return _with_second_row(header, known) if len(rows) > 1 else header
    best, best_score = None, None
    for row in filled_rows(sheet)[:ROWS_SEARCHED]:
        header = header_at(row, sheet.rows[row], known, sheet)
        if not header.headings:
            continue
        header = header if table.worded else _with_second_row(header, known)
        count, filled = len(header.columns), sum(cell is not None for cell in header.cells)
        complete = not header.missing(table)
        if complete and count > 1 and 2 * len(header.headings) > filled:
            return header
        # A lone "Vendors" or "Vendor:" is more likely a title than a heading.
        texts = (text_of(header.cells[at]).lower() for at in header.headings)
        titled = all(text.endswith(("s", ":", ")")) for text in texts)
        rank = min(heading.rank for heading in header.headings.values())
        score = (complete, count, not titled, -rank, filled)
        if best_score is None or score > best_score:
            best, best_score = header, score
    return best


def _with_second_row(header: Header, known: Vocabulary) -> Header:
    """Join a row of units or of lower headings, which has no name of its own, to the one above."""
    sheet = header.sheet
    upper, lower = list(header.cells), list(next(iter(sheet.rows[header.row + 1 :][:1]), ()))
    width = max(len(upper), len(lower))
    upper, lower = (cells + [None] * (width - len(cells)) for cells in (upper, lower))
    keys = [
        at
        for at, heading in header.headings.items()
        if heading.column is known.columns[0]
        or (heading.column.required and heading.column.refers_to)
    ]
    own_key = any(
        (heading := known.read(cell)) and heading.column is known.columns[0] and cell != upper[at]
        for at, cell in enumerate(lower)
    )
    texts = [cell for cell in lower if cell is not None]
    if not sheet.heading_rows and (
        own_key
        or not (keys and texts)
        or any(lower[at] not in (None, upper[at]) for at in keys)
        or any(not isinstance(cell, str) or numbers.parse(cell) for cell in texts)
    ):
        return header
    cells: list[Value] = []
    group = ""
    for above, below in zip(upper, lower, strict=True):
        group = text_of(above) or group
        if below is None or below == above:
            cells.append(above)
            continue
        unit = clean(str(below)).strip("()[]")
        options = (f"{group} {below}", str(below), f"{text_of(above)} ({unit})")
        cells.append(next((option for option in options if known.read(option)), below))
    return replace(header_at(header.row + 1, cells, known, sheet), height=2)


def grid_header(sheet: Marked, row: int, known: Vocabulary) -> Header:
    """A row as the headings of a grid. One in two rows is joined, as `Total` above `Price` is."""
    cells = list[Value]()
    found = Header(row, cells, {}, sheet=sheet)
    widths = (len(sheet.rows[row]), len(sheet.rows[max(0, row - 1)]))
    for at in range(max(*widths, *(mark.at + 1 for mark in sheet.marks))):
        cell, above = cell_at(sheet, row, at), cell_at(sheet, row - 1, at) if row else None
        height = 1
        while cell is None and above is None and height < min(row, _TALLEST_HEADING):
            height += 1
            above = cell_at(sheet, row - height, at)
        # Over an empty column, a word such as Prices is the sheet's title.
        if (both := _joined(above, cell, known)) and (cell is not None or found.values(at)):
            cell = both
            found.taken.add((row - height, at))
        cells.append(cell)
        if heading := known.read(cell):
            found.headings[at] = heading
    _read_numbered(found, known)
    found.headings.update(_units_as_prices(found) if len(found.having("unit")) > 1 else {})
    for at in found.having(PRICE, EXTENSION):
        # A heading may span a column of currency signs, and one of figures.
        is_open = found.cell(at + 1) is None and not found.holds_prices(at)
        if is_open and all(map(means_nothing, found.values(at))) and found.holds_prices(at + 1):
            cells[at : at + 2] = None, cells[at]
            found.headings[at + 1] = found.headings.pop(at)
    # A bidder's price that is passed over still shows where its columns and its name are.
    prices = {at: found.headings[at] for at in found.having(PRICE)}
    return replace(
        found, headings=(prices if len(prices) > 1 else {}) | _with_marks(found.headings, sheet)
    )


def _joined(above: Value, cell: Value, known: Vocabulary) -> str:
    if not isinstance(above, str) or not isinstance(cell, str | None):
        return ""
    if cell == above:  # merged
        return above
    both = f"{above} {cell or ''}".strip()
    heading = known.read(both)
    # Vendor, a row above the headings, labels the bidders' names.
    if heading is None or heading.column.attribute == "vendor" or heading.unknown_words:
        return ""
    # Budget, above Unit price and Total, is the name of both.
    is_name = heading.column.attribute in ("estimate", "budget") and known.read(cell)
    return "" if is_name else both


def _read_numbered(row: Header, known: Vocabulary) -> None:
    """`Vendor 1`, `Price 1`, `Vendor 2`, `Price 2`: numbers that count up from 1 or 2."""
    headings, counts = {}, []
    for at, cell in enumerate(row.cells):
        found = None if at in row.headings else _NUMBERED.fullmatch(text_of(cell)[:LONGEST_HEADING])
        if found and (heading := known.read(found[1])):
            headings[at] = heading
            counts += [int(found[2])] * (heading.column.attribute == PRICE)
    # An export numbers only the repeats, so the first price may have no number.
    has_several = len(counts) + sum(not row.headings[at].fault for at in row.having(PRICE)) > 1
    if counts and has_several and counts[0] <= 2 and all(b == a + 1 for a, b in pairwise(counts)):
        row.headings.update(headings)
