"""Reads the tables of data: first the items, then the pairs that refer to them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

from workbook import schema
from workbook.cells import Sheet
from workbook.reading.data import Data
from workbook.reading.extract.rows import item_rows, mentioned_names, pair_rows
from workbook.reading.fields import Records, select, without
from workbook.reading.guess.bids import likely_header
from workbook.reading.guess.header import find_header
from workbook.reading.guess.lists import report_lacking
from workbook.reading.guess.marked import filled_rows, marked
from workbook.reading.guess.unread import not_used, report_total
from workbook.reading.listing import (
    Listing,
    compare_names,
    find_list,
    listing_of,
    meanings,
    pass_over,
    read_list,
)
from workbook.reading.log import Log
from workbook.reading.looks import is_percentage, means_nothing
from workbook.reading.names import Names
from workbook.reading.quotes.breaks import spread_tiers
from workbook.reading.quotes.finding import report_guesses
from workbook.reading.quotes.reading import gather_quotes, read_quotes
from workbook.reading.roles import RETURNED, SIBLINGS, is_own_name
from workbook.reading.text.spelling import quoted
from workbook.reading.text.totals import says_total
from workbook.schema import BOM, CURRENCIES, MATERIALS, QUOTES, REBATES, Table

_ITEM_TABLES = (CURRENCIES, schema.VENDORS, MATERIALS, schema.PRODUCTS)


def read_tables(sheets: dict[str, Sheet], bids: Sequence[Sheet], data: Data, log: Log) -> None:
    """`bids` are the sheets of quotes, which also name the items that have no sheet."""
    pairs = [(sheet, QUOTES) for sheet in bids] + [
        (sheets[BOM.name], BOM) for _ in sheets.keys() & {BOM.name}
    ]
    mentions = cache(lambda: [mentioned_names(*pair) for pair in pairs])  # seldom needed
    unnamed = set()
    for table in _ITEM_TABLES:
        data.names[table.name], errors = Names(table), log.errors
        wanted = _with_history(table) if schema.HISTORY.name in sheets else table
        if listing := find_list(sheets.get(table.name), wanted, log):
            _name_items(listing, mentions, data, log)
        if table.required and not data.count(table.attribute) and log.errors == errors:
            unnamed.add(table.name)
    log.converting = bool(data.count(CURRENCIES.attribute))
    unnamed, returned = set() if data.count("products") else unnamed, sheets.get(RETURNED)
    offers = gather_quotes(bids, unnamed, data, log)
    if offers is None and returned:  # there were no quotes before the first answers came
        offers, returned = gather_quotes([returned], unnamed, data, log), None
    for table in _ITEM_TABLES:
        if records := data.records.get(table.attribute):
            if table is MATERIALS:
                _part_holding(records, log)
            known = data.tables[table.attribute]
            unread = {name: field for name, field in records.items() if name not in known}
            known |= meanings(unread, data, log)
    if records := _find_pairs(sheets.get(BOM.name), BOM, data, log):
        _read_bom(records, data, log)
    if offers:
        read_quotes(offers, returned, data, log)
    for table in SIBLINGS:
        if data.count("quotes") and (
            records := _find_pairs(sheets.get(table.name), table, data, log)
        ):
            _join(records, data, log)
    if listing := find_list(sheets.get(REBATES.name), REBATES, log):
        _read_rebates(listing.records, data, log)


def _with_history(table: Table) -> Table:
    """Beside a History, a product's demand may be left to it."""
    columns = (
        replace(c, required=c.required and c.attribute != "annual_demand") for c in table.columns
    )
    return replace(table, columns=tuple(columns)) if table is schema.PRODUCTS else table


def _name_items(
    listing: Listing, mentions: Callable[[], list[dict[str, set[str]]]], data: Data, log: Log
) -> None:
    table = listing.layout.table
    rows = item_rows(
        listing.records,
        lambda key: any(key in found.get(table.name, ()) for found in mentions()),
        log,
    )
    report_guesses([listing.layout], log)
    records, others = select(listing.records, rows), [f.select(rows) for f in listing.other_names]
    listing.layout.keep(records["names"].rows)
    names = data.names[table.name] = Names(table, records["names"], log)
    if others and table is MATERIALS and "description" not in records:
        described, others = others[0].read_as(table.column("description")), others[1:]
        records["description"] = described
        listing.layout.shared["description"] = listing.layout.spares.pop(0)._replace(
            heading=described.heading
        )
    for other in (*others, *filter(None, [records.get("description")])):
        names.add_other_names(other)
    data.records[table.attribute], data.tables[table.attribute] = records, {"names": names.names}


def _part_holding(records: Records, log: Log) -> None:
    """A percentage typed as a material's Holding cost is its Holding rate."""
    costs = records.get("holding_cost")
    rated = [
        value is not None and (costs.heading.percent or is_percentage(value))
        for value in costs.values
    ] if costs else []  # fmt: skip
    if not (costs and any(rated)):
        return
    heading = replace(costs.heading, column=MATERIALS.column("holding_rate"))
    blank = replace(costs, heading=heading, values=[None] * len(rated), headings=())
    rates = records.setdefault("holding_rate", blank)
    for row in (row for row, is_rate in enumerate(rated) if is_rate):
        if rates.values[row] is not None:
            message = f"This rate and the one in {rates.cell(row)} are both Holding rate. Keep one."
            log.error(costs.place(row), message)
        rates.values[row], costs.values[row] = costs.values[row], None
    message = "A percentage as Holding cost is read as that share of the landed cost, a year."
    log.note(costs.place(rated.index(True)), message)


