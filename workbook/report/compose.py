"""Lays blocks out as a page: positions, column widths, row heights and styles."""

import math
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate

from workbook.report.blocks import (
    TICK,
    Block,
    Cell,
    Fact,
    Figure,
    Heading,
    Link,
    Subtotal,
    Table,
    Text,
    Tone,
)
from workbook.report.layout import (
    BAR,
    GREY,
    NAVY,
    PALE,
    TEXT,
    WHITE,
    Area,
    Chart,
    Hyperlink,
    Page,
    Style,
    Value,
)
from workbook.report.measure import LINE_HEIGHT, Values, column_widths, extent, height, plain

MARK = "Written by VendorPlan."
NOTICE = f"{MARK} Each run replaces this sheet; rename it to keep it."

_PORTRAIT_WIDTH = 116
_SCREEN_WIDTH = 180  # A paragraph on a wider sheet wraps here, to be read without scrolling.
_CHART_WIDTH = 48
_WORTH_FILTERING = 20
_MOST_LINKS = 500  # Excel takes them one call each.
_TONES = {
    Tone.PLAIN: Style(wrap=True),
    Tone.NOTE: Style(wrap=True, size=10, color=GREY),
    Tone.GOOD: Style(wrap=True, bold=True, size=12, color="1E5C2E", fill="E2F0D9", indent=1),
    Tone.WARNING: Style(wrap=True, bold=True, size=12, color="7F6000", fill="FFF2CC", indent=1),
    Tone.BAD: Style(wrap=True, bold=True, size=12, color="9C0006", fill="FDE3E1", indent=1),
}


def compose(title: str, blocks: Sequence[Block]) -> Page:
    """The sheet called `title`. If it opens with its only table, that gets frozen headings."""
    tables = [Values(block) for block in blocks if isinstance(block, Table)]
    page = Page(title, widths=column_widths(blocks, tables), blocks=tuple(blocks))
    page.landscape = sum(page.widths) > _PORTRAIT_WIDTH
    page.heights[_across(page, title, Style(bold=True, size=18, color=NAVY))] = 30
    _across(page, NOTICE, Style(size=9, color=GREY))
    alone, waiting = len(tables) == 1, iter(tables)
    previous: Block | None = None
    for block in blocks:
        if _starts_afresh(block, previous):
            page.heights[_append(page, [])] = 9
        if isinstance(block, Heading):
            style = Style(bold=True, size=13, color=NAVY, ruled=True)
            page.heights[_across(page, block.text, style)] = 22
        elif isinstance(block, Text):
            _across(page, block.text, _TONES[block.tone])
        elif isinstance(block, Fact):
            _fact(page, block)
        else:
            _table(page, next(waiting), freeze=alone and len(page.rows) < 7 and not block.chart)
        previous = block
    return page


def _starts_afresh(block: Block, previous: Block | None) -> bool:
    if previous is None or isinstance(block, Heading) or isinstance(previous, Table):
        return True
    if isinstance(previous, Text) and _TONES[previous.tone].fill:
        return True
    return isinstance(block, Table) and not isinstance(previous, Heading)


def _append(page: Page, values: list[Value]) -> int:
    page.rows.append(values + [None] * (len(page.widths) - len(values)))
    return len(page.rows) - 1


def _across(page: Page, text: str, style: Style) -> int:
    row = _append(page, [plain(text)])
    columns = len(page.widths)
    if style.wrap:
        columns = max(1, bisect([*accumulate(page.widths)], _SCREEN_WIDTH))
    _spread(page, Area(row, 0, 1, columns), style)
    return row


def _spread(page: Page, area: Area, style: Style) -> None:
    """Merged cells never fit their own height, so wrapped text is measured here."""
    page.styles.append((area, style))
    if area.width > 1:
        page.merges.append(area)
    if style.wrap:
        text = str(page.rows[area.row][area.column] or "")
        needed = height(text, sum(page.widths[area.column :][: area.width]), style) + (
            10 if style.fill else 2
        )
        page.heights[area.row] = needed


def _fact(page: Page, fact: Fact) -> None:
    value = plain(fact.value)
    row = _append(page, [plain(fact.label), value])
    label = Style(color=GREY, wrap=True)
    page.styles.append((Area(row, 0), label))
    number_format = TEXT if isinstance(value, str) else fact.number_format
    if number_format == TEXT and not isinstance(value, str):
        number_format = "General"
    style = Style(number_format, wrap=True)
    if fact.strong:
        style = replace(style, bold=True, size=16, color=NAVY)
    _spread(page, Area(row, 1, 1, len(page.widths) - 1), style)
    page.heights[row] = max(page.heights[row], height(fact.label, page.widths[0], label))


def _table(page: Page, values: Values, freeze: bool) -> None:
    table, count = values.table, len(values.table.rows)
    top = _append(page, [column.heading for column in table.columns])
    styles = []
    for column in table.columns:
        text = column.number_format == TEXT
        align = "left" if text else "right"
        styles.append(Style(column.number_format, align, wrap=text, ruled=True, indent=int(text)))
    headings = [
        replace(style, number_format=TEXT, bold=True, color=WHITE, fill=NAVY, wrap=True)
        for style in styles
    ]
    page.heights[top] = 6 + max(
        height(column.heading, width, style)
        for column, width, style in zip(table.columns, page.widths, headings, strict=False)
    )
    _style_columns(page, top, 1, headings)
    _body(page, values, slice(count), styles)
    if freeze:
        page.frozen_rows, page.frozen_columns = top + 1, table.frozen_columns
        grouped = any(isinstance(row, Subtotal) for row in table.rows)
        if len(table.rows) >= _WORTH_FILTERING and not grouped:
            page.filter = Area(top, 0, len(table.rows) + 1, len(styles))
            page.heights[_append(page, [])] = 3  # Keeps Excel from sorting the total into the rows.
    if table.total:
        _body(page, values, slice(count, None), _summing(styles))
    if table.chart and table.rows:
        _chart(page, table, top)


