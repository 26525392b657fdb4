"""Finds a grid of prices on a sheet, whichever kind it is and whichever way round."""

from bisect import bisect_right
from statistics import median_low

from workbook.reading.fields import cell_at
from workbook.reading.guess import arithmetic
from workbook.reading.guess.grids.bare import find_bare
from workbook.reading.guess.grids.shared import shared_columns
from workbook.reading.guess.grids.tabulations import find_tabulation
from workbook.reading.guess.header import Header, grid_header
from workbook.reading.guess.labels import is_aside
from workbook.reading.guess.marked import Marked, turn
from workbook.reading.guess.matrices import find_corner
from workbook.reading.layout import (
    EXTENSION,
    NAMING,
    NEEDS,
    PRICE,
    Layout,
)
from workbook.reading.looks import figure_of, is_figure
from workbook.reading.names import Keys, Names
from workbook.reading.roles import table_called
from workbook.reading.text.spelling import text_of
from workbook.schema import QUOTES, Table

_ROWS_SEARCHED = 80
_SURE = 4  # known headings in one row
_NEAR, _LEAST_NEAR = 4, 0.5  # a factor by which bids seldom differ, and the share within it
_LEAST_DISTINCT = 0.7  # of a grid's labels; where they repeat more, the sheet is some list


def find_grid(sheet: Marked, table: Table, keys: Keys, listed: Header | None) -> Layout | None:
    """`listed` is the header of a list, if the sheet has one: only repeating headings outdo it."""
    known, vendors = sheet.vocabulary(table.known), keys["vendor"]
    end = bisect_right(sheet.filled, listed.row) if listed else _ROWS_SEARCHED
    tried = [rows[-1] for rows in sheet.heading_rows[:1]] or sheet.filled[:end][-_ROWS_SEARCHED:]
    rows = [grid_header(sheet, row, known) for row in tried]
    if sheet.turned:
        return find_bare(rows[0], table, vendors, next(iter(rows[0].having("material")), 0))
    for row, under in zip(rows, [*rows[1:], None], strict=True):
        if (
            row.headings
            and not _goes_on(row, under)
            and (grid := find_tabulation(row, table, 0, vendors))
        ):
            # Two of a list's columns may mean the price, but they have no names above them.
            told = [o for o in grid.offers if o.name is None or o.cell[0] != grid.row]
            return grid if len(told) > 1 or not listed else None
    if listed or any(map(_heads_a_list, rows)):
        return None  # a list, if one that lacks its prices
    if all(names.names for names in keys.values()):
        if corner := find_corner(sheet, table, keys):
            if corner.turned:
                return _turned_grid(sheet, corner.row, corner.column, table, vendors)
            return find_bare(grid_header(sheet, corner.row, known), table, vendors, corner.column)
        # In a list without headings, the first row has a vendor's name and a material's.
        rows = [row for row in rows if all(keys["material"].find(c) is None for c in row.cells)]
    # Above a row of known headings there are only titles.
    titled = max(
        (
            row.row
            for row in rows
            if len(row.columns) >= _SURE
            and row.having(PRICE)
            and not any(map(is_figure, row.cells))
        ),
        default=0,
    )
    rows = [row for row in rows if row.row >= titled] if not vendors.names else rows
    found = [(len(row.headings), grid) for row in rows if (grid := _bare(row, table, keys))]
    return max(found, key=lambda pair: pair[0] + len(pair[1].offers))[1] if found else None


def marked_grid(sheet: Marked, table: Table, lacking: set[str]) -> Layout | None:
    """A grid that only the marks show. Its offers will follow from them."""
    owned = {mark.at for mark in sheet.marks if mark.vendor or mark.step}
    prices = {mark.at for mark in sheet.marks if mark.attribute == PRICE}
    if not (owned or (len(prices) > 1 and "vendor" in lacking)):
        return None
    row = grid_header(sheet, sheet.heading_rows[0][-1], sheet.vocabulary(table.known))
    shared, spares = shared_columns(row, owned | prices, min(owned | prices))
    return Layout(row, table, shared, spares=spares, bare=True) if "material" in shared else None


def _heads_a_list(row: Header) -> bool:
    """A column of vendors to the right of figures only names the winners of a grid."""
    vendors = [at for at in row.having("vendor") if row.holds_names(at)]
    if not (vendors and row.having("material")):
        return False
    return sum(at not in row.headings and row.holds_prices(at) for at in range(vendors[0])) < 2


