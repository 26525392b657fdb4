"""A table that is laid out as a list: one row an item, one column a heading."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import compress, count, islice

from workbook.cells import Date, Sheet, Value
from workbook.reading.fields import Field, cell_at, place
from workbook.reading.guess.header import STAND_IN, Header, header_at, precedence
from workbook.reading.guess.marked import filled_rows
from workbook.reading.guess.unread import (
    check_heading,
    not_used,
    report_column,
    report_row,
    report_titles,
    take_wanted,
)
from workbook.reading.layout import Layout, Source
from workbook.reading.log import Log
from workbook.reading.looks import figure_of, is_figure, means_nothing, suits, unusable
from workbook.reading.text.headings import Heading
from workbook.reading.text.ranges import bounds
from workbook.reading.text.spelling import listed, quoted, some, text_of, words
from workbook.schema import Column, Kind, Table

_CELLS_SAMPLED = 200


def list_layout(header: Header, table: Table) -> Layout:
    """Which column is read for each meaning."""
    sheet, layout = header.sheet, Layout(header, table, is_list=True)
    rows = filled_rows(sheet, header.row + 1)
    width = _width(sheet, header.row + 1)

    def cells(at: int) -> Iterable[Value]:
        return (cell_at(sheet, row, at) for row in rows) if at < width else ()

    claims: dict[str, list[Source]] = {}
    for at, heading in sorted(header.headings.items(), key=lambda item: precedence(item[1])):
        # A column such as Shipping that says FOB is not the term that its heading suggests.
        if fits(heading, cells(at)) or (heading.column.unit == "days" and _holds_units(header, at)):
            claims.setdefault(heading.column.attribute, []).append(Source(at, heading))
    for attribute, sources in claims.items():
        if len(sources) > 1:  # a template's empty column gives way to a filled one
            filled = [s for s in sources if any(cell is not None for cell in cells(s.at))]
            sources[:] = sorted(filled or sources[:1], key=lambda s: _holds_units(header, s.at))
        layout.shared[attribute], *others = sources
        for source in others:
            if source.heading.column.unit == "days" and _holds_units(header, source.at):
                layout.units[attribute] = source
            elif source.heading.told and source.heading.column.heading == "Material":
                layout.name_parts.append(source)
            else:
                layout.spares.append(source)
    names, described = layout.shared.get("names"), layout.shared.get("description")
    if names and described and not names.heading.told and not any(cells(names.at)):
        stand_in = replace(names.heading, rank=STAND_IN)
        layout.shared["names"] = Source(layout.shared.pop("description").at, stand_in)
    return layout


def _width(sheet: Sheet, row: int) -> int:
    """The longest row from `row` on. A template has many columns beyond it, which need no look."""
    return max(map(len, sheet.rows[row:]), default=0)


def _holds_units(header: Header, at: int) -> bool:
    """Whether a column such as "Lead time unit" holds the units of another, and no figures."""
    return (
        header.headings[at].column.kind is Kind.AMOUNT
        and words(text_of(header.cells[at]))[-1:] == ("unit",)
        and not any(map(is_figure, header.values(at)))
    )


def fits(heading: Heading, values: Iterable[Value]) -> bool:
    """Whether a column is what its heading suggests. Only a term is ever in doubt."""
    column, filled = heading.column, False
    if not column.term or heading.told or column.attribute == "need_by":
        return True
    if column.attribute == "preference" and not heading.percent:  # and not ranks or flags
        values = list(islice((value for value in values if value is not None), _CELLS_SAMPLED))
        if values and all(
            type(v) in (int, float) and not 0 < abs(figure_of(v) or 0) < 1 for v in values
        ):
            return False
    if column.attribute == "pack_size":  # the trade describes packs more often than it counts them
        values = list(islice((value for value in values if value is not None), _CELLS_SAMPLED))
        worded = [
            v for v in values if not (suits(v, column) or means_nothing(v, column) or unusable(v))
        ]
        if len(worded) > 1 and 3 * len(worded) > len(values):
            return False
    for value in values:
        if value is None or means_nothing(value, column):
            continue
        broken = unusable(value) and not isinstance(value, Date)
        if broken or suits(value, column) or (column.attribute == "quantity" and bounds(value)):
            return not heading.fault or (heading.rank == 0 and column.attribute != "quantity")
        filled = True
    return not filled


def settle_list(layout: Layout, log: Log) -> None:
    """Find the rows that hold something in a column that is read, but for repeated headings."""
    sheet, header, table = layout.sheet, layout.header, layout.table
    used = [at for at, heading in layout.shared.values() if not heading.column.term]
    known, key = sheet.vocabulary(table.known), min(used)
    rows = filled_rows(sheet, header.row + 1)
    rows = [row for row in rows if row not in layout.terms] if layout.terms else rows
    keys = Field.down(header.headings[key], sheet, rows, key).values
    # Only a row that starts with a blank or with a heading needs a closer look.
    wordy = compress(keys, (type(sheet.rows[row][-1]) is str for row in rows))
    texts = set() if table.worded else set(wordy)
    odd = {None, *(text for text in texts if text == header.cells[key] or known.knows(text))}
    dropped = set()
    for index in compress(count(), map(odd.__contains__, keys)):
        row = rows[index]
        cells = sheet.rows[row]
        if all(cell_at(sheet, row, at) is None for at in used):
            if not (
                table.worded and any(cell_at(sheet, row, s.at) for s in layout.shared.values())
            ):
                report_row(sheet, row, log)
                dropped.add(row)
        elif keys[index] is not None and isinstance(cells[-1], str):
            again = header_at(row, cells, known)
            if all(
                cell_at(sheet, row, at) == header.cells[at]
                or again.headings.get(at) == header.headings[at]
                for at in used
            ):
                dropped.add(row)  # a printed export repeats its headings on every page
            elif len(again.columns) > 1 and not again.missing(table):
                message = "A second table starts here, with other headings. Keep one table a sheet."
                log.error(place(sheet, row, key), message)
                dropped.update(rows[index:])
                break
    layout.rows = [row for row in rows if row not in dropped] if dropped else rows
    report_titles(sheet, (row for row in range(header.first_row) if row not in layout.terms), log)


def report_columns(layout: Layout, log: Log) -> None:
    """Check the headings of a list, and name the columns that are not read."""
    sheet, header = layout.sheet, layout.header
    take_wanted(layout, log)
    check_headings(layout, log)
    read = {source.at for _, source in layout.sources()} | {source.at for source in layout.spares}
    read |= layout.strays
    for spare in layout.spares:
        _report_rival(layout, spare, log)
    width = max(map(len, sheet.rows[header.row :]), default=0)
    for at in sorted(set(range(max(width, len(header.cells)))) - read):
        heading = header.headings.get(at)
        is_misfit = heading and not fits(heading, (cell_at(sheet, row, at) for row in layout.rows))
        report_column(header, layout.table, at, layout.rows, log, heading if is_misfit else None)


def check_headings(layout: Layout, log: Log) -> None:
    sheet, width = layout.sheet, _width(layout.sheet, min(layout.rows, default=0))
    for _, (at, heading) in layout.sources():
        if at < width and any(cell_at(sheet, row, at) is not None for row in layout.rows):
            check_heading(
                heading, text_of(layout.header.cell(at)), place(sheet, layout.row, at), log
            )


def _report_rival(layout: Layout, spare: Source, log: Log) -> None:
    sheet, header, column = layout.sheet, layout.header, spare.heading.column
    if column.attribute not in layout.shared:  # the column that was preferred names nothing
        layout.spares = [source for source in layout.spares if source is not spare]
        report_column(header, layout.table, spare.at, layout.rows, log)
        return
    first, heading = layout.shared[column.attribute]
    where, text = place(sheet, header.row, spare.at), header.cells[spare.at]
    both = (
        f"{quoted(text)} and {quoted(header.cells[first])} in "
        f"{sheet.address(header.row, first)} both mean {column.heading}."
    )
    is_name = column.kind in (Kind.NAME, Kind.TEXT) or (column.required and column.refers_to)
    entry = next((mark.entry for mark in sheet.marks if mark.at == spare.at), None)
    if is_name and not column.term:
        return
    layout.spares = [source for source in layout.spares if source is not spare]
    if _holds_units(header, spare.at):
        message = f"These units are not applied: {column.heading} is read as it stands."
        log.warn(where, message, f"the units of {column.heading} on {sheet.name} were not used")
    elif entry:
        log.refuse(entry, f"{both} Read one of them as Ignore.")
    elif column.term and (is_name or column in layout.table.extras):
        report_column(header, layout.table, spare.at, layout.rows, log)
    elif spare.heading.rank == heading.rank or not (heading.rank <= 1 or column.term):
        log.error(where, f"{both} Delete or rename one of them.")
    else:
        message = f"{both} Only {quoted(header.cells[first])} is read."
        log.warn(where, message, not_used(text, sheet.name))


def report_lacking(header: Header, table: Table, log: Log) -> None:
    """Refuse a table for each required column that it lacks, and say what was seen."""
    sheet = header.sheet
    required = listed((column.heading for column in table.columns if column.required), "and")
    strangers = {
        text_of(cell): at
        for at, cell in enumerate(header.cells)
        if cell is not None and at not in header.headings
    }
    for column in header.missing(table):
        near = [text for text in strangers if _near(text, header, table) is column]
        at = strangers[near[0]] if near else min(strangers.values() or header.headings, default=0)
        guess = f' Did you mean "{column.heading}" by {quoted(near[0])}?' if near else ""
        if near and column.unit:  # a price may be for a year, or for some other unit
            guess += f" That is so only if its figures are {column.unit}."
        log.error(
            place(sheet, header.row, at),
            f"There is no {column.heading} column.{guess} {table.name} needs a row of headings "
            f"with {required}. {headings_seen(header)} Rename one, or correct the Mapping.",
        )
    log.layouts.append(partial_layout(header, table))


def headings_seen(header: Header) -> str:
    texts = [text_of(cell) for cell in header.cells if cell is not None]
    name = quoted(header.sheet.name)
    return f"The headings on {name} are {some(texts)}." if texts else f"{name} has no headings."


def partial_layout(header: Header, table: Table) -> Layout:
    """As much as is known of a table that cannot be read, for the buyer to complete."""
    layout = list_layout(header, table)
    layout.rows = filled_rows(header.sheet, header.row + bool(header.cells))
    layout.lacking = tuple(column.heading for column in header.missing(table))
    return layout


def _near(text: str, header: Header, table: Table) -> Column | None:
    known = header.sheet.vocabulary(table.known)
    return known.misspelt(text) or known.resembled(text)
