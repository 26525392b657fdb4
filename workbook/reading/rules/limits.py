"""The Rules sheet: one row a limit on the award. A row that cannot be read is an error."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np

from solver.award_rules import Attribute, AwardRule, Measure
from workbook.reading.data import RuleRow
from workbook.reading.fields import Field, Records
from workbook.reading.inputs import NOT_READ
from workbook.reading.log import Log
from workbook.reading.looks import is_percentage, unusable
from workbook.reading.rules.columns import Finder, Named
from workbook.reading.rules.scopes import read_scope
from workbook.reading.rules.wording import measure_of, pieces
from workbook.reading.text.spelling import did_you_mean, listed, quoted, text_of, words
from workbook.reading.values import Fault, read_values
from workbook.schema import MATERIALS, OWN, RULES, VENDORS, Column, Kind

_T = TypeVar("_T")
_LIMIT = RULES.column("at_most")
_SHARE = replace(_LIMIT, kind=Kind.FRACTION, most=1)
_COUNT = replace(_LIMIT, kind=Kind.WHOLE)
_REMARKS = {
    "note",
    "comment",
    "remark",
    "description",
    "reason",
    "why",
    "owner",
    "source",
    "no",
    "id",
}
_LIMITS = {
    Measure.VENDORS: _COUNT,
    Measure.MATERIALS: _COUNT,
    Measure.SPEND: replace(_LIMIT, money=True),
    Measure.UNITS: replace(_LIMIT, unit="units"),
    Measure.SHARE_OF_SPEND: _SHARE,
    Measure.SHARE_OF_UNITS: _SHARE,
}


def read_rules(records: Records, finder: Finder, log: Log) -> None:
    """Fill in `data.rules`. The faults of a rule that is switched off do not count."""
    data, measures = finder.data, records["measure"]
    blank = replace(measures, values=[None] * len(measures.values))
    cells = {c.attribute: records.get(c.attribute) or blank.read_as(c) for c in RULES.columns}
    active = read_values(cells["active"], log)
    data.records[RULES.attribute], data.tables[RULES.attribute] = records, {"active": active}
    for row, switch in enumerate(active):
        own = {attribute: field.select([row]) for attribute, field in cells.items()}
        found = _rule(own, finder, Log() if switch == "No" else log)
        data.rules.append(found._replace(active=switch != "No"))
    _report_further_columns(log)


def _report_further_columns(log: Log) -> None:
    """A column such as Category may be meant to narrow a rule, which it does not."""
    for reading in (reading for reading in log.readings if reading.table == RULES.name):
        for cell, heading, meaning in reading.columns:
            if meaning == NOT_READ and _REMARKS.isdisjoint(words(heading)):
                log.warn(
                    (reading.sheet, cell),
                    f"The column {quoted(heading)} narrows no rule. For that, type {heading} = ... "
                    "under Materials or Vendors.",
                    f"{heading} on {reading.sheet} was not used",
                )


def _rule(cells: Records, finder: Finder, log: Log) -> RuleRow:
    name, errors = text_of(cells["name"].values[0]), log.errors

    def read(attribute: str, reader: Callable[..., _T]) -> _T | None:
        cell = cells[attribute]
        try:
            return reader(cell, finder=finder, log=log)
        except Fault as fault:
            log.error(cell.place(0), f"{cell.column.heading} {fault}")
            return None

    materials = read("materials", partial(read_scope, table=MATERIALS)) or ()
    vendors = read("vendors", partial(read_scope, table=VENDORS)) or ()
    for_each = read("for_each", _groups) or ()
    if (measured := read("measure", _measure)) is None:
        return RuleRow(name, None, _LIMIT)
    measure, figure = measured
    limit = _limit_column(measure, figure)
    least, most = (_limit(cells[end], limit, measure, log) for end in ("at_least", "at_most"))
    if log.errors > errors:
        return RuleRow(name, None, limit)
    if least is None and most is None:
        message = "This rule has no limit. Fill in At least or At most, or set Active to No."
        log.error(cells["at_most"].place(0), message)
    elif least is not None and most is not None and least > most:
        log.error(cells["at_least"].place(0), "At least is above At most. Correct one of them.")
    else:
        x = figure.attribute if figure else None
        rule = AwardRule(measure, least, most, materials, vendors, for_each, x, name)
        return RuleRow(name, rule, limit, figure)
    return RuleRow(name, None, limit)


def _measure(cell: Field, finder: Finder, log: Log) -> tuple[Measure, Named | None]:
    (value,) = cell.values
    if reason := unusable(value):
        raise Fault(reason)
    if (found := measure_of(value)) is None:
        said = f"{quoted(value)}.{did_you_mean(text_of(value), Measure)}" if value else "blank."
        raise Fault(f"is {said} Type {listed(Measure)}, where X is a column of figures.")
    measure, heading = found
    if not measure.needs_figure:
        return measure, None
    figure = finder.find(heading)
    if not any(isinstance(each, float) for each in figure.values):
        raise Fault(f"names {quoted(heading)}, which holds no figures. Fill it in with numbers.")
    return measure, figure


def _groups(cell: Field, finder: Finder, log: Log) -> tuple[Attribute, ...]:
    (value,) = cell.values
    if reason := unusable(value):
        raise Fault(reason)
    try:
        columns = [finder.find(heading) for heading in pieces(value)]
    except Fault:
        columns = [finder.find(heading) for heading in pieces(text_of(value).replace(",", ";"))]
    for named in columns:
        blanks = [row for row, each in enumerate(named.values) if each is None]
        if blanks and named.key.startswith(OWN):
            heading = named.column.heading
            log.warn(
                finder.data.cell(named.attribute.table, named.key, blanks[0]),
                f"{heading} is blank in {len(blanks):,} of {len(named.values):,} rows, which a "
                f"rule for each {heading} leaves free.",
            )
    return tuple(dict.fromkeys(named.attribute for named in columns))


def _limit_column(measure: Measure, figure: Named | None) -> Column:
    """How the limits of a measure are typed: those of an average, as the column's own figures."""
    if figure is None:
        return _LIMITS[measure]
    signed = replace(_LIMIT, least=-np.inf)
    if measure is Measure.TOTAL:
        return signed
    return replace(signed, kind=figure.column.kind, unit=figure.column.unit)


def _limit(cell: Field, limit: Column, measure: Measure, log: Log) -> float | None:
    heading = cell.column.heading
    if limit.kind is not Kind.FRACTION and is_percentage(cell.values[0]):
        log.error(
            cell.place(0),
            f"{heading} is a percentage, but the Measure is not. Type a plain number in a cell "
            f"formatted as General, or change {measure} to Share of spend or Share of units.",
        )
        return None
    return read_values(cell.read_as(replace(limit, heading=heading)), log)[0]
