"""Turns what Excel hands over, a survey and a block of raw values, into the reader's `Sheet`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from addin.escaping import unescaped
from addin.signs import wrapper_of
from workbook.cells import Area, ErrorValue, Sheet, Value, area

END = "end"

# COM gives an error cell as the integer 0x800A0000 plus its number, and a number as a float.
# xlwings knows the first seven, and would pass the others on as large negative amounts.
_FIRST_ERROR = -2146828288
_ERRORS = {
    2000: "#NULL!", 2007: "#DIV/0!", 2015: "#VALUE!", 2023: "#REF!", 2029: "#NAME?",
    2036: "#NUM!", 2042: "#N/A", 2043: "#GETTING_DATA", 2045: "#SPILL!", 2046: "#CONNECT!",
    2047: "#BLOCKED!", 2048: "#UNKNOWN!", 2049: "#FIELD!", 2050: "#CALC!", 2051: "#BUSY!",
}  # fmt: skip


@dataclass(frozen=True)
class Survey:
    """What Survey.bas found in a block: its place, its number formats and its merged cells."""

    extent: Area
    formats: Sequence[tuple[Area, str]] = ()
    merged: Sequence[Area] = ()
    from_1904: bool = False
    hidden: bool = False

    @classmethod
    def parse(cls, reply: str) -> "Survey":
        lines = [line.split("\t", 2) for line in reply.split("\n")]
        return cls(
            next(area(line[1]) for line in lines if line[0] == "extent"),
            [(area(line[1]), line[2]) for line in lines if line[0] == "format"],
            [area(line[1]) for line in lines if line[0] == "merge"],
            ["1904"] in lines,
            ["hidden"] in lines,
        )

    @property
    def width(self) -> int:
        return self.extent.right - self.extent.left + 1

    @property
    def height(self) -> int:
        return self.extent.bottom - self.extent.top + 1


def flattened(block: Any) -> list[Any]:
    """The cells row by row. One cell comes as a scalar, and a row of an array as a flat list."""
    if not isinstance(block, list | tuple):
        return [block]
    return [cell for row in block for cell in (row if isinstance(row, list | tuple) else [row])]


def unlisted(line: str) -> Any:
    """A cell as Value2 would give it, from its line in a reply of Survey.bas's `Listed`."""
    kind, text = line[:1], line[1:]
    if kind == "n":
        return sum(map(float, text.split()))
    if kind == "e":
        return _FIRST_ERROR + int(text)
    return text == "1" if kind == "b" else unescaped(text)


def value_of(raw: Any) -> Value:
    """One cell of Value2."""
    if type(raw) is int:
        if 2000 <= raw - _FIRST_ERROR < 2100:
            return ErrorValue(_ERRORS.get(raw - _FIRST_ERROR, "#ERROR!"))
        return float(raw)
    return None if raw == "" else raw


def sheet_of(name: str, survey: Survey, block: Any) -> Sheet:
    """The sheet as a saved file would give it."""
    cells, width, extent = [value_of(raw) for raw in flattened(block)], survey.width, survey.extent
    if len(cells) != width * survey.height:
        raise ValueError(f"Excel gave {len(cells)} cells of {name}, not {width * survey.height}")
    rows = [cells[start : start + width] for start in range(0, len(cells), width)]
    wrappers = {c: wrapper_of(c, survey.from_1904) for c in {code for _, code in survey.formats}}
    for place, code in survey.formats:
        if wrap := wrappers[code]:
            for row in rows[place.top - extent.top : place.bottom - extent.top + 1]:
                for column in range(place.left - extent.left, place.right - extent.left + 1):
                    if isinstance(number := row[column], float):
                        row[column] = wrap(number)
    return Sheet(
        name, rows, extent.top, extent.left, survey.merged, formats_known=True, hidden=survey.hidden
    )
