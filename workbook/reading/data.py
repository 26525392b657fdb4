"""A workbook's values with their blanks still blank, which is what a scenario changes."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from solver.problem import (
    Bom,
    Buying,
    Currencies,
    Materials,
    Policy,
    Problem,
    Products,
    Quotes,
    Rebates,
    Rules,
    Vendors,
)
from solver.result import Finding
from workbook import schema
from workbook.reading.fields import Field, Records, select
from workbook.reading.inputs import Place
from workbook.reading.names import Names
from workbook.reading.values import ANY_SPLIT

Columns = dict[str, list[Any]]

_ROW_NAMES = ("names", "material", "vendor")
# The Problem's fields that are typed under another heading.
_TYPED_AS = {"required": "status", "excluded": "status", "any_split": "split"}


@dataclass
class Data:
    """Values by table and attribute, and the cells that they came from. None is a blank."""

    tables: dict[str, Columns] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    names: dict[str, Names] = field(default_factory=dict)
    records: dict[str, Records] = field(default_factory=dict)
    setting_places: dict[str, Place] = field(default_factory=dict)
    sheet_names: dict[str, str] = field(default_factory=dict)
    picked: tuple[str, ...] = ()  # the sheets of bids that were read
    candidates: tuple[str, ...] = ()  # and all that could be
    answered: set[int | None] = field(default_factory=set)  # vendors whose bid sheet came back
    estimate_name: str = ""  # as a bid tabulation heads it

    def count(self, table: str) -> int:
        return len(next(iter(self.tables.get(table, {}).values()), ()))

    def column(self, table: str, attribute: str) -> list[Any]:
        return self.tables.get(table, {}).get(attribute) or [None] * self.count(table)

    def setting(self, attribute: str) -> Any:
        value = self.settings.get(attribute)
        column = next(row for row in schema.SETTING_ROWS if row.attribute == attribute)
        return column.default if value is None else value

    def cell(self, table: str, attribute: str, row: int) -> Place:
        """The cell of a value, or of its row's name where the sheet has no such column."""
        records = self.records[table]
        found = records.get(attribute)
        if found is None or min(found.rows[row], found.columns[row]) < 0:
            found = next(records[name] for name in _ROW_NAMES if name in records)
        return found.place(row)

    def lend(
        self, table: str, source: Field, indices: Sequence[int | None], values: list[Any]
    ) -> None:
        """Fill a column from cells that stand elsewhere: row k has `source`'s `indices[k]`."""
        attribute = source.column.attribute
        if not source.values:
            return
        own, lent = self.records[table].get(attribute), source.select([i or 0 for i in indices])
        if own is None or all(value is None for value in self.column(table, attribute)):
            rows = [-1 if i is None else row for i, row in zip(indices, lent.rows, strict=True)]
            self.records[table][attribute] = replace(lent, rows=rows)
        self.tables[table][attribute] = values

    def keep(self, table: str, rows: Sequence[int]) -> None:
        """Drop the other rows of a table that nothing refers to."""
        self.records[table] = select(self.records[table], rows)
        columns = self.tables[table].items()
        self.tables[table] = {name: [values[row] for row in rows] for name, values in columns}

    def place(self, finding: Finding) -> Place:
        table, attribute = finding.table or "", finding.column or ""
        if table not in self.tables and attribute in self.setting_places:
            return self.setting_places[attribute]
        if finding.row is None or not 0 <= finding.row < self.count(table):
            return self.sheet_names.get("settings" if table in ("rules", "policy") else table), None
        return self.cell(table, _TYPED_AS.get(attribute, attribute), finding.row)

    def problem(self) -> Problem:
        problem = self._as_typed()
        if self.setting("whole_units") != "Yes":
            return problem
        multiples = [
            1.0 if own is None else own for own in self.column("products", "order_multiple")
        ]
        problem = replace(
            problem, products=replace(problem.products, order_multiple=np.array(multiples))
        )
        if problem.buying is not Buying.REPEAT_ORDERS:
            return problem
        sizes = np.where(problem.quotes.pack_size > 0, problem.quotes.pack_size, 1.0)
        return replace(problem, quotes=replace(problem.quotes, pack_size=sizes))

    def _as_typed(self) -> Problem:
        status, splits = self.column("vendors", "status"), self.column("materials", "split")
        level = self.setting("service_level")
        policy = {part.name: self.setting(part.name) for part in fields(Policy)[:6]}
        return Problem(
            vendors=self._table(
                Vendors,
                "vendors",
                required=[value == "Required" for value in status],
                excluded=[value == "Excluded" for value in status],
            ),
            materials=self._table(
                Materials,
                "materials",
                split={row: parts for row, parts in enumerate(splits) if isinstance(parts, tuple)},
                any_split=[shares == ANY_SPLIT for shares in splits],
            ),
            quotes=self._table(Quotes, "quotes", incremental=self._incremental("quotes")),
            products=self._table(
                Products,
                "products",
                service_level=[own or level for own in self.column("products", "service_level")],
            ),
            bom=self._table(Bom, "bom"),
            freight_basis=self.setting("freight_basis"),
            rules=Rules(**{rule.name: self.setting(rule.name) for rule in fields(Rules)}),
            currencies=self._table(Currencies, "currencies"),
            rebates=self._table(Rebates, "rebates", incremental=self._incremental("rebates")),
            policy=Policy(**policy | {"splits": policy["splits"] == "Allowed"}),
        )

    def _incremental(self, table: str) -> list[bool] | None:
        tiers = self.tables.get(table, {}).get("incremental")
        return [kind == "Incremental" for kind in tiers] if tiers else None

    def _table(self, kind: Any, table: str, **derived: Any) -> Any:
        columns: dict[str, Any] = {}
        for column in fields(kind):
            values = self.tables.get(table, {}).get(column.name)
            if column.name == "names":
                columns["names"] = tuple(values or ())
            elif values is not None and column.metadata and column.name not in derived:
                blank = column.metadata["blank"]
                columns[column.name] = [blank if value is None else value for value in values]
        return kind(**columns | derived)
