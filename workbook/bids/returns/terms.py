"""What a returned file says besides its prices: the terms, the rebates and the packages."""

from collections.abc import Sequence
from dataclasses import replace

from workbook.bids import form
from workbook.bids.book import Book, terms_of
from workbook.bids.form import Bid
from workbook.bids.packages import packages_of
from workbook.bids.returns.sender import labelled, report_remarks
from workbook.cells import Sheet
from workbook.reading.data import Data
from workbook.reading.fields import Field, Records, place
from workbook.reading.guess.marked import filled_rows
from workbook.reading.guess.unread import check_heading
from workbook.reading.listing import meanings
from workbook.reading.log import Log
from workbook.reading.quotes.breaks import spread_tiers
from workbook.reading.rules.wording import means_all
from workbook.reading.text.headings import vocabulary
from workbook.reading.text.spelling import quoted, text_of
from workbook.schema import MATERIALS, Column


def find_sheet(sheets: Sequence[Sheet], name: str, title: str) -> Sheet | None:
    """By its title, or else by its name."""
    titled = (sheet for sheet in sheets if title in sheet.rows[filled_rows(sheet)[0]])
    return next(titled, None) or next((sheet for sheet in sheets if sheet.name == name), None)


def read_terms(bid: Bid, sheet: Sheet, data: Data, log: Log) -> None:
    """A label and a value for each term, and then the table of rebates."""
    end, tiers = _table(sheet, form.REBATE_COLUMNS, log)
    known, records = vocabulary(form.VENDOR_COLUMNS), Records()
    for row, values in enumerate(sheet.rows[:end]):
        label = labelled(values)
        if not (label and (heading := known.read(values[column := label[0]]))):
            report_remarks(sheet, [row], log)
            continue
        where = place(sheet, row, column)
        if heading.column.attribute in records:
            log.error(where, f"{heading.column.heading} stands here twice. Keep one.")
        check_heading(heading, text_of(values[column]), where, log)
        records[heading.column.attribute] = Field.at(heading, sheet, [row], [column + 1])
        report_remarks(sheet, [row], log, start=column + 2)
    data.records |= {"vendors": records, "rebates": tiers}
    data.tables["vendors"] |= meanings(records, data, log)
    data.tables["rebates"] = meanings(tiers, data, log)
    spread_tiers("rebates", [0] * data.count("rebates"), data, log)
    [bid.terms] = terms_of(data, "vendors", form.VENDOR_COLUMNS)
    bid.rebates = [t for t in terms_of(data, "rebates", form.REBATE_COLUMNS) if "rebate" in t]


def read_packages(bid: Bid, sheet: Sheet, book: Book, log: Log) -> None:
    """They are read against the prices in `bid.quotes`."""
    top, records = _table(sheet, form.PACKAGE_COLUMNS, log)
    report_remarks(sheet, range(top), log)
    if (materials := records.get("material")) is None:
        return
    names = book.data.names[MATERIALS.name]
    for at, name in enumerate(materials.values):
        if names.find(name) is None and not means_all(name):
            message = f"{quoted(name)} was not asked for.{names.guess(name)}"
            log.error(materials.place(at), f"{message} Type one material, or {form.EVERYTHING}.")
    if not log.errors:
        records["vendor"] = replace(materials, values=[bid.vendor] * len(materials.values))
        own, priced = book.vendors.index(bid.vendor), list(map(names.find, bid.quotes))
        data = replace(book.data, tables=dict(book.data.tables), records={"packages": records})
        data.tables["quotes"] = {"material": priced, "vendor": [own] * len(priced)}
        bid.packages = packages_of(data, log).get(own, [])


def _table(sheet: Sheet, columns: tuple[Column, ...], log: Log) -> tuple[int, Records]:
    """The row of headings and the cells below it; past the last row if there is none."""
    known, required = vocabulary(columns), {column for column in columns if column.required}
    for top in filled_rows(sheet):
        headings = {at: h for at, cell in enumerate(sheet.rows[top]) if (h := known.read(cell))}
        if {heading.column for heading in headings.values()} > required:
            break
    else:
        return len(sheet.rows), {}
    names = [at for at, heading in headings.items() if heading.column.attribute == "material"]
    rows = []
    for row in filled_rows(sheet, top + 1):
        (at, first), *others = ((n, v) for n, v in enumerate(sheet.rows[row]) if v is not None)
        is_remark = not others and at not in names and len(text_of(first).split()) > 2
        report_remarks(sheet, [row], log, start=0 if is_remark else max(headings) + 1)
        rows += [row] * (not is_remark and at <= max(headings))
    fields = (Field.at(heading, sheet, rows, [at] * len(rows)) for at, heading in headings.items())
    return top, {field.column.attribute: field for field in fields}
