"""Pages that go to a vendor, drawn from top to bottom: bid sheets, orders and notices."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import accumulate

from workbook.cells import Date
from workbook.converting.cells import serial
from workbook.report.layout import GREY, NAVY, TEXT, WHITE, Area, Page, Style
from workbook.report.measure import extent, height, plain

Content = str | float | date | None

DAY = "yyyy\\-mm\\-dd"
TITLE = Style(bold=True, size=16, color=NAVY)
LABEL = Style(color=GREY)
HEADING = Style(bold=True, color=WHITE, fill=NAVY, wrap=True)

_WIDEST = 48  # characters
_SCREEN_WIDTH = 145  # characters, on a small laptop


@dataclass(frozen=True)
class Strip:
    """A column of a table, which is at least `least` characters wide."""

    heading: str
    values: Sequence[Content]
    style: Style
    least: float = 11.5
    heading_fill: str = NAVY

    @property
    def width(self) -> float:
        shown = (f"{v:,.3f}" if isinstance(v, float) else v for v in self.values)
        longest = max((extent(text) for text in shown if isinstance(text, str)), default=0)
        return max(self.least, min(longest + 3, _WIDEST))


def cell_style(number_format: str = TEXT) -> Style:
    if number_format == TEXT:
        return Style(wrap=True, indent=1)
    return Style(number_format, "right")


def put(page: Page, row: int, column: int, content: Content, style: Style, span: int = 1) -> None:
    """Fill a cell, or `span` merged ones. Its row grows to hold text that wraps."""
    page.styles.append((area := Area(row, column, 1, span), style))
    page.merges += [area] * (span > 1)
    _fill(page, area, content, style)


def _fill(page: Page, area: Area, content: Content, style: Style) -> None:
    page.rows += [[None] * len(page.widths) for _ in range(area.row + 1 - len(page.rows))]
    value = serial(Date(content.isoformat()), False) if isinstance(content, date) else content
    page.rows[area.row][area.column] = plain(value)
    if isinstance(value, str) and style.wrap:
        room = sum(page.widths[area.column : area.column + area.width])
        if "\n" in value or extent(value) > room - 3:
            needed = 3 + height(value, room, style)
            page.heights[area.row] = max(page.heights.get(area.row, 0), needed)


def paragraph(page: Page, row: int, text: str) -> None:
    """No wider than a small screen, however many columns the table has."""
    span = sum(width <= _SCREEN_WIDTH for width in accumulate(page.widths))
    put(page, row, 0, text, Style(wrap=True), max(span, 1))


def table(page: Page, top: int, strips: Sequence[Strip]) -> None:
    """Headings in row `top`, and the values below them."""
    page.heights[top] = 20
    for column, strip in enumerate(strips):
        style = strip.style
        look = replace(style, number_format=TEXT, bold=True, color=WHITE, wrap=True)
        put(page, top, column, strip.heading, replace(look, fill=strip.heading_fill))
        page.styles.append((Area(top + 1, column, len(strip.values)), style))
        for row, content in enumerate(strip.values, top + 1):
            _fill(page, Area(row, column), content, style)
