"""Dates, as cells show them and as exports write them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, timedelta

from workbook.cells import Date, Value
from workbook.reading.text.spelling import ascii_digits, text_of

_MONTHS = (
    "january", "february", "march", "april", "may", "june", "july", "august", "september",
    "october", "november", "december",
)  # fmt: skip
_TIME = re.compile(r"[ t]\d{1,2}:\d\d.*")
_DAY_ZERO = date(1899, 12, 30)
_SERIALS = range(30_000, 80_000)  # 1982 to 2119: a date that has lost its format
_TWO_DIGIT_YEARS = 100


def possible_dates(value: Value, days_first: bool | None = None) -> set[date]:
    """The days that a cell may mean: none if it is no date.

    `03/04/2031` is two, unless `days_first` says which way round such dates are written.
    """
    if isinstance(value, int | float) and _SERIALS.start <= value < _SERIALS.stop:
        return {_DAY_ZERO + timedelta(days=int(value))}
    text = _TIME.sub("", ascii_digits(text_of(value)).lower())
    if re.fullmatch(r"(19|20)\d{6}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    elif not isinstance(value, str | Date) or len(text) > 40:
        return set()
    parts = re.findall(r"\d+|[^\W\d_]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))
    named = [month for part in parts if (month := month_named(part[:3]))]
    counts = [int(part) for part in parts if part.isdecimal()]
    if len(parts) != 3 or len(named) + len(counts) != 3 or len(named) > 1:
        return set()
    if counts[0] > 31:
        orders = [(counts[0], *named, *counts[1:])]
    elif named:
        orders = [(counts[1], named[0], counts[0])]
    else:
        orders = [(counts[2], counts[1], counts[0])]
        if "." not in text and not days_first:
            orders = [(counts[2], counts[0], counts[1]), *(orders if days_first is None else ())]
    found = set()
    for year, month, day in orders:
        with suppress(ValueError, OverflowError):
            found.add(date(year + 2000 * (year < _TWO_DIGIT_YEARS), month, day))
    return found


def month_named(word: str) -> int | None:
    """The number of the month that a word in small letters names, in full or cut short."""
    found = (number for number, name in enumerate(_MONTHS, 1) if name.startswith(word))
    return next(found, None) if len(word) >= 3 else None


def day_first(values: Iterable[Value]) -> bool | None:
    """Whether a column's dates start with the day or the month, if it shows one of the two."""
    texts = [value for value in values if isinstance(value, str)]
    shown = {
        first
        for first in (True, False)
        if any(
            possible_dates(text, first) and not possible_dates(text, not first) for text in texts
        )
    }
    return shown.pop() if len(shown) == 1 else None


def is_date(value: Value) -> bool:
    return isinstance(value, Date) or (isinstance(value, str) and bool(possible_dates(value)))
