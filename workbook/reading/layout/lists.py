"""A table that is laid out as a list: one row an item, one column a heading."""

import re
from collections import defaultdict
from dataclasses import dataclass

from workbook import schema
from workbook.cells import ErrorValue, Sheet, Uncalculated
from workbook.issues import Level
from workbook.reading.fields import Field, Records, cell_at, place
from workbook.reading.inputs import Place
from workbook.reading.layout.grid import filled_rows
from workbook.reading.layout.header import Header, header_at
from workbook.reading.log import Log
from workbook.reading.text.currencies import find_currency
from workbook.reading.text.headings import Heading, vocabulary
from workbook.reading.text.spelling import listed, quoted, squash, text_of
from workbook.reading.values import means_nothing, unusable
from workbook.schema import Column, Kind, Table

_PRICE_TERMS = re.compile(r"per|priceper|(discount|rebate|surcharge)(%|rate)?")
_SCALED = re.compile(r"\b(in (thousands|millions|cents)|per 1,?000?|000'?s)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Listing:
    """`other_names` are further columns that name the same items, such as a code beside a name."""

    records: Records
    other_names: tuple[Field, ...] = ()


def report_no_header(sheet: Sheet, table: Table, header: Header | None, log: Log) -> None:
    required = listed((column.heading for column in table.columns if column.required), "and")
    if header is None:
        first = filled_rows(sheet)[0]
        header = Header(first, sheet.rows[first], {})
    strangers = {
        text_of(cell): at
        for at, cell in enumerate(header.cells)
        if cell is not None and at not in header.headings
    }
    for column in header.missing(table):
        near = [text for text in strangers if _near(text, table) is column]
        at = strangers[near[0]] if near else min(header.headings or strangers.values())
        guess = f' Did you mean "{column.heading}" by {quoted(near[0])}?' if near else ""
        log.error(
            place(sheet, header.row, at),
            f"There is no {column.heading} column.{guess} "
            f"{table.name} needs a row of headings with {required}.",
        )


def _near(text: str, table: Table) -> Column | None:
    known = vocabulary(table.columns)
    return known.misspelt(text) or known.resembled(text)


def check_heading(heading: Heading, text: str, where: Place, log: Log) -> None:
    """Report what a heading says that changes or clouds the meaning of its figures."""
    log.saw_currency(heading.currency, where)
    if heading.fault:
        log.error(where, f"The heading {quoted(text)} cannot be used. {heading.fault}")
    elif heading.unknown_words:
        log.warn(
            where,
            f"{quoted(text)} is read as {heading.column.heading} "
            f"({heading.column.unit or 'as it stands'}). What is in its brackets changes nothing.",
        )


def check_titles(sheet: Sheet, header_row: int, log: Log) -> None:
    """A title such as "Prices in thousands" scales nothing, which its author has to know."""
    for row, cells in enumerate(sheet.rows[:header_row]):
        for at, cell in enumerate(cells):
            if isinstance(cell, str) and _SCALED.search(cell):
                message = f"{quoted(cell)} is not applied: the figures are read as they stand."
                log.warn(place(sheet, row, at), f"{message} Give them in full, for single units.")


def read_list(sheet: Sheet, table: Table, header: Header, log: Log) -> Listing:
    """The rows below a header that has every required column."""
    claims: dict[str, list[int]] = defaultdict(list)
    for at, heading in sorted(header.headings.items(), key=lambda item: item[1].rank):
        claims[heading.column.attribute].append(at)
    used = [columns[0] for columns in claims.values()]
    rows = _body(sheet, table, header, used, log)
    check_titles(sheet, header.row, log)

    def field(at: int) -> Field:
        return Field.at(header.headings[at], sheet, rows, [at] * len(rows))

    records = {}
    for attribute, (first, *others) in claims.items():
        records[attribute] = field(first)
        text, where = text_of(header.cells[first]), place(sheet, header.row, first)
        if any(value is not None for value in records[attribute].values):
            check_heading(header.headings[first], text, where, log)
        for other in others:
            _report_rival(sheet, header, first, other, log)
    width = max((len(sheet.rows[row]) for row in rows), default=0)
    for at in range(max(width, len(header.cells))):
        if at not in header.headings:
            _report_stranger(sheet, table, header, at, rows, log)
    return Listing(records, tuple(field(at) for at in claims.get("names", [])[1:]))


def _body(sheet: Sheet, table: Table, header: Header, used: list[int], log: Log) -> list[int]:
    """The rows that hold something in a used column, without repeated headings."""
    known, key, rows = vocabulary(table.columns), min(used), []
    for row in filled_rows(sheet, header.row + 1):
        cells = sheet.rows[row]
        if all(at >= len(cells) or cells[at] is None for at in used):
            continue
        if key < len(cells) and known.read(cells[key]):
            again = header_at(row, cells, known)
            if all(again.headings.get(at) == header.headings[at] for at in used):
                continue  # a printed export repeats its headings on every page
            if len(again.columns) > 1 and not again.missing(table) and table in schema.DATA_TABLES:
                message = "A second table starts here, with other headings. Keep one table a sheet."
                log.error(place(sheet, row, key), message)
                break
        rows.append(row)
    return rows


def _report_rival(sheet: Sheet, header: Header, first: int, other: int, log: Log) -> None:
    heading, rival = header.headings[first], header.headings[other]
    column, where = heading.column, place(sheet, header.row, other)
    both = (
        f"{quoted(header.cells[other])} and {quoted(header.cells[first])} in "
        f"{sheet.address(header.row, first)} both mean {column.heading}."
    )
    is_name = column.kind in (Kind.NAME, Kind.TEXT) or (column.required and column.refers_to)
    if rival.rank == heading.rank or not (is_name or heading.rank <= 1):
        log.error(where, f"{both} Delete or rename one of them.")
    elif not is_name:
        log.warn(where, f"{both} Only {quoted(header.cells[first])} is read.")


def _report_stranger(
    sheet: Sheet, table: Table, header: Header, at: int, rows: list[int], log: Log
) -> None:
    """An extra column is left alone, but not in silence if it may have been meant as input."""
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
    elif values and table is schema.QUOTES and _PRICE_TERMS.fullmatch(squash(text)):
        log.warn(where, f"{quoted(text)} is not applied. Give the net price of a single unit.")
    elif column := known.misspelt(text):
        absent = column.attribute not in header.columns and values
        log.add(
            Level.ERROR if absent else Level.WARNING,
            where,
            f'The heading {quoted(text)} is not known. Did you mean "{column.heading}"? '
            "Correct it, or give the column a clearly different name.",
        )
    elif values and (column := known.resembled(text)):
        message = f'The column {quoted(text)} is not read. Did you mean "{column.heading}"?'
        log.warn(where, f"{message} If so, give it that heading.")
    elif values and table in schema.DATA_TABLES and (home := _home(text)):
        log.warn(where, f"{quoted(text)} is not read on this sheet. It belongs on {home}.")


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
