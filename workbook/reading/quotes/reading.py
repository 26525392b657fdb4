"""The steps from the sheets of bids to the quotes, in their order."""

from collections.abc import Sequence
from dataclasses import replace

from workbook.cells import Sheet, Value
from workbook.reading.data import Data
from workbook.reading.fields import Records, stacked, without
from workbook.reading.guess.naming import has_rivals, keys_of
from workbook.reading.listing import meanings
from workbook.reading.log import Log
from workbook.reading.money import read_price_signs
from workbook.reading.quotes import breaks, prices
from workbook.reading.quotes.deriving import derive_names, lend_columns
from workbook.reading.quotes.estimates import part_estimate
from workbook.reading.quotes.finding import Bids, find_bids
from workbook.reading.quotes.lines import tell_lines_apart
from workbook.reading.quotes.needs import settle_needs
from workbook.reading.quotes.owning import settle_shipping, settle_stock
from workbook.reading.quotes.packs import read_packs
from workbook.reading.quotes.rulings import ruled_out
from workbook.reading.quotes.vendor_rows import part_vendor_rows, read_vendor_rows
from workbook.reading.roles import bid_table
from workbook.reading.text.spelling import quoted
from workbook.reading.values import read_values
from workbook.schema import MATERIALS, QUOTES, VENDORS

Owners = dict[str, list[int | None]]  # each record's material and vendor

_OF_THE_LINE = ("quantity", "annual_demand", "line", "section", "description")
# With one of these, a row without a price still says something of its material.
_OF_THE_MATERIAL = {"quantity", "annual_demand", "estimate", "budget"}


def gather_quotes(sheets: Sequence[Sheet], unnamed: set[str], data: Data, log: Log) -> Bids | None:
    """The cells of the bids. The `unnamed` tables get their names from them."""
    keys = {"material": data.names[MATERIALS.name], "vendor": data.names[VENDORS.name]}
    table = bid_table(frozenset(unnamed))
    found = [bids for sheet in sheets if (bids := find_bids(sheet, table, keys, log))]
    if not (found := [bids for bids in found if bids.records["material"].values]):
        return None
    if len(found) > 1 and MATERIALS.name in unnamed:
        _mark_sheets(found)
    layouts = [layout for bids in found for layout in bids.layouts]
    bids = Bids(stacked([b.records for b in found]), layouts)
    if len(found) > 1 and MATERIALS.name in unnamed:
        _name_alike(bids.records, log)
    records, bids.vendor_rows = part_vendor_rows(bids.records, layouts, keys["material"], log)
    bids.left_out, name = part_estimate(records, keys["vendor"], log)
    data.estimate_name = next(
        (layout.estimate_name for layout in layouts if layout.estimate_name), name
    )
    if VENDORS.name in unnamed:
        derive_names(VENDORS, without(records, bids.left_out), data, log)
    if MATERIALS.name in unnamed:
        records = tell_lines_apart(records, bids.is_grid, log)
        derive_names(MATERIALS, records, data, log)
    bids.left_out |= ruled_out(records["vendor"], layouts, data.names[VENDORS.name], log)
    bids.records = records
    return bids


def _name_alike(records: Records, log: Log) -> None:
    """Where each vendor's sheet has its own codes, the descriptions name the materials."""
    own, described = records["material"], records.get("description")
    vendors = keys_of(records["vendor"].values)
    if (
        described
        and not own.heading.told
        and has_rivals(described, vendors) > has_rivals(own, vendors)
    ):
        records["material"] = described.read_as(own.column)
        log.settle(described, own.heading, "The vendors share these words, and no codes.")
        log.settle(own, None, "Each vendor has its own codes.")
        del records["description"]


def _mark_sheets(found: list[Bids]) -> None:
    """Line 1 of one schedule is not line 1 of another. Other vendors' sheet of it has its lines."""
    schedules: list[tuple[str, set[Value], set[Value]]] = []  # each with its vendors and lines
    names = []
    for records in (bids.records for bids in found):
        vendors = set(records["vendor"].values)
        lines = set(records.get("description", records["material"]).values)
        open_ones = [schedule for schedule in schedules if schedule[1].isdisjoint(vendors)]
        if not open_ones:
            schedules.append((records["material"].sheet.name, set(), lines))
        name, sellers, _ = max(open_ones or schedules[-1:], key=lambda s: len(s[2] & lines))
        sellers |= vendors
        names.append(name)
    for name, bids in zip(names, found, strict=True) if len(schedules) > 1 else ():
        records, cells = bids.records, bids.records["material"].read_as(QUOTES.column("section"))
        own = records["section"].values if "section" in records else [None] * len(cells.values)
        records["section"] = replace(cells, values=[f"{name}, {v}" if v else name for v in own])


