"""A column of cells as found on a sheet, before its values are understood."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from operator import itemgetter
from typing import Any

from workbook.cells import Sheet, Value
from workbook.reading.inputs import Place
from workbook.reading.text.headings import Heading
from workbook.schema import Column


@dataclass(frozen=True)
class Stack(Sheet):
    """The rows of several sheets, one below the other, each keeping its own addresses."""

    parts: Sequence[Sheet] = ()


@dataclass(frozen=True)
class Field:
    """`values[k]` stands at `sheet.rows[rows[k]][columns[k]]`; in a matrix both vary."""

    heading: Heading
    sheet: Sheet
    values: list[Value]
    rows: Sequence[int]
    columns: Sequence[int]
    headings: Sequence[Heading] = ()  # by value, where the vendors' columns are headed differently

    @classmethod
    def at(
        cls, heading: Heading, sheet: Sheet, rows: Sequence[int], columns: Sequence[int]
    ) -> "Field":
        grid = sheet.rows
        values = [
            grid[row][column] if 0 <= column < len(grid[row]) else None
            for row, column in zip(rows, columns, strict=True)
        ]
        return cls(heading, sheet, values, rows, columns)

    @classmethod
    def down(cls, heading: Heading, sheet: Sheet, rows: Sequence[int], column: int) -> "Field":
        """The cells of one column."""
        lines = list(map(sheet.rows.__getitem__, rows))
        try:
            values = list(map(itemgetter(column), lines))
        except IndexError:
            values = [cells[column] if column < len(cells) else None for cells in lines]
        return cls(heading, sheet, values, rows, [column] * len(rows))

    @property
    def column(self) -> Column:
        return self.heading.column

    def heading_at(self, index: int) -> Heading:
        return self.headings[index] if self.headings else self.heading

    def place(self, index: int) -> Place:
        return place(self.sheet, self.rows[index], self.columns[index])

    def cell(self, index: int) -> str:
        return self.place(index)[1] or ""

    def read_as(self, column: Column) -> "Field":
        """The same cells, under the plain heading of another column."""
        return replace(self, heading=Heading(column), headings=())

    def select(self, indices: Sequence[int]) -> "Field":
        parts = self.values, self.rows, self.columns, self.headings
        picked: list[Any] = [part and list(map(part.__getitem__, indices)) for part in parts]
        return Field(self.heading, self.sheet, *picked)


# The fields of one table by attribute, all equally long.
Records = dict[str, Field]


def select(records: Records, indices: Sequence[int]) -> Records:
    return {attribute: field.select(indices) for attribute, field in records.items()}


def without(records: Records, indices: Collection[int]) -> Records:
    count = len(next(iter(records.values())).values)
    return select(records, [at for at in range(count) if at not in indices]) if indices else records


def stacked(tables: Sequence[Records]) -> Records:
    """Tables from several sheets as one. A column that one lacks is blank there, in row -1."""
    if len(tables) == 1:
        return tables[0]
    sheets = [next(iter(records.values())).sheet for records in tables]
    rows = [row for sheet in sheets for row in sheet.rows]
    stack = Stack(sheets[0].name, rows, formats_known=sheets[0].formats_known, parts=sheets)
    models = {attribute: field for records in tables for attribute, field in records.items()}
    return {name: _joined(model.heading, name, tables, stack) for name, model in models.items()}


def _joined(heading: Heading, attribute: str, tables: Sequence[Records], stack: Stack) -> Field:
    values, rows, columns, headings = list[Value](), list[int](), list[int](), list[Heading]()
    offset = 0
    for records, sheet in zip(tables, stack.parts, strict=True):
        count = len(next(iter(records.values())).values)
        blank = Field(heading, sheet, [None] * count, [-1] * count, [-1] * count)
        field = records.get(attribute, blank)
        values += field.values
        rows += [-1 if row < 0 else row + offset for row in field.rows]
        columns += field.columns
        headings += field.headings or [field.heading] * count
        offset += len(sheet.rows)
    return Field(heading, stack, values, rows, columns, headings)


def place(sheet: Sheet, row: int, column: int) -> Place:
    if row < 0 or column < 0:
        return sheet.name, None
    for part in sheet.parts if isinstance(sheet, Stack) else ():
        if row < len(part.rows):
            return place(part, row, column)
        row -= len(part.rows)
    return sheet.name, sheet.address(row, column)


def cell_at(sheet: Sheet, row: int, column: int) -> Value:
    values = sheet.rows[row] if row < len(sheet.rows) else ()
    return values[column] if column < len(values) else None
