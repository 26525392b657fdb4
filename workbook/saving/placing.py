"""Places pages in a package: over our earlier sheets where they exist, otherwise at the end.

No sheet is ever moved or deleted, so every formula and name that points at one keeps its meaning.
"""

import posixpath
import re
from collections.abc import Sequence

from workbook.report.layout import Page, quoted
from workbook.report.ownership import claim
from workbook.saving import charts, styles
from workbook.saving.markup import Markup, escape
from workbook.saving.package import RELATED, Package
from workbook.saving.survey import Tab, mentions, tabs
from workbook.saving.worksheet import worksheet

_BEFORE_NAMES = ("sheets", "functionGroups", "externalReferences")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")


def place(package: Package, pages: Sequence[Page]) -> list[str]:
    """Put `pages` in `package`, and give the names that they got."""
    document = package.related("", "officeDocument")
    if document is None:
        raise ValueError("the file holds no workbook")
    book, folder = document.part, posixpath.dirname(document.part)
    markup, found = package.edit(book), tabs(package, book)
    claimed = claim(pages, {tab.name: tab.top for tab in found})
    names = [page.name for page in claimed]
    ours = {tab.name: tab for tab in found if tab.name in names}
    theirs = [tab for tab in found if tab.name not in ours]
    order = [tab.name for tab in found] + [name for name in names if name not in ours]

    _forget(package, book, [tab.part for tab in ours.values() if tab.part])
    used = (style for page in claimed for _, style in page.styles)
    positions = styles.register(_styles_part(package, book), used)
    active = _activate(markup, order.index(names[0]), ours.get(names[0]), theirs)

    last_id = max(int(tab.entry.attributes["sheetId"]) for tab in found)
    for page in claimed:
        tab = ours.get(page.name)
        part = tab.part if tab else None
        if part is None:
            last_id += 1
            part = _add_sheet(package, book, page.name, last_id)
        xml = worksheet(
            page,
            positions,
            drawing=_add_charts(package, folder, part, page),
            code_name=tab.code_name if tab else None,
            selected=order.index(page.name) == active,
        )
        package.write(part, xml)

    _define_names(markup, claimed, order)
    if _is_referred_to(package, markup, theirs, names):
        _recalculate_on_load(markup)
    return names[: len(pages)]


def _forget(package: Package, book: str, parts: list[str]) -> None:
    package.strip(parts)
    # Excel rebuilds a missing calculation chain, but calls one that names a lost formula damage.
    chain = package.related(book, "calcChain")
    if chain and mentions(package, parts, _FORMULA.search):
        package.drop(book, chain)


def _styles_part(package: Package, book: str) -> Markup:
    if relation := package.related(book, "styles"):
        return package.edit(relation.part)
    part, _ = package.add(book, "styles", posixpath.join(posixpath.dirname(book), "styles{}.xml"))
    package.write(part, styles.EMPTY)
    return package.edit(part)


def _add_sheet(package: Package, book: str, name: str, sheet_id: int) -> str:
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


def _define_names(markup: Markup, pages: list[Page], order: list[str]) -> None:
    """Replace the built-in names, such as the print titles, of our sheets."""
    new = ""
    for page in pages:
        scope, sheet = f'localSheetId="{order.index(page.name)}"', escape(quoted(page.name))
        if page.filter:
            name = f'name="_xlnm._FilterDatabase" {scope} hidden="1"'
            new += f"<definedName {name}>{sheet}!{page.filter.absolute}</definedName>"
        if row := page.frozen_rows:
            name = f'name="_xlnm.Print_Titles" {scope}'
            new += f"<definedName {name}>{sheet}!${row}:${row}</definedName>"
    scopes = {str(order.index(page.name)) for page in pages}
    names = markup.root.find("definedNames")
    if names is None:
        if new:
            markup.insert(f"<definedNames>{new}</definedNames>", after=_BEFORE_NAMES)
        return
    old = [
        entry
        for entry in names.children
        if entry.attributes.get("localSheetId") in scopes
        and entry.attributes["name"].startswith("_xlnm.")
    ]
    if old and not new and len(old) == len(names.children):
        markup.remove(names)
        return
    for entry in old:
        markup.remove(entry)
    if new:
        markup.append(names, new)


def _is_referred_to(package: Package, markup: Markup, theirs: list[Tab], names: list[str]) -> bool:
    """Whether a formula or a name of the user's may point at one of our sheets."""
    quotes = ("", "'", "&apos;")
    references = tuple(f"{escape(name)}{quote}!".encode() for name in names for quote in quotes)

    def refers(xml: bytes) -> bool:
        return b"!" in xml and any(reference in xml for reference in references)

    return any(
        refers(markup.source(entry))
        for entry in markup.root.all("definedNames")
        if not entry.attributes["name"].startswith("_xlnm.")
    ) or mentions(package, (tab.part for tab in theirs if tab.part), refers)


def _recalculate_on_load(markup: Markup) -> None:
    """The user's formulas keep their cached values, which are those of the earlier results."""
    if settings := markup.root.find("calcPr"):
        markup.set(settings, fullCalcOnLoad=1)
    else:
        markup.insert('<calcPr fullCalcOnLoad="1"/>', after=(*_BEFORE_NAMES, "definedNames"))
