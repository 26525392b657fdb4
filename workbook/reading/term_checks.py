"""Faults and doubts in the terms of supply: freight, lead times, discounts and scores."""

from dataclasses import replace

from workbook.reading.data import Data
from workbook.reading.log import Log
from workbook.reading.text.currencies import find_currency
from workbook.reading.text.spelling import name_key, quoted
from workbook.reading.values import ORDER_LIMITS, read_values, warn_money_as_units

_DELIVERY_NAMES = {"delivery", "shipping", "freight", "postage", "delivery charge", "shipping cost"}


def check_terms(data: Data, log: Log) -> None:
    _check_rebates(data, log)
    _check_meanings(data, log)
    _check_freight(data, log)
    _check_scores(data, log)
    for table in ("products", "vendors", "quotes"):
        for attribute in ("lead_time_days", "lead_time_std_dev_days"):
            _check_time_unit(table, attribute, data, log)


def _check_rebates(data: Data, log: Log) -> None:
    first: dict[tuple[int, float], int] = {}
    tiers = zip(data.column("rebates", "vendor"), data.column("rebates", "spend_from"), strict=True)
    for row, (vendor, start) in enumerate(tiers):
        if vendor is not None and (earlier := first.setdefault((vendor, start or 0), row)) != row:
            other = data.cell("rebates", "spend_from", earlier)[1]
            message = f"This tier is a duplicate of {other}. Give each its own Spend from."
            log.error(data.cell("rebates", "spend_from", row), message)


def _check_scores(data: Data, log: Log) -> None:
    """A Score counts through Point value, or through a rule. Otherwise it is the buyer's own."""
    found = (data.records.get(table, {}).get("score") for table in ("vendors", "quotes"))
    scores = [field for field in found if field and any(v is not None for v in field.values)]
    for field in scores:
        if data.setting("point_value"):
            read_values(field.read_as(replace(field.column, idle=False)), log)
        elif name_key(field.heading.text or "Score") not in log.wanted:
            message = (
                "Score does not count until Point value is set on Settings, or a rule names it."
            )
            log.warn(field.place(0), message, f"Score on {field.sheet.name} was not used")
    if data.setting("point_value") and not scores:
        message = "Point value changes nothing until Score is filled in on Vendors or Quotes."
        log.warn(data.setting_places["point_value"], message, "Point value was not used")


def _check_meanings(data: Data, log: Log) -> None:
    """Terms that are read, but perhaps not as their author meant."""
    vendors = data.records.get("vendors", {})
    charge = vendors.get("delivery_charge")
    if (
        charge
        and charge.heading.is_fallback
        and not charge.heading.told
        and any(data.column("vendors", "delivery_charge"))
    ):
        log.warn(
            charge.place(0),
            "This freight is read as a Delivery charge, paid for each order. If it is paid for "
            'each unit, head it "Freight per unit"; if for each km or mile, it goes on Quotes.',
            "a vendor's freight was taken as paid for each order",
        )
    for row, name in enumerate(data.column("materials", "names")):
        if name.lower() in _DELIVERY_NAMES:
            log.warn(
                data.cell("materials", "names", row),
                f"{quoted(name)} is bought as a material, from one vendor alone. If each vendor "
                "that is used charges it, delete it here, and type it as Delivery charge on "
                "Vendors.",
                f"{name} was bought as a material",
            )
    quotes = data.records.get("quotes", {})
    for limit in (quotes[name] for name in ORDER_LIMITS if name in quotes):
        if any(limit.values) and find_currency(limit.heading.text):
            warn_money_as_units(limit, 0, log)
    prices = quotes.get("unit_price")
    discounted = any(data.column("quotes", "discount")) or any(data.column("vendors", "discount"))
    if prices and prices.heading.net and discounted:
        message = (
            "These prices are headed as net, but the Discount is taken off them. If it is off "
            "already, delete that column."
        )
        log.warn(prices.place(0), message, "Discount was taken off net prices")


def _check_freight(data: Data, log: Log) -> None:
    rates, distances = data.column("quotes", "freight_rate"), data.column("vendors", "distance")
    if not any(rates):
        return
    vendors = data.column("quotes", "vendor")
    charging = {vendor for vendor, rate in zip(vendors, rates, strict=True) if rate} - {None}
    for vendor in sorted(charging) if not log.errors else ():
        if distances[vendor] is None:
            log.warn(
                data.cell("vendors", "distance", vendor),
                f"{quoted(data.column('vendors', 'names')[vendor])} has a Freight rate but no "
                "Distance, so its freight is 0. A Freight rate is for each km or mile: type the "
                'distance. Head money for each unit "Freight per unit", and money for each order '
                '"Delivery charge".',
                "freight without a Distance was not charged",
            )
    charged = [vendor for vendor in charging if distances[vendor]]
    if (
        charged
        and data.settings.get("freight_basis") is None
        and data.setting("buying") != "One purchase"
    ):
        row = next(row for row, rate in enumerate(rates) if rate and distances[vendors[row] or 0])
        log.warn(
            data.cell("quotes", "freight_rate", row),
            "Freight basis is blank on Settings, so it is Published: rate × distance × the whole "
            "year's volume, paid again at every order. For freight that is paid once on each unit, "
            "set Freight basis to Per unit.",
        )
    distance = data.records.get("vendors", {}).get("distance")
    if distance and charging:
        given = distance.heading.length_units
        rated = data.records["quotes"]["freight_rate"].heading.length_units
        if given and rated and not given & rated:
            log.error(
                distance.place(0),
                f"Distance is headed in {min(given)}, but Freight rate per {min(rated)}. "
                "Convert one of them.",
            )


def _check_time_unit(table: str, attribute: str, data: Data, log: Log) -> None:
    field = data.records.get(table, {}).get(attribute)
    if field is None or (field.heading.unit_stated and not field.headings):
        return
    cells = zip(data.column(table, attribute), field.values, strict=True)
    bare = {
        row: days
        for row, (days, cell) in enumerate(cells)
        if days and not field.heading_at(row).unit_stated
        and not (isinstance(cell, str) and any(map(str.isalpha, cell)))
    }  # fmt: skip
    name = field.column.heading.removesuffix(" days")
    mend = f'Head the column "{name} days", "{name} weeks" or "{name} years".'
    if bare and max(bare.values()) < 1 and attribute == "lead_time_days":
        message = f"The lead times have no unit, and look like years. {mend}"
        log.error(field.place(min(bare)), message)
    elif bare:
        message = f"The lead times have no unit, and are read as days. {mend}"
        log.warn(field.place(min(bare)), message, "lead times were taken as days")
