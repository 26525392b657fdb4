"""The records on one sheet of bids, whether it is a list or a grid."""

from dataclasses import dataclass, field

from workbook.cells import Sheet, Value
from workbook.reading.extract.rows import pair_rows
from workbook.reading.fields import Field, Records, place, stacked, without
from workbook.reading.guess.bids import guess_bids, likely_header
from workbook.reading.guess.lists import report_lacking
from workbook.reading.guess.marked import Marked, marked
from workbook.reading.guess.unread import report_total
from workbook.reading.layout import EXTENSION, NEEDS, PRICE, Layout
from workbook.reading.listing import Listing, compare_names, listing_of
from workbook.reading.log import Log
from workbook.reading.names import Keys, Names
from workbook.reading.text.headings import Heading
from workbook.reading.text.spelling import listed, quoted, some, text_of
from workbook.reading.text.totals import mentions_total, says_total
from workbook.schema import MATERIALS, QUOTES, VENDORS, Table


@dataclass
class Bids:
    """The quotes' `records`. Those in `left_out` are the buyer's estimate, or are ruled out."""

    records: Records
    layouts: list[Layout]
    vendor_rows: list[tuple[Heading, Records]] = field(default_factory=list)
    left_out: set[int] = field(default_factory=set)

    @property
    def is_grid(self) -> bool:
        return not any(layout.is_list for layout in self.layouts)


def find_bids(sheet: Sheet, table: Table, keys: Keys, log: Log) -> Bids | None:
    """None if the sheet is empty, or has been reported."""
    if not (sheet := marked(sheet)).filled:
        return None
    if not (layouts := guess_bids(sheet, table, keys, log)):
        report_lacking(likely_header(sheet, table), table, log)
        return None
    for layout in (layout for layout in layouts if not (layout.confirmed or keys["vendor"].names)):
        _report_bare_names(layout, log)
    report_guesses(layouts, log)
    listings = [listing_of(layout, log) for layout in layouts]
    if layouts[0].is_list:
        return Bids(_list_records(listings[0], keys, log), layouts)
    tables = [listing.records for listing in listings if listing.layout.rows]
    return Bids(stacked(tables), layouts) if tables else None


def _report_bare_names(grid: Layout, log: Log) -> None:
    """Nothing but its place says that a column under a bare name is a bid."""
    guessed = [
        o
        for o in grid.offers
        if o.name is not None and not any(h.told or h.evidence for _, h in o.money)
    ]
    if grid.bare and guessed:
        names = some(dict.fromkeys(text_of(offer.name) for offer in guessed))
        log.warn(
            place(grid.sheet, *guessed[0].cell),
            f"The figures of {names} are read as vendors' unit prices. If one is something else, "
            "correct it in the Mapping.",
        )


def report_guesses(layouts: list[Layout], log: Log) -> None:
    """Say once what only the cells or a column's place suggest, unless the totals bear it out."""
    for layout in (layout for layout in layouts if not layout.confirmed):
        if layout.is_list and (captions := sorted(layout.terms.keys() - layout.sheet.lines)):
            name = layout.terms[captions[0]]
            message = (
                f"There is no {name} column, so each row such as this one names the "
                f"{name.lower()} of those below it."
            )
            log.warn(
                place(layout.sheet, captions[0], 0),
                message,
                f"captions were taken as the {name.lower()}s",
            )
        sources = {
            source.at: source.heading for _, source in layout.sources() if not source.heading.sure
        }
        if sources:
            sheet, first = layout.sheet, min(sources)
            named = {
                at: quoted(layout.header.cell(at) or sheet.address(layout.row, at))
                for at in sources
            }
            guesses = listed(
                dict.fromkeys(f"{named[at]} as {sources[at].name}" for at in sorted(sources)), "and"
            )
            log.warn(
                (sheet.name, sheet.address(layout.row, first)),
                f"By their cells, these columns are read: {guesses}. Confirm or correct that "
                "in the Mapping.",
                f"columns of {sheet.name} were guessed from their cells",
            )


def _list_records(listing: Listing, keys: Keys, log: Log) -> Records:
    compare_names(listing, keys, log)
    records = _completed(listing, log)
    records = without(records, _totals(records, listing.layout.sheet, keys["material"], log))
    keys = {name: keys[name] if keys[name].names else _seen(records, name) for name in keys}
    records = pair_rows(records, keys, log)
    listing.layout.keep(records[PRICE].rows)
    return records


def _completed(listing: Listing, log: Log) -> Records:
    """With the column of vendors, of items or of prices that the sheet does without."""
    records, sheet, rows = listing.records, listing.layout.sheet, listing.layout.rows
    if PRICE not in records and rows and not records[EXTENSION].heading.told:
        message = (
            'Each figure is read as the total of its line. If it is for one unit, head it "Unit '
            'price".'
        )
        log.warn(records[EXTENSION].place(0), message, "prices were worked out from totals")
    lent: dict[str, Value] = {"vendor": sheet.vendor, "material": sheet.name, PRICE: None}
    return records | {
        name: Field(
            Heading(QUOTES.column(name)), sheet, [value] * len(rows), rows, [-1] * len(rows)
        )
        for name, value in lent.items()
        if name not in records
    }


def _totals(records: Records, sheet: Marked, materials: Names, log: Log) -> set[int]:
    """A row that lacks a price or a quantity, and says Total in any column."""
    figures = [records[name] for name in (PRICE, *NEEDS) if name in records]
    figures = [field for field in figures if None in field.values and field.columns[0] >= 0]
    gaps = {at for field in figures for at, value in enumerate(field.values) if value is None}
    rows, names = records[PRICE].rows, records["material"].values
    gaps = {at for at in gaps if materials.find(names[at]) is None and rows[at] not in sheet.lines}
    totals = {at for at in gaps if any(map(mentions_total, sheet.rows[rows[at]]))}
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
