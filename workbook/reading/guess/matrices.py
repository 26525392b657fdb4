"""A table that is laid out as a matrix: materials by products, or materials by vendors.

Prices come in more shapes, and are read by `grids`.
"""

import re
from typing import NamedTuple

from workbook.cells import Sheet, Value
from workbook.reading.fields import cell_at, place
from workbook.reading.guess.header import Header
from workbook.reading.guess.marked import Marked, filled_rows, turn
from workbook.reading.guess.unread import (
    check_heading,
    not_used,
    report_column,
    report_row,
    report_titles,
    report_total,
)
from workbook.reading.inputs import Place
from workbook.reading.layout import Layout, Offer, Source
from workbook.reading.log import Log
from workbook.reading.looks import means_nothing, unusable
from workbook.reading.names import Keys, Names
from workbook.reading.text import numbers
from workbook.reading.text.currencies import find_currency
from workbook.reading.text.headings import Heading, Vocabulary
from workbook.reading.text.spelling import quoted, text_of, words
from workbook.reading.text.totals import says_total
from workbook.schema import Table

_SEARCHED = 50
# Columns and rows that a bid tabulation has besides its bids.
_ASIDES = {
    "total", "sum", "average", "mean", "median", "min", "max", "lowest", "low", "best", "highest",
    "cheapest", "description", "unit", "uom", "quantity", "demand", "volume", "note", "comment",
    "remark", "no", "line", "item", "rank", "saving", "estimate", "budget", "target", "spread",
    "currency", "extended", "code", "id", "count",
}  # fmt: skip


class Corner(NamedTuple):
    """Where the row of names meets the column of names. In a `turned` one, materials run across."""

    row: int
    column: int
    turned: bool


def find_corner(sheet: Marked, table: Table, keys: Keys) -> Corner | None:
    """The row and the column that hold most known names, whichever way round they are."""
    known = sheet.vocabulary(table.columns)
    other = next(attribute for attribute in keys if attribute != "material")
    best, best_score = None, None
    for across, down in ((other, "material"), ("material", other)):
        for row in sheet.filled[:_SEARCHED]:
            names = (split_caption(cell, known, keys[across])[0] for cell in sheet.rows[row])
            hits = {
                at: k
                for at, name in enumerate(names)
                if (k := keys[across].find(name)) is not None and name is not None
            }
            below = sheet.filled_after(row, _SEARCHED)
            for column in range(min(max(hits), min(hits) + 1) if hits else 0)[-_SEARCHED:]:
                labels = {keys[down].find(cell_at(sheet, at, column)) for at in below} - {None}
                corner = text_of(cell_at(sheet, row, column))
                said = known.read(corner.replace("\\", "/").split("/")[0])
                heads = {name for at, name in hits.items() if at > column}
                # In a list without headings, the row's own label is a name as well.
                is_data = keys[down].find(cell_at(sheet, row, column)) is not None
                agrees = bool(said and said.column.attribute == down)
                score = (len(heads) * len(labels), agrees, -row)
                if score[0] and not is_data and (best_score is None or score > best_score):
                    best, best_score = Corner(row, column, across == "material"), score
            if best and best.turned == (across == "material") and best.row < row - 5:
                break
    return best


def has_figures(values: list[Value]) -> bool:
    return any(
        bool(numbers.parse(value)) if isinstance(value, str) else value is not None
        for value in values
    )


def _is_aside(value: Value) -> bool:
    found = words(text_of(value))
    return says_total(value, alone=False) or bool(found and {found[0], found[-1]} & _ASIDES)


def guess_matrix(sheet: Marked, table: Table, keys: Keys, log: Log) -> Layout | None:
    """The materials run down it, if need be once it is turned."""
    across = next(attribute for attribute in keys if attribute != "material")
    corner = find_corner(sheet, table, keys)
    if corner and corner.turned and (turned := turn(sheet)):
        sheet, corner = turned, Corner(corner.column, corner.row, False)
    if corner is None or corner.turned:
        return None
    known, figures = sheet.vocabulary(table.columns), table.columns[2:]
    header = Header(corner.row, sheet.rows[corner.row], {}, sheet=sheet)
    label = Source(corner.column, Heading(table.column("material")))
    layout = Layout(header, table, {"material": label}, across=across, bare=True)
    # Each name may have several columns, headed Min and Max in the row below.
    parts = {
        at: heading
        for at, cell in enumerate(next(iter(sheet.rows[corner.row + 1 :][:1]), ()))
        if at > label.at and (heading := known.read(cell)) and heading.column in figures
    }
    body = filled_rows(sheet, corner.row + 1 + bool(parts))
    layout.rows, title = _data_rows(layout, body, keys["material"], log), _title(layout, log)
    for at in range(label.at):
        report_column(header, table, at, layout.rows, log)
    offer = None
    for at in range(label.at + 1, max(len(sheet.rows[row]) for row in (corner.row, *layout.rows))):
        name, heading = split_caption(header.cell(at), known, keys[across])
        name = next((m.vendor for m in sheet.marks if m.at == at and m.vendor), name)
        values, beside = ([cell_at(sheet, row, k) for row in layout.rows] for k in (at, at - 1))
        where = place(sheet, corner.row, at)
        if name is not None or not parts:
            offer = None
        if sheet.passes_over(at):
            continue
        if name is not None and keys[across].find(name) is not None:
            layout.offers.append(offer := Offer(name, (corner.row, at), {}))
        elif (extra := known.read(name)) and extra.column in figures[1:]:  # one for all vendors
            layout.shared[extra.column.attribute] = Source(at, extra)
        elif name is not None and has_figures(values):
            report_unknown(name, keys[across], where, log)
        elif name is not None and any(value is not None for value in values):
            log.note(where, f"The column {quoted(name)} is not read.")
        elif name is None and not parts and has_figures(values) and values != beside:
            log.error(where, "This column has figures but no name above them. Type the name.")
        if offer and (heading := parts.get(at) if parts else heading or title):
            if heading.column.attribute in offer.columns:
                log.error(where, f"{heading.column.heading} is a duplicate here. Keep one column.")
            offer.columns[heading.column.attribute] = Source(at, heading)
    layout.offers = [offer for offer in layout.offers if offer.columns]
    for _, (at, heading) in layout.sources():
        if heading is not title:
            check_heading(heading, heading.text, place(sheet, corner.row + (at in parts), at), log)
    report_repeats(sheet, [offer.cell for offer in layout.offers], keys[across], log)
    report_repeats(sheet, [(row, label.at) for row in layout.rows], keys["material"], log)
    return layout if layout.offers else None


