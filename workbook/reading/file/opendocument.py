"""An OpenDocument spreadsheet (.ods), within the same limits as an .xlsx.

python-calamine and odfdo both give an error cell as empty text, which would pass for "no bid".
"""

import re
from collections.abc import Collection
from dataclasses import replace
from functools import lru_cache

from workbook.cells import (
    LAST_COLUMN,
    LAST_ROW,
    Area,
    Choice,
    Date,
    ErrorValue,
    Money,
    Percent,
    Sheet,
    Uncalculated,
    Value,
)
from workbook.reading.file import limits
from workbook.reading.file.archive import Archive, Attributes, local
from workbook.reading.file.limits import Unreadable, too_large
from workbook.reading.text.currencies import find_currency

_CELLS = ("table-cell", "covered-table-cell")
_SPACES = {"s": " ", "tab": "\t", "line-break": "\n"}
_INSIDE_TEXT = ("p", "h", "span", "a", "date", "time", "sheet-name", "title", *_SPACES)
_LONGEST_RUN = 255  # of spaces, which a file may claim to be any length
# LibreOffice keeps its copy of a linked file's sheet as an invisible table: 'file:///a.ods'#Prices
_LINKED = re.compile(r"'.*'#", re.DOTALL)
_DIGITS = str.maketrans("", "", "0123456789")


def read_opendocument(archive: Archive, choose: Choice) -> list[Sheet]:
    """Every sheet, with rows for the chosen ones. Raises `Unreadable`."""
    if archive.elements("META-INF/manifest.xml", "encryption-data"):
        raise Unreadable("The file is encrypted. Save it again without a password.")
    tables = archive.elements("content.xml", "table")
    names = [name for _, given in tables for key, name in given.items() if local(key) == "name"]
    content = _Content(choose([name for name in names if not _LINKED.match(name)]))
    archive.parse("content.xml", content.start, content.end, content.text)
    return content.sheets


