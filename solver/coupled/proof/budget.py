"""Range reduction for sums over many lines, which share one budget: cutoff − bound.

The most that a lot's order or w can be, with Σ (a / Q + b · Q) within the budget of its least, is
bounded by a Lagrangian that separates by line.
"""

from dataclasses import replace

import numpy as np

from solver.arrays import Floats
from solver.model.economic import least_cost
from solver.programs.region import Region, lines_least
from solver.programs.shape import Shape

# The multipliers tried, as (share of the pull on the pace, factor on the budget's price). They
# bracket the second-order guess, which is rough when the budget is large.
_TRIES_SLICED = (0, 1.1), (1, 1), (1, 1.7)
_TRIES_WHOLE = (0, 0.8), (0, 1.3), (0, 2.5)


def within_budget(
    shape: Shape, region: Region, a: Floats, b: Floats, budget: float, spent: Floats
) -> Region | None:
    """The part of `region` where Σ (a / Q + b · Q) is within `budget` of its least.

    Choosing an option has already `spent` some of the budget.
    """
    lots, none = len(shape.usage), np.zeros((len(shape.usage) + 1, len(a)))
    on_quantity = np.vstack([shape.usage, shape.size])
    on_reciprocal = np.vstack([shape.traffic, shape.pace])
    base, price = _limits(
        np.vstack([none, none, -on_reciprocal, on_reciprocal]),
        np.vstack([-on_quantity, on_quantity, none, none]),
        shape,
        region,
        a,
        b,
        budget,
    )
    base, price = base.reshape(-1, 4, lots + 1), price.reshape(-1, 4, lots + 1)
    lot, sign = shape.model.options.lot[region.options], np.array([[-1], [1], [-1], [1]])
    by_option = sign * (base[:, :, lot] - price[:, :, lot] * spent).min(axis=0)
    _, largest, slow, fast = sign[:, 0] * base[:, :, lots].min(axis=0)
    # The lines' own ranges limit the pace too, and keep it above 0.
    slowest, fastest = 1 / region.quantity[::-1] @ shape.pace
    pace = max(region.pace[0], slow, slowest), min(region.pace[1], fast, fastest)
    spread = region.spread[0], min(region.spread[1], largest * pace[1])
    region = region.within(by_option[:2], by_option[2:])
    return shape.narrowed(replace(region, pace=pace, spread=spread))


def _limits(
    on_reciprocal: Floats,
    on_quantity: Floats,
    shape: Shape,
    region: Region,
    a: Floats,
    b: Floats,
    budget: float,
) -> tuple[Floats, Floats]:
    """Upper limits on each row of A · (1/Q) + B · Q, and the price on the budget behind each.

    Any multipliers on the budget and the pace give a valid limit. A second-order model of the
    budget suggests a few, and each gives one row of the results.
    """
    (low, high), pace = region.quantity, shape.pace
    level = lines_least(shape.model, region, a, b).sum() + budget
    a_safe, b_safe = np.maximum(a, 1e-9 * budget * low), np.maximum(b, 1e-9 * budget / high)
    centre = np.clip(np.sqrt(a_safe / b_safe), low, high)
    # How far each 1/Q moves, squared, for a unit of the budget.
    give = np.minimum(1 / (centre * a_safe), (1 / low - 1 / high) ** 2 / budget + 1e-100)
    slope = on_reciprocal - on_quantity * centre**2
    along = (slope * give) @ pace / ((pace * give) @ pace)
    sliced = region.pace[1] < np.inf
    limits, prices = [], []
    for share, factor in _TRIES_SLICED if sliced else _TRIES_WHOLE:
        pull = share * along[:, None] * pace
        edge = along * np.where(along > 0, region.pace[1], region.pace[0]) if share else 0
        price = factor * (np.sqrt((slope - pull) ** 2 @ give / (4 * budget)) + 1e-100)
        terms = least_cost(
            price[:, None] * a - on_reciprocal + pull, price[:, None] * b - on_quantity, low, high
        )
        rounding = 1e-11 * np.abs(terms).sum(axis=1)
        limits.append(edge + price * level - terms.sum(axis=1) + rounding)
        prices.append(price)
    return np.array(limits), np.array(prices)
