"""A workbook's values with their blanks still blank, which is what a scenario changes."""

from dataclasses import dataclass, field, fields
from typing import Any

from solver.problem import Bom, Materials, Problem, Products, Quotes, Rules, Vendors
from solver.result import Finding
from workbook import schema
from workbook.reading.fields import Records
from workbook.reading.inputs import Place
from workbook.reading.names import Names

Columns = dict[str, list[Any]]


@dataclass
class Data:
    """Values by table and attribute, and the cells that they came from. None is a blank."""

    tables: dict[str, Columns] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    names: dict[str, Names] = field(default_factory=dict)
    records: dict[str, Records] = field(default_factory=dict)
    setting_places: dict[str, Place] = field(default_factory=dict)
    sheet_names: dict[str, str] = field(default_factory=dict)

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
        if found is None or found.rows[row] < 0:
            found = records.get("names") or records["material"]
        return found.place(row)

    def place(self, finding: Finding) -> Place:
        table, attribute = finding.table or "", finding.column or ""
        if table not in self.tables and attribute in self.setting_places:
            return self.setting_places[attribute]
        if finding.row is None or not 0 <= finding.row < self.count(table):
            return self.sheet_names.get("settings" if table == "rules" else table), None
        attribute = "status" if attribute in ("required", "excluded") else attribute
        return self.cell(table, attribute, finding.row)

    def problem(self) -> Problem:
        status, splits = self.column("vendors", "status"), self.column("materials", "split")
        level = self.setting("service_level")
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
                split={row: shares for row, shares in enumerate(splits) if shares},
            ),
            quotes=self._table(Quotes, "quotes"),
            products=self._table(
                Products,
                "products",
                service_level=[own or level for own in self.column("products", "service_level")],
            ),
            bom=self._table(Bom, "bom"),
            freight_basis=self.setting("freight_basis"),
            rules=Rules(**{rule.name: self.setting(rule.name) for rule in fields(Rules)}),
        )

    def _table(self, kind: Any, table: str, **derived: Any) -> Any:
        columns: dict[str, Any] = {}
        for column in fields(kind):
            values = self.tables.get(table, {}).get(column.name)
            if column.name == "names":
                columns["names"] = tuple(values or ())
            elif values is not None and column.metadata:
                blank = column.metadata["blank"]
                columns[column.name] = [blank if value is None else value for value in values]
        return kind(**columns | derived)
