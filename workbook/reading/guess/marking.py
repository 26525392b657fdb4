"""Puts the buyer's entries on a sheet as marks, and says which of them fit nothing."""

from collections.abc import Sequence
from dataclasses import replace

from workbook.cells import LAST_COLUMN, LAST_ROW
from workbook.mapping import EXCLUDED, FOR_RULES, HEADINGS, IGNORE, INCLUDED, PERIOD, Entry
from workbook.reading.fields import cell_at
from workbook.reading.guess.bids import likely_header
from workbook.reading.guess.evidence import shown
from workbook.reading.guess.marked import Mark, Marked, turn, with_heading_row
from workbook.reading.layout import EXTENSION, PRICE
from workbook.reading.log import Log
from workbook.reading.text.currencies import find_currency
from workbook.reading.text.headings import Heading, vocabulary
from workbook.reading.text.ranges import bounds
from workbook.reading.text.spelling import did_you_mean, name_key, quoted, some, text_of
from workbook.schema import Column, Table

_ROWS_SEARCHED = 100  # for a heading
_TURNING = ("material", PRICE, EXTENSION)  # given as rows, these show that the items run across


class Misfit(Exception):
    """Why an entry cannot be followed, and the mend."""


def with_entries(sheet: Marked, table: Table, entries: Sequence[Entry], log: Log) -> Marked:
    """The sheet as the buyer's `entries` on its rows and columns have it."""
    if not entries or not sheet.filled:
        return sheet
    if _runs_across(sheet, table, entries):
        sheet = turn(sheet) or sheet
    of_rows = [e for e in entries if e.area and len(_span(sheet, e)[1]) >= LAST_COLUMN]
    for entry in of_rows:
        try:
            sheet = _with_rows(sheet, table, entry)
        except Misfit as misfit:
            log.refuse(entry, str(misfit))
    of_columns = [entry for entry in entries if entry not in of_rows]
    if not sheet.heading_rows and any(entry.read_as != IGNORE for entry in of_columns):
        sheet = with_heading_row(sheet, _heading_row(sheet, table, of_columns))
    marks: dict[tuple[int, range | None], Mark] = {}
    in_blocks = any(entry.vendor for entry in of_columns)
    for entry in of_columns:
        try:
            for mark in _marks(sheet, table, entry, log):
                mark = mark if in_blocks or not mark.heading else replace(mark, rows=None)
                marks[mark.at, mark.rows] = mark
        except Misfit as misfit:
            log.refuse(entry, str(misfit))
    for mark in (mark for mark in marks.values() if mark.rows and not mark.heading):
        sheet = _blanked(sheet, mark.rows or (), mark.at)
    return replace(sheet, marks=(*marks.values(), *_namesakes(sheet, table, [*marks.values()])))


def _runs_across(sheet: Marked, table: Table, entries: Sequence[Entry]) -> bool:
    known = vocabulary(table.known)
    meant = {
        e.kind for e in entries if (h := known.read(e.read_as)) and h.column.attribute in _TURNING
    }
    if meant - {"rows"} or (
        meant and any(entry.read_as in ("Unit price", "Extension") for entry in entries)
    ):
        return meant == {"rows"}
    return likely_header(sheet, table).sheet.turned


def _span(sheet: Marked, entry: Entry) -> tuple[range, range]:
    """The indices of an entry's rows and columns. They may reach beyond the sheet."""
    if (area := entry.area) is None:
        raise Misfit(f"{quoted(entry.cells)} names no cells. Type them as E, G:N, 3:4 or E25:E40.")
    rows = range(area.top - sheet.first_row, area.bottom + 1 - sheet.first_row)
    columns = range(area.left - sheet.first_column, area.right + 1 - sheet.first_column)
    return (columns, rows) if sheet.turned else (rows, columns)


def _within(span: range, count: int) -> range:
    return range(max(0, span.start), min(count, span.stop))


def _with_rows(sheet: Marked, table: Table, entry: Entry) -> Marked:
    rows = _within(_span(sheet, entry)[0], len(sheet.rows))
    if entry.read_as == IGNORE:
        return _blanked(sheet, rows)
    if not any(sheet.rows[row] for row in rows):
        raise Misfit(f"{entry.cells} is empty on {quoted(sheet.name)}. Correct it under Cells.")
    if entry.read_as == HEADINGS:
        filled = [row for row in rows if sheet.rows[row]]
        found = (*sheet.heading_rows, range(filled[0], filled[-1] + 1))
        return replace(sheet, heading_rows=tuple(sorted(found, key=min)))
    term = "" if entry.read_as == INCLUDED else _column(entry, table).heading
    return replace(sheet, lines={**sheet.lines, **dict.fromkeys(rows, term)})


def _blanked(sheet: Marked, rows: Sequence[int], column: int | None = None) -> Marked:
    cells = list(sheet.rows)
    for row in (row for row in rows if 0 <= row < len(cells)):
        kept = [None if column in (None, at) else cell for at, cell in enumerate(cells[row])]
        cells[row] = kept if any(cell is not None for cell in kept) else ()
    return replace(sheet, rows=cells)


def _heading_row(sheet: Marked, table: Table, entries: Sequence[Entry]) -> int | None:
    """The row that has most of the entries' headings, unless the likely one is lower."""
    keys = {name_key(entry.heading) for entry in entries} - {""}
    hits = {
        row: len(keys.intersection(name_key(text_of(cell)) for cell in sheet.rows[row]))
        for row in sheet.filled[:_ROWS_SEARCHED]
    }
    header = likely_header(sheet, table)
    found = [header.row] if header.sheet.turned == sheet.turned and header.cells else []
    if any(hits.values()):
        named = max(hits, key=lambda row: hits[row])
        found = (
            [named] if hits[named] > 1 and not (found and hits.get(found[0])) else [named, *found]
        )
    # The headings stand above the first block that the buyer has marked.
    blocks = [
        _span(sheet, e)[0].start for e in entries if e.area and e.vendor and _is_block(sheet, e)
    ]
    above = [row for row in sheet.filled if row < min(blocks, default=0)]
    return (
        above[-1]
        if above and max(found, default=len(sheet.rows)) > above[-1]
        else max(found, default=None)
    )


