"""The column that a rule names: one of ours, or one that the buyer has added."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from solver.award_rules import Attribute
from workbook.cells import Date
from workbook.reading.data import Data
from workbook.reading.fields import Field
from workbook.reading.log import Log
from workbook.reading.looks import is_percentage, means_nothing, unusable
from workbook.reading.text.headings import vocabulary
from workbook.reading.text.spelling import did_you_mean, listed, name_key, quoted, text_of
from workbook.reading.values import Fault, read_values
from workbook.schema import MATERIALS, OWN, QUOTES, VENDORS, Column, Kind, Table, field_of

_FIGURES = (Kind.AMOUNT, Kind.FRACTION)
_OF_A_TABLE = re.compile(r"(vendor|material)(?:'s)? (.+)", re.IGNORECASE)
_ANY_FIGURE = Column("", "figure", Kind.AMOUNT, "", least=float("-inf"))


class Named(NamedTuple):
    """A column as a rule names it. `values` go by the rows of its table, and None is a blank.

    `column` says how a figure that is compared with it is typed. `key` is its place in `Data`.
    """

    attribute: Attribute
    key: str
    column: Column
    values: Sequence[Any]


class Finder:
    """Finds columns by their headings, and reads each of the buyer's own once."""

    def __init__(self, data: Data, log: Log) -> None:
        self.data, self._log = data, log
        self._found: dict[tuple[str, str], Named | None] = {}

    def find(self, heading: str, tables: Sequence[Table] = (VENDORS, MATERIALS)) -> Named:
        """The column on one of `tables`, or on Quotes, where a quote's own value comes first."""
        found = [named for table in tables if (named := self.on(table, heading))]
        if len(found) > 1:
            raise Fault(
                f'names {quoted(heading)}, which Vendors and Materials both have. Type "Vendor '
                f'{heading}" or "Material {heading}".'
            )
        if found and found[0].key == "names":
            return found[0]
        if own := self.on(QUOTES, heading):
            return self._merged(own, found[0]) if found else own
        if found:
            return found[0]
        if whose := _OF_A_TABLE.fullmatch(heading):
            table = VENDORS if whose[1].lower() == "vendor" else MATERIALS
            if named := self.on(table, whose[2]):
                return named
        raise Fault(self._unknown(heading, tables))

    def on(self, table: Table, heading: str) -> Named | None:
        key = table.name, name_key(heading)
        if key not in self._found:
            self._found[key] = self._look_up(table, heading)
        return self._found[key]

    def _look_up(self, table: Table, heading: str) -> Named | None:
        data, name = self.data, table.attribute
        records = data.records.get(name, {})
        key = next((key for key in records if name_key(key) == OWN + name_key(heading)), None)
        ours = vocabulary(table.known).read(heading)
        field = records.get(ours.column.attribute) if ours else None
        if ours and field and (key is None or records[key].values == field.values):
            column, values = ours.column, data.column(name, ours.column.attribute)
            if column.attribute == "unit_price" and _prices_differ_in_unit(data):
                raise Fault("names Unit price, whose currency or Price per varies. Use Spend.")
            is_figure = column.kind in _FIGURES and column in table.columns
            if column.kind is Kind.NAME or (is_figure and any(v is not None for v in values)):
                return Named(
                    Attribute(name, field_of(table, column)), column.attribute, column, values
                )
            if key is None and not (is_figure or column.required):  # Our texts are read as theirs.
                records[key := OWN + column.heading] = field
        if key is None:
            return None
        kind = Kind.FRACTION if any(map(is_percentage, set(records[key].values))) else Kind.AMOUNT
        column = replace(_ANY_FIGURE, heading=key.removeprefix(OWN), kind=kind)
        values = data.tables[name][key] = _own_values(records[key].read_as(column), self._log)
        return Named(Attribute(name, column.heading), key, column, values)

    def _merged(self, own: Named, usual: Named) -> Named:
        """A column of Quotes, whose blanks are filled from the same column of another sheet."""
        owners = self.data.column("quotes", usual.attribute.table.removesuffix("s"))
        values = [
            usual.values[row] if value is None and row is not None else value
            for value, row in zip(own.values, owners, strict=True)
        ]
        if own.key.startswith(OWN):  # The Problem does this for our own columns.
            self.data.tables["quotes"][own.key] = values
        return own._replace(values=values)

    def _unknown(self, heading: str, tables: Sequence[Table]) -> str:
        names = [table.name for table in (*tables, QUOTES)]
        seen = [
            use.heading
            for reading in self._log.readings
            if reading.table in names
            for use in reading.columns
        ]
        return (
            f"names {quoted(heading)}, which is no filled column of {listed(names)}."
            f"{did_you_mean(heading, seen)} Correct the name, or add the column."
        )


def _prices_differ_in_unit(data: Data) -> bool:
    is_foreign = any(rate != 1 for rate in data.column("currencies", "rate"))
    return is_foreign or any(per not in (None, 1) for per in data.column("quotes", "price_per"))


def _own_values(field: Field, log: Log) -> list[Any]:
    """Numbers where the cells are figures, and texts elsewhere. Among figures, n/a is a blank."""
    cells = set(field.values)
    for row, cell in enumerate(field.values if any(map(unusable, cells)) else ()):
        if not isinstance(cell, Date) and (reason := unusable(cell)):
            log.error(field.place(row), f"{field.column.heading} {reason}")
    meant = dict(zip(field.values, read_values(field, Log()), strict=True))
    numbers = {cell: number for cell, number in meant.items() if number is not None}
    codes = [cell for cell in numbers if isinstance(cell, str)]
    if len({numbers[code] for code in codes}) < len(set(map(text_of, codes))):
        numbers = {}  # Lots 1.1 and 1.10 are not the same.
    has_words = not all(cell in numbers or means_nothing(cell) for cell in cells)
    texts = {cell: text_of(cell) or None for cell in cells} if has_words else {}
    return list(map((texts | numbers).get, field.values))