def read_quotes(bids: Bids, returned: Sheet | None, data: Data, log: Log) -> None:
    """What the cells mean. The rows of a `returned` sheet replace those of its vendors."""
    records, as_issued = bids.records, data.names[MATERIALS.name].derived
    read_vendor_rows(bids.vendor_rows, records, data, log)
    is_listed = not (as_issued or data.names[VENDORS.name].derived)
    absent = prices.no_bids(records, as_issued, bids.is_grid, is_listed, log) | bids.left_out
    if is_listed and not records.keys() & _OF_THE_MATERIAL:
        records, absent = without(records, absent), set()
    owners = _owners(records, absent, data, log)
    had_quantity = "quantity" in records
    settle_needs(records, owners["material"], owners["vendor"], data, log)
    settle_stock(records, owners["material"], owners["vendor"], data, log)
    lend_columns(MATERIALS, records, owners["material"], data, log)
    lend_columns(VENDORS, records, owners["vendor"], data, log)
    settle_shipping(records, owners["material"], owners["vendor"], data, log)
    if had_quantity and "quantity" not in records and "extension" in records:
        why = "The totals of price breaks are not read."  # they say nothing of the need
        log.settle(records.pop("extension"), None, why)
        log.note((records["unit_price"].sheet.name, None), why)
    records = without(_of_quotes(records), absent)
    if returned:
        records = _with_returned(records, returned, data, log)
    if absent or returned:
        owners = _owners(records, set(), data, log)
    _read_figures(records, owners, data, log)
    if all(layout.confirmed for layout in bids.layouts) and prices.DISAGREE not in log.caveats:
        count = len({name for layout in bids.layouts for name in layout.totalled})
        whose = (
            f"all {count:,} bidders" if count > 2 else "both bidders" if count > 1 else "the bidder"
        )
        log.confirmed = f"The totals that {whose} printed agree with ours."


def _of_quotes(records: Records) -> Records:
    records = {name: field for name, field in records.items() if name not in _OF_THE_LINE}
    breaks.part_ranges(records)
    return records


def _owners(records: Records, absent: set[int], data: Data, log: Log) -> Owners:
    """A record that is no bid need not name a known vendor, so those are judged without them."""
    return {
        "material": data.names[MATERIALS.name].resolve(records["material"], log),
        "vendor": data.names[VENDORS.name].resolve(records["vendor"], Log() if absent else log),
    }


def _read_figures(records: Records, owners: Owners, data: Data, log: Log) -> None:
    columns = dict(owners)
    needs, counts = data.column("materials", "annual_demand"), []
    if "extension" in records:
        counts = [None if row is None else needs[row] for row in owners["material"]]
        totals = read_values(records["extension"], log)
        prices.price_from_extensions(records, counts, totals, log)
        columns["extension"] = totals
    rest = {name: field for name, field in records.items() if name not in columns}
    data.records["quotes"], data.tables["quotes"] = records, columns | meanings(rest, data, log)
    read_price_signs(data, log)
    read_packs(data, log)
    prices.spare_net_prices(data, log)
    if counts and not log.errors:
        prices.check_extensions(counts, data, log)
    breaks.read_breaks(data, log)
    if "incremental" in records:
        pairs = zip(*(data.column("quotes", name) for name in ("material", "vendor")), strict=True)
        breaks.spread_tiers("quotes", list(pairs), data, log)


def _with_returned(records: Records, sheet: Sheet, data: Data, log: Log) -> Records:
    vendors = data.names[VENDORS.name]
    bids = find_bids(
        sheet, QUOTES, {"material": data.names[MATERIALS.name], "vendor": vendors}, log
    )
    if bids is None:
        return records
    newer = _of_quotes(bids.records)
    answered = data.answered = set(vendors.resolve(newer["vendor"], log)) - {None}
    older = vendors.resolve(records["vendor"], log)
    for vendor in sorted(row for row in answered & set(older) if row is not None):
        message = f"The rows of {quoted(vendors.names[vendor])} here replace its other quotes."
        log.note((sheet.name, None), message)
    records = without(records, {at for at, vendor in enumerate(older) if vendor in answered})
    return stacked([records, without(newer, prices.no_bids(newer, False, False, True, log))])