def split_caption(cell: Value, known: Vocabulary, names: Names) -> tuple[Value, Heading | None]:
    """The name and the figures' heading in a cell such as `Acme ($)` or `Acme freight`."""
    text, figure = text_of(cell)[:200], known.columns[2]
    gaps = re.finditer(r" |(?=\()", text) if names.find(cell) is None else ()
    for gap in reversed([gap for gap in gaps if names.find(text[: gap.start()]) is not None]):
        rest = text[gap.end() :]
        heading = known.read(rest) or (
            known.read(f"{figure.heading} {rest}") if find_currency(rest) else None
        )
        if heading and heading.column is figure and not heading.unknown_words:
            return text[: gap.start()], heading
    return cell, None


def _title(layout: Layout, log: Log) -> Heading:
    """What the figures are, with any unit that the sheet's name, title or corner gives them."""
    sheet, found = layout.sheet, Heading(layout.table.columns[2])
    titles: list[tuple[str, Place]] = [(sheet.name, (sheet.name, None))]
    titles += [
        (text_of(cell), place(sheet, row, at))
        for row in range(max(0, layout.row - 5), layout.row + 1)
        for at, cell in enumerate(sheet.rows[row][: layout.shared["material"].at + 2])
        if isinstance(cell, str)
    ]
    report_titles(sheet, range(layout.row), log)
    for text, where in titles:
        heading = sheet.vocabulary(layout.table.columns).read(text)
        if heading and heading.column is found.column:
            check_heading(heading, text, where, log)
            found = heading if heading.factor != 1 else found
    return found


def _data_rows(layout: Layout, body: list[int], names: Names, log: Log) -> list[int]:
    sheet, label, rows = layout.sheet, layout.shared["material"].at, []
    for row in body:
        name, values = (
            cell_at(sheet, row, label),
            list(sheet.rows[row][label + 1 :]),
        )
        where = place(sheet, row, label)
        if sheet.rows[row] == sheet.rows[layout.row]:
            continue
        if name is not None and names.find(name) is not None:
            rows.append(row)
        elif not has_figures(values):
            report_row(sheet, row, log)
            for at, value in enumerate(values, label + 1):
                sign = find_currency(text_of(value))
                if sign == text_of(value).strip("()") and not means_nothing(value):
                    log.saw_currency(sign, place(sheet, row, at))
        elif name is not None:
            report_unknown(name, names, where, log)
        elif not any(says_total(cell, alone=False) for cell in sheet.rows[row][:label]):
            log.error(where, "This row has figures but no name. Type the name, or Total.")
        else:
            report_total(where, log)
    return rows


def report_unknown(name: Value, names: Names, where: Place, log: Log) -> None:
    if reason := unusable(name):
        log.error(where, f"This name {reason}")
    elif says_total(name):
        log.note(where, f"{quoted(name)} is taken as a total, and not read.")
    elif _is_aside(name) and not names.is_close(name):
        message = f"{quoted(name)} is not on {names.table.name}, so its figures are not read."
        log.warn(where, message, not_used(name, where[0] or ""))
    else:
        log.error(where, names.unknown(name))


def report_repeats(sheet: Sheet, cells: list[tuple[int, int]], names: Names, log: Log) -> None:
    first: dict[int | None, tuple[int, int]] = {}
    for cell in cells:
        name = cell_at(sheet, *cell)
        if (earlier := first.setdefault(names.find(name), cell)) != cell:
            log.error(
                place(sheet, *cell),
                f"{quoted(name)} is a duplicate: it is in {sheet.address(*earlier)} too. Keep one; "
                "price breaks need a list, with one row a break.",
            )
