"""Forecast: the demand and spread that were taken from History, and each policy replayed on it."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.problem import Buying
from workbook.report.blocks import COUNT, PERCENT, Block, Fact, Text, Tone
from workbook.report.figures import Figures
from workbook.report.tables import Columns, unless
from workbook.report.wording import counted

TITLE = "Forecast"
_TAKEN = ("Neither: both are typed", "Demand", "Std dev", "Both")


class Policies(NamedTuple):
    """A row for each stock policy of a line that has a history, and for each line without one.

    `series` is a row of the history. `vendor` is -1 for a product, or without a policy.
    """

    series: Ints
    vendor: Ints
    target: Floats
    covered: Floats
    fill_rate: Floats
    tried: Floats


def policies(figures: Figures) -> Policies:
    problem, awards, terms = figures.problem, figures.awards, figures.awards.terms
    products, history, count = problem.products, figures.labels.history, len(problem.products)
    assert history
    line = np.append(np.arange(count), count + awards.material)
    days = problem.term("lead_time_days")[awards.quote] + terms.review_days
    days = np.append(products.lead_time_days, days)
    stock = np.where(terms.review_days > 0, terms.order_up_to, terms.reorder_point)
    quantity = np.append(figures.order_quantities[:count], awards.order_quantity)
    # A material's own history says nothing of what its products draw.
    whole = (problem.gross_demand == problem.materials.annual_demand)[awards.material]
    tested = np.append(np.ones(count, bool), whole) & (days > 0) & np.isin(line, history.lines)
    tested = np.flatnonzero(tested & (problem.buying is not Buying.ONE_PURCHASE))
    stock, share = np.append(products.reorder_point, stock), np.append(np.ones(count), awards.share)
    replay = history.backtest(
        line[tested], *(each[tested] for each in (days, stock, quantity, share))
    )

    untested = np.flatnonzero(~np.isin(history.lines, line[tested]))
    order = np.argsort(history.lines)
    series = np.append(order[np.searchsorted(history.lines[order], line[tested])], untested)
    by_line = np.argsort(history.lines[series], kind="stable")

    def padded(values: np.ndarray, blank: float = np.nan) -> np.ndarray:
        return np.append(values, np.full(len(untested), blank))[by_line]

    vendor = np.append(np.full(count, -1), awards.vendor)[tested]
    target = np.append(products.service_level, figures.service_levels)[tested]
    return Policies(series[by_line], padded(vendor, -1), padded(target), *map(padded, replay))


def forecast(figures: Figures) -> list[Block]:
    if (history := figures.labels.history) is None or not len(history.lines):
        return []
    problem, found = figures.problem, policies(figures)
    series, replayed = found.series, np.isfinite(found.covered).any()
    products = history.lines < len(problem.products)
    item = "Product" if products.all() else "Product or material" if products.any() else "Material"
    table = Columns()
    table.names(item, figures.named.line_names, history.lines[series])
    split = len(series) > len(history.lines)
    table.names("Vendor", [*problem.vendors.names, ""], found.vendor, split)
    table.add(f"{history.period.capitalize()}s of history", history.periods[series], COUNT)
    table.quantity("Used in the last year", history.last_year[series])
    table.quantity("Demand a year", history.demand[series])
    table.quantity("Std dev of a year", history.std_dev[series])
    taken = (history.gave_demand + 2 * history.gave_spread)[series]
    table.names("Taken for the plan", _TAKEN, taken, (taken != len(_TAKEN) - 1).any())
    table.add("Service level aimed at", found.target, PERCENT, shown=replayed)
    table.add("Covered in the past", found.covered, PERCENT, shown=replayed)
    table.add("Fill rate in the past", found.fill_rate, PERCENT, shown=replayed)
    table.add("Times tried", unless(found.tried), COUNT, shown=replayed)
    note = f"The demand and its spread, smoothed so that the latest {history.period}s count most."
    if replayed:
        note += (
            f" Each policy on Orders was replayed from every past {history.period}, with its stock "
            "level following the forecast of that day. Covered is how often the stock lasted until "
            "the order came. The same history set the safety stock, so the future may do less well."
        )
    return [Text(note, Tone.NOTE), table.table()]


def summary(figures: Figures) -> list[Fact]:
    if (history := figures.labels.history) is None or not len(history.lines):
        return []
    used = int((history.gave_demand | history.gave_spread).sum())
    words = f"Up to {counted(int(history.periods.max()), history.period)} gave the demand or its "
    words += f"spread for {counted(used, 'line')}."
    found = policies(figures)
    if (tried := np.isfinite(found.covered)).any():
        covered = np.average(found.covered[tried], weights=found.tried[tried])
        words += f" On that history, the policies would have covered {covered:.0%} of lead times."
    return [Fact("From History", f"{words} See {TITLE}.")]
