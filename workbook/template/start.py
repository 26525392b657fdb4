"""The start sheet: what to fill in, how to run it, and what comes back."""

from collections.abc import Sequence
from typing import Any

from openpyxl.styles import Alignment, Font
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.worksheet import Worksheet

from workbook.report.layout import BAR, FONT, GREY, NAVY, Style
from workbook.report.measure import height
from workbook.schema import Table
from workbook.template.forms import Form
from workbook.template.sheets import (
    ADVANCED,
    INPUT_TAB,
    OPTIONAL,
    REQUIRED,
    RULED,
    fit_to_page,
    paint,
)
from workbook.template.validation import CHANGEABLE_COLUMN

BUTTON_CELLS = "B4:C4"

_WIDTHS = {"A": 2, "B": 18, "C": 88}
_COLOURS = (
    (REQUIRED, "Required", "Fill this column in on every row."),
    (OPTIONAL, "Optional", "A blank cost counts as 0, and a blank limit as none."),
    (ADVANCED, "Extra", "Buying rules, and today's plan for a comparison. Skip these at first."),
)
_SAMPLES = (
    ("Rules", "Measure: Vendors, At most: 2, For each: Category"),
    ("", "Vendors: Size = Small, Measure: Share of spend, At least: 30%"),
    ("", "Materials: Site = North, Measure: Spend, At most: 250000"),
    ("", "Measure: Average Quality by spend, At least: 82"),
    ("Packages", "Package: Everything, Vendor: Alder, Material: all, Discount: 10%"),
    ("", "Package: Fleet, Vendor: Birch, Material: Truck; Loader, Package price: 90000"),
)
_COMMAND = "save and close this file, and run this with its name:\npython -m solver workbook.xlsx"


def fill_start(
    sheet: Worksheet,
    form: Form,
    tables: Sequence[Table],
    changeable: Sequence[str],
    note: str,
    buttons: bool,
) -> None:
    sheet.title = "Start"
    sheet.sheet_properties.tabColor = f"FF{INPUT_TAB}"
    sheet.sheet_view.showGridLines = False
    # With no sheet marked as selected, a run can make the workbook open on Summary.
    sheet.sheet_view.tabSelected = None
    for letter, width in _WIDTHS.items():
        sheet.column_dimensions[letter].width = width

    _across(sheet, "VendorPlan", Style(bold=True, size=22, color=NAVY))
    _across(sheet, form.purpose, Style(size=12, color=GREY))
    _space(sheet, 6)
    _space(sheet, 45 if buttons else 2)
    if note:
        _across(sheet, note, Style())

    _heading(sheet, "1. Fill in the green sheets")
    for table in tables:
        cell = _pair(sheet, table.name, f"{table.help} {form.notes.get(table.name, '')}".strip())
        cell.hyperlink = Hyperlink(cell.coordinate, location=f"{table.name}!A1")
        cell.font = Font(FONT, sz=11, u="single", color=f"FF{BAR}")
    _space(sheet, 6)
    hint = (
        "For more columns or settings, such as Discount or On hand, click the + in the margin. "
        "Money is in your own currency, unless a price names another. Click a heading for its "
        "help. Its colour says:"
    )
    _across(sheet, hint, Style())
    for colors, label, meaning in _COLOURS:
        paint(_pair(sheet, label, meaning), colors)

    _heading(sheet, "2. Optimize")
    where = "above" if buttons else "on Excel's VendorPlan tab"
    other = "Check data only looks for mistakes." if buttons else f"Without the tab, {_COMMAND}"
    _across(sheet, f"Click Optimize {where}. {other}", Style())

    _heading(sheet, "3. Read the blue sheets")
    results = (
        "Summary has the total cost and how close to the best it provably is. Orders says what to "
        "order, Bid comparison sets the vendors side by side, and Issues links to any cell that "
        "needs mending. Each run replaces the blue sheets and leaves yours alone."
    )
    _across(sheet, results, Style())

    _heading(sheet, "Sample rows")
    _across(
        sheet, "A rule may name any column that you add to Vendors, Materials or Quotes.", Style()
    )
    for label, sample in _SAMPLES:
        _pair(sheet, label, "   |   ".join(sample.split(", ")))

    sheet.print_area = f"A1:C{sheet.max_row}"
    fit_to_page(sheet, landscape=False)
    for row, heading in enumerate(changeable, 1):
        sheet[f"{CHANGEABLE_COLUMN}{row}"] = heading
    sheet.column_dimensions[CHANGEABLE_COLUMN].hidden = True


def _space(sheet: Worksheet, points: float) -> int:
    """Add a row of this height, and give its number."""
    row = len(sheet.row_dimensions) + 1
    sheet.row_dimensions[row].height = points
    return row


def _across(sheet: Worksheet, text: str, style: Style) -> None:
    row = _space(sheet, 5 + height(text, _WIDTHS["B"] + _WIDTHS["C"], style))
    cell = sheet.cell(row, 2, text)
    cell.font = Font(FONT, sz=style.size, b=style.bold, color=f"FF{style.color}")
    cell.alignment = Alignment("left", "center", wrap_text=True)
    sheet.merge_cells(f"B{row}:C{row}")


def _heading(sheet: Worksheet, text: str) -> None:
    _space(sheet, 8)
    _across(sheet, text, Style(bold=True, size=13, color=NAVY))


def _pair(sheet: Worksheet, label: str, text: str) -> Any:
    row = _space(sheet, 4 + height(text, _WIDTHS["C"], Style(indent=1)))
    for column, value in ((2, label), (3, text)):
        cell = sheet.cell(row, column, value)
        cell.alignment, cell.border = Alignment("left", "center", wrap_text=True, indent=1), RULED
    return sheet.cell(row, 2)