class _Content:
    """Follows the tables, rows and cells of content.xml, each of which may stand for many."""

    def __init__(self, wanted: Collection[str]) -> None:
        self.sheets: list[Sheet] = []
        self._wanted = wanted
        self._style, self._hidden = "", set[str]()  # the last style, and those that hide a sheet
        self._rows: list[list[Value]] = []
        self._merged: list[Area] = []
        self._values: list[Value] = []
        self._cell: Attributes | None = None
        self._paragraphs: list[list[str]] = []
        self._row = self._column = self._repeats = 0
        self._ignored = 0  # the depth within a comment, a drawing or an unwanted sheet
        self._open = False  # whether a paragraph is
        self._filled_rows = self._cells = self._span = self._characters = 0

    def start(self, name: str, given: Attributes) -> None:
        tag = local(name)
        if self._ignored or (self._cell is not None and tag not in _INSIDE_TEXT) or tag == "shapes":
            self._ignored += 1
            return
        # LibreOffice marks an error by a second value-type, of its own.
        attributes = {k if k.startswith("calcext:") else local(k): v for k, v in given.items()}
        if tag == "table":
            self._rows, self._merged, self._row, self._filled_rows = [], [], 0, 0
            # A link to another program keeps a table without a name.
            if "name" in attributes and not _LINKED.match(attributes["name"]):
                sheet = Sheet(attributes["name"], self._rows, 1, 1, self._merged, True)
                self.sheets.append(
                    replace(sheet, hidden=attributes.get("style-name") in self._hidden)
                )
            self._ignored = int(attributes.get("name") not in self._wanted)
        elif tag == "style":
            self._style = attributes.get("name", "")
        elif tag == "table-properties" and attributes.get("display") == "false":
            self._hidden.add(self._style)
        elif tag == "table-row":
            self._values, self._column = [], 0
            self._repeats = _count(attributes, "number-rows-repeated")
        elif tag in _CELLS:
            self._cell, self._paragraphs = attributes, []
        elif self._cell is not None and tag in ("p", "h"):
            self._paragraphs.append([])
            self._open = True
        elif tag in _SPACES:
            self.text(_SPACES[tag] * min(_count(attributes, "c"), _LONGEST_RUN))

    def text(self, characters: str) -> None:
        if self._open and not self._ignored:
            self._paragraphs[-1].append(characters)
            self._characters += len(characters)
            if self._characters > limits.TEXT_CHARACTERS:
                raise too_large(f"{limits.TEXT_CHARACTERS:,} characters of text")

    def end(self, name: str) -> None:
        tag = local(name)
        if self._ignored:
            self._ignored -= 1
        elif tag in ("p", "h"):
            self._open = False
        elif tag in _CELLS and self._cell is not None:
            self._end_cell(self._cell, "\n".join(map("".join, self._paragraphs)), tag)
            self._cell = None
        elif tag == "table-row":
            self._end_row()

    def _end_cell(self, cell: Attributes, text: str, tag: str) -> None:
        value, repeats = _value(cell, text), _count(cell, "number-columns-repeated")
        if value is not None:
            if self._column + repeats > LAST_COLUMN:
                raise too_large(f"the {LAST_COLUMN:,} columns that Excel has")
            self._values += [None] * (self._column - len(self._values)) + [value] * repeats
            self._characters += len(text) * (repeats * self._repeats - 1)
            high, wide = _count(cell, "number-rows-spanned"), _count(cell, "number-columns-spanned")
            if high * wide > 1 and tag == "table-cell":
                bottom = min(self._row + high, LAST_ROW)
                right = min(self._column + wide, LAST_COLUMN)
                self._merged.append(Area(self._row + 1, self._column + 1, bottom, right))
        self._column += repeats

    def _end_row(self) -> None:
        if values := self._values:
            self._filled_rows += self._repeats
            self._cells += self._repeats * (len(values) - values.count(None))
            self._span += self._repeats * len(values)
            if self._filled_rows > limits.ROWS or self._row + self._repeats > LAST_ROW:
                raise too_large(f"{limits.ROWS:,} filled rows on one sheet")
            if self._cells > limits.CELLS or self._span > limits.SPAN:
                raise too_large(f"{limits.CELLS:,} filled cells on its input sheets")
            if self._characters > limits.TEXT_CHARACTERS:
                raise too_large(f"{limits.TEXT_CHARACTERS:,} characters of text")
            self._span += self._row - len(self._rows)
            self._rows += [[]] * (self._row - len(self._rows)) + [values] * self._repeats
        self._row += self._repeats


_sign_in = lru_cache(maxsize=256)(find_currency)


def _count(attributes: Attributes, name: str) -> int:
    return max(1, int(attributes.get(name, 1)))


def _value(cell: Attributes, text: str) -> Value:
    kind = cell.get("value-type")
    if cell.get("calcext:value-type") == "error" or kind == "error" or "error-value" in cell:
        return ErrorValue(text or "#VALUE!")
    if "formula" in cell and text.startswith(("#", "Err:")) and kind != "string":
        return ErrorValue(text) if text.strip("#") else float(cell.get("value", "nan"))
    if kind == "percentage":
        return Percent(cell["value"])
    if kind in ("float", "currency"):
        if text in ("TRUE", "FALSE"):
            return text == "TRUE"
        # A format with a sign in quotation marks is saved as a float, and only its text tells.
        sign = _sign_in(text.translate(_DIGITS)) or cell.get("currency", "")
        return Money(float(cell["value"]), sign) if sign else float(cell["value"])
    if kind == "date":
        return Date(cell["date-value"].partition("T")[0])
    if kind == "time":
        return Date(text)
    if kind == "boolean":
        return cell["boolean-value"] == "true"
    if kind is None and "formula" in cell and not text and "calcext:value-type" not in cell:
        return Uncalculated()
    return cell.get("string-value") or text or None
