"""Faults and doubts that no single cell shows."""

from math import sqrt

import numpy as np

from solver.terms import MONTHS_A_YEAR
from workbook import schema
from workbook.reading.data import Data
from workbook.reading.labels import is_yearly
from workbook.reading.log import Log
from workbook.reading.term_checks import check_terms
from workbook.reading.text.spelling import quoted, text_of

_ZERO_MEANS = (
    ("quotes", "max_order", "Max order is 0, so this quote cannot be used. Blank means no limit."),
    ("vendors", "capacity", "Capacity is 0, so this vendor cannot be used. Blank means no limit."),
    ("vendors", "max_share", "Max share is 0, so this vendor gets nothing. Blank means no limit."),
)


def check(data: Data, log: Log) -> None:
    _check_filled(data, log)
    _check_bom(data, log)
    _check_quotes(data, log)
    _check_products(data, log)
    _check_own_demand(data, log)
    for table in ("products", "materials"):
        _match_periods(table, data, log)
    _check_forgotten_demand(data, log)
    check_terms(data, log)
    _check_free_quotes(data, log)
    for table, attribute, message in _ZERO_MEANS:
        values = data.tables.get(table, {}).get(attribute, [])
        for row, value in enumerate(values if 0.0 in values else ()):
            if value == 0:
                log.warn(data.cell(table, attribute, row), message)
    current = data.column("materials", "current_vendor")
    if data.setting("max_switches") is not None and all(vendor is None for vendor in current):
        message = "Max switches limits nothing until Current vendor is filled in on Materials."
        log.warn(data.setting_places["max_switches"], message)


def _check_free_quotes(data: Data, log: Log) -> None:
    """A price of 0 may stand for no bid, unless it was typed as a word such as Included."""
    prices = data.column("quotes", "unit_price")
    for row, price in enumerate(prices if 0.0 in prices else ()):
        if (
            price == 0
            and not text_of(data.records["quotes"]["unit_price"].values[row])[:1].isalpha()
        ):
            log.warn_alike(
                "prices of 0",
                data.cell("quotes", "unit_price", row),
                'Unit price is 0, so it is free. If there is no quote, type "no bid".',
                "a price of 0 was taken as free",
            )


def _check_filled(data: Data, log: Log) -> None:
    reported = {issue.sheet for issue in log.issues() if issue.level == "error"}

    def need(table: schema.Table, message: str) -> None:
        sheet = data.sheet_names.get(table.attribute, table.name)
        if not data.count(table.attribute) and sheet not in reported:
            log.error((sheet, None), message)

    if not any(data.count(table.attribute) for table in schema.DATA_TABLES):
        if log.errors:
            return
        log.error(
            (data.sheet_names["vendors"], None),
            "The workbook has no data yet. List your vendors on Vendors, what you buy and its "
            "Annual demand on Materials, and the prices on Quotes. The rest is optional.",
        )
        return
    if data.count("products") or not log.errors:
        need(schema.VENDORS, "No vendor is listed. Add a row for each vendor that quotes.")
        need(schema.MATERIALS, "No material is listed. Add a row for each thing that you buy.")
    if data.count("vendors") and data.count("materials") and "packages" not in data.records:
        need(schema.QUOTES, "No price is listed. Add a row for each material and vendor.")
    own_demand = any(data.column("materials", "annual_demand"))
    if data.count("bom"):
        need(
            schema.PRODUCTS, "BOM names products, but none is listed on a Products sheet. Add them."
        )
    elif data.count("products") and not own_demand:
        need(schema.BOM, "There is no BOM. List on a BOM sheet which materials each product needs.")
    stated = any(value is not None for value in data.column("materials", "annual_demand"))
    if not (log.errors or stated or data.count("products")):
        mend = "Fill in Annual demand on Materials, or fill in the Products and BOM sheets."
        if data.names[schema.MATERIALS.name].derived:
            mend = 'Add a column "Quantity needed" or "Annual demand" beside the prices.'
        log.error((data.sheet_names["materials"], None), f"Nothing says how much to buy. {mend}")


def _check_bom(data: Data, log: Log) -> None:
    first: dict[tuple[int, int], int] = {}
    pairs = zip(data.column("bom", "product"), data.column("bom", "material"), strict=True)
    for row, pair in enumerate(pairs):
        if None not in pair and (earlier := first.setdefault(pair, row)) != row:
            product = data.column("products", "names")[pair[0]]
            material = data.column("materials", "names")[pair[1]]
            log.error(
                data.cell("bom", "quantity", row),
                f"{quoted(material)} in {quoted(product)} is a duplicate of "
                f"{data.cell('bom', 'quantity', earlier)[1]}. Add them up in one row.",
            )


