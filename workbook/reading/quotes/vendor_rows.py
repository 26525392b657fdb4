"""Rows among the bids that give a vendor's terms, such as Delivery, and are nothing to buy."""

from dataclasses import replace

from workbook.cells import Value
from workbook.reading.data import Data
from workbook.reading.fields import Records, cell_at, select, without
from workbook.reading.guess.labels import row_term
from workbook.reading.guess.lists import fits
from workbook.reading.guess.unread import check_heading, is_wanted, not_used, own_heading
from workbook.reading.layout import NEEDS, Layout
from workbook.reading.listing import meaning
from workbook.reading.log import Log
from workbook.reading.looks import figure_of, is_percentage, means_nothing
from workbook.reading.names import Names
from workbook.reading.quotes.deriving import gather
from workbook.reading.text.headings import Heading
from workbook.reading.text.spelling import quoted, text_of
from workbook.schema import OWN, PACKAGES, QUOTES, VENDORS, Kind

_ROW_COLUMNS = (*VENDORS.known, *QUOTES.known)
_LARGEST_BARE_RATE = 0.3  # a plain figure below this is too small to be money off a whole bid


def part_vendor_rows(
    records: Records, layouts: list[Layout], materials: Names, log: Log
) -> tuple[Records, list[tuple[Heading, Records]]]:
    """The quotes, and the rows of each term."""
    needs = [records[name].values for name in NEEDS if name in records]
    line, labels, languages = (
        records.get("line"),
        records["material"].values,
        layouts[0].sheet.languages,
    )
    told = {term for layout in layouts for term in layout.sheet.lines.values()}
    terms = {
        label: replace(heading, text=text_of(label))
        for label in set(labels)
        if materials.find(label) is None
        and (
            heading := row_term(label, bool(needs) or label in told, languages)
            or (is_wanted(label, log) and own_heading(label))
        )
    }
    found: dict[Value, list[int]] = {}
    for index, label in enumerate(labels if terms else ()):
        if label in terms and (label in told or not (line and line.values[index] is not None)):
            once = (None, 1) if terms[label].column.attribute == "delivery_charge" else (None,)
            if materials.names or label in told or all(values[index] in once for values in needs):
                found.setdefault(label, []).append(index)
    for layout in (layout for layout in layouts if found and not layout.is_list):
        cells = {
            row: cell_at(layout.sheet, row, layout.shared["material"].at) for row in layout.rows
        }
        layout.terms = {
            row: terms[cell].name
            for row, cell in cells.items()
            if cell in found and terms[cell].column in _ROW_COLUMNS
        }
    rows = [(terms[label], select(records, indices)) for label, indices in found.items()]
    return without(records, {index for indices in found.values() for index in indices}), rows


def read_vendor_rows(
    rows: list[tuple[Heading, Records]], quotes: Records, data: Data, log: Log
) -> None:
    """Put each row's figures in the vendors' column of that name."""
    for term, own in rows:
        label = term.text
        cells, total, where = own["unit_price"], own.get("extension"), own["material"].place(0)
        if total and all(value is None for value in cells.values):
            cells = total
        heading = _meant(term, cells.values)
        if heading is None:
            message = (
                f"The row {quoted(label)} is not read: its cells are not what that term holds."
            )
            log.warn(where, message, not_used(label, cells.sheet.name))
            continue
        column, cells = heading.column, replace(cells, heading=heading, headings=())
        if column is PACKAGES.column("discount"):
            offered = [at for at, value in enumerate(cells.values) if figure_of(value)]
            package = {"package": own["material"], "vendor": own["vendor"], "discount": cells}
            data.records["package_rows"] = select(package, offered)
            log.note(
                where, f"The row {quoted(label)} is read as a package of all that a vendor quotes."
            )
            continue
        check_heading(heading, text_of(label), where, log)
        known = data.names[VENDORS.name]  # one that comes from the bids has to have made one
        vendors = known.resolve(own["vendor"], Log() if known.derived else log)
        is_worded = column.kind in (Kind.DATE, Kind.TEXT)
        values = cells.values if is_worded else meaning(cells, data, log)
        sources, clash = gather(vendors, values, data.count("vendors"))
        if clash:
            message = f"{column.heading} differs from {cells.cell(clash[0])}. Keep one."
            log.error(cells.place(clash[1]), message)
        log.note(where, f"The row {quoted(label)} is read as each vendor's {column.heading}.")
        if column.attribute.startswith(OWN):
            figures = [None if at is None else values[at] for at in sources]
            data.records["vendors"][column.attribute] = replace(
                cells.select([at or 0 for at in sources]), values=figures
            )
            continue
        if is_worded:
            sellers = known.resolve(quotes["vendor"], Log())
            picks = [None if seller is None else sources[seller] for seller in sellers]
            spread = cells.select([at or 0 for at in picks])
            spread = replace(spread, values=[None if at is None else values[at] for at in picks])
            quotes.setdefault(column.attribute, spread)
            continue
        merged = list(data.column("vendors", column.attribute))
        for vendor, at in enumerate(sources):
            if at is not None and merged[vendor] not in (None, values[at]):
                sheet, cell = data.cell("vendors", column.attribute, vendor)
                log.error(
                    cells.place(at), f"{column.heading} differs from {sheet}!{cell}. Keep one."
                )
            merged[vendor] = merged[vendor] if at is None else values[at]
        data.lend("vendors", cells, sources, merged)


def _meant(heading: Heading | None, values: list[Value]) -> Heading | None:
    """A Delivery row of `2 weeks` is a lead time."""
    if heading and heading.column.kind is Kind.FRACTION and not heading.percent:
        # Among prices, a Discount of 50 is money unless it shows that it is not.
        figures = (figure_of(value) or 0 for value in values if not is_percentage(value))
        if not all(0 <= figure < _LARGEST_BARE_RATE for figure in figures):
            return None
    options = [heading] if heading else []
    if heading and heading.column.attribute == "delivery_charge":
        options.append(Heading(VENDORS.column("lead_time_days")))
    for option in options:
        if option.column.kind in (Kind.DATE, Kind.TEXT) or all(
            means_nothing(value)
            or fits(replace(option, column=replace(option.column, term=True)), [value])
            for value in values
        ):
            return option
    return None
