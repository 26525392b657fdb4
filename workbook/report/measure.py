"""How much room values take. No spreadsheet program is at hand to ask, so these err wide."""

import math
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from types import NoneType
from typing import Any

from workbook.report.blocks import Block, Cell, Fact, Figure, Link, Table
from workbook.report.layout import TEXT, Style, Value

LINE_HEIGHT = 15.0
_PAGE_WIDTH = 108.0
_WIDEST_TEXT = 44
_WIDEST_SENTENCE = 84
_WIDEST_HEADING = 28
_TALLEST_ROW = 409.0
_LONGEST_TEXT = 32_767
_PADDING = 4
_NUMBERS = {float, int, NoneType}
_MOST_ROOMY_COLUMNS = 11  # More fit on a screen only if their headings wrap.


def plain(cell: Cell) -> Value:
    """The value that a cell shows, in a form that any workbook can hold."""
    if isinstance(cell, Figure):
        cell = cell.value
    if isinstance(cell, str):
        return str(cell[:_LONGEST_TEXT]) or None
    if cell is None or type(cell) is int:
        return cell
    if isinstance(cell, Link):
        return plain(cell.text)
    return float(cell) if math.isfinite(cell) else None


def length(text: str) -> int:
    """In characters of ordinary width."""
    if text.isascii():
        return len(text)
    return len(text) + sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)


def extent(text: str) -> int:
    """The column width that `text` takes. Capitals, as in ERP exports, take more."""
    return math.ceil(length(text) * (1.2 if text.isupper() else 1))


@lru_cache(maxsize=4096)  # A column of notes repeats a few sentences.
def height(text: str, width: float, style: Style) -> float:
    """The points that `text` needs when wrapped in `width` characters."""
    room = max(1.0, (width - 1 - style.indent) * 11 / style.size * (1.0 if style.bold else 1.08))
    lines = 0
    for paragraph in text.split("\n"):
        used, lines = 0.0, lines + 1
        for word in paragraph.split():
            size = length(word) * (1.3 if word.isupper() else 1)
            if used and used + size > room:
                used, lines = 0.0, lines + 1
            extra = math.ceil(size / room) - 1
            used, lines = used + size - extra * room + 1, lines + extra
    return min(_TALLEST_ROW, math.ceil(lines * LINE_HEIGHT * style.size / 11))


class Values:
    """A table's cells and plain values by column, with the total as their last row.

    A large plan has 100,000 cells, so each column is first asked which kinds of cell it holds.
    """

    def __init__(self, table: Table) -> None:
        self.table = table
        rows = [*table.rows, *([table.total] if table.total else [])]
        self.cells = list(zip(*rows, strict=True)) or [()] * len(table.columns)
        self.kinds = [set(map(type, column)) for column in self.cells]
        self.values = list(map(plain_column, self.cells, self.kinds))

    def texts(self, column: int) -> set[str]:
        """The different texts of a column."""
        if self.kinds[column] <= _NUMBERS:
            return set()
        return {value for value in self.values[column] if type(value) is str}


def plain_column(cells: Sequence[Any], kinds: set[type]) -> list[Value]:
    """`plain` for each of some cells, whose types are `kinds`."""
    if kinds <= _NUMBERS:
        return [cell if cell is None or math.isfinite(cell) else None for cell in cells]
    if kinds <= {str, NoneType}:
        return [cell[:_LONGEST_TEXT] if cell else None for cell in cells]
    return [None if cell is None else plain(cell) for cell in cells]


def column_widths(blocks: Sequence[Block], tables: Sequence[Values]) -> list[float]:
    """Widths that suit every table on the page, and a last column that fills it out."""
    labels = [length(block.label) for block in blocks if isinstance(block, Fact)]
    widths = [min(max(labels), _WIDEST_TEXT) + 2.0 if labels else 0.0]
    for values in tables:
        widths += [0.0] * (len(values.cells) - len(widths))
        for column in range(len(values.cells)):
            widths[column] = max(widths[column], _width(values, column))
    widths[0] = widths[0] or 24.0
    spare = _PAGE_WIDTH - sum(widths)
    plain_table = not labels and not any(values.table.chart for values in tables)
    if spare > 0 and len(widths) > 1 and (plain_table or spare < 10):
        return [round(width * _PAGE_WIDTH / sum(widths), 1) for width in widths]
    return [*widths, max(spare, 10.0)] if spare > 0 else widths


def _width(values: Values, index: int) -> float:
    columns, own = values.table.columns, values.values[index]
    usual = columns[index].number_format, False
    numbers: dict[tuple[str, bool], list[Any]] = defaultdict(list)  # by number format and mark
    if Figure in values.kinds[index]:
        for cell, value in zip(values.cells[index], own, strict=True):
            if value is not None and type(value) is not str:
                look = (cell.number_format, cell.marked) if type(cell) is Figure else usual
                numbers[look].append(value)
    else:
        numbers[usual] = [value for value in own if value is not None and type(value) is not str]
    digits = [_digits(max(map(abs, each)), *look) for look, each in numbers.items() if each]
    last = index == len(columns) - 1 and index < 5
    longest = max(map(extent, values.texts(index)), default=0)
    needed = max([min(longest, _WIDEST_SENTENCE if last else _WIDEST_TEXT), *digits])
    return max(needed + _PADDING, _heading_width(columns[index].heading, needed, len(columns)), 9)


def _digits(largest: float, number_format: str, marked: bool) -> int:
    """The characters of a number with a sign or a mark."""
    if number_format == TEXT:
        return 0
    first = number_format.split(";")[0]
    whole = len(f"{largest * (100 if '%' in first else 1):,.0f}")
    literal = len(first.partition('"')[2].partition('"')[0])
    return 1 + marked + literal + whole + len("".join(first.partition(".")[1:]))


def _heading_width(heading: str, content: int, columns: int) -> int:
    words = heading.split() or [""]
    two_lines = min(
        max(length(" ".join(words[:cut])), length(" ".join(words[cut:])))
        for cut in range(len(words))
    )
    whole = length(heading)
    # A heading that only just fits on one line would run into its neighbour.
    roomy = columns <= _MOST_ROOMY_COLUMNS and whole <= two_lines + 7
    one_line = roomy or whole <= max(two_lines + 5, content + _PADDING + 1)
    return min(whole if one_line else two_lines, _WIDEST_HEADING) + 2
