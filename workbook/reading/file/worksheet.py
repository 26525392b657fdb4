"""The cells of worksheet parts, and the shared strings that they refer to."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache, partial
from itertools import repeat
from typing import cast

from workbook import marks
from workbook.cells import (
    LAST_COLUMN,
    LAST_ROW,
    Area,
    Date,
    ErrorValue,
    Sheet,
    Uncalculated,
    Value,
    area,
    column_number,
)
from workbook.reading.file import limits, regular
from workbook.reading.file.archive import Archive, Attributes, local
from workbook.reading.file.formats import Wrapper
from workbook.reading.file.limits import damaged, too_large

_Slot = tuple[list[Value], int]
_Meaning = Callable[[str], Value]

_LARGE_PART = 100_000_000  # bytes, from which it pays to count the cells before reading them
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
# Formatting down to the last row is millions of empty cells, which expat need not see.
_EMPTY_ROWS = re.compile(rb'<row r="[^<>]*+>(?:(?<=/>)|(?:<c [^<>]*+>(?<=/>))*+</row>)')
_OTHER_KINDS: dict[str, _Meaning] = {
    "e": ErrorValue,
    "b": lambda content: content.strip() in ("1", "true"),
    "d": lambda content: Date(content.removesuffix("T00:00:00")),
}


def _unescape(text: str) -> str:
    if "_x" not in text:
        return text
    text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _a_run_asked_to_calculate(archive: Archive) -> bool:
    found = archive.elements(archive.main_part(), "definedName", "sheet")
    names, sheets = (
        {attributes.get("name", "") for tag, attributes in found if tag == wanted}
        for wanted in ("definedName", "sheet")
    )
    return marks.a_run_asked_to_calculate(names, sheets)


class _Text:
    """Gathers the characters of <v> and <t> elements, without phonetic guides."""

    def __init__(self) -> None:
        self.gathered = ""
        self.wanted = self.phonetic = False
        self.total = 0

    def add(self, characters: str) -> None:
        if self.wanted:
            self.gathered += characters
            self.count(len(characters))
            if len(self.gathered) > 250_000:
                raise damaged("a cell holds more text than Excel allows")

    def count(self, characters: int) -> None:
        self.total += characters
        if self.total > limits.TEXT_CHARACTERS:
            raise too_large(f"{limits.TEXT_CHARACTERS:,} characters of text")


class CellReader:
    """Reads sheets. A shared string stands as its number, an `int`, until `fill_strings` has run.

    In that order, the strings of the user's other sheets are never held in memory.
    """

    def __init__(self, archive: Archive, styles: dict[str, Wrapper], recalculates: bool) -> None:
        self._archive, self._styles = archive, styles
        self._recalculates = recalculates and not _a_run_asked_to_calculate(archive)
        self._text = _Text()
        self._all_rows: list[list[Value]] = []
        self._strings: set[int] = set()
        self._cells = self._span = 0

    def read(self, name: str, part: str) -> Sheet:
        self._refuse_early(part)
        text, number_of = self._text, cache(lambda letters: column_number(letters.strip("$")))
        rows: dict[int, list[Value]] = {}
        merged: list[Area] = []
        formulas: list[_Slot] = []
        cell: Attributes = {}
        row = column = 0
        is_formula = has_value = False

        def start(tag: str, attributes: Attributes) -> None:
            nonlocal cell, row, column, is_formula, has_value
            if ":" in tag:
                tag = local(tag)
            if tag == "c":
                cell, is_formula, has_value, text.gathered = attributes, False, False, ""
                letters = attributes.get("r", "").rstrip("0123456789")
                column = number_of(letters) if letters else column + 1
            elif tag == "v" or tag == "t":
                text.wanted, has_value = not text.phonetic, True
            elif tag == "row":
                row, column = int(attributes.get("r", row + 1)), 0
            elif tag == "f":
                is_formula = True
            elif tag == "rPh":
                text.phonetic = True
            elif tag == "mergeCell" and len(merged) < limits.CELLS:
                merged.append(area(attributes["ref"]))

        def end(tag: str) -> None:
            text.wanted = False
            if ":" in tag:
                tag = local(tag)
            if tag == "rPh":
                text.phonetic = False
            if tag != "c":
                return
            value: Value = Uncalculated()
            if content := text.gathered:
                value = _value(self._meaning(cell), content)
            elif not is_formula or (has_value and cell.get("t") in ("str", "inlineStr")):
                return
            values = self._room(rows, row, column)
            values[column - 1] = value
            if is_formula:
                formulas.append((values, column - 1))

        shortcut = partial(self._take_regular_rows, rows)
        self._archive.parse(part, start, end, text.add, shortcut)
        if self._recalculates and all(_is_unset(values[at]) for values, at in formulas):
            # Some exporters save 0 for every formula, and ask Excel to calculate on opening.
            for values, at in formulas:
                values[at] = Uncalculated()
        self._all_rows += rows.values()
        first = min(rows, default=1)
        grid = [rows.get(number, ()) for number in range(first, max(rows, default=0) + 1)]
        return Sheet(name, grid, first, 1, tuple(merged), formats_known=True)

    def _take_regular_rows(self, rows: dict[int, list[Value]], chunk: bytes) -> bytes:
        found, rest = regular.take_rows(chunk, with_formulas=not self._recalculates)
        for numbers, columns in found:
            if not (numbers and columns):
                continue
            width = columns[-1].number
            _check_place(min(numbers), width)
            _check_place(max(numbers), width)
            self._count(0, len(numbers) * width)
            table: list[Iterable[Value]] = [repeat(None)] * width
            for column in columns:
                table[column.number - 1] = self._column_values(column)
            for number, values in zip(numbers, map(list, zip(*table, strict=False)), strict=True):
                while values and values[-1] is None:
                    values.pop()
                    self._span -= 1
                if values:
                    rows[number] = values
            _check_rows(rows)
        return _EMPTY_ROWS.sub(b"", rest)

    def _column_values(self, column: regular.Column) -> list[Value]:
        meaning, contents = self._meaning(column.attributes), column.contents
        self._count(len(contents) - contents.count(None), 0)
        self._text.count(sum(map(len, filter(None, contents))))
        if meaning is float:
            with suppress(TypeError, ValueError):  # for a blank, or for text
                return list(map(meaning, cast(list[str], contents)))
        values: dict[str | None, Value] = {
            each: _value(meaning, regular.resolved(each)) for each in set(contents) if each
        }
        return list(map(values.get, contents))

    def _meaning(self, cell: Attributes) -> _Meaning:
        """What turns the content of a cell with these attributes into its value."""
        kind = cell.get("t", "n")
        if kind == "n":
            wrap = self._styles.get(cell.get("s", "0"))
            return (lambda content: wrap(float(content))) if wrap else float
        return self._shared if kind == "s" else _OTHER_KINDS.get(kind, _unescape)

    def _shared(self, content: str) -> int:
        if not content.strip().isdecimal():
            raise damaged("the text of some cells is missing")
        self._strings.add(number := int(content))
        return number

    def _refuse_early(self, part: str) -> None:
        if self._archive.size(part) > _LARGE_PART:
            cells = sum(chunk.count(b"</c>") for chunk in self._archive.chunks(part))
            if self._cells + cells > limits.CELLS:
                raise too_large(f"{limits.CELLS:,} filled cells on its input sheets")

    def _room(self, rows: dict[int, list[Value]], row: int, column: int) -> list[Value]:
        """The values of `row`, made long enough to hold `column`."""
        _check_place(row, column)
        values = rows.get(row)
        if values is None:
            values = rows[row] = []
            _check_rows(rows)
        missing = column - len(values)
        values += [None] * missing
        self._count(1, missing if missing > 0 else 0)
        return values

    def _count(self, cells: int, span: int) -> None:
        self._cells += cells
        self._span += span
        if self._cells > limits.CELLS:
            raise too_large(f"{limits.CELLS:,} filled cells on its input sheets")
        if self._span > limits.SPAN:
            raise too_large(f"{limits.SPAN:,} cells between column A and the ends of its rows")

    def fill_strings(self, part: str | None) -> None:
        text, wanted, index = self._text, self._strings, 0
        strings: dict[int, str | None] = {}

        def start(tag: str, attributes: Attributes) -> None:
            tag = local(tag)
            if tag == "si":
                text.gathered = ""
            elif tag == "t":
                text.wanted = index in wanted and not text.phonetic
            elif tag == "rPh":
                text.phonetic = True

        def end(tag: str) -> None:
            nonlocal index
            tag, text.wanted = local(tag), False
            if tag == "si":
                if index in wanted:
                    strings[index] = _unescape(text.gathered) or None
                index += 1
            elif tag == "rPh":
                text.phonetic = False

        if wanted and part:
            self._archive.parse(part, start, end, text.add)
        if len(strings) < len(wanted):
            raise damaged("the text of some cells is missing")
        for values in self._all_rows if wanted else ():
            values[:] = [strings[value] if type(value) is int else value for value in values]


def _check_place(row: int, column: int) -> None:
    if not (0 < row <= LAST_ROW and 0 < column <= LAST_COLUMN):
        raise too_large(f"the {LAST_ROW:,} rows or {LAST_COLUMN:,} columns that Excel has")


def _check_rows(rows: dict[int, list[Value]]) -> None:
    if len(rows) > limits.ROWS:
        raise too_large(f"{limits.ROWS:,} filled rows on one sheet")


def _value(meaning: _Meaning, content: str) -> Value:
    """Some exporters put text into a cell that they call a number."""
    try:
        return meaning(content)
    except ValueError:
        return content


def _is_unset(value: Value) -> bool:
    return type(value) is not int and value in (0, Uncalculated())
