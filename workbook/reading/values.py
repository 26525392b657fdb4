"""What the cells of a column mean: amounts, fractions, choices, splits and dates."""

import math
import re
from datetime import date
from functools import cache
from typing import Any

from workbook.cells import Date, Money, Percent, Value
from workbook.reading.fields import Field
from workbook.reading.log import Log
from workbook.reading.looks import (
    TIME_SPAN,
    WORDS_FOR,
    WORKING_DAYS,
    bare_figure,
    choice_named,
    means_nothing,
    unusable,
)
from workbook.reading.text import numbers
from workbook.reading.text.dates import day_first, possible_dates
from workbook.reading.text.headings import TIME_UNITS, as_amount
from workbook.reading.text.spelling import (
    ascii_digits,
    did_you_mean,
    listed,
    quoted,
    squash,
    text_of,
)
from workbook.schema import BOM, Column, Kind

LARGEST = 1e15
ANY_SPLIT = "any"
# The signs on these are a quote's own currency; all other money is the buyer's.
PRICES = ("unit_price", "extension")
ORDER_LIMITS = ("min_order", "max_order")

_FREIGHTS = ("freight_rate", "freight_per_unit", "delivery_charge")
_AS_DUTY = 'Freight that is a share of the price costs as a duty does: add it under "Duty" instead.'
_ROWS_SAMPLED = 200
_TELLING = re.compile(r"[.,]\d\d$|[.,]\d{3}[.,]")
_ON_QUOTES = (*PRICES, "quantity", "estimate", "budget")
_COUNTED = ("units", "units per year", "per year")
_DAYS_A_WORKING_DAY = 7 / 5
_UNDECIDED = {"optional", "active", "approved", "allowed", "available", "open", "free", "default"}


class Fault(Exception):
    """What is wrong with a value, worded to follow the name of its column."""


def read_values(field: Field, log: Log) -> list[Any]:
    """Each cell's meaning; None for a blank, and for a fault, which is logged."""
    column, values = field.column, field.values
    factors = {heading.factor for heading in field.headings or (field.heading,)}
    least = column.least if column.kind is Kind.AMOUNT and factors == {1} else math.inf
    if values.count(None) == len(values) or _are_plain(values, least):
        return list(values)
    log = Log() if column.idle else log
    if column.kind in (Kind.CHOICE, Kind.SPLIT):
        reader: Any = _choice if column.kind is Kind.CHOICE else _split
    else:
        reader = _Dates(field).read if column.kind is Kind.DATE else _Numbers(field, log).read
    meanings = [v if type(v) is float and least <= v < LARGEST else None for v in values]
    # A long column repeats a few rates or counts. Texts and money may each need a word in the log.
    known: dict[tuple[type, Value], Any] = {}
    for index in [at for at, value in enumerate(values) if value is not meanings[at]]:
        value = values[index]
        if (key := (type(value), value)) in known:
            meanings[index] = known[key]
        elif not means_nothing(value, column):
            try:
                is_day = column.kind is Kind.DATE and isinstance(value, Date)
                if not is_day and (reason := unusable(value)):
                    raise Fault(reason)
                meanings[index] = reader(field, index)
                if len(factors) == 1 and not isinstance(value, str | Money):
                    known[key] = meanings[index]
            except Fault as fault:
                log.error(field.place(index), f"{field.heading.name} {fault}")
    return meanings


def _are_plain(values: list[Any], least: float) -> bool:
    """Whether every cell is a bare number in range, as in most long columns."""
    if set(map(type, values)) != {float}:
        return False
    return least <= min(values) and max(values) < LARGEST and not math.isnan(sum(values))


def warn_money_as_units(field: Field, index: int, log: Log) -> None:
    name = field.column.heading
    log.warn_alike(
        "limits on an order that are given as money",
        field.place(index),
        f"{name} is given as money, but is read as a number of units. Divide it by the price. "
        "The least that a vendor must be paid for all materials is Min spend on Vendors.",
        f"a {name} in money was taken as units",
    )


def range_words(column: Column) -> str:
    if column.kind is not Kind.FRACTION:
        return "more than 0" if column.least else "0 or more"
    top = f"{column.most:.0%}" if column.most >= 1 else "below 100%"
    return listed([f"from {column.least:.0%} to {top}", *column.choices])


