"""A table from whole columns of figures, and the number formats that suit them."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from solver.arrays import Floats, Ints
from workbook.report.blocks import COUNT, QUANTITY, Cell, Column, Table
from workbook.report.figures import Figures
from workbook.report.layout import TEXT

RATE = "0.0#%"
_DIGITS = 3  # Significant ones, which tell rival prices apart.
_TYPED_DIGITS = 6  # A figure that somebody typed is shown as it was.
_MOST_DECIMALS = 8


class Columns:
    """Collects the columns that a problem calls for, from left to right."""

    def __init__(self) -> None:
        self.columns: list[Column] = []
        self._cells: list[Sequence[Cell]] = []
        self._total: list[Cell] = []

    def add(
        self,
        heading: str,
        values: Sequence[Cell] | np.ndarray,
        number_format: str = TEXT,
        *,
        shown: object = True,
        summed: bool = False,
    ) -> None:
        if shown:
            self.columns.append(Column(heading, number_format))
            self._cells.append(values.tolist() if isinstance(values, np.ndarray) else values)
            self._total.append(float(np.sum(values)) if summed else None)  # type: ignore[arg-type]

    def quantity(
        self, heading: str, values: Floats, usual: str = COUNT, *, shown: object = True
    ) -> None:
        self.add(heading, values, quantity_format(values, usual), shown=shown)

    def price(
        self, heading: str, values: Floats, *, shown: object = True, typed: bool = False
    ) -> None:
        decimals = price_decimals(values, _TYPED_DIGITS if typed else _DIGITS)
        self.add(heading, values, with_decimals(int(decimals.max(initial=2))), shown=shown)

    def names(self, heading: str, names: Sequence[str], rows: Ints, shown: object = True) -> None:
        if shown:
            self.add(heading, [names[row] for row in rows.tolist()])

    def texts(self, heading: str, values: Sequence[str | None]) -> None:
        """Left out where all are blank."""
        self.add(heading, values, shown=any(values))

    def parts(self, figures: Figures) -> None:
        """By award, the alternate that is bought in a material's place."""
        awards, names = figures.awards, [*figures.problem.materials.names, ""]
        other = np.where(awards.part == awards.material, -1, awards.part)
        self.texts("Alternate bought", [names[row] for row in other.tolist()])

    def materials(self, figures: Figures, rows: Ints) -> None:
        """A material's name or number, with its description."""
        described = figures.labels.descriptions
        self.names("Material", figures.problem.materials.names, rows)
        self.names("Description", described, rows, any(described))

    def units(self, figures: Figures, rows: Ints) -> None:
        self.names("Unit", figures.labels.units, rows, any(figures.labels.units))

    @property
    def rows(self) -> list[Sequence[Cell]]:
        return list(zip(*self._cells, strict=True))

    def table(self, frozen_columns: int = 0, order: Ints | None = None) -> Table:
        rows = self.rows
        rows = rows if order is None else [rows[row] for row in order.tolist()]
        summed = any(total is not None for total in self._total)
        total = ["Total", *self._total[1:]] if summed else None
        return Table(self.columns, rows, total, frozen_columns=frozen_columns)


def quantity_format(values: Floats, usual: str = COUNT) -> str:
    """Enough decimals that the smallest quantity does not read as 0, nor 2.5 as 3."""
    finite = values[np.isfinite(values)]
    broken = finite[np.abs(finite - np.rint(finite)) > 1e-6]
    if not len(broken):
        return COUNT
    return with_decimals(3) if broken.min() < 1 else QUANTITY if broken.min() < 100 else usual


def price_decimals(prices: Floats, digits: int = _DIGITS) -> Ints:
    """For each price the decimals that show it whole, or to `digits`; cents at the least."""
    size = np.where(np.isfinite(prices) & (prices > 0), prices, 1.0)
    decimals = np.clip(digits - 1 - np.floor(np.log10(size)), 2, _MOST_DECIMALS).astype(int)
    for fewer in range(decimals.max(initial=2) - 1, 1, -1):
        whole = np.abs(size.round(fewer) - size) <= 1e-9 * size
        decimals[whole] = np.minimum(decimals[whole], fewer)
    return decimals


@cache
def with_decimals(count: int) -> str:
    return f"#,##0.{'0' * count}"


def unless(values: Floats, neutral: float = 0.0) -> Floats:
    """Blank where a value changes nothing, so that the others stand out."""
    return np.where(values == neutral, np.nan, values)
