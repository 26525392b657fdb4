"""Tells a grid's lines from its totals, captions and remarks."""

import math
import re
from collections.abc import Iterable

from workbook.cells import Percent, Value
from workbook.reading.fields import cell_at, place
from workbook.reading.guess.labels import is_charge, row_term
from workbook.reading.guess.matrices import report_repeats, report_unknown
from workbook.reading.guess.unread import is_wanted, not_used, report_row, report_total
from workbook.reading.inputs import Place
from workbook.reading.layout import (
    EXTENSION,
    NAMING,
    NEEDS,
    PRICE,
    Layout,
)
from workbook.reading.log import Log
from workbook.reading.looks import figure_of, is_figure, means_nothing, unusable
from workbook.reading.names import Names
from workbook.reading.text.spelling import quoted, text_of
from workbook.reading.text.totals import mentions_total, says_total
from workbook.reading.text.units import is_lump_sum
from workbook.schema import QUOTES

_OPTIONAL = re.compile(r"\b(alt|alternat\w+|options?|optional|additive|deduct\w*)\b", re.IGNORECASE)
_MOST_SUMMED = 2_000  # rows that a figure is compared with, to tell whether it is their total


def sort_rows(grid: Layout, materials: Names, section: str, log: Log) -> str:
    """Keep the rows that are lines. Takes the caption in force, and returns the last one."""
    rows, own = grid.rows if grid.offers else [], grid.shared.get("section")
    grid.rows = []
    sorter, seen = _Sorter(grid, materials, section, log), set[str]()
    for row in rows:
        if not sorter.is_line(row):
            grid.passed += [row] * sorter.has_figures(row)
            continue
        grid.rows.append(row)
        caption = text_of(cell_at(grid.sheet, row, own.at)) if own else ""
        caption = grid.sections[row] = caption or sorter.section
        if caption not in seen and not materials.names and _OPTIONAL.search(caption):
            log.warn(
                sorter.place(row),
                f"The lines under {quoted(caption)} are bought with the rest. To leave them out, "
                "read their rows as Ignore in the Mapping.",
                f"{caption[:40]} is included",
            )
        seen.add(caption)
    if materials.names and not sorter.steps and not sorter.needs:
        cells = [(row, grid.shared["material"].at) for row in grid.rows]
        named = [cell for cell in cells if materials.find(cell_at(grid.sheet, *cell)) is not None]
        report_repeats(grid.sheet, named, materials, log)
    return sorter.section


