"""Rows of a list in which the buyer's estimate stands as if it were a bidder."""

from dataclasses import replace

from workbook.reading.fields import Records
from workbook.reading.guess.labels import is_estimate
from workbook.reading.guess.unread import report_estimate
from workbook.reading.log import Log
from workbook.reading.names import Names
from workbook.reading.text.spelling import text_of
from workbook.schema import QUOTES


def part_estimate(records: Records, vendors: Names, log: Log) -> tuple[set[int], str]:
    """Give those rows' prices a column of their own. Returns the rows, and what they are called."""
    field, prices = records["vendor"], records["unit_price"]
    found = [
        name
        for name in dict.fromkeys(field.values)
        if vendors.find(name) is None and is_estimate(name)
    ]
    if not found or "estimate" in records:
        return set(), ""
    rows = {at for at, name in enumerate(field.values) if name == found[0]}
    report_estimate(found[0], field.place(min(rows)), log)
    values = [value if at in rows else None for at, value in enumerate(prices.values)]
    records["estimate"] = replace(prices.read_as(QUOTES.column("estimate")), values=values)
    return rows, text_of(found[0])
