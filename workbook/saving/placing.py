"""Places pages in a package: over our earlier sheets where they exist, otherwise at the end.

No sheet is ever moved or deleted, so every formula and name that points at one keeps its meaning.
"""

import posixpath
from collections.abc import Sequence
from dataclasses import replace

from workbook import marks
from workbook.report.compose import MARK
from workbook.report.layout import Page, quoted
from workbook.report.ownership import KEPT, NOTICE_CELL, OUT_OF_DATE_STYLE, allot, our_sheets
from workbook.saving import charts, dependents, styles
from workbook.saving.additions import additions
from workbook.saving.markup import Markup, escape
from workbook.saving.names import Names
from workbook.saving.package import RELATED, Package
from workbook.saving.survey import Tab, tabs
from workbook.saving.worksheet import text_cell, worksheet


def place(package: Package, pages: Sequence[Page]) -> list[str]:
    """Put `pages` in `package`, and give a sentence for each thing that the user should know.

    A page that is not marked as a result, such as Mapping, replaces the sheet of its name. If no
    page is a result, the earlier results stay.
    """
    book = package.main_part()
    markup, found = package.edit(book), tabs(package, book)
    defined, tops = Names(markup), {tab.name: tab.top for tab in found}
    results = [page for page in pages if _is_result(page)]
    earlier = our_sheets(tops) if results else {}
    added = {
        tab.name: additions(package, tab.part, defined.filled(scope))
        for scope, tab in enumerate(found)
        if tab.name in earlier and tab.part
    }
    allotted = allot(results, tops, added, clear_others=bool(results))
    spelled = {name.casefold(): name for name in tops}
    pages = allotted.pages + [
        replace(page, name=spelled.get(page.name.casefold(), page.name))
        for page in pages
        if not _is_result(page)
    ]
    names = [page.name for page in pages]
    ours = {tab.name: tab for tab in found if tab.name in names}
    theirs = [tab for tab in found if tab.name not in ours]
    order = [tab.name for tab in found] + [name for name in names if name not in ours]

    package.strip([tab.part for tab in ours.values() if tab.part])
    used = list({id(style): style for page in pages for _, style in page.styles}.values())
    used += [OUT_OF_DATE_STYLE] if allotted.kept else []
    positions = styles.register(styles_part(package, book), used)
    active = _activate(markup, order.index(names[0]), ours.get(names[0]), theirs)

    last_id = max((int(tab.entry.attributes["sheetId"]) for tab in found), default=0)
    for page in pages:
        tab = ours.get(page.name)
        part = tab.part if tab else None
        if part is None:
            last_id += 1
            part = add_sheet(package, book, page.name, last_id)
        xml = worksheet(
            page,
            positions,
            drawing=_add_charts(package, posixpath.dirname(book), part, page),
            code_name=tab.code_name if tab else None,
            selected=order.index(page.name) == active,
        )
        package.write(part, xml)
        _define_names(defined, page, order.index(page.name))
    for other in theirs:
        if other.name in allotted.kept and other.part and other.top[1] != KEPT:
            _mark_kept(package.edit(other.part), positions[OUT_OF_DATE_STYLE])

    stale = dependents.update(package, book, defined, theirs, names)
    defined.commit([order.index(name) for name in names])
    return allotted.notes + stale


def _is_result(page: Page) -> bool:
    notice = page.rows[NOTICE_CELL.row][0] if len(page.rows) > NOTICE_CELL.row else None
    return isinstance(notice, str) and notice.startswith(MARK)


def _mark_kept(sheet: Markup, position: int) -> None:
    address = NOTICE_CELL.address
    notice = next(c for c in sheet.root.descendants("c") if c.attributes.get("r") == address)
    sheet.replace(notice, text_cell(address, KEPT, position))


def styles_part(package: Package, book: str) -> Markup:
    if relation := package.related(book, "styles"):
        return package.edit(relation.part)
    part, _ = package.add(book, "styles", posixpath.join(posixpath.dirname(book), "styles{}.xml"))
    package.write(part, styles.EMPTY)
    return package.edit(part)


def add_sheet(package: Package, book: str, name: str, sheet_id: int) -> str:
    pattern = posixpath.join(posixpath.dirname(book), "worksheets/sheet{}.xml")
    part, relation = package.add(book, "worksheet", pattern)
    markup = package.edit(book)
    declared = package.in_dialect(f' xmlns:r="{RELATED}"')
    if declared == f' xmlns:r="{markup.root.attributes.get("xmlns:r")}"':
        declared = ""
    xml = f'<sheet{declared} name="{escape(name)}" sheetId="{sheet_id}" r:id="{relation}"/>'
    markup.append(markup.root.find("sheets") or markup.root, xml)
    return part


def _add_charts(package: Package, folder: str, sheet: str, page: Page) -> str | None:
    if not page.charts:
        return None
    pattern = posixpath.join(folder, "drawings/drawing{}.xml")
    drawing, drawing_id = package.add(sheet, "drawing", pattern)
    ids = []
    for chart in page.charts:
        part, chart_id = package.add(drawing, "chart", posixpath.join(folder, "charts/chart{}.xml"))
        package.write(part, charts.chart(page, chart))
        ids.append(chart_id)
    package.write(drawing, charts.drawing(page.charts, ids))
    return drawing_id


def _activate(markup: Markup, summary: int, tab: Tab | None, theirs: list[Tab]) -> int:
    """The sheet that the workbook opens on: Summary, unless one of the user's is selected.

    That selection is stored in the user's sheet. Adding ours to it would group the two, and Excel
    would then copy every edit from one to the other.
    """
    views = markup.root.all("bookViews")
    hidden = tab is not None and tab.entry.attributes.get("state", "visible") != "visible"
    if views and not hidden and not any(other.selected for other in theirs):
        markup.set(views[0], activeTab=summary)
        return summary
    return int(views[0].attributes.get("activeTab", 0)) if views else 0


def _define_names(names: Names, page: Page, scope: int) -> None:
    sheet = quoted(page.name)
    if page.filter:
        names.define("_xlnm._FilterDatabase", f"{sheet}!{page.filter.absolute}", scope, hidden=True)
    if row := page.frozen_rows or page.repeated_row:
        names.define("_xlnm.Print_Titles", f"{sheet}!${row}:${row}", scope)
    if _is_result(page):
        filled = sum(len(row) - row.count(None) - row.count("") for row in page.rows)
        names.define(marks.FILLED, str(filled), scope, hidden=True)
