"""A column of cells as found on a sheet, before its values are understood."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from workbook.cells import Sheet, Value
from workbook.reading.inputs import Place
from workbook.reading.text.headings import Heading
from workbook.schema import Column


@dataclass(frozen=True)
class Field:
    """`values[k]` stands at `sheet.rows[rows[k]][columns[k]]`; in a matrix both vary."""

    heading: Heading
    sheet: Sheet
    values: list[Value]
    rows: Sequence[int]
    columns: Sequence[int]

    @classmethod
    def at(
        cls, heading: Heading, sheet: Sheet, rows: Sequence[int], columns: Sequence[int]
    ) -> "Field":
        grid = sheet.rows
        values = [
            grid[row][column] if column < len(grid[row]) else None
            for row, column in zip(rows, columns, strict=True)
        ]
        return cls(heading, sheet, values, rows, columns)

    @property
    def column(self) -> Column:
        return self.heading.column

    def place(self, index: int) -> Place:
        return place(self.sheet, self.rows[index], self.columns[index])

    def cell(self, index: int) -> str:
        return self.sheet.address(self.rows[index], self.columns[index])

    def select(self, indices: Sequence[int]) -> "Field":
        return replace(
            self,
            values=[self.values[index] for index in indices],
            rows=[self.rows[index] for index in indices],
            columns=[self.columns[index] for index in indices],
        )


# The fields of one table by attribute, all equally long.
Records = dict[str, Field]


def select(records: Records, indices: Sequence[int]) -> Records:
    return {attribute: field.select(indices) for attribute, field in records.items()}


def place(sheet: Sheet, row: int, column: int) -> Place:
    return sheet.name, sheet.address(row, column)


def cell_at(sheet: Sheet, row: int, column: int) -> Value:
    values = sheet.rows[row] if row < len(sheet.rows) else ()
    return values[column] if column < len(values) else None
