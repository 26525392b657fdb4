"""The input sheets. Headings are in row 1, so that a pasted export lands where it should."""

from collections.abc import Collection, Mapping, Sequence
from copy import copy
from datetime import date
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Alignment, Border, Color, Font, PatternFill, Side
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from workbook.cells import Percent, column_letters
from workbook.report.layout import FONT, GREY, LINE, NAVY, TEXT, WHITE, Style
from workbook.report.measure import height, length
from workbook.schema import HISTORY, SETTINGS, Column, Kind, Table
from workbook.template.validation import check, explanation, suggestions

# The fill and the text colour of a heading.
REQUIRED, OPTIONAL, ADVANCED = (NAVY, WHITE), ("D9E2F3", NAVY), ("EDEDED", GREY)
INPUT_TAB = "70AD47"
RULED = Border(bottom=Side("thin", color=f"FF{LINE}"))

_LAST_ROW = 1_048_576
_NUMBERS = (Kind.AMOUNT, Kind.FRACTION, Kind.WHOLE, Kind.PER, Kind.DATE)
_PERCENT = "0.0#%"
_DAY = "yyyy-mm-dd"
_SETTING_FORMATS = {Kind.FRACTION: _PERCENT, Kind.DATE: _DAY, Kind.TEXT: TEXT}
_MEANING_WIDTH = 78


def paint(cell: Any, colors: tuple[str, str], bold: bool = True) -> None:
    cell.fill = PatternFill("solid", fgColor=f"FF{colors[0]}")
    cell.font = Font(FONT, sz=11, b=bold, color=f"FF{colors[1]}")


def fit_to_page(sheet: Worksheet, landscape: bool) -> None:
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.fitToHeight = 0
    sheet.page_setup.orientation = "landscape" if landscape else "portrait"


def add_table(
    book: Workbook,
    table: Table,
    cells: Mapping[str, Sequence[object]],
    shown: int,
    changeables: int,
) -> None:
    """`cells` go by the column's attribute. The columns after the first `shown` are folded away."""
    sheet = _new_sheet(book, table)
    for index, column in enumerate(table.columns):
        letter, values = column_letters(index + 1), cells.get(column.attribute, ())
        dimension = sheet.column_dimensions[letter]
        dimension.width = _width(column, values)
        # A table of another shape may be pasted over History, so its columns expect nothing.
        is_open = table.name == HISTORY.name and index > 0
        dimension.number_format = "General" if is_open else _number_format(column, values)
        dimension.alignment = _alignment(column)
        if index >= shown:
            dimension.hidden, dimension.outlineLevel = True, 1
        _heading(sheet, f"{letter}1", column)
        rule = suggestions(table, column) or check(column, f"{letter}2", changeables)
        _validate(sheet, None if is_open else rule, f"{letter}2:{letter}{_LAST_ROW}")
        for row, value in enumerate(values, 2):
            if value is not None:
                cell = _put(sheet, row, index + 1, value)
                # Sharing the column's style is several times faster than setting its parts.
                cell._style = copy(dimension._style)  # type: ignore[attr-defined]
                if isinstance(value, Percent | date):
                    cell.number_format = _DAY if isinstance(value, date) else _PERCENT
    if shown < len(table.columns):
        sheet.column_dimensions[column_letters(len(table.columns) + 1)].collapsed = True
    sheet.freeze_panes = "B2"


