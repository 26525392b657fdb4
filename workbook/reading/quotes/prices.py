"""Which records are bids at all, and whether a bidder's own sums agree with its prices."""

from dataclasses import replace

from workbook.cells import Value
from workbook.reading.data import Data
from workbook.reading.fields import Records, Stack, place
from workbook.reading.guess.unread import not_used
from workbook.reading.log import Log
from workbook.reading.looks import figure_of, is_figure, means_nothing, suits, unusable
from workbook.reading.text.spelling import quoted, text_of
from workbook.reading.text.units import is_lump_sum

DISAGREE = "unit prices were used where extensions disagree"
_HALF_CENT = 0.005 + 1e-9


def _is_zero(value: Value) -> bool:
    return is_figure(value) and not text_of(value).strip("0.,$€£ ")


def no_bids(
    records: Records, as_issued: bool, is_grid: bool, is_listed: bool, log: Log
) -> set[int]:
    """The records that hold no price.

    A table `as_issued` by someone else says so with a blank or any word. One that the
    buyer keeps must say "no bid", as its blanks are more likely forgotten. A price of 0 is no
    bid, unless every vendor and material `is_listed` on a sheet of its own.
    """
    prices, totals = records["unit_price"], records.get("extension")
    column, absent = prices.column, set()
    for index in [
        at for at, value in enumerate(prices.values) if type(value) is not float or not value
    ]:
        value = prices.values[index]
        total = totals.values[index] if totals else None
        if value is None:
            if is_figure(total) and not _is_zero(total):
                continue
            if as_issued and not is_grid and total is None:
                message = "Unit price is blank, so this row is read as no bid."
                log.warn_alike(
                    "rows without a price",
                    prices.place(index),
                    message,
                    "rows without a price were left out",
                )
            if as_issued or is_grid or (total is not None and not unusable(total)):
                absent.add(index)
            if unusable(total):
                absent.discard(index)
        elif isinstance(value, str) and means_nothing(value, column):
            if not is_figure(total) or _is_zero(total):
                absent.add(index)
        elif is_lump_sum(value) and is_figure(total):
            continue
        elif not is_listed and _is_zero(value):
            message = 'A price of 0 is read as no bid. If it is free, type "included".'
            log.warn_alike(
                "prices of 0", prices.place(index), message, "prices of 0 were taken as no bid"
            )
            absent.add(index)
        elif as_issued and _is_remark(value) and not suits(value, column):
            message = f"{quoted(value)} is no price, and is read as no bid."
            log.warn_alike(
                "such words",
                prices.place(index),
                message,
                "words in place of a price were taken as no bid",
            )
            absent.add(index)
    return absent


def _is_remark(value: Value) -> bool:
    return isinstance(value, str) and not unusable(value) and not any(map(str.isdigit, value))


def price_from_extensions(
    records: Records, needs: list[float | None], totals: list[float | None], log: Log
) -> None:
    """A bid that gives only the line's total, as for a lump sum, has that total / quantity."""
    prices, extensions = records["unit_price"], records["extension"]
    columns = list(prices.columns)
    for index, (value, need, total) in enumerate(zip(prices.values, needs, totals, strict=True)):
        if type(value) is float or total is None or need is None:
            continue
        if not (means_nothing(value, prices.column) or is_lump_sum(value)):
            continue
        prices.values[index], columns[index] = total / (need or 1), extensions.columns[index]
        if need and need != 1 and prices.columns[index] >= 0:
            message = (
                "There is no unit price, so it is read as this total over the quantity of "
                f"{need:,.10g}."
            )
            log.warn_alike("such totals", extensions.place(index), message)
    records["unit_price"] = replace(prices, columns=columns)


def spare_net_prices(data: Data, log: Log) -> None:
    """A price that is the list price beside it less its Discount has had that taken off."""
    quotes = data.tables["quotes"]
    if not any(quotes.get("discount", ())):
        return
    own = data.records["quotes"]
    prices = own["unit_price"]
    lent = (field for name in ("materials", "vendors") for field in data.records[name].values())
    read = {
        (field.place(index)[0], at)
        for field in (*own.values(), *lent)
        for index, at in enumerate(field.columns)
        if not index or at != field.columns[index - 1] or isinstance(field.sheet, Stack)
    }
    for row, (price, rate) in enumerate(zip(quotes["unit_price"], quotes["discount"], strict=True)):
        if not (price and rate):
            continue
        slack = _HALF_CENT if price == round(price, 2) else _HALF_CENT / 100
        sheet = prices.place(row)[0]
        for at, cell in enumerate(prices.sheet.rows[prices.rows[row]]):
            listed = None if (sheet, at) in read else figure_of(cell)
            if listed and listed > price and abs(listed * (1 - rate) - price) <= slack:
                quotes["discount"][row] = 0.0
                log.warn_alike(
                    "prices that have their Discount off already",
                    prices.place(row),
                    f"This price is {place(prices.sheet, prices.rows[row], at)[1]} less the "
                    "Discount, which is therefore not taken off again.",
                )
                break


def check_extensions(quantities: list[float | None], data: Data, log: Log) -> None:
    """The unit price governs, as tenders say; a total that disagrees with it is reported."""
    totals = data.records["quotes"]["extension"]
    if not any(quantities) and any(data.column("quotes", "extension")):
        message = "These totals are not read: there is no quantity to check them with."
        log.warn(totals.place(0), message, not_used("The column of totals", totals.sheet.name))
    columns = (
        data.column("quotes", name)
        for name in ("unit_price", "price_per", "extension", "discount", "min_order")
    )
    for row, (count, price, per, total, discount, least) in enumerate(
        zip(quantities, *columns, strict=True)
    ):
        if price is None or total is None or not count:
            continue
        expected = price * count / (per or 1)
        if abs(total - expected) <= _HALF_CENT:
            continue
        # A total may be rounded to whole money, and may allow for a discount or a minimum.
        slack = (0.5 if total == round(total) else 2 * _HALF_CENT) + 1e-9 * total
        options = (
            expected,
            expected * (1 - (discount or 0)),
            expected * max(1, (least or 0) / count),
        )
        if all(abs(total - option) > slack for option in options):
            vendor = data.column("vendors", "names")[data.column("quotes", "vendor")[row]]
            log.warn_alike(
                "extensions that disagree with their price",
                data.cell("quotes", "extension", row),
                f"The extension of {quoted(vendor)} is {total:,.2f}, but {count:,.10g} at "
                f"{price / (per or 1):,.10g} is {expected:,.2f}. The unit price is used.",
                DISAGREE,
            )
