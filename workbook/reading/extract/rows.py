"""Tells a list's data from its totals and notes."""

import math
import re
from collections.abc import Callable

from workbook.cells import Sheet, Value
from workbook.reading.extract.filling import fill_down
from workbook.reading.fields import Field, Records, cell_at, select, without
from workbook.reading.guess.header import find_header
from workbook.reading.guess.marked import filled_rows, marked
from workbook.reading.guess.unread import report_total
from workbook.reading.log import Log
from workbook.reading.looks import figure_of
from workbook.reading.names import Names
from workbook.reading.text.spelling import name_key, quoted, text_of
from workbook.reading.text.totals import says_total
from workbook.schema import Column, Kind, Table

_FOOTNOTE = re.compile(r"[*†]|(notes?|source|nb|n\.b\.) ?:", re.IGNORECASE)
_DITTO = {'"', "''", "〃", "”", "ditto"}


def _adds_up(column: Column) -> bool:
    return column.kind is Kind.AMOUNT and not column.term


class _Sums:
    """Recognises a row whose figures are the sums of all kept rows, or of the latest group."""

    def __init__(self, records: Records, kept: list[int]) -> None:
        fields = [field for field in records.values() if _adds_up(field.column)]
        self._fields, self._kept = fields, kept
        self._all, self._group = [0.0] * len(fields), [0.0] * len(fields)
        self._added = self._group_start = 0

    def _catch_up(self) -> None:
        for index in self._kept[self._added :]:
            for at, field in enumerate(self._fields):
                figure = figure_of(field.values[index]) or 0.0
                self._all[at] += figure
                self._group[at] += figure
        self._added = len(self._kept)

    def end_group(self) -> None:
        self._catch_up()
        self._group, self._group_start = [0.0] * len(self._fields), self._added

    def match(self, index: int, least_rows: int = 2) -> bool:
        self._catch_up()
        figures = [figure_of(field.values[index]) for field in self._fields]
        return any(figures) and any(
            count >= least_rows
            and all(
                figure is None or math.isclose(figure, total, rel_tol=1e-6)
                for figure, total in zip(figures, sums, strict=True)
            )
            for sums, count in (
                (self._all, self._added),
                (self._group, self._added - self._group_start),
            )
        )

    def match_in_part(self, index: int) -> bool:
        self._catch_up()
        figures = (figure_of(field.values[index]) for field in self._fields)
        pairs = zip(figures, self._all, strict=True)
        return self._added > 1 and any(a and math.isclose(a, b, rel_tol=1e-6) for a, b in pairs)


def _labelled_total(field: Field, index: int) -> bool:
    """Whether a row without names says Total in some other column."""
    return any(says_total(cell, alone=False) for cell in field.sheet.rows[field.rows[index]][:50])


def mentioned_names(sheet: Sheet, table: Table) -> dict[str, set[str]]:
    """The texts on BOM or Quotes that may be names, by the sheet that would list them."""
    header, keys = find_header(sheet, table), table.columns[:2]
    found = []
    if header and not header.missing(table):
        by_rank = sorted(header.headings.items(), key=lambda item: item[1].rank)
        rows = filled_rows(sheet, header.row + 1)
        columns = [next(at for at, heading in by_rank if heading.column is key) for key in keys]
        first, second = ([cell_at(sheet, row, at) for row in rows] for at in columns)
        # Totals and notes stand without a second name.
        for own, other in ((first, second), (second, first)):
            found.append({a for a, b in zip(own, other, strict=True) if b is not None})
    else:
        found = [{cell for row in sheet.rows for cell in row if isinstance(cell, str)}] * 2
    return {
        key.refers_to: {name_key(text_of(value)) for value in values if value is not None}
        for key, values in zip(keys, found, strict=True)
    }


