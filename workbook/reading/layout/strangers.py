"""An extra column is left alone, but not in silence if it may have been meant as input."""

import re

from workbook import schema
from workbook.cells import ErrorValue, Sheet, Uncalculated, Value
from workbook.issues import Level
from workbook.reading.fields import cell_at, place
from workbook.reading.layout.header import Header
from workbook.reading.log import Log
from workbook.reading.text.currencies import find_currency
from workbook.reading.text.headings import vocabulary
from workbook.reading.text.spelling import quoted, squash, text_of
from workbook.reading.values import is_figure, means_nothing, suits, unusable
from workbook.schema import Kind, Table

_PRICE_TERMS = re.compile(r"per|priceper|.*(discount|rebate|surcharge|dut(y|ie)|tariff).*")
_LOSSES = re.compile(r".*(scrap|waste|wastage|yield).*")
_IN_BULK = re.compile(r"(per|/) ?(1[,. ]?000?|hundred|thousand|dozen)\b", re.IGNORECASE)


def report_stranger(
    sheet: Sheet, table: Table, header: Header, at: int, rows: list[int], log: Log
) -> None:
    cell = header.cells[at] if at < len(header.cells) else None
    text, where, known = text_of(cell), place(sheet, header.row, at), vocabulary(table.columns)
    values = {row: value for row in rows if (value := cell_at(sheet, row, at)) is not None}
    if cell is None:
        inside = at > min(header.headings) and 2 * len(values) > len(rows)
        if inside and all(
            isinstance(value, int | float) and value != cell_at(sheet, row, at - 1)
            for row, value in values.items()
        ):
            log.warn(where, "This column of numbers has no heading, so it is not read.")
    elif isinstance(cell, ErrorValue | Uncalculated):
        log.error(where, f"This heading {unusable(cell)}")
    elif squash(text) in ("currency", "curr", "ccy", "currencycode") and table is not schema.BOM:
        for row, value in values.items():
            sign = "" if means_nothing(value) else find_currency(text_of(value)) or text_of(value)
            log.saw_currency(sign, place(sheet, row, at))
    elif column := known.misspelt(text):
        # A State column of "OH" and "TX" is no misspelt Status.
        meant = any(suits(value, column) or unusable(value) for value in values.values())
        log.add(
            Level.ERROR if meant and column.attribute not in header.columns else Level.WARNING,
            where,
            f'The heading {quoted(text)} is not known. Did you mean "{column.heading}"? '
            "Correct it, or give the column a clearly different name.",
        )
    elif values and (doubt := _doubt(text, list(values.values()), table, header)):
        log.warn(where, doubt)


def _doubt(text: str, values: list[Value], table: Table, header: Header) -> str | None:
    """What the author of a filled column may wrongly expect of it."""
    key, known = squash(text), vocabulary(table.columns)
    if table is schema.QUOTES and (
        _PRICE_TERMS.fullmatch(key) or any(_IN_BULK.match(text_of(value)) for value in values)
    ):
        return f"{quoted(text)} is not applied. Give the net price of a single unit."
    if table is schema.BOM and _LOSSES.fullmatch(key):
        return f"{quoted(text)} is not applied. Include any loss in the Quantity."
    if table is schema.PRODUCTS and "variance" in key:
        return f'{quoted(text)} is not read. Give its square root, headed "Demand std dev".'
    column = known.hinted(text, header.columns) if any(map(is_figure, values)) else None
    if column := column or known.resembled(text):
        message = f'The column {quoted(text)} is not read. Did you mean "{column.heading}"?'
        return f"{message} If so, give it that heading."
    if table in schema.DATA_TABLES and (home := _home(text)):
        return f"{quoted(text)} is not read on this sheet. It belongs on {home}."
    return None


def _home(text: str) -> str | None:
    """The sheet on which a heading would mean something."""
    tables = [
        (table.name, table.columns) for table in schema.DATA_TABLES if table is not schema.BOM
    ]
    for name, columns in (*tables, (schema.SETTINGS.name, schema.SETTING_ROWS)):
        heading = vocabulary(columns).read(text)
        if not heading or heading.column.kind not in (Kind.AMOUNT, Kind.FRACTION, Kind.WHOLE):
            continue
        if heading.rank <= 1 or squash(text) in ("moq", "leadtime"):
            return name
    return None