def _check_quotes(data: Data, log: Log) -> None:
    largest = data.tables.get("quotes", {}).get("max_order", ())
    limits = zip(data.column("quotes", "min_order"), largest, strict=False)
    for row, (least, most) in enumerate(limits):
        if least and most is not None and least > most:
            log.error(
                data.cell("quotes", "min_order", row),
                f"Min order is {least:,.10g}, above the Max order of {most:,.10g}. Correct one.",
            )
    terms = [
        column.attribute for column in schema.QUOTES.columns if column.attribute != "unit_price"
    ]
    given = [values for term in terms if (values := data.tables.get("quotes", {}).get(term))]
    first: dict[tuple[float | None, ...], int] = {}
    for row in _rows_of_repeated_pairs(data):
        offer = tuple(values[row] for values in given)
        if (earlier := first.setdefault(offer, row)) != row:
            log.warn(
                data.cell("quotes", "unit_price", row),
                f"This quote is a duplicate of {data.cell('quotes', 'unit_price', earlier)[1]}: "
                "the same material, vendor and terms. The lower price counts; delete the one that "
                "does not apply, or give a price break its Min order.",
                "of duplicate quotes the lower was used",
            )


def _rows_of_repeated_pairs(data: Data) -> list[int]:
    """The quotes that share their material and vendor with another."""
    material, vendor = (np.array(data.column("quotes", n), float) for n in ("material", "vendor"))
    pairs = material * (data.count("vendors") + 1) + vendor  # NaN where a name is not known
    ordered = np.sort(pairs)
    return np.flatnonzero(np.isin(pairs, ordered[1:][ordered[1:] == ordered[:-1]])).tolist()


def _check_own_demand(data: Data, log: Log) -> None:
    """Beside a BOM, a column such as Usage more likely restates its demand than adds to it."""
    field = data.records.get("materials", {}).get("annual_demand")
    own, built = data.column("materials", "annual_demand"), set(data.column("bom", "material"))
    both = [row for row, demand in enumerate(own) if demand and row in built]
    if field and both and field.heading.rank > 0:
        log.error(
            field.place(both[0]),
            "This column would be bought on top of what the BOM needs. If that is meant, head it "
            '"Annual demand"; if not, give it a heading such as "For information".',
        )


def _match_periods(table: str, data: Data, log: Log) -> None:
    """Beside a demand for less than a year, of which period is a bare standard deviation?"""
    demand, spread = (
        data.records.get(table, {}).get(n) for n in ("annual_demand", "demand_std_dev")
    )
    values = data.column(table, "demand_std_dev")
    if (
        not (demand and spread and any(values))
        or spread.heading.yearly
        or demand.heading.factor <= 1
    ):
        return
    mend = 'Head it "Std dev per day", "per week", "per month" or "per year".'
    if demand.heading.factor <= MONTHS_A_YEAR:  # Older workbooks rely on this.
        message = f"This standard deviation names no period, and is read as a year's. {mend}"
        log.warn(spread.place(0), message, "Demand std dev was taken as a year's")
    else:
        scale = sqrt(demand.heading.factor)
        pairs = zip(values, spread.values, strict=True)
        data.tables[table]["demand_std_dev"] = [
            v * scale if v and cell is not None else v for v, cell in pairs
        ]
        message = f"This standard deviation is read as of the same period as the demand. {mend}"
        log.warn(spread.place(0), message)


def _check_forgotten_demand(data: Data, log: Log) -> None:
    """With no BOM, a quoted material whose demand is blank would drop out of the award unseen."""
    if log.errors or data.count("bom"):
        return
    offered = set(data.column("quotes", "material")) - {each.part for each in data.alternates}
    names = data.column("materials", "names")
    need = "Annual demand" if is_yearly(data) else "quantity"
    for row, demand in enumerate(data.column("materials", "annual_demand")):
        if demand is None and row in offered:
            log.warn(
                data.cell("materials", "annual_demand", row),
                f"{quoted(names[row])} has no {need}, so it is not bought. Type the figure, or 0.",
                "materials without a need were not bought",
            )


def _check_products(data: Data, log: Log) -> None:
    built, names = set(data.column("bom", "product")), data.column("products", "names")
    for row, demand in enumerate(data.column("products", "annual_demand")):
        if demand is None and "history" in data.sheet_names and not log.errors:
            message = f"{quoted(names[row])} has no Annual demand, and no usage on History."
            log.error(
                data.cell("products", "annual_demand", row), f"{message} Type the figure, or 0."
            )
        if demand and row not in built and not log.errors:
            message = f"{quoted(names[row])} has no row on BOM, so no material is bought for it."
            log.warn(data.cell("products", "names", row), message)
    lots = data.column("products", "current_order_quantity")
    for row in (row for row, lot in enumerate(lots) if lot == 0):
        lots[row] = None
        where = data.cell("products", "current_order_quantity", row)
        log.warn(where, "Current order quantity is 0, which is read as unknown.")