class _Dates:
    """Reads the dates of one column, whose other cells settle whether 03/04 is in March."""

    def __init__(self, field: Field) -> None:
        self._order = day_first(set(field.values))
        self._possible = cache(possible_dates)

    def read(self, field: Field, index: int) -> date:
        value = field.values[index]
        days = sorted(self._possible(value, self._order))
        if not days:
            raise Fault(f"is {quoted(value)}, which is no date. Type one as in 2031-03-25.")
        if len(days) > 1:
            raise Fault(f"is {quoted(value)}, which is ambiguous. Type {days[0]} or {days[1]}.")
        return days[0]


class _Numbers:
    """Reads the numbers of one column, whose other cells settle what one alone cannot."""

    def __init__(self, field: Field, log: Log) -> None:
        self._log, column = log, field.column
        texts = {value for value in field.values if isinstance(value, str)}
        self._written = {text: numbers.parse(bare_figure(text, column)) for text in texts}
        written = [text for text in self._written.values() if text]
        counted = field.column.unit in _COUNTED
        self._mark = numbers.decimal_mark(written, counted)
        if written and not self._mark and counted:
            counts = [value for value in field.values if isinstance(value, int | float)]
            self._mark = numbers.mark_among_counts(written, counts)
        if written and not self._mark and column.attribute in _ON_QUOTES:
            self._mark = _mark_of_sheet(field)
        if not self._mark and column.attribute in ("extension", "budget"):
            # A total has no third decimal, and a wrong guess shows when it is checked.
            marks = {"." if "," in text.digits else "," for text in written if text.ambiguous}
            self._mark = marks.pop() if len(marks) == 1 else None
        self._unit: tuple[str, int] | None = None
        is_fraction = column.kind is Kind.FRACTION
        above_one = is_fraction and any(map(self._is_above_one, field.values))
        self._in_hundreds = is_fraction and (field.heading.percent or above_one)
        # Under Discount %, and beside a 2, a 0.5 is half a percent.
        self._all_in_hundreds = column.term and field.heading.percent and above_one

    def _is_above_one(self, value: Value) -> bool:
        if isinstance(value, str):
            written = self._written[value]
            return bool(written and not written.percent and abs(written.value(".") or 0) > 1)
        return isinstance(value, int | float) and not isinstance(value, Percent) and abs(value) > 1

    def read(self, field: Field, index: int) -> float | int | str:
        value, column, factor = field.values[index], field.column, field.heading_at(index).factor
        if isinstance(value, str):
            if column.choices and (choice := choice_named(squash(value), column)):
                return choice
            if not self._written[value] and squash(value) in WORDS_FOR.get(column.attribute, ()):
                return 0.0
            number, percent, currency, factor = self._from_text(field, index, value)
        elif isinstance(value, bool) or not isinstance(value, int | float) or math.isnan(value):
            raise Fault(f"is {quoted(value)}, which is not a number. Type a number.")
        else:
            number, percent = float(value), isinstance(value, Percent)
            currency = value.currency if isinstance(value, Money) else ""
        if currency and column.kind is Kind.FRACTION:
            raise Fault(f"is money ({text_of(value)}). Work out its percentage, and type that.")
        if currency and column.money and column.attribute not in PRICES:
            self._log.saw_currency(currency, field.place(index))
        if currency and column.attribute in ORDER_LIMITS:
            warn_money_as_units(field, index, self._log)
        shown = f"{100 * number:.10g}%" if percent else text_of(value)
        if number < 0 <= column.least:
            raise Fault(f"is {shown}, which is negative. It must be {range_words(column)}.")
        if column.kind is Kind.FRACTION:
            number = factor * (number if percent else self._fraction(number, column))
        elif percent and column is not BOM.column("quantity"):
            mend = _AS_DUTY if column.attribute in _FREIGHTS else as_amount(column)
            raise Fault(f"is {shown}, a percentage. {mend}")
        elif not percent:
            number *= factor
        if number >= LARGEST and column.kind is Kind.AMOUNT and column.blank == "no limit":
            return number
        if number >= LARGEST:
            raise Fault(f"is {shown}, which is too large to be meant. Correct it.")
        if not column.least <= number <= column.most:
            raise Fault(f"is {shown}. It must be {range_words(column)}.")
        if column.kind is Kind.WHOLE:
            if abs(number - round(number)) > 1e-9:
                raise Fault(f"is {shown}. It must be a whole number.")
            return round(number)
        return number

    def _fraction(self, number: float, column: Column) -> float:
        if number < 0:
            return -self._fraction(-number, column)
        if number > 1 or self._all_in_hundreds:
            return number / 100
        doubtful = self._in_hundreds or (column.term and number == 1)
        if number == 1 and column.term and self._in_hundreds:
            return 0.01
        if doubtful and number > 0 and number / 100 >= column.least:
            raise Fault(
                f"is {number:g}{' among percentages' * self._in_hundreds}: it could be {number:g}% "
                f"or {number:.0%}. Type it with a % sign."
            )
        return number

    def _from_text(self, field: Field, index: int, text: str) -> tuple[float, bool, str, float]:
        written, column, factor = self._written[text], field.column, field.heading_at(index).factor
        if written is None:
            blank = '"no bid"' if column.attribute == "unit_price" else "leave it blank"
            other = "" if column.required and column.attribute != "unit_price" else f", or {blank}"
            raise Fault(f"is {quoted(text)}, which is not a number. Type one number{other}.")
        number = written.value(self._mark)
        if number is None:
            low, high = sorted(text_of(written.value(mark)) for mark in ".,")
            raise Fault(
                f"is the text {quoted(text)}, which is ambiguous: it could be {low} or {high}, and "
                "the rest of the column does not settle it. Enter it as a number, or without a "
                "thousands separator."
            )
        if written.unit:
            factors = TIME_UNITS.get(column.unit, {})
            if written.unit in factors:
                factor = factors[written.unit]
                factor *= _DAYS_A_WORKING_DAY if WORKING_DAYS.search(text) else 1
            elif factors or written.unit in numbers.DAYS | numbers.SECONDS:
                unit = column.unit or "a plain number"
                raise Fault(f"is {quoted(text)}, which is in the wrong unit. Convert it to {unit}.")
            elif self._unit is None:
                self._unit = written.unit, index
            elif self._unit[0] != written.unit:
                raise Fault(
                    f"is in {written.unit}, but {field.cell(self._unit[1])} is in {self._unit[0]}. "
                    "Convert the column to one unit."
                )
        if column.unit == "days" and TIME_SPAN.search(text):
            message = f"{column.heading} {quoted(text)} is read as the longer of the two."
            self._log.warn_alike("lead times given as a range", field.place(index), message)
        return number, written.percent, written.currency, factor