def _goes_on(row: Header, under: Header | None) -> bool:
    """Of headings in two rows, the lower is the one to take."""
    if under is None or under.row != row.row + 1 or any(map(is_figure, under.cells)):
        return False
    return any(
        cell_at(row.sheet, under.row, at) is not None for at in under.having(PRICE, EXTENSION)
    )


def _bare(row: Header, table: Table, keys: Keys) -> Layout | None:
    """With no list of names to go by, a grid has to look like one."""
    vendors, is_named = (
        keys["vendor"],
        row.sheet.role == QUOTES.name or table_called(row.sheet.name) is QUOTES,
    )
    filled = [at for at, cell in enumerate(row.sheet.rows[row.row]) if cell is not None]
    is_headed = row.having("material", "description")  # a lone No may be an answer
    is_data = any(is_figure(row.cells[at]) for at in filled) and not is_headed
    if len(filled) < 2 or (is_data and not vendors.names):
        return None
    # As in `Part \ Supplier`, which says nothing of the way round.
    slashed = bool(set(text_of(row.cells[filled[0]])) & set("/\\"))
    is_cornered = (
        row.having("vendor") == filled[:1] and not slashed and not row.having(PRICE, *NAMING)
    )
    if is_cornered and row.holds_names(filled[0]) and (len(filled) > 2 or is_named):
        return _turned_grid(row.sheet, row.row, filled[0], table, vendors)
    across = [at for at in filled if keys["material"].find(row.cells[at]) is not None]
    if len(across) > 1 and across[0]:
        return _turned_grid(row.sheet, row.row, across[0] - 1, table, vendors)
    if not vendors.names and _has_items_across(row, table, filled[0]):
        return _turned_grid(row.sheet, row.row, 0, table, vendors)
    grid = find_bare(row, table, vendors)
    if grid is None or vendors.names:
        return grid
    at = grid.shared["material"].at
    labels, has_steps = row.values(at), row.having("min_order", "price_break", "quantity")
    repeats = len(set(labels)) < _LEAST_DISTINCT * len(labels)
    if repeats and (
        any(map(row.holds_names, row.having("vendor"))) or (grid.bare and not has_steps)
    ):
        return None  # some list
    if not grid.bare:
        return grid
    if 2 * len({offer.name for offer in grid.offers}) <= len(grid.offers) > 2:
        return None  # a tabulation's headings, which are not known
    is_labelled = row.having(*NAMING, *NEEDS) or row.cells[at] is None or slashed
    told = {mark.at for mark in row.sheet.marks if mark.heading}
    rivals = sum(offer.cell[1] in told or not is_aside(offer.name) for offer in grid.offers) > 1
    is_likely = is_labelled and rivals and _are_comparable(row, grid)
    return grid if is_named or is_likely else None


def _has_items_across(row: Header, table: Table, first: int) -> bool:
    """A row called Demand shows it, or figures that are alike down the columns and not across."""
    known, lines = row.sheet.vocabulary(table.known), arithmetic.sample(row.sheet, row.below)
    if first > 1 or row.having(*NAMING, *NEEDS) or not row.holds_names(0):
        return False
    labels = (known.read(cell_at(row.sheet, line, 0)) for line in lines)
    if any(heading and heading.column.attribute in NEEDS for heading in labels):
        return True
    columns = [c for at, c in arithmetic.figure_columns(row.sheet, lines).items() if row.cell(at)]
    down = arithmetic.spread([f for f in column if f] for column in columns)
    across = arithmetic.spread([f for f in line if f] for line in zip(*columns, strict=True))
    is_open = row.cell(0) is None or bool(row.having(PRICE)[:1] == [0])
    return is_open and min(len(lines), len(columns)) > 2 and 0 < _NEAR * down < across


def _are_comparable(row: Header, grid: Layout) -> bool:
    """Whether most figures are near the median of their row, as rivals' prices are."""
    columns = [offer.columns[PRICE].at for offer in grid.offers if PRICE in offer.columns]
    near = count = 0
    for line in row.below:
        figures = [f for at in columns if (f := figure_of(cell_at(row.sheet, line, at)))]
        usual = median_low(figures or [0])
        near += sum(usual / _NEAR <= figure <= usual * _NEAR for figure in figures)
        count += len(figures)
    return near >= _LEAST_NEAR * count


def _turned_grid(
    sheet: Marked, row: int, column: int, table: Table, vendors: Names
) -> Layout | None:
    """The grid with materials across `row`, and vendors down `column`."""
    if sheet.turned or sheet.heading_rows or (turned := turn(sheet)) is None:
        return None
    return find_bare(
        grid_header(turned, column, sheet.vocabulary(table.known)), table, vendors, row
    )
