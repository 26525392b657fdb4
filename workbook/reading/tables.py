"""Reads the five tables of data: first the items, then the pairs that refer to them."""

from workbook import schema
from workbook.cells import Sheet
from workbook.reading.data import Columns, Data
from workbook.reading.fields import Field, Records, select
from workbook.reading.layout.captions import without_captions
from workbook.reading.layout.grid import filled_rows
from workbook.reading.layout.header import find_header
from workbook.reading.layout.lists import Listing, read_list, report_no_header
from workbook.reading.layout.matrices import find_layout, read_matrix
from workbook.reading.layout.rows import item_rows, mentioned_names, pair_rows
from workbook.reading.log import Log
from workbook.reading.names import Names
from workbook.reading.roles import SIBLINGS, is_own_name
from workbook.reading.text.spelling import quoted
from workbook.reading.values import means_nothing, read_values
from workbook.schema import BOM, QUOTES, Kind, Table

_ITEM_TABLES = (schema.VENDORS, schema.MATERIALS, schema.PRODUCTS)


def read_tables(sheets: dict[str, Sheet], data: Data, log: Log) -> None:
    mentions = [mentioned_names(sheets[t.name], t) for t in (BOM, QUOTES) if t.name in sheets]
    for table in _ITEM_TABLES:
        data.names[table.name] = Names(table)
        if listing := find_list(sheets.get(table.name), table, log):
            mentioned = {name for found in mentions for name in found.get(table.name, ())}
            _read_items(table, listing, mentioned, data, log)
    for table in (BOM, QUOTES):
        if records := _find_pairs(sheets.get(table.name), table, data, log):
            _read_pairs(table, records, data, log)
    for table in SIBLINGS:
        if data.count("quotes") and (
            records := _find_pairs(sheets.get(table.name), table, data, log)
        ):
            _join(records, data, log)


def find_list(sheet: Sheet | None, table: Table, log: Log) -> Listing | None:
    """The list on a sheet. None if the sheet is missing or empty, or has been reported."""
    if sheet is None or not filled_rows(sheet):
        return None
    header = find_header(sheet, table)
    if header and not header.missing(table):
        return read_list(sheet, table, header, log)
    # Many workbooks have a Scenarios sheet of their own.
    foreign = table is schema.SCENARIOS and (header is None or len(header.columns) < 2)
    if table.required or (is_own_name(sheet, table) and not foreign):
        if header is None or filled_rows(sheet, header.row + 1) or table.required:
            report_no_header(sheet, table, header, log)
    else:
        _pass_over(sheet, table, log)
    return None


def _pass_over(sheet: Sheet, table: Table, log: Log) -> None:
    message = f"This sheet is not read: its name suggests {table.name}, but its headings do not."
    log.warn((sheet.name, None), message)


def _read_items(table: Table, listing: Listing, mentioned: set[str], data: Data, log: Log) -> None:
    rows = item_rows(listing.records, mentioned, log)
    records = select(listing.records, rows)
    names = data.names[table.name] = Names(table, records["names"], log)
    for other in listing.other_names:
        names.add_other_names(other.select(rows))
    data.records[table.attribute] = records
    data.tables[table.attribute] = {"names": names.names} | _meanings(records, data, log)


def _meanings(records: Records, data: Data, log: Log) -> Columns:
    columns: Columns = {}
    for attribute, field in records.items():
        column = field.column
        if column.kind is Kind.REFERENCE:
            columns[attribute] = data.names[column.refers_to].resolve(field, log)
        elif column.kind is not Kind.NAME:
            columns[attribute] = read_values(field, log)
            if column.required:
                _report_blanks(field, log)
    return columns


def _report_blanks(field: Field, log: Log) -> None:
    is_price = field.column.attribute == "unit_price"
    mend = 'Type the price, or "no bid".' if is_price else "Type the figure, or 0."
    for index, value in enumerate(field.values):
        if value is None:
            log.error(field.place(index), f"{field.column.heading} is blank. {mend}")
        elif field.column.attribute == "annual_demand" and means_nothing(value):
            log.warn(field.place(index), f"{field.column.heading} is {quoted(value)}, read as 0.")


