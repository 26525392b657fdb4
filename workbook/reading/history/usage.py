"""The cells of History as a series for each material or product. Every doubt is said."""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints, sum_by
from workbook.cells import Value
from workbook.reading.data import Data
from workbook.reading.fields import Field, Records
from workbook.reading.history.calendar import Calendar, calendar
from workbook.reading.history.cleaning import before_start, is_cut_short, unknown_gaps
from workbook.reading.history.periods import Period, possible_periods
from workbook.reading.inputs import Place
from workbook.reading.log import Log
from workbook.reading.looks import unusable
from workbook.reading.text.dates import day_first
from workbook.reading.text.spelling import quoted, text_of, words
from workbook.reading.text.totals import says_total
from workbook.reading.values import read_values
from workbook.schema import MATERIALS, PRODUCTS

# Older periods no longer count in a forecast, and a mistyped year would fill the memory.
MOST_PERIODS = 520
_NOWHERE = -1


class Usage(NamedTuple):
    """A row of `series` for each of the problem's `lines`, with their quoted `names` and cells."""

    period: str
    lines: Ints
    series: Floats
    names: list[str]
    places: list[Place]


def read_usage(records: Records, data: Data, log: Log) -> Usage | None:
    """None after a fault, or if no row is about a material or a product."""
    names, dates, errors = records["material"], _with_years(records), log.errors
    signed = replace(records["quantity"].column, least=-np.inf)
    amounts = np.array(read_values(records["quantity"].read_as(signed), log), float)
    line = _lines(names, ~np.isnan(amounts), data, log)
    entries = np.flatnonzero((line != _NOWHERE) & ~np.isnan(amounts))
    periods = _periods(dates, entries, log)
    if log.errors > errors or not periods:
        return None
    if (twice := _typed_twice(dates, periods, line, entries)) is not None:
        message = f"{quoted(dates.values[twice])} stands twice for {quoted(names.values[twice])}."
        log.error(dates.place(twice), f"{message} Give each period its year, and one column.")
        return None
    days = calendar(dict.fromkeys(periods.values()), data.order_date)
    numbers = {cell: days.numbers[period] for cell, period in periods.items()}
    number = np.array([numbers[dates.values[at]] for at in entries.tolist()])
    kept = _finished(days, number, entries, dates, log)
    if not kept.any():
        log.error((names.sheet.name, None), f"History has no whole {days.unit}. Add older usage.")
        return None
    amounts = _as_usage(amounts, entries, records["quantity"], log)
    entries, number = entries[kept], number[kept]
    lines, first, row = np.unique(line[entries], return_index=True, return_inverse=True)
    series = _added_up(amounts[entries], row, number - number.min())
    if is_cut_short(series):
        log.warn(
            dates.place(entries[number.argmax()]),
            f"The last {days.unit} has far less usage than any before it, so it is taken as "
            "unfinished, and left out. If demand has really fallen, type it as Annual demand.",
            f"the last {days.unit} of History was taken as unfinished",
        )
        series = series[:, :-1]
    named = names.select(entries[first].tolist())
    places = [named.place(at) for at in range(len(lines))]
    usage = Usage(days.unit, lines, series, [*map(quoted, named.values)], places)
    return _without_gaps(usage, _is_wide(dates), log)


def _is_wide(dates: Field) -> bool:
    return len(set(dates.columns)) > 1


def _added_up(amounts: Floats, row: Ints, column: Ints) -> Floats:
    """A table of the amounts' sums, none below 0, with NaN where there is no amount."""
    width = column.max() + 1
    cell, size = row * width + column, (row.max() + 1) * width
    sums = np.maximum(sum_by(cell, amounts, size), 0)
    return np.where(np.bincount(cell, minlength=size) > 0, sums, np.nan).reshape(-1, width)


def _with_years(records: Records) -> Field:
    """The dates, of which those such as Mar or 3 take their year from a column of its own."""
    dates, years = records["date"], records.get("year")
    if years is None:
        return dates
    mark = "W" if "week" in words(dates.heading.text) else ""

    @cache
    def dated(cell: Value, year: Value) -> Value:
        if year is None or any(period.start for period in possible_periods(cell)):
            return cell
        return f"{text_of(year)}-{mark * text_of(cell).isdigit()}{text_of(cell)}"

    return replace(dates, values=list(map(dated, dates.values, years.values)))


def _typed_twice(
    dates: Field, periods: dict[Value, Period], line: Ints, entries: Ints
) -> int | None:
    """A cell whose period heads two columns, or is without a year and comes again for its line.

    Either would be added to another year's, or to a figure of another kind.
    """
    if not _is_wide(dates) and next(iter(periods.values())).start:
        return None
    seen: dict[tuple[object, Period], int] = {}
    for at, row in zip(entries.tolist(), line[entries].tolist(), strict=True):
        period = periods[dates.values[at]]
        key, where = (None, dates.columns[at]) if period.start else (row, at)
        if seen.setdefault((key, period), where) != where:
            return at
    return None


