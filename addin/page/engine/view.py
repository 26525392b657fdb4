"""The report's sheets and a run's progress as plain data, in the types of `web/types.d.ts`."""

import math
from collections.abc import Sequence
from typing import Any, assert_never

from addin.page.engine.numbers import shown
from solver.result import Progress, relative_gap
from workbook.report.blocks import (
    LINK_HINT,
    TICK,
    Block,
    Cell,
    Fact,
    Figure,
    Heading,
    Subtotal,
    Table,
    Text,
)
from workbook.report.layout import PALE, TEXT, Page
from workbook.report.measure import plain
from workbook.report.wording import gap_text

_UNKNOWN = "–"


def progress(now: Progress) -> dict[str, Any]:
    """The bound is rounded down and the gap up, so that both stay true."""
    gap, bound = relative_gap(now.cost, now.lower_bound), now.lower_bound
    return {
        "stage": now.stage,
        "share": min(now.seconds / (now.time_limit or 1), 1),
        "clock": f"{now.seconds:.0f} s of at most {now.time_limit:g}",
        "cost": _UNKNOWN if now.cost is None else f"{now.cost:,.0f}",
        "bound": _UNKNOWN if bound is None or bound < 0 else f"{math.floor(bound):,}",
        "gap": _UNKNOWN if gap is None or gap >= 1 else gap_text(gap),
    }


def sheet(page: Page) -> list[dict[str, Any]]:
    return [_block(block) for block in page.blocks]


def _block(block: Block) -> dict[str, Any]:
    if isinstance(block, Heading):
        return {"kind": "heading", "text": block.text}
    if isinstance(block, Text):
        text = block.text.removesuffix(f" {LINK_HINT}")  # The input sheets are not shown here.
        return {"kind": "text", "text": text, "tone": block.tone.name.lower()}
    if isinstance(block, Fact):
        text = _text(block.value, block.number_format)
        return {"kind": "fact", "label": block.label, "text": text, "strong": block.strong}
    if isinstance(block, Table):
        return _table(block)
    assert_never(block)


def _table(table: Table) -> dict[str, Any]:
    formats = [column.number_format for column in table.columns]

    def row(cells: Sequence[Cell]) -> list[Any]:
        sums = isinstance(cells, Subtotal)
        return [_cell(cell, own, sums) for cell, own in zip(cells, formats, strict=True)]

    return {
        "kind": "table",
        "columns": [
            {"heading": column.heading, "numeric": column.number_format != TEXT}
            for column in table.columns
        ],
        "rows": [row(cells) for cells in table.rows],
        "total": row(table.total) if table.total else None,
        "frozen": max(table.frozen_columns, 1),
        "chart": _chart(table) if table.chart and table.rows else None,
    }


def _chart(table: Table) -> dict[str, Any]:
    values = [plain(cells[1]) for cells in table.rows]
    return {
        "title": table.chart,
        "values": [v if isinstance(v, int | float) else 0 for v in values],
    }


def _cell(cell: Cell, number_format: str, sums: bool) -> str | dict[str, Any]:
    text = _text(cell, number_format)
    figure = cell if isinstance(cell, Figure) else Figure(None, TEXT)
    fill, marked = figure.fill, figure.marked
    if not (fill or marked or sums or figure.bid):
        return text
    return {
        "text": f"{TICK} {text}" if marked else text,
        "fill": fill or (PALE if sums else None),
        "strong": marked or sums,
        **({"bid": [*map(int, figure.bid)]} if figure.bid else {}),
    }


def _text(cell: Cell, number_format: str) -> str:
    value = plain(cell)
    if value is None or isinstance(value, str):
        return value or ""
    return shown(value, cell.number_format if isinstance(cell, Figure) else number_format)
