"""The price at which a switch costs nothing."""

import numpy as np

from solver.answers.why.switches import Switches
from solver.arrays import Floats, Ints

_MOST_STEPS = 50  # Every second one halves the range, which leaves 1e-7 of the price at a jump.
_GIVEN_AWAY = 1e-8  # A tie at a price of nothing is no win.
_CLOSE = 1e-10  # of the award's cost


def winning_factors(switches: Switches, chosen: Ints, extra: Floats) -> Floats:
    """What each quoted price must be multiplied by to undo its `extra` cost; NaN if nothing does.

    The cost is mostly linear in the price, and then the first guess is right. A holding rate bends
    it, and free delivery or a rebate makes it jump, so the rest are bracketed.
    """
    factors, rest = np.where(extra > 0, np.nan, 1.0), extra - switches.held[chosen]
    goods = switches.markup[chosen] * (switches.price * switches.bought)[chosen]
    goods *= 1 - switches.problem.preference[switches.quote[chosen]]
    close = _CLOSE * (goods + extra)
    low, at_low = np.zeros(len(chosen)), np.full(len(chosen), np.nan)
    high, at_high = np.ones(len(chosen)), extra.copy()
    guess = np.maximum(1 - np.divide(extra, goods, out=np.ones(len(chosen)), where=goods > 0), 0)
    at = np.flatnonzero(extra > 0)
    for step in range(_MOST_STEPS):
        if not len(at):
            break
        cost = rest[at] + switches.repriced(chosen[at], guess[at]).extra
        wins = cost <= close[at]
        won, lost = at[wins], at[~wins]
        factors[won] = low[won] = guess[won]
        at_low[won], high[lost], at_high[lost] = cost[wins], guess[lost], cost[~wins]
        at = at[(np.abs(cost) > close[at]) & (high[at] > 0)]
        reach = 0.5 if step % 2 else at_low[at] / (at_low[at] - at_high[at])
        guess[at] = np.where(np.isnan(at_low[at]), 0, low[at] + reach * (high[at] - low[at]))
    return np.where(factors > _GIVEN_AWAY, factors, np.nan)
