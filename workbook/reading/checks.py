"""Faults and doubts that no single cell shows."""

from workbook import schema
from workbook.reading.data import Data
from workbook.reading.log import Log
from workbook.reading.text import numbers
from workbook.reading.text.spelling import quoted

_ZERO_MEANS = (
    (
        "quotes",
        "unit_price",
        'Unit price is 0, so it is free. If there is no quote, type "no bid".',
    ),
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
    _check_forgotten_demand(data, log)
    _check_freight(data, log)
    for table, attribute, message in _ZERO_MEANS:
        for row, value in enumerate(data.column(table, attribute)):
            if value == 0:
                log.warn(data.cell(table, attribute, row), message)
    current = data.column("materials", "current_vendor")
    if data.setting("max_switches") is not None and all(vendor is None for vendor in current):
        message = "Max switches limits nothing until Current vendor is filled in on Materials."
        log.warn(data.setting_places["max_switches"], message)


def _check_filled(data: Data, log: Log) -> None:
    reported = {issue.sheet for issue in log.issues() if issue.level == "error"}

    def need(table: schema.Table, message: str) -> None:
        sheet = data.sheet_names.get(table.attribute, table.name)
        if not data.count(table.attribute) and sheet not in reported:
            log.error((sheet, None), message)

    if not log.errors and not any(data.count(table.attribute) for table in schema.DATA_TABLES):
        log.error(
            (data.sheet_names["vendors"], None),
            "The workbook has no data yet. List your vendors on Vendors, what you buy and its "
            "Annual demand on Materials, and the prices on Quotes. The rest is optional.",
        )
        return
    need(schema.VENDORS, "No vendor is listed. Add a row for each vendor that quotes.")
    need(schema.MATERIALS, "No material is listed. Add a row for each thing that you buy.")
    if data.count("vendors") and data.count("materials"):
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
        log.error(
            (data.sheet_names["materials"], None),
            "Nothing says how much to buy. Fill in Annual demand on Materials, "
            "or fill in the Products and BOM sheets.",
        )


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
    first: dict[tuple[float | None, ...], int] = {}
    terms = ("material", "vendor", "min_order", "max_order", "freight_rate")
    for row, offer in enumerate(zip(*(data.column("quotes", term) for term in terms), strict=True)):
        material, vendor, least, most, _ = offer
        if least and most is not None and least > most:
            log.error(
                data.cell("quotes", "min_order", row),
                f"Min order is {least:,.10g}, above the Max order of {most:,.10g}. Correct one.",
            )
        if None not in (material, vendor) and (earlier := first.setdefault(offer, row)) != row:
            log.warn(
                data.cell("quotes", "unit_price", row),
                f"This quote is a duplicate of {data.cell('quotes', 'unit_price', earlier)[1]}: "
                "the same material, vendor and terms. The lower price counts; delete the one that "
                "does not apply, or give a price break its Min order.",
            )


def _check_freight(data: Data, log: Log) -> None:
    rates, distances = data.column("quotes", "freight_rate"), data.column("vendors", "distance")
    vendors = data.column("quotes", "vendor")
    charging = {vendor for vendor, rate in zip(vendors, rates, strict=True) if rate} - {None}
    for vendor in sorted(charging) if not log.errors else ():
        if distances[vendor] is None:
            log.warn(
                data.cell("vendors", "distance", vendor),
                f"{quoted(data.column('vendors', 'names')[vendor])} has a Freight rate but no "
                "Distance, so its freight is 0. Type the distance, or 1 if the rate includes it.",
            )
    distance = data.records.get("vendors", {}).get("distance")
    if distance and charging:
        given = distance.heading.length_units
        charged = data.records["quotes"]["freight_rate"].heading.length_units
        if given and charged and not given & charged:
            log.error(
                distance.place(0),
                f"Distance is headed in {min(given)}, but Freight rate per {min(charged)}. "
                "Convert one of them.",
            )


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


def _check_forgotten_demand(data: Data, log: Log) -> None:
    """With no BOM, a quoted material whose demand is blank would drop out of the award unseen."""
    if log.errors or data.count("bom"):
        return
    offered, names = set(data.column("quotes", "material")), data.column("materials", "names")
    for row, demand in enumerate(data.column("materials", "annual_demand")):
        if demand is None and row in offered:
            log.warn(
                data.cell("materials", "annual_demand", row),
                f"{quoted(names[row])} has no Annual demand, so it is not bought. "
                "Type the figure, or 0.",
            )


def _check_products(data: Data, log: Log) -> None:
    built, names = set(data.column("bom", "product")), data.column("products", "names")
    for row, demand in enumerate(data.column("products", "annual_demand")):
        if demand and row not in built and not log.errors:
            message = f"{quoted(names[row])} has no row on BOM, so no material is bought for it."
            log.warn(data.cell("products", "names", row), message)
    lots = data.column("products", "current_order_quantity")
    for row in (row for row, lot in enumerate(lots) if lot == 0):
        lots[row] = None
        where = data.cell("products", "current_order_quantity", row)
        log.warn(where, "Current order quantity is 0, which is read as unknown.")

    field = data.records.get("products", {}).get("lead_time_days")
    if field is None or field.heading.unit_stated:
        return
    bare = {
        row: days
        for row, (days, cell) in enumerate(
            zip(data.column("products", "lead_time_days"), field.values, strict=True)
        )
        if days and not (isinstance(cell, str) and (text := numbers.parse(cell)) and text.unit)
    }
    mend = 'Head the column "Lead time days", "Lead time weeks" or "Lead time years".'
    if bare and max(bare.values()) < 1:
        log.error(
            field.place(min(bare)), f"The lead times have no unit, and look like years. {mend}"
        )
    elif bare:
        log.warn(
            field.place(min(bare)), f"The lead times have no unit, and are read as days. {mend}"
        )
