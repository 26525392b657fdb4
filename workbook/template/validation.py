"""What Excel checks as the buyer types, and the help that it shows, all from the schema."""

from openpyxl.worksheet.datavalidation import DataValidation

from workbook.schema import DATA_TABLES, SETTING_ROWS, Column, Kind

_LONGEST_MESSAGE = 255

CHANGEABLE = tuple(
    dict.fromkeys(
        column.heading
        for column in (*(c for table in DATA_TABLES for c in table.columns), *SETTING_ROWS)
        if column.kind is not Kind.NAME
        and not (column.kind is Kind.REFERENCE and column.required)
        and column.attribute not in ("method", "time_limit", "seed")
    )
)
# Excel limits a list that is spelled out to 255 characters, so this one stands hidden on Start.
CHANGEABLE_COLUMN = "H"


def explanation(column: Column) -> DataValidation:
    """Checks nothing, and shows the help when the cell is selected."""
    need = "Required." if column.required else f"Blank: {column.blank}."
    prompt = f"{column.help} {need}"[:_LONGEST_MESSAGE]
    return DataValidation(promptTitle=column.heading, prompt=prompt, showInputMessage=True)


def check(column: Column, first_cell: str) -> DataValidation | None:
    """Only a warning where the reader takes more than the rule allows, such as `no bid`."""
    kind = column.kind
    if kind is Kind.NAME:
        unique = f"SUMPRODUCT(--($A$2:$A$5000={first_cell}))<2"
        return _rule(column, "custom", unique, "This name is in the list already.", strict=False)
    if kind is Kind.REFERENCE:
        sheet = column.refers_to
        names = f"OFFSET({sheet}!$A$1,1,0,MAX(1,COUNTA({sheet}!$A:$A)-1),1)"
        return _rule(column, "list", names, f"This name is not on the {sheet} sheet.", strict=False)
    if kind is Kind.CHOICE:
        message = f"Choose one of: {', '.join(column.choices)}."
        return _rule(column, "list", f'"{",".join(column.choices)}"', message)
    if column.attribute == "column":
        cells = f"Start!${CHANGEABLE_COLUMN}$1:${CHANGEABLE_COLUMN}${len(CHANGEABLE)}"
        return _rule(column, "list", cells, "No column or setting has this name.", strict=False)
    if kind is Kind.FRACTION:
        top = "100%" if column.most == 1 else "below 100%"
        message = f"Type a percentage from {column.least:.0%} to {top}."
        rule = _rule(column, "decimal", f"{column.least:g}", message)
        rule.operator, rule.formula2 = "between", f"{column.most:.12g}"
        return rule
    if kind in (Kind.AMOUNT, Kind.WHOLE):
        whole = kind is Kind.WHOLE
        message = f"Type a {'whole ' * whole}number of {column.least:g} or more."
        strict = column.attribute != "unit_price"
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