def _find_pairs(sheet: Sheet | None, table: Table, data: Data, log: Log) -> Records | None:
    if sheet is None or not filled_rows(sheet):
        return None
    keys = {column.attribute: data.names[column.refers_to] for column in table.columns[:2]}
    sheet, header = marked(sheet), find_header(sheet, table)
    if header and not header.missing(table) and len(header.columns) > 2:
        listing = read_list(header, table, log)
        compare_names(listing, keys, log)
        records = pair_rows(listing.records, keys, log)
        listing.layout.keep(
            records[
                table.columns[2].attribute
                if table.columns[2].attribute in records
                else next(iter(records.keys() - keys))
            ].rows
        )
        return records
    from workbook.reading.guess.matrices import guess_matrix  # most are lists

    is_list = header and header.columns >= set(keys)
    if not is_list and (layout := guess_matrix(sheet, table, keys, log)):
        if (
            table.name != "Order limits"
            or len(layout.offers[0].columns) > 1
            or len(layout.shared) > 1
        ):
            return listing_of(layout, log).records
        message = "A matrix holds one figure a cell. Use two sheets, Min orders and Max orders."
        log.error((sheet.name, None), message)
    elif table in SIBLINGS and is_own_name(sheet, table):
        message = f"{table.name} must be a matrix of materials by vendors, or a list with Material,"
        log.error(
            (sheet.name, None),
            f"{message} Vendor and {table.columns[2].heading}. If it is not input, rename it.",
        )
    elif sheet.role or is_own_name(sheet, table):
        if all(names.names for names in keys.values()) or (header and len(header.columns) > 1):
            report_lacking(header or likely_header(sheet, table), table, log)
    else:
        pass_over(sheet, table, log)
    return None


def _read_bom(records: Records, data: Data, log: Log) -> None:
    figure = records["quantity"]
    absent = {
        index
        for index, value in enumerate(figure.values)
        if isinstance(value, str) and means_nothing(value, figure.column)
    }
    if len(set(figure.columns)) == 1:  # in a matrix, a dash is ordinary
        for index in sorted(absent):
            log.warn(figure.place(index), f"Quantity is {quoted(figure.values[index])}, read as 0.")
    records = without(records, absent)
    data.records["bom"], data.tables["bom"] = records, meanings(records, data, log)
    need = data.records.get("materials", {}).get("annual_demand")
    if need and need.heading.is_fallback and data.count("bom") and any(need.values):
        # Beside a BOM, a column such as Requirement more likely restates its demand.
        del data.records["materials"]["annual_demand"], data.tables["materials"]["annual_demand"]
        log.settle(need, None, "The BOM gives the need.", sure=False)
        log.warn(
            need.place(0),
            "This column is not read, as the BOM gives the need. What is bought on top of that "
            'goes under "Annual demand".',
            not_used("The need", need.sheet.name),
        )


def _read_rebates(records: Records, data: Data, log: Log) -> None:
    vendors, names = records["vendor"], data.names[schema.VENDORS.name]
    totals = {at for at, name in enumerate(vendors.values) if says_total(name)}
    totals = {at for at in totals if names.find(vendors.values[at]) is None}
    for index in totals:
        report_total(vendors.place(index), log)
    records = without(records, totals)
    vendors = records["vendor"]
    for index in range(1, len(vendors.values)):  # a blank name continues the tiers above
        if vendors.values[index] is None and vendors.values[index - 1] is not None:
            vendors.values[index] = vendors.values[index - 1]
            log.note(vendors.place(index), f"Vendor is read as {quoted(vendors.values[index])}.")
    data.records["rebates"], data.tables["rebates"] = records, meanings(records, data, log)
    spread_tiers("rebates", data.column("rebates", "vendor"), data, log)


def _join(records: Records, data: Data, log: Log) -> None:
    """Add a sibling sheet's figures to every quote of the same material and vendor."""
    columns, quotes = meanings(records, data, log), data.tables["quotes"]
    found: dict[tuple[int, int], int] = {}
    for index, pair in enumerate(zip(columns["material"], columns["vendor"], strict=True)):
        if None not in pair and (first := found.setdefault(pair, index)) != index:
            field = records["vendor"]
            message = f"This material and vendor are a duplicate of {field.cell(first)}. Keep one."
            log.error(field.place(index), message)
    found = {pair: index for pair, index in found.items() if pair[1] not in data.answered}
    sources = [found.get(pair) for pair in zip(quotes["material"], quotes["vendor"], strict=True)]
    for attribute in sorted(columns.keys() - {"material", "vendor"}) if found else ():
        field, merged = records[attribute], list(data.column("quotes", attribute))
        for row, source in enumerate(sources):
            if source is None or (value := columns[attribute][source]) is None:
                continue
            if merged[row] not in (None, value):
                sheet, cell = data.cell("quotes", attribute, row)
                message = f"is {value:g} here, but {merged[row]:g} in {sheet}!{cell}. Keep one."
                log.error(field.place(source), f"{field.column.heading} {message}")
            merged[row] = value
        data.lend("quotes", field, sources, merged)
