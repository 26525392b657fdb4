"""Matrix headings that say more than the vendor's name, such as `Acme ($)` or `Acme price`."""

import re
from dataclasses import replace

from workbook.cells import Sheet
from workbook.reading.fields import place
from workbook.reading.layout.grid import filled_rows
from workbook.reading.layout.lists import check_heading
from workbook.reading.log import Log
from workbook.reading.names import Names
from workbook.reading.text.headings import Heading, vocabulary
from workbook.reading.text.spelling import text_of
from workbook.schema import Table

_ROWS_SEARCHED = 10


def without_captions(sheet: Sheet, table: Table, keys: dict[str, Names], log: Log) -> Sheet:
    """The sheet with such headings cut down to the name. What they add is checked as a heading."""
    rows = list(sheet.rows)
    for row in filled_rows(sheet)[:_ROWS_SEARCHED] if "vendor" in keys else ():
        cells = list(rows[row])
        for at, cell in enumerate(cells):
            if not isinstance(cell, str) or any(n.find(cell) is not None for n in keys.values()):
                continue
            if found := _split(text_of(cell), table, keys["vendor"]):
                cells[at], heading = found
                check_heading(heading, text_of(cell), place(sheet, row, at), log)
        rows[row] = cells
    return replace(sheet, rows=rows)


def _split(text: str, table: Table, vendors: Names) -> tuple[str, Heading] | None:
    known, figure = vocabulary(table.columns), table.columns[2]
    for gap in reversed(list(re.finditer(r" |(?=\()", text[:200]))):
        name, rest = text[: gap.start()], text[gap.end() :]
        if vendors.find(name) is None:
            continue
        heading = known.read(rest)
        if heading is None:
            heading = known.read(f"{figure.heading} {rest}")
            heading = heading if heading and heading.currency else None
        if heading and heading.column is figure and not heading.unknown_words:
            return name, heading
    return None
