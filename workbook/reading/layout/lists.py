"""A table that is laid out as a list: one row an item, one column a heading."""

import re
from collections import defaultdict
from dataclasses import dataclass

from workbook import schema
from workbook.cells import Sheet, Value
from workbook.reading.fields import Field, Records, place
from workbook.reading.inputs import Place
from workbook.reading.layout.grid import filled_rows
from workbook.reading.layout.header import Header, header_at
from workbook.reading.layout.strangers import report_stranger
from workbook.reading.log import Log
from workbook.reading.text.headings import Heading, vocabulary
from workbook.reading.text.spelling import listed, quoted, text_of, words
from workbook.reading.values import is_figure
from workbook.schema import Column, Kind, Table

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
        at = strangers[near[0]] if near else min(strangers.values() or header.headings)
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
        reading = f"{heading.column.heading} ({heading.column.unit or 'as it stands'})"
        effect = "What is in its brackets changes nothing."
        if heading.factor != 1:
            effect = f"Its figures are multiplied by {heading.factor:.4g} for that, and no more."
        log.warn(where, f"{quoted(text)} is read as {reading}. {effect}")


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
    for attribute, columns in claims.items():
        rivals = columns if len(columns) > 1 else ()
        units = [at for at in rivals if _names_units(header.cells[at], field(at))]
        units = units if len(units) < len(columns) else []
        first, *others = (at for at in columns if at not in units)
        records[attribute] = field(first)
        for at in units:
            _apply_units(records[attribute], field(at), place(sheet, header.row, at), log)
        text, where = text_of(header.cells[first]), place(sheet, header.row, first)
        if any(value is not None for value in records[attribute].values):
            check_heading(header.headings[first], text, where, log)
        for other in others:
            _report_rival(sheet, header, first, other, log)
    width = max((len(sheet.rows[row]) for row in rows), default=0)
    for at in range(max(width, len(header.cells))):
        if at not in header.headings:
            report_stranger(sheet, table, header, at, rows, log)
    naming = ("names", "product", "material", "vendor")
    return Listing(records, tuple(field(at) for key in naming for at in claims.get(key, [])[1:]))


def _names_units(heading: Value, field: Field) -> bool:
    """Whether a column such as "Lead time unit" holds the units of another, and no figures."""
    return (
        field.column.kind is Kind.AMOUNT
        and words(text_of(heading))[-1:] == ("unit",)
        and not any(map(is_figure, field.values))
    )


def _apply_units(figures: Field, units: Field, where: Place, log: Log) -> None:
    name = figures.column.heading
    if figures.column.unit == "days":
        for index, (figure, unit) in enumerate(zip(figures.values, units.values, strict=True)):
            if type(figure) in (int, float, str) and is_figure(figure) and unit is not None:
                figures.values[index] = f"{text_of(figure)} {text_of(unit)}"
    elif any(unit is not None for unit in units.values):
        log.warn(where, f"These units are not applied: {name} is read as it stands.")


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