def _find_pairs(sheet: Sheet | None, table: Table, data: Data, log: Log) -> Records | None:
    if sheet is None or not filled_rows(sheet):
        return None
    keys = {column.attribute: data.names[column.refers_to] for column in table.columns[:2]}
    header = find_header(sheet, table)
    if header and not header.missing(table) and len(header.columns) > 2:
        listing = read_list(sheet, table, header, log)
        _compare_names(listing, keys, log)
        return pair_rows(listing.records, keys, log)
    sheet = without_captions(sheet, table, keys, log)
    layout = None if header and header.columns >= set(keys) else find_layout(sheet, table, keys)
    if layout:
        records = read_matrix(sheet, table, layout, keys, log)
        if table.name != "Order limits" or len(records) > 3:
            return records
        message = "A matrix holds one figure a cell. Use two sheets, Min orders and Max orders."
        log.error((sheet.name, None), message)
    elif table in SIBLINGS and is_own_name(sheet, table):
        message = f"{table.name} must be a matrix of materials by vendors, or a list with Material,"
        log.error(
            (sheet.name, None),
            f"{message} Vendor and {table.columns[2].heading}. If it is not input, rename it.",
        )
    elif table.required or is_own_name(sheet, table):
        if all(names.names for names in keys.values()) or (header and len(header.columns) > 1):
            report_no_header(sheet, table, header, log)
    else:
        _pass_over(sheet, table, log)
    return None


def _compare_names(listing: Listing, keys: dict[str, Names], log: Log) -> None:
    """Where a row gives both a name and a code, the two should be of one item."""
    for other in listing.other_names:
        field, names = listing.records[other.column.attribute], keys[other.column.attribute]
        for index, pair in enumerate(zip(field.values, other.values, strict=True)):
            used, second = (names.find(value) for value in pair)
            if used is not None and second is not None and used != second:
                log.warn(
                    other.place(index),
                    f"{quoted(pair[1])} stands for {quoted(names.names[second])}, but the row is "
                    f"read as {quoted(names.names[used])} from {field.cell(index)}. Correct one.",
                )


def _read_pairs(table: Table, records: Records, data: Data, log: Log) -> None:
    figure = records[table.columns[2].attribute]
    absent = {
        index
        for index, value in enumerate(figure.values)
        if isinstance(value, str) and means_nothing(value, figure.column)
    }
    if table is BOM and len(set(figure.columns)) == 1:  # in a matrix, a dash is ordinary
        for index in sorted(absent):
            log.warn(figure.place(index), f"Quantity is {quoted(figure.values[index])}, read as 0.")
    if absent:
        records = select(records, [at for at in range(len(figure.values)) if at not in absent])
    columns = _meanings(records, data, log)
    data.records[table.attribute], data.tables[table.attribute] = records, columns


def _join(records: Records, data: Data, log: Log) -> None:
    """Add a sibling sheet's figures to every quote of the same material and vendor."""
    columns, quotes = _meanings(records, data, log), data.tables["quotes"]
    found: dict[tuple[int, int], int] = {}
    for index, pair in enumerate(zip(columns["material"], columns["vendor"], strict=True)):
        if None not in pair and (first := found.setdefault(pair, index)) != index:
            field = records["vendor"]
            message = f"This material and vendor are a duplicate of {field.cell(first)}. Keep one."
            log.error(field.place(index), message)
    sources = [found.get(pair) for pair in zip(quotes["material"], quotes["vendor"], strict=True)]
    for attribute in sorted(columns.keys() - {"material", "vendor"}):
        field, merged = records[attribute], list(data.column("quotes", attribute))
        stated = any(value is not None for value in merged)
        for row, source in enumerate(sources):
            if source is None or (value := columns[attribute][source]) is None:
                continue
            if merged[row] not in (None, value):
                sheet, cell = data.cell("quotes", attribute, row)
                message = f"is {value:g} here, but {merged[row]:g} in {sheet}!{cell}. Keep one."
                log.error(field.place(source), f"{field.column.heading} {message}")
            merged[row] = value
        quotes[attribute] = merged
        if not stated:
            data.records["quotes"][attribute] = Field(
                field.heading,
                field.sheet,
                merged,
                [-1 if index is None else field.rows[index] for index in sources],
                [-1 if index is None else field.columns[index] for index in sources],
            )
