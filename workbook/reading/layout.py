"""Where the parts of one table stand, and what each means. Lists and grids share this form."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

from workbook.cells import Value
from workbook.reading.text.headings import Heading
from workbook.schema import Table

if TYPE_CHECKING:
    from workbook.reading.guess.header import Header
    from workbook.reading.guess.marked import Marked

Cell = tuple[int, int]

PRICE, EXTENSION = "unit_price", "extension"
NAMING = ("material", "description", "line")
NEEDS = ("quantity", "annual_demand")
OF_THE_ITEM = (*NAMING, "section", "estimate", "budget")


class Source(NamedTuple):
    """A column of the sheet, and what it means."""

    at: int
    heading: Heading


@dataclass(eq=False)
class Offer:
    """The columns that give each row of a grid one record, such as a vendor's price and total.

    `name` stands in `cell`, and is None where a column names the vendor row by row. `step` is the
    price break at which the price applies.
    """

    name: Value
    cell: Cell
    columns: dict[str, Source]
    step: Value = None
    span: range = range(0)  # the columns under the name
    nameless: bool = False  # no name was found, so `name` says where the prices stand

    @property
    def money(self) -> list[Source]:
        return [self.columns[name] for name in (PRICE, EXTENSION) if name in self.columns]

    @property
    def told(self) -> bool:
        return any(source.heading.told for source in self.money)


@dataclass
class Layout:
    """A list has one record for each of its `rows`, and a grid one for each row and offer.

    `shared` are the columns that hold for a whole row, and `spares` further ones with the same
    meanings. `name_parts` go on with the material's name, and `units` give those of a figure.
    The offers' names are values of the column `across`. A `bare` grid has nothing but those names
    over its figures.
    """

    header: "Header"
    table: Table
    shared: dict[str, Source] = field(default_factory=dict)
    offers: list[Offer] = field(default_factory=list)
    spares: list[Source] = field(default_factory=list)
    name_parts: list[Source] = field(default_factory=list)
    units: dict[str, Source] = field(default_factory=dict)
    across: str = "vendor"
    is_list: bool = False
    bare: bool = False
    estimate_name: str = ""
    rows: list[int] = field(default_factory=list)
    passed: list[int] = field(default_factory=list)  # rows with figures that are not read
    sections: dict[int, str] = field(default_factory=dict)  # the caption above each row
    continuing: set[int] = field(default_factory=set)  # rows that go on with the name above
    wrapped: set[int] = field(default_factory=set)  # rows whose name starts in the row above
    totals: set[int] = field(default_factory=set)  # those of them that are totals
    totalled: list[str] = field(default_factory=list)  # the bidders whose totals are ours
    terms: dict[int, str] = field(default_factory=dict)  # rows of a vendor's term, or captions
    strays: set[int] = field(default_factory=set)  # columns that were named, and are no bids
    confirmed: bool = False  # by the totals that the sheet prints
    lacking: tuple[str, ...] = ()  # the required columns that were not found

    @property
    def sheet(self) -> "Marked":
        return self.header.sheet

    @property
    def row(self) -> int:
        return self.header.row

    @property
    def top(self) -> int:
        """The first row of the headings and the names above them."""
        return min([self.header.first_row, *(row for row, _ in self.header.taken)])

    def position(self, row: int, column: int) -> Cell:
        return self.sheet.position(row, column)

    def copy(self, rows: list[int]) -> "Layout":
        """The same columns over other rows."""
        offers = [replace(offer, columns=dict(offer.columns)) for offer in self.offers]
        kept = self.header, self.table, dict(self.shared), offers, list(self.spares)
        return Layout(*kept, list(self.name_parts), across=self.across, bare=self.bare, rows=rows)

    def keep(self, rows: Sequence[int]) -> None:
        """Pass over the other rows of a list, which have turned out to be totals or remarks."""
        if len(rows) < len(self.rows):
            figures = [s.at for s in self.shared.values() if s.heading.column.money]
            cells = {row: self.sheet.rows[row] for row in sorted(set(self.rows) - set(rows))}
            self.passed = [
                row
                for row, own in cells.items()
                if any(own[at : at + 1] not in ([], [None], (), (None,)) for at in figures)
            ]
            self.rows = list(rows)

    def sources(self) -> list[tuple[Offer | None, Source]]:
        """Every column that is read, with its offer if it has one."""
        common = (*self.shared.values(), *self.name_parts, *self.units.values())
        owned = [(offer, source) for offer in self.offers for source in offer.columns.values()]
        return [*((None, source) for source in common), *owned]

    def has(self, *attributes: str) -> bool:
        return any(source.heading.column.attribute in attributes for _, source in self.sources())

    def release(self, at: int) -> None:
        """Take its meaning from a column."""
        for columns in (self.shared, self.units, *(offer.columns for offer in self.offers)):
            for attribute in [name for name, source in columns.items() if source.at == at]:
                del columns[attribute]
        self.spares = [source for source in self.spares if source.at != at]
        self.offers = [offer for offer in self.offers if offer.columns]
