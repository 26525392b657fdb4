"""The quantity that minimises K / Q + H · Q for lines taken one at a time."""

import numpy as np

from solver.arrays import Floats

# Where K or H is 0 the best quantity is 0 or infinite. These years of demand stand in for that,
# far enough out for `solver.checks` to recognise and refuse them.
VANISHING, ENDLESS = 1e-7, 1e7
# The search's relative allowance for rounding, which is far smaller than the referee's TOLERANCE.
SLACK = 1e-9


def regularised(per_order: Floats, per_unit: Floats, demand: Floats) -> tuple[Floats, Floats]:
    """K and H made positive. A line without either cost tends to a year's demand."""
    if per_order.all() and per_unit.all():
        return per_order, per_unit
    costless = 1e-9 * ((per_order == 0) & (per_unit == 0))
    return (
        np.where(
            per_order > 0, per_order, per_unit * (VANISHING * demand) ** 2 + costless * demand
        ),
        np.where(per_unit > 0, per_unit, per_order / (ENDLESS * demand) ** 2 + costless / demand),
    )


def on_multiples(least: Floats, most: Floats, multiple: Floats) -> tuple[Floats, Floats]:
    """Limits moved inward to whole multiples, where a line has one."""
    step = np.where(multiple > 0, multiple, 1.0)
    return (
        np.where(multiple > 0, step * np.maximum(1, np.ceil(least / step * (1 - SLACK))), least),
        np.where(multiple > 0, step * np.floor(most / step * (1 + SLACK)), most),
    )


def best_quantity(
    per_order: Floats,
    per_unit: Floats,
    demand: Floats,
    least: Floats,
    most: Floats,
    multiple: Floats,
) -> Floats:
    """The best quantity within the limits and on the multiple; NaN where there is none."""
    per_order, per_unit = regularised(per_order, per_unit, demand)
    least, most = on_multiples(least, most, multiple)
    free = np.sqrt(per_order / per_unit)
    above, below = on_multiples(free, free, multiple)
    quantity = np.where(above * below >= per_order / per_unit, below, above)
    return np.where(least <= most * (1 + SLACK), np.clip(quantity, least, most), np.nan)


def least_cost(
    per_order: Floats, per_unit: Floats, least: Floats, most: Floats, multiple: Floats | None = None
) -> Floats:
    """The infimum of K / Q + H · Q for Q in a finite range, with K and H of either sign.

    With a `multiple`, on which the range must end, only its multiples count.
    """
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        turn = np.fmin(np.fmax(np.sqrt(per_order / per_unit), least), most)
        low, high, inner = (per_order / q + per_unit * q for q in (least, most, turn))
        if multiple is not None and multiple.any():
            below = turn - np.where(multiple > 0, turn % multiple, 0)
            sides = np.clip([below, below + multiple], least, most)
            inner = (per_order / sides + per_unit * sides).min(axis=0)
    # 0 / 0 is a line without K at a quantity of 0, which costs nothing.
    low[np.isnan(low)] = 0
    return np.fmin(np.minimum(low, high), inner)
