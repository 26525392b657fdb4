"""Where a record's cells are, or can go, by the layouts that the workbook was read with."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import count, pairwise, product
from typing import Any

from workbook.bids.book import Book
from workbook.bids.changes import as_cell
from workbook.bids.editing.edits import CannotHold, Draft
from workbook.cells import Value, area
from workbook.reading.fields import Field, cell_at
from workbook.reading.inputs import Place
from workbook.reading.layout import Layout, Offer
from workbook.reading.roles import RETURNED
from workbook.reading.text.headings import Heading
from workbook.reading.values import means_nothing
from workbook.schema import MATERIALS, QUOTES, VENDORS, Table

Cell = tuple[str, int, int]  # a sheet, and a row and a column that count from 1

_PRICE = QUOTES.column("unit_price")
_OF_THE_LINE = ("material", "line", "section", "description")  # the same on each of a line's rows


def cell_of(place: Place) -> Cell | None:
    sheet, cell = place
    return (sheet, *area(cell)[:2]) if sheet and cell and cell[0].isalpha() else None


@dataclass
class Record:
    """The cells of one record. In a list, `sheet` can add a column for what has none."""

    draft: Draft
    cells: dict[str, tuple[Cell, Heading]]
    sheet: "ListSheet | None" = None
    row: int = 0

    def cell(self, attribute: str) -> Cell | None:
        return self.cells[attribute][0] if attribute in self.cells else None

    def get(self, attribute: str) -> Value:
        return self.draft.get(*cell) if (cell := self.cell(attribute)) else None

    def put(self, attribute: str, meaning: Any) -> None:
        """Raises `CannotHold`. The heading may ask for weeks, where the meaning is days."""
        if meaning is not None and attribute not in self.cells:
            if self.sheet is None:
                raise CannotHold(f"the grid has no {QUOTES.column(attribute).heading}")
            self.sheet.add_column(attribute)
            self.cells |= self.sheet.record(self.row).cells
        if attribute in self.cells:
            cell, heading = self.cells[attribute]
            scaled = (
                meaning / heading.factor
                if heading.factor != 1 and isinstance(meaning, float)
                else meaning
            )
            self.draft.put(*cell, as_cell(scaled, heading.column))


def cells_in(records: dict[str, Field], index: int) -> dict[str, tuple[Cell, Heading]]:
    """The cells that one record was read from."""
    found = ((name, cell_of(f.place(index)), f.heading_at(index)) for name, f in records.items())
    return {name: (cell, heading) for name, cell, heading in found if cell}


class ListSheet:
    """A list, which grows at its ends. A missing or empty sheet gets the required headings."""

    def __init__(self, draft: Draft, book: Book, table: Table, name: str = "") -> None:
        name = name or book.data.sheet_names.get(table.attribute) or table.name
        sheet = draft.find(name)
        self.name, self._draft, self._table = sheet.name if sheet else name, draft, table
        self.top, self.columns = 1, dict[str, tuple[int, Heading]]()
        if layout := book.list_on(self.name):
            self.top = layout.position(layout.row, 0)[0]
            for attribute, (at, heading) in layout.shared.items():
                self.columns[attribute] = layout.position(0, at)[1], heading
        added = draft.added.get(self.name, {})
        self.columns |= {name: (at, Heading(table.column(name))) for name, at in added.items()}
        if not self.columns and draft.last_row(self.name):
            raise CannotHold(f"{self.name} is not a list of {table.name.lower()}")
        for column in () if self.columns else (c for c in table.columns if c.required):
            self.add_column(column.attribute)
        self.bottom = draft.last_row(self.name)

    @property
    def rows(self) -> range:
        return range(self.top + 1, self.bottom + 1)

    def record(self, row: int) -> Record:
        cells = {name: ((self.name, row, at), h) for name, (at, h) in self.columns.items()}
        return Record(self._draft, cells, self, row)

    def new(self) -> Record:
        """Clear of merged cells: Excel removes a table that grows over them."""
        merged = [each for each in self._draft.merged(self.name) if each.bottom > self.bottom]
        free = (
            n for n in count(self.bottom + 1) if not any(a.top <= n <= a.bottom for a in merged)
        )
        self.bottom = next(free)
        return self.record(self.bottom)

    def add_column(self, attribute: str) -> None:
        at, column = self._draft.last_column(self.name, self.top) + 1, self._table.column(attribute)
        self._draft.put(self.name, self.top, at, column.heading, heading=True)
        self._draft.added[self.name] = self._draft.added.get(self.name, {}) | {attribute: at}
        self.columns[attribute] = at, Heading(column)


class Places:
    """The records of one vendor's quotes: those that it has, and room for more."""

    def __init__(self, draft: Draft, book: Book, vendor: str) -> None:
        self._draft, self._book, self._vendor = draft, book, vendor
        self._lists: dict[str, ListSheet] = {}
        self._taken = set(book.rows[vendor])
        self._layouts = [
            layout
            for layout in book.log.layouts
            if layout.table.name == QUOTES.name and layout.sheet.name != RETURNED
        ]

    def existing(self, index: int) -> Record:
        """With the cells that it has on other sheets, such as a grid of Min orders."""
        cells = cells_in(self._book.data.records["quotes"], index)
        if "unit_price" not in cells:
            raise CannotHold("a price has no cell")
        price = name, row, _ = cells["unit_price"][0]
        cells = {
            key: each for key, each in cells.items() if each[0] != price or key == "unit_price"
        }
        if not self._book.list_on(name):
            return Record(self._draft, cells)
        record = self._list(name).record(row)
        record.cells |= {key: each for key, each in cells.items() if each[0][0] != name}
        return record

    def new(self, material: str, is_apart: bool) -> Record:
        """In the vendor's columns of a grid, or in a list. Returned bids is `is_apart`."""
        if is_apart:
            return self._in_list(RETURNED, material)
        if material in self._in_grids:
            if material in self._taken:
                raise CannotHold("the grid has no room for price breaks")
            self._taken.add(material)
            return self._in_grids[material]
        find = self._book.data.names[VENDORS.name].find
        lists = [
            layout.sheet.name
            for layout in self._layouts
            if layout.is_list and find(layout.sheet.vendor or self._vendor) == find(self._vendor)
        ]
        if self._layouts and not lists:
            raise CannotHold(f"the grid has no cell for {material} from {self._vendor}")
        own = self._book.data.cell("materials", "names", self._book.materials.index(material))[0]
        return self._in_list(own if own in lists else next(iter(lists), ""), material)

    def _list(self, name: str) -> ListSheet:
        if name not in self._lists:
            self._lists[name] = ListSheet(self._draft, self._book, QUOTES, name)
        return self._lists[name]

    def _in_list(self, name: str, material: str) -> Record:
        """A row that says "no bid" for the pair, or else one at the end."""
        sheet, data = self._list(name), self._book.data
        if free := self._no_bids[sheet.name, material]:
            return sheet.record(free.pop(0))
        record = sheet.new()
        record.put("material", material)
        record.put("vendor", self._vendor if "vendor" in sheet.columns else None)
        # In a table that lists the materials itself, each row gives its line and its need.
        at = data.names[MATERIALS.name].find(material) or 0
        cells = [
            c for c, _ in cells_in(data.records["materials"], at).values() if c[0] == sheet.name
        ]
        sources = {column: row for _, row, column in cells}
        for attribute in _OF_THE_LINE if cells else ():
            if attribute in sheet.columns:
                sources.setdefault(sheet.columns[attribute][0], cells[0][1])
        for column, row in sources.items():
            if (value := self._draft.get(sheet.name, row, column)) is not None:
                self._draft.put(sheet.name, record.row, column, value)
        return record

    @cached_property
    def _no_bids(self) -> dict[tuple[str, str], list[int]]:
        """By sheet and material, the vendor's rows of a list that hold no quote."""
        book, free = self._book, defaultdict(list)
        vendors, materials = book.data.names[VENDORS.name], book.data.names[MATERIALS.name]
        quoted = (index for rows in book.rows[self._vendor].values() for index in rows)
        in_use = {cell_of(book.data.cell("quotes", "unit_price", index)) for index in quoted}
        own = vendors.find(self._vendor)
        for layout in book.log.layouts:
            sources = [layout.shared.get(name) for name in ("unit_price", "vendor", "material")]
            if not (layout.is_list and all(sources)):
                continue
            columns = [source.at for source in sources if source]
            for row in layout.rows:
                price, vendor, name = (cell_at(layout.sheet, row, at) for at in columns)
                if isinstance(price, float) or vendors.find(vendor) != own:
                    continue
                cell = layout.sheet.name, *layout.position(row, columns[0])
                material = materials.find(name)
                if material is not None and cell not in in_use and means_nothing(price, _PRICE):
                    free[cell[0], materials.names[material]].append(cell[1])
        return free

    def totals(self) -> Iterator[tuple[Cell, list[str]]]:
        """The vendor's cells in rows of totals, with the materials that each may be the sum of."""
        for layout, offer, lines in self._grids:
            for start, end in pairwise([-1, *sorted(layout.passed)]):
                for first, source in product({start, -1}, offer.money):
                    cell = layout.sheet.name, *layout.position(end, source.at)
                    yield cell, [name for row, name in lines.items() if first < row < end]

    @cached_property
    def _grids(self) -> list[tuple[Layout, Offer, dict[int, str]]]:
        """Each grid that has columns for the vendor, with those and the materials by row."""
        find = self._book.data.names[VENDORS.name].find
        return [
            (layout, offer, self._lines(layout))
            for layout in self._layouts
            for offer in [each for each in layout.offers if find(each.name) == find(self._vendor)][
                :1
            ]
        ]

    @cached_property
    def _in_grids(self) -> dict[str, Record]:
        """By material, the cells where its line meets the vendor's columns."""
        return {
            material: Record(
                self._draft,
                {
                    name: ((layout.sheet.name, *layout.position(row, at)), heading)
                    for name, (at, heading) in offer.columns.items()
                },
            )
            for layout, offer, lines in self._grids
            for row, material in lines.items()
        }

    def _lines(self, layout: Layout) -> dict[int, str]:
        """The material of each row. Lines that share a name are known by their cells."""
        data, at = self._book.data, layout.shared["material"].at
        names, field = data.names[MATERIALS.name], data.records["materials"]["names"]
        by_cell = {cell_of(field.place(row)): row for row in range(len(names.names))}
        found = {}
        for row in layout.rows:
            cell, name = (
                (layout.sheet.name, *layout.position(row, at)),
                cell_at(layout.sheet, row, at),
            )
            if (material := by_cell.get(cell, names.find(name))) is not None:
                found[row] = names.names[material]
        return found
