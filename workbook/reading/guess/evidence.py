"""What the cells show where the headings say nothing.

In a list, an item and a vendor together name one row. A need is the same on all of an item's
rows; a price is not, but it varies less for one item than for one vendor. In a grid, the bids are
the columns whose figures are of one size, or that have totals. Words in a heading only break ties.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, partial
from itertools import permutations

from workbook.cells import Value
from workbook.reading.fields import cell_at
from workbook.reading.guess import arithmetic
from workbook.reading.guess.arithmetic import Columns, Figures
from workbook.reading.guess.header import ROWS_SAMPLED, Header
from workbook.reading.guess.marked import Mark, Marked
from workbook.reading.layout import EXTENSION, NEEDS, PRICE
from workbook.reading.looks import is_figure
from workbook.reading.text.currencies import find_currency
from workbook.reading.text.dates import is_date
from workbook.reading.text.headings import Heading
from workbook.reading.text.languages import english, translations
from workbook.reading.text.spelling import name_key, text_of, words
from workbook.schema import QUOTES

LIST_ROWS = 5_000  # of a list, which may be sorted by vendor
_MOST_LABELS = 12  # columns that are tried in pairs
_WIDEST_SPREAD = 0.7  # of an item's prices: on average they are within a factor of 2 of the middle
LEAST_RIVALLED = 0.3  # the share of rows whose item has another vendor
_LEAST_APART = 0.1  # pairs of item and vendor for each row: the rest are breaks or sizes
_ROWS_MULTIPLIED = 20
WHY = {
    "material": "Its cells name the things that are priced.",
    "vendor": "Each of its names comes once for an item.",
    PRICE: "Its figures differ from bid to bid, and are of one size for an item.",
    EXTENSION: "Its figures are a price × the quantity.",
    "quantity": "It has one figure for each item.",
}
TIMES_PRICE = "Its figures × a price give a total."

Labels = list[str]


def shown(attribute: str, title: Value, why: str = "") -> Heading:
    """The meaning that the cells show. A heading that is not understood may name a currency."""
    column, text = QUOTES.column(attribute), text_of(title)
    currency = find_currency(text) if column.money else ""
    return Heading(
        column, currency=currency, text=text, evidence=why or WHY[attribute], sure=bool(why)
    )


def heading_row(sheet: Marked) -> int | None:
    """The last broad row above the data, whose rows are told by where most have their figures."""
    rows = sheet.filled[:ROWS_SAMPLED]
    cells = {r: {at: c for at, c in enumerate(sheet.rows[r]) if c is not None} for r in rows}
    counts = Counter(at for row in rows for at, cell in cells[row].items() if is_figure(cell))
    usual = {at for at, count in counts.items() if 2 * count >= max(counts.values())}
    width = max((len(cells[row]) for row in rows), default=0)
    broad = [row for row in rows if 2 * len(cells[row]) >= width]
    for above, row in zip([None, *broad], broad, strict=False):
        figures = {at for at, cell in cells[row].items() if is_figure(cell)}
        if 2 * len(figures & usual) > len(usual):
            return above
    return broad[0] if broad else None


def hints(header: Header, at: int, kind: str) -> bool:
    """Whether a heading has a word that goes with a kind of column, such as Price words."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text_of(header.cell(at)))[:100]
    others = (t for language in header.sheet.languages for t, _ in translations(text, language))
    return any(not english(f"{kind} words").isdisjoint(words(t)) for t in (text, *others))


def find_marks(header: Header) -> list[Mark]:
    """The meanings that would complete a header, as those of a list or else of a grid."""
    sheet = header.sheet
    rows = arithmetic.sample(sheet, sheet.filled_after(header.row, LIST_ROWS), LIST_ROWS)
    closed = {mark.at for mark in sheet.marks} | set(header.headings)
    figures = arithmetic.figure_columns(sheet, rows)
    width = max((len(sheet.rows[row]) for row in rows), default=0)
    labels = {
        at: labels_of(sheet, rows, at)
        for at in range(min(width, len(header.cells) + _MOST_LABELS))
        if not sheet.passes_over(at)
        and (arithmetic.is_whole(figures[at]) if at in figures else holds_words(header, at))
    }
    found = (
        {} if any(mark.vendor for mark in sheet.marks) else _list(header, labels, figures, closed)
    )
    found = found or _grid(header, labels, figures, closed)
    return [
        Mark(at, shown(attribute, header.cell(at)))
        for at, attribute in found.items()
        if at not in header.having(attribute)
    ]


def holds_words(header: Header, at: int) -> bool:
    return header.holds_names(at) and not any(map(is_date, header.values(at)[:3]))


def labels_of(sheet: Marked, rows: Sequence[int], at: int) -> Labels:
    """A column's cells as names. A blank repeats the one above."""
    labels = [""]
    for row in rows:
        labels.append(name_key(text_of(cell_at(sheet, row, at))) or labels[-1])
    return labels[1:]


def _groups(labels: Labels, figures: Figures) -> list[list[float]]:
    groups = defaultdict(list)
    for label, figure in zip(labels, figures, strict=True):
        if figure:
            groups[label].append(figure)
    return list(groups.values())


def is_fixed_by(labels: Labels, figures: Figures) -> bool:
    return all(len(set(group)) == 1 for group in _groups(labels, figures))


