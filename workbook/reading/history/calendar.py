"""Puts the dates of a history into periods, and finds the unfinished ones."""

from collections.abc import Collection
from datetime import date, timedelta
from itertools import pairwise
from math import gcd
from statistics import median
from typing import NamedTuple

from workbook.reading.history.periods import Period

_DAYS = {"week": 7, "fortnight": 14, "four-week period": 28}
_MONTHS = {"month": 1, "quarter": 3, "year": 12}
_LEAST_MONTH = (
    22  # days between two dates that each stand for a month, such as its last working day
)
_IN_A_YEAR = {"week": 52, "month": 12, "quarter": 4}
# From this span on, single days are added up by month, where a few issues make a steadier series.
_DAYS_FOR_MONTHS = 365
# A month's entries may start or end this many days off the usual ones, as at a long weekend.
_DAYS_OFF = 3


class Calendar(NamedTuple):
    """The number of the `unit` that each period falls in, from 0; and those not covered in full."""

    unit: str
    numbers: dict[Period, int]
    unfinished: set[int]


def calendar(periods: Collection[Period], today: date) -> Calendar:
    """`periods` are of one unit, and in the order of the sheet, which counts if they lack years."""
    unit = next(iter(periods)).unit
    days = sorted({period.start for period in periods if period.start})
    if not days:
        return Calendar(unit, _counted(list(periods)), set())
    is_daily = unit == "day" and _spacing(days) is None
    if unit == "day":
        by_month = (days[-1] - days[0]).days >= _DAYS_FOR_MONTHS
        unit = _spacing(days) or ("month" if by_month else "week")
    # A date in the future is no usage. If all are, today is not the buyer's today.
    past = [day for day in days if day <= today] or days
    if unit in _DAYS:
        # Single days are counted back from the last, so that the latest week is whole.
        last = past[-1] if is_daily else days[0]
        numbers = {day: -((last - day).days // _DAYS[unit]) for day in days}
    else:
        numbers = {day: (12 * day.year + day.month - 1) // _MONTHS[unit] for day in days}
    unfinished = {numbers[day] for day in days[len(past) :]}
    if is_daily:
        unfinished |= _partial_ends(past, numbers, unit)
    elif past[-1] <= today < _end(past[-1], unit):
        unfinished.add(numbers[past[-1]])
    first = numbers[days[0]]
    counted = {period: numbers[period.start] - first for period in periods if period.start}
    return Calendar(unit, counted, {number - first for number in unfinished})


def _counted(periods: list[Period]) -> dict[Period, int]:
    """Such as Nov, Dec, Jan: a lower number starts the next year."""
    numbers, year = {periods[0]: 0}, _IN_A_YEAR[periods[0].unit]
    for before, period in pairwise(periods):
        step = period.number - before.number
        numbers[period] = numbers[before] + (step if step > 0 else max(step % year, 1))
    return numbers


def _spacing(days: list[date]) -> str | None:
    """The unit that each date stands for, where they are whole ones apart."""
    steps = [(later - day).days for day, later in pairwise(days)]
    months = [12 * day.year + day.month for day in days]
    if len(steps) > 1 and min(steps) == gcd(*steps) and (unit := _unit(_DAYS, min(steps))):
        return unit
    if len(set(months)) < len(months) or min(steps, default=_LEAST_MONTH) < _LEAST_MONTH:
        return "week" if steps == [7] else None
    apart = gcd(*(later - month for month, later in pairwise(months)))
    return (len(steps) > 1 and _unit(_MONTHS, apart)) or "month"


def _unit(lengths: dict[str, int], length: int) -> str | None:
    return next((unit for unit in lengths if lengths[unit] == length), None)


def _end(day: date, unit: str) -> date:
    """The day on which the period that `day` stands for is over."""
    if unit in _DAYS:
        return day + timedelta(_DAYS[unit])
    months = _MONTHS[unit]
    year, month = divmod((12 * day.year + day.month - 1) // months * months + months, 12)
    return date(year, month + 1, 1) - timedelta(1)


def _partial_ends(days: list[date], numbers: dict[date, int], unit: str) -> set[int]:
    """The first and the last period, if the export starts or ends within them."""
    first, last = numbers[days[0]], numbers[days[-1]]
    if unit == "week":
        inner = {(days[-1] - day).days % 7 for day in days if numbers[day] != first}
        return {first} if (days[-1] - days[0]).days % 7 < max(inner, default=0) else set()
    starts = {numbers[day]: day.day for day in reversed(days)}
    left = {numbers[day]: (_end(day, unit) - day).days for day in days}
    ends = ((first, starts), (last, left))
    return {at for at, idle in ends if idle[at] > median(idle.values()) + _DAYS_OFF}
