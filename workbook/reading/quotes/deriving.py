"""Vendors and materials that have no sheet, and come from the bids."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from workbook.reading.data import Data
from workbook.reading.fields import Field, Records
from workbook.reading.guess.naming import keys_of
from workbook.reading.guess.unread import not_used
from workbook.reading.listing import meaning
from workbook.reading.log import Log
from workbook.reading.looks import is_percentage, unusable
from workbook.reading.names import Names
from workbook.reading.quotes.lines import descriptions
from workbook.reading.quotes.lookalikes import report_lookalikes
from workbook.reading.text.spelling import quoted
from workbook.schema import MATERIALS, OWN, QUOTES, Kind, Table


def derive_names(table: Table, records: Records, data: Data, log: Log) -> None:
    """List each vendor or material once, in the order of the sheet."""
    own, other = ("material", "vendor") if table is MATERIALS else ("vendor", "material")
    field, keys = records[own], keys_of(records[own].values)
    first = dict(zip(reversed(keys), reversed(range(len(keys))), strict=True))
    usable = sorted(at for key, at in first.items() if key and not unusable(field.values[at]))
    rows = sorted(usable, key=lambda at: (field.rows[at], field.columns[at]))
    named = field.select(rows).read_as(table.columns[0])
    names = data.names[table.name] = Names(table, named, log)
    names.derived = True
    data.records[table.attribute], data.tables[table.attribute] = (
        {"names": named},
        {"names": names.names},
    )
    if table is MATERIALS and (described := descriptions(records, rows)):
        data.records[table.attribute]["description"] = described
    report_lookalikes(named, keys, keys_of(records[other].values), log)


def gather(
    owners: Sequence[int | None], values: list[Any], count: int
) -> tuple[list[int | None], tuple[int, int] | None]:
    """For each owner, the first of its records that has a value; and two that disagree, if any."""
    sources: list[int | None] = [None] * count
    clash = None
    for index, (owner, value) in enumerate(zip(owners, values, strict=True)):
        if owner is None or value is None:
            continue
        if (first := sources[owner]) is None:
            sources[owner] = index
        elif clash is None and values[first] != value:
            clash = first, index
    return sources, clash


def lend(
    table: Table, field: Field, sources: list[int | None], values: list[Any], data: Data
) -> None:
    data.lend(
        table.attribute, field, sources, [None if at is None else values[at] for at in sources]
    )


def lend_columns(
    table: Table, records: Records, owners: Sequence[int | None], data: Data, log: Log
) -> None:
    """Move out of the bids the columns that say one thing of a whole vendor or material."""
    for attribute in [
        name for name in records if name.startswith(OWN) and data.names[table.name].derived
    ]:
        field = records[attribute]
        sources, clash = gather(owners, field.values, data.count(table.attribute))
        if not clash and field.values:
            cells = records.pop(attribute).select([at or 0 for at in sources])
            values = [None if at is None else field.values[at] for at in sources]
            data.records[table.attribute][attribute] = replace(cells, values=values)
    for column in table.known:
        attribute = column.attribute
        is_quotes = attribute in {c.attribute for c in QUOTES.known} - {"estimate", "budget"}
        if is_quotes or attribute not in records:
            continue
        field = records.pop(attribute)
        if attribute == "holding_cost" and (
            field.heading.percent or any(map(is_percentage, field.values))
        ):
            field = field.read_as(table.column("holding_rate"))
        values = field.values if field.column.kind is Kind.TEXT else meaning(field, data, log)
        sources, clash = gather(owners, values, data.count(table.attribute))
        own = data.column(table.attribute, attribute)
        if clash or any(value is not None for value in own):
            reason = f"{table.name} gives it"
            if clash:
                name = data.names[table.name].names[owners[clash[1]] or 0]
                reason = f"it differs for {quoted(name)} from {field.cell(clash[0])}"
            log.settle(field, None, f"It is not read, as {reason}.", sure=False)
            log.warn(
                field.place(clash[1] if clash else 0),
                f"{column.heading} is not read: it is one figure for each "
                f"{table.columns[0].heading.lower()}, and {reason}.",
                not_used(column.heading, field.sheet.name),
            )
            continue
        lend(table, field, sources, values, data)
        if attribute == "capacity" and any(values) and not field.heading.told:
            message = (
                "Capacity is read as the vendor's, for all materials together. If it is for each "
                'material, head it "Available".'
            )
            log.warn(field.place(0), message, "Capacity was taken as each vendor's in all")
