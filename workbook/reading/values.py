"""What the cells of a column mean: amounts, fractions, choices and splits."""

import math
import re
from typing import Any

from workbook.cells import Date, ErrorValue, Money, Percent, Uncalculated, Value
from workbook.reading.fields import Field
from workbook.reading.log import Log
from workbook.reading.text import numbers
from workbook.reading.text.headings import TIME_UNITS
from workbook.reading.text.spelling import (
    ascii_digits,
    did_you_mean,
    listed,
    quoted,
    squash,
    text_of,
)
from workbook.schema import Column, Kind

LARGEST = 1e15

_COUNTED = ("units", "units per year", "per year")
_NOTHING = {"", "na", "npera", "none", "nil", "null", "notapplicable", "blank"}
_NO_QUOTE = {"nobid", "noquote", "nooffer", "notquoted", "notoffered", "nb", "nperb", "nq", "x"}
_NO_LIMIT = {"nolimit", "unlimited", "inf", "infinite", "infinity", "any", "nomax", "nomin"}
_ERROR_TEXT = re.compile(r"#(N/A|DIV/0!|REF!|VALUE!|NAME\?|NUM!|NULL!|SPILL!|CALC!|#+)")
_CHOICES = {
    "Required": "require, mandatory, must use",
    "Excluded": "exclude, blocked, banned, lost",
    "Published": "as published, paper",
    "Per unit": "unit",
    "Per delivery": "delivery, per shipment",
}
_UNDECIDED = {"optional", "active", "approved", "allowed", "available", "open", "free", "default"}


class Fault(Exception):
    """What is wrong with a value, worded to follow the name of its column."""


def unusable(value: Value) -> str | None:
    """Why a cell can be neither a name nor a number, worded to follow the name of its column."""
    if isinstance(value, ErrorValue) or (isinstance(value, str) and _ERROR_TEXT.fullmatch(value)):
        return f"shows the error {text_of(value)}. Mend the formula, or type the value."
    if isinstance(value, Uncalculated):
        return (
            "is a formula that was never calculated. "
            "Open the workbook in Excel or LibreOffice, let it calculate, and save it."
        )
    if isinstance(value, Date):
        return (
            f"is a date or time ({value.text}): Excel may have turned what was typed into one. "
            "Format the cell as Number, or as Text for a name or a split, and type it again."
        )
    return None


def is_figure(value: Value) -> bool:
    """Whether a cell holds a number, typed as one or as text."""
    if isinstance(value, str):
        return numbers.parse(value) is not None
    return isinstance(value, int | float) and not isinstance(value, bool)


def suits(value: Value, column: Column) -> bool:
    """Whether a cell looks like what a column holds."""
    if column.kind is Kind.CHOICE:
        return _choice_named(squash(text_of(value)), column) is not None
    return is_figure(value) or column.kind not in (Kind.AMOUNT, Kind.FRACTION, Kind.WHOLE)


def means_nothing(value: Value, column: Column | None = None) -> bool:
    """Whether a cell is blank, or says so in words: a dash, n/a, no bid, no limit."""
    if not isinstance(value, str):
        return value is None
    key, text = squash(value), text_of(value)
    if not key:
        is_limit = column is not None and column.blank == "no limit"
        return bool(re.fullmatch(r"[$€£]? ?[-–—−‐_.]* ?[$€£]?", text)) or (is_limit and text == "∞")
    if key in _NOTHING or column is None:
        return key in _NOTHING
    if column.attribute in ("unit_price", "freight_rate", "min_order", "max_order") and (
        key in _NO_QUOTE - {"x"} or (key == "x" and column.required)
    ):
        return True
    return key in _NO_LIMIT and (column.blank == "no limit" or column.attribute == "min_order")


def read_values(field: Field, log: Log) -> list[Any]:
    """Each cell's meaning; None for a blank, and for a fault, which is logged."""
    column = field.column
    if column.kind in (Kind.CHOICE, Kind.SPLIT):
        reader: Any = _choice if column.kind is Kind.CHOICE else _split
    else:
        reader = _Numbers(field, log).read
    plain = column.kind is Kind.AMOUNT and field.heading.factor == 1
    meanings = []
    for index, value in enumerate(field.values):
        meaning = None
        if plain and type(value) is float and column.least <= value < LARGEST:
            meaning = value
        elif not means_nothing(value, column):
            try:
                if reason := unusable(value):
                    raise Fault(reason)
                meaning = reader(field, index)
            except Fault as fault:
                log.error(field.place(index), f"{column.heading} {fault}")
        meanings.append(meaning)
    return meanings


def range_words(column: Column) -> str:
    if column.kind is not Kind.FRACTION:
        return "more than 0" if column.least else "0 or more"
    return f"from {column.least:.0%} to {'100%' if column.most == 1 else 'below 100%'}"


