"""A Quantity beside a price: the need, or the start of a price break?"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from workbook.cells import Value
from workbook.mapping import IGNORE
from workbook.reading.data import Data
from workbook.reading.fields import Field, Records
from workbook.reading.guess.unread import not_used
from workbook.reading.log import Log
from workbook.reading.looks import figure_of, is_figure
from workbook.reading.quotes.deriving import gather, lend
from workbook.reading.text.ranges import bounds
from workbook.reading.text.spelling import quoted, text_of, words
from workbook.reading.text.units import is_lump_sum, read_unit
from workbook.reading.values import read_values
from workbook.schema import MATERIALS, QUOTES, VENDORS

Owners = Sequence[int | None]
_NEED, _BREAK = MATERIALS.column("annual_demand"), QUOTES.column("price_break")
_NEED_WORDS = {"quantity", "usage", "demand", "need", "volume", "consumption"}
_DIGITS = 6  # of a quantity that is worked out from a rounded total
_QUANTITY = QUOTES.column("quantity").heading


def settle_needs(
    records: Records, materials: Owners, vendors: Owners, data: Data, log: Log
) -> None:
    """Give the materials their need, and turn a Quantity that is none into `price_break`."""
    if need := records.get("annual_demand"):
        _take_need(need, _counts(need, log), materials, data, log)
    field = records.get("quantity")
    if field and any(value is not None for value in field.values):
        if any(map(bounds, set(field.values))):
            _as_break(records, log)
        else:
            _settle(records, _counts(field, log), materials, vendors, data, log)
    if data.names[MATERIALS.name].derived and not log.errors:
        _fill_gaps(records, materials, data, log)


def _counts(field: Field, log: Log) -> list[Any]:
    """The quantity of a lump sum may be typed as LS, and any quantity with its unit after it."""
    bare = {text: _without_unit(text) for text in set(field.values) if isinstance(text, str)}
    values = [bare[value] if isinstance(value, str) else value for value in field.values]
    return read_values(replace(field, values=values), log)


def _without_unit(text: str) -> Value:
    if is_lump_sum(text):
        return 1.0
    count, _, unit = text_of(text).rpartition(" ")
    found = read_unit(unit)
    return count if is_figure(count) and unit.isalpha() and found.known and not found.size else text


def _is_known(data: Data) -> bool:
    needs = data.column("materials", "annual_demand")
    return bool(data.count("products")) or any(need is not None for need in needs)


def _take_need(field: Field, values: list[Any], materials: Owners, data: Data, log: Log) -> None:
    if _is_known(data):
        if _restates(values, materials, data):
            log.note(field.place(0), message := "This column repeats the need, and is not read.")
        else:
            message = "This column is not read: the need comes from the other sheets, and differs."
            log.warn(field.place(0), message, not_used("The need", field.sheet.name))
        log.settle(field, None, message)
        return
    sources, clash = gather(materials, values, data.count("materials"))
    if clash:
        name = data.names[MATERIALS.name].names[materials[clash[1]] or 0]
        log.error(
            field.place(clash[1]),
            f"The quantity of {quoted(name)} is {values[clash[1]]:,.10g} here, but "
            f"{values[clash[0]]:,.10g} in {field.cell(clash[0])}, so the need is not known. If "
            'these are price breaks, add a column "Quantity needed". If they are separate lines, '
            'number them in a column "Line". Otherwise make them agree.',
        )
    heading = replace(field.heading, column=_NEED, rank=0)
    lend(MATERIALS, replace(field, heading=heading, headings=()), sources, values, data)
    why = heading.evidence or "It has one figure for each item, so it is the need."
    log.settle(field, heading, why, heading.sure and not clash)


def _restates(values: list[Any], materials: Owners, data: Data) -> bool:
    needs = data.column("materials", "annual_demand")
    pairs = zip(values, materials, strict=True)
    return all(value is None or row is None or value == needs[row] for value, row in pairs)


def _settle(
    records: Records, values: list[Any], materials: Owners, vendors: Owners, data: Data, log: Log
) -> None:
    field = records["quantity"]
    if not _is_known(data) or _restates(values, materials, data):
        _take_need(field, values, materials, data, log)
        return
    first: dict[tuple[int | None, int | None], Any] = {}
    pairs = zip(zip(materials, vendors, strict=True), values, strict=True)
    stepped = any(first.setdefault(pair, value) != value for pair, value in pairs)
    varied = gather(materials, values, data.count("materials"))[1] is not None
    has_limit = any(name in records for name in ("min_order", "price_break"))
    if (
        (has_limit and not stepped)
        or "price_break" in records
        or (data.count("products") and not varied)
    ):
        message = 'This Quantity is not read. If it is where a price starts, head it "Min order".'
        log.settle(field, None, message, sure=False)
        log.warn(field.place(0), message, not_used(_QUANTITY, field.sheet.name))
        return
    if not stepped:
        log.warn(
            field.place(0),
            "Quantity differs from the need, so it is read as a price break: the smallest order at "
            'that price. If it is the most that a vendor has, head it "Available"; if it is the '
            'size of a pack, "Pack size".',
            "Quantity was taken as a price break",
        )
    _as_break(records, log, sure=stepped)


def _as_break(records: Records, log: Log, sure: bool = True) -> None:
    field = records.pop("quantity")
    if "price_break" in records:
        log.error(field.place(0), "This column and Price break both hold breaks. Keep one.")
    records["price_break"] = field.read_as(_BREAK)
    log.settle(
        field, records["price_break"].heading, "It is not the need, so prices start at it.", sure
    )


def _fill_gaps(records: Records, materials: Owners, data: Data, log: Log) -> None:
    """Where no quantity is given: what the totals imply, and one of a lump sum or a bare price."""
    needs = data.tables["materials"]["annual_demand"] = list(
        data.column("materials", "annual_demand")
    )
    stated, names = _is_known(data), data.records["materials"]["names"]
    blank = [None] * len(materials)
    cells = (
        records[n].values if n in records else blank
        for n in ("unit", "quantity", "unit_price", "extension")
    )
    for row, unit, count, price, total in (
        zip(materials, *cells, strict=True) if None in needs else ()
    ):
        if row is None or needs[row] is not None:
            continue
        if is_lump_sum(unit) or is_lump_sum(count):
            needs[row] = 1.0
        elif (total := figure_of(total)) and total > 0 and "price_break" not in records:
            price = figure_of(price)
            needs[row] = float(f"{total / price:.{_DIGITS}g}") if price and price > 0 else 1.0
            message = (
                f"This line has no quantity. From its total, it is read as {needs[row]:,.10g}."
            )
            caveat = "some quantities were worked out from totals" if needs[row] != 1 else ""
            log.warn_alike("lines without a quantity", names.place(row), message, caveat)
    # Which price applies turns on the need, so with breaks or other sheets it has to be given.
    if (
        stated
        or any(needs)
        or not data.names[VENDORS.name].derived
        or "history" in data.sheet_names
    ):
        return
    least = set(records["min_order"].values if "min_order" in records else ()) - {None, 0, 1}
    unread = (e for e in log.mapping().entries if e.read_as == IGNORE and e.guessed)
    was_refused = any(_NEED_WORDS.intersection(words(entry.heading)) for entry in unread)
    if not (least or "price_break" in records or was_refused):
        message = 'There is no quantity, so one of each is bought. Add a column "Quantity needed".'
        log.warn((names.sheet.name, None), message, "one of each was assumed")
        needs[:] = [1.0] * len(needs)