def _firsts(field: Field, indices: Ints) -> dict[Value, int]:
    """Each value among these cells, in their order, and where it first stands."""
    firsts: dict[Value, int] = {}
    for at in indices.tolist():
        firsts.setdefault(field.values[at], at)
    return firsts


def _lines(names: Field, filled: Bools, data: Data, log: Log) -> Ints:
    """By cell, the line of the problem that it is about: products come before materials."""
    products, materials = data.names[PRODUCTS.name], data.names[MATERIALS.name]
    lines: dict[Value, int] = {}
    for name, at in _firsts(names, np.flatnonzero(filled)).items():
        if (row := products.find(name)) is not None:
            lines[name] = row
        elif (row := materials.find(name)) is not None:
            lines[name] = len(products.names) + row
        elif name is None or unusable(name):
            log.error(names.place(at), f"Material {unusable(name) or 'is blank. Type its name.'}")
        elif not says_total(name):
            message = f"{quoted(name)} is no material or product, so its usage is not read."
            log.warn_alike(
                "such names on History", names.place(at), message + materials.guess(name)
            )
    return np.array([lines.get(name, _NOWHERE) for name in names.values], int)


def _periods(dates: Field, entries: Ints, log: Log) -> dict[Value, Period]:
    """What each cell of dates stands for."""
    firsts = _firsts(dates, entries)
    order = day_first(firsts)
    options = {cell: possible_periods(cell, order) for cell in firsts}
    if any(len(found) > 1 for found in options.values()):
        # Such as 01/02/2024 and 01/03/2024: months on the same day, or two days in January?
        for first in (True, False):
            tried = {cell: possible_periods(cell, first) for cell in firsts}
            if {p.start.day for found in tried.values() for p in found if p.start} == {1}:
                options = tried
    kinds = [(found[0].unit, found[0].start is None) for found in options.values() if found]
    for cell, found in options.items():
        if not found:
            fault = "blank" if cell is None else f"{quoted(cell)}, which is no date"
            log.error(
                dates.place(firsts[cell]),
                f"Date is {fault}. Type one as in 2024-03-25, 2024-03 or 2024-W13.",
            )
        elif len(found) > 1:
            message = f"Date is {quoted(cell)}, which is ambiguous."
            log.error(
                dates.place(firsts[cell]), f"{message} Type {found[0].start} or {found[1].start}."
            )
        elif (found[0].unit, found[0].start is None) != kinds[0]:
            message = f"{quoted(cell)} is not written like the first {kinds[0][0]} of History."
            log.error(dates.place(firsts[cell]), f"{message} Write all its periods alike.")
    return {cell: found[0] for cell, found in options.items() if found}


def _finished(days: Calendar, number: Ints, entries: Ints, dates: Field, log: Log) -> Bools:
    """Which entries lie in whole periods, and are recent enough."""
    kept = ~np.isin(number, list(days.unfinished))
    for each in sorted(days.unfinished):
        at = entries[(number == each).argmax()]
        message = (
            f"The {days.unit} of {quoted(dates.values[at])} is not over, or not covered in full,"
        )
        log.warn_alike("unfinished periods", dates.place(at), f"{message} and is left out.")
    old = kept & (number <= number[kept].max(initial=0) - MOST_PERIODS)
    if old.any():
        message = f"Usage from more than {MOST_PERIODS} {days.unit}s before the last is left out."
        log.warn(dates.place(entries[old.argmax()]), message)
    return kept & ~old


def _as_usage(amounts: Floats, entries: Ints, field: Field, log: Log) -> Floats:
    """A few negative figures are returns. Where most are, the sheet is a ledger of stock moves."""
    negative = entries[amounts[entries] < 0]
    if not len(negative):
        return amounts
    if len(negative) > (amounts[entries] > 0).sum():
        message = "Most quantities are negative, so those are the usage. Receipts do not count."
        log.warn(
            field.place(negative[0]), message, "negative quantities on History were taken as usage"
        )
        return np.maximum(-amounts, 0)
    more = f" There are {len(negative) - 1:,} more." * (len(negative) > 1)
    message = (
        "This negative quantity is read as a return: it comes off its period's usage, down to 0."
    )
    log.warn(field.place(negative[0]), message + more)
    return amounts


def _without_gaps(usage: Usage, is_wide: bool, log: Log) -> Usage:
    """Settle whether each period without an entry was idle or is unknown."""
    series, unit = usage.series, usage.period
    started = ~before_start(series)
    unknown = unknown_gaps(series, started, is_wide)
    idle = np.isnan(series) & started & ~unknown
    for kind, periods, says in (
        ("late starts", ~started, "starts late: the first {} will not count as low usage."),
        ("series with gaps", unknown, "has a gap of {}, taken as unknown. For no usage, type 0."),
        ("series with idle periods", idle, "has a gap of {}, taken as no usage."),
    ):
        counts = periods.sum(axis=1)
        for row in np.flatnonzero(counts).tolist():
            length = f"{counts[row]} {unit}{'s' * int(counts[row] > 1)}"
            message = f"{usage.names[row]} {says.format(length)}"
            log.warn_alike(f"{kind} on History", usage.places[row], message)
    return usage._replace(series=np.where(started, np.where(idle, 0.0, series), np.nan))
