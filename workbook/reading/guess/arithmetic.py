"""What the figures of a sheet show of each other, whatever they are headed.

A total is a price × a quantity. A difference, a minimum or a ratio of other columns is no bid.
Rival bids for one item are of one size.
"""

import math
from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import pairwise, permutations
from statistics import fmean, median, median_low

from workbook.cells import Sheet
from workbook.reading.fields import cell_at
from workbook.reading.looks import figure_of, means_nothing
from workbook.reading.text.totals import mentions_total

Figures = list[float | None]  # a column's sample, by row
Columns = dict[int, Figures]

_ROWS = 40  # enough to rule out chance
_MOST_COLUMNS = 30  # every three are tried together
_LEAST_ROWS = 3  # on fewer, a difference may be chance
_MOSTLY = 0.8  # of the rows, since bidders slip
_RIVALS_FACTOR = 2.5  # within which most of an item's bids lie of their median

_OF_TWO: dict[str, Callable[[float, float], float]] = {
    "difference": lambda a, b: a - b,
    "gap": lambda a, b: abs(a - b),
    "sum": lambda a, b: a + b,
    "product": lambda a, b: a * b,
    "ratio": lambda a, b: a / b,
    "relative difference": lambda a, b: a / b - 1,
    "relative saving": lambda a, b: 1 - a / b,
    "difference in percent": lambda a, b: 100 * (a / b - 1),
    "saving in percent": lambda a, b: 100 * (1 - a / b),
}
_OF_ALL: dict[str, Callable[[list[float]], float]] = {
    "lowest": min,
    "highest": max,
    "mean": fmean,
    "median": median,
    "sum": sum,
    "range": lambda figures: max(figures) - min(figures),
}


def sample(sheet: Sheet, rows: Iterable[int], most: int = _ROWS) -> list[int]:
    """The first `rows` that are no totals."""
    lines = (row for row in rows if not any(map(mentions_total, sheet.rows[row])))
    return [row for row, _ in zip(lines, range(most), strict=False)]


def figure_columns(sheet: Sheet, rows: Sequence[int]) -> Columns:
    """The columns that hold mostly figures in those rows."""
    found = {}
    for at in range(max((len(sheet.rows[row]) for row in rows), default=0)):
        cells = [cell_at(sheet, row, at) for row in rows]
        figures = list(map(figure_of, cells))
        count = len(figures) - figures.count(None)
        if 2 * count > sum(not means_nothing(cell) for cell in cells):
            found[at] = figures
    return found


def _agree(pairs: Iterable[tuple[float, float]], least: int, slips: int = 0) -> bool:
    """Whether each figure is the one worked out for it, to the cent."""
    count = 0
    for shown, worked in pairs:
        if math.isclose(shown, worked, rel_tol=1e-4, abs_tol=0.0051):
            count += 1
        elif (slips := slips - 1) < 0:
            return False
    return count >= least


def is_total(total: Figures, price: Figures, quantity: Figures) -> bool:
    rows = [
        (t, p, q) for t, p, q in zip(total[:_ROWS], price, quantity, strict=False) if t and p and q
    ]
    is_telling = any(p != 1 for _, p, _ in rows) and any(q != 1 for _, _, q in rows)
    slips = int((1 - _MOSTLY) * len(rows))
    return is_telling and _agree(((t, p * q) for t, p, q in rows), min(2, len(total)), slips)


def find_totals(
    columns: Columns, quantities: Iterable[int], prices: Collection[int]
) -> tuple[int, dict[int, int]]:
    """Which of the `quantities` makes most columns the totals of `prices`; and the total of each.

    The column is -1 if there is none.
    """
    best: tuple[int, dict[int, int]] = -1, {}
    near = list(columns)[:_MOST_COLUMNS]
    for count in (at for at in quantities if at in near):
        totals: dict[int, int] = {}
        for price in (at for at in columns if at in prices and at != count):
            free = (at for at in columns if at not in (count, price, *totals.values()))
            nearest = sorted(free, key=lambda at: (at < price, abs(at - price)))[:_MOST_COLUMNS]
            fitting = (
                at for at in nearest if is_total(columns[at], columns[price], columns[count])
            )
            if price not in totals.values() and (total := next(fitting, None)) is not None:
                totals[price] = total
            elif not totals and price > near[-1]:
                break
        best = max(best, (count, totals), key=lambda found: len(found[1]))
    return best


