"""What Excel checks as the buyer types, and the help that it shows, all from the schema."""

import math
from collections.abc import Sequence

from openpyxl.worksheet.datavalidation import DataValidation

from solver.award_rules import Measure
from workbook.schema import DATA_TABLES, TERM_TABLES, UNCHANGEABLE, Column, Kind, Table

_LONGEST_MESSAGE = 255

# Excel limits a list that is spelled out to 255 characters, so this one stands hidden on Start.
CHANGEABLE_COLUMN = "H"


def _names_on(sheet: str) -> str:
    return f"OFFSET({sheet}!$A$1,1,0,MAX(1,COUNTA({sheet}!$A:$A)-1),1)"


# Drop-downs in cells that may hold other words too, by sheet and attribute.
_SUGGESTED = {
    ("Rules", "materials"): _names_on("Materials"),
    ("Rules", "vendors"): _names_on("Vendors"),
    ("Rules", "measure"): f'"{",".join(Measure)}"',
    ("Rules", "for_each"): '"Vendor,Material"',
    ("Packages", "material"): _names_on("Materials"),
}


def changeable(tables: Sequence[Table], settings: Sequence[Column]) -> list[str]:
    """The headings among these that a scenario may change."""
    held = {table.name: {c.attribute for c in table.columns} for table in DATA_TABLES + TERM_TABLES}
    held["Rules"] = {"at_least", "at_most", "active"}
    columns = (
        c for table in tables for c in table.columns if c.attribute in held.get(table.name, ())
    )
    headings = (
        column.heading
        for column in (*columns, *settings)
        if column.kind is not Kind.NAME
        and not (column.kind is Kind.REFERENCE and column.required)
        and column.attribute not in UNCHANGEABLE
    )
    return list(dict.fromkeys(headings))


def explanation(column: Column) -> DataValidation:
    """Checks nothing, and shows the help when the cell is selected."""
    need = "Required." if column.required else f"Blank: {column.blank}."
    prompt = f"{column.help} {need}"[:_LONGEST_MESSAGE]
    return DataValidation(promptTitle=column.heading, prompt=prompt, showInputMessage=True)


def suggestions(table: Table, column: Column) -> DataValidation | None:
    """A drop-down that refuses nothing."""
    words = _SUGGESTED.get((table.name, column.attribute))
    return DataValidation(type="list", formula1=words, allow_blank=True) if words else None


def check(column: Column, first_cell: str, changeables: int = 1) -> DataValidation | None:
    """Only a warning where the reader takes more than the rule allows, such as `no bid`.

    `changeables` is the length of the list of headings on Start.
    """
    kind = column.kind
    if kind is Kind.NAME:
        unique = f"SUMPRODUCT(--($A$2:$A$5000={first_cell}))<2"
        return _rule(column, "custom", unique, "This name is in the list already.", strict=False)
    if kind is Kind.REFERENCE:
        sheet = column.refers_to
        message = f"This name is not on the {sheet} sheet."
        return _rule(column, "list", _names_on(sheet), message, strict=False)
    if kind is Kind.CHOICE:
        message = f"Choose one of: {', '.join(column.choices)}."
        return _rule(column, "list", f'"{",".join(column.choices)}"', message)
    if column.attribute == "column":
        cells = f"Start!${CHANGEABLE_COLUMN}$1:${CHANGEABLE_COLUMN}${changeables}"
        return _rule(column, "list", cells, "No column or setting has this name.", strict=False)
    if kind is Kind.PER:
        message = "Type a number of units, or pack."
        rule = _rule(column, "list", '"1,100,1000,pack"', message, strict=False)
        rule.showErrorMessage = False
        return rule
    if kind is Kind.DATE:
        rule = _rule(column, "date", "1", "Type a date.", strict=False)
        rule.operator = "greaterThanOrEqual"
        return rule
    if column.least == -math.inf:
        return None
    if kind is Kind.FRACTION and column.choices:
        words = ",".join(("90%", "95%", "98%", "99%", *column.choices))
        return DataValidation(type="list", formula1=f'"{words}"', allow_blank=True)
    if kind is Kind.FRACTION:
        top = f"{column.most:,.0%}" if column.most >= 1 else "below 100%"
        message = f"Type a percentage from {column.least:.0%} to {top}."
        rule = _rule(column, "decimal", f"{column.least:g}", message)
        rule.operator, rule.formula2 = "between", f"{column.most:.12g}"
        return rule
    if kind in (Kind.AMOUNT, Kind.WHOLE):
        whole = kind is Kind.WHOLE
        message = f"Type a {'whole ' * whole}number of {column.least:g} or more."
        strict = column.attribute not in ("unit_price", "at_least", "at_most")
        rule = _rule(column, "whole" if whole else "decimal", f"{column.least:g}", message, strict)
        rule.operator = "greaterThanOrEqual"
        return rule
    return None


def _rule(
    column: Column, kind: str, formula: str, message: str, strict: bool = True
) -> DataValidation:
    return DataValidation(
        type=kind,  # type: ignore[arg-type]
        formula1=formula,
        allow_blank=True,
        showErrorMessage=True,
        errorStyle="stop" if strict else "warning",
        errorTitle=column.heading,
        error=message,
    )
