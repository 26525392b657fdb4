"""The Settings sheet: one setting a row."""

import re
from dataclasses import replace

from workbook.cells import Sheet, Value
from workbook.reading.data import Data
from workbook.reading.fields import Field
from workbook.reading.guess.advice import home
from workbook.reading.guess.marked import marked
from workbook.reading.guess.unread import (
    check_heading,
    is_weighty,
    not_used,
)
from workbook.reading.listing import find_settings
from workbook.reading.log import Log
from workbook.reading.looks import is_percentage, means_nothing, suits, unusable
from workbook.reading.text.headings import Heading, takes_rate, vocabulary
from workbook.reading.text.spelling import listed, quoted, text_of
from workbook.reading.values import read_values
from workbook.schema import BEST, MATERIALS, SETTING_ROWS, VENDORS, Kind

_JOINED = re.compile(r"([^:=]+)[:=] ?(\S+|per \w+)$", re.IGNORECASE)
_BETWEEN_CYCLES = re.compile(r"[,;/]| (?:and|or) | (?=\d)")
_HOLDING_RATE = next(row for row in SETTING_ROWS if row.attribute == "holding_rate")


def read_settings(sheet: Sheet | None, data: Data, log: Log) -> None:
    records = find_settings(sheet, log) if sheet else None
    if not (sheet and records):
        return
    names, values = records["setting"], records["value"]
    known = marked(sheet).vocabulary(SETTING_ROWS)
    for index, name in enumerate(names.values):
        value = values.values[index]
        heading = known.read(name) or _rate_called_cost(name, value)
        if heading is None:
            _report_unknown(names, index, value, log)
            continue
        if _is_own_note(heading, value):
            message = (
                f"{quoted(name)} is not read, as it is not {listed(heading.column.choices, 'or')}."
            )
            log.warn(values.place(index), message, not_used(name, sheet.name))
            continue
        column, where = heading.column, values.place(index)
        cell = Field(heading, values.sheet, [value], [values.rows[index]], [values.columns[index]])
        if value is not None:
            check_heading(heading, text_of(name), names.place(index), log)
        if column.attribute == "order_cycles":
            meaning: object = _cycles(cell, log)
        elif column.kind is Kind.TEXT:
            lines = value.splitlines() if isinstance(value, str) else [value]
            meaning = "\n".join(filter(None, map(text_of, lines))) or None  # as in an address
        else:
            (meaning,) = read_values(cell, log)
        earlier = data.settings.get(column.attribute)
        if earlier is None:
            data.settings[column.attribute], data.setting_places[column.attribute] = meaning, where
        elif meaning not in (None, earlier):
            first = data.setting_places[column.attribute][1]
            log.error(where, f"{column.heading} is a duplicate: {first} sets it too. Keep one row.")
    if data.settings.get("fill_rate") and (level := data.settings.get("service_level")):
        where = data.setting_places["service_level"]
        if level == BEST:
            log.error(where, "Service level Best cannot go with a Fill rate. Clear one of them.")
        else:
            log.note(where, "Under Repeat orders, the Fill rate counts in place of this.")


def _is_own_note(heading: Heading, value: Value) -> bool:
    """Older workbooks may have a row such as `Deliveries: Tuesdays`, which was never a setting."""
    column = heading.column
    is_filled = value is not None and not unusable(value) and not means_nothing(value, column)
    return column.attribute == "deliveries" and is_filled and not suits(value, column)


def _cycles(cell: Field, log: Log) -> tuple[float, ...] | None:
    """Days such as `7, 14, 28`, or `1 week; 2 weeks`."""
    (value,), each = (
        cell.values,
        replace(VENDORS.column("order_cycle_days"), heading="Order cycles"),
    )
    pieces = _BETWEEN_CYCLES.split(value) if isinstance(value, str) else [value]
    days = (read_values(replace(cell, values=[piece]).read_as(each), log)[0] for piece in pieces)
    return tuple(filter(None, days)) or None


def _rate_called_cost(name: Value, value: Value) -> Heading | None:
    """A Holding cost for every material can only be meant as a rate if it is a percentage."""
    heading = vocabulary(MATERIALS.known).read(name)
    if heading and takes_rate(heading.column) and (heading.percent or is_percentage(value)):
        return replace(heading, column=_HOLDING_RATE)
    return None


def _report_unknown(names: Field, index: int, value: Value, log: Log) -> None:
    has_value = value is not None
    name, where, known = names.values[index], names.place(index), vocabulary(SETTING_ROWS)
    headings = [column.heading for column in SETTING_ROWS]
    if reason := unusable(name):
        log.error(where, f"Setting {reason}")
    elif name is None:
        log.error(where, "Setting is blank, but the row has a value. Type the setting's name.")
    elif not has_value and (joined := _JOINED.match(text_of(name))) and known.read(joined[1]):
        message = f"{quoted(name)} holds both a setting and its value."
        log.error(where, f"{message} Move the value to the Value column.")
    elif not has_value and not known.misspelt(text_of(name)):
        log.note(where, f"{quoted(name)} has no value beside it, and is not read.")
    else:
        column = known.misspelt(text_of(name)) or known.resembled(text_of(name))
        mend = f"The settings are {listed(headings, 'and')}."
        if column:
            mend = f'Did you mean "{column.heading}"?'
        elif sheet := home(text_of(name)):
            mend = f"It is a column of {sheet}, with a figure for each row."
        message = f"{quoted(name)} is not a setting, and is not read. {mend}"
        if column and has_value and (not column.term or known.misspelt(text_of(name))):
            log.error(where, message)
        else:
            log.warn(
                where,
                message,
                not_used(name, names.sheet.name)
                if is_weighty(value) or (column and has_value)
                else "",
            )
