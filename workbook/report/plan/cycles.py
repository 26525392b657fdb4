"""Shared deliveries in the buyer's words: when each vendor gets an order, and what goes on it."""

from collections import Counter

import numpy as np

from solver.arrays import Ints
from solver.problem import DAYS_A_YEAR
from workbook.report.blocks import Fact
from workbook.report.figures import Figures
from workbook.report.plan.lines import VendorOrder, order_lines
from workbook.report.wording import counted, listed

_ORDINALS = ("second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")
_MOST_RHYTHMS = 3  # in one sentence


def every(days: float) -> str:
    """
    >>> every(1), every(7), every(14), every(10)
    ('every day', 'every week', 'every 2 weeks', 'every 10 days')
    """
    count, unit = (days / 7, "week") if round(days, 6) % 7 == 0 else (days, "day")
    return f"every {unit}" if round(count, 6) == 1 else f"every {count:,.4g} {unit}s"


def turn(k: int) -> str:
    """
    >>> turn(1), turn(3), turn(12)
    ('each time', 'every third time', 'one time in 12')
    """
    if k > len(_ORDINALS) + 1:
        return f"one time in {k:,}"
    return "each time" if k == 1 else f"every {_ORDINALS[k - 2]} time"


def turns(figures: Figures) -> Ints:
    """By award, on every how many of its vendor's orders it goes; 0 without a cycle."""
    days, review = figures.cycles[figures.awards.vendor], figures.awards.terms.review_days
    return np.rint(np.divide(review, days, out=np.zeros(len(days)), where=days > 0)).astype(int)


def whens(figures: Figures) -> list[str]:
    """By award, when it is ordered."""
    pairs = zip(turns(figures).tolist(), figures.awards.terms.review_days.tolist(), strict=True)
    return [
        f"{turn(k).capitalize()} ({every(days)})" if k else "At its reorder point"
        for k, days in pairs
    ]


def routines(figures: Figures) -> list[Fact]:
    """A sentence or two for each vendor."""
    names, ks = figures.problem.vendors.names, turns(figures).tolist()
    return [
        Fact(names[order.vendor], _routine(figures, order, ks) + _today(figures, order))
        for order in order_lines(figures)
    ]


def _routine(figures: Figures, order: VendorOrder, ks: list[int]) -> str:
    if not order.cycle_days:
        return "No fixed days: order each material when it falls to its reorder point."
    rhythms = sorted(Counter(ks[line.award] for line in order.lines).items())
    parts = [f"{count:,} {turn(k)}" for k, count in rhythms]
    if len(parts) > _MOST_RHYTHMS + 1:
        rest = sum(count for _, count in rhythms[_MOST_RHYTHMS:])
        parts[_MOST_RHYTHMS:] = [f"{rest:,} less often"]
    parts[0] = f"{counted(rhythms[0][1], 'material')} {turn(rhythms[0][0])}"
    mean = sum(line.amount for line in order.lines) * order.cycle_days / DAYS_A_YEAR
    words = f"{every(order.cycle_days).capitalize()}: {listed(parts, len(parts))}."
    words += f" The mean order is {figures.voice.sum(mean)}"
    if delivery := figures.delivery[order.vendor] * order.cycle_days / DAYS_A_YEAR:
        words += f", and its delivery {figures.voice.sum(delivery)}"
    return f"{words}."


def _today(figures: Figures, order: VendorOrder) -> str:
    if all(np.isnan(line.today) for line in order.lines):
        return ""
    if not (due := [line for line in order.lines if line.today > 0]):
        return " Nothing is due today."
    value = sum(line.today * line.net_price for line in due)
    words = f" Today: {counted(len(due), 'material')} for {figures.voice.sum(value)}"
    least = figures.problem.vendors.min_order_value[order.vendor]
    return words + f", short of its Min order value of {least:,.10g}" * bool(value < least) + "."
