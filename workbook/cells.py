"""The cells of a sheet, in the one form that both a file and a live workbook give."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self, TypeAlias

from workbook.issues import Issue

LAST_ROW, LAST_COLUMN = 1_048_576, 16_384


@dataclass(frozen=True)
class ErrorValue:
    """A cell that shows an error, such as `#DIV/0!`."""

    text: str


@dataclass(frozen=True)
class Uncalculated:
    """A formula whose result was never saved."""

    formula: str = ""


@dataclass(frozen=True)
class Date:
    """A cell that shows a date or a time, with `text` such as `2024-03-01`."""

    text: str


class Percent(float):
    """A number shown as a percentage: 20% is `Percent(0.2)`."""

    __slots__ = ()


class Money(float):
    """A number shown with a currency sign."""

    __slots__ = ("currency",)
    currency: str

    def __new__(cls, amount: float, currency: str = "") -> Self:
        money = super().__new__(cls, amount)
        money.currency = currency
        return money


Value: TypeAlias = str | float | int | bool | ErrorValue | Uncalculated | Date | None
# From the names of all a file's sheets, those whose cells are to be read.
Choice: TypeAlias = Callable[[Sequence[str]], Collection[str]]


class Area(NamedTuple):
    """A rectangle of cells, counted from 1, both ends included."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class Sheet:
    """A sheet's values by row, of which `rows[0][0]` is at `first_row`, `first_column`.

    Rows may differ in length, and a blank is None. `formats_known` promises that every number
    shown as a percentage is a `Percent`; without it, what depends on that is refused.
    A text file has `issues` of its own, and a `form` such as "text in UTF-8, separated by tabs".
    """

    name: str
    rows: Sequence[Sequence[Value]] = ()
    first_row: int = 1
    first_column: int = 1
    merged: Sequence[Area] = ()
    formats_known: bool = False
    issues: Sequence[Issue] = ()
    form: str = ""
    hidden: bool = False

    def address(self, row: int, column: int) -> str:
        """The address of `rows[row][column]`."""
        return address(self.first_row + row, self.first_column + column)


def column_letters(column: int) -> str:
    """The name of a column that is counted from 1.

    >>> column_letters(28)
    'AB'
    """
    letters = ""
    while column:
        column, rest = divmod(column - 1, 26)
        letters = chr(ord("A") + rest) + letters
    return letters


def column_number(letters: str) -> int:
    """The inverse of `column_letters`."""
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


def address(row: int, column: int) -> str:
    """`C7` for row 7 and column 3."""
    return f"{column_letters(column)}{row}"


def area(reference: str) -> Area:
    """The rectangle that `A2:B5` or `C7` names."""
    corners = re.findall(r"([A-Za-z]{1,3})\$?(\d{1,7})", reference)
    if not corners:
        raise ValueError(f"{reference!r} is not a range of cells")
    (left, top), (right, bottom) = corners[0], corners[-1]
    return Area(int(top), column_number(left), int(bottom), column_number(right))
