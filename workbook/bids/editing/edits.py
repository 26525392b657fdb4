"""Changes to single cells, and a draft of the workbook that shows what they would give."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from workbook.cells import LAST_COLUMN, LAST_ROW, Area, Sheet, Value, address
from workbook.converting.cells import number_format

# Whether the cell of a sheet, at a row and a column counted from 1, may not be written.
IsFixed = Callable[[str, int, int], bool]


class CannotHold(Exception):
    """The layout has no place for something. The message says for what."""


@dataclass(frozen=True)
class Edit:
    """Rows and columns count from 1. A sheet that does not exist is to be added.

    A `str` is text, whatever it looks like. `was` is what the cell held before. Where
    `is_result`, the cell keeps its formula, and `value` is what that will give.
    """

    sheet: str
    row: int
    column: int
    value: Value
    heading: bool = False
    was: Value = None
    is_result: bool = False

    @property
    def cell(self) -> str:
        return address(self.row, self.column)

    @property
    def number_format(self) -> str:
        return number_format(self.value)


class Draft:
    """Sheets with edits in them. The sheets that it was made from are never changed.

    `added` has the columns that lists were given, by sheet and attribute.
    """

    def __init__(self, sheets: Iterable[Sheet], is_fixed: IsFixed) -> None:
        self._sheets = {sheet.name: sheet for sheet in sheets}
        self.is_fixed = is_fixed
        self.added: dict[str, dict[str, int]] = {}
        self._owned: dict[str, list[Sequence[Value]]] = {}
        self._edits: dict[tuple[str, int, int], Edit] = {}

    def copy(self) -> "Draft":
        other = Draft(self.sheets, self.is_fixed)
        other._edits, other.added, self._owned = dict(self._edits), dict(self.added), {}
        return other

    @property
    def sheets(self) -> list[Sheet]:
        return list(self._sheets.values())

    @property
    def edits(self) -> list[Edit]:
        return list(self._edits.values())

    def find(self, name: str) -> Sheet | None:
        """As in Excel, the case of a name does not count."""
        return next((s for s in self.sheets if s.name.casefold() == name.casefold()), None)

    def get(self, name: str, row: int, column: int) -> Value:
        sheet = self._sheets.get(name) or Sheet(name)
        row, column = row - sheet.first_row, column - sheet.first_column
        values = sheet.rows[row] if 0 <= row < len(sheet.rows) else ()
        return values[column] if 0 <= column < len(values) else None

    def merged(self, name: str) -> Sequence[Area]:
        return self._sheets[name].merged if name in self._sheets else ()

    def put(self, name: str, row: int, column: int, value: Value, heading: bool = False) -> None:
        was = self.get(name, row, column)
        if was == value and type(was) is type(value):
            return
        if row > LAST_ROW or column > LAST_COLUMN:
            raise CannotHold(f"{name} is full")
        if self.is_fixed(name, row, column):
            raise CannotHold(f"{name}!{address(row, column)} belongs to a formula")
        for top, left, bottom, right in self.merged(name):
            if top <= row <= bottom and left <= column <= right and (row, column) != (top, left):
                raise CannotHold(f"{name}!{address(row, column)} is part of a merged cell")
        earlier = self._edits.get((name, row, column))
        self._apply(Edit(name, row, column, value, heading, earlier.was if earlier else was))

    def foresee(self, name: str, row: int, column: int, value: float) -> None:
        """Give a formula the result that it will have once it is calculated."""
        self._apply(Edit(name, row, column, value, is_result=True))

    def _apply(self, edit: Edit) -> None:
        name, row, column, value = edit.sheet, edit.row, edit.column, edit.value
        self._edits[name, row, column] = edit
        rows = self._rows(name)
        rows += [()] * (row - len(rows))
        values = [*rows[row - 1], *[None] * (column - len(rows[row - 1]))]
        values[column - 1] = value
        rows[row - 1] = values

    def last_row(self, name: str) -> int:
        """The last row that holds anything; 0 if none does."""
        sheet = self._sheets.get(name) or Sheet(name)
        rows = range(len(sheet.rows) - 1, -1, -1)
        filled = (at for at in rows if any(value is not None for value in sheet.rows[at]))
        return next((at + sheet.first_row for at in filled), 0)

    def last_column(self, name: str, top: int) -> int:
        """The last column that holds anything, or is merged from row `top` down."""
        sheet = self._sheets.get(name) or Sheet(name)
        last = 0
        for values in sheet.rows:
            filled = (at for at in range(len(values), last, -1) if values[at - 1] is not None)
            last = next(filled, last)
        merged = (each.right for each in sheet.merged if each.bottom >= top)
        return max([last and last + sheet.first_column - 1, *merged])

    def _rows(self, name: str) -> list[Sequence[Value]]:
        """The sheet's rows from A1 on, in a list that only this draft has."""
        if name not in self._owned:
            sheet = self._sheets.get(name) or Sheet(name, formats_known=True)
            margin = [None] * (sheet.first_column - 1)
            rows: list[Sequence[Value]] = [()] * (sheet.first_row - 1)
            rows += ([*margin, *values] for values in sheet.rows) if margin else sheet.rows
            self._owned[name] = rows
            self._sheets[name] = replace(sheet, rows=rows, first_row=1, first_column=1)
        return self._owned[name]
