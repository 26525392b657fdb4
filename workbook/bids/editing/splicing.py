"""Writes edits into a workbook's own worksheet parts, and leaves all else byte for byte."""

import io
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from workbook.bids.editing.edits import Edit
from workbook.bids.editing.ranges import bounds, extend_ranges, reveal_columns, tables_of
from workbook.cells import Value, area
from workbook.converting.cells import cell_xml, meaning
from workbook.reading.file.archive import Archive
from workbook.reading.file.formats import read_styles
from workbook.reading.text.spelling import text_of
from workbook.report.layout import NAVY, TEXT, WHITE, Page, Style
from workbook.report.measure import length
from workbook.saving import styles
from workbook.saving.dependents import recalculate_on_load
from workbook.saving.markup import Element, Markup
from workbook.saving.package import Package
from workbook.saving.placing import add_sheet, styles_part
from workbook.saving.survey import mentions, tabs
from workbook.saving.worksheet import worksheet

_HEADING = Style(bold=True, color=WHITE, fill=NAVY)
_WIDTHS = (12, 70)  # of the columns of a new sheet, in characters
_STALE = (
    "Formulas hold their earlier values until they are calculated. If a price or a need depends "
    "on a changed cell, open and save the workbook before you optimise it."
)


def _numbered(elements: Sequence[Element], name: str) -> Iterator[tuple[int, Element]]:
    """Rows or cells with their numbers, which a file may leave to be counted."""
    number = 0
    for element in (each for each in elements if each.name == name):
        given = element.attributes.get("r")
        number = (int(given) if name == "row" else area(given).left) if given else number + 1
        yield number, element


class FixedCells:
    """Says which cells of a file are never written: formulas, and what lies below a table's total.

    Another cell may share a formula or hold a part of its array, so that replacing it breaks both.
    """

    def __init__(self, data: bytes) -> None:
        self._package = Package(data)
        self._parts = {t.name: t.part for t in tabs(self._package, self._package.main_part())}
        self._cells: dict[str, set[tuple[int, int]]] = {}
        self._ranges: dict[str, list[tuple[int, int, float, int]]] = defaultdict(list)

    def __call__(self, sheet: str, row: int, column: int) -> bool:
        if sheet not in self._cells:
            self._survey(sheet)
        return (row, column) in self._cells[sheet] or any(
            top <= row <= bottom and left <= column <= right
            for top, left, bottom, right in self._ranges[sheet]
        )

    def _survey(self, sheet: str) -> None:
        cells = self._cells[sheet] = set()
        if not (part := self._parts.get(sheet)):
            return
        for table in tables_of(self._package, part):
            if table.root.attributes.get("totalsRowCount", "0") != "0":
                whole = bounds(table.root)
                self._ranges[sheet].append((whole.bottom, whole.left, float("inf"), whole.right))
        if not _has_formula(self._package, part):
            return
        for row, element in _numbered(self._package.edit(part).root.all("sheetData"), "row"):
            for column, cell in _numbered(element.children, "c"):
                if formula := cell.find("f"):
                    cells.add((row, column))
                    if formula.attributes.get("t") in ("array", "dataTable"):
                        self._ranges[sheet].append(bounds(formula))


def _has_formula(package: Package, part: str) -> bool:
    return mentions(package, part, lambda xml: b"f>" in xml)


def splice(package: Package, data: bytes, edits: Sequence[Edit]) -> list[str]:
    """Put `edits` into `package`, which was made from `data`. Gives sentences for the user."""
    book = package.main_part()
    found = tabs(package, book)
    parts = {tab.name: tab.part for tab in found}
    calculates = any(tab.part and _has_formula(package, tab.part) for tab in found)
    looks = _Looks(package, data, edits)
    by_sheet: dict[str, list[Edit]] = defaultdict(list)
    for edit in sorted(edits, key=lambda edit: (edit.row, edit.column)):
        by_sheet[edit.sheet].append(edit)
    last_id = max(int(tab.entry.attributes["sheetId"]) for tab in found)
    for name in dict.fromkeys(edit.sheet for edit in edits):
        if not (part := parts.get(name)):
            last_id += 1
            part = add_sheet(package, book, name, last_id)
            package.write(part, _new_sheet(by_sheet[name]))
        _Worksheet(package.edit(part), looks).write(by_sheet[name])
        extend_ranges(package, part, by_sheet[name])
        reveal_columns(package.edit(part), by_sheet[name])
    if calculates:
        recalculate_on_load(package.edit(book))
    return [_STALE] if calculates and any(edit.was is not None for edit in edits) else []


def _new_sheet(edits: Sequence[Edit]) -> str:
    widths: dict[int, int] = defaultdict(lambda: _WIDTHS[0])
    for edit in edits:
        widths[edit.column] = max(widths[edit.column], length(text_of(edit.value)) + 3)
    page = Page(edits[0].sheet, frozen_rows=1, landscape=True)
    page.widths = [min(widths[column], _WIDTHS[1]) for column in range(1, max(widths) + 1)]
    page.rows = [[None] * len(page.widths)]
    return worksheet(page, {}, drawing=None, code_name=None, selected=False)