class _Numbers:
    """Reads the numbers of one column, whose other cells settle what one alone cannot."""

    def __init__(self, field: Field, log: Log) -> None:
        self._log = log
        texts = {value for value in field.values if isinstance(value, str)}
        self._written = {text: numbers.parse(text) for text in texts}
        written = [text for text in self._written.values() if text]
        counted = field.column.unit in _COUNTED
        self._mark = numbers.decimal_mark(written, counted)
        if written and not self._mark and counted:
            counts = [value for value in field.values if isinstance(value, int | float)]
            self._mark = numbers.mark_among_counts(written, counts)
        self._unit: tuple[str, int] | None = None
        self._in_hundreds = field.column.kind is Kind.FRACTION and (
            field.heading.percent or any(map(self._is_above_one, field.values))
        )

    def _is_above_one(self, value: Value) -> bool:
        if isinstance(value, str):
            written = self._written[value]
            return bool(written and not written.percent and (written.value(".") or 0) > 1)
        return isinstance(value, int | float) and not isinstance(value, Percent) and value > 1

    def read(self, field: Field, index: int) -> float | int:
        value, column, factor = field.values[index], field.column, field.heading.factor
        if isinstance(value, str):
            number, percent, currency, factor = self._from_text(field, index, value)
        elif isinstance(value, bool) or not isinstance(value, int | float) or math.isnan(value):
            raise Fault(f"is {quoted(value)}, which is not a number. Type a number.")
        else:
            number, percent = float(value), isinstance(value, Percent)
            currency = value.currency if isinstance(value, Money) else ""
        if column.money:
            self._log.saw_currency(currency, field.place(index))
        shown = f"{100 * number:.10g}%" if percent else text_of(value)
        if number < 0:
            raise Fault(f"is {shown}, which is negative. It must be {range_words(column)}.")
        if column.kind is Kind.FRACTION:
            number = number if percent else self._fraction(number, column)
        elif percent and column.attribute != "quantity":
            raise Fault(
                f"is {shown}, a percentage. Type it as a plain number"
                f"{f' ({column.unit})' if column.unit else ''}, in a cell formatted as Number."
            )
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
        if number > 1:
            return number / 100
        if self._in_hundreds and number > 0 and number / 100 >= column.least:
            raise Fault(
                f"is {number:g} among percentages: it could be {number:g}% or {number:.0%}. "
                "Type it with a % sign."
            )
        return number

    def _from_text(self, field: Field, index: int, text: str) -> tuple[float, bool, str, float]:
        written, column, factor = self._written[text], field.column, field.heading.factor
        if written is None:
            blank = '"no bid"' if column.attribute == "unit_price" else "leave it blank"
            other = "" if column.required and column.attribute != "unit_price" else f", or {blank}"
            raise Fault(f"is {quoted(text)}, which is not a number. Type one number{other}.")
        number = written.value(self._mark)
        if number is None:
            low, high = sorted(text_of(written.value(mark)) for mark in ".,")
            raise Fault(
                f"is the text {quoted(text)}, which is ambiguous: it could be {low} or {high}, and "
                "the rest of the column does not settle it. Enter it as a number, not as text."
            )
        if written.unit:
            factors = TIME_UNITS.get(column.unit, {})
            if written.unit in factors:
                factor = factors[written.unit]
            elif factors or written.unit in numbers.DAYS | numbers.SECONDS:
                raise Fault(f"is {quoted(text)}, which is in the wrong unit. Type a plain number.")
            elif self._unit is None:
                self._unit = written.unit, index
            elif self._unit[0] != written.unit:
                raise Fault(
                    f"is in {written.unit}, but {field.cell(self._unit[1])} is in {self._unit[0]}. "
                    "Convert the column to one unit."
                )
        return number, written.percent, written.currency, factor


def _choice_named(key: str, column: Column) -> str | None:
    for choice in column.choices:
        if key in map(squash, (choice, *filter(None, _CHOICES.get(choice, "").split(", ")))):
            return choice
    return None


def _choice(field: Field, index: int) -> str | None:
    column, text = field.column, text_of(field.values[index])
    key = squash(text)
    if choice := _choice_named(key, column):
        return choice
    if key == "default" or (column.attribute == "status" and key in _UNDECIDED):
        return None
    guess = did_you_mean(text, column.choices)
    raise Fault(f"is {quoted(text)}.{guess} Type {listed(column.choices)}, or leave it blank.")


def _split(field: Field, index: int) -> tuple[float, ...] | None:
    text = text_of(field.values[index])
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
            "in a cell formatted as Text."
        )
    return tuple(share / total for share in shares) if len(shares) > 1 else None
