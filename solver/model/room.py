"""What the constraints leave to each vendor."""

from collections.abc import Iterable

import numpy as np

from solver.arrays import Floats, Ints, max_by, min_by
from solver.rules.constraint import AT_MOST, Amount, Awards, Constraint


def most_units(
    constraints: Iterable[Constraint], awards: Awards, vendor: Ints, count: int
) -> Floats:
    """By vendor, the lowest limit on the units of a group that holds all its candidate `awards`."""
    most = np.full(count, np.inf)
    for each in constraints:
        on_units = each.amount in (Amount.UNITS, Amount.BOUGHT) and each.weight is None
        if on_units and each.sign == AT_MOST and not each.is_ratio:
            group = 1.0 * each.group[awards.quote]
            first = min_by(vendor, group, count)
            whole = (first == max_by(vendor, group, count)) & (first >= 0)
            most[whole] = np.minimum(most[whole], each.limit[first[whole].astype(int)])
    return np.where(np.bincount(vendor, minlength=count) > 0, most, 0)
