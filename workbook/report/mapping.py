"""The Mapping sheet: how the file was read, with drop-downs to correct it.

It is input, not a result, so no later run replaces or empties it.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from workbook.cells import Sheet
from workbook.issues import InputError, Issue, Level
from workbook.mapping import (
    COLUMNS,
    EXCLUDED,
    SHEET,
    Entry,
    Mapping,
    choices,
    is_mapping,
    mapping_rows,
)
from workbook.reading import Inputs
from workbook.report.layout import GREY, NAVY, WHITE, Area, Check, Page, Style, Value
from workbook.report.measure import extent, height

_HOW = (
    "Each row says what a sheet, a column or some rows were read as. Where that is wrong, pick "
    "another Read as, or type the Vendor or Unit, and optimise again. Yellow rows are in doubt: to "
    "confirm one, clear its Guess. Add rows if you need them. A row that you leave as it is will "
    "be guessed afresh."
)
_HELP = {
    "Cells": "A column (E), columns (G:N), rows (3:4) or a block (E25:E40). Blank: the sheet.",
    "Vendor": "Whose column or block this is, or the bidder to leave out.",
    "Unit": "A currency, a period or a basis, such as EUR, per month or per 100.",
}
_READ_AS, _TYPED = COLUMNS.index("Read as"), COLUMNS.index("Samples")  # Ours start at the latter.
_IN_DOUBT = "FFF2CC"
_TOP = 3  # rows above the first entry
_SPARE_ROWS = 10
_WIDTHS = (11, 44)


def mapping_page(sheets: Sequence[Sheet], inputs: Inputs) -> Page:
    """The sheet for `inputs`, the reading of `sheets`. Raises `InputError` if its name is taken."""
    if own := _namesake(sheets):
        message = "This sheet is your own, and the mapping needs its name. Rename it."
        raise InputError([Issue(Level.ERROR, own.name, None, message)])
    return _page(inputs.mapping)


def kept_mapping(sheets: Sequence[Sheet], mapping: Mapping | None) -> list[Page]:
    """The sheet that lets a copy of `sheets` be read as they were, if that takes one."""
    return [_page(mapping)] if mapping and mapping.own and not _namesake(sheets) else []


def _namesake(sheets: Sequence[Sheet]) -> Sheet | None:
    named = (sheet for sheet in sheets if sheet.name.casefold() == SHEET.casefold())
    return next((sheet for sheet in named if any(sheet.rows) and not is_mapping(sheet)), None)


def _page(mapping: Mapping) -> Page:
    table, width = mapping_rows(mapping), len(COLUMNS)
    count = len(mapping.entries) + _SPARE_ROWS
    page = Page(SHEET, [[SHEET], [_HOW]], frozen_rows=_TOP, landscape=True)
    page.rows += (list[Value](row) for row in table)
    longest = (max(map(extent, column)) + 3 for column in zip(*table, strict=True))
    page.widths = [min(max(each, _WIDTHS[0]), _WIDTHS[1]) for each in longest]
    page.widths[_READ_AS] = max(page.widths[_READ_AS], 22)
    note, cell = Style(wrap=True, size=10, color=GREY), Style(boxed=True, wrap=True)
    page.merges = [Area(1, 0, 1, width - 2)]
    page.heights = {0: 30, 1: 6 + height(_HOW, sum(page.widths[:-2]), note)}
    page.styles = [
        (Area(0, 0), Style(bold=True, size=18, color=NAVY)),
        (page.merges[0], note),
        (Area(_TOP - 1, 0, 1, width), Style(bold=True, color=WHITE, fill=NAVY)),
        (Area(_TOP, 0, count, _TYPED), cell),
        (Area(_TOP, _TYPED, count, width - _TYPED), replace(note, ruled=True)),
    ]
    for row, entry in enumerate(mapping.entries, _TOP):
        if not entry.sure:
            page.styles.append((Area(row, 0, 1, _TYPED), replace(cell, fill=_IN_DOUBT)))
    page.checks = [
        Check(Area(_TOP, COLUMNS.index(name), count), title=name, help=text)
        for name, text in _HELP.items()
    ]
    _add_drop_downs(page, mapping, count)
    return page


def _add_drop_downs(page: Page, mapping: Mapping, count: int) -> None:
    """Excel limits a list that is spelled out to 255 characters, so each has a hidden column."""
    kinds = {(entry.sheet, entry.kind): entry for entry in mapping.entries}
    words_of = {kind: choices(entry, mapping) for kind, entry in kinds.items()}
    spare = (
        choices(entry, mapping)
        for entry in (Entry(cells="1"), Entry(), Entry(read_as=EXCLUDED, vendor="any"))
    )
    anything = tuple(
        dict.fromkeys(word for words in (*spare, *words_of.values()) for word in words)
    )
    lists = [words_of[entry.sheet, entry.kind] for entry in mapping.entries]
    lists += [anything] * _SPARE_ROWS
    columns = {words: at for at, words in enumerate(dict.fromkeys(lists), len(COLUMNS))}
    page.hidden_columns = tuple(columns.values())
    page.widths += [_WIDTHS[0]] * len(columns)
    page.rows += [[] for _ in range(_TOP + max(count, len(anything)) - len(page.rows))]
    for values in page.rows:
        values[:] = [value or None for value in values] + [None] * (len(page.widths) - len(values))
    for words, column in columns.items():
        for values, word in zip(page.rows[_TOP:], words, strict=False):
            values[column] = word
    row = _TOP
    for words, alike in groupby(lists):
        area = Area(row, _READ_AS, len(list(alike)))
        source = Area(_TOP, columns[words], len(words)).absolute
        page.checks.append(Check(area, "list", (source,)))
        row += area.height
