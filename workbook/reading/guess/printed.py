"""Checks a grid against the totals that it prints for its bidders.

Where they agree with ours, no bidder, line or block can have been misread.
"""

from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from workbook.reading.fields import cell_at, place
from workbook.reading.inputs import Place
from workbook.reading.layout import EXTENSION, NEEDS, PRICE, Layout, Offer
from workbook.reading.log import Log
from workbook.reading.looks import figure_of
from workbook.reading.text.spelling import quoted, text_of

_SLACK = 0.51  # a total may be rounded to whole money
_MOST_TOTALS = 200  # of one bidder; each is compared with every run of lines


class _Total(NamedTuple):
    figure: float
    lines: int  # that stand above it
    where: Place


def check_printed_totals(layouts: list[Layout], log: Log) -> None:
    """Confirm the blocks of one sheet, or say which bidder's total differs and by how much."""
    if not any(layout.passed for layout in layouts) or not all(
        layout.has(*NEEDS, EXTENSION) for layout in layouts
    ):
        return
    amounts, totals = dict[str, list[float]](), dict[str, list[_Total]]()
    for layout in layouts:
        for offer in (
            offer for offer in layout.offers if offer.name is not None and not offer.step
        ):
            name = text_of(offer.name)
            totals.setdefault(name, []).extend(_walk(layout, offer, amounts.setdefault(name, [])))
    agreeing = [
        name
        for name in totals
        if totals[name] and _covers(totals[name][:_MOST_TOTALS], amounts[name])
    ]
    for name in (name for name in totals if totals[name] and name not in agreeing):
        ours = sum(amounts[name])
        figure, _, where = min(totals[name], key=lambda total: abs(total.figure - ours))
        if any(layout.has(EXTENSION) for layout in layouts) or agreeing:
            log.warn_alike(
                "totals that differ from ours",
                where,
                f"The total of {quoted(name)} is {figure:,.2f} here, but its lines as they "
                "are read "
                f"come to {ours:,.2f}, which is {abs(figure - ours):,.2f} "
                f"{'less' if ours < figure else 'more'}. "
                "Either a line or a column is misread, or the total is wrong.",
                "a printed total differs from ours",
            )
    is_confirmed = bool(agreeing) and all(
        name in agreeing or not any(amounts[name]) for name in totals
    )
    for layout in layouts:
        layout.confirmed = is_confirmed
        layout.totalled = agreeing


def _walk(layout: Layout, offer: Offer, amounts: list[float]) -> Iterator[_Total]:
    """Add each line's amount to `amounts`, and give the totals that stand among the lines."""
    sheet, passed, columns = layout.sheet, set(layout.passed), layout.shared | offer.columns

    def figure(row: int, *attributes: str) -> float | None:
        found = (
            figure_of(cell_at(sheet, row, columns[name].at))
            for name in attributes
            if name in columns
        )
        return next(filter(None, found), None)

    for row in sorted([*layout.rows, *passed]):
        if row not in passed:
            price, count = figure(row, PRICE) or 0.0, figure(row, *NEEDS) or 1.0
            amounts.append(figure(row, EXTENSION) or price * count)
        elif row in layout.totals and (total := figure(row, EXTENSION, PRICE)):
            yield _Total(total, len(amounts), place(sheet, row, offer.money[-1].at))


def _covers(totals: list[_Total], amounts: list[float]) -> bool:
    """Whether each line is in a run, just above or below a total, that adds up to that total."""
    sums, covered = [0.0, *accumulate(amounts)], set[int]()
    for figure, here, _ in totals:
        for end, other in enumerate(sums):
            if abs(abs(other - sums[here]) - figure) <= _SLACK:
                covered.update(range(min(here, end), max(here, end)))
    return all(line in covered or not amount for line, amount in enumerate(amounts))
