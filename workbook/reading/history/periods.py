"""The day, week, month or quarter that a heading or a cell of History names."""

import re
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from workbook.cells import Date, Value
from workbook.reading.text.dates import month_named, possible_dates
from workbook.reading.text.spelling import ascii_digits, text_of

_YEAR, _SEP = r"(?P<year>(?:19|20)\d\d)", r"[-/. _]?"
_NAME = r"(?P<name>[^\W\d_]{3,9})\.?"
_WEEK, _QUARTER = r"(?:w|wk|week|kw|cw) ?(?P<week>\d\d?)", r"q(?P<quarter>[1-4])"
_FORMS = [
    re.compile(form)
    for form in (
        rf"{_YEAR}(?:[-/. _]m?|m|年)(?P<month>\d\d?)月?",
        rf"{_YEAR}(?P<month>\d\d)",
        rf"(?P<month>\d\d?)[-/.]{_YEAR}",
        rf"{_NAME},?{_SEP}'?(?P<year>(?:19|20)?\d\d)",
        rf"{_YEAR}{_SEP}{_NAME}",
        rf"{_YEAR}{_SEP}{_WEEK}",
        rf"{_WEEK},?[-/. _]{_YEAR}",
        rf"{_YEAR}{_SEP}{_QUARTER}",
        rf"{_QUARTER}{_SEP}{_YEAR}",
        # Without a year, only the order of the columns tells.
        _NAME,
        _WEEK,
        r"(?:m|month) ?(?P<count>\d{1,3})",
        r"(?:w|wk|week) ?(?P<week>\d{3})",
    )
]


class Period(NamedTuple):
    """A `day`, `week`, `month` or `quarter`, and its first day.

    One without a year has no `start`, and only its `number`.
    """

    unit: str
    start: date | None
    number: int = 0


def possible_periods(value: Value, days_first: bool | None = None) -> list[Period]:
    """What a cell may mean: nothing if it is no period, and two days for `03/04/2031`.

    >>> possible_periods("Mar-24")
    [Period(unit='month', start=datetime.date(2024, 3, 1), number=0)]
    """
    if days := possible_dates(value, days_first):
        return [Period("day", day) for day in sorted(days)]
    text = "" if isinstance(value, Date) else ascii_digits(text_of(value)).lower()
    if isinstance(value, float) and not value.is_integer():  # 2024.10 has lost its last digit.
        text = f"{value:.2f}"
    for form in _FORMS:
        if found := form.fullmatch(text):
            with suppress(ValueError):
                return [_period(found.groupdict())]
    return []


def is_period(value: Value) -> bool:
    return bool(possible_periods(value))


def _period(parts: dict[str, str]) -> Period:
    """Raises `ValueError` for a month or a week that does not exist."""
    if "name" in parts:
        if (month := month_named(parts["name"])) is None:
            raise ValueError(parts["name"])
        parts["month"] = str(month)
    unit = next((unit for unit in ("week", "quarter") if unit in parts), "month")
    number = int(parts.get(unit) or parts["count"])
    if "year" not in parts:
        return Period(unit, None, number)
    year = int(parts["year"]) + 2000 * (len(parts["year"]) == 2)
    if unit == "week":
        return Period(unit, date.fromisocalendar(year, number, 1))
    return Period(unit, date(year, 3 * number - 2 if unit == "quarter" else number, 1))
