"""A result sheet as a writer needs it: one grid of values, and a few styled areas.

To place a `Page`: clear the sheet, apply `styles` in order, write `rows` at A1 in one call, then
set the merges, widths, heights, links and charts. Rows and columns count from 0. A table's shaded
cells can be thousands of areas; those with one style follow each other, to be set together.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from workbook import cells

if TYPE_CHECKING:
    from workbook.report.blocks import Block

Value = str | int | float | None  # Never NaN or infinite. A str is text, whatever it looks like.

TEXT = "@"
NAVY, GREY, PALE, LINE, WHITE = "1F3864", "595959", "EEF2F8", "D0D7E2", "FFFFFF"
BAR = "2F5597"
FONT = "Calibri"


def column_letters(column: int) -> str:
    """0 is A, 26 is AA."""
    return cells.column_letters(column + 1)


def quoted(sheet: str) -> str:
    """A sheet's name as a formula or link spells it."""
    return "'" + sheet.replace("'", "''") + "'"


class Area(NamedTuple):
    """A rectangle of cells."""

    row: int
    column: int
    height: int = 1
    width: int = 1

    @property
    def address(self) -> str:
        """Such as `B4:D9`, or `B4` for one cell."""
        first = f"{column_letters(self.column)}{self.row + 1}"
        last = f"{column_letters(self.column + self.width - 1)}{self.row + self.height}"
        return first if first == last else f"{first}:{last}"

    @property
    def absolute(self) -> str:
        """Such as `$B$4:$D$9`."""
        return re.sub(r"([A-Z]+)", r"$\1$", self.address)


@dataclass(frozen=True)
class Style:
    """The whole look of a cell, which is always centred vertically. Colours are RRGGBB."""

    number_format: str = TEXT
    align: str = "left"  # or "right"
    bold: bool = False
    size: int = 11
    color: str = "000000"
    fill: str | None = None
    wrap: bool = False
    ruled: bool = False  # a thin line, coloured LINE, under each cell
    underline: bool = False
    indent: int = 0
    boxed: bool = False  # a thin line on every side


@dataclass(frozen=True)
class Hyperlink:
    """A jump from the cell `at`, whose text is in the grid, to a cell in the same workbook."""

    at: Area
    sheet: str
    cell: str

    @property
    def location(self) -> str:
        return f"{quoted(self.sheet)}!{self.cell}"


@dataclass(frozen=True)
class Chart:
    """Horizontal bars from zero, coloured BAR, first row on top, with values and no legend.

    `source` is two columns on the same sheet, labels then values, and starts with their headings.
    """

    title: str
    source: Area
    frame: Area
    number_format: str


@dataclass(frozen=True)
class Check:
    """What may be typed in `area`, as Excel's data validation has it, and the help shown there."""

    area: Area
    kind: str = "none"  # or "list", "decimal", "date"
    formulas: tuple[str, ...] = ()  # a list's source, or the least and perhaps the most
    title: str = ""
    help: str = ""
    error: str = ""  # without one, anything else may be typed too
    strict: bool = False  # whether a wrong entry is refused, or only questioned


@dataclass
class Page:
    """One result sheet, shown without gridlines and printed one page wide."""

    name: str
    rows: list[list[Value]] = field(default_factory=list)  # rectangular
    styles: list[tuple[Area, Style]] = field(default_factory=list)  # a later one wins
    widths: list[float] = field(default_factory=list)  # in characters, one for each column
    heights: dict[int, float] = field(default_factory=dict)  # in points, where not the default
    merges: list[Area] = field(default_factory=list)
    links: list[Hyperlink] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    frozen_rows: int = 0  # the last of them, a table's headings, repeats on every printed page
    filter: Area | None = None
    landscape: bool = False
    frozen_columns: int = 0
    blocks: Sequence["Block"] = ()  # what it was composed from, for a writer that has no grid
    checks: list[Check] = field(default_factory=list)
    hidden_columns: Sequence[int] = ()
    repeated_row: int = 0  # counted from 1: it repeats on every printed page, where none is frozen
