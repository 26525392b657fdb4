"""Places the report's pages in the open workbook: for each, one write and one list of formats."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby
from math import isfinite

import xlwings

from addin.escaping import escaped
from addin.live.connection import Excel, ExcelError, Step
from addin.signs import spelled
from addin.versions import TASKS
from workbook.report.layout import BAR, FONT, LINE, NAVY, Area, Chart, Page, Style, Value
from workbook.report.ownership import NOTICE_CELL, OUT_OF_DATE, OUT_OF_DATE_STYLE

_CHART_MARGIN = 14  # points between a table and the chart beside it
_ADDRESSES = r"(.{1,255})(?:,|$)"  # Range() takes no longer a list.


def mark_out_of_date(excel: Excel, name: str, notice: str = OUT_OF_DATE) -> None:
    excel.run(name, [("unprotected",), *styled([NOTICE_CELL], OUT_OF_DATE_STYLE)])
    excel.book.sheets[name].range(NOTICE_CELL.address).raw_value = notice


def place(excel: Excel, pages: Sequence[Page]) -> None:
    """Write `pages` over the sheets with their names, which are added where they are missing."""
    present = excel.sheet_names()
    for index, page in enumerate(pages):
        excel.app.status_bar = f"VendorPlan: writing {page.name}"
        if page.name not in present:
            add_sheet(
                excel, page.name, [later.name for later in pages[index:] if later.name in present]
            )
        sheet = excel.book.sheets[page.name]
        excel.run(page.name, [("unprotected",), ("reset",)])
        try:
            excel.patiently(partial(_write, sheet, page.rows))
        except Exception:
            _write(sheet, [page.rows[0][:1], [OUT_OF_DATE]])  # A blank sheet would not be ours.
            raise
        for _ in range(len(sheet.charts)):
            sheet.charts[0].delete()
        excel.run(page.name, _look(page))
        if excel.tasks == TASKS:
            excel.run(page.name, _drop_downs(page))
        for number, chart in enumerate(page.charts, 1):
            _draw(excel, page, chart, number)
        excel.run(page.name, [("seal",)])


def add_sheet(excel: Excel, name: str, following: Sequence[str]) -> None:
    """Before the next sheet of the report, or else at the end."""
    sheets = excel.book.sheets
    try:
        if following:
            sheets.add(name, before=sheets[following[0]])
        else:
            sheets.add(name, after=sheets[excel.sheet_names()[-1]])
    except Exception as error:
        raise ExcelError(
            f"Excel could not add the sheet {name}. Turn off Review > Protect Workbook, "
            "and rename any chart sheet that has this name."
        ) from error


def _write(sheet: xlwings.Sheet, rows: Sequence[Sequence[Value]]) -> None:
    # Raw, as `value` spends dozens of calls to Excel on finding the size that we know.
    cells = sheet.range(Area(0, 0, len(rows), len(rows[0])).address)
    cells.raw_value = [[_typed(value) for value in row] for row in rows]


def _typed(value: Value) -> Value:
    """Excel reads a written text as if it were typed, so 007 and =A1 need the apostrophe."""
    if isinstance(value, str):
        return f"'{value}" if value else ""
    # COM would write NaN as 65535, and AppleScript ignores a large integer.
    return float(value) if value is not None and isfinite(value) else ""


def _look(page: Page) -> Iterator[Step]:
    # Links come first, because Excel gives their cells a style of its own.
    yield from (("link", link.at.address, link.location) for link in page.links)
    yield "font", Area(0, 0, len(page.rows), len(page.widths)).address, FONT
    for (style, _), alike in groupby(page.styles, lambda each: (each[1], each[0].height > 1)):
        yield from styled([area for area, _ in alike], style)
    yield from (("merge", area.address) for area in page.merges)
    for column, width in enumerate(page.widths):  # A width of 0 hides a column.
        yield "width", Area(0, column).address, 0 if column in page.hidden_columns else width
    yield from (("height", Area(n, 0).address, height) for n, height in page.heights.items())
    if page.filter:
        yield "filter", page.filter.address
    yield "tab", NAVY
    yield view(page)
    yield "print", page.frozen_rows, page.landscape


def _drop_downs(page: Page) -> Iterator[Step]:
    lists = (check for check in page.checks if check.kind == "list")
    return (("choices", check.area.address, escaped(f"={check.formulas[0]}")) for check in lists)


def view(page: Page) -> Step:
    return "view", page.frozen_rows, page.frozen_columns


def styled(areas: Sequence[Area], style: Style) -> Iterator[Step]:
    """As many areas in each step as an address can hold: a shaded table has thousands."""
    text = style.align, style.indent, style.wrap, style.bold, style.underline, style.size
    colours = style.color, style.fill, LINE if style.ruled or style.boxed else None
    for addresses in re.findall(_ADDRESSES, ",".join(area.address for area in areas)):
        yield "style", addresses, escaped(spelled(style.number_format)), *text, *colours


def _draw(excel: Excel, page: Page, chart: Chart, number: int) -> None:
    sheet, source = excel.book.sheets[page.name], chart.source
    frame, margin = sheet.range(chart.frame.address), _CHART_MARGIN if chart.frame.column else 0
    drawn = sheet.charts.add(
        frame.left + margin,
        frame.top,
        frame.width - margin,
        frame.height,
        chart_type="bar_clustered",
        source=sheet.range(source.address),
        plot_by="columns",
        style=None,
    )
    drawn.title = chart.title
    drawn.legend.visible = False
    drawn.category_axis.reverse_order = True
    amounts = [row[source.column + 1] for row in page.rows[source.row :][: source.height]]
    if not any(isinstance(amount, int | float) and amount < 0 for amount in amounts):
        drawn.value_axis.minimum_scale = 0
    for series in drawn.series:  # There is none if no scenario has a cost.
        series.fill_color = f"#{BAR}"
    excel.run(page.name, [("labels", number, escaped(chart.number_format))])