def _list(
    header: Header, labels: dict[int, Labels], figures: Columns, closed: set[int]
) -> dict[int, str]:
    """The likeliest columns of items, vendors and prices; none unless items have rival prices."""

    def options(attribute: str, columns: Iterable[int], *weaker: str) -> list[int]:
        known = [at for at in header.having(attribute) if at in columns]
        is_told = any(header.headings[at].told for at in known)
        free = [at for at in columns if at not in closed or at in header.having(*weaker)]
        return known + free * (not known or (bool(weaker) and not is_told))

    worded = sorted(labels, key=lambda at: at in figures)[:_MOST_LABELS]
    items = options("material", worded, "description", "section", "line")
    vendors, prices = options("vendor", worded), options(PRICE, figures)
    judge = _Judge(header, labels, figures)
    merits = {
        (item, vendor, price): judge.of_names(item, vendor) + judge.of_price(item, vendor, price)
        for item, vendor in permutations(worded, 2)
        if item in items and vendor in vendors and judge.of_names(item, vendor)
        for price in prices
        if price not in (item, vendor) and judge.is_price(item, vendor, price)
    }
    best = max(merits, key=lambda columns: merits[columns], default=())
    return dict(zip(best, ("material", "vendor", PRICE), strict=False))


class _Judge:
    """Gives points for taking columns of a list as its items, its vendors and its prices."""

    def __init__(self, header: Header, labels: dict[int, Labels], figures: Columns) -> None:
        self._header, self._labels, self._figures = header, labels, figures
        self._spread = cache(lambda by, at: arithmetic.spread(_groups(labels[by], figures[at])))
        self._is_fixed = cache(lambda by, at: is_fixed_by(labels[by], figures[at]))
        self._hints = cache(partial(hints, header))
        self.of_names = cache(self._of_names)

    def _are_headed(self, item: int, vendor: int) -> bool:
        return item in self._header.having("material") and vendor in self._header.having("vendor")

    def _of_names(self, item: int, vendor: int) -> float:
        """0 unless the two name most rows apart, and items have rival vendors."""
        rows, vendors = len(self._labels[item]), set(self._labels[vendor])
        pairs = set(zip(self._labels[item], self._labels[vendor], strict=True))
        bids = Counter(name for name, _ in pairs)
        rivalled = sum(count for count in bids.values() if count > 1) >= LEAST_RIVALLED * len(pairs)
        repeats = len(vendors) < len(pairs) or self._hints(vendor, "Vendor")
        if not (
            self._are_headed(item, vendor)
            or (rivalled and repeats and len(pairs) >= _LEAST_APART * rows)
        ):
            return 0.0
        firms = sum(not english("Trade").isdisjoint(name.split()) for name in vendors)
        needs = (at for at in self._figures if at != item and self._is_fixed(item, at))
        points = [
            (4 * len(pairs) / rows, True),
            (2, self._hints(vendor, "Vendor") or 2 * firms > len(vendors)),
            (2, self._hints(item, "Material") or item in self._header.having("material")),
            (1, any(not self._is_fixed(vendor, at) for at in needs)),
            (1, item not in self._figures),
            (1, vendor not in self._figures),
            (0.5, len(vendors) <= len(bids)),
        ]
        return sum(worth for worth, holds in points if holds)

    def is_price(self, item: int, vendor: int, price: int) -> bool:
        is_headed = self._are_headed(item, vendor) and self._hints(price, "Price")
        return is_headed or 0 < self._spread(item, price) < _WIDEST_SPREAD

    def of_price(self, item: int, vendor: int, price: int) -> float:
        top = {at: figures[:_ROWS_MULTIPLIED] for at, figures in self._figures.items()}
        needs = [at for at in top if at != price and self._is_fixed(item, at)]
        factors = (
            (top[at], top[need]) for at in top if at != price for need in needs if need != at
        )
        points = [
            (2, self._spread(item, price) < self._spread(vendor, price)),
            (2, self._hints(price, "Price") and not self._hints(price, "Total")),
            (1, not arithmetic.is_whole(top[price])),
            (-2, self._is_fixed(vendor, price)),
            (-3, arithmetic.counts_rows(top[price]) or self._hints(price, "Other")),
            (-4, any(arithmetic.is_total(top[price], *pair) for pair in factors)),
        ]
        return sum(worth for worth, holds in points if holds)


def _grid(
    header: Header, labels: dict[int, Labels], figures: Columns, closed: set[int]
) -> dict[int, str]:
    """The columns of items and of bids, where each item has a row of its own."""
    worded = [at for at in labels if at not in closed and at not in figures]
    items = header.having("material") or sorted(worded, key=lambda at: -len(set(labels[at])))
    if not items or any(mark.vendor for mark in header.sheet.marks):
        return dict.fromkeys(items[:1], "material")
    names = labels.get(items[0], [])
    free = {
        at: column[:ROWS_SAMPLED]
        for at, column in figures.items()
        if (at not in closed or at in header.having(PRICE, EXTENSION, *NEEDS))
        and not arithmetic.counts_rows(column)
    }
    counts = header.having(*NEEDS) or sorted(free, key=lambda at: not arithmetic.is_whole(free[at]))
    count, totals = arithmetic.find_totals(free, counts, free)
    if len(totals) > 1:
        found = dict.fromkeys(totals, PRICE) | dict.fromkeys(totals.values(), EXTENSION)
        return found | {items[0]: "material"} | ({} if count in closed else {count: "quantity"})
    bids = arithmetic.rivals(
        {at: free[at] for at in free if at not in closed or at in header.having(PRICE)}
    )
    rows = zip(*(free[at] for at in bids), strict=True)
    for_item = arithmetic.spread([f for f in row if f] for row in rows)
    for_vendor = arithmetic.spread([f for f in free[at] if f] for at in bids)
    if len(bids) < 2 or len(set(names)) < 3 or 2 * for_item > for_vendor or header.having("vendor"):
        return {}
    if any(hints(header, at, "Other") or header.cell(at) is None for at in bids):
        return {}
    return dict.fromkeys(bids, PRICE) | {items[0]: "material"}