class _Looks:
    """Chooses a cell's style: the buyer's own, unless its format would change the meaning."""

    def __init__(self, package: Package, data: bytes, edits: Sequence[Edit]) -> None:
        book = package.main_part()
        settings = package.edit(book).root.find("workbookPr")
        self.from_1904 = bool(settings and settings.attributes.get("date1904") in ("1", "true"))
        part = package.related(book, "styles")
        self._wrappers = read_styles(Archive(io.BytesIO(data)), part.part, False) if part else {}
        markup = styles_part(package, book)
        self._texts = {
            str(position)
            for position, style in enumerate(markup.root.all("cellXfs"))
            if style.attributes.get("numFmtId") == "49"
        }
        self._positions = styles.register(markup, map(_own_style, edits))

    def position(self, edit: Edit, inherited: str | None) -> int:
        if inherited is not None and self._suits(edit.value, inherited):
            return int(inherited)
        return self._positions[_own_style(edit)]

    def _suits(self, value: Value, style: str) -> bool:
        if value is None or isinstance(value, str):
            return True
        wrap = self._wrappers.get(style)
        return style not in self._texts and meaning(wrap(2.0) if wrap else 2.0) == meaning(value)


def _own_style(edit: Edit) -> Style:
    if edit.heading:
        return _HEADING
    style = Style(edit.number_format)
    return style if style.number_format == TEXT else replace(style, align="right")


class _Worksheet:
    """One part, into which edits go in the order of their rows and columns."""

    def __init__(self, markup: Markup, looks: _Looks) -> None:
        self._markup, self._looks = markup, looks
        self._rows = dict(_numbered(markup.root.all("sheetData"), "row"))
        self._above: dict[int, str] = {}  # by column, the style of the last figure or name seen
        self._of_columns = [
            (int(each.attributes["min"]), int(each.attributes["max"]), each.attributes["style"])
            for each in markup.root.all("cols")
            if "style" in each.attributes
        ]

    def write(self, edits: Sequence[Edit]) -> None:
        by_row: dict[int, list[Edit]] = defaultdict(list)
        for edit in edits:
            if not edit.is_result or edit.row in self._rows:
                by_row[edit.row].append(edit)
        data = self._markup.root.find("sheetData")
        if data is None:
            raise ValueError("a worksheet has no cells")
        waiting, top = "", min(self._rows, default=0)
        for number in sorted({*by_row, *self._rows}):
            row = self._rows.get(number)
            if row is None:
                cells = "".join(self._cell(edit, None) for edit in by_row[number])
                waiting += f'<row r="{number}">{cells}</row>'
                continue
            if waiting:
                self._markup.insert_before(row, waiting)
                waiting = ""
            present = dict(_numbered(row.children, "c"))
            if number in by_row:
                self._write_row(row, present, by_row[number])
            if number > top:  # The first row may be headings, whose look no figure should take.
                self._remember(present)
        if waiting:
            self._markup.append(data, waiting)

    def _remember(self, cells: dict[int, Element]) -> None:
        if any(cell.find("v") and cell.attributes.get("t", "n") == "n" for cell in cells.values()):
            self._above |= {
                column: cell.attributes.get("s", "0")
                for column, cell in cells.items()
                if cell.children and not cell.find("f")
            }

    def _write_row(self, row: Element, present: dict[int, Element], edits: list[Edit]) -> None:
        for edit in edits:
            old = present.get(edit.column)
            if edit.is_result:
                if old and old.find("f") and (result := old.find("v")):
                    self._markup.replace(result, f"<v>{edit.value!r}</v>")
                    self._markup.set(old, t="n")
                continue
            following = next((cell for at, cell in present.items() if at > edit.column), None)
            beside = [cell for at, cell in present.items() if at < edit.column and cell.children]
            xml = self._cell(edit, beside[-1] if edit.heading and beside else old)
            if old:
                self._markup.replace(old, xml)
            elif following := following or row.find("extLst"):
                self._markup.insert_before(following, xml)
            else:
                self._markup.append(row, xml)
        if "spans" in row.attributes:
            columns = [*present, *(edit.column for edit in edits)]
            self._markup.set(row, spans=f"{min(columns)}:{max(columns)}")

    def _cell(self, edit: Edit, model: Element | None) -> str:
        style = model.attributes.get("s", "0") if model else None
        if style is None and not edit.heading:
            of_column = (s for first, last, s in self._of_columns if first <= edit.column <= last)
            style = next(of_column, None) or self._above.get(edit.column)
        position = self._looks.position(edit, style)
        return cell_xml(edit.cell, edit.value, position, self._looks.from_1904)
