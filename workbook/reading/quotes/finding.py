"""The records on one sheet of bids, whether it is a list or a grid."""

import dataclasses
from dataclasses import dataclass, replace
from enum import IntEnum

from workbook.cells import Sheet, Value
from workbook.reading.fields import Field, Records, without
from workbook.reading.layout.grid import filled_rows, tidy
from workbook.reading.layout.grids.body import read_grids
from workbook.reading.layout.grids.columns import has_prices
from workbook.reading.layout.grids.finding import find_grid
from workbook.reading.layout.grids.terms import is_estimate, is_placeholder
from workbook.reading.layout.header import Header, find_header
from workbook.reading.layout.lists import Listing, read_list, report_no_header
from workbook.reading.layout.naming import with_best_names
from workbook.reading.layout.rows import pair_rows
from workbook.reading.layout.strangers import report_stranger, report_total
from workbook.reading.listing import compare_names
from workbook.reading.log import Log
from workbook.reading.looks import is_figure
from workbook.reading.names import Names
from workbook.reading.roles import bid_table
from workbook.reading.text.headings import Heading
from workbook.reading.text.spelling import quoted
from workbook.reading.text.totals import mentions_total, says_total
from workbook.schema import MATERIALS, QUOTES, VENDORS, Table

_LABELS = ("material", "line", "description", "section")
_ROWS_SAMPLED = 600  # of a sheet that may not be the bids at all


class Likeness(IntEnum):
    """How much a sheet looks like bids."""

    NONE = 0
    PART = 1  # a list that lacks one of the three columns
    FORM = 2  # a tabulation in which no bidder has a price
    FIGURES = 3  # a grid with bare names over its figures
    BIDS = 4


@dataclass
class Bids:
    """The quotes' `records`. Those in `estimates` are the buyer's own, and no bids."""

    records: Records
    estimate_name: str = ""
    is_grid: bool = False
    vendor_rows: Records = dataclasses.field(default_factory=dict)
    estimates: set[int] = dataclasses.field(default_factory=set)


def likeness(sheet: Sheet) -> Likeness:
    if not any(sheet.rows):
        return Likeness.NONE
    sample = tidy(replace(sheet, rows=sheet.rows[:_ROWS_SAMPLED]), Log())
    table = bid_table(frozenset([VENDORS.name, MATERIALS.name]))
    header = _list_header(sample, table)
    grid = find_grid(
        sample, table, {"material": Names(MATERIALS), "vendor": Names(VENDORS)}, header
    )
    if grid is None:
        partial = header or find_header(sample, table)
        if partial is None or len(partial.missing(table)) > 1:
            return Likeness.NONE
        return Likeness.BIDS if header else Likeness.PART
    rows = filled_rows(grid.sheet, grid.row + 1)
    bids = (o for o in grid.offers if not (is_estimate(o.name) or is_placeholder(o.name)))
    if not any(has_prices(grid, offer, rows) for offer in bids):
        return Likeness.FORM
    return Likeness.FIGURES if grid.bare else Likeness.BIDS


def _list_header(sheet: Sheet, table: Table, one_of_several: bool = False) -> Header | None:
    """Totals and quantities can stand in for the price, and a sheet's name for its vendor's."""
    header = find_header(sheet, table)
    if header is None:
        return None
    lacking, found = {column.attribute for column in header.missing(table)}, header.columns
    if "extension" in found and "vendor" in found and found & {"quantity", "annual_demand"}:
        lacking.discard("unit_price")
    return None if lacking - {"vendor" if one_of_several else ""} else header


def names_no_vendor(sheet: Sheet) -> bool:
    """Whether a sheet is a list of prices that could be one vendor's."""
    header = find_header(tidy(replace(sheet, rows=sheet.rows[:_ROWS_SAMPLED]), Log()), QUOTES)
    return bool(header and [column.attribute for column in header.missing(QUOTES)] == ["vendor"])


