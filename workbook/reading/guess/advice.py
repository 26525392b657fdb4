"""Where a column that is not read might count, and under which heading."""

import re

from workbook import schema
from workbook.reading.guess.header import Header
from workbook.reading.text.headings import vocabulary
from workbook.reading.text.languages import english
from workbook.reading.text.spelling import squash, words
from workbook.schema import Kind, Table

PRICED = ("quotes", "vendors")
_LOSSES = re.compile(r".*(scrap|waste|wastage|yield).*")


def advice_on(text: str, table: Table, header: Header, weighty: bool) -> str:
    """Where a column might count. It says what would be understood, as the guess may be wrong."""
    key, bag, known = squash(text), set(words(text)), vocabulary(table.columns)
    priced = table.attribute in PRICED
    if table is schema.BOM and _LOSSES.fullmatch(key):
        return "It is not applied: include any loss in the Quantity."
    if "variance" in key and table.attribute in ("products", "materials"):
        return (
            'If it is the variance of a year\'s demand, give its square root as "Demand std dev".'
        )
    if priced and weighty and bag & english("Freight"):
        return (
            'Head it "Delivery charge" if it is paid for each order, "Freight per unit" if for '
            'each unit, or on Quotes "Freight rate" if for each km or mile.'
        )
    if priced and weighty and bag & {"min", "minimum"} and bag & {"value", "amount", "spend"}:
        return (
            'If it is the least that a vendor must be paid in all, head it "Min spend" on Vendors.'
        )
    if table.attribute == "quotes" and weighty and bag & english("One-off"):
        return (
            "A cost that is paid once can be spread over the need and added to the price, or "
            "typed as Fixed cost on Vendors if it is paid whatever that vendor wins."
        )
    if table.attribute == "quotes" and weighty and "capacity" in bag:
        return (
            'Head it "Available" if it limits that one material. '
            "A limit on all of a vendor's materials together is Capacity on Vendors."
        )
    if table in schema.DATA_TABLES and (sheet := home(text)) not in (None, table.name):
        return f"It belongs on {sheet}."
    column = (known.hinted(text, header.columns) or known.resembled(text)) if weighty else None
    if column and column.attribute in header.columns:
        return f"Another column is read as {column.heading}."
    if column:
        unit = f" ({column.unit})" if column.unit else ""
        return f'Head it "{column.heading}" only if it means this{unit}: {column.help}'
    return ""


def home(text: str) -> str | None:
    """The sheet on which a heading would mean something."""
    tables = [(table.name, table.columns) for table in _HOMES]
    for name, columns in (*tables, (schema.SETTINGS.name, schema.SETTING_ROWS)):
        heading = vocabulary(columns).read(text)
        if not heading or heading.column.kind not in (Kind.AMOUNT, Kind.FRACTION, Kind.WHOLE):
            continue
        if heading.rank <= 1 or squash(text) in ("moq", "leadtime", "shipping"):
            return name
    return "Rebates" if "rebate" in words(text) else None


_HOMES = (schema.VENDORS, schema.MATERIALS, schema.QUOTES, schema.PRODUCTS)