class _Sorter:
    """Its lists are the columns of each kind, for all offers together."""

    def __init__(self, grid: Layout, materials: Names, section: str, log: Log) -> None:
        self._grid, self._sheet, self._materials = grid, grid.sheet, materials
        self.section, self._log = section, log
        tables = [grid.shared, *(offer.columns for offer in grid.offers)]

        def columns(*attributes: str) -> list[int]:
            return list(
                dict.fromkeys(t[name].at for name in attributes for t in tables if name in t)
            )

        self.prices, self.totals, self.units = columns(PRICE), columns(EXTENSION), columns("unit")
        self.needs, self.steps = columns(*NEEDS), columns("min_order", "price_break", "vendor")
        self.labels = [*columns(*NAMING), *(source.at for source in grid.spares)]

    def place(self, row: int) -> Place:
        return place(self._sheet, row, self.labels[0])

    def _filled(self, row: int, columns: list[int]) -> list[Value]:
        cells = self._sheet.rows[row]
        return [cells[at] for at in columns if at < len(cells) and cells[at] is not None]

    def has_figures(self, row: int) -> bool:
        return any(map(is_figure, self._filled(row, self.prices + self.totals)))

    def is_line(self, row: int) -> bool:
        """Whether to read a row. Of any other, the log says what it was taken for."""
        labels, money = self._filled(row, self.labels), self._filled(row, self.prices + self.totals)
        if self._materials.names and any(self._materials.find(cell) is not None for cell in labels):
            return True
        if row in self._sheet.lines or (money and labels and is_wanted(labels[0], self._log)):
            return True
        priced = any(is_figure(cell) or unusable(cell) for cell in money)
        needs = self._filled(row, self.needs)
        counted = any(unusable(cell) or any(map(str.isdigit, text_of(cell))) for cell in needs)
        if self._is_total(row, labels, counted):
            return self._pass_total(row)
        if not labels:
            return self._is_unnamed_line(row) if priced or counted else self._pass_caption(row)
        if (
            money
            and (self._materials.names or not counted)
            and row_term(labels[0], bool(self.needs), self._sheet.languages)
        ):
            return True
        declined = money and all(means_nothing(cell, QUOTES.column(PRICE)) for cell in money)
        if not (priced or counted or (declined and not self.needs and not is_charge(labels[0]))):
            return self._pass_caption(row)
        if self._materials.names:
            return self._pass_stranger(row, labels[0], priced)
        figures = (figure for cell in money if (figure := figure_of(cell)))
        if next(figures, 0) < 0 and max(figures, default=0.0) < 0:
            return self._pass_over(row, labels[-1], "it is a credit")
        if counted or any(map(is_lump_sum, needs + self._filled(row, self.units))):
            return True
        if is_charge(labels[-1]) or isinstance(money[0], Percent):
            return self._pass_over(row, labels[-1])
        # With a number and a description, a total without a price is that of a lump sum.
        has_price = self._filled(row, self.prices) or not self.prices or len(labels) > 1
        return bool(has_price) or self._pass_sum(row, labels[0])

    def _is_total(self, row: int, labels: list[Value], counted: bool) -> bool:
        if len(labels) == 1 and says_total(labels[0]):
            return True
        if not any(mentions_total(cell) for cell in self._sheet.rows[row] if type(cell) is str):
            return False
        if self.prices and not self._filled(row, self.prices):
            return not (counted and self._filled(row, self.units))
        if self.needs:
            return not counted and not any(map(is_lump_sum, self._filled(row, self.units)))
        # With no quantities to go by, a Total station is told from a total by its figures.
        return not labels or self._adds_up(row, reversed(self._grid.rows))

    def _adds_up(self, row: int, lines: Iterable[int]) -> bool:
        """Whether a row's first figure is the sum of the nearest of the `lines`."""
        figures = (
            (at, figure_of(cell_at(self._sheet, row, at))) for at in self.prices + self.totals
        )
        at, figure = next(((at, figure) for at, figure in figures if figure), (0, 0.0))
        total = 0.0
        for count, line in zip(range(1, _MOST_SUMMED), lines if figure else (), strict=False):
            total += figure_of(cell_at(self._sheet, line, at)) or 0
            # A price that merely equals the one above it is no sum.
            if math.isclose(total, figure, rel_tol=1e-6, abs_tol=0.005):
                return count > 1 or at in self.totals or len(self._grid.rows) == 1
            if total > figure:
                break
        return False

    def _is_unnamed_line(self, row: int) -> bool:
        if self.prices and not self._filled(row, self.prices):
            return self._pass_sum(row, None)
        if self._grid.rows and self._filled(row, self.steps):
            self._grid.continuing.add(row)
            return True
        if self._adds_up(row, reversed(self._grid.rows)):
            return self._pass_total(row)
        self._log.error(
            self.place(row), "This row has figures but no name. Type the name, or Total."
        )
        return False

    # Each of these says why a row is not read, and returns False.

    def _pass_total(self, row: int) -> bool:
        report_total(self.place(row), self._log)
        self._grid.totals.add(row)
        lines = self._grid.rows
        several = any(
            figure_of(cell) != 1 for line in lines[-50:] for cell in self._filled(line, self.needs)
        )
        if self._grid.bare and not self.totals and several and self._adds_up(row, reversed(lines)):
            self._log.warn(
                self.place(row),
                "This total adds up the figures without their quantities, but they are read as "
                'unit prices. If each is for a whole line, put the word "total" after each '
                "vendor's name.",
                "the figures were taken as unit prices",
            )
        return False

    def _pass_sum(self, row: int, label: Value) -> bool:
        """A figure under Total alone is the sum of the lines above, or of the section below."""
        cells = self._sheet.rows[row]
        label = label or next((c for c in cells if isinstance(c, str) and not is_figure(c)), None)
        if self._adds_up(row, reversed(self._grid.rows)):
            return self._pass_total(row)
        if self._adds_up(row, range(row + 1, len(self._sheet.rows))):
            self.section = text_of(label)
            return self._pass_total(row)
        if not any(map(figure_of, self._filled(row, self.totals + self.needs))):
            return self._pass_total(row)
        return self._pass_over(row, label or self._filled(row, self.totals + self.needs)[0])

    def _pass_over(
        self, row: int, label: Value, reason: str = "it is no item with a quantity"
    ) -> bool:
        message = f"The row {quoted(label)} is not read, as {reason}."
        caveat = not_used(label, self._sheet.name)
        self._log.warn_alike(
            "rows with figures that are not read", self.place(row), message, caveat
        )
        return False

    def _pass_stranger(self, row: int, label: Value, priced: bool) -> bool:
        if not priced:
            report_row(self._sheet, row, self._log)
        elif is_charge(label):
            self._pass_over(row, label, "it is no material")
        else:
            report_unknown(label, self._materials, self.place(row), self._log)
        return False

    def _pass_caption(self, row: int) -> bool:
        if len(self._filled(row, self.labels)) > 1 and row + 1 < len(self._sheet.rows):
            goes_on = len(self._filled(row + 1, self.labels)) == 1 and self._filled(
                row + 1, self.needs
            )
            if goes_on:
                self._grid.wrapped.add(row + 1)
                return False
        taken = self._grid.header.taken
        cells = [
            c
            for at, c in enumerate(self._sheet.rows[row])
            if c is not None and (row, at) not in taken
        ]
        if cells:
            report_row(self._sheet, row, self._log)
        if (
            0 < len(cells) <= 2
            and isinstance(cells[-1], str)
            and not self._filled(row, self.prices)
        ):
            self.section = " ".join(map(text_of, cells))
        return False