def _mark_of_sheet(field: Field) -> str | None:
    """The decimal mark that the texts in the other columns agree on."""
    rows = field.sheet.rows[max(0, min(field.rows)) :][:_ROWS_SAMPLED]
    cells = [cell for row in rows for cell in row if cell is not None]
    texts = [cell for cell in cells if isinstance(cell, str)]
    # Only cents are evidence, as 1.1 may be a line's number; beside true numbers, only money.
    telling = (
        text
        for text in map(numbers.parse, texts)
        if text
        and _TELLING.search(text.digits)
        and (text.currency or set(text.digits) >= set(".,") or len(texts) == len(cells))
    )
    marks = {
        "." if t.with_comma is None else ","
        for t in telling
        if None in (t.with_point, t.with_comma)
    }
    return marks.pop() if len(marks) == 1 else None


def _choice(field: Field, index: int) -> str | None:
    column, text = field.column, text_of(field.values[index])
    key = squash(text)
    if choice := choice_named(key, column):
        return choice
    if key == "default" or (column.attribute == "status" and key in _UNDECIDED):
        return None
    guess = did_you_mean(text, column.choices)
    raise Fault(f"is {quoted(text)}.{guess} Type {listed(column.choices)}, or leave it blank.")


def _split(field: Field, index: int) -> tuple[float, ...] | str | None:
    text = text_of(field.values[index])
    if squash(text) in (ANY_SPLIT, "allowed", "free", "ye"):
        return ANY_SPLIT
    digits = ascii_digits(text)
    pieces = re.split(r"[/:;|+\\–-]" if re.search(r"[/:;|+\\–-]", digits) else r",? |,", digits)
    written = [numbers.parse(piece) for piece in pieces]
    shares = [(w.value(".") or 0) * (100 if w.percent else 1) if w else 0 for w in written]
    total = sum(shares)
    # Thirds can only be typed rounded, as 33/33/33.
    slack = 0.021 if len(set(shares)) == 1 and len(shares) > 2 else 1e-9
    if min(shares) <= 0 or not any(abs(total / whole - 1) <= slack for whole in (1, 100)):
        raise Fault(
            f"is {quoted(text)}. Type shares that add up to 100, such as 70/30, "
            "in a cell formatted as Text; or any, to have the shares chosen."
        )
    return tuple(share / total for share in shares) if len(shares) > 1 else None