def derivation(own: Figures, others: Columns, rivals: Collection[int], is_named: bool) -> str:
    """How a column is worked out from the `others`, such as "difference"; empty if it is not.

    It takes less to show of one that `is_named` as such.
    """
    least = 1 if is_named else _LEAST_ROWS
    bids = [[f for at in rivals if (f := others[at][row])] for row in range(len(own))]
    rows = [(f, bid) for f, bid in zip(own, bids, strict=True) if f is not None and bid]
    # A bidder that ties with another on every row is the lowest of the rest too.
    if len(rivals) > 1 and (is_named or own not in others.values()):
        for name, work in _OF_ALL.items():
            if _agree(((figure, work(bid)) for figure, bid in rows), least):
                return name
    for a, b in permutations(list(others.values())[:_MOST_COLUMNS], 2):
        known = [(f, x, y) for f, x, y in zip(own, a, b, strict=True) if f is not None and x and y]
        for name, of_two in _OF_TWO.items() if own not in (a, b) else ():
            if _agree(((f, of_two(x, y)) for f, x, y in known), max(2, least)):
                return name
    return ""


def likeness(columns: Columns, least: int = 2) -> dict[int, float]:
    """By column, the share of its figures that are near their row's median.

    Only rows with at least `least` figures count, and a column with none has 1.
    """
    near, counts = dict.fromkeys(columns, 0), dict.fromkeys(columns, 0)
    for row in zip(*columns.values(), strict=True):
        figures = {at: figure for at, figure in zip(columns, row, strict=True) if figure}
        usual = median_low(figures.values()) if len(figures) >= least else None
        for at, figure in figures.items() if usual else ():
            counts[at] += 1
            near[at] += usual is not None and 1 / _RIVALS_FACTOR <= figure / usual <= _RIVALS_FACTOR
    return {at: near[at] / counts[at] if counts[at] else 1.0 for at in columns}


def rivals(columns: Columns) -> list[int]:
    """The largest set of columns whose figures are of one size, row by row."""
    tried = list(columns)[-_MOST_COLUMNS:]

    def are_alike(a: int, b: int) -> bool:
        pairs = zip(columns[a][:_ROWS], columns[b], strict=False)
        near = [1 / _RIVALS_FACTOR <= x / y <= _RIVALS_FACTOR for x, y in pairs if x and y]
        return 2 * sum(near) > len(near)

    groups = ([b for b in columns if a == b or are_alike(a, b)] for a in reversed(tried))
    return max(groups, key=len, default=[])


def spread(groups: Iterable[Sequence[float]]) -> float:
    """How far figures lie from the middle of their group: the mean of |log(figure / median)|."""
    logs = [[math.log(f) for f in group if f > 0] for group in groups]
    gaps = [abs(log - middle) for g in logs if len(g) > 1 for middle in [median(g)] for log in g]
    return fmean(gaps) if gaps else 0.0


def is_whole(figures: Figures) -> bool:
    return all(figure is None or figure.is_integer() for figure in figures)


def counts_rows(figures: Figures) -> bool:
    """Whether a column numbers its lines: 1, 2, 3 or 10, 20, 30."""
    distinct = list(dict.fromkeys(figure for figure in figures if figure is not None))
    steps = {b - a for a, b in pairwise(distinct)}
    return is_whole(figures) and (
        steps == {1} or (steps == {10} == {distinct[0]} and len(distinct) > 2)
    )