def _completed(records: Records, log: Log) -> Records:
    """With the column of vendors or of prices that the sheet does without."""
    names = records["material"]
    count, sheet = len(names.values), names.sheet

    def lent(attribute: str, value: Value) -> Records:
        heading = Heading(QUOTES.column(attribute))
        return records | {
            attribute: Field(heading, sheet, [value] * count, names.rows, [-1] * count)
        }

    if "vendor" not in records:
        message = f"No vendor is named, so these are read as the prices of {quoted(sheet.name)}."
        log.warn((sheet.name, None), message, "each sheet was taken as one vendor's")
        return lent("vendor", sheet.name)
    if "unit_price" not in records and "extension" in records and count:
        message = (
            'Each figure is read as the total of its line. If it is for one unit, head it "Unit '
            'price".'
        )
        log.warn(records["extension"].place(0), message, "prices were worked out from totals")
    return records if "unit_price" in records else lent("unit_price", None)


def find_bids(
    sheet: Sheet, table: Table, keys: dict[str, Names], log: Log, one_of_several: bool = False
) -> Bids | None:
    """None if the sheet is empty, or has been reported."""
    if not filled_rows(sheet):
        return None
    header = _list_header(sheet, table)
    if grid := find_grid(sheet, table, keys, header):
        records, estimate_name = read_grids(grid, table, keys, log)
        return Bids(records, estimate_name, is_grid=True) if records else None
    if (header := header or _list_header(sheet, table, one_of_several)) is None:
        report_no_header(sheet, table, find_header(sheet, table), log)
        return None
    listing = read_list(sheet, table, header, log)
    compare_names(listing, keys, log)
    others = [other for other in listing.other_names if other.column.attribute == "material"]
    records = with_best_names(_completed(listing.records, log), others, keys["material"])
    _report_idle_labels(listing, records, table, header, keys["material"], log)
    records = without(records, _totals(records, keys["material"], log))
    keys = {name: keys[name] if keys[name].names else _seen(records, name) for name in keys}
    records = pair_rows(records, keys, log)
    log.count_rows(len(records["material"].values))
    return Bids(records)


def _report_idle_labels(
    listing: Listing, used: Records, table: Table, header: Header, materials: Names, log: Log
) -> None:
    """A column of numbers or descriptions that names nothing is as good as unread."""
    naming = [used["material"]] if materials.names else [used[n] for n in used if n != "section"]
    taken = {at for field in naming for at in field.columns[:1]}
    labels = [listing.records[name] for name in _LABELS if name in listing.records]
    labels += [] if materials.names else listing.other_names
    for field in (field for field in labels if field.values and field.columns[0] not in taken):
        if field.column.attribute == "section" and not materials.names:
            if any(map(is_figure, field.values)):  # a Lot may be a lot size
                name = quoted(header.cells[field.columns[0]])
                log.warn(
                    field.place(0), f"{name} only tells lines apart: its figures do not count."
                )
            continue
        report_stranger(field.sheet, table, header, field.columns[0], list(field.rows), log)
        log.unread(field.sheet.address(header.row, field.columns[0]))


def _totals(records: Records, materials: Names, log: Log) -> set[int]:
    """A row that lacks a price or a quantity, and says Total in any column."""
    figures = [
        records[name] for name in ("unit_price", "quantity", "annual_demand") if name in records
    ]
    figures = [field for field in figures if field.values and field.columns[0] >= 0]
    gaps = {at for field in figures for at, value in enumerate(field.values) if value is None}
    prices, names = records["unit_price"], records["material"].values
    gaps = {at for at in gaps if materials.find(names[at]) is None}
    totals = {at for at in gaps if any(map(mentions_total, prices.sheet.rows[prices.rows[at]]))}
    for index in sorted(totals):
        report_total(records["material"].place(index), log)
    return totals


def _seen(records: Records, attribute: str) -> Names:
    """The names that stand in a row with a name of the other kind."""
    own, other = (
        records[name] for name in (attribute, {"vendor": "material"}.get(attribute, "vendor"))
    )
    paired = dict.fromkeys(
        a for a, b in zip(own.values, other.values, strict=True) if b is not None
    )
    values: list[Value] = [value for value in paired if value is not None and not says_total(value)]
    cells = Field(own.heading, own.sheet, values, [-1] * len(values), [-1] * len(values))
    return Names(VENDORS if attribute == "vendor" else MATERIALS, cells, Log())
