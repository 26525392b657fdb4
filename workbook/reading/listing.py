"""From a sheet to the records of a list, and from records to what their cells mean."""

from dataclasses import dataclass, replace
from typing import Any

from workbook import schema
from workbook.cells import Sheet
from workbook.mapping import PERIOD
from workbook.reading.alternates import replaced_materials
from workbook.reading.data import Columns, Data
from workbook.reading.extract.records import column_of, extract
from workbook.reading.fields import Field, Records, cell_at
from workbook.reading.guess.bids import likely_header
from workbook.reading.guess.header import ROWS_SEARCHED, Header, find_header, header_at
from workbook.reading.guess.lists import list_layout, report_columns, report_lacking, settle_list
from workbook.reading.guess.marked import Marked, filled_rows, marked, turn
from workbook.reading.guess.unread import report_column, report_titles
from workbook.reading.layout import Layout, Offer, Source
from workbook.reading.log import Log
from workbook.reading.looks import means_nothing
from workbook.reading.money import resolve_currencies
from workbook.reading.names import Keys
from workbook.reading.need_by import days_needed
from workbook.reading.roles import is_own_name, unread
from workbook.reading.text.headings import Heading
from workbook.reading.text.spelling import quoted
from workbook.reading.values import read_values
from workbook.schema import HISTORY, PACKAGES, RULES, SETTING_ROWS, SETTINGS, Kind, Table

_WORDED = (Kind.NAME, Kind.TEXT, Kind.DATE, Kind.PER)  # these have readers of their own
_ROWS_SAMPLED = 30  # for the headings of a history
_LIMITS = {"at_least", "at_most", "for_each"}


@dataclass(frozen=True)
class Listing:
    records: Records
    layout: Layout

    @property
    def other_names(self) -> list[Field]:
        """Further columns that name the same items, such as a code beside a name."""
        return [column_of(self.layout, source) for source in self.layout.spares]


def read_list(header: Header, table: Table, log: Log) -> Listing:
    """The rows below a header that has every required column."""
    layout = list_layout(header, table)
    settle_list(layout, log)
    report_columns(layout, log)
    return listing_of(layout, log)


def listing_of(layout: Layout, log: Log) -> Listing:
    log.layouts.append(layout)
    return Listing(extract(layout), layout)


def find_list(sheet: Sheet | None, table: Table, log: Log) -> Listing | None:
    """The list on a sheet. None if the sheet is missing or empty, or has been reported."""
    if sheet is None or not (sheet := marked(sheet)).filled:
        return None
    header = find_header(sheet, table)
    if not (table.required or sheet.role or _is_ours(sheet, table, header)):
        pass_over(sheet, table, log)
    elif header and not header.missing(table):
        return read_list(header, table, log)
    elif header is None or filled_rows(sheet, header.row + 1) or table.required:
        report_lacking(header or likely_header(sheet, table), table, log)
    return None


def _is_ours(sheet: Marked, table: Table, header: Header | None) -> bool:
    """Many workbooks have a sheet of their own called Scenarios, Rules or Currencies."""
    found = header.columns if header else set()
    if header and table is RULES:
        exact = {h.column.attribute for h in header.headings.values() if not h.rank}
        return bool(_LIMITS & (found if "measure" in found else exact))
    if table is PACKAGES:
        return "vendor" in found and bool(found & {"discount", "package_price"})
    if header and not header.missing(table):
        return True
    is_unlike = table in (*schema.TERM_TABLES, RULES) or (
        table is schema.SCENARIOS and len(found) < 2
    )
    return is_own_name(sheet, table) and not is_unlike


def pass_over(sheet: Sheet, table: Table, log: Log) -> None:
    message = f"This sheet is not read: its name suggests {table.name}, but its headings do not."
    if table in (*schema.TERM_TABLES, RULES, PACKAGES, HISTORY):
        message += f" They would be {', '.join(column.heading for column in table.columns)}."
    if table is schema.CURRENCIES:  # a bank's table is often the other way up
        message += " A Rate is what one unit of that currency costs in your own."
    log.warn((sheet.name, None), message, "" if table is schema.SCENARIOS else unread(sheet.name))
    log.guess.ignore(sheet.name)


def find_history(sheet: Sheet | None, log: Log) -> Records | None:
    """A record for each row of a list, or for each cell where the periods head the columns."""
    if sheet is None or not (sheet := marked(sheet)).filled:
        return None
    top = replace(sheet, rows=sheet.rows[:_ROWS_SAMPLED])
    header, seller = find_header(top, HISTORY), find_header(top, schema.QUOTES)
    if seller and "vendor" in seller.columns and not sheet.role:  # past purchases, and not usage
        pass_over(sheet, HISTORY, log)
    elif header and header.columns >= {"material", "date", "quantity"}:
        return read_list(replace(header, sheet=sheet), HISTORY, log).records
    elif wide := _with_periods(sheet):
        report_titles(sheet, range(wide.row), log)
        report_columns(wide, log)
        return listing_of(wide, log).records
    elif sheet.role:
        required = tuple(replace(column, required=True) for column in HISTORY.columns)
        report_lacking(
            header or likely_header(sheet, HISTORY), replace(HISTORY, columns=required), log
        )
    elif len(sheet.filled) > 1:
        pass_over(sheet, HISTORY, log)
    return None


