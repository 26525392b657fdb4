"""A problem's past usage, what was forecast from it, and a replay of stock policies on it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from solver.arrays import Bools, Floats, Ints
from solver.forecasting.smoothing import Forecast, errors
from solver.tables import DAYS_A_YEAR, TOLERANCE

PERIOD_DAYS = {
    "week": 7.0,
    "fortnight": 14.0,
    "four-week period": 28.0,
    "month": DAYS_A_YEAR / 12,
    "quarter": DAYS_A_YEAR / 4,
    "year": DAYS_A_YEAR,
}


class Backtest(NamedTuple):
    """The share of the `tried` lead times without a shortage, and of demand met from stock."""

    covered: Floats
    fill_rate: Floats
    tried: Ints


@dataclass(frozen=True, eq=False)
class History:
    """A series of `usage` for each of the problem's `lines`, by `period`; NaN where it is unknown.

    Where a figure was typed, `gave_demand` or `gave_spread` is False, and the forecast unused.
    """

    period: str
    lines: Ints
    usage: Floats
    forecast: Forecast
    gave_demand: Bools
    gave_spread: Bools

    @property
    def periods_a_year(self) -> float:
        return DAYS_A_YEAR / PERIOD_DAYS[self.period]

    @property
    def periods(self) -> Ints:
        """How many of each series are known."""
        return (~np.isnan(self.usage)).sum(axis=1)

    @property
    def demand(self) -> Floats:
        """The forecast, in units a year."""
        return self.forecast.level * self.periods_a_year

    @property
    def std_dev(self) -> Floats:
        """That of one period, scaled to a year by the square root. The drift comes on top."""
        return np.sqrt(self.forecast.variance * self.periods_a_year)

    @property
    def last_year(self) -> Floats:
        """The usage of the latest year's known periods, in units a year."""
        latest = self.usage[:, -round(self.periods_a_year) :]
        known = np.maximum((~np.isnan(latest)).sum(axis=1), 1)
        return np.nansum(latest, axis=1) / known * self.periods_a_year

    def backtest(
        self, lines: Ints, days: Floats, stock: Floats, quantity: Floats, share: ArrayLike = 1.0
    ) -> Backtest:
        """How policies would have done, had an order been placed at the start of each period.

        Each policy serves a `share` of one of `lines`, with `stock` units to last `days`: a reorder
        point and the lead time, or an order-up-to level and the lead time with the cycle.
        `quantity` is its mean order. Where the demand was forecast, the stock moves with the
        forecast of the day. Errors over whole periods are scaled to `days` by the square root.
        """
        order = np.argsort(self.lines)
        series = order[np.searchsorted(self.lines[order], lines).clip(max=len(order) - 1)]
        levels, span = self.forecast.levels[series], days / PERIOD_DAYS[self.period]
        horizon = np.maximum(np.rint(span), 1).astype(int)
        levels = np.where(self.gave_demand[series, None], levels, levels[:, -1:])
        off = errors(self.usage[series], levels, horizon) * np.sqrt(span / horizon)[:, None]
        needed = (off + (span * levels[:, -1])[:, None]) * np.reshape(share, (-1, 1))
        short = np.maximum(needed - (stock * (1 + TOLERANCE) + TOLERANCE)[:, None], 0)
        tried = (~np.isnan(short)).sum(axis=1) * (self.lines[series] == lines)
        count = np.where(tried > 0, tried, np.nan)
        lacking = np.nansum(short, axis=1) / count / np.where(quantity > 0, quantity, np.nan)
        return Backtest((short == 0).sum(axis=1) / count, np.maximum(1 - lacking, 0), tried)
