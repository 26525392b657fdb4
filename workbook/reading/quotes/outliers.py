"""A price far from its rivals' is usually in another unit, a slip, or a way to say "no bid"."""

import re

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.problem import Problem
from workbook.reading.data import Data
from workbook.reading.log import MOST_ALIKE, Log
from workbook.reading.quotes.prices import DISAGREE
from workbook.reading.text.spelling import quoted
from workbook.schema import MATERIALS

_FAR = 10 * (1 - 1e-9)  # the smallest slip of a decimal point
_TOKEN = 200  # times below its dearest rival
_PLACEHOLDER = re.compile(r"9{5,}(\.9+)?")
_LEAST_PLACEHOLDER = 99_999


def check_prices(problem: Problem, data: Data, log: Log) -> None:
    quotes = problem.quotes
    price = quotes.unit_price * problem.exchange_rate / quotes.price_per
    is_token = _tokens(quotes.material, price)
    rivals = _rivals_price(quotes.material, quotes.vendor, np.where(is_token, 0, price))
    low, high = (price > 0) & (price * _FAR <= rivals), price >= _FAR * rivals
    # Of two prices either could be the slip, and the low one is the one that wins.
    alone = np.bincount(quotes.material)[quotes.material] == 2
    # A bidder that has worked out its total at a price means that price.
    totals = data.tables["quotes"].get("extension")
    is_meant = (
        np.array(totals, float) > 0
        if totals and DISAGREE not in log.caveats
        else np.zeros(len(price), bool)
    )
    far = np.flatnonzero((low | (high & ~alone)) & ~is_meant)
    for row in np.flatnonzero(is_token & ~is_meant)[:1].tolist():
        message = (
            f"Token prices such as {price[row]:g} are taken as they stand ({is_token.sum():,} in "
            "all)."
        )
        mend = 'If one stands for no bid, type "no bid".'
        log.warn(
            data.cell("quotes", "unit_price", row),
            f"{message} {mend}",
            "token prices were taken as they stand",
        )
    if (
        data.names[MATERIALS.name].derived
        and len(set(quotes.vendor)) > 1
        and np.isnan(rivals).all()
        and price.any()
        and not is_token.any()
    ):
        log.warn(
            data.cell("quotes", "material", 0),
            "No two vendors bid for the same item, so every row is bought. If they offer the same "
            "things under their own names, name each thing alike.",
            "no item has rival bids",
        )
    caveat = "prices far from their rivals' were taken as they stand"
    for position, row in enumerate(far.tolist()):
        if position >= MOST_ALIKE:
            log.warn_alike("prices far from their rivals'", (None, None), "")
            continue
        ratio = f"{max(price[row], rivals[row]) / min(price[row], rivals[row]):,.0f}"
        vendor = problem.vendors.names[quotes.vendor[row]]
        material = problem.materials.names[quotes.material[row]]
        log.warn_alike(
            "prices far from their rivals'",
            data.cell("quotes", "unit_price", row),
            f"{quoted(vendor)} asks {price[row]:,.10g} a unit for {quoted(material)}, and others "
            f"{rivals[row]:,.10g}: a factor of {ratio}. One may be "
            'in another unit, or a slip. If it stands for no bid, type "no bid".',
            caveat if low[row] else "",
        )
    for row in np.flatnonzero(
        (quotes.unit_price >= _LEAST_PLACEHOLDER) & ~(high & ~alone)
    ).tolist():
        if _PLACEHOLDER.fullmatch(f"{quotes.unit_price[row]:.15g}"):
            message = (
                f"{quotes.unit_price[row]:.15g} is read as a price. If it stands for no bid, type "
                '"no bid".'
            )
            log.warn_alike("such prices", data.cell("quotes", "unit_price", row), message)


def _tokens(material: Ints, price: Floats) -> Bools:
    """Bids of a cent or of 1, by which a bidder moves the cost of a line elsewhere."""
    highest = np.zeros(material.max() + 1)
    np.maximum.at(highest, material, price)
    return ((price == 0.01) | (price == 1)) & (highest[material] >= _TOKEN * price)


def _rivals_price(material: Ints, vendor: Ints, price: Floats) -> Floats:
    """By quote, the median of the other prices for its material; NaN without a rival vendor.

    Of two medians the nearer counts, so that one slip does not make its neighbours look odd.
    """
    rivals = np.full(len(price), np.nan)
    order = np.lexsort((price, material))
    order = order[price[order] > 0]
    if not len(order):
        return rivals
    starts = np.flatnonzero(np.diff(material[order], prepend=-1))
    counts = np.diff(starts, append=len(order))
    sellers = vendor[order]
    contested = np.minimum.reduceat(sellers, starts) < np.maximum.reduceat(sellers, starts)
    start, count = np.repeat(starts, counts), np.repeat(counts, counts)
    is_lower = 2 * (np.arange(len(order)) - start) < count - 1
    median = start + np.where(is_lower, count // 2, (count - 1) // 2)
    rivals[order] = np.where(np.repeat(contested, counts), price[order[median]], np.nan)
    return rivals