def _with_periods(sheet: Marked) -> Layout | None:
    """The grid of items by periods, whichever way round it is."""
    from workbook.reading.history.periods import is_period  # few workbooks have a history

    known, usage = sheet.vocabulary(HISTORY.known), Heading(HISTORY.column("quantity"))
    told = {m.at: m.entry.read_as == PERIOD for m in sheet.marks if m.entry}
    for row in [rows[-1] for rows in sheet.heading_rows] or sheet.filled[:ROWS_SEARCHED]:
        cells, header = sheet.rows[row], header_at(row, sheet.rows[row], known, sheet)
        periods = [at for at, c in enumerate(cells) if told.get(at, c is not None and is_period(c))]
        names = sorted(header.having("material"), key=lambda at: header.headings[at].rank)
        if periods and periods[0] > 0 and (names or len(periods) > 1):
            name = header.headings[names[0]] if names else Heading(HISTORY.column("material"))
            shared = {"material": Source(next(iter(names), 0), name)}
            for at in header.having("year")[:1]:
                shared["year"] = Source(at, header.headings[at])
            offers = [Offer(cells[k], (row, k), {"quantity": Source(k, usage)}) for k in periods]
            rows = filled_rows(sheet, row + 1)
            return Layout(header, HISTORY, shared, offers, across="date", rows=rows)
        if periods[:1] == [0] and not sheet.turned and row > sheet.filled[0]:
            turned = turn(replace(sheet, rows=[*[()] * (row - 1), *sheet.rows[row - 1 :]]))
            return _with_periods(turned) if turned else None
    return None


def find_settings(sheet: Sheet, log: Log) -> Records | None:
    """The names and the values; without headings, each value stands right of its name."""
    sheet = marked(sheet)
    header, known = find_header(sheet, SETTINGS), sheet.vocabulary(SETTING_ROWS)
    cells = (
        (row, at, cell)
        for row in sheet.filled[:ROWS_SEARCHED]
        for at, cell in enumerate(sheet.rows[row])
    )
    if header and not header.missing(SETTINGS):
        for row, at, cell in cells:
            if (
                row < header.row
                and at in header.headings
                and known.read(cell)
                and cell_at(sheet, row, at + 1) is not None
            ):
                message = "This setting stands above the headings. Move it below them."
                log.error((sheet.name, sheet.address(row, at)), message)
        return read_list(header, SETTINGS, log).records
    named = [(row, at) for row, at, cell in cells if known.read(cell)]
    top, left = named[0] if named else (0, 0)
    beside = [
        at
        for row, _ in named
        for at, cell in enumerate(sheet.rows[row])
        if at > left and cell is not None
    ]
    if not beside and len(named) < 2:
        listing = find_list(sheet, SETTINGS, log)
        return listing.records if listing else None
    rows = [row for row in sheet.filled if row >= top or len(sheet.rows[row]) > left + 1]
    used = dict(
        zip((left, min(beside, default=left + 1)), map(Heading, SETTINGS.columns), strict=True)
    )
    header = Header(rows[0], (), used, sheet=sheet)
    report_titles(sheet, [row for row in range(top) if row not in rows], log)
    for at in sorted(set(range(max(len(sheet.rows[row]) for row in rows))) - set(used)):
        report_column(header, SETTINGS, at, rows, log)
    return listing_of(replace(list_layout(header, SETTINGS), rows=rows), log).records


def meanings(records: Records, data: Data, log: Log) -> Columns:
    """The figures, choices and references of a table."""
    columns: Columns = {}
    for attribute, field in records.items():
        column = field.column
        if column.kind not in _WORDED:
            columns[attribute] = meaning(field, data, log)
            if column.required and column.kind is not Kind.REFERENCE:
                _report_blanks(field, records.get("alternate_for"), log)
    return columns


def meaning(field: Field, data: Data, log: Log) -> list[Any]:
    column = field.column
    if column.attribute == "need_by":
        return days_needed(field, log)
    if column.attribute == "alternate_for":
        return replaced_materials(field, data.names[column.refers_to], log)
    if column.kind is not Kind.REFERENCE:
        return read_values(field, log)
    if column.attribute == "currency":
        return resolve_currencies(field, data, log)
    return data.names[column.refers_to].resolve(field, log)


def _report_blanks(field: Field, replaced: Field | None, log: Log) -> None:
    """An alternate on the BOM may go without a quantity: it has that of the part `replaced`."""
    mends = {"unit_price": 'Type the price, or "no bid".', "rate": "Type it, or delete the row."}
    attribute, name = field.column.attribute, field.column.heading
    is_spared = attribute == "unit_price" and None not in field.values
    for index, value in enumerate(() if is_spared else field.values):
        if attribute == "quantity" and replaced and replaced.values[index] is not None:
            continue
        if value is None or (attribute == "rate" and means_nothing(value)):
            mend = mends.get(attribute, "Type the figure, or 0.")
            log.error(field.place(index), f"{name} is blank. {mend}")
        elif attribute == "annual_demand" and means_nothing(value):
            log.warn(field.place(index), f"{name} is {quoted(value)}, read as 0.")


def compare_names(listing: Listing, keys: Keys, log: Log) -> None:
    """Where a row gives both a name and a code, the two should be of one item."""
    for other in listing.other_names:
        field, names = listing.records[other.column.attribute], keys[other.column.attribute]
        if not names.names:
            continue
        for index, pair in enumerate(zip(field.values, other.values, strict=True)):
            used, second = (names.find(value) for value in pair)
            if used is not None and second is not None and used != second:
                log.warn(
                    other.place(index),
                    f"{quoted(pair[1])} stands for {quoted(names.names[second])}, but the row is "
                    f"read as {quoted(names.names[used])} from {field.cell(index)}. Correct one.",
                )
