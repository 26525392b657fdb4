"""Whose is a Shipping or a Stock beside a price? Only the rows show."""

from collections import Counter
from dataclasses import replace

from workbook.reading.data import Data
from workbook.reading.fields import Records
from workbook.reading.log import Log
from workbook.reading.quotes.deriving import gather, lend
from workbook.reading.quotes.needs import Owners
from workbook.reading.text.spelling import words
from workbook.reading.values import read_values
from workbook.schema import MATERIALS, QUOTES, VENDORS

_DELIVERY = QUOTES.column("delivery_charge")
_PLAIN = {"charge", "fee", "cost", "per"}  # with Delivery, these say that it is paid for an order


def settle_shipping(
    records: Records, materials: Owners, vendors: Owners, data: Data, log: Log
) -> None:
    field = records.get(_DELIVERY.attribute)
    if field is None or not any(field.values):
        return
    said = set(words(field.heading.text))
    is_plain = "per" in said or ("delivery" in said and said & _PLAIN) or not said
    is_loose, has_sheet = not (is_plain or field.heading.told), not data.names[VENDORS.name].derived
    if (has_sheet or field.heading.told) and not (is_loose or field.heading.per_vendor):
        return
    values = read_values(field, log)
    sources, clash = gather(vendors, values, data.count("vendors"))
    charged = {
        (vendor, material)
        for vendor, material, value in zip(vendors, materials, values, strict=True)
        if value
    }
    repeated = max(Counter(vendor for vendor, _ in charged).values(), default=0) > 1
    thresholds = data.column("vendors", "free_delivery_over")
    is_open = not any(data.column("vendors", _DELIVERY.attribute))
    where = field.place(next(at for at, value in enumerate(field.values) if value))
    other = (
        'If it is paid for each unit, head it "Freight per unit"; if it is a time, "Lead time '
        'days".'
    )
    is_once = field.heading.per_vendor or (repeated and is_loose) or any(thresholds)
    if is_once := bool(is_once and is_open and not clash):
        lend(VENDORS, records.pop(_DELIVERY.attribute), sources, values, data)
        if field.heading.told:
            return
        message = "This is the same on all of a vendor's rows, so it is read as paid once an order."
        caveat = "shipping was taken as paid once for a vendor's order"
    elif is_loose or (repeated and not clash):
        message = "This is read as a Delivery charge, paid for each material that is ordered."
        caveat = "shipping was taken as paid for each material ordered"
        other += " One that is paid once for a vendor's whole order goes on a Vendors sheet."
    else:
        return
    log.settle(field, replace(field.heading, per_vendor=is_once), message, sure=False)
    log.warn(where, f"{message} {other}", caveat)


def settle_stock(
    records: Records, materials: Owners, vendors: Owners, data: Data, log: Log
) -> None:
    """A stock that is the same under every vendor of an item is the buyer's own."""
    field = records.get("available")
    if field is None or field.heading.told or "stock" not in words(field.heading.text):
        return
    values = read_values(field, Log())
    rows = list(zip(materials, vendors, values, strict=True))
    sellers = Counter(item for item, _ in {row[:2] for row in rows if row[2] is not None})
    is_shared = (
        max(sellers.values(), default=0) > 1
        and any(values)
        and not gather(materials, values, data.count("materials"))[1]
    )
    if is_shared and "on_hand" not in records and not any(data.column("materials", "on_hand")):
        own = records["on_hand"] = records.pop("available").read_as(MATERIALS.column("on_hand"))
        why = "This stock is the same under every vendor of an item, so it is read as your own."
        log.settle(field, own.heading, why, sure=False)
        mend = 'If it is what each vendor has, head it "Available".'
        log.warn(
            field.place(0), f"{why} {mend}", f"{field.heading.text} was taken as your own stock"
        )
