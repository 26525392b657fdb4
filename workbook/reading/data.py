"""A workbook's values with their blanks still blank, which is what a scenario changes."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import TYPE_CHECKING, Any, NamedTuple

from solver.award_rules import AwardRule
from solver.problem import Package
from workbook import schema
from workbook.reading.fields import Field, Records, select
from workbook.reading.inputs import Place
from workbook.reading.names import Names

if TYPE_CHECKING:
    from solver.forecasting import History
    from solver.offers import Alternate
    from workbook.reading.rules.columns import Named

Columns = dict[str, list[Any]]

_ROW_NAMES = ("names", "material", "vendor", "measure")


class RuleRow(NamedTuple):
    """A row of Rules. `limit` says how its limits are typed, and `rule` is None after a fault."""

    name: str
    rule: AwardRule | None
    limit: schema.Column
    figure: "Named | None" = None  # the X of its measure
    active: bool = True


class PackageRows(NamedTuple):
    """A package, and the cell in which its rows start."""

    package: Package
    place: Place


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
    rules: list[RuleRow] = field(default_factory=list)
    packages: list[PackageRows] = field(default_factory=list)
    alternates: list["Alternate"] = field(default_factory=list)
    history: "History | None" = None

    def count(self, table: str) -> int:
        return len(next(iter(self.tables.get(table, {}).values()), ()))

    def column(self, table: str, attribute: str) -> list[Any]:
        return self.tables.get(table, {}).get(attribute) or [None] * self.count(table)

    def setting(self, attribute: str) -> Any:
        value = self.settings.get(attribute)
        column = next(row for row in schema.SETTING_ROWS if row.attribute == attribute)
        return column.default if value is None else value

    @property
    def order_date(self) -> date:
        return self.settings.get("order_date") or date.today()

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