def add_settings(
    book: Workbook,
    settings: Sequence[Column],
    values: Mapping[str, object],
    chosen: Collection[str],
) -> None:
    """The advanced settings are folded away, but for the attributes that are `chosen`."""
    sheet = _new_sheet(book, SETTINGS)
    for letter, heading, width in (("A", "Setting", 24), ("B", "Value", 16)):
        sheet[f"{letter}1"], sheet.column_dimensions[letter].width = heading, width
    sheet["C1"], sheet.column_dimensions["C"].width = "Meaning", _MEANING_WIDTH
    for row, setting in enumerate(settings, 2):
        meaning = f"{setting.help} Blank: {setting.blank}"
        meaning += f" {setting.unit}." if setting.unit and setting.blank.isdigit() else "."
        label = _put(sheet, row, 1, setting.label)
        paint(label, ADVANCED if setting.advanced else OPTIONAL)
        # A folded row stays blank, so that it cannot clash with one that the buyer adds.
        folded = setting.advanced and setting.attribute not in chosen
        value = _put(
            sheet, row, 2, None if folded else values.get(setting.heading, setting.default)
        )
        value.number_format = _SETTING_FORMATS.get(setting.kind, "General")
        _validate(sheet, check(setting, value.coordinate), value.coordinate)
        _put(sheet, row, 3, meaning).font = Font(FONT, sz=11, color=f"FF{GREY}")
        sheet.row_dimensions[row].height = 8 + height(meaning, _MEANING_WIDTH, Style(indent=1))
        if folded:
            sheet.row_dimensions[row].hidden, sheet.row_dimensions[row].outlineLevel = True, 1
    sheet.row_dimensions[len(settings) + 2].collapsed = True
    for cells in sheet.iter_rows():
        for cell in cells:
            cell.alignment = Alignment("left", "center", wrap_text=True, indent=1)
            cell.border = RULED
    for cell in sheet[1]:
        paint(cell, REQUIRED)
    sheet.page_setup.orientation = "portrait"
    sheet.freeze_panes = "A2"


def _new_sheet(book: Workbook, table: Table) -> Worksheet:
    sheet = book.create_sheet(table.name)
    sheet.sheet_properties.tabColor = f"FF{INPUT_TAB}"
    sheet.row_dimensions[1].height = 32 if any(column.unit for column in table.columns) else 18
    sheet.print_title_rows = "1:1"
    fit_to_page(sheet, landscape=True)
    return sheet


def _put(sheet: Worksheet, row: int, column: int, value: Any) -> Any:
    cell = sheet.cell(row, column, value)
    if isinstance(value, str):  # Otherwise `=A1` would be a formula, and `#N/A` an error.
        cell.data_type = "s"
    return cell


def _heading(sheet: Worksheet, address: str, column: Column) -> None:
    colors = REQUIRED if column.required else ADVANCED if column.advanced else OPTIONAL
    cell = sheet[address]
    cell.value = column.label
    if column.unit and not column.heading.endswith(column.unit):
        small = InlineFont(FONT, sz=9, b=False, color=Color(f"FF{colors[1]}"))
        cell.value = CellRichText(column.label, TextBlock(small, f"\n{column.unit}"))
    paint(cell, colors)
    cell.alignment = _alignment(column, vertical="top", wrap_text=True)
    _validate(sheet, explanation(column), address)


def _validate(sheet: Worksheet, rule: DataValidation | None, cells: str) -> None:
    if rule:
        rule.add(cells)
        sheet.add_data_validation(rule)


def _alignment(column: Column, **more: Any) -> Alignment:
    if column.kind in _NUMBERS:
        return Alignment("right", **more)
    return Alignment("left", indent=1, **more)


def _width(column: Column, values: Sequence[object]) -> float:
    longest = max((length(value) for value in values if isinstance(value, str)), default=0)
    named = column.kind in (Kind.NAME, Kind.REFERENCE, Kind.TEXT)
    least = 22 if named and column.heading not in ("Currency", "Unit") else 11
    return 2 + max(least, len(column.label), 0.8 * len(column.unit), min(longest, 50) + 2)


def _number_format(column: Column, values: Sequence[Any]) -> str:
    if column.kind not in _NUMBERS:
        return TEXT
    if column.kind is Kind.FRACTION:
        return _PERCENT
    if column.kind is Kind.DATE:
        return _DAY
    if (
        column.attribute == "holding_cost" and column.symbol != "g_i"
    ):  # In a General cell, a typed 25% stays a percentage.
        return "General"
    if column.attribute == "freight_rate":
        return "#,##0.0000##"
    if column.unit in ("per year", "units per year", "units") or column.attribute == "spend_from":
        return "#,##0" if all(value % 1 == 0 for value in values if value) else "General"
    return "#,##0.00##" if column.money else "General"
