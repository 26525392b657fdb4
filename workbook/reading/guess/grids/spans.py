"""Which of a tabulation's columns belong to which bidder."""

from collections import Counter
from collections.abc import Hashable, Iterable
from itertools import pairwise, takewhile

from workbook.reading.fields import cell_at
from workbook.reading.guess.grids.bidders import ROWS_ABOVE
from workbook.reading.guess.header import Header
from workbook.reading.layout import (
    EXTENSION,
    OF_THE_ITEM,
    PRICE,
)
from workbook.reading.text.spelling import squash, text_of


def find_spans(row: Header, leads: list[int], top: int, reach: int) -> list[range]:
    """The columns around each of the `leads`, which are the bidders' first prices.

    The last bidder shows what follows a price, and the first what comes before one.
    Names stand in row `top` or below. `reach` is how far a name stood left of its price in an
    earlier block.
    """
    keys = {
        at: row.headings[at].column.attribute if at in row.headings else squash(text_of(cell))
        for at, cell in enumerate(row.cells)
        if cell is not None or at in row.headings
    }
    if len(leads) == 1:
        own = [at for at in row.headings if at >= leads[0] and keys[at] not in OF_THE_ITEM]
        return [range(max(0, leads[0] - reach), max(own) + 1)]
    between = Counter(keys[at] for at in keys if leads[0] < at < leads[-1] and at not in leads)
    # What no other bidder has is the item's: the lowest bid, or the winner's name.
    after = _run((at for at in keys if at > leads[-1]), keys, {*between, EXTENSION})
    trailing = Counter(keys[at] for at in after)
    leading = {key for key, count in between.items() if count > trailing[key] * (len(leads) - 1)}
    before = _run((at for at in reversed(keys) if at < leads[0]), keys, leading - {*OF_THE_ITEM})
    early = {keys[at] for at in before}
    starts = [min(before, default=leads[0])]
    named = _name_columns(row, leads)
    for previous, lead in pairwise(leads):
        gap = [at for at in keys if previous < at < lead]
        start = min(_run(reversed(gap), keys, early), default=lead)
        # A bidder may have columns that the first lacks, and its name then stands above them.
        floor = max((at for at in gap if keys[at] in (PRICE, EXTENSION)), default=previous)
        above = [at for at in named if floor < at <= lead]
        starts.append(min([start, *above[-1:]]))
    reach = _reach(row, leads, keys, top)
    starts = [min(start, lead - reach) for start, lead in zip(starts, leads, strict=True)]
    ends = [*starts[1:], max(after, default=leads[-1]) + 1]
    return [range(start, end) for start, end in zip(starts, ends, strict=True)]


def _reach(row: Header, leads: list[int], keys: dict[int, str], top: int) -> int:
    """How far each name stands left of its price, over columns such as Brand and Part number."""
    gap = min(leads[0], *(b - a for a, b in pairwise(leads)))
    for reach in range(1, gap):
        kinds = {keys.get(lead - reach) for lead in leads}
        if len(kinds) > 1 or kinds <= {PRICE, EXTENSION}:
            break
        columns = [
            [cell_at(row.sheet, above, lead - reach) for lead in leads]
            for above in range(top, row.row)
        ]
        is_open = kinds != {None} or not any(
            cell_at(row.sheet, above, leads[0]) for above in range(top, row.row)
        )
        if is_open and any(len(set(cells)) > 1 and None not in cells[:2] for cells in columns):
            return reach
    return 0


def _run(columns: Iterable[int], keys: dict[int, str], allowed: set[str]) -> list[int]:
    """The first of the `columns`, for as long as each has another of the `allowed` headings."""
    seen: set[Hashable] = set()

    def belongs(at: int) -> bool:
        is_new = keys[at] not in seen or keys[at] == PRICE  # a price for each break
        seen.add(keys[at])
        return is_new and keys[at] in allowed

    return list(takewhile(belongs, columns))


def _name_columns(row: Header, leads: list[int]) -> list[int]:
    """Where the nearest row of names has its cells, if each starts its bidder's columns."""
    for above in range(row.row - 1, max(-1, row.row - 1 - ROWS_ABOVE), -1):
        cells = enumerate(row.sheet.rows[above])
        filled = [at for at, cell in cells if cell is not None and (above, at) not in row.taken]
        if len(filled) > 1:
            return filled if filled[-1] <= leads[-1] else []
    return []
