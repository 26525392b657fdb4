"""The buyer's workbook as needs and bids, whatever its layout."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from workbook.bids import form
from workbook.bids.form import Bid, Need, Terms
from workbook.bids.packages import packages_of
from workbook.cells import Sheet, Value
from workbook.issues import InputError, Issue, Level
from workbook.mapping import Mapping
from workbook.reading import read_data
from workbook.reading.building import typed_problem
from workbook.reading.data import Data
from workbook.reading.layout import Layout
from workbook.reading.log import Log
from workbook.reading.sharing import shared_texts
from workbook.reading.text.dates import possible_dates
from workbook.reading.text.spelling import text_of
from workbook.reading.values import means_nothing
from workbook.schema import MATERIALS, VENDORS, Column, Kind


def terms_of(data: Data, table: str, columns: Sequence[Column]) -> list[Terms]:
    """For each row of a table, the meanings of its cells under `columns`."""
    rows: list[Terms] = [{} for _ in range(data.count(table))]
    for column in columns:
        for terms, meaning in zip(rows, _meanings(data, table, column), strict=True):
            if meaning is not None:
                terms[column.attribute] = meaning
    return rows


def _meanings(data: Data, table: str, column: Column) -> Sequence[Any]:
    values = data.column(table, column.attribute)
    if column.attribute == "currency" and (codes := data.column("currencies", "names")):
        return [None if row is None else codes[row] for row in values]
    cells = data.records.get(table, {}).get(column.attribute)
    if cells is None or column.kind not in (Kind.DATE, Kind.TEXT, Kind.REFERENCE):
        return values
    worded = {value: _worded(value, column) for value in set(cells.values)}
    return [worded[value] for value in cells.values]


def _worded(value: Value, column: Column) -> Any:
    if means_nothing(value) and not (column.attribute == "currency" and text_of(value)[:1] > "/"):
        return None
    days = possible_dates(value) if column.kind is Kind.DATE else ()
    return min(days) if len(days) == 1 else text_of(value)


class Book:
    """A reading that may lack prices, as a workbook does before its first round of bids."""

    def __init__(self, sheets: Sequence[Sheet], picked: Sequence[str], mapping: Mapping | None):
        self.picked, self.mapping = picked, mapping
        self.data, self.log = read_data(sheets, picked, mapping)
        self.log.check_currencies()
        self.package_log = Log()  # Its faults stop nothing: a package's prices may be yet to come.
        self.vendors: list[str] = self.data.column("vendors", "names")
        self.materials: list[str] = self.data.column("materials", "names")

    def check(self) -> None:
        """Raise `InputError` if a fault could send out, or write over, a wrong figure."""
        if errors := self.errors:
            raise InputError(errors)
        for table, names in ((VENDORS, self.vendors), (MATERIALS, self.materials)):
            if not names:
                noun = table.columns[0].heading.lower()
                message = f"No {noun} is listed. Add a row for each {noun} to {table.name}."
                sheet = self.data.sheet_names.get(table.attribute, table.name)
                raise InputError([Issue(Level.ERROR, sheet, None, message)])

    @cached_property
    def errors(self) -> list[Issue]:
        """All but those about prices that are still to come."""
        prices = self.data.records.get("quotes", {}).get("unit_price")
        blanks = (at for at, value in enumerate(prices.values if prices else ()) if value is None)
        awaited = {prices.place(at) for at in blanks} if prices else set()
        found = (issue for issue in self.log.issues() if issue.level is Level.ERROR)
        return [
            issue
            for issue in found
            if (issue.sheet, issue.cell) not in awaited
            and not (awaited and issue.sheet is None)  # which counts those that are not listed
            and not (prices is None and issue.sheet == "Quotes" and issue.cell is None)
        ]

    def list_on(self, sheet: str) -> Layout | None:
        return next((x for x in self.log.layouts if x.sheet.name == sheet and x.is_list), None)

    def is_apart(self, vendor: str) -> bool:
        """Whether the vendor's quotes are those on Returned bids."""
        return self.vendors.index(vendor) in self.data.answered

    def is_excluded(self, vendor: str) -> bool:
        return self.data.column("vendors", "status")[self.vendors.index(vendor)] == "Excluded"

    @cached_property
    def quotes(self) -> list[Terms]:
        """By row of the quotes, with the buyer's own columns. A row may lack its price."""
        return terms_of(self.data, "quotes", form.QUOTE_COLUMNS + form.BUYERS_COLUMNS)

    @cached_property
    def rows(self) -> dict[str, dict[str, list[int]]]:
        """The rows of the quotes, by vendor and material."""
        found: dict[str, dict[str, list[int]]] = {v: defaultdict(list) for v in self.vendors}
        vendors, materials = self.vendors, self.materials
        pairs = zip(
            *(self.data.column("quotes", key) for key in ("vendor", "material")), strict=True
        )
        for row, (vendor, material) in enumerate(pairs):
            if vendor is not None and material is not None:
                found[vendors[vendor]][materials[material]].append(row)
        return {vendor: dict(rows) for vendor, rows in found.items()}

    @cached_property
    def bids(self) -> dict[str, Bid]:
        terms = terms_of(self.data, "vendors", form.VENDOR_COLUMNS)
        rebates = terms_of(self.data, "rebates", form.REBATE_COLUMNS)
        owners = self.data.column("rebates", "vendor")
        packages = packages_of(self.data, self.package_log)
        return {
            vendor: Bid(
                vendor,
                dict(self._priced(vendor)),
                terms[row],
                [tier for tier, owner in zip(rebates, owners, strict=True) if owner == row],
                packages.get(row, []),
            )
            for row, vendor in enumerate(self.vendors)
        }

    def _priced(self, vendor: str) -> Iterator[tuple[str, list[Terms]]]:
        for material, rows in self.rows[vendor].items():
            if priced := [self.quotes[row] for row in rows if "unit_price" in self.quotes[row]]:
                yield material, priced

    @cached_property
    def needs(self) -> dict[str, Need]:
        """By material: its own demand, and what the BOM draws, less the stock in One purchase."""
        data = self.data
        amounts, sold = (list(data.column(t, "annual_demand")) for t in ("materials", "products"))
        uses = (data.column("bom", name) for name in ("product", "material", "quantity"))
        for product, material, quantity in zip(*uses, strict=True):
            amounts[material] = (amounts[material] or 0) + (quantity or 0) * (sold[product] or 0)
        if any(any(data.column("materials", stock)) for stock in ("on_hand", "on_order")):
            amounts = typed_problem(data).net_demand.tolist()
        texts = (shared_texts(data, self.log, name) for name in ("description", "unit"))
        columns = (self.materials, amounts, *(each or [""] * len(amounts) for each in texts))
        return {row[0]: Need(*row) for row in zip(*columns, strict=True)}

    def asked_of(self, vendor: str) -> list[Need]:
        """What is not needed is left out, unless it is an alternate, or the vendor quotes it."""
        needs, quoted = list(self.needs.values()), self.bids[vendor].quotes
        field = self.data.records["materials"].get("alternate_for")
        alternates = field.values if field else [None] * len(needs)
        pairs = zip(needs, alternates, strict=True)
        asked = [need for need, other in pairs if need.quantity or other or need.material in quoted]
        return asked if any(need.quantity for need in needs) else needs

    @cached_property
    def rest(self) -> dict[tuple[str, str], list[Any]]:
        """All that no bid may change."""
        bids = {("vendors", column.attribute) for column in form.VENDOR_COLUMNS}
        return {
            (table, attribute): values
            for table, columns in self.data.tables.items()
            if table not in ("quotes", "rebates")
            for attribute, values in columns.items()
            if (table, attribute) not in bids and any(value is not None for value in values)
        }
