"""The limits that forbid a switch."""

import numpy as np

from solver.answers.why.switches import Moved, Switches
from solver.arrays import Ints
from solver.problem import TOLERANCE, Problem
from solver.rules import Awards, forbidding

AVAILABLE, MIN_ORDER_VALUE, NEED_BY, PACKAGE = "Available", "Min order value", "Need by", "Package"
_STATUSES = ("Excluded", "Required")  # They are values of the column Status, and no headings.


def obstacles(
    switches: Switches, at: Ints, moved: Moved, problem: Problem | None = None
) -> np.ndarray:
    """The name of a limit that forbids each switch `at`, as it is `moved`, or ''.

    The referee would say the same, but one plan at a time. `problem` may have other rules.
    """
    problem, each, baskets = problem or switches.problem, switches.awards, switches.baskets
    award, quote, volume = switches.award[at], switches.quote[at], switches.volume[at]
    awards = Awards.of(problem, switches.plan, each.net_price, each.bought)
    entering = Awards(quote, np.ones(len(at)), volume, moved.bought, moved.price * volume)
    names = forbidding(problem, awards, award, entering)
    for status in _STATUSES:
        names[names == status] = f"{status} status"
    small = baskets.too_small(switches.gainer[at], moved.price * moved.bought)
    small |= baskets.too_small(switches.loser[at], -each.spend[award]) & ~switches.closes[at]
    scarce = moved.bought > problem.available[quote] * (1 + TOLERANCE)
    names[scarce & (names == "")] = AVAILABLE
    names[small & (names == "") & np.isfinite(moved.extra)] = MIN_ORDER_VALUE
    return names