def _summing(styles: list[Style]) -> list[Style]:
    return [replace(style, bold=True, fill=PALE) for style in styles]


def _style_columns(page: Page, top: int, count: int, styles: list[Style]) -> None:
    """One area for each run of like columns, as each area costs a live writer several calls."""
    start = 0
    for end in range(1, len(styles) + 1):
        if count and (end == len(styles) or styles[end] != styles[start]):
            page.styles.append((Area(top, start, count, end - start), styles[start]))
            start = end


def _body(page: Page, values: Values, rows: slice, styles: list[Style]) -> None:
    """Some `rows` of a table, whose columns have these `styles`."""
    top, columns = len(page.rows), [column[rows] for column in values.values]
    margin = [None] * (len(page.widths) - len(columns))
    page.rows += [[*row, *margin] for row in zip(*columns, strict=True)]
    _style_columns(page, top, len(page.rows) - top, styles)
    summing = _summing(styles)
    sums = [
        row for row, cells in enumerate(values.table.rows[rows], top) if type(cells) is Subtotal
    ]
    for row in sums:
        _style_columns(page, row, 1, summing)

    shaded: dict[Style, list[Area]] = defaultdict(list)
    for column, style in enumerate(styles):
        own, cells = dict.fromkeys(sums, summing[column]), values.cells[column][rows]
        if texts := values.texts(column):
            _texts(page, Area(top, column), columns[column], texts, style, own)
        if Link in values.kinds[column]:
            _links(page, Area(top, column), cells, style)
        if Figure in values.kinds[column]:
            for look, areas in _figures(Area(top, column), cells, style, own):
                shaded[look] += areas
    page.styles += [(area, look) for look, areas in shaded.items() for area in areas]


def _texts(
    page: Page, top: Area, values: list[Value], texts: set[str], style: Style, own: dict[int, Style]
) -> None:
    """Text among numbers is styled as text, and long text gets the height that it needs.

    `own` has the rows that differ from the column's `style`.
    """
    width = page.widths[top.column]
    if style.number_format != TEXT:
        page.styles += [
            (Area(row, top.column), replace(own.get(row, style), number_format=TEXT))
            for row, value in enumerate(values, top.row)
            if isinstance(value, str)
        ]
    elif wrapped := {text for text in texts if extent(text) > width - 3}:
        for row, value in enumerate(values, top.row):
            if value in wrapped:
                needed = height(str(value), width, own.get(row, style)) + 2
                page.heights[row] = max(page.heights.get(row, 0), needed)


def _links(page: Page, top: Area, cells: Sequence[Cell], style: Style) -> None:
    linked = replace(style, color=BAR, underline=True)
    for row, cell in enumerate(cells, top.row):
        if isinstance(cell, Link) and len(page.links) < _MOST_LINKS:
            page.links.append(Hyperlink(Area(row, top.column), cell.sheet, cell.cell))
            page.styles.append((Area(row, top.column), linked))


def _figures(
    top: Area, cells: Sequence[Cell], style: Style, own: dict[int, Style]
) -> Iterator[tuple[Style, list[Area]]]:
    """Each style that the figures of a column take, with an area for each run of them."""
    runs: dict[tuple[str, str | None, bool, bool], list[list[int]]] = defaultdict(list)
    for row, cell in enumerate(cells, top.row):
        if isinstance(cell, Figure):
            found = runs[cell.number_format, cell.fill, cell.marked, row in own]
            if found and found[-1][1] == row:
                found[-1][1] += 1
            else:
                found.append([row, row + 1])
    for (number_format, fill, marked, _), found in runs.items():
        look = own.get(found[0][0], style)
        look = replace(look, number_format=number_format, fill=fill or look.fill)
        if marked:
            look = replace(look, number_format=f'"{TICK} "{number_format}', bold=True)
        yield look, [Area(start, top.column, end - start) for start, end in found]


def _chart(page: Page, table: Table, top: int) -> None:
    """Beside the table where there is room, and otherwise under it."""
    count, bars = len(table.columns), len(table.rows)
    beside = sum(page.widths[count:]) >= _CHART_WIDTH
    if beside:
        tall = max(len(page.rows) - top, min(bars + 4, 9))
        frame = Area(top, count, tall, len(page.widths) - count)
        for row in range(top + 1, len(page.rows)):
            page.heights[row] = max(page.heights.get(row, 0), 19)
    else:
        tall = math.ceil((70 + 24 * bars) / LINE_HEIGHT)
        frame = Area(len(page.rows) + 1, 0, tall, len(page.widths))
    while len(page.rows) < frame.row + frame.height:
        _append(page, [])
    source = Area(top, 0, bars + 1, 2)
    page.charts.append(Chart(table.chart or "", source, frame, table.columns[1].number_format))
