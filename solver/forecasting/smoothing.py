"""Simple exponential smoothing (Brown 1959), with the spread of its own errors over a lead time.

    level[t + 1] = level[t] + α (usage[t] − level[t])

Each series takes the α with the least squared error. The forecast for k periods is k × level.
Where the level drifts, the errors of successive periods add up, so their variance grows faster than
the textbook's k σ² (Hyndman, Koehler, Ord and Snyder 2008, chapter 6). It is taken as

    variance(k) = k σ² (1 + drift × max(k − 1, 0))

with σ² and the drift measured from the errors over one period and over about a lead time. Time is
in periods. Every step works on all the series at once.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints

# The usual range for stock control. More would let one peak set the demand of a whole year.
ALPHAS = (0.05, 0.1, 0.2, 0.3)
FIRST_PERIODS = 6  # whose mean is the first level
FITTED = 2  # figures for each series: the first level and α
SHORTEST_HORIZON = 3  # periods; over fewer, the drift hardly shows
WINDOWS = 4  # A horizon must fit into a series this often, or its errors say too little.


class Forecast(NamedTuple):
    """By series, of one period. `levels[:, t]` was the forecast before period t."""

    levels: Floats
    variance: Floats
    drift: Floats

    @property
    def level(self) -> Floats:
        """The forecast of each period to come."""
        return self.levels[:, -1]


def forecast(usage: Floats, lead_time: float = 0.0) -> Forecast:
    """`usage` has a row for each series, with NaN for a period that is unknown.

    >>> forecast(np.array([[np.nan, 5, 5, np.nan, 5]])).level
    array([5.])
    """
    known = ~np.isnan(usage)
    count = known.sum(axis=1)
    early = known & (known.cumsum(axis=1) <= FIRST_PERIODS)
    first = _mean(np.where(early, usage, np.nan))
    tried = np.stack([_smoothed(usage, first, alpha) for alpha in ALPHAS])
    squares = np.nansum((usage - tried[:, :, :-1]) ** 2, axis=2)
    levels = tried[squares.argmin(axis=0), np.arange(len(usage))]

    over_one = _mean(errors(usage, levels, np.ones_like(count)) ** 2)
    horizon = np.maximum(np.minimum(round(lead_time), count // WINDOWS), SHORTEST_HORIZON)
    over_horizon = _mean(errors(usage, levels, horizon) ** 2)
    growth = np.divide(over_horizon, horizon * over_one, np.ones(len(usage)), where=over_one > 0)
    # Even a steady level is known only as well as a mean of `count` periods.
    drift = np.clip((growth - 1) / (horizon - 1), 1 / np.maximum(count, 1), 1)
    # Errors on the data that was fitted are too small: Akaike's final prediction error.
    variance = over_one * (count + FITTED) / np.maximum(count - FITTED, 1)
    # One period shows no spread, so it is taken to be as large as the usage.
    return Forecast(levels, np.where(count == 1, first**2, variance), drift)


def errors(usage: Floats, levels: Floats, horizon: Ints) -> Floats:
    """By series and period: the usage of its next `horizon` periods, less their forecast.

    NaN where one of those periods is unknown or still to come.
    """
    periods = usage.shape[1]
    ends = np.minimum(np.arange(periods) + horizon[:, None], periods)

    def summed(values: Floats) -> Floats:
        totals = np.pad(values.cumsum(axis=1), ((0, 0), (1, 0)))
        return np.take_along_axis(totals, ends, axis=1) - totals[:, :-1]

    whole = summed(1.0 - np.isnan(usage)) == horizon[:, None]
    return np.where(whole, summed(np.nan_to_num(usage)) - horizon[:, None] * levels[:, :-1], np.nan)


def _smoothed(usage: Floats, first: Floats, alpha: float) -> Floats:
    levels = [first]
    for used in usage.T:
        levels.append(levels[-1] + alpha * np.nan_to_num(used - levels[-1]))
    return np.stack(levels, axis=1)


def _mean(values: Floats) -> Floats:
    """Of each row's figures; 0 where it has none."""
    return np.nansum(values, axis=1) / np.maximum((~np.isnan(values)).sum(axis=1), 1)