def item_rows(records: Records, is_mentioned: Callable[[str], bool], log: Log) -> list[int]:
    """The rows of Vendors, Materials or Products that are items.

    `is_mentioned` tells a name that other sheets use: a vendor may well be called Total.
    """
    names, kept = records["names"], list[int]()
    sums = _Sums(records, kept)
    others = [f for f in records.values() if f is not names and f.column.kind is not Kind.TEXT]
    bare = [all(field.values[at] is None for field in others) for at in range(len(names.values))]
    last_full = max((at for at, is_bare in enumerate(bare) if not is_bare), default=0)
    apart, told = False, marked(names.sheet).lines
    for index, value in enumerate(names.values):
        if value is not None and index <= last_full and not says_total(value, alone=False):
            kept.append(index)
            continue
        known = says_total(value, alone=False) and is_mentioned(name_key(text_of(value)))
        if names.rows[index] in told:
            total = False
        elif value is None:
            total = _labelled_total(names, index) or sums.match(index)
        elif says_total(value):
            total = not known or sums.match(index)
            if not total and sums.match_in_part(index):
                message = f"{quoted(value)} is read as a name, since another sheet uses it as one."
                log.warn(names.place(index), f"{message} If this row is a total, delete it.")
        else:
            total = not known and says_total(value, alone=False)
            total = total and (sums.match(index, 1) or sums.match_in_part(index))
        if total:
            report_total(names.place(index), log)
            sums.end_group()
            apart = index >= last_full
            continue
        apart = apart or (index > last_full and names.rows[index] > names.rows[index - 1] + 1)
        footnote = apart or (index > last_full and _FOOTNOTE.match(text_of(value)))
        is_note = footnote and bare[index] and _is_sentence(value)
        if is_note and not is_mentioned(name_key(text_of(value))):
            log.warn(names.place(index), f"{quoted(value)} is taken as a note, and not read.")
        else:
            kept.append(index)
    return kept


def _is_sentence(value: Value) -> bool:
    return isinstance(value, str) and len(value.split()) > 1


def pair_rows(records: Records, keys: dict[str, Names], log: Log) -> Records:
    """The rows of BOM or Quotes that are data, with both of their names filled in."""
    fields = [records[attribute] for attribute in keys]
    figures = [f for name, f in records.items() if name not in keys and not f.column.term]
    lists, kept, headings = list(keys.values()), list[int](), set[int]()
    sums, odd = _Sums(records, kept), set[Value]()
    for field, names in zip(fields, lists, strict=True):
        strangers = {value for value in set(field.values) if names.find(value) is None}
        for index, value in enumerate(field.values if strangers & _DITTO else ()):
            if value in _DITTO:
                field.values[index] = None
        odd |= strangers
    if not odd:
        return records
    for index, pair in enumerate(zip(*(field.values for field in fields), strict=True)):
        if pair[0] not in odd and pair[1] not in odd and None not in pair:
            kept.append(index)
            continue
        given = [at for at in (0, 1) if pair[at] is not None]
        unknown = [at for at in given if lists[at].find(pair[at]) is None]
        if any(says_total(pair[at], alone=len(given) == 2) for at in unknown):
            if len(unknown) == 1 < len(given) and not sums.match(index, 1):
                message = f"This row is taken as a total. If {quoted(pair[unknown[0]])} is a name,"
                log.warn(
                    fields[unknown[0]].place(index),
                    f"{message} add it to {lists[unknown[0]].table.name}.",
                )
            else:
                report_total(fields[unknown[0]].place(index), log)
            sums.end_group()
        elif not given and (_labelled_total(fields[0], index) or sums.match(index)):
            report_total(fields[0].place(index), log)
            sums.end_group()
        elif len(given) == 1 and all(field.values[index] is None for field in figures):
            field = fields[given[0]]
            if not unknown or field.values[index + 1 : index + 2] == [None]:
                headings.add(index)  # it names the group of rows below it
                kept.append(index)
            else:
                message = f"{quoted(pair[given[0]])} stands alone in its row, and is not read."
                log.warn(field.place(index), message)
        else:
            kept.append(index)
    records = select(records, kept)
    groups = {at for at, index in enumerate(kept) if index in headings}
    fill_down(records, list(keys), groups, log)
    return without(records, groups)
