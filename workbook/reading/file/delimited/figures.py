"""Fields as cells: a figure becomes a number where its decimal mark is settled; all else is text.

What stays text loses nothing: the reader takes figures as text too, or says why it cannot.
"""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterable

from workbook.cells import Money, Percent, Value, address
from workbook.issues import Level
from workbook.reading.file.delimited.remarks import Remark
from workbook.reading.text import numbers
from workbook.reading.text.headings import vocabulary
from workbook.reading.text.languages import languages_of
from workbook.reading.text.numbers import Written
from workbook.reading.text.spelling import quoted, squash, text_of
from workbook.schema import QUOTES, Kind

# Excel separates by semicolons exactly where the comma is the decimal mark.
_USUAL_MARK = {",": ".", ";": ","}
# Leading zeros, more digits than a number holds, 12E3, 100+ and (1) are codes and labels.
_CODE = re.compile(r"^[-+]?0\d|\d{16}|^\d+[eE]\d|(?<![eE])\+|\(|^'|\d[-.]$")
_FORCED_TEXT = re.compile(r'="([^"]*)"')  # how exports keep Excel from reading 007 as 7
_NAMING = {
    squash(heading)
    for column in QUOTES.columns[:2]
    for heading in (column.heading, *column.aliases)
} | {"line", "lineno", "lineitem", "no", "code", "id", "po", "position", "ref", "lot", "biditem"}
_HEADING_ROWS = 50
_PRICE = "unit_price"
_DECIMALS = re.compile(r".*[.,](\d{1,2}|\d{4,})|0?[.,]\d+")  # as no thousands are grouped


def with_figures(
    fields: list[list[str]], separator: str
) -> tuple[list[list[Value]], str | None, list[Remark]]:
    """The cells, the decimal mark that the file shows, and a warning for a mark that is assumed."""
    columns = _figures(fields)
    shown = {at: _marks(figures.values()) for at, figures in columns.items()}
    headed = _headed(fields, columns)
    marks, usual = _marks_of_file(columns, headed), _USUAL_MARK.get(separator)
    cells: dict[int, dict[str, Value]] = defaultdict(dict)
    remarks = []
    for at, figures in columns.items():
        evidence = shown[at] or marks
        mark = next(iter(evidence)) if len(evidence) == 1 else None
        doubtful = [text for text, written in figures.items() if written.ambiguous]
        # Between tabs nothing hints at the mark, but a price may well have three decimals.
        is_open = headed.get(at) == _PRICE and not numbers.decimal_mark(figures.values(), False)
        likely = usual or ("." if is_open else None)
        if not evidence and likely and all(likely in text for text in doubtful):
            mark = likely
        for text, written in figures.items():
            if (number := written.value(mark)) is not None and math.isfinite(number):
                cells[at][text] = _dressed(number, written)
        is_confirmed = marks and (usual == mark or (usual is None and _PRICE in headed.values()))
        if doubtful and mark and not shown[at] and not is_confirmed:
            row = next(n for n, row in enumerate(fields, 1) if row[at : at + 1] == doubtful[:1])
            message = (
                f"{quoted(doubtful[0])} is read as {text_of(figures[doubtful[0]].value(mark))}, "
                f"taking the {'point' if mark == '.' else 'comma'} for the decimal mark of this "
                "column. If that is wrong, export the figures without thousands separators."
            )
            remarks.append(Remark(Level.WARNING, address(row, at + 1), message))
    rows = [
        [cells[at][text] if text in cells[at] else _text(text) for at, text in enumerate(row)]
        for row in fields
    ]
    return rows, next(iter(marks)) if len(marks) == 1 else None, remarks


def _figures(fields: list[list[str]]) -> dict[int, dict[str, Written]]:
    """The different figures of each column. Line 1.10 is not line 1.1, so names are left out."""
    naming = {
        at
        for row in fields[:_HEADING_ROWS]
        for at, text in enumerate(row)
        if len(text) < 40 and squash(text) in _NAMING and not _is_label(row)
    }
    texts: dict[int, dict[str, None]] = defaultdict(dict)
    for row in fields:
        for at, text in enumerate(row):
            texts[at][text] = None
    return {
        at: {
            text: written
            for text in column
            if (written := numbers.parse(text)) and not (written.unit or _CODE.search(text.strip()))
        }
        for at, column in texts.items()
        if at not in naming
    }


def _headed(fields: list[list[str]], columns: Collection[int]) -> dict[int, str]:
    """Of `columns`, those that are headed as figures, each with its attribute."""
    top = fields[:_HEADING_ROWS]
    known = vocabulary(QUOTES.known, languages_of(top))
    return {
        at: heading.column.attribute
        for row in top
        for at, heading in enumerate(map(known.read, row))
        if heading and at in columns and heading.column.kind in (Kind.AMOUNT, Kind.FRACTION)
    }


def _marks_of_file(columns: dict[int, dict[str, Written]], headed: dict[int, str]) -> set[str]:
    """The decimal marks that one column may take from the others.

    Account 100.200.300 and tariff code 7318.15 say nothing of a price, so only the columns count
    that are `headed` as figures. Where no heading is a price's, as in a grid, any decimals do.
    """
    if _PRICE in headed.values():
        return _marks(written for at in headed for written in columns[at].values())
    figures = (written for column in columns.values() for written in column.values())
    return _marks(each for each in figures if _DECIMALS.fullmatch(each.digits))


def _is_label(row: list[str]) -> bool:
    """Whether a row is too short for headings, as `Supplier,Acme` above a table is."""
    return len(row) - row.count("") < 3


def _marks(figures: Iterable[Written]) -> set[str]:
    """The decimal marks that are beyond doubt."""
    return {
        "." if written.with_comma is None else ","
        for written in figures
        if None in (written.with_point, written.with_comma)
    }


def _dressed(number: float, written: Written) -> float:
    if written.percent:
        return Percent(number)
    return Money(number, written.currency) if written.currency else number


def _text(field: str) -> str | None:
    forced = _FORCED_TEXT.fullmatch(field) if field.startswith("=") else None
    return (forced[1] if forced else field) or None