def _is_block(sheet: Marked, entry: Entry) -> bool:
    return bool(entry.cells) and len(_span(sheet, entry)[0]) < (
        LAST_COLUMN if sheet.turned else LAST_ROW
    )


def _column(entry: Entry, table: Table) -> Column:
    if entry.read_as == PERIOD and table.name == "History":
        return table.column("quantity")
    heading = vocabulary(table.known).read(entry.read_as or ("Unit price" if entry.vendor else ""))
    if heading is None or heading.unknown_words:
        names = [column.heading for column in table.known]
        mend = did_you_mean(entry.read_as, [*names, IGNORE]) or f" It has {some(names)}."
        raise Misfit(f"{table.name} has no column {quoted(entry.read_as)} to read as.{mend}")
    return heading.column


def _marks(sheet: Marked, table: Table, entry: Entry, log: Log) -> list[Mark]:
    rows = _span(sheet, entry)[0] if _is_block(sheet, entry) else None
    columns = _columns(sheet, entry, log)
    if entry.read_as in (IGNORE, FOR_RULES, EXCLUDED):
        return [Mark(at, None, rows=rows, entry=entry) for at in columns]
    column = _column(entry, table)
    step = entry.unit if column.attribute == PRICE and bounds(entry.unit) else ""
    unit = "" if step else entry.unit
    return [
        Mark(at, _told(sheet, table, column, at, entry, unit), entry.vendor, rows, step, entry)
        for at in columns
    ]


def _columns(sheet: Marked, entry: Entry, log: Log) -> Sequence[int]:
    """The columns that an entry means. A heading that stands once beats the cells."""
    end = sheet.heading_rows[0].stop if sheet.heading_rows else _ROWS_SEARCHED
    top = [row for row in reversed(sheet.rows[:end]) if row]

    def places(text: str) -> list[int]:
        """Where a text stands in the lowest row that has it."""
        key = name_key(text)
        rows = ([at for at, c in enumerate(row) if name_key(text_of(c)) == key] for row in top)
        return next(filter(None, rows), []) if text else []

    width = max(map(len, sheet.rows))
    given = _within(_span(sheet, entry)[1], width) if entry.cells else range(0)
    headed = places(entry.heading)
    if given and (not entry.heading or _is_block(sheet, entry) or set(headed) & set(given)):
        return given
    for name in places(entry.vendor)[:1] if len(headed) > 1 else ():
        headed = [at for at in headed if at >= name][:1] or headed
    if len(headed) == 1 or (headed and not given and not entry.vendor):
        return headed
    if entry.read_as == IGNORE and entry.cells and not headed:
        return ()  # it is gone, or was never there
    if given:
        message = f"{quoted(entry.heading)} does not head {entry.cells}, which is read as mapped."
        log.warn(entry.place, message, "a column was mapped under another heading")
        return given
    if headed:
        raise Misfit(f"{quoted(entry.heading)} heads several columns. Name one under Cells.")
    seen = [text_of(cell) for cell in next(iter(top), ()) if cell is not None]
    wanted = f"heading {quoted(entry.heading)}" if entry.heading else f"filled column {entry.cells}"
    raise Misfit(f"{quoted(sheet.name)} has no {wanted}. Its headings are {some(seen)}.")


def _told(sheet: Marked, table: Table, column: Column, at: int, entry: Entry, unit: str) -> Heading:
    """The meaning, in the entry's unit or else in the one that the heading names."""
    text = text_of(cell_at(sheet, sheet.heading_rows[0][-1], at))
    heading = sheet.vocabulary(table.known).read(text)
    if heading is None or heading.column is not column or heading.fault:
        named = vocabulary(table.known).read(entry.read_as)
        heading = replace(named or Heading(column), text=text)
        heading = replace(heading, currency=find_currency(text) if column.money else "")
    if unit and name_key(unit) == "per vendor":
        heading = replace(heading, per_vendor=True)
    elif unit and unit != heading.unit:
        heading = vocabulary(table.known).in_unit(column, unit)
        if heading.unknown_words or heading.fault:
            mend = (
                "Give a currency, a period such as per month or weeks, or a basis such as per 100."
            )
            raise Misfit(f"{quoted(unit)} is no unit of {column.heading}. {mend}")
    return replace(heading, rank=0, unknown_words=False, unit_stated=True, told=True)


def _namesakes(sheet: Marked, table: Table, marks: Sequence[Mark]) -> list[Mark]:
    """A heading that the buyer has explained for one bidder means the same for the others."""
    if not sheet.heading_rows:
        return []
    cells, known = sheet.rows[sheet.heading_rows[0][-1]], sheet.vocabulary(table.known)
    meant = {
        cells[mark.at]: mark.heading.column.attribute
        for mark in marks
        if mark.heading
        and mark.heading.column.attribute in (PRICE, EXTENSION)
        and mark.at < len(cells)
    }
    free = set(range(len(cells))) - {mark.at for mark in marks}
    return [
        Mark(at, shown(meant[cells[at]], cells[at], "It is headed as a column that you mapped."))
        for at in sorted(free)
        if cells[at] is not None and cells[at] in meant and not known.read(cells[at])
    ]
